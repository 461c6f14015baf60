"""Steps that are matrices, against dense matrices and against the real solvers."""
import numpy as np
import pytest

import reference
from problems import KINDS, Problem

UPWIND = ["--model", "advection:n=32,bc=dirichlet", "--dt", 0.01, "--steps", 256, "--coarsen", 4]


@pytest.mark.parametrize("kind", KINDS)
def test_norms_are_those_of_the_dense_propagator(program, kind):
    for seed in range(5):
        problem = Problem(kind, seed, program.save)
        report = program.report("mgrit", *problem.options, "--bound", "all", "--iterations", 2)
        row = report["rows"][0]
        for key, value in problem.cycle.figures(problem.gram).items():
            assert row[key] == pytest.approx(value, rel=2e-6, abs=1e-12), (seed, key)
        assert row["inequality"] >= row["exact"] * (1 - 2e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_the_worst_guess_nearly_reaches_the_bound(program, kind):
    problem = Problem(kind, 7, program.save, most_steps=160)
    row = program.validate("mgrit", *problem.options, "--guess", "worst",
                           ranks=3 if kind in ("grid", "bdf2") else 1)["rows"][0]
    assert row["holds"] is True
    assert row["observed_error"] > 0.93 * row["exact"]
    assert (row["observed_iterations"] or 100) <= float(row["iterations"])


@pytest.mark.parametrize("kind", KINDS)
def test_parareal_is_sharp_on_blocks(program, kind):
    problem = Problem(kind, 3, program.save)
    timing = ["--steps", 192, *problem.timing[2:4]]
    if problem.methods:
        timing += ["--method", ",".join(problem.methods[:2])]
    source = [str(word).split(",")[0] if before == "--coarsen-space" else word
              for before, word in zip(["", *problem.source], problem.source)]
    report = program.validate("parareal", *source, *timing, "--coarsen", problem.factors[0],
                              "--guess", "worst")
    assert report["summary"]["holds"] is True
    if "blocks" in report["summary"]:
        assert report["rows"][0]["observed"] > 0.97 * report["rows"][0]["exact"]


@pytest.mark.parametrize("factors, sweeps, z", [
    ([5, 4, 2], 2, -1e-3), ([8, 3], 1, -1e-3), ([4, 4, 4], 1, -1e-6), ([4, 4, 4], 1, 1e-4j)])
def test_small_steps_of_bdf2_keep_their_digits(program, factors, sweeps, z):
    """A coarse step multiplies the difference within a pair by its length."""
    steps = [reference.pair_step("bdf2", span, 1, np.array([[z]]))
             for span in np.cumprod([1, *factors])]
    row = program.report("mgrit", "--eigenvalues", program.save("z", [z]), "--dt", 1,
                         "--steps", 768, "--coarsen", ",".join(map(str, factors)),
                         "--method", "bdf2", "--relax", "F" + "CF" * sweeps,
                         "--bound", "all", "--iterations", 2)["rows"][0]
    cycle = reference.Cycle(steps, 384, factors, [sweeps] * len(factors))
    figures = cycle.figures()
    if abs(z) < 1e-3:  # the limit that docs/matrices.md states
        assert 0 <= row["residual"] - figures.pop("residual") < 2e-7
    for key, value in figures.items():
        assert row[key] == pytest.approx(value, rel=2e-6, abs=1e-12), key


@pytest.mark.parametrize("order", [6, 18])
def test_a_step_that_forgets_most_unknowns_has_the_dense_norms(program, order):
    """Their rows or columns are zero on every level, and the star products leave them out."""
    rng = np.random.default_rng(order)
    for lost in np.s_[2:, :], np.s_[:, 2:], np.s_[1:4, :]:
        steps = [0.5 * rng.normal(size=(order, order)) / np.sqrt(order) for _ in range(4)]
        for step in steps:
            step[lost] = 0
        names = ",".join(program.save(f"step{level}", s) for level, s in enumerate(steps))
        row = program.report("mgrit", "--stepper-matrix", names, "--whole", "--steps", 46,
                             "--coarsen", "2,3,2", "--bound", "all", "--iterations", 2)["rows"][0]
        for key, value in reference.Cycle(steps, 46, [2, 3, 2], [1, 1, 1]).figures().items():
            assert row[key] == pytest.approx(value, rel=2e-6, abs=1e-12), key


def test_inequality_is_entrywise(program):
    problem = Problem("steppers", 1, program.save)
    e = problem.cycle.correction(0, problem.cycle.f_cycle) @ problem.cycle.relaxation()
    row = program.report("mgrit", *problem.options, "--bound", "inequality")["rows"][0]
    assert row["inequality"] == pytest.approx(
        np.sqrt(np.linalg.norm(e, 1) * np.linalg.norm(e, np.inf)), rel=1e-9)


def test_endless_is_the_peak_of_the_symbol(program):
    matrix = np.array([[-3.0, 20], [0, -5]])
    fine = np.linalg.matrix_power(reference.step("backward-euler", 0.02, matrix), 4)
    coarse = reference.step("backward-euler", 0.08, matrix)
    peak = max(np.linalg.norm(np.linalg.solve(np.eye(2) - z * coarse, (fine - coarse) @ fine), 2)
               for z in np.exp(1j * np.linspace(0, np.pi, 2000)))
    report = program.report("mgrit", "--matrix", program.save("L", matrix), "--dt", 0.02,
                            "--steps", "inf", "--coarsen", 4)
    assert report["summary"]["factor"] == pytest.approx(peak, rel=1e-5)


def two_level_norm(matrix, dt, points):
    """Of F-relaxation with backward Euler and the factor 4."""
    fine = np.linalg.matrix_power(reference.step("backward-euler", dt, matrix), 4)
    coarse = reference.step("backward-euler", 4 * dt, matrix)
    return np.linalg.norm(sum(np.kron(np.eye(points, k=-k),
                                      np.linalg.matrix_power(coarse, k) @ (fine - coarse))
                              for k in range(points)), 2)


@pytest.mark.parametrize("matrix", [[[-3, 2], [-2, -3]], [[-3, 1e-9], [0, -3]],
                                    [[-3, 300], [0, -5]], [[-3, 0], [0, -3e5]]])
def test_two_states_in_any_basis(program, matrix):
    """A double eigenvalue of G·H tries the closed form, and terms that cancel the factors."""
    expected = two_level_norm(np.array(matrix), 0.01, 43)
    for angle in 0, 0.7:
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        row = program.report("mgrit", "--matrix", program.save("L", turn @ matrix @ turn.T),
                             "--whole", "--dt", 0.01, "--steps", 172, "--coarsen", 4,
                             "--relax", "F")["rows"][0]
        assert 1 - 1e-9 < row["exact"] / expected < 1 + 1e-6


@pytest.mark.parametrize("order", [2, 3, 4])
def test_the_recursion_does_not_prune_the_worst_block(program, order):
    """On stiff blocks it is nearly sharp, and the worst is only 2% above those that come first."""
    rng = np.random.default_rng(order)
    block = 3e4 * (np.triu(rng.uniform(1, 2, (order, order)), 1) - np.eye(order))
    scales = np.where(np.arange(150) == 77, 0.98, 1) * rng.uniform(1, 1.001, 150)
    matrix = program.save("L", np.kron(np.diag(scales), block))
    summary = program.report("mgrit", "--matrix", matrix, "--whole", "--dt", 0.01, "--steps", 64,
                             "--coarsen", 4, "--relax", "F", "--bound", "exact")["summary"]
    assert (summary["blocks"], summary["block_order"]) == (150, order)
    assert summary["factor"] == pytest.approx(two_level_norm(scales[77] * block, 0.01, 16), 1e-6)


@pytest.mark.parametrize("order", range(3, 17))
def test_every_order_on_lanes_has_the_dense_norm(program, order):
    """Each number of states has its own code."""
    rng = np.random.default_rng(order)
    matrix = 4 * rng.normal(size=(order, order)) / order**0.5 - 6 * np.eye(order)
    job = ["mgrit", "--matrix", program.save("L", matrix), "--whole", "--dt", 0.01, "--steps", 172,
           "--coarsen", 4, "--relax", "F", "--bound", "exact"]
    expected = two_level_norm(matrix, 0.01, 43)
    for vectors in "baseline", "auto":
        row = program.report(*job, "--vectors", vectors)["rows"][0]
        assert 1 - 1e-9 < row["exact"] / expected < 1 + 1e-6


def test_seventeen_states_have_one_norm_in_all_widths(program):
    """No block on lanes is so large, but this cycle is. Only wide vectors have code for it."""
    narrow, wide = (program.report(
        "mgrit", "--model", "heat:n=15", "--t-end", 1, "--steps", 3000, "--levels", 11,
        "--coarsen-space", "2,1", "--bound", "exact", "--tol", 0.9, "--vectors", width)
        for width in ("baseline", "auto"))
    assert narrow["summary"]["factor"] == pytest.approx(wide["summary"]["factor"], rel=1e-6)


@pytest.mark.parametrize("order, beside, turn", [(2, 3e5, 0), (2, 1e5j, 2j), (5, 200, 0)])
def test_a_matrix_far_from_normal_keeps_its_digits_in_any_basis(program, order, beside, turn):
    rng = np.random.default_rng(order)
    matrix = np.diag(turn - rng.uniform(1, 20, order)) + beside * np.eye(order, k=1)
    basis = np.linalg.qr(rng.normal(size=(order, order)))[0]
    initial = rng.normal(size=order)
    run = ["--whole", "--dt", 0.01, "--steps", 172, "--coarsen", 4, "--relax", "F"]

    def residuals(q, *options):
        return [row["residual"] for row in program.report(
            "forecast", "--matrix", program.save("L", q @ matrix @ q.T), "--max-iterations", 4,
            "--initial", program.save("u", q @ initial), *options)["rows"]]

    xbraid = ["--solver", "xbraid", "--levels", 2, *run]
    assert residuals(np.eye(order), *xbraid) == pytest.approx(residuals(basis, *xbraid), rel=2e-6)
    row = program.report("mgrit", "--matrix", "L.npy", *run)["rows"][0]
    assert row["exact"] == pytest.approx(two_level_norm(matrix, 0.01, 43), rel=2e-6)
    # pySDC's first residual is the largest entry of dt·L·u, in the user's own unknowns.
    assert residuals(basis, "--solver", "pysdc", "--whole", "--dt", 0.01, "--steps", 2)[0] == \
        pytest.approx(abs(0.01 * basis @ matrix @ initial).max(), rel=1e-9)


def test_the_default_says_what_it_chose(program):
    whole = program.report("mgrit", *UPWIND)["summary"]
    assert whole["analysis"] == "whole"
    assert program.report("mgrit", *UPWIND, "--bound", "exact")["summary"]["standing"] == "proven"
    assert whole["factor"] == pytest.approx(0.33027742, rel=1e-5)
    row = program.report("mgrit", *UPWIND, "--enclosure")["rows"][0]
    assert row["factor"] > 2 * whole["factor"]
    assert row["projected"] == pytest.approx(0.3303, rel=0.01)


def test_commuting_parts_fall_apart(program):
    basis = np.linalg.qr(np.random.default_rng(0).normal(size=(60, 60)))[0]
    modes = -np.linspace(1, 90, 60)
    parts = modes, -np.sqrt(-modes)
    run = ["--method", "ars222", "--dt", 0.01, "--steps", 64, "--coarsen", 4]
    listed = program.report("mgrit", "--eigenvalues", program.save("a", parts[0]), "--explicit",
                            program.save("b", parts[1]), *run)["summary"]
    turned = program.report("mgrit", "--matrix", program.save("a", basis * parts[0] @ basis.T),
                            "--explicit", program.save("b", basis * parts[1] @ basis.T),
                            *run)["summary"]
    assert turned["blocks"] == 60
    assert turned["factor"] == pytest.approx(listed["factor"], rel=2e-6)


def test_threads_and_vectors_change_nothing(program):
    job = ["mgrit", "--model", "heat:n=31,dim=2", "--coarsen-space", "2,1", "--dt", 0.001,
           "--steps", 256, "--coarsen", "4,4", "--bound", "exact"]
    plain = program.report(*job, "--threads", 1, "--vectors", "baseline")["summary"]["factor"]
    shared = program.report(*job, "--threads", 3, "--per-mode", "blocks.npy")["summary"]["factor"]
    assert shared == pytest.approx(plain, rel=1e-6)
    assert np.load("blocks.npy")["exact"].max() == shared


@pytest.mark.parametrize("name, order", [("imex-euler", 1), ("ars222", 2), ("ars232", 2),
                                         ("ars443", 3), ("ark3", 3), ("ark4", 4)])
def test_pairs_have_their_order(program, name, order):
    """Against the exponential, one step is off by h^(order + 1)."""
    implicit, explicit = np.random.default_rng(1).normal(size=(2, 3, 3))
    misses = [program.report("parareal", "--matrix", program.save("a", implicit), "--explicit",
                             program.save("b", explicit), "--method", f"exact,{name}", "--dt", h,
                             "--steps", 2, "--coarsen", 1)["rows"][0]["exact"]
              for h in (0.02, 0.01)]
    assert np.log2(misses[0] / misses[1]) == pytest.approx(order + 1, abs=0.1)
    assert program.report("method", name)["summary"]["order"] == order


def test_refusals_name_the_level_and_the_file(program):
    small, large = program.save("small", np.eye(2) / 2), program.save("large", np.eye(3) / 2)
    said = program.refusal("mgrit", "--stepper-matrix", f"{small},{large}", "--steps", 8)
    assert "large.npy" in said and "level 1" in said
    pole = program.save("pole", np.array([[1.0, 1], [0, -1]]))
    said = program.refusal("mgrit", "--matrix", pole, "--dt", 0.5, "--steps", 8, "--whole")
    assert "pole.npy" in said and "level 1" in said and "singular" in said
    said = program.refusal("mgrit", "--model", "advection:n=2500,bc=dirichlet", "--dt", 0.5,
                           "--steps", 8, "--whole")
    assert "2000" in said and "level 0" in said
    assert "--krylov gmres" in program.refusal("paradiag", "--matrix", pole, "--whole", "--dt",
                                               0.1, "--steps", 8)
