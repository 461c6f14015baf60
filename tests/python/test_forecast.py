"""Forecasts against real runs of XBraid, PyMGRIT and pySDC, and the reading of their logs."""
import json

import numpy as np
import pytest

from conftest import ROOT
from problems import KINDS, Problem
from reference import Cycle, interpolation, laplacian

RUNS = ROOT / "tests/runs"
REAL = [json.loads(line) for name in ("mgrit", "sdc")
        for line in (RUNS / f"{name}.jsonl").read_text().splitlines()]
HEAT = ["--model", "heat:n=15", "--t-end", 1, "--steps", 256]


def residuals(report, key="residual"):
    return [row[key] for row in report["rows"]]


def xbraid_log(report, scale=1):
    return "".join(f"  Braid: || r_{k} || " + ("not available" if r is None else
                                               f"= {scale * r:.6e}, conv factor = 1.00e+00")
                   + ", wall time = 1.00e-03\n" for k, r in enumerate(residuals(report)))


@pytest.fixture
def decay(program):
    return ["forecast", "--eigenvalues", program.save("decay", [-1.0])]


@pytest.mark.parametrize("run", REAL, ids=range(len(REAL)))
def test_the_forecast_is_the_real_log(program, run):
    for name, value in run["files"].items():
        program.save(name, np.array(value["real"]) + 1j * np.array(value["imag"])
                     if isinstance(value, dict) else value)
    report = program.report("forecast", *run["args"].split())
    assert residuals(report) == pytest.approx(run["residuals"], rel=2e-6,
                                              abs=100 * report["summary"]["roundoff"])
    for row in report["rows"]:
        assert not row.get("bound") or row["residual"] <= float(row["bound"]) * (1 + 1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_the_factor_is_that_of_the_solvers_own_residual(program, kind):
    problem = Problem(kind, 11, program.save)
    cycle, n = problem.cycle, len(problem.cycle.steppers[0])
    root = np.eye(n) if problem.gram is None else np.linalg.cholesky(problem.gram).T
    scaled = np.kron(np.eye(cycle.points[1]), root) @ cycle.schur()
    expected = scaled @ cycle.relaxation() @ cycle.correction(0, cycle.f_cycle)
    summary = program.report("forecast", "--solver", "xbraid", *problem.options, "--min-coarse", 1,
                             "--levels", len(cycle.steppers))["summary"]
    assert summary["factor"] == pytest.approx(
        np.linalg.norm(expected @ np.linalg.inv(scaled), 2), rel=2e-6, abs=1e-12)


def test_the_equation_form_has_its_own_factor(program):
    problem = Problem("steppers", 2, program.save)
    cycle = problem.cycle
    cycle.transfers = [(np.eye(4), coarse @ np.linalg.inv(fine))
                       for fine, coarse in zip(cycle.steppers, cycle.steppers[1:])]
    scaled = np.kron(np.eye(cycle.points[1]), np.linalg.inv(cycle.steppers[0])) @ cycle.schur()
    expected = scaled @ cycle.relaxation() @ cycle.correction(0, cycle.f_cycle)
    summary = program.report("forecast", "--solver", "xbraid", *problem.options, "--min-coarse", 1,
                             "--levels", len(cycle.steppers), "--residual-form",
                             "equation")["summary"]
    assert summary["factor"] == pytest.approx(
        np.linalg.norm(expected @ np.linalg.inv(scaled), 2), rel=2e-6)


@pytest.mark.parametrize("model", ["heat:n=5,bc=neumann", "heat:n=4,dim=2,bc=neumann",
                                   "advection:n=6", "heat:n=3,dim=3", "heat:n=10",
                                   "heat:n=11,bc=neumann", "advection:n=13"])
@pytest.mark.parametrize("solver", ["xbraid", "pysdc"])
def test_a_model_takes_grid_values_as_its_matrix_does(program, model, solver):
    n = int(model.split("n=")[1].split(",")[0])
    shift, one = np.eye(n, k=-1), np.eye(n)
    if "neumann" in model:
        line = (shift + shift.T - np.diag((shift + shift.T).sum(0))) * n * n
    elif "advection" in model:
        modes = program.modes("--model", model)
        line = np.fft.ifft(modes[:, None] * np.fft.fft(one, axis=0), axis=0).real
    else:
        line = (shift + shift.T - 2 * one) * (n + 1) ** 2
    matrix = line
    for _ in range(int(model.split("dim=")[1][0]) - 1 if "dim" in model else 0):
        matrix = np.kron(matrix, one) + np.kron(np.eye(len(matrix)), line)
    run = ["--solver", solver, "--dt", 0.01, "--steps", 32, "--max-iterations", 4, "--initial",
           program.save("u", np.random.default_rng(0).normal(size=len(matrix)))]
    assert residuals(program.report("forecast", "--model", model, *run)) == pytest.approx(
        residuals(program.report("forecast", "--matrix", program.save("L", matrix), *run)))


@pytest.mark.parametrize("speed", [0.02, 1])
def test_the_largest_grid_value_of_a_wave_is_found(program, speed):
    """A slow wave has a displacement far above its share of the energy."""
    n, dt = 10, 0.05 / speed
    matrix = np.block([[np.zeros((n, n)), np.eye(n)],
                       [speed**2 * laplacian(n, False), np.zeros((n, n))]])
    for seed in range(3):
        run = ["forecast", "--solver", "pysdc", "--dt", dt, "--steps", 12, "--max-iterations", 8,
               "--initial", program.save("u", np.random.default_rng(seed).normal(size=2 * n))]
        whole = program.report(*run, "--matrix", program.save("L", matrix), "--whole")
        assert residuals(program.report(*run, "--model", f"wave:n={n},speed={speed}")
                         ) == pytest.approx(residuals(whole), rel=1e-8)


def test_waves_that_no_coarse_grid_sees_leave_the_others_alone(program):
    """Their blocks are empty on two levels, and share a vector with full ones."""
    squares = [program.save(f"L{n}", np.kron(laplacian(n, False), np.eye(n))
                            + np.kron(np.eye(n), laplacian(n, False))) for n in (15, 7, 3)]
    lifts = [np.kron(interpolation(n, False), interpolation(n, False)) for n in (15, 7)]
    run = ["forecast", "--solver", "xbraid", "--t-end", 0.1, "--steps", 96, "--coarsen", "4,4",
           "--levels", 3, "--relax", "FCFCF", "--cycle", "F", "--max-iterations", 3, "--initial",
           program.save("u", np.random.default_rng(0).normal(size=225))]
    whole = program.report(
        *run, "--matrix", squares[0], "--coarse-matrix", ",".join(squares[1:]), "--prolong",
        ",".join(program.save(f"P{k}", p) for k, p in enumerate(lifts)), "--restrict",
        ",".join(program.save(f"R{k}", p.T / 4) for k, p in enumerate(lifts)))
    assert residuals(program.report(*run, "--model", "heat:n=15,dim=2", "--coarsen-space", "2,2")
                     ) == pytest.approx(residuals(whole), rel=1e-9)


@pytest.mark.parametrize("guess", ["zero", "initial", "2"])
def test_equal_and_conjugate_modes_count_with_all_their_data(program, guess):
    modes = np.array([-3 + 2j, -40, -3 - 2j, -3 + 2j, -40, -7j])
    run = ["--solver", "xbraid", "--dt", 0.01, "--steps", 32, "--max-iterations", 4,
           "--skip", "off", "--guess", guess,
           "--initial", program.save("u", np.exp(np.arange(6) * (0.3 + 1j)))]
    merged, apart = (program.report("forecast", "--eigenvalues", program.save("modes", given), *run)
                     for given in (modes, modes * (1 + 1e-13 * np.arange(6))))
    assert residuals(merged) == pytest.approx(residuals(apart), rel=1e-9)


@pytest.mark.parametrize("method", ["backward-euler", "bdf2"])
def test_a_models_conjugate_waves_count_with_all_their_data(program, method):
    """Complex data give a wave and its conjugate different sizes."""
    model = ["--model", "advection-diffusion:n=12,nu=0.05"]
    modes = program.modes(*model)
    matrix = np.fft.ifft(modes[:, None] * np.fft.fft(np.eye(12), axis=0), axis=0).real
    run = ["--solver", "xbraid", "--dt", 0.01, "--steps", 64, "--max-iterations", 4, "--method",
           method, "--initial", program.save("u", np.exp(np.arange(12) * (0.1 + 1j)))]
    whole = program.report("forecast", "--matrix", program.save("L", matrix), "--whole", *run)
    assert residuals(program.report("forecast", *model, *run)) == pytest.approx(residuals(whole))


@pytest.mark.parametrize("seed", range(36))
def test_a_long_run_in_slabs_is_the_run_as_a_whole(program, seed):
    """Modes go through a tile at a time, and a block of three by the definition. The last seeds
    have the solvers' default cycle, of which three levels go at once."""
    default = seed >= 24
    rng = np.random.default_rng(seed)
    modes = -10 ** rng.uniform(0, 3, 3) + (seed < 24) * (seed % 3 // 2) * 10j * rng.normal(size=3)
    basis = np.linalg.qr(rng.normal(size=(3, 3)))[0]
    initial = rng.normal(size=3)
    levels = 5 + seed // 2 % 6 if default else int(rng.integers(2, 9))
    factors = rng.choice([2] if default else [2, 2, 2, 3, 5], levels - 1)
    run = ["forecast", "--solver", ["xbraid", "pymgrit"][seed % 2], "--t-end", 1,
           "--steps", factors.prod() * (6000 // factors.prod() + 2) + (seed % 4 == 0) * 7,
           "--levels", levels, "--coarsen", ",".join(map(str, factors)), "--max-iterations", 5,
           "--relax", rng.choice(["F", "FCF", "FCF", "FCF,F"] if levels > 2 else ["FCF"])]
    if default:
        run[-1] = "FCF"
    elif run[-1] == "FCF":
        run += ["--weight", rng.choice([1, 1.3])]
    listed = program.report(*run, "--eigenvalues", program.save("modes", modes), "--initial",
                            program.save("u", initial))
    whole = program.report(*run, "--matrix", program.save("L", basis * modes @ basis.T),
                           "--whole", "--initial", program.save("u", basis @ initial))
    assert whole["summary"]["block_order"] >= 3 > listed["summary"]["block_order"]
    assert residuals(listed) == pytest.approx(residuals(whole), rel=1e-8,
                                              abs=100 * whole["summary"]["roundoff"])


@pytest.mark.parametrize("order, sweeps", [(1, 0), (1, 1), (3, 0), (3, 1)])
def test_a_run_to_its_exact_end_is_that_of_dense_matrices(program, order, sweeps):
    """The points that are already exact are left out on the way."""
    rng = np.random.default_rng(order)
    steps = [np.linalg.qr(rng.normal(size=(order, order)))[0] * size for size in (1, -0.9, 0.8)]
    cycle = Cycle(steps, 67, [2, 3], [sweeps] * 2)
    error = np.linalg.solve(cycle.schur(), np.r_[np.ones(order), np.zeros(33 * order)])
    error[:order] = 0
    expected = []
    for _ in range(-(-33 // (1 + sweeps))):
        error = cycle.correction(0, False) @ cycle.relaxation() @ error
        expected.append(np.linalg.norm(cycle.schur() @ error))
    report = program.report(
        "forecast", "--solver", "pymgrit", "--skip", "off", "--whole", "--steps", 67, "--coarsen",
        "2,3", "--relax", "F" + "CF" * sweeps, "--abs-tol", 1e-12, "--stepper-matrix",
        ",".join(program.save(f"step{level}", s) for level, s in enumerate(steps)))
    assert residuals(report) == pytest.approx(expected, rel=1e-9, abs=1e-12 * max(expected))


@pytest.mark.parametrize("order", [5, 16, 20])
def test_a_large_block_in_pieces_is_its_modes(program, order):
    rng = np.random.default_rng(order)
    modes, initial = -10 ** rng.uniform(0, 3, order), rng.normal(size=order)
    basis = np.linalg.qr(rng.normal(size=(order, order)))[0]
    run = ["forecast", "--solver", "xbraid", "--t-end", 1, "--steps", 1101, "--levels", 3,
           "--relax", "FCFCF", "--weight", 1.2, "--max-iterations", 4]
    listed = program.report(*run, "--eigenvalues", program.save("modes", modes), "--initial",
                            program.save("u", initial))
    whole = program.report(*run, "--matrix", program.save("L", basis * modes @ basis.T),
                           "--whole", "--initial", program.save("u", basis @ initial))
    assert whole["summary"]["block_order"] == order
    assert residuals(listed) == pytest.approx(residuals(whole), rel=1e-8,
                                              abs=100 * whole["summary"]["roundoff"])


@pytest.mark.parametrize("turn", [0, 0.5j])
def test_modes_that_start_at_zero_leave_a_pysdc_run_as_it_is(program, turn):
    """So many have no room for their sweeps, which are then built in each iteration."""
    modes = -np.geomspace(1, 1e3, 100003) * (1 + turn)
    initial = np.zeros(len(modes))
    live = [0, 4321, 60007, 100002]
    initial[live] = [1, -2, 3, 0.5]
    run = ["forecast", "--solver", "pysdc", "--dt", 0.1, "--steps", 2, "--max-iterations", 3]
    many, few = (program.report(*run, "--eigenvalues", program.save("modes", modes[chosen]),
                                "--initial", program.save("u", initial[chosen]))
                 for chosen in (slice(None), live))
    assert residuals(many) == pytest.approx(residuals(few), rel=1e-12)


@pytest.mark.parametrize("mode", [1e-2, 1e-2 + 0.3j])
def test_the_rounding_of_a_growing_solution_stays_near_its_floor(program, mode):
    """From a zero guess the first residual is one step of u(0); all beside it is rounding."""
    report = program.report("forecast", "--solver", "xbraid", "--eigenvalues",
                            program.save("z", [mode]), "--dt", 1, "--steps", 20000, "--method",
                            "cn", "--levels", 2, "--relax", "F", "--skip", "off",
                            "--max-iterations", 1)
    assert residuals(report)[0] < report["summary"]["roundoff"] > 1e10


def test_defaults_are_the_solvers_own(program):
    xbraid = program.report("forecast", "--solver", "xbraid", *HEAT)
    assert (xbraid["summary"]["levels"], residuals(xbraid)[0]) == (8, None)
    assert residuals(xbraid)[-1] < 1e-9 * residuals(xbraid)[1] <= residuals(xbraid)[-2]
    pymgrit = program.report("forecast", "--solver", "pymgrit", *HEAT)
    assert (pymgrit["summary"]["levels"], pymgrit["rows"][0]["iteration"]) == (2, 1)
    assert residuals(pymgrit)[-1] < 1e-7 <= residuals(pymgrit)[-2]


def test_a_tolerance_below_round_off_is_named(program):
    report = program.report("forecast", "--solver", "xbraid", *HEAT, "--abs-tol", 1e-19)
    assert "round-off" in report["warnings"][0] and report["summary"]["verdict"] == "unknown"


def test_a_run_that_gives_up_fails(program):
    summary = program.report("forecast", "--solver", "pymgrit", *HEAT, "--max-iterations",
                             2)["summary"]
    assert (summary["iterations"], summary["verdict"]) == (2, "fails")


def test_a_run_that_stops_before_its_first_residual_says_so(program):
    report = program.report("forecast", "--solver", "xbraid", *HEAT, "--max-iterations", 1)
    assert residuals(report) == [None] and "before it has measured" in report["notes"][0]


def test_a_random_guess_gives_the_typical_log(program):
    report = program.report("forecast", "--model", "heat:n=31,length=3.141592653589793",
                            "--coarsen-space", 2, "--guess", "random", "--log",
                            RUNS / "xbraid-heat-coarsened.log")
    assert report["summary"]["standing"] == "estimate"
    assert abs(report["summary"]["iterations"] - report["summary"]["observed_iterations"]) <= 3
    assert residuals(report)[5:30] == pytest.approx(residuals(report, "observed")[5:30], rel=0.15)


@pytest.mark.parametrize("tag", ["", "[1,0]<stdout>:", "12: ", "[0] "])
@pytest.mark.parametrize("name, more", [("xbraid", ["--guess", 0.456]), ("pymgrit", [])])
def test_a_log_states_its_settings(program, decay, name, more, tag):
    lines = (RUNS / f"{name}-scalar.log").read_text().splitlines()
    (program.folder / "run.log").write_text(
        "".join(f"{tag}{line}\r\n{tag}my steps = 7, iter 3\r\n" for line in lines))
    summary = program.report(*decay, *more, "--log", "run.log")["summary"]
    assert summary["agrees"] and summary["log_complete"]
    assert summary["iterations"] == summary["observed_iterations"]


def test_a_log_may_be_cut_anywhere(program, decay):
    text = (RUNS / "xbraid-scalar.log").read_text()
    run = [*decay, "--guess", 0.456, "--t-end", 5, "--levels", 2, "--log", "run.log"]
    for end in range(text.index("r_2"), len(text), 23):
        (program.folder / "run.log").write_text(text[:end])
        report = program.report(*run)
        assert report["summary"]["agrees"], text[:end]
        assert residuals(report, "observed")[2] in (None, 8.621939e-04)


def test_several_runs_and_other_files_are_refused(program, decay):
    text = (RUNS / "pymgrit-scalar.log").read_text()
    (program.folder / "two.log").write_text(text + text.replace("True", "False"))
    assert "two.log:1" in program.refusal(*decay, "--log", "two.log")
    second = program.report(*decay, "--log", "two.log:2")["summary"]
    assert not second["agrees"] and second["cause"] is None  # the log denies --skip on
    assert "only 2" in program.refusal(*decay, "--log", "two.log:3")
    assert "no residual line" in program.refusal(*decay, "--log", ROOT / "README.md")
    assert "pymgrit" in program.refusal(*decay, "--log", "two.log:1", "--solver", "xbraid")


def test_ranks_that_repeat_each_other_are_one_run(program, decay):
    lines = (RUNS / "pymgrit-scalar.log").read_text().splitlines(keepends=True)
    (program.folder / "run.log").write_text("".join(f"0: {line}1: {line}" for line in lines))
    assert program.report(*decay, "--log", "run.log")["summary"]["observed_iterations"] == 6


@pytest.mark.parametrize("cause", ["--residual-form equation", "--levels 3", "--relax F",
                                   "--cycle F", "--norm-scale 0.25"])
def test_the_cause_of_a_difference_is_found(program, cause):
    run = ["forecast", "--solver", "xbraid", *HEAT]
    (program.folder / "run.log").write_text(xbraid_log(program.report(*run, *cause.split())))
    summary = program.report(*run, "--log", "run.log")["summary"]
    assert (summary["agrees"], summary["cause"]) == (False, cause)


def test_a_run_beyond_the_worst_case_is_another_problem(program):
    run = ["forecast", "--solver", "xbraid", "--t-end", 1, "--steps", 256, "--model"]
    (program.folder / "run.log").write_text(xbraid_log(program.report(*run, "advection:n=64",
                                                                      "--guess", "random",
                                                                      "--skip", "off")))
    report = program.report(*run, "heat:n=64", "--log", "run.log")
    assert report["summary"]["cause"] is None and "another operator" in " ".join(report["notes"])


def test_pysdc_prints_the_residual_before_the_exchange(program):
    """Figures of pySDC 5.6, whose steps stop one by one."""
    printed = [[1.84862737e-02, 2.90092874e-02], [2.57873428e-04, 2.13773318e-04],
               [5.29221208e-07, 3.99115635e-06]]
    lines = [f"hooks - INFO: Process {n:2} on time {n / 8 + t:8.6f} at stage IT_FINE: Level: 0 -- "
             f"Iteration: {k + 1:2} -- Sweep:  2 -- residual: {value:12.8e}\n"
             for t in (0, 0.25) for k, pair in enumerate(printed) for n, value in enumerate(pair)]
    (program.folder / "run.log").write_text("".join(lines))
    report = program.report("forecast", "--model", "heat:n=31,nu=0.1", "--dt", 0.125, "--sweeps", 2,
                            "--sweeper", "lu", "--predict", "burnin", "--coarsen-space", 2,
                            "--abs-tol", 1e-4, "--log", "run.log")
    assert residuals(report, "logged")[1:] == pytest.approx(np.max(printed, 1), rel=1e-7)
    assert report["summary"]["agrees"] and report["summary"]["observed_iterations"] == 3


@pytest.mark.parametrize("options, part", [
    ("--solver pymgrit --min-coarse 3", "--min-coarse"), ("--solver xbraid --sweeps 2", "--sweeps"),
    ("--solver pysdc --coarsen 4", "--coarsen"), ("--solver xbraid --tol 1 --abs-tol 1", "one tol"),
    ("--solver xbraid --initial three.npy", "15 unknowns"), ("--solver xbraid --guess x", "random"),
    ("--solver pysdc --coarse-solve exact", "pintbound pfasst"), ("", "--solver"),
    ("--solver pymgrit --residual-form equation", "braid_SetResidual")])
def test_refusals(program, options, part):
    program.save("three", np.ones(3))
    assert part in program.refusal("forecast", *HEAT, *options.split())
