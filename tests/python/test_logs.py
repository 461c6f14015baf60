"""Every setting that a log states is used, harmless, or named."""
import numpy as np
import pytest
from conftest import ROOT

RUNS = ROOT / "tests/runs"
SETUP = """Setup overview (--> user-defined, -> dependency) -- BEGIN
    mssdc_jac = True
--> maxiter = 5
        Level  0
-->         dt = {dt}
-->         restol = {restol}
-->         Problem: <class 'mine.Decay'>
-->             anything = 7
-->             Data type u: <class 'mesh.mesh'>
-->             Sweeper: <class 'sweepers.generic_implicit.generic_implicit'>
-->                 QI = LU
-->                 num_nodes = 3
{more}
    |  2 |   200 | CheckConvergence
Setup overview (--> user-defined, -> dependency) -- END
"""
LINE = ("Process  0 on time {:8.6f} at stage IT_FINE: Level: 0 -- Iteration: {:2} -- Sweep:  1 -- "
        "residual: {:.8e}\n")


def with_log(program, text, *run):
    (program.folder / "run.log").write_text(text)
    return program.report("forecast", *run, "--log", "run.log")


def pysdc(program, more="", dt=0.1, restol=1e-12, blocks=1):
    modes = ["--eigenvalues", program.save("modes", np.array([-0.2, -3.5, -40]) / dt)]
    rows = program.report("forecast", *modes, "--solver", "pysdc", "--dt", dt, "--steps", 1,
                          "--nodes", 3, "--sweeper", "lu", "--max-iterations", 5)["rows"]
    lines = [LINE.format(block * dt, k, rows[k]["residual"])
             for block in range(blocks) for k in range(1, 6)]
    return with_log(program, SETUP.format(dt=dt, restol=restol, more=more) + "".join(lines)
                    + "Finished run after 1s\n", *modes)


def xbraid(rows, noise=0, layout="  Braid: || r_{} || = {:.6e}, conv factor = 1\n"):
    return "".join(layout.format(k, row["residual"] * (1 + noise * (-1) ** k))
                   for k, row in enumerate(rows))


def first_sentence(program, *run):
    return " ".join(program.run("forecast", *run, "--log", "run.log").stdout.split())


@pytest.mark.parametrize("more, name", [
    ("        Level  1\n-->                 dt = 0.2", "dt = 0.2 on a coarse level"),
    ("-->     Space Transfer: <class 'a.TransferMesh_FFT.mesh_to_mesh_fft'>", "mesh_to_mesh_fft"),
    ("-->     skip_residual_computation = ('IT_FINE',)", "skip_residual_computation"),
    ("--> |  3 |   300 | AdaptiveCollocation", "AdaptiveCollocation"),
    ("-->     Sweeper: <class 'a.multi_implicit'>", "multi_implicit"),
    ("-->     invented_later = 2", "invented_later")])
def test_a_setting_of_pysdc_that_is_not_modelled_leads_the_answer(program, more, name):
    plain = pysdc(program)
    assert plain["summary"]["standing"] == "proven" and not plain["warnings"]
    report = pysdc(program, more)
    assert report["summary"]["standing"] == "estimate" and len(report["warnings"]) == 1
    said = first_sentence(program, "--eigenvalues", "modes.npy")
    assert said.index(name) < said.index("does not model") < said.index("pySDC should")


@pytest.mark.parametrize("restol", [0, -1])
def test_no_tolerance_is_a_fixed_number_of_iterations(program, restol):
    report = pysdc(program, restol=restol)
    summary = report["summary"]
    assert (summary["iterations"], summary["agrees"], summary["verdict"]) == (5, True, "unknown")
    assert not report["warnings"]


def test_a_small_step_is_one_run(program):
    summary = pysdc(program, dt=1e-8, blocks=3)["summary"]
    assert summary["agrees"] and summary["observed_iterations"] == 5


@pytest.mark.parametrize("solver, before, after, name", [
    ("pymgrit", "time communicator size", "distance : 2\n  time communicator size", "distance"),
    ("pymgrit", "max dt ", "max dt : 0.9\n  number of levels ", "unequal"),
    ("xbraid", "use seq soln?         = 0", "use seq soln?         = 1", "use seq soln?"),
    ("xbraid", "  storage ", "  invented later = 1\n  storage ", "invented later")])
def test_a_setting_of_mgrit_that_is_not_modelled_is_named(program, solver, before, after, name):
    text = (RUNS / f"{solver}-scalar.log").read_text()
    run = ["--eigenvalues", program.save("one", [-1.0]), "--levels", 2]
    assert before in text
    assert not any("model" in w for w in with_log(program, text, *run)["warnings"])
    report = with_log(program, text.replace(before, after), *run)
    assert any(name in w for w in report["warnings"])
    assert report["summary"]["standing"] == "estimate" and report["summary"]["cause"] is None


HEAT = ["--solver", "xbraid", "--model", "heat:n=7", "--t-end", 1, "--steps", 128, "--skip", "off"]


def test_a_hierarchy_that_the_log_lacks_is_searched_as_a_whole(program):
    true = "--levels 3 --coarsen 4 --relax F"
    report = with_log(program, xbraid(program.report("forecast", *HEAT, *true.split())["rows"]),
                      *HEAT)
    assert report["summary"]["cause"] == true
    assert "hierarchy was assumed" in first_sentence(program, *HEAT)


def test_a_coarser_grid_is_found_as_the_cause(program):
    run = [*HEAT, "--levels", 2]
    rows = program.report("forecast", *run, "--coarsen-space", 2)["rows"]
    assert with_log(program, xbraid(rows), *run)["summary"]["cause"] == "--coarsen-space 2"


@pytest.mark.parametrize("noise, agrees", [(5e-4, True), (2e-2, False)])
def test_the_fourth_digit_may_differ(program, noise, agrees):
    text = xbraid(program.report("forecast", *HEAT)["rows"], noise,
                  "  Braid:  || r_{} || = {:.6e},  wall time = 1\n")
    assert with_log(program, text, *HEAT)["summary"]["agrees"] == agrees


@pytest.mark.parametrize("weight, agrees", [(4 / 3, True), (1.326, True), (1.36, False)])
def test_a_rounded_weight_stands_for_an_interval(program, weight, agrees):
    rows = program.report("forecast", *HEAT, "--levels", 2, "--weight", weight)["rows"]
    block = ("  start time = 0\n  max number of levels = 2\n  number of levels = 2\n"
             "  level time-pts cfactor nrelax Crelax Wt\n 0 128 2 1 1.33\n 1 64\n")
    assert with_log(program, xbraid(rows) + block, *HEAT)["summary"]["agrees"] == agrees
