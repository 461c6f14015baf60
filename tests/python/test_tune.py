"""The search against the exhaustive one, and designs against the real solver."""
import shlex

import numpy as np
import pytest

from reference import Cycle

HEAT = ["--model", "heat:n=31", "--t-end", 1, "--steps", 1024]
DESIGN = ["tune", *HEAT, "--processors", 64, "--coarse-methods", "design"]


def setting(best):
    return [word for key in ("method", "coarsen", "relax", "weight", "cycle")
            for word in (f"--{key}", best[key])]


@pytest.mark.parametrize("job", [
    "--model heat:n=7 --t-end 4 --steps 64 --processors 8 --tol 1e-6",
    "--model heat:n=15 --t-end 0.1 --steps 64 --processors 8 --tol 1e-4 --method sdirk3-l",
    "--model advection:n=8 --t-end 0.1 --steps 128 --processors 32 --tol 1e-4 --method sdirk2-l"])
def test_the_search_shows_that_it_found_the_best(program, job):
    pruned, every = (program.report("tune", *job.split(), "--search", search)["summary"]
                     for search in ("pruned", "exhaustive"))
    assert every["speedup"] == pruned["speedup"] == pruned["speedup_limit"]


@pytest.mark.parametrize("grids", ["1,2", "2,1"])
def test_with_coarser_grids_the_limit_is_the_best_of_all_factors(program, grids):
    job = ["tune", "--model", "heat:n=7", "--t-end", 0.1, "--steps", 32, "--processors", 32,
           "--tol", 0.03, "--levels", 3, "--relax", "FCF", "--weight", 1, "--coarsen-space", grids]
    each = [program.report(*job, "--coarsen", f"{m},{k}")["summary"]["speedup"]
            for m in range(2, 17) for k in range(2, 32 // m + 1)]
    assert program.report(*job)["summary"]["speedup_limit"] == pytest.approx(max(each), rel=1e-12)


def test_a_search_that_stops_says_what_it_may_have_missed(program):
    job = "--model advection:n=8 --t-end 0.1 --steps 2048 --processors 512 --tol 1e-4 " \
        "--method sdirk2-l".split()
    report = program.report("tune", *job)
    known = program.report("tune", *job, "--coarsen", "5,2,2,3", "--levels", 5)["summary"]
    assert report["summary"]["speedup_limit"] > known["speedup"] > 30
    assert any("--search exhaustive" in note for note in report["notes"])
    assert program.report("tune", *job, "--threads", 1)["summary"] == report["summary"]


@pytest.mark.parametrize("job", [
    "--model heat:n=2277 --steps 10000 --processors 32 --method sdirk2-l",
    "--model heat:n=570 --steps 9000 --processors 256 --method sdirk2-l"])
def test_the_search_finds_the_same_with_any_vectors(program, job):
    narrow, wide = (program.report("tune", *job.split(), "--t-end", 1, "--vectors", width)
                    for width in ("baseline", "auto"))
    assert setting(narrow["summary"]) == setting(wide["summary"])


def test_a_design_is_proven_repeatable_and_usable_as_printed(program):
    report = program.report(*DESIGN, "--tableaux", "level")
    best = report["summary"]
    assert best["speedup"] > 1.5 * best["named_speedup"] and best["standing"] == "proven"
    assert best["iterations_wider"] <= best["iterations"] + 1
    assert program.report(*DESIGN, "--threads", 1)["summary"]["method"] == best["method"]
    files = [f"level{k}.json" if f"tableau_{k}" in best else name
             for k, name in enumerate(best["method"].split(","))]
    again = program.report("mgrit", *HEAT, *setting({**best, "method": ",".join(files)}))["summary"]
    assert again["factor"] == pytest.approx(best["factor"], rel=1e-4)
    command, = (note for note in report["notes"] if "validate mgrit" in note)
    real = program.validate(*shlex.split(command.replace("\\\n", ""), comments=True)[2:])
    assert real["summary"]["holds"] and real["rows"][0]["observed_iterations"] <= best["iterations"]

    code, = (note for note in report["notes"] if note.startswith("# PyMGRIT"))
    names = {"numpy": np, "t_start": 0, "MyApplication": dict, "Mgrit": lambda *a, **k: None}
    exec(code, names)
    for level, method in enumerate(names["methods"]):
        if names["gamma"][level]:
            rows = program.report("method", method)["rows"]
            a = np.array([[row[f"a{j}"] for j in range(1, len(rows))] for row in rows])
            expected = 1 - 3 * a[-1] @ np.linalg.solve(np.eye(a.shape[1]) + 3 * a[:-1],
                                                       np.ones(a.shape[1]))
            step = names["designed_step"](level, lambda u, dt: u / (1 + 3 * dt), 1, 1)
            assert step == pytest.approx(expected, abs=1e-9)


def test_without_design_it_is_mentioned_and_a_region_can_be_designed_for(program):
    assert "--coarse-methods design" in " ".join(program.report(*DESIGN[:-2])["notes"])
    best = program.report("tune", "--region", "negative-real", "--steps", 1024, "--processors", 64,
                          "--levels", 2, "--coarse-methods", "design")["summary"]
    assert best["speedup"] > best["named_speedup"]
    assert program.report("mgrit", *HEAT, *setting(best))["summary"]["factor"] <= best["factor"]


@pytest.mark.parametrize("solver", ["xbraid", "pymgrit"])
def test_a_solvers_count_is_its_forecast(program, solver):
    best = program.report(*DESIGN, "--solver", solver, "--levels", 3)["summary"]
    log = program.report("forecast", *HEAT, *setting(best), "--solver", solver, "--levels", 3,
                         *["--min-coarse", 1] * (solver == "xbraid"))
    assert log["summary"]["iterations"] == best["iterations"]
    assert best["speedup"] >= best["named_speedup"] > 0


def test_a_sample_rules_out_no_setting_that_the_solver_favours(program):
    """In the worst case 8,9,4 is too slow for the table, so it is first run on a sample."""
    job = ["--model", "advection-diffusion:n=256,nu=0.001", "--t-end", 1, "--steps", 1000,
           "--tol", 1e-4, "--solver", "xbraid", "--initial", program.save("u", np.eye(256)[0])]
    rows = program.report("tune", *job, "--processors", 128)["rows"]
    alone = program.report("tune", *job, "--processors", 128, "--coarsen", "8,9,4", "--relax", "F")
    assert rows[-1]["speedup"] >= alone["rows"][0]["speedup"] or ("8,9,4", "F") in [
        (row["coarsen"], row["relax"]) for row in rows]
    for row in rows:
        log = program.report("forecast", *job, *setting(row), "--min-coarse", 1,
                             "--levels", row["coarsen"].count(",") + 2)
        assert log["summary"]["iterations"] == row["iterations"]


@pytest.mark.parametrize("problem", [
    "--model advection-diffusion:n=12,nu=0.1,bc=dirichlet", "--model heat:n=15 --method bdf2",
    "--model advection-diffusion:n=16,nu=0.1 --method ars222", "--model wave:n=7 --method newmark",
    "--model heat:n=15 --coarsen-space 2"])
def test_tune_and_compare_take_blocks(program, problem):
    job = [*problem.split(), "--t-end", 0.5, "--steps", 1024]
    best = program.report("tune", *job, "--processors", 64, "--levels", 2)["summary"]
    same = program.report("mgrit", *job, *setting(best)[2:], "--bound", "exact")["summary"]
    assert best["factor"] == pytest.approx(same["factor"], rel=1e-6)
    ranking = program.report("compare", *job, "--processors", 64)
    rows = {row["solver"]: row for row in ranking["rows"]}
    assert rows["mgrit"]["speedup"] >= 0.98 * best["speedup"]
    assert all(row["applies"] or row["reason"] for row in rows.values())
    assert rows["parareal"]["applies"]


def test_f_relaxation_above_a_coarser_grid_is_refused_as_it_cannot_converge(program):
    job = ["--t-end", 0.5, "--steps", 64, "--coarsen", 4, "--relax", "F"]
    own = ["--matrix", program.save("L", -np.diag([1.0, 2, 3])),
           "--prolong", program.save("P", np.array([[0.5], [1], [0.5]])),
           "--restrict", program.save("R", np.array([[0.25, 0.5, 0.25]]))]
    for grids in ["--model", "heat:n=7", "--coarsen-space", 2], own:
        assert program.report("mgrit", *job, *grids)["summary"]["factor"] >= 1
        assert "--relax FCF" in program.refusal("tune", *job, *grids, "--processors", 16)


def test_with_bdf2_the_search_is_not_lost_among_f_relaxations(program):
    job = "--model heat:n=200,nu=100 --method bdf2 --t-end 4 --steps 1e5 --processors 1024".split()
    known = program.report("tune", *job, "--coarsen", "49,3,3,3", "--levels", 5, "--relax", "FCF",
                           "--weight", 1)["summary"]
    assert program.report("tune", *job)["summary"]["speedup"] > known["speedup"] > 30


@pytest.mark.parametrize("job", ["--processors 32", "--processors 8 --method trapezoidal",
                                 "--processors 32 --solver xbraid", "--processors 16 --relax F"])
def test_a_design_converges_on_boundary_nodes_too(program, job):
    """A named step resets them, and a designed one multiplies their error by R(-inf)."""
    report = program.report("tune", *HEAT, "--coarse-methods", "design", *job.split())
    assert "boundary data at" in " ".join(report["notes"])
    for row in report["rows"]:
        factors = [int(m) for m in row["coarsen"].split(",")]
        names, sweeps, weights = ((row[key].split(",") * 9)[:len(factors) + 1]
                                  if "," not in row[key]
                                  else (row[key].split(",") + row[key].split(",")[-1:] * 9)
                                  for key in ("method", "relax", "weight"))
        limits = [1 - (1 - sum(map(float, name.split(":")[2:]))) / float(name.split(":")[1])
                  if name.startswith("sdirk:") else 0 for name in names[:len(factors) + 1]]
        cycle = Cycle([np.array([[limit]]) for limit in limits], 1024, factors,
                      [relax.count("C") for relax in sweeps], list(map(float, weights)),
                      row["cycle"] == "F")
        error = cycle.correction(0, cycle.f_cycle) @ cycle.relaxation()
        assert np.linalg.norm(np.linalg.matrix_power(error, row["iterations"]), 2) <= 1e-8


def test_the_lines_for_pymgrit_set_the_guess(program):
    job = ["tune", *HEAT, "--processors", 64, "--solver", "pymgrit", "--levels", 2, "--guess"]
    report = program.report(*job, "initial", "--skip", "off")
    assert "vector_t_start.clone()" in " ".join(report["notes"])
    assert report["summary"]["standing"] == "proven"
    assert program.report(*job, "random", "--skip", "off")["summary"]["standing"] == "estimate"
    assert "--skip off" in program.refusal(*job, "initial")
