"""pySDC's runs and descriptions, against its own numbers and dense matrices."""
import collections
import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.linalg import inv, norm
from scipy import sparse
from scipy.sparse.linalg import spsolve

import pintbound as pb
from test_sdc import interpolation, matrices, nodes_of

pytestmark = pytest.mark.filterwarnings("ignore::pintbound.PintboundWarning")
RUNS = [json.loads(line) for line in
        (Path(__file__).parent.parent / "runs/pysdc.jsonl").read_text().splitlines()]


def counts(result):
    return [int(count) for count in result.summary["step_iterations"].split(",")]


@pytest.mark.parametrize("run", RUNS)
def test_real_runs(run):
    n = int(run["options"]["model"].split("=")[1].split(",")[0])
    x = (np.arange(n) + n % 2) / (n + n % 2)
    result = pb.forecast(solver="pysdc", initial=np.exp(-40 * (x - 0.4) ** 2), **run["options"])
    assert result.summary["step_iterations"] == run["step_iterations"]
    assert [row["residual"] for row in result.rows[1:4]] == pytest.approx(run["residuals"], 1e-5,
                                                                          1e-12)


def block_system(steps, integral):
    last = np.outer(np.ones(len(integral)), np.eye(len(integral))[-1])
    return (np.kron(np.eye(steps), np.eye(len(integral)) - integral),
            np.kron(np.eye(steps, k=-1), last))


def check_norms(e, **options):
    rows = pb.pfasst(dt=1, steps=4, iterations=3, **options).rows
    for k, row in enumerate(rows):
        power = np.linalg.matrix_power(e, k + 1)
        assert row["norm"] == pytest.approx(np.sqrt(norm(power, 1) * norm(power, np.inf)), 1e-8)


@pytest.mark.parametrize("z", [-0.7, -2 + 1j])
def test_three_levels_are_a_v_cycle(z):
    nodes, sweeps, sweepers = (4, 3, 2), (2, 2, 1), ("lu", "ie", "lu")

    def cycle(level):
        """The approximate inverse of a level, and its system."""
        q, q_delta = matrices(nodes[level], sweepers[level])
        own, coupling = block_system(4, z * q)
        c, sweep = own - coupling, block_system(4, z * q_delta)[0]
        if level == 2:
            return inv(sweep - coupling), c
        fine, coarse = nodes_of(nodes[level]), nodes_of(nodes[level + 1])
        one = np.eye(len(c))
        correction = (np.kron(np.eye(4), interpolation(coarse, fine)) @ cycle(level + 1)[0]
                      @ np.kron(np.eye(4), interpolation(fine, coarse)))
        smooth = np.linalg.matrix_power(one - inv(sweep) @ c, sweeps[level])
        return (one - smooth @ (one - correction @ c) @ (smooth if level else one)) @ inv(c), c
    b, c = cycle(0)
    check_norms(np.eye(16) - b @ c, eigenvalues=np.array([z]), nodes=nodes, sweeps=sweeps,
                sweeper=sweepers)


def jacobi(integral, *in_place_of_it):
    own, coupling = block_system(4, integral)
    e = np.eye(len(own))
    for other in in_place_of_it:
        e = e - inv(block_system(4, other)[0]) @ (own - coupling) @ e
    return e


def test_imex_and_flexible_sweeps():
    q, lu = matrices(3, "lu")
    forward = np.tril(np.ones((3, 1)) * np.diff(nodes_of(3), append=0), -1)
    check_norms(jacobi((-3 + 0.4j) * q, -3 * lu + 0.4j * forward), eigenvalues=np.array([-3.0]),
                explicit=np.array([0.4j]), nodes=3, sweeper="lu")
    check_norms(jacobi(-3 * q, *(-3 * np.diag(nodes_of(3)) / k for k in (1, 2, 3))),
                eigenvalues=np.array([-3.0]), nodes=3, sweeper="min-sr-flex", sweeps=3)
    check_norms(jacobi(-3 * q, -3 * lu), eigenvalues=np.array([-3.0]), nodes=3, sweeper=lu)


@pytest.mark.parametrize("options", [
    "--model heat:n=31,nu=0.1 --nodes 4,3,2 --sweeper lu,ie --sweeps 1,2 --coarsen-space 2",
    "--model heat:n=31,nu=0.1 --nodes 3,3 --coarsen-space 2 --interpolation-order 6",
    "--model heat:n=32,bc=periodic --coarsen-space 2 --interpolation-order 4 --restriction-order 0",
    "--model heat:n=15,nu=0.1 --nodes 3 --quadrature gauss --sweeper lu",
    "--model heat:n=15,nu=0.1 --nodes 3 --sweeper min-sr-flex --sweeps 4 --block-steps 3",
    "--model advection-diffusion:n=16,nu=0.1 --explicit-sweeper ee --sweeper trap"])
def test_the_solver_keeps_to_the_bound(program, options):
    report = program.validate("pfasst", "--dt", 0.05, "--steps", 6, *options.split(), ranks=2)
    assert report["summary"]["holds"] is True
    assert 0 <= report["summary"]["iterations"] - report["summary"]["observed_iterations"] <= 5


@pytest.mark.parametrize("options, part", [
    (dict(nodes=[3, 2], sweeps=[1, 2]), "coarsest"), (dict(quadrature="gauss"), "end of a step"),
    (dict(coarsen_space=2, interpolation_order=3), "even"),
    (dict(interpolation_order=4), "only with"), (dict(nodes=3, sweeper=["lu", "ie"]), "lists 2"),
    (dict(nodes=2, sweeper=np.ones((2, 2))), "lower triangular")])
def test_refusals(options, part):
    with pytest.raises(pb.Error, match=part):
        pb.forecast(solver="pysdc", model="heat:n=15", dt=0.1, steps=4, **options)


generic_implicit, imex_1st_order = type("generic_implicit", (), {}), type("imex_1st_order", (), {})


class Heat:
    """What pintbound uses of a problem class. With `forced`, u = sin(πkx)·cos t."""
    dtype_u = staticmethod(np.zeros)

    def __init__(self, nvars, freq, forced=False, cubic=0, drift=0):
        self.init, self.forced, self.cubic, self.drift = nvars, forced, cubic, drift
        self.a = 0.1 * (nvars + 1) ** 2 * sparse.diags([1, -2, 1], [-1, 0, 1], (nvars, nvars))
        self.wave = np.sin(np.pi * freq * np.arange(1, nvars + 1) / (nvars + 1))
        self.decay = 0.1 * (np.pi * freq) ** 2

    def u_exact(self, t):
        return self.wave * np.cos(t)

    def eval_f(self, u, t):
        if not self.forced:
            return self.a @ u
        return SimpleNamespace(impl=self.a @ u, expl=self.drift * t * u - self.cubic * u ** 3
                               + self.wave * (self.decay * np.cos(t) - np.sin(t)))

    def solve_system(self, right, factor, guess, t):
        return spsolve((sparse.identity(self.init) - factor * self.a).tocsc(), right)


class Transfer:
    def __init__(self, fine_prob, coarse_prob, params):
        def matrix(order):
            p = np.zeros((fine_prob.init + 2, coarse_prob.init + 2))
            for i in range(len(p)):
                first = np.clip(i // 2 - order // 2 + 1, 0, p.shape[1] - order)
                p[i, first:first + order] = interpolation(np.arange(order), [i / 2 - first])
            return sparse.csr_matrix(np.round(p[1:-1, 1:-1], 10))
        self.prolong, self.restrict = matrix(params["iorder"]).dot, (matrix(2).T / 2).dot


def description(dt, restol=1e-10, nodes=3, **problem):
    return dict(problem_class=Heat, problem_params=problem,
                sweeper_class=imex_1st_order if problem.get("forced") else generic_implicit,
                sweeper_params=dict(quad_type="RADAU-RIGHT", num_nodes=nodes, QI="LU"),
                level_params=dict(dt=dt, restol=restol), step_params=dict(maxiter=50),
                space_transfer_class=Transfer, space_transfer_params=dict(iorder=6))


# Tutorials 5B, 6A, 6B and 8B of pySDC 5.6.
@pytest.mark.parametrize("given, controller, processes, end, real", [
    (description(0.25, nvars=[511, 255], freq=4, forced=True), dict(predict_type="pfasst_burnin"),
     4, 4, [5] * 12 + [4] * 4),
    (description(0.125, 5e-10, nvars=63, freq=2), {}, 1, 1, [8] * 4 + [7] * 4),
    (description(0.125, 5e-10, nvars=[63, 31], freq=2),
     dict(predict_type="pfasst_burnin", all_to_done=True), 3, 1, [5, 5, 5, 4, 4, 4, 4, 4]),
    (description(0.125, 5e-10, nvars=63, freq=2), dict(mssdc_jac=False), 8, 1,
     [8, 9, 9, 10, 10, 11, 11, 11])])
def test_tutorials(given, controller, processes, end, real):
    result = pb.forecast(description=given, controller_params=controller, num_procs=processes,
                         t0=0.0, t_end=end)
    assert counts(result) == real and result.summary["standing"] == "estimate"


@pytest.mark.parametrize("more", [dict(cubic=1e-9), dict(drift=1e-7)])
def test_what_is_not_linear_and_constant_is_rehearsed(more):
    linear, rehearsed = (pb.forecast(
        description=description(0.1, 1e-8, nvars=[31, 15], freq=1, forced=True, **own), num_procs=3,
        t0=1, t_end=1.5, progress=False) for own in ({}, {k: 10 * v for k, v in more.items()}))
    assert linear.summary["analysis"] != rehearsed.summary["analysis"] == "rehearsal"
    assert counts(linear) == counts(rehearsed) and rehearsed.summary["standing"] == "estimate"
    assert rehearsed.rows[2]["residual"] == pytest.approx(linear.rows[2]["residual"], 1e-3)


def test_a_solve_that_fails_is_reported():
    class Fragile(Heat):
        def solve_system(self, right, factor, guess, t):
            if t > 0.25:
                raise RuntimeError("Newton gave up")
            return super().solve_system(right, factor, guess, t)
    given = dict(description(0.1, nvars=7, freq=1, forced=True, cubic=1), problem_class=Fragile)
    result = pb.forecast(description=given, t_end=0.5, progress=False)
    assert "will not get through" in result.answer and "Newton gave up" in " ".join(result.notes)


def test_a_large_problem_is_projected():
    result = pb.forecast(description=description(0.125, 1e-6, nvars=4095, freq=2), t_end=0.5)
    small = pb.forecast(description=description(0.125, 1e-6, nvars=255, freq=2), t_end=0.5)
    assert result.summary["analysis"] == "projection" and counts(result) == counts(small)


@pytest.mark.parametrize("place, key, value", [
    ("sweeper_params", "node_type", "EQUID"), ("sweeper_params", "QI", "MIN3"),
    ("level_params", "e_tol", 1e-6), ("sweeper_params", "do_coll_update", True),
    ("step_params", "invented", 1)])
def test_a_key_that_is_not_modelled_is_named(place, key, value):
    given = description(0.1, nvars=7, freq=1)
    given[place][key] = value
    with pytest.raises(pb.Error, match=key):
        pb.forecast(description=given, t_end=1)


@pytest.mark.parametrize("problem", [dict(nvars=[31, 15]), dict(nvars=15, forced=True, cubic=1)])
def test_tune_returns_the_dictionaries_that_it_counted(problem):
    given = description(0.1, 1e-8, freq=1, **problem)
    best = pb.tune(description=given, processors=8, t_end=1.6, progress=False)
    again = pb.forecast(description=best.description, controller_params=best.controller_params,
                        num_procs=best.num_procs, t_end=1.6, progress=False)
    assert again.summary["iterations"] == best.summary["iterations"] and best.summary["speedup"] > 2
    assert given == description(0.1, 1e-8, freq=1, **problem)


def test_tune_shares_out_the_nodes_where_steps_are_few():
    best = pb.tune(solver="pysdc", model="heat:n=15,nu=0.01", dt=0.1, steps=1, processors=4,
                   nodes=4, message_cost=0.01).summary
    assert best["node_processors"] == 4 and best["sweeper"].startswith("min-sr")


def test_stats_are_compared_step_by_step():
    run = dict(description=description(0.125, 1e-6, nvars=15, freq=2), t_end=0.25)
    told = pb.forecast(**run)
    key = collections.namedtuple("Entry", "process time iter type")

    def stats(second):
        return {key(0, 0.125 * step, k, "residual_post_iteration"): told.rows[k]["residual"]
                for step, count in enumerate([counts(told)[0], second])
                for k in range(1, count + 1)}
    assert pb.forecast(log=stats(counts(told)[1]), **run).summary["agrees"]
    summary = pb.forecast(log=stats(2), **run).summary
    assert not summary["agrees"] and summary["observed_step_iterations"].endswith(",2")


class Vec:
    """What pintbound uses of a PETSc vector."""

    def __init__(self, like):
        self.array = like.array.copy() if isinstance(like, Vec) else np.zeros(like)

    def getArray(self):
        return self.array

    def __abs__(self):
        return abs(self.array).max()


def on_vectors(kind):
    def wrapped(values):
        vector = kind(values.size)
        vector.array[:] = values
        return vector

    class Problem(Heat):
        dtype_u = kind

        def u_exact(self, t):
            return wrapped(super().u_exact(t))

        def eval_f(self, u, t):
            return wrapped(super().eval_f(u.array, t))

        def solve_system(self, right, factor, guess, t):
            return wrapped(super().solve_system(right.array, factor, guess, t))
    return {**description(0.125, 5e-10, nvars=63, freq=2), "problem_class": Problem}


def test_states_may_be_petsc_vectors():
    assert counts(pb.forecast(description=on_vectors(Vec), t_end=1)) == [8] * 4 + [7] * 4


def test_a_state_with_another_norm_is_refused():
    kind = type("Euclidean", (Vec,), {"__abs__": lambda self: norm(self.array)})
    with pytest.raises(pb.Error, match="abs.. of a Euclidean is not its largest value"):
        pb.forecast(description=on_vectors(kind), t_end=1)


def test_one_level_interpolates_nothing():
    given = description(0.125, 5e-10, nvars=63, freq=2)
    result = pb.forecast(description={**given, "base_transfer_params": dict(finter=True)}, t_end=1)
    assert counts(result) == [8] * 4 + [7] * 4
