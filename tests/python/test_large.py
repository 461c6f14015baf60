"""Matrices that are too large for dense algebra, against runs of the cycle at full size."""
import sys
from functools import cache

import numpy as np
import pintbound as pb
import pytest
from scipy import sparse
from scipy.sparse.linalg import splu, spsolve

from conftest import ROOT
from reference import interpolation
from solver import Solver, runge_kutta

sys.path.append(str(ROOT / "bench"))
import meshes  # noqa: E402

N, STEPS, DT = 47, 32, 1 / 128
HIERARCHY = {"coarsen": [4, 2], "levels": 3, "steps": STEPS, "dt": DT, "solver": "xbraid"}
MESH = meshes.Mesh(N)
HEAT, SUPG = meshes.heat(N), meshes.supg(N)
ONE = sparse.identity(N * N)


def residuals(result):
    return [row["residual"] for row in result.rows]


def expect_log(result, real, rel=1e-3, **how):
    wanted = real.log(len(result.rows), **how)
    assert residuals(result) == pytest.approx(wanted, rel=rel, abs=100 * result.summary["roundoff"])
    assert result.summary["standing"] == "estimate" and result.summary.get("settled", True)
    assert len(wanted) > 3


def solver_of(problem, method="backward-euler", forcing=None, initial=None, explicit=None, **how):
    take = runge_kutta(method, problem.mass, -problem.stiffness, explicit)
    return Solver(lambda level, u, first, last: take(u, (last - first) * DT,
                                                     0 if forcing is None else forcing[last]),
                  problem.initial if initial is None else initial, STEPS, [4, 2], **how)


def forecast(problem, **options):
    return pb.forecast(matrix=-problem.stiffness, mass=problem.mass,
                       **{**HIERARCHY, "initial": problem.initial, **options})


@pytest.mark.parametrize("problem, gram", [(HEAT, HEAT.mass), (SUPG, None)], ids=["heat", "supg"])
@pytest.mark.parametrize("solver, method, cycle", [("xbraid", "backward-euler", "V"),
                                                   ("pymgrit", "sdirk2-l", "F")])
def test_the_log_of_a_pencil(problem, gram, solver, method, cycle):
    result = forecast(problem, solver=solver, method=method, cycle=cycle, relax="F")
    expect_log(result, solver_of(problem, method, gram=gram, f_cycle=cycle == "F", sweeps=0),
               solver=solver)
    assert result.summary["analysis"] == "projection" and result.summary["last_change"] < 1e-3


def test_the_solves_are_few_and_do_not_follow_the_steps():
    results = [forecast(HEAT, steps=steps, dt=1 / steps, coarsen=4) for steps in (256, 16384)]
    solves = [result.summary["solves"] for result in results]
    assert solves[0] <= 0.03 * 2 * 256 * results[0].summary["iterations"]
    assert solves[1] <= 2.5 * solves[0]


@pytest.mark.parametrize("guess, vector", [
    ("initial", HEAT.initial), (2.5, np.full(N * N, 2.5))], ids=["initial", "number"])
def test_a_guess_and_the_plain_norm(guess, vector):
    expect_log(forecast(HEAT, guess=guess, skip="off", spatial_norm="euclidean"), solver_of(HEAT),
               skip=False, guess=lambda i: vector)


def test_a_random_guess_gives_the_typical_log():
    random = np.random.default_rng(1)
    expect_log(forecast(HEAT, guess="random", skip="off", tol=1e-6),
               solver_of(HEAT, gram=HEAT.mass),
               0.3, skip=False, guess=lambda i: random.random(N * N))


@pytest.mark.parametrize("problem, gram", [(HEAT, HEAT.mass), (SUPG, None)], ids=["heat", "supg"])
def test_a_source_that_moves_is_compressed(problem, gram):
    forcing = np.array([problem.mass @ MESH.bump(0.5 + 0.1 * np.sin(i / 8), 0.5) * 30
                        for i in range(STEPS + 1)])
    expect_log(forecast(problem, forcing=forcing), solver_of(problem, forcing=forcing, gram=gram))


def test_a_forcing_of_full_rank_is_not_passed_over():
    result = forecast(HEAT, steps=96, max_iterations=3,
                      forcing=np.random.default_rng(0).normal(size=(97, N * N)))
    assert (result.summary["settled"], result.summary["verdict"]) == (False, "unknown")
    assert "too high a rank" in result.notes[0]


def test_complex_data_and_matrices():
    turned = HEAT._replace(stiffness=HEAT.stiffness * (1 + 0.5j), initial=HEAT.initial + 0j)
    for problem in turned, HEAT._replace(initial=HEAT.initial + 1j * MESH.bump(0.7)):
        expect_log(forecast(problem), solver_of(problem, gram=HEAT.mass))


def saddle_point(problem, rows):
    """The means over some strips are held at zero."""
    held = sparse.kron(sparse.identity(N).tocsr()[:rows], np.ones((1, N))) @ HEAT.mass
    return meshes.Problem(sparse.bmat([[problem.stiffness, held.T], [held, None]], "csr"),
                          sparse.block_diag([problem.mass, sparse.csr_matrix((rows, rows))], "csr"),
                          np.append(problem.initial, np.zeros(rows)))


@pytest.mark.parametrize("kind", ["heat", "supg", "with multipliers"])
def test_constraints(kind):
    problem = saddle_point(SUPG if kind == "supg" else HEAT, 25)
    forcing = np.tile(problem.mass @ np.roll(problem.initial, 500), (STEPS + 1, 1))
    gram = {"heat": problem.mass,
            "supg": sparse.diags(1.0 * (problem.mass.diagonal() > 0))}.get(kind)
    norm = "euclidean" if kind == "with multipliers" else "problem"
    expect_log(forecast(problem, forcing=forcing[0], spatial_norm=norm, progress=False),
               solver_of(problem, forcing=forcing, gram=gram))


def test_a_small_problem_with_constraints_or_an_unsymmetric_mass():
    forcing = np.tile([1.0, 2, 0], (STEPS + 1, 1))
    stiffness = sparse.csr_matrix([[30.0, -5, 1], [-5, 20, 2], [1, 2, 0.5]])
    for mass, gram in [(np.diag([1, 2.0, 0]),) * 2, (np.eye(3) + 0.3 * np.eye(3, k=1)
                                                     + 0.1 * np.eye(3, k=-1), None)]:
        problem = meshes.Problem(stiffness, sparse.csr_matrix(mass), np.array([1, 0.5, -4.0]))
        result = forecast(problem, forcing=forcing[0])
        assert residuals(result) == pytest.approx(
            solver_of(problem, forcing=forcing, gram=gram).log(len(result.rows)), 1e-6, 1e-14)


def pairs(problem, forcing):
    """BDF2 with unequal steps, from the slopes of the parabola through three values."""
    factors = cache(lambda slope: splu((slope * problem.mass + problem.stiffness).tocsc()))

    def step(level, u, first, last):
        values, points = list(u.reshape(2, -1)), [2 * first, 2 * first + 1, 2 * last, 2 * last + 1]
        for k in range(2):
            w = np.linalg.inv(np.vander((np.array(points[k:k + 3]) - points[k + 2]) * DT))[1]
            values.append(factors(w[2]).solve(
                forcing[points[k + 2]] - problem.mass @ (w[0] * values[-2] + w[1] * values[-1])))
        return np.ravel(values[2:])
    return step


@pytest.mark.parametrize("transfers", [False, True])
def test_bdf2(transfers):
    forcing = np.outer(np.cos(np.arange(2 * STEPS + 2) / 5), HEAT.mass @ MESH.bump(0.6))
    second = runge_kutta("trapezoidal", HEAT.mass, -HEAT.stiffness)(HEAT.initial, DT, forcing[1])
    result = forecast(HEAT, method="bdf2", steps=2 * STEPS, forcing=forcing, progress=False,
                      **({"prolong": ONE, "restrict": ONE} if transfers else {}))
    assert result.summary["analysis"] == ("rehearsal" if transfers else "projection")
    expect_log(result, Solver(pairs(HEAT, forcing), np.append(HEAT.initial, second), STEPS, [4, 2],
                              gram=sparse.block_diag([HEAT.mass] * 2)))


@pytest.mark.parametrize("damping, method", [
    ("rayleigh", "backward-euler"), ("rayleigh", "newmark"), ("matrix", "newmark"),
    ("massless", "backward-euler")])
def test_a_structure(damping, method):
    k, m, u0 = meshes.elasticity(33)
    n = len(u0)
    if damping == "massless":
        m = sparse.diags(m.sum(1).A1 * (np.arange(n) % 7 > 0)).tocsr()
        free = np.flatnonzero(m.diagonal() == 0)
        u0[free] -= spsolve(k[free][:, free], (k @ u0)[free])
    c = {"rayleigh": 0.5 * m + 0.01 * k, "massless": 0.5 * m,
         "matrix": 0.01 * k + sparse.diags(m.diagonal() * np.linspace(0, 9, n))}[damping]
    force = m @ u0[::-1]
    one = sparse.identity(n)
    take = runge_kutta("trapezoidal" if method == "newmark" else method,
                       sparse.block_diag([one, m]),
                       sparse.bmat([[None, one], [-k, -c]]))
    solver = Solver(lambda level, u, first,
                    last: take(u, (last - first) * DT, np.append(0 * u0, force)),
                    np.append(u0, 0 * u0), STEPS, [4, 2], gram=sparse.block_diag([k, m]))
    given = {"damping_matrix": c} if damping == "matrix" else {
        "rayleigh": [0.5, 0.01 * (damping == "rayleigh")]}
    expect_log(pb.forecast(stiffness=k, mass=m, initial=u0, forcing=force, method=method, **given,
                           **HIERARCHY), solver)


@pytest.mark.parametrize("method", ["imex-euler", "ars222"])
def test_imex_runs_the_cycle_and_says_so_first(method, capsys):
    diffusion = SUPG._replace(stiffness=MESH.diffusion(0.02))
    explicit = 0.3 * (MESH.diffusion(2e-3) - SUPG.stiffness)
    forcing = np.outer(np.arange(STEPS + 1), SUPG.mass @ MESH.bump(0.6))
    result = forecast(diffusion, explicit=explicit, method=method, forcing=forcing, weight=1.2)
    assert "costs what the real run does: 104 steps" in capsys.readouterr().err
    expect_log(result, solver_of(diffusion, method, forcing, explicit=explicit, weight=1.2), 1e-7)


LINE = sparse.csr_matrix(interpolation(N, False))
PROLONG = sparse.kron(LINE, LINE).tocsr()


@pytest.mark.parametrize("solver, method, cycle", [("xbraid", "radau-iia3", "F"),
                                                   ("pymgrit", "backward-euler", "V")])
def test_the_users_transfers(solver, method, cycle):
    restrict, forcing = PROLONG.T / 4, HEAT.mass @ MESH.bump(0.6)
    coarse = [restrict @ a @ PROLONG for a in (HEAT.mass, -HEAT.stiffness)]
    takes = runge_kutta(method, HEAT.mass, -HEAT.stiffness), runge_kutta(method, *coarse)
    forces = forcing, coarse[0] @ restrict @ MESH.bump(0.6)
    real = Solver(lambda level, u, first,
                  last: takes[level > 0](u, (last - first) * DT, forces[level > 0]),
                  HEAT.initial, STEPS, [4, 2], f_cycle=cycle == "F", gram=HEAT.mass,
                  transfers=[(PROLONG, restrict)])
    result = forecast(HEAT, prolong=PROLONG, restrict=restrict, solver=solver, method=method,
                      cycle=cycle, forcing=forcing, progress=False)
    expect_log(result, real, 1e-7, solver=solver)


@pytest.mark.parametrize("problem", [meshes.heat(46), meshes.supg(32)], ids=["heat", "supg"])
def test_pysdc_against_its_sweeps_on_the_whole_matrix(problem):
    """Plain SDC with implicit Euler on two Radau nodes, for one step."""
    q, nodes = np.array([[5 / 12, -1 / 12], [3 / 4, 1 / 4]]), [1 / 3, 2 / 3]
    forcing = problem.mass @ problem.initial[::-1]
    result = pb.forecast(matrix=-problem.stiffness, mass=problem.mass, initial=problem.initial,
                         forcing=forcing, solver="pysdc", nodes=2, steps=1, dt=0.05, abs_tol=1e-7)
    k, m = problem.stiffness, problem.mass.tocsc()
    sweep = splu((sparse.kron(np.eye(2), m) + 0.05 * sparse.kron(np.tril([nodes] * 2), k)).tocsc())
    u = np.array([problem.initial] * 2)
    for row in result.rows:
        r = problem.initial - u + 0.05 * q @ spsolve(m, forcing[:, None] - k @ u.T).T
        assert row["residual"] == pytest.approx(abs(r).max(), rel=1e-3)
        u += sweep.solve(np.ravel(r @ m.T)).reshape(2, -1)
    assert result.summary["analysis"] == "projection" and len(result.rows) > 5


def test_a_step_function_gets_the_same_log_in_few_calls():
    for problem, method in (HEAT, "sdirk2-l"), (SUPG, "backward-euler"):
        take = runge_kutta(method, problem.mass, -problem.stiffness)
        result = pb.forecast(step=take, size=N * N, initial=problem.initial, **HIERARCHY)
        expect_log(result, solver_of(problem, method))
        assert result.summary["step_calls"] < 500


def test_a_log_is_explained_on_the_projection(program):
    log = solver_of(HEAT).log(6)
    (program.folder / "log").write_text("".join(
        f"  Braid: || r_{k} || " + (f"= {r:.6e}, conv factor = 1" if r else "not available") + "\n"
        for k, r in enumerate(log)))
    summary = forecast(HEAT, log="log").summary
    assert (summary["agrees"], summary["cause"]) == (False, "--spatial-norm euclidean")


@pytest.mark.parametrize("problem, gram, more", [
    (HEAT, HEAT.mass, {"coarse_methods": "design", "levels": 2}), (SUPG, None, {})],
    ids=["heat", "supg"])
def test_the_setting_that_tune_chooses_takes_the_iterations_told(problem, gram, more):
    best = pb.tune(matrix=-problem.stiffness, mass=problem.mass, initial=problem.initial, steps=256,
                   dt=DT / 16, processors=128, solver="xbraid", tol=1e-5, **more).summary
    assert best["standing"] == "estimate" and best["settled"] and best["speedup"] > 1
    setting = {key: best[key] for key in ("coarsen", "levels", "relax", "weight", "cycle",
                                          "method")}
    real = forecast(problem, **setting, steps=256, dt=DT / 16, tol=1e-5, min_coarse=1,
                    prolong=ONE, restrict=ONE, progress=False).summary
    assert (real["analysis"], real["iterations"]) == ("rehearsal", best["iterations"])


def save(program, problem):
    sparse.save_npz(program.folder / "k.npz", problem.stiffness.tocsr())
    sparse.save_npz(program.folder / "m.npz", problem.mass.tocsr())
    return ["--matrix", "k.npz", "--negate", "--mass", "m.npz", "--dt", DT, "--steps", STEPS]


def test_where_the_enclosure_shows_nothing_the_projection_answers(program):
    job = [*save(program, SUPG._replace(mass=HEAT.mass))[:-3], 4 * DT, "--steps", 64, "--coarsen",
           4,
           "--relax", "F", "--tol", 1e-3]
    report = program.validate("mgrit", *job)
    summary, row = report["summary"], report["rows"][0]
    assert (summary["standing"], summary["analysis"]) == ("estimate", "projection")
    assert row["observed_error"] < summary["factor"] < 1 < summary["proven_factor"]
    assert summary["proven_factor"] == program.report("mgrit", *job,
                                                      "--enclosure")["summary"]["factor"]
    assert row["observed_iterations"] <= summary["iterations"] <= summary["proven_iterations"]


@pytest.mark.parametrize("kind", ["imex", "transfers"])
def test_the_worst_case_with_several_operators_is_near_that_of_the_whole(kind):
    """On a line the whole matrix is in reach, once it is divided by its unsymmetric mass."""
    n = 63
    second = sparse.diags([1, -2, 1], [-1, 0, 1], (n, n)) * 41.0
    skew = sparse.diags([1, -1], [-1, 1], (n, n)) * 4.0
    mass = sparse.identity(n) + skew / 40
    line = sparse.csr_matrix(interpolation(n, False))
    job = {"dt": 0.01, "steps": 64, "coarsen": 4}
    if kind == "imex":
        parts = {"explicit": skew, "method": "imex-euler"}
        whole = pb.mgrit(spsolve(mass.tocsc(), second.tocsc()), **job, method="imex-euler",
                         explicit=spsolve(mass.tocsc(), skew.tocsc()))
    else:
        parts = {"prolong": line, "restrict": line.T / 2}
        coarse = [line.T / 2 @ a @ line for a in (mass, second)]
        whole = pb.mgrit(spsolve(mass.tocsc(), second.tocsc()), **job, **parts,
                         coarse_matrix=spsolve(*(a.tocsc() for a in coarse)))
    projected = pb.mgrit(matrix=second, mass=mass, **parts, **job).summary
    assert projected["analysis"] == "projection"
    assert projected["factor"] == pytest.approx(whole.summary["factor"], rel=0.02)


@pytest.mark.parametrize("problem", [SUPG, saddle_point(HEAT, 25)], ids=["supg", "constraints"])
def test_validate_runs_these_problems(program, problem):
    row = program.validate("mgrit", *save(program, problem), "--coarsen", 4, "--tol",
                           1e-4)["rows"][0]
    assert 0.3 * row["exact"] < row["observed_error"] < 1.1 * row["exact"]
    assert abs(row["iterations"] - row["observed_iterations"]) <= 1


def test_every_command_takes_a_mass_that_is_not_symmetric(program):
    job = save(program, SUPG)
    for command in "parareal", "paradiag", "pfasst":
        summary = program.report(command, *job)["summary"]
        assert (summary["standing"], summary["analysis"]) == ("estimate", "projection")
    assert program.report("spectrum", *job[:5])["summary"]["max_real"] < 0
    assert "--enclosure" in program.refusal("mgrit", *job, "--enclosure")


def test_a_singular_shifted_matrix_is_named(program):
    problem = saddle_point(HEAT, 2)
    twice = sparse.vstack([sparse.identity(N * N + 2), sparse.eye(1, N * N + 2, N * N) / 3])
    job = save(program, meshes.Problem(*(twice @ a @ twice.T for a in problem[:2]), None))
    assert "the shifted matrix" in program.refusal("forecast", "--solver", "xbraid", *job)


def test_a_cycle_that_cannot_fit_is_refused_before_it_starts(program):
    sparse.save_npz(program.folder / "one.npz", ONE.tocsr())
    refusal = program.refusal("forecast", "--solver", "xbraid", *save(program, HEAT)[:-1], "2^32",
                              "--prolong", "one.npz", "--restrict", "one.npz")
    assert "the cycle at full size would take" in refusal


def test_a_projection_can_be_cancelled():
    def stop(fraction):
        raise KeyboardInterrupt
    with pytest.raises(KeyboardInterrupt):
        forecast(meshes.supg(100), progress=stop, steps=1024)


@pytest.mark.parametrize("explicit", [{}, {"explicit": 10 * (sparse.eye(N * N, k=-1) - ONE)}],
                         ids=["implicit", "imex"])
def test_a_tuned_pysdc_takes_what_it_was_told(explicit):
    run = dict(matrix=-HEAT.stiffness / HEAT.stiffness.max(), initial=HEAT.initial, solver="pysdc",
               steps=4, dt=0.01, abs_tol=1e-8, **explicit)
    best = pb.tune(**run, processors=4).summary
    keys = "variant", "nodes", "sweeper", "sweeps", "block_steps"
    real = pb.forecast(**run, **{key: best[key] for key in keys},
                       **({"predict": best["predict"]} if best["variant"] == "pfasst" else {}))
    assert best["iterations"] == real.summary["iterations"] and best["speedup"] > 1


def test_a_forcing_too_long_to_keep_is_rehearsed():
    def log(size):
        return pb.forecast(step=lambda u, dt, t: (u + dt * np.cos(9 * t)) / (1 + 5 * dt),
                           initial=np.ones(size), steps=4096, t_end=1, coarsen=64, levels=2,
                           solver="pymgrit", max_iterations=2, norm_scale=size ** -0.5,
                           progress=False)
    large = log(8200)
    assert large.summary["analysis"] == "rehearsal"
    assert residuals(large) == pytest.approx(residuals(log(1)), 1e-6)
