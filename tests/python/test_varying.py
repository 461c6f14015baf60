"""Unequal steps and snapshots, against the solver's cycle on vectors and its dense matrix."""
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse.linalg

import pintbound as pb
from reference import TABLEAUX, interpolation, laplacian, newmark
from solver import Solver, propagator


def graded(steps, seed=0):
    return 0.3 + np.cumsum([0, *np.random.default_rng(seed).uniform(0.002, 0.03, steps)])


def stages(method, operator, forcing=lambda t: 0):
    """A function of u and the step's ends for u' = L(t)u + f(t), by all stages at once."""
    a, b = map(np.array, TABLEAUX[method])

    def step(u, start, stop):
        h, n = stop - start, len(u)
        at = start + h * a.sum(1)
        system = np.eye(n * len(b)) - h * np.block(
            [[entry * operator(t) for entry in row] for row, t in zip(a, at)])
        slopes = np.linalg.solve(system, np.ravel([operator(t) @ u + forcing(t) for t in at]))
        return u + h * b @ slopes.reshape(-1, n)
    return step


def between(snapshots, times):
    def operator(t):
        weights = [np.interp(t, times, unit) for unit in np.eye(len(times))]
        return sum(w * (np.diag(s) if s.ndim == 1 else s) for w, s in zip(weights, snapshots))
    return operator


def on_points(times, *steps):
    return lambda level, u, first, last: steps[min(level, len(steps) - 1)](u, times[first],
                                                                           times[last])


def check_bound(result, step, n, steps, factors, tol=1e-8, **more):
    dense = propagator(step, n, steps, factors, **more)
    summary = result.summary
    assert summary["standing"] == "proven"
    assert 1 <= summary["factor"] / np.linalg.norm(dense, 2) <= 1 + 2e-6
    powers = (np.linalg.matrix_power(dense, k) for k in range(1, 99))
    # A real run has no error at the first point, so it is exact an iteration sooner.
    assert summary["iterations"] == next(k for k, power in enumerate(powers, 1) if np.linalg.norm(
        power, 2) <= tol or abs(power[:, n:]).max() < 1e-16)


def residuals(result):
    return [row["residual"] for row in result.rows]


def skewed(n, seed):
    return 9 * np.random.default_rng(seed).normal(size=(n, n)) - 40 * np.eye(n)


CYCLES = [([4], {}, {}), ([3], {"relax": "F"}, {"sweeps": 0}),
          ([2, 3], {"weight": 1.2}, {"weight": 1.2}),
          ([2, 2, 2], {"cycle": "F"}, {"f_cycle": True}),
          ([3, 2], {"cycle": "F", "relax": "F"}, {"f_cycle": True, "sweeps": 0})]


@pytest.mark.parametrize("factors, options, more", CYCLES)
@pytest.mark.parametrize("method", ["backward-euler", "sdirk2-l", "radau-iia3"])
@pytest.mark.parametrize("kind", ["modes", "matrices"])
def test_the_norm_and_count_are_the_dense_ones(kind, method, factors, options, more):
    times, rng = graded(48), np.random.default_rng(1)
    snapshots = [skewed(3, k) if kind == "matrices"
                 else -rng.uniform(1, 90, 2) + 9j * rng.normal(size=2) for k in range(3)]
    at = [0, 0.7, times[-1]]
    step = on_points(times, stages(method, between(snapshots, at)))
    check_bound(pb.mgrit(snapshots=snapshots, snapshot_times=at, times=times, method=method,
                         coarsen=factors, **options),
                step, len(snapshots[0]), 48, factors, dtype=snapshots[0].dtype, **more)


@pytest.mark.parametrize("n", [5, 20])
def test_parareal_on_unequal_steps(n):
    times, matrix = graded(24), skewed(n, 2) - 9 * np.eye(n)
    step = on_points(times, *(stages(m, lambda t: matrix) for m in ("sdirk2-l", "backward-euler")))
    check_bound(pb.parareal(matrix, times=times, method=["sdirk2-l", "be"], coarsen=3),
                step, n, 24, [3], sweeps=0)


def test_equal_times_give_the_constant_answer():
    run = dict(model="advection-diffusion:n=16,nu=0.05", coarsen=[4, 2], method="sdirk3-l")
    times = np.linspace(0, 1, 129)
    times[-1] += 1e-8
    constant, varying = pb.mgrit(t_end=1, steps=128, **run), pb.mgrit(times=times, **run)
    assert varying.summary["factor"] == pytest.approx(constant.summary["factor"], rel=1e-5)
    assert varying.summary["iterations"] == constant.summary["iterations"]


def test_imex_on_unequal_steps():
    times, implicit, explicit = graded(32), skewed(3, 0), skewed(3, 1) / 9

    def step(u, start, stop):
        h = stop - start
        return np.linalg.solve(np.eye(3) - h * implicit, u + h * explicit @ u)
    check_bound(pb.mgrit(implicit, explicit=explicit, method="imex-euler", times=times, coarsen=4),
                on_points(times, step), 3, 32, [4])


@pytest.mark.parametrize("solver", ["xbraid", "pymgrit"])
def test_transfers_on_unequal_steps(solver):
    times, fine, prolong = graded(32), laplacian(7, False), interpolation(7, False)
    coarse, initial = prolong.T @ fine @ prolong / 2, np.arange(7.0)
    step = on_points(times, *(stages("backward-euler", lambda t, a=a: a) for a in (fine, coarse)))
    result = pb.forecast(fine, prolong=prolong, restrict=prolong.T / 2, times=times, coarsen=4,
                         levels=2, solver=solver, initial=initial, skip="off")
    real = Solver(step, initial, 32, [4], transfers=[(prolong, prolong.T / 2)])
    assert residuals(result)[:6] == pytest.approx(real.log(6, solver, skip=False), rel=1e-7)


def test_newmark_on_unequal_steps():
    times, stiffness = graded(32), np.array([[90., -20], [-20, 300]])
    one, damping, initial = np.eye(2), np.diag([3., 9]), np.array([1., 2, 0, -1])
    step = on_points(times, lambda u, start, stop:
                     newmark(0.25, 0.5, stop - start, stiffness, one, damping) @ u)
    result = pb.forecast(stiffness=stiffness, damping_matrix=damping, method="newmark", times=times,
                         coarsen=4, levels=2, solver="pymgrit", initial=initial)
    energy = scipy.linalg.block_diag(stiffness, one)
    assert residuals(result)[:2] == pytest.approx(
        Solver(step, initial, 32, [4], gram=energy).log(2, "pymgrit"), rel=1e-7)


@pytest.mark.parametrize("factors, options, more", CYCLES)
@pytest.mark.parametrize("solver", ["xbraid", "pymgrit"])
def test_the_forecast_is_the_log(solver, factors, options, more):
    times, snapshots = graded(96), [skewed(4, k) for k in range(3)]
    initial, forcing = np.arange(4.0), np.array([30., -20, 0, 5])
    operator = between(snapshots, np.linspace(times[0], times[-1], 3))
    real = Solver(on_points(times, stages("sdirk2-l", operator, lambda t: forcing)), initial, 96,
                  factors, **more)
    result = pb.forecast(snapshots=snapshots, times=times, method="sdirk2-l", coarsen=factors,
                         levels=len(factors) + 1, solver=solver, initial=initial, forcing=forcing,
                         **options)
    assert residuals(result) == pytest.approx(real.log(len(result.rows), solver), 1e-6, 1e-13)


def test_large_snapshots_are_projected():
    n, times = 2500, np.linspace(0, 0.5, 65)
    second = scipy.sparse.diags([1, -2, 1], [-1, 0, 1], (n, n)) * (n + 1) ** 2
    first = scipy.sparse.diags([1, -1], [-1, 0], (n, n)) * (n + 1)
    snapshots = [0.05 * second, 0.05 * second + first]
    initial = np.sin(np.linspace(0, np.pi, n)) ** 2

    def step(u, start, stop):
        matrix = scipy.sparse.identity(n) - (stop - start) * (0.05 * second + 2 * stop * first)
        return scipy.sparse.linalg.spsolve(matrix.tocsc(), u)
    result = pb.forecast(snapshots=snapshots, t_end=0.5, steps=64, coarsen=4, levels=2,
                         solver="pymgrit", initial=initial)
    assert result.summary["analysis"] == "projection" and result.summary["settled"]
    assert residuals(result)[:3] == pytest.approx(
        Solver(on_points(times, step), initial, 64, [4]).log(3, "pymgrit"), rel=0.02)


def test_the_trouble_is_where_the_wind_blows():
    calm, windy = np.array([-3, -30 + 0j]), np.array([-3 + 60j, -30 + 0j])
    summary = pb.mgrit(snapshots=[calm, calm, windy, calm, calm],
                       snapshot_times=[0, 2, 2.5, 3, 4], t_end=4, steps=512, coarsen=4).summary
    assert 2 <= summary["trouble_from"] < summary["trouble_to"] <= 3.3


def test_tune_agrees_with_mgrit():
    run = dict(model="heat:n=15", times=np.linspace(0, 1, 257) ** 2)
    best = pb.tune(processors=64, **run).summary
    alone = pb.mgrit(**run, **{k: best[k] for k in ("coarsen", "levels", "relax", "weight",
                                                    "cycle")}).summary
    assert best["speedup"] > 1 and best["iterations"] == alone["iterations"]


@pytest.mark.parametrize("command, ranks", [("mgrit", 3), ("parareal", 2)])
def test_validate_observes_no_more_than_the_bound(program, command, ranks):
    files = ",".join(program.save(f"L{k}", skewed(4, k)) for k in range(2))
    report = program.validate(command, "--snapshots", files, "--method", "sdirk2-l", "--coarsen", 4,
                              "--times", program.save("t", graded(64)), ranks=ranks)
    row = report["rows"][0]
    assert report["summary"]["holds"]
    assert 0.1 * row["exact"] < row.get("observed_error", row["observed"]) <= row["exact"]


@pytest.mark.parametrize("options, parts", [
    ("--model heat:n=3 --times falls.txt", ["falls.txt", "value 3"]),
    ("--model heat:n=3 --times wide.txt", ["wide.txt", "line 2"]),
    ("--snapshots a.npy,b.npy --t-end 1 --steps 8", ["b.npy", "a.npy"]),
    ("--snapshots a.npy,a.npy --snapshot-times 0,1 --t-end 2 --steps 8", ["a.npy", "2"]),
    ("--snapshots a.npy,a.npy --snapshot-times 1,0 --t-end 1 --steps 8", ["--snapshot-times"]),
    ("--model heat:n=3 --times rises.txt --steps 8", ["--steps", "--times"])])
def test_a_refusal_names_the_file_and_the_place(program, options, parts):
    (program.folder / "falls.txt").write_text("t\n0\n0.2\n0.1\n0.4\n0.5\n")
    (program.folder / "wide.txt").write_text("t\n０．００\n0.1\n0.3\n0.4\n0.7\n", "utf-8")
    (program.folder / "rises.txt").write_text("0\n0.1\n0.3\n0.4\n0.7\n")
    program.save("a", skewed(3, 0)), program.save("b", skewed(4, 0))
    refusal = program.refusal("mgrit", *options.split())
    assert all(part in refusal for part in parts), refusal
