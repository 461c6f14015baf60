"""Periodic and Neumann problems leave all ones alone, so a run from there shows nothing."""
import numpy as np
import pytest

N = 12
TIME = ["--t-end", 1, "--steps", 64]
SHIFT = np.roll(np.eye(N), 1, axis=0)
RING = 20 / 3 * (SHIFT - np.eye(N)) + 10 / 7 * (SHIFT.T - np.eye(N))
WALLS = np.tril(np.triu(RING, -1), 1)


def sources(program, name, matrix):
    steps = [program.save(f"{name}{m}", np.linalg.inv(np.eye(N) - m / 64 * matrix)) for m in (1, 2)]
    np.savetxt(f"{name}.txt", matrix, "%.6g")
    return [["--matrix", program.save(name, matrix), *TIME], ["--matrix", f"{name}.txt", *TIME],
            ["--stiffness", program.save(f"{name}K", -matrix - matrix.T), *TIME],
            ["--stepper-matrix", ",".join(steps), "--steps", 64, "--levels", 2]]


def names_initial(report):
    return any("--initial" in warning for warning in report["warnings"])


@pytest.mark.parametrize("solver, model, unknowns", [
    ("xbraid", "advection:n=100", 100), ("xbraid", "heat:n=9,dim=2,bc=neumann", 81),
    ("xbraid", "wave:n=10,bc=periodic", 20), ("pysdc", "advection:n=60", 60)])
def test_rounding_is_not_counted_as_a_log(program, solver, model, unknowns):
    run = ["forecast", "--solver", solver, "--model", model, "--t-end", 1, "--steps", 1024,
           "--tol", 1e-9]
    default = program.report(*run)
    assert default["summary"]["standing"] == "estimate" and default["summary"]["iterations"] > 3
    report = program.report(*run, "--initial", program.save("u", np.ones(unknowns)))
    summary = report["summary"]
    assert (float(summary["iterations"]), summary["verdict"]) == (np.inf, "unknown")
    assert len(report["rows"]) <= 2 and report["rows"][-1]["residual"] < 1e-11
    assert names_initial(report)


def test_a_steady_state_is_told_from_the_rows(program):
    for matrix, steady in (RING, True), (WALLS, False):
        for source in sources(program, "L", matrix):
            assert names_initial(program.report("forecast", "--solver", "pymgrit",
                                                *source)) == steady, source


def test_uneven_damping_bends_a_constant_that_moves(program):
    stiffness = program.save("K", -RING - RING.T)
    at_rest = ["--initial", program.save("u", np.repeat([1.0, 0], N))]
    for damping, start, steady in ((np.diag(np.arange(N)), [], False), (-RING - RING.T, [], True),
                                   (np.diag(np.arange(N)), at_rest, True)):
        assert steady == names_initial(program.report(
            "forecast", "--solver", "xbraid", "--stiffness", stiffness, "--damping-matrix",
            program.save("C", 1.0 * damping), *TIME, *start))


def test_only_a_run_that_stays_constant_is_named(program):
    run = ["forecast", "--solver", "xbraid", "--model", f"advection:n={N}", *TIME]
    assert names_initial(program.report(*run, "--initial", program.save("u", np.full(N, 3.0))))
    wave = program.save("wave", np.sin(np.arange(N)))
    for more in ["--initial", wave], ["--forcing", wave], ["--guess", "random", "--skip", "off"]:
        report = program.report(*run, *more)
        assert not names_initial(report) and 3 < report["summary"]["iterations"] < 100


def test_a_wrong_guess_of_a_steady_state_still_has_its_log(program):
    """The guess of zero misses u(0) at one point, and F-relaxation leaves that alone."""
    report = program.report("forecast", "--solver", "xbraid", "--model", f"advection:n={N}", *TIME,
                            "--skip", "off", "--relax", "F", "--initial",
                            program.save("u", np.ones(N)))
    assert report["rows"][0]["residual"] == pytest.approx(N ** 0.5)
    assert report["summary"]["iterations"] == 2 and names_initial(report)


@pytest.mark.parametrize("solver", ["xbraid", "pymgrit", "pysdc"])
def test_tune_counts_from_a_spike(program, solver):
    spike = program.save("spike", np.eye(N)[0])
    for source in [f"--model=heat:n={N},bc=neumann"], ["--matrix", program.save("L", RING)]:
        run = ["tune", "--solver", solver, *source, *TIME, "--processors", 4]
        run += ["--coarsen", 2] * (solver != "pysdc")
        default, given = program.report(*run), program.report(*run, "--initial", spike)
        assert default["rows"] == given["rows"] and default["summary"]["iterations"] > 1
        assert names_initial(default) and not names_initial(given)
