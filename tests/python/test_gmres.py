"""ParaDiag as a preconditioner, against GMRES on the dense all-at-once system."""
import numpy as np
import pytest
from numpy.linalg import inv, norm, solve
from scipy import sparse
from scipy.linalg import block_diag, cholesky, expm

import pintbound as pb

pytestmark = pytest.mark.filterwarnings("ignore::pintbound.PintboundWarning")
N, STEPS, DT = 7, 12, 0.1
ONE = np.eye(N)
DIFFUSION = np.eye(N, k=1) + np.eye(N, k=-1) - 2 * ONE
WIND = np.eye(N, k=-1) - ONE
MASS = ONE + DIFFUSION / 6
SCHEMES = {"backward-euler": ([1, -1], [1]), "trapezoidal": ([1, -1], [0.5, 0.5]),
           "bdf2": ([1.5, -2, 0.5], [1])}


def gmres(a, b, count, root=None):
    """The least residuals on the Krylov spaces, in the norm |root·r|."""
    if root is not None:
        a, b = root @ a @ inv(root), root @ b
    basis, residuals = b[:, None] / norm(b), []
    for _ in range(count):
        images = a @ basis
        residuals.append(norm(b - images @ np.linalg.lstsq(images, b, rcond=None)[0]) / norm(b))
        basis = np.linalg.qr(np.column_stack([basis, images[:, -1]]))[0]
    return residuals


def all_at_once(method, alpha, matrix, mass=ONE, steps=STEPS):
    shift = np.eye(steps, k=-1) + alpha * np.eye(steps, k=steps - 1)
    b, w = (sum(c * np.linalg.matrix_power(shift, k) for k, c in enumerate(row))
            for row in SCHEMES[method])
    return np.kron(b, mass) - DT * np.kron(w, matrix)


def preconditioned(method, alpha, matrix, mass, initial, forcing):
    """`initial` has the given values, and `forcing` a row for each point in time."""
    given = len(initial) * N
    whole = all_at_once(method, 0, matrix, mass, STEPS + len(initial))
    right = DT * forcing[len(initial):].ravel() - whole[given:, :given] @ initial.ravel()
    p = all_at_once(method, alpha, matrix, mass)
    return solve(p, whole[given:, given:]), solve(p, right)


def column(result, key="residual"):
    return [row[key] for row in result.rows]


def close(expected):
    return pytest.approx(expected, rel=1e-5, abs=1e-12)


PROBLEMS = {"heat": (DIFFUSION, None), "stiff": (1e4 * DIFFUSION @ WIND.T @ WIND - ONE, None),
            "wind": (0.1 * DIFFUSION + 2 * WIND, None), "mass": (DIFFUSION + WIND, MASS),
            "complex": (3j * DIFFUSION - 0.1 * ONE + 0.2 * WIND, None),
            "parts": (block_diag(DIFFUSION[:4, :4] + WIND[:4, :4], [[-1]], WIND[:2, :2]), None)}


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("method", SCHEMES)
@pytest.mark.parametrize("forced", ["no", "steadily", "changing", "complex"])
def test_the_log_is_that_of_dense_gmres(name, method, forced):
    matrix, mass = PROBLEMS[name]
    rng = np.random.default_rng(len(name + method + forced))
    initial = rng.normal(size=(1 + (method == "bdf2"), N))
    forcing = rng.normal(size=(STEPS + len(initial), N)) * (forced != "no")
    if forced == "complex":
        forcing = forcing + 1j * forcing[::-1]
    if forced == "steadily":
        forcing[:] = forcing[0]
    alpha = rng.choice([1, 0.4])
    result = pb.paradiag(matrix=matrix, mass=mass, method=method, dt=DT, steps=STEPS, alpha=alpha,
                         krylov="gmres", initial=initial.squeeze(), keep_boundary_rows=True,
                         forcing={"no": None, "steadily": forcing[0]}.get(forced, forcing))
    mass = ONE if mass is None else mass
    expected = gmres(*preconditioned(method, alpha, matrix, mass, initial, forcing),
                     len(result.rows), np.kron(np.eye(STEPS), cholesky(mass)))
    assert column(result) == close(expected)
    assert result.summary["iterations"] == len(expected) and expected[-1] <= 1e-8


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("method", SCHEMES)
def test_no_initial_value_beats_the_bound(name, method):
    matrix, mass = PROBLEMS[name]
    bounds = pb.paradiag(matrix=matrix, mass=mass, method=method, dt=DT, steps=STEPS, alpha=0.7,
                         krylov="gmres", keep_boundary_rows=True)
    mass = ONE if mass is None else mass
    rng, worst = np.random.default_rng(1), 0
    for _ in range(8):
        initial = rng.normal(size=(1 + (method == "bdf2"), N)) * 10 ** rng.uniform(-2, 0, N)
        system = preconditioned(method, 0.7, matrix, mass, initial,
                                np.zeros((STEPS + len(initial), N)))
        log = np.array(gmres(*system, len(bounds.rows), np.kron(np.eye(STEPS), cholesky(mass))))
        assert np.all(log <= np.array(column(bounds, "residual_bound")) * (1 + 1e-6) + 1e-12)
        worst = max(worst, np.sum(log > 1e-8) + 1)
    assert bounds.summary["standing"] == "proven"
    assert name == "complex" or bounds.summary["iterations"] <= worst + 3


def test_on_an_interval_the_bound_is_near_chebyshev_s():
    powers = np.linspace(1e-6, 0.9, 400)
    result = pb.paradiag(stepper_eigenvalues=powers[:, None] ** (1 / 8), steps=8, alpha=1,
                         krylov="gmres")
    ratio = (np.sqrt(10) - 1) / (np.sqrt(10) + 1)
    assert 0 <= result.summary["iterations"] - np.ceil(np.log(0.5e-8) / np.log(ratio)) + 1 <= 2


@pytest.mark.parametrize("model, eigenvalues", [
    ("wave:n=9", np.outer([1j, -1j], 20 * np.sin(np.arange(1, 10) * np.pi / 20)).ravel()),
    ("advection:n=9,stencil=c2", 9j * np.sin(np.arange(9) * 2 * np.pi / 9))])
def test_a_model_has_the_count_of_its_modes(model, eigenvalues):
    run = dict(dt=DT, steps=STEPS, alpha=0.5, method="trapezoidal", krylov="gmres")
    counts = [pb.paradiag(**source, **run).summary["iterations"]
              for source in ({"model": model}, {"eigenvalues": eigenvalues})]
    assert counts[0] == counts[1] > 6


def test_given_steps_and_a_step_function():
    matrix, initial = PROBLEMS["wind"][0], np.arange(N) - 2.0
    step = inv(ONE - DT * matrix)
    run = dict(steps=STEPS, alpha=1, krylov="gmres", initial=initial)
    expected = column(pb.paradiag(matrix=matrix, dt=DT, **run))
    assert column(pb.paradiag(stepper_matrix=step, **run)) == close(expected)
    forced = column(pb.paradiag(matrix=matrix, dt=DT, forcing=np.ones(N), **run))
    assert column(pb.paradiag(step=lambda u, dt: step @ (u + dt), dt=DT, **run)) == close(forced)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_log_does_not_depend_on_the_units(scale):
    logs = [column(pb.paradiag(matrix=DIFFUSION, dt=DT, steps=STEPS, alpha=1, krylov="gmres",
                               initial=size * np.arange(N))) for size in (1, scale)]
    assert logs[1] == close(logs[0]) and len(logs[0]) > 3


def test_a_large_matrix_has_the_log_of_its_modes():
    n = 4000
    x = np.arange(n) / n
    run = dict(t_end=1, steps=64, alpha=0.8, method="sdirk2-l", krylov="gmres")
    initial = np.exp(-80 * (x - 0.5) ** 2)
    forward = sparse.eye(n, k=1) + sparse.eye(n, k=1 - n)
    matrix = 0.02 * n * n * (forward + forward.T - 2 * sparse.eye(n))
    matrix -= n / 2 * (forward - forward.T)
    theta = 2 * np.pi * np.arange(n) / n
    modes = 0.04 * n * n * (np.cos(theta) - 1) - 1j * n * np.sin(theta)
    expected = pb.paradiag(eigenvalues=modes, initial=np.fft.fft(initial), **run)
    result = pb.paradiag(matrix=matrix, initial=initial, **run)
    assert result.summary["analysis"] == "projection" and result.summary["standing"] == "estimate"
    assert column(result) == pytest.approx(column(expected), rel=1e-3, abs=1e-11)
    assert abs(pb.paradiag(matrix=matrix, **run).summary["iterations"]
               - pb.paradiag(eigenvalues=modes, **run).summary["iterations"]) <= 2


@pytest.mark.parametrize("theta, method", [(1, "backward-euler"), (0.5, "trapezoidal")])
@pytest.mark.parametrize("unequal", [False, True])
@pytest.mark.parametrize("ends", [(DIFFUSION, DIFFUSION + 3 * WIND), (DIFFUSION, 9 * DIFFUSION),
                                  (PROBLEMS["parts"][0], 2j * PROBLEMS["parts"][0].T - ONE)])
def test_changing_coefficients(theta, method, unequal, ends):
    rng = np.random.default_rng(2)
    times = np.linspace(0, 1, STEPS + 1) ** (1 + unequal)
    h = np.diff(times)
    ls = [(1 - t) * ends[0] + t * ends[1] for t in times]
    now, before = np.eye(STEPS + 1), np.eye(STEPS + 1, k=-1)
    weights = np.diag(np.append(0, h)) @ (theta * now + (1 - theta) * before)
    whole = np.kron(now - before, ONE) - np.kron(weights, ONE) @ block_diag(*ls)
    p = all_at_once(method, 0.3, np.tensordot(h, ls[1:], 1) / STEPS / DT)
    initial, forcing = rng.normal(size=N), rng.normal(size=(STEPS + 1, N))
    right = (h[:, None] * forcing[1:]).ravel() - whole[N:, :N] @ initial
    result = pb.paradiag(snapshots=list(ends), times=times, method=method, alpha=0.3,
                         krylov="gmres", initial=initial, forcing=forcing)
    expected = gmres(solve(p, whole[N:, N:]), solve(p, right), len(result.rows))
    assert column(result) == close(expected)
    assert result.summary["standing"] == "estimate"


def test_the_longest_window():
    def run(first, steps, **more):
        ends = [DIFFUSION + 8 * point / 64 * WIND for point in (first, first + steps)]
        return pb.paradiag(snapshots=ends, dt=0.02, steps=steps, alpha=1e-3, krylov="gmres",
                           initial=np.arange(N) - 2.0, **more).summary

    def slowest(steps):
        return max(run(at, min(steps, 64 - at))["iterations"] for at in range(0, 64, steps))
    window = run(0, 64, iterations=6)["window_steps"]
    assert 1 < window < 64 and slowest(window) <= 6 < slowest(window + 1)


def test_a_region_is_proven_where_the_stationary_count_is_as_good():
    run = dict(region="negative-real", steps=64, krylov="gmres")
    assert pb.paradiag(**run).summary["standing"] == "proven"
    result = pb.paradiag(alpha=0.4, **run).summary
    assert result["standing"] == "estimate" and result["iterations"] < result["proven_iterations"]


def test_compare_takes_the_faster_form():
    def row(**options):
        rows = pb.compare(steps=64, processors=64, **options).rows
        return next(row for row in rows if row["solver"] == "paradiag")
    assert "gmres" not in row(model="heat:n=15", t_end=1)["parameters"]
    assert "--krylov gmres" in row(model="heat:n=15", t_end=1, method="bdf2")["parameters"]


@pytest.mark.parametrize("options, word", [
    (dict(krylov="gmres", alpha=1, model="heat:n=8,bc=periodic"), "singular"),
    (dict(krylov="gmres", method="forward-euler"), "stable"),
    (dict(krylov="gmres", model="heat:n=1000,dim=3"), "coarser"),
    (dict(krylov="gmres", forcing=np.ones(8)), "initial"), (dict(initial=np.ones(8)), "gmres"),
    (dict(krylov="gmres", variant="bvm"), "circulant"),
    (dict(krylov="gmres", iterations=4), "equal"),
    (dict(model=None, snapshots=[WIND, DIFFUSION]), "gmres"),
    (dict(krylov="gmres", model=None, snapshots=[WIND, DIFFUSION], method="rk4"), "theta")])
def test_refusals(options, word):
    with pytest.raises(pb.Error, match=word):
        pb.paradiag(**{"model": "heat:n=8", "dt": 1, "steps": 16, **options})


@pytest.mark.parametrize("ranks, method, source", [
    (1, "sdirk3-l", "matrix"), (3, "bdf2", "matrix"), (2, "numerov", "heat"),
    (3, "trapezoidal", "snapshots"), (2, "gauss4", "wave")])
def test_real_gmres_has_the_log(program, ranks, method, source):
    rng = np.random.default_rng(3)
    files = [program.save("L", DIFFUSION + WIND), program.save("D", DIFFUSION)]
    problem = {"matrix": ["--matrix", files[0], "--mass", program.save("M", MASS)],
               "snapshots": ["--snapshots", ",".join(files)]}
    problem = problem.get(source, [f"--model={source}:n={N}"])
    forcing = program.save("f", rng.normal(size=(STEPS + 1 + (method == "bdf2"), N)))
    report = program.validate(
        "paradiag", *problem, "--dt", DT, "--steps", STEPS, "--method", method, "--krylov", "gmres",
        "--alpha", 0.9, "--initial", program.save("u", rng.normal(size=N)),
        *["--forcing", forcing] * (method != "numerov"), ranks=ranks)
    assert [row["observed"] for row in report["rows"]] == pytest.approx(
        [row["residual"] for row in report["rows"]], rel=1e-4, abs=1e-9)
    assert report["summary"]["final_error"] < 1e-6 and report["summary"]["holds"] is not False


def test_real_gmres_keeps_the_bound_and_breaks_a_false_one(program):
    run = ["paradiag", "--model=wave:n=15", "--t-end", 1, "--steps", 24, "--method", "trapezoidal",
           "--krylov", "gmres", "--alpha", 0.5]
    assert program.validate(*run, ranks=2)["summary"]["holds"] is True
    with pytest.raises(AssertionError, match="claimed factor"):
        program.validate(*run, "--claim", 0.01)


BURGERS = ["--burgers", "--model=advection-diffusion:n=16,nu=0.1", "--t-end", 0.5]


@pytest.mark.parametrize("words", [
    "paradiag --steps 24 --krylov gmres --alpha 0.05",
    "paradiag --steps 24 --krylov gmres --alpha 1e-3 --method trapezoidal",
    "paradiag --steps 6 --variant geometric",
    "paradiag --steps 6 --variant geometric --jacobian kronecker --method trapezoidal",
    "paradiag --steps 48 --variant coarse-correction --coarsen 4 --relax F",
    "paradiag --steps 48 --variant coarse-correction --coarsen 4",
    "paradiag --steps 48 --variant coarse-solver --coarsen 4 --alpha 0.01", "stmg --steps 24"])
def test_nonlinear_solvers_reach_sequential_stepping(program, words):
    command, *rest = words.split()
    summary = program.validate(command, *BURGERS, *rest, ranks=3)["summary"]
    assert summary["final_error"] < 1e-8 and summary["standing"] == "estimate"
    assert 1 < summary["observed_iterations"] <= summary["iterations"] + 2


FORWARD = np.roll(np.eye(16), 1, axis=1)
VISCOUS, SLOPE = 25.6 * (FORWARD + FORWARD.T - 2 * np.eye(16)), 8 * (FORWARD - FORWARD.T)
START = 1 + np.sin(np.arange(16) * np.pi / 8) / 4


def rate(u):
    return VISCOUS @ u - SLOPE @ u ** 2 / 2


def jacobian(u):
    return VISCOUS - SLOPE * u


def test_iterative_paraexp_is_parareal(program):
    """Theorem 3.3 of Gander, Wu and Zhou (2025)."""
    def fine(u):
        for _ in range(4):
            before = u
            for _ in range(6):
                u = u - solve(np.eye(16) - jacobian(u) / 48, u - before - rate(u) / 48)
        return u

    def run(step):
        values = [START]
        for n in range(6):
            values.append(step(n, values[-1]))
        return np.array(values)
    coarse = expm(VISCOUS / 12)
    solution, iterates = run(lambda n, u: fine(u)), [run(lambda n, u: coarse @ u)]
    for _ in range(6):
        old = iterates[-1]
        iterates.append(run(lambda n, u: coarse @ (u - old[n]) + fine(old[n])))
    errors = [norm(u - solution) for u in iterates]
    report = program.validate("paraexp", *BURGERS, "--steps", 24, "--processors", 6, ranks=4)
    assert [row["observed"] for row in report["rows"]] == close(list(errors[1:] / errors[0]))
    assert report["rows"][0]["estimate"] > report["rows"][0]["observed"]


@pytest.mark.parametrize("kind", ["mean", "kronecker"])
def test_newton_with_one_jacobian(program, kind):
    b = 10 * (np.eye(10, k=1) - np.eye(10, k=-1))
    b[-1, -2:] = -20, 20
    u, sizes = np.tile(START, (10, 1)), []
    for _ in range(4):
        mean = jacobian(u.mean(axis=0))
        scales = [np.sum(jacobian(v) * mean) / np.sum(mean ** 2) for v in u]
        scales = np.ones(10) if kind == "mean" else scales
        residual = np.array([rate(v) for v in u]) - b @ u + 10 * np.outer(np.eye(10)[0], START)
        change = solve(np.kron(b, np.eye(16)) - np.kron(np.diag(scales), mean), residual.ravel())
        u = u + change.reshape(u.shape)
        sizes.append(norm(change.reshape(u.shape), axis=1).max())
    rows = program.validate("paradiag", *BURGERS, "--steps", 10, "--variant", "bvm", "--jacobian",
                            kind, ranks=2)["rows"]
    assert [row["observed"] for row in rows[:4]] == pytest.approx(sizes / sizes[0], 1e-7)


def test_theorem_4_6_of_the_survey():
    rows = pb.mgrit(region="negative-real", steps=np.inf, coarsen=1, vary={
        "method": ["exact,backward-euler", "exact,lobatto-iiic2"], "relax": ["F", "FCF"]}).rows
    assert [row["exact"] for row in rows] == pytest.approx([0.2984, 0.1115, 0.0817, 0.0197],
                                                           abs=6e-5)
