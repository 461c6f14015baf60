"""Nothing is small beside the largest entry: units, fast parts and cancellation."""
import warnings

import numpy as np
import pytest
import scipy.linalg as linalg
import scipy.sparse as sparse

import pintbound as pb
from reference import Cycle, pair_step, step

RUN = dict(steps=48, coarsen=4)
HADAMARD = linalg.hadamard(4) / 2  # orthogonal, and exact in binary


def truth(matrix, dt, gram=None, steps=48):
    steppers = [step("backward-euler", h, np.atleast_2d(matrix)) for h in (dt, 4 * dt)]
    return Cycle(steppers, steps, [4], [1]).figures(gram)["exact"]


def quietly(command, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pb.PintboundWarning)
        return command(**options)


def assert_right(result, wanted, rtol=1e-5):
    assert result.summary["factor"] == pytest.approx(wanted, rel=rtol)
    assert result.summary["standing"] == "proven"


def rod(widths):
    """Linear elements between two walls."""
    k, m = (sparse.diags([beside, own[:-1] + own[1:], beside], [-1, 0, 1]).toarray()
            for own, beside in ((1 / widths, -1 / widths[1:-1]), (widths / 3, widths[1:-1] / 6)))
    return k, m


def cantilever(elements):
    h = 1 / elements
    scale = np.array([1, h, 1, h])
    k = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) / h**3
    m = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) * h
    whole = np.zeros((2, 2 * elements + 2, 2 * elements + 2))
    for e in range(0, 2 * elements, 2):
        whole[:, e:e + 4, e:e + 4] += np.array([k, m / 420]) * np.outer(scale, scale)
    return whole[:, 2:, 2:]


@pytest.mark.parametrize("seed", range(24))
def test_units_of_unknowns_and_of_time_change_nothing(seed):
    random = np.random.default_rng(seed)
    k, m = rod(random.uniform(0.05, 0.2, 7))
    m = np.diag(m.sum(1)) if seed % 2 else m
    matrix = -k + (seed % 3 == 0) * 3 * (np.eye(6, k=1) - np.eye(6, k=-1))
    wanted = truth(np.linalg.solve(m, matrix), 0.01, m)
    units, second = 10.0 ** random.uniform(-11, 11, 6), 10.0 ** random.uniform(-12, 12)
    scaled = dict(matrix=np.outer(units, units) * matrix / second, mass=np.outer(units, units) * m,
                  dt=0.01 * second, **RUN)
    assert_right(pb.mgrit(**scaled), wanted)
    assert_right(pb.mgrit(whole=True, **scaled), wanted)
    plain = pb.mgrit(matrix, mass=m, dt=0.01, enclosure=True, **RUN).summary["factor"]
    assert_right(pb.mgrit(enclosure=True, **scaled), plain, 1e-4)


@pytest.mark.parametrize("seed", range(16))
def test_units_of_algebraic_rows_change_nothing(seed):
    random = np.random.default_rng(seed)
    whole = random.uniform(-1, 1, (7, 7)) - 6 * np.eye(7)
    slow = whole[:4, :4] - whole[:4, 4:] @ np.linalg.solve(whole[4:, 4:], whole[4:, :4])
    rows, columns = (np.r_[np.ones(4), 10.0 ** random.uniform(-18, 18, 3)] for _ in range(2))
    result = pb.mgrit(whole * np.outer(rows, columns), mass=np.arange(7) < 4, dt=0.1, **RUN)
    assert_right(result, truth(slow, 0.1))


@pytest.mark.parametrize("seed", range(8))
def test_units_of_the_rows_beside_a_mass_that_is_not_symmetric_change_nothing(seed):
    random = np.random.default_rng(seed)
    k, m = rod(random.uniform(0.05, 0.2, 7))
    m += 0.01 * np.eye(6, k=1)
    rows = 10.0 ** random.uniform(-12, 12, (6, 1))
    assert_right(pb.mgrit(-rows * k, mass=rows * m, dt=0.01, **RUN),
                 truth(-np.linalg.solve(m, k), 0.01))


@pytest.mark.parametrize("kind", ["chain", "turn", "random"])
@pytest.mark.parametrize("bits", range(12, 60, 5))
def test_a_fast_exchange_hides_no_slow_part(kind, bits):
    slow = {"chain": np.eye(4, k=-1) - np.eye(4), "turn": np.array([[0, 1], [-1, 0]]),
            "random": np.random.default_rng(bits).integers(-8, 8, (4, 4)) / 8 - 2 * np.eye(4)}[kind]
    fast, one = 2.0**bits, np.eye(len(slow))
    matrix = np.kron(np.eye(2), slow) + fast * np.kron([[-1, 1], [1, -1]], one)
    wanted = max(truth(slow, 0.2), truth(slow - 2 * fast * one, 0.2))
    try:
        result = quietly(pb.mgrit, matrix=matrix, dt=0.2, **RUN)
    except pb.Error as refusal:
        assert bits > 40 and "are lost" in str(refusal)
        return
    if bits < 25 or result.summary["standing"] == "proven":
        assert_right(result, wanted, 3e-5)
    assert result.summary["factor"] == pytest.approx(wanted, rel=2.0**(bits - 44) + 1e-5)


def test_a_small_skew_part_is_not_symmetrised_away_on_a_long_run():
    matrix = np.kron(np.eye(2), [[0, 2.0**-20], [-2.0**-20, 0]]) + 2.0**14 * np.kron(
        [[-1, 1], [1, -1]], np.eye(2))
    result = quietly(pb.mgrit, matrix=matrix, dt=2.0**18, **RUN)
    assert result.summary["factor"] == pytest.approx(truth([[0, 1], [-1, 0]], 0.25), rel=1e-3)


def test_an_asymmetry_from_assembly_costs_nothing():
    k, m = rod(np.full(2101, 1 / 2101))
    plain = pb.mgrit(sparse.csr_matrix(-k), mass=sparse.csr_matrix(m), dt=0.01, **RUN)
    k *= 1 + 1e-14 * np.random.default_rng(0).normal(size=k.shape)
    assert_right(pb.mgrit(sparse.csr_matrix(-k), mass=sparse.csr_matrix(m), dt=0.01, **RUN),
                 plain.summary["factor"])


@pytest.mark.parametrize("damping", [None, "rayleigh", "damping_matrix"])
def test_a_cantilever_keeps_its_first_frequency(damping):
    k, m = cantilever(300)
    more = {"rayleigh": [0.1, 1e-3], "damping_matrix": 0.1 * m + 1e-3 * k}
    rates = [(w, (0.1 + 1e-3 * w * w) * bool(damping))
             for w in np.array([1.8751040687, 4.6940911330, 7.8547574382]) ** 2]
    result = quietly(pb.mgrit, stiffness=k, mass=m, dt=0.08, **RUN,
                     **({damping: more[damping]} if damping else {}))
    wanted = max(truth([[0, w], [-w, -c]], 0.08) for w, c in rates)
    assert result.summary["factor"] == pytest.approx(wanted, rel=1e-4)
    assert result.summary["standing"] == "proven" or damping == "damping_matrix"


def test_a_buckled_beam_is_not_taken_for_a_free_one():
    k, m = cantilever(100)
    with pytest.raises(pb.Error, match="positive semidefinite"):
        pb.mgrit(stiffness=k - 20 * m, mass=m, dt=0.08, **RUN)


@pytest.mark.parametrize("lumped", [False, True])
def test_a_graded_mesh_keeps_its_slow_modes(lumped):
    widths = 1.4 ** np.arange(61)
    k, m = rod(widths / widths.sum())
    m = np.diag(m.sum(1)) if lumped else m
    steppers = [np.linalg.solve(m + h * k, m) for h in (0.01, 0.04)]
    root = np.linalg.cholesky(m)
    shapes = np.linalg.eigh(root.T @ np.linalg.solve(m + 0.01 * k, root))[0]
    wanted = max(truth((1 - 1 / value) / 0.01, 0.01) for value in shapes[-12:])
    assert_right(pb.mgrit(-k, mass=m, whole=True, dt=0.01, **RUN), wanted)
    run = dict(mass=m, solver="xbraid", levels=2, **RUN)
    given = pb.forecast(stepper_matrix=steppers, **run).rows
    for row, other in zip(pb.forecast(-k, dt=0.01, **run).rows[1:5], given[1:]):
        assert row["residual"] == pytest.approx(other["residual"], rel=1e-5)


@pytest.mark.parametrize("seed", range(24))
def test_steps_far_from_normal_err_upward(seed):
    random = np.random.default_rng(seed)
    size, commute = 2.0 ** (4 + seed // 2), seed % 2
    triangle = np.diag(-random.uniform(0.3, 4, 4)) + size * np.outer([1, 1, 0, 0], [0, 0, 1, 0.5])
    forms = [np.round(step("backward-euler", h, triangle) * 2.0**28) / 2.0**28
             for h in (0.1, 0.4, 0.8)]
    forms[1][3, 0] += 0 if commute else 2.0**-6 / size
    wanted = Cycle(forms, 48, [4, 2], [1, 1]).figures()["exact"]
    result = quietly(pb.mgrit, stepper_matrix=[HADAMARD @ form @ HADAMARD for form in forms],
                     steps=48, coarsen=[4, 2])
    assert wanted <= result.summary["factor"] <= wanted * (1 + 1e-3)


@pytest.mark.parametrize("seed", range(16))
def test_steps_that_share_no_schur_form_carry_their_error(seed):
    random = np.random.default_rng(seed)
    size = 2.0 ** (3 + seed // 2)
    units = np.array([size, size, 1, 1])
    forms = [np.round(random.uniform(-0.3, 0.3, (4, 4)) * 256) / 256 * units[:, None] / units
             for _ in range(3)]
    wanted = Cycle(forms, 48, [4, 2], [1, 1]).figures()["exact"]
    result = quietly(pb.mgrit, stepper_matrix=[HADAMARD @ form @ HADAMARD for form in forms],
                     steps=48, coarsen=[4, 2])
    assert result.summary["standing"] == "proven"
    assert wanted <= result.summary["factor"] <= wanted * 1.1


@pytest.mark.parametrize("omega", [1e2, 1e5, 1e8])
def test_a_step_function_keeps_the_users_basis(omega):
    matrix = np.array([[0, 1], [-omega**2, -0.2 * omega]])
    result = pb.mgrit(step=lambda u, dt: np.linalg.solve(np.eye(2) - dt * matrix, u), size=2,
                      dt=0.1 / omega, **RUN)
    assert result.summary["factor"] == pytest.approx(truth(matrix, 0.1 / omega), rel=1e-5)


def test_a_wave_on_u_and_v_is_not_unstable():
    matrix = np.array([[0, 1], [-900, 0]])
    steppers = [step("trapezoidal", h, matrix) for h in (0.005, 0.02)]
    result = pb.mgrit(stepper_matrix=steppers, **RUN)
    assert not result.warnings and "mass" in " ".join(result.notes)
    with pytest.warns(pb.PintboundWarning, match="unstable on level 1"):
        pb.mgrit(stepper_matrix=[steppers[0], step("forward-euler", 0.1, matrix)], **RUN)


def test_bdf2_on_blocks_of_two_sizes():
    parts = np.array([[-0.3]]), np.array([[-30, 5], [0, -40]])
    wanted = max(Cycle([pair_step("bdf2", span, 1, part) for span in (1, 4)], 64, [4], [1])
                 .figures()["exact"] for part in parts)
    assert_right(pb.mgrit(linalg.block_diag(*parts), method="bdf2", dt=1, steps=128, coarsen=4),
                 wanted)


@pytest.mark.parametrize("nu", [0.2, 0.1, 0.06])
def test_the_default_has_the_better_of_two_bounds(nu):
    run = dict(model=f"advection-diffusion:n=300,nu={nu},bc=neumann", t_end=1, steps=1024,
               coarsen=[4, 4])
    default, enclosed, modal = (quietly(pb.mgrit, **run, **more).summary
                                for more in ({}, {"enclosure": True}, {"modal": True}))
    assert default.get("proven_factor", default["factor"]) == pytest.approx(
        min(enclosed["factor"], modal["factor"] * modal["eigenvector_condition"]))
