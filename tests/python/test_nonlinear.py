"""Nonlinear steppers, against the solver's cycle on the same function."""
import json

import numpy as np
import pytest

import pintbound as pb
from reference import laplacian
from solver import Solver, propagator

N = 12
SECOND = laplacian(N, False)
BUMP = np.sin(np.linspace(0.2, 3, N))


def implicit(f, jacobian):
    def step(u, dt):
        v = u.copy()
        for _ in range(30):
            change = np.linalg.solve(np.eye(u.size) - dt * jacobian(v), v - u - dt * f(v))
            v = v - change
            if abs(change).max() < 1e-13 * abs(v).max() + 1e-300:
                return v
        raise RuntimeError("Newton's method did not converge")
    return step


allen_cahn = implicit(lambda u: 0.01 * SECOND @ u + u - u ** 3,
                      lambda u: 0.01 * SECOND + np.diag(1 - 3 * u ** 2))


def real_log(step, initial, dt, steps, factors, lines, solver, **more):
    return Solver(lambda level, u, first, last: step(u, (last - first) * dt), initial, steps,
                  factors, **more).log(lines, solver)


def residuals(result):
    return [row["residual"] for row in result.rows]


@pytest.mark.parametrize("solver, cycle", [("xbraid", "V"), ("pymgrit", "V"), ("xbraid", "F")])
def test_the_forecast_is_the_real_log(solver, cycle, capsys):
    result = pb.forecast(step=allen_cahn, initial=BUMP / 4, dt=0.04, steps=96, coarsen=[4, 3],
                         levels=3, solver=solver, cycle=cycle)
    assert result.summary["analysis"] == "rehearsal" and result.summary["standing"] == "estimate"
    assert residuals(result) == pytest.approx(real_log(
        allen_cahn, BUMP / 4, 0.04, 96, [4, 3], len(result.rows), solver, f_cycle=cycle == "F"),
        1e-6, 1e-14)
    told = capsys.readouterr().err
    assert "calls" in told and "coarser mesh" in told


def test_the_factor_is_that_of_the_jacobians_along_the_run():
    dt, states = 0.05, [np.array([0.1, 2.0])]
    for _ in range(32):
        states.append(states[-1] + dt * (states[-1] - states[-1] ** 3))

    def linearised(u, h, t):
        return u + h * (1 - 3 * states[round(t / dt)] ** 2) * u
    run = dict(dt=dt, steps=32, coarsen=2)
    ours = pb.mgrit(step=lambda u, h: u + h * (u - u ** 3), initial=states[0], **run).summary
    dense = propagator(lambda level, u, first, last: linearised(u, (last - first) * dt, first * dt),
                       2, 32, [2])
    assert ours["analysis"] == "linearisation" and ours["standing"] == "estimate"
    assert ours["factor"] == pytest.approx(np.linalg.norm(dense, 2), rel=1e-4)


def test_states_keep_their_shape_and_the_time_is_the_steps_start():
    def step(u, dt, t):
        assert u.shape == (3, 4)
        return u / (1 + dt * (1 + 9 * t) * (1 + u ** 2))
    initial, times = BUMP.reshape(3, 4), 1 + np.linspace(0, 1, 33) ** 2
    result = pb.forecast(step=step, initial=initial, times=times, coarsen=4, solver="pymgrit")
    real = Solver(lambda level, u, first, last: step(u, times[last] - times[first], times[first]),
                  initial, 32, [4])
    assert residuals(result) == pytest.approx(real.log(len(result.rows), "pymgrit"), 1e-6, 1e-14)


def test_single_precision_cannot_reach_a_tight_tolerance():
    def step(u, dt):
        assert u.dtype == np.float32
        return allen_cahn(u.astype(float), dt).astype("f4")
    run = dict(step=step, initial=BUMP.astype("f4"), dt=0.02, steps=256, coarsen=4, levels=3,
               solver="xbraid")
    loose, tight = pb.forecast(abs_tol=1e-4, **run).summary, pb.forecast(abs_tol=1e-11, **run)
    assert loose["verdict"] == "converges" and 1e-8 < loose["roundoff"] < 1e-4
    assert "round-off" in str(tight)


@pytest.mark.parametrize("raises", [True, False])
def test_a_step_that_fails_is_placed_and_never_advised(raises):
    def step(u, dt):
        if dt > 0.09 and raises:
            raise RuntimeError("no root")
        return allen_cahn(u, dt) * (np.nan if dt > 0.09 else 1)
    run = dict(step=step, initial=BUMP[:N] / 4, dt=0.01, steps=256)
    said = " ".join(str(pb.forecast(coarsen=[4, 4], levels=3, solver="xbraid", **run)).split())
    assert "level 2" in said and "t = 0" in said and ("no root" in said) == raises
    with pytest.raises(pb.Error, match="level 1"):
        pb.mgrit(coarsen=16, **run)
    for row in pb.tune(processors=256, solver="xbraid", **run).rows:
        assert np.prod([int(m) for m in row["coarsen"].split(",")]) <= 8


def test_tune_rehearses_what_it_advises():
    run = dict(dt=0.04, steps=256)
    best = pb.tune(step=allen_cahn, initial=BUMP / 4, processors=256, solver="pymgrit",
                   relax="FCF", weight=1, **run).summary
    log = real_log(allen_cahn, BUMP / 4, 0.04, 256, [int(m) for m in best["coarsen"].split(",")],
                   best["iterations"], "pymgrit", f_cycle=best["cycle"] == "F")
    assert log[-1] < 1e-7 and min(log[:-1], default=1) >= 1e-7


LORENZ = {"linear": [[-10, 10, 0], [28, -1, 0], [0, 0, -8 / 3]], "initial": [5, 5, 20],
          "terms": [{"to": 1, "coefficient": -1, "from": [0, 2]},
                    {"to": 2, "coefficient": 1, "from": [0, 1]}]}


def lorenz(u, dt):
    return u + dt * (np.array(LORENZ["linear"]) @ u + [0, -u[0] * u[2], u[0] * u[1]])


def test_chaos_gets_a_window():
    run = dict(step=lorenz, initial=np.array([5., 5, 20]), dt=0.001, coarsen=2)
    whole = pb.mgrit(steps=8192, **run).summary
    assert whole["factor"] > 1 and whole["growth"] > 100 and whole["window_steps"] < 8192
    assert pb.mgrit(steps=whole["window_steps"], **run).summary["factor"] < 1


def test_a_system_is_its_function_and_validate_runs_it(program):
    (program.folder / "lorenz.json").write_text(json.dumps(LORENZ))
    linear = np.array(LORENZ["linear"])
    step = implicit(lambda u: lorenz(u, 1) - u,
                    lambda u: linear + [[0, 0, 0], [-u[2], 0, -u[0]], [u[1], u[0], 0]])
    result = pb.forecast(system="lorenz.json", dt=0.002, steps=128, coarsen=4, solver="pymgrit")
    assert residuals(result) == pytest.approx(real_log(
        step, np.array([5., 5, 20]), 0.002, 128, [4], len(result.rows), "pymgrit"), 1e-5, 1e-12)
    row = program.validate("mgrit", "--system", "lorenz.json", "--dt", 0.002, "--steps", 128,
                           "--coarsen", 4, ranks=2)["rows"][0]
    assert row["standing"] == "estimate"
    assert abs(row["observed_iterations"] - row["iterations"]) <= 2


@pytest.mark.parametrize("solver, skip", [("xbraid", "on"), ("xbraid", "off"), ("pymgrit", "on")])
def test_a_list_of_residuals_is_a_log(solver, skip):
    run = dict(step=allen_cahn, initial=BUMP / 4, dt=0.04, steps=96, coarsen=4, levels=2,
               solver=solver, skip=skip)
    log = Solver(lambda level, u, first, last: allen_cahn(u, (last - first) * 0.04), BUMP / 4, 96,
                 [4]).log(5, solver, skip == "on")
    for given in log, [value for value in log if value]:
        rows = pb.forecast(log=given, **run).rows[:5]
        assert [row["observed"] for row in rows] == log
        assert [row["residual"] for row in rows] == pytest.approx(log, rel=1e-6)
