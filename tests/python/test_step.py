"""The user's own stepper, against the same problem given as a matrix or a model."""
import functools
import gc
import threading
import weakref

import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.linalg import splu

import pintbound as pb
from reference import interpolation, laplacian
from solver import Solver

RUN = dict(dt=0.01, steps=48, coarsen=[2, 3])


def line(n):
    return scipy.sparse.diags([1, -2, 1], [-1, 0, 1], shape=(n, n)) * (n + 1) ** 2


def backward_euler(matrix, forcing=0, mass=None):
    matrix = scipy.sparse.csc_matrix(matrix)
    mass = scipy.sparse.csc_matrix(scipy.sparse.identity(matrix.shape[0]) if mass is None else mass)
    factors = functools.lru_cache(None)(lambda dt: splu(mass - dt * matrix))
    return lambda u, dt: factors(dt).solve(mass @ u + dt * forcing)


def skewed(n, seed=0):
    return 4 * np.random.default_rng(seed).normal(size=(n, n)) - 30 * np.eye(n)


def same(one, other, keys=("factor", "iterations")):
    assert one.summary["standing"] == "estimate"
    assert {k: one.summary[k] for k in keys} == pytest.approx({k: other.summary[k] for k in keys},
                                                              rel=1e-6)


@pytest.mark.parametrize("matrix", [skewed(6), skewed(5) + 2j * skewed(5, 1), line(250)],
                         ids=["real", "complex", "symmetric"])
def test_a_small_stepper_is_its_matrix(matrix):
    step, size = backward_euler(matrix, forcing=7), matrix.shape[0]
    same(pb.mgrit(step=step, size=size, **RUN), pb.mgrit(matrix, **RUN))


def test_a_mass_sets_the_norm_and_each_level_has_its_stepper():
    matrix, mass = skewed(5), np.eye(5) + np.diag([3, 0, 1, 0, 9]) + 0.2
    backward = backward_euler(matrix, mass=mass)
    result = pb.mgrit(step=[lambda u, dt: 2 * backward(u, dt / 2) - u, backward], size=5, mass=mass,
                      **RUN)
    same(result, pb.mgrit(matrix, mass=mass, method=["implicit-midpoint", "be"], **RUN))
    assert result.summary["norm"] == "mass"


def test_parareal_and_tune_take_it():
    step, run = backward_euler(line(15)), dict(t_end=1, steps=256)
    same(pb.parareal(step=step, size=15, **run, coarsen=16),
         pb.parareal(model="heat:n=15", whole=True, **run, coarsen=16))
    best = pb.tune(step=step, size=15, **run, processors=64).summary
    fixed = {key: best[key] for key in ("coarsen", "levels", "relax", "weight", "cycle")}
    known = pb.tune(model="heat:n=15", **run, processors=64, **fixed).summary
    assert best["speedup"] > 1
    for key in "factor", "iterations", "speedup":
        assert best[key] == pytest.approx(known[key], rel=1e-6)


@pytest.mark.parametrize("solver", ["xbraid", "pymgrit"])
@pytest.mark.parametrize("n, accuracy", [(9, 1e-7), (1500, 0.02)])
def test_a_forecast_follows_the_forcing_in_the_step(solver, n, accuracy):
    forcing, initial = np.linspace(0, 50, n), np.sin(np.linspace(0, 3, n))
    run = dict(RUN, solver=solver, levels=3, initial=initial)
    logs = (pb.forecast(step=backward_euler(line(n), forcing), size=n, **run),
            pb.forecast(model=f"heat:n={n}", forcing=forcing, **run))
    ours, known = ([row["residual"] for row in log.rows] for log in logs)
    assert ours == pytest.approx(known, rel=accuracy)


@pytest.mark.parametrize("run", [dict(dt=1e-3, coarsen=4), dict(dt=1e-6, coarsen=4),
                                 dict(dt=1e-4, levels=5)])
def test_a_large_stepper_settles_on_the_truth_in_few_calls(run):
    step = backward_euler(scipy.sparse.kronsum(line(60), line(60)))
    summary = pb.mgrit(step=step, size=3600, steps=512, **run).summary
    truth = pb.mgrit(model="heat:n=60,dim=2", steps=512, **run).summary["factor"]
    assert summary["factor"] == pytest.approx(truth, rel=0.02) and summary["step_calls"] <= 500
    assert summary["standing"] == "estimate" and summary["settled"]
    assert summary["last_change"] <= 0.01


def test_a_stability_function_that_folds_back_is_projected_too():
    backward, gamma = backward_euler(line(2000)), 1 - 0.5 ** 0.5

    def sdirk(u, dt):
        return backward(u + (1 - gamma) / gamma * (backward(u, gamma * dt) - u), gamma * dt)
    assert pb.mgrit(step=sdirk, size=2000, **RUN).summary["factor"] == pytest.approx(
        pb.mgrit(model="heat:n=2000", method="sdirk2-l", **RUN).summary["factor"], rel=0.02)


def test_convection_says_that_it_has_not_settled():
    n = 3000
    upwind = scipy.sparse.diags([1, -1, 1], [-1, 0, n - 1], shape=(n, n)) * n
    with pytest.warns(pb.PintboundWarning, match="has not settled"):
        result = pb.mgrit(step=backward_euler(upwind), size=n, dt=1 / n, steps=4096, coarsen=4,
                          bound="exact")
    assert result.summary["settled"] is False and result.summary["standing"] == "estimate"


@pytest.mark.parametrize("term", [lambda u: u ** 3, np.abs, np.sin, lambda u: 1e-5 * u ** 2])
def test_a_nonlinear_stepper_is_refused_with_the_mend(term):
    with pytest.raises(pb.Error, match="about=u"):
        pb.mgrit(step=lambda u, dt: u - dt * (u + term(u)), size=4, **RUN)


def test_about_gives_the_jacobian():
    state = np.array([0.5, -1, 2])
    result = pb.mgrit(step=lambda u, dt: u - dt * u ** 3, about=state, **RUN)
    same(result, pb.mgrit(-3 * state ** 2, method="forward-euler", **RUN), ["factor"])
    assert result.summary["standing"] == "estimate"


def test_a_noisy_solve_gives_an_estimate():
    step = backward_euler(line(9))
    with pytest.warns(pb.PintboundWarning, match="linear only to"):
        result = pb.mgrit(step=lambda u, dt: step(u, dt).astype("f4"), size=9, **RUN)
    assert result.summary["standing"] == "estimate"


def test_the_step_may_write_in_place_and_runs_on_the_calling_thread():
    threads = set()

    def step(u, dt):
        threads.add(threading.get_ident())
        u /= 1 + dt * np.array([1, 40, 900])
        return u
    same(pb.mgrit(step=step, size=3, **RUN), pb.mgrit([-1, -40, -900], **RUN))
    assert threads == {threading.get_ident()}


@pytest.mark.parametrize("step, part", [
    (lambda u, dt: u * np.nan, "NaN"), (lambda u, dt: u[1:], r"shape \(2,\)"),
    (lambda u, dt: u[:, None], "shape"), (lambda u, dt: None, "None"), (3, "function")])
def test_a_bad_value_is_a_clear_error(step, part):
    with pytest.raises(pb.Error, match=part):
        pb.mgrit(step=step, size=3, **RUN)


def test_what_cannot_take_a_step_says_so():
    for command, more in (pb.paradiag, {}), (pb.mgrit, {"method": "be"}), (pb.pfasst, {}):
        with pytest.raises(pb.Error, match="`step`"):
            command(step=lambda u, dt: u, size=3, dt=0.1, steps=8, **more)


@pytest.mark.parametrize("calls", [0, 3, 12])
def test_an_exception_arrives_unchanged_and_nothing_is_kept(calls):
    class Step:
        left = calls

        def __call__(self, u, dt):
            self.left -= 1
            if self.left < 0:
                raise fault
            return u / 2
    fault, step = KeyError("mine"), Step()
    with pytest.raises(KeyError) as raised:
        pb.mgrit(step=step, size=3, **RUN)
    assert raised.value is fault and step.left == -1
    watch = weakref.ref(step)
    del step, raised
    fault.__traceback__ = None
    gc.collect()
    assert watch() is None


class Vector:
    """What pintbound uses of PyMGRIT's classes."""

    def __init__(self, values):
        self.values = values

    def clone_zero(self):
        return Vector(0 * self.values)

    def pack(self):
        return self.values

    def unpack(self, values):
        self.values = values

    def norm(self):
        return 0.5 * np.linalg.norm(self.values)


class Heat:
    def __init__(self, t, growth=0, pulse=0):
        self.t, self.growth, self.pulse = t, growth, pulse
        self.vector_template = self.vector_t_start = Vector(np.ones((2, 3)))

    def step(self, u, start, stop):
        matrix = (1 + self.growth * stop + self.pulse * (1.2 < stop < 1.22)) * line(6)
        step = backward_euler(matrix, np.cos(9 * stop) * np.arange(6))
        return Vector(step(u.values.ravel(), stop - start).reshape(2, 3))


def test_applications_bring_their_grids_forcing_and_norm():
    t = np.linspace(1, 1.48, 49)
    applications = [Heat(t[::span]) for span in (1, 2, 6)]
    same(pb.mgrit(applications=applications), pb.mgrit(model="heat:n=6", **RUN))
    known = pb.forecast(model="heat:n=6", solver="pymgrit", norm_scale=0.5, **RUN,
                        forcing=np.outer(np.cos(9 * t), np.arange(6)))
    assert [row["residual"] for row in pb.forecast(applications=applications).rows] == (
        pytest.approx([row["residual"] for row in known.rows], rel=1e-6))
    with pytest.raises(pb.Error, match="every m-th"):
        pb.mgrit(applications=[Heat(t), Heat(t[1::2])])


def test_a_vector_may_pack_itself_in_unequal_parts(monkeypatch):
    applications = [Heat(np.linspace(1, 1.48, 49)[::span]) for span in (1, 4)]
    whole = pb.forecast(applications=applications).rows

    def unpack(vector, parts):
        assert list(map(np.shape, parts)) == [(3,), (2,), ()]
        vector.values = np.hstack(parts).reshape(2, 3)
    monkeypatch.setattr(Vector, "pack", lambda v: [v.values[0], v.values[1, :2], v.values[1, 2]])
    monkeypatch.setattr(Vector, "unpack", unpack)
    assert pb.forecast(applications=applications).rows == whole


@pytest.mark.parametrize("power, more", [(2, {}), (1, {"pulse": 5}), (1, {"growth": 5})])
def test_applications_may_be_graded_and_change_in_time(power, more):
    t = np.linspace(1, 1.48, 49) ** power
    applications = [Heat(t[::span], **more) for span in (1, 6)]
    real = Solver(lambda level, u, first, last: applications[level].step(
        Vector(u), t[first], t[last]).values, np.ones((2, 3)), 48, [6])
    rows = pb.forecast(applications=applications).rows
    assert [2 * row["residual"] for row in rows] == pytest.approx(real.log(len(rows), "pymgrit"),
                                                                  1e-6, 1e-13)


def test_tune_varies_the_hierarchy_of_applications():
    t = np.linspace(0, 1, 257)
    given = pb.tune(applications=[Heat(t), Heat(t[::2])], processors=64)
    free = pb.tune(step=backward_euler(line(6)), size=6, t_end=1, steps=256, processors=64)
    assert given.summary["speedup"] == pytest.approx(free.summary["speedup"])
    assert len({row["coarsen"] for row in given.rows}) > 1


def test_tune_keeps_the_factors_of_applications_that_have_their_own_step():
    class Fixed(Heat):
        def step(self, u, start, stop):
            return super().step(u, start, start + self.t[1] - self.t[0])
    t = np.linspace(0, 1, 65)
    result = pb.tune(applications=[Fixed(t), Fixed(t[::4])], processors=16)
    assert {row["coarsen"] for row in result.rows} == {"4"}
    assert any("with these coarsening factors" in note for note in result.notes)


@pytest.mark.parametrize("diffusivity", [lambda u: 1 + 9 * (u.mean() > 273),
                                         lambda u: 1 + 9 * (272 < u.mean() < 274),
                                         lambda u: 1 + 9 * (200 < u.mean() < 250)])
def test_a_step_is_tested_on_the_users_own_run(diffusivity):
    step = backward_euler(line(9))
    result = pb.forecast(step=lambda u, dt: step(u, 0.1 * dt * diffusivity(u)), size=9,
                         initial=np.full(9, 273.5), solver="pymgrit", **RUN)
    assert result.summary["analysis"] == "rehearsal"


def same_as_pymgrit(real, **problem):
    """`real` is from the example of that problem in PyMGRIT 1.0.6."""
    rows = pb.forecast(**problem, abs_tol=0.5e-7, progress=False).rows  # our norm is half theirs
    assert [2 * row["residual"] for row in rows][:len(real)] == pytest.approx(real, 1e-5)


def test_the_brusselator_of_pymgrit():
    def rate(u):
        return np.array([1 - 4 * u[0], 3 * u[0]]) + u[0] ** 2 * u[1] * np.array([1, -1])

    class Brusselator:
        def __init__(self, t):
            self.t, self.vector_t_start = t, Vector(np.array([0., 1]))
            self.vector_template = self.vector_t_start

        def step(self, u, start, stop):
            h, slopes = stop - start, [rate(u.values)]
            for share in 0.5, 0.5, 1:
                slopes.append(rate(u.values + share * h * slopes[-1]))
            return Vector(u.values + h * np.average(slopes, 0, [1, 2, 2, 1]))
    t = np.linspace(0, 12, 641)
    same_as_pymgrit([1.4222592e-2, 8.2042127e-5, 1.1265398e-7, 3.3578149e-10],
                    applications=[Brusselator(t), Brusselator(t[::20])])


def test_the_spatial_coarsening_of_pymgrit():
    class Rod:
        def __init__(self, n, t):
            self.t, self.x = t, np.linspace(0, 2, n + 2)[1:-1]
            self.vector_template = self.vector_t_start = Vector(np.sin(np.pi * self.x))

        def step(self, u, start, stop):
            force = np.sin(np.pi * self.x) * (np.pi ** 2 * np.cos(stop) - np.sin(stop))
            matrix = laplacian(self.x.size, False) / 4
            return Vector(backward_euler(matrix, force)(u.values, stop - start))

    class Transfer:
        def __init__(self, up, share):
            self.interpolation = lambda u: Vector(up @ u.values)
            self.restriction = lambda u: Vector(share * up.T @ u.values)
    t = np.linspace(0, 2, 129)
    same_as_pymgrit(
        [3.3795342e-2, 2.9793979e-3, 3.2555028e-4, 4.0429469e-5, 4.9315806e-6, 6.1785279e-7],
        applications=[Rod(n, t[::2 ** level]) for level, n in enumerate((15, 7, 3, 3))],
        transfers=[*(Transfer(interpolation(n, False), 0.5) for n in (15, 7)),
                   Transfer(np.eye(3), 1)])
