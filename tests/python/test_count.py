"""One count for every command, whatever the mesh, and a word wherever a limit stops it."""
import resource

import numpy as np
import pytest

from reference import Cycle, step


def about_limits(report):
    return [note for note in report["notes"] if "stopped at its limit" in note]


def test_refining_the_mesh_does_not_loosen_the_count(program):
    """The slow modes decide it, and they hardly change."""
    for n in 64, 128, 256, 512:
        report = program.report("mgrit", "--model", f"advection-diffusion:n={n},dim=2,nu=0.01",
                                "--t-end", 4, "--steps", 1024, "--coarsen", "4,4")
        summary = report["summary"]
        assert summary["least_iterations"] == summary["iterations"] == pytest.approx(31, abs=n < 99)
        assert summary["standing"] == "proven" and not about_limits(report)


@pytest.mark.parametrize("options", ["--method bdf2", "--coarsen-space 2", "--cycle F --relax F"])
def test_nor_on_blocks_or_with_other_cycles(program, options):
    counts = [program.report("mgrit", "--model", f"heat:n={n}", "--t-end", 1, "--steps", 512,
                             "--coarsen", "4,4", *options.split())["summary"]
              for n in (511, 4095, 32767)]
    assert len({own[key] for own in counts for key in ("least_iterations", "iterations")}) == 1


def test_the_count_is_that_of_the_dense_powers_among_many_stiff_modes(program):
    slow = -0.01 * np.arange(1, 7) ** 2 + 0.1j * np.arange(1, 7)
    counts = []
    for z in slow:
        cycle = Cycle([step("backward-euler", h, np.array([[z]])) for h in (1, 2, 8)], 256, [2, 4],
                      [1, 1])
        e = cycle.correction(0, False) @ cycle.relaxation()
        counts.append(next(k for k in range(1, 99)
                           if np.linalg.norm(np.linalg.matrix_power(e, k), 2) <= 1e-8))
    modes = program.save("z", np.concatenate([-np.geomspace(3, 1e4, 10**5), slow]))
    summary = program.report("mgrit", "--eigenvalues", modes, "--dt", 1, "--steps", 256,
                             "--coarsen", "2,4")["summary"]
    assert (summary["iterations"], summary["standing"]) == (max(counts), "proven")


@pytest.mark.parametrize("job", [
    "--model advection-diffusion:n=64,dim=2,nu=0.01 --t-end 4 --steps 1024 --processors 128",
    "--model wave:n=200 --t-end 1 --steps 4096 --processors 256 --coarsen 10,10",
    "--model heat:n=2000 --t-end 1 --steps 30000 --processors 128",
    "--model heat:n=63 --t-end 1 --steps 512 --processors 64 --method bdf2"])
def test_the_rows_of_tune_agree_with_mgrit(program, job):
    words = job.split()
    for row in program.report("tune", *words)["rows"][:4]:
        setting = [word for key in ("method", "coarsen", "relax", "weight", "cycle")
                   for word in (f"--{key}", row[key])]
        summary = program.report("mgrit", *words[:6], *setting)["summary"]
        for key in "factor", "iterations", "least_iterations":
            assert row[key] == pytest.approx(summary[key], rel=1e-6), (key, row)


@pytest.mark.parametrize("job, standing", [
    ("mgrit --model wave:n=500 --method newmark --t-end 1 --steps 1e4 --coarsen 10,10", "proven"),
    ("mgrit --model heat:n=57 --t-end 1 --steps 2^30 --levels 30 --cycle F", "proven"),
    ("mgrit --model advection:n=1e4 --t-end 1 --steps 1e4 --coarsen 10,10", "estimate")])
def test_a_limit_that_stops_the_count_is_named(program, job, standing):
    report = program.report(*job.split())
    summary = report["summary"]
    assert about_limits(report) and summary["standing"] == standing
    assert (summary["least_iterations"] < summary["iterations"]) == (standing == "proven")


def test_a_bound_round_the_matrix_gives_no_lower_bound(program):
    assert program.report("mgrit", "--model", "advection-diffusion:n=40,nu=0.05,bc=dirichlet",
                          "--enclosure", "--dt", 0.01, "--steps", 64
                          )["summary"]["least_iterations"] is None


def test_a_forecast_takes_the_cheap_bound_where_the_sharp_one_is_dear(program):
    job = ["--cycle", "F", "--model", "wave:n=63", "--method", "newmark", "--t-end", 1, "--steps",
           512]
    report = program.report("forecast", "--solver", "xbraid", *job)
    assert "recursive bound" in about_limits(report)[0]
    rows = [row for row in report["rows"] if row["residual"]]
    assert rows[1]["residual"] <= report["summary"]["factor"] * rows[0]["residual"]


def test_a_norm_that_cannot_be_had_is_refused_at_once(program):
    job = ["mgrit", "--model", "heat:n=1023", "--coarsen-space", 2, "--t-end", 1, "--steps",
           "2^14", "--levels", 11, "--cycle", "F"]
    assert "--whole" in program.refusal(
        *job, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (20, 20)))


@pytest.mark.parametrize("solver, options, line", [
    ("xbraid", "--temporal-norm inf", "braid_SetTemporalNorm(core, 3)"),
    ("xbraid", "--residual-form equation --temporal-norm 1", "Call braid_SetResidual"),
    ("pymgrit", "--temporal-norm 1 --norm-scale 1e-3", "t_norm=1")])
def test_tune_takes_the_options_of_a_forecast(program, solver, options, line):
    job = ["--model", "heat:n=31", "--t-end", 1, "--steps", 512, "--solver", solver,
           *options.split()]
    report = program.report("tune", *job, "--processors", 64)
    assert line in " ".join(" ".join(report["notes"]).replace("\n *", "").split())
    for row in report["rows"][:3]:
        log = program.report("forecast", *job, *["--min-coarse", 1] * (solver == "xbraid"), *[
            word for key in ("coarsen", "levels", "relax", "weight", "cycle")
            for word in (f"--{key}", row[key])])["summary"]
        assert log["iterations"] == row["iterations"]
        assert "equation" not in options or log["factor"] == pytest.approx(row["factor"])
    assert options.split()[0] in program.refusal("tune", *job[:6], *options.split()[:2],
                                                 "--processors", 64)


@pytest.mark.parametrize("problem, factors", [
    ("--model advection-diffusion:n=16,nu=0.03 --t-end 3 --steps 1500 --processors 300", "10,11"),
    ("--model heat:n=15 --t-end 0.1 --steps 16384 --processors 4096", "4"),
    ("--model wave:n=15 --t-end 1 --steps 512 --processors 256", "74")])
def test_tune_searches_in_the_equation_form(program, problem, factors):
    """The settings that are best in the default form are slow in this one, or diverge."""
    job = ["tune", "--solver", "xbraid", "--residual-form", "equation", *problem.split()]
    free, fixed = (program.report(*job, *more)["summary"] for more in ([], ["--coarsen", factors]))
    assert free["speedup"] >= fixed["speedup"]
    assert "exhaustive" in program.refusal(*job, "--search", "exhaustive")


def test_without_a_count_there_is_no_lower_bound(program):
    run = ["mgrit", "--model=heat:n=31", "--t-end", 1, "--steps", 1024, "--levels", 4, "--relax=F"]
    counted, plain = (program.report(*run, *more)["summary"] for more in ([], ["--bound", "exact"]))
    assert counted["least_iterations"] < plain["iterations"] and plain["least_iterations"] is None
