"""What a scan leaves out changes no figure. Up to 64 modes are one batch, with no incumbents."""
import numpy as np
import pytest

BATCH = 64


def scattered(seed, count, least, most, turn=0.0):
    rng = np.random.default_rng(seed)
    modes = -10 ** np.sort(rng.uniform(least, most, count))
    return modes * np.exp(1j * turn * rng.uniform(size=count)) if turn else modes


def column(report, key):
    return np.array([row[key] for row in report["rows"]], dtype=float)


@pytest.mark.parametrize("seed", range(12))
def test_a_forecast_is_the_sum_of_its_modes(program, seed):
    """A stiff mode has nearly all of the data, so it makes the first residuals only."""
    rng = np.random.default_rng(seed)
    modes = scattered(seed, 4 * BATCH, -3, 2, seed % 3 // 2)[::1 - seed % 2 * 2]
    initial = rng.normal(size=len(modes)) * 10 ** rng.uniform(-5, 0, len(modes))
    initial[np.argsort(abs(modes))[-60]] = 100
    forcing = rng.normal(size=len(modes))
    run = ["forecast", "--solver", ["xbraid", "pymgrit"][seed // 2 % 2], "--dt", 1, "--steps",
           [96, 2600][seed % 4 == 0], "--levels", 3 + seed % 4, "--max-iterations", 8, "--abs-tol",
           1e-200, "--cycle", "VVF"[seed % 3], "--weight", [1, 1, 1, 1, 1.3][seed % 5]]

    def squares(part):
        forced = ["--forcing", program.save("f", forcing[part])] if seed % 4 == 1 else []
        return column(program.report(*run, *forced, "--eigenvalues", program.save("z", modes[part]),
                                     "--initial", program.save("u", initial[part])),
                      "residual")[1:] ** 2
    parts = np.split(np.arange(len(modes)), 4)
    assert squares(slice(None)) == pytest.approx(sum(map(squares, parts)), rel=1e-12, abs=0)


@pytest.mark.parametrize("name, order", [("1", 1), ("inf", np.inf)])
def test_a_forecast_in_another_norm_is_that_of_the_definition(program, name, order):
    modes = scattered(5, 3 * BATCH, -2, 2)
    initial = np.random.default_rng(5).normal(size=len(modes))
    report = program.report("forecast", "--solver", "pymgrit", "--dt", 1, "--steps", 64, "--skip",
                            "off", "--max-iterations", 5, "--temporal-norm", name, "--eigenvalues",
                            program.save("z", modes), "--initial", program.save("u", initial))
    shift, squares = np.eye(33, k=-1), np.zeros((5, 33))
    for z, u in zip(modes, initial):
        schur = np.eye(33) - shift / (1 - z) ** 2
        cycle = np.eye(33) - np.linalg.solve(np.eye(33) - shift / (1 - 2 * z), schur)
        error = -u / (1 - z) ** (2 * np.arange(33)) * (np.arange(33) > 0)
        for square in squares:
            error = cycle @ (error - schur @ error)
            square += (schur @ error) ** 2
    assert column(report, "residual") == pytest.approx(
        np.linalg.norm(np.sqrt(squares), order, axis=1), rel=1e-9)


@pytest.mark.parametrize("cycle, weight, turn", [("V", 1, 0), ("V", 1.3, 1.2), ("F", 1, 0.7)])
def test_the_inequality_is_the_largest_of_all_modes(program, cycle, weight, turn):
    run = ["mgrit", "--eigenvalues", program.save("z", scattered(2, 600, -3, 1, turn)), "--dt", 1,
           "--steps", 200, "--coarsen", "2,3,2", "--cycle", cycle, "--weight", weight, "--bound",
           "inequality"]
    program.report(*run, "--per-mode", "each.npy")
    assert program.report(*run)["rows"][0]["inequality"] == pytest.approx(
        np.load("each.npy")["inequality"].max(), rel=1e-12)


@pytest.mark.parametrize("turn", [0, 0.9, 1])
@pytest.mark.parametrize("setting", [
    [], ["--coarse-solve", "sweep", "--sweeper", "lu", "--sweeps", 2], ["--nodes", "4,2"],
    ["--variant", "gauss-seidel"]])
def test_long_responses_of_pfasst_hide_no_larger_norm(program, setting, turn):
    """The modes lie close together, so a bound that is a little too low loses the worst."""
    def norms(modes):
        return column(program.report("pfasst", "--eigenvalues", program.save("z", modes), "--dt", 1,
                                     "--steps", 400, "--iterations", 5, *setting), "norm")
    modes = -np.roll(np.linspace(0.2, 0.21, 3 * BATCH), 7) * (1j ** turn if turn else 0.25)
    assert norms(modes) == pytest.approx(
        np.max([norms(part) for part in np.split(modes, 3)], axis=0), rel=1e-12, abs=0)


@pytest.mark.parametrize("centre", [0.8j - 0.02, 1.2j - 0.05])
def test_responses_that_cancel_hide_no_larger_norm(program, centre):
    """Their bounds come in pieces, from the second norm on. Mode 0 has the largest first norm, and
    on so many steps no further iterations are followed."""
    def norms(modes):
        return column(program.report("pfasst", "--eigenvalues", program.save("z", modes), "--dt", 1,
                                     "--steps", 10**6, "--iterations", 4), "norm")
    modes = np.roll(np.linspace(0.99, 1.01, 3 * BATCH), 7) * centre
    modes[0] = 0.4j - 0.002
    assert norms(modes) == pytest.approx(
        np.max([norms(part) for part in np.split(modes, 3)], axis=0), rel=1e-12, abs=0)


@pytest.mark.parametrize("least, turn", [(-1, 0), (2, 0), (1, 1.3), (3, 1.5)])
@pytest.mark.parametrize("setting", [[], ["--coarse-solve", "sweep", "--sweeper", "lu"],
                                     ["--variant", "jacobi", "--nodes", 2]])
def test_the_rate_of_pfasst_is_the_largest_of_all_modes(program, setting, least, turn):
    run = ["pfasst", "--eigenvalues", program.save("z", scattered(3, 300, least, 4, turn)), "--dt",
           1, "--steps", 4, *setting]
    program.report(*run, "--per-mode", "each.npy")
    assert program.report(*run)["summary"]["factor"] == pytest.approx(
        np.load("each.npy")["factor"].max(), rel=1e-8)


@pytest.mark.parametrize("command", [
    ["swr", "--model", "advection-diffusion:n=99,nu=0.1", "--subdomains", 5],
    ["stmg", "--model", "advection-diffusion:n=99,nu=0.1"], ["stmg", "--model", "heat:n=99"]])
def test_threads_and_vectors_change_no_estimate(program, command):
    one, other = (program.report(*command, "--t-end", 1, "--steps", 75, *how)["summary"]
                  for how in (["--threads", 1, "--vectors", "baseline"], ["--threads", 3]))
    assert one == pytest.approx(other, rel=1e-10)


@pytest.mark.parametrize("setting", [
    ["--method", "bdf2"], ["--method", "bdf2,backward-euler", "--cycle", "F"],
    ["--method", "bdf2", "--weight", 1.3, "--relax", "FCFCF"]])
@pytest.mark.parametrize("least, most", [(-2, 2), (0.3, 0.31), (1, 3)])
def test_the_norms_of_pairs_are_the_largest_of_all_blocks(program, setting, least, most):
    run = ["mgrit", "--eigenvalues", program.save("z", np.roll(scattered(4, 200, least, most), 7)),
           "--dt", 1, "--steps", 96, "--coarsen", "2,3", "--bound", "exact,residual,all-points",
           "--iterations", 2, *setting]
    program.report(*run, "--per-mode", "each.npy")
    row = program.report(*run)["rows"][0]
    for key in "exact", "residual", "all_points":
        assert row[key] == pytest.approx(np.load("each.npy")[key].max(), rel=1e-7), key


@pytest.mark.parametrize("model", [
    "heat:n=23,dim=2,nu2=0.01", "heat:n=23,dim=2,nu=0.01,nu2=1", "wave:n=20,dim=2,bc=periodic",
    "advection-diffusion:n=18,dim=2,nu=0.01"])
def test_twins_and_pruned_blocks_hide_no_larger_norm(program, model):
    run = ["mgrit", "--model", model, "--t-end", 2, "--steps", 48, "--coarsen", "3,2",
           "--coarsen-space", "2,1", "--bound", "exact,residual"]
    program.report(*run, "--per-mode", "each.npy")
    row = program.report(*run)["rows"][0]
    for key in "exact", "residual":
        assert row[key] == pytest.approx(np.load("each.npy")[key].max(), rel=1e-6), key


@pytest.mark.parametrize("setting", [["--method", "bdf2"], ["--coarsen-space", "2,2,1"]])
def test_a_forecast_of_larger_blocks_is_the_same_in_all_widths(program, setting):
    """Only wide vectors fuse four unknowns, and each width prunes other groups of blocks."""
    run = ["forecast", "--solver", "xbraid", "--model", "advection-diffusion:n=320,nu=0.5", "--dt",
           1e-3, "--steps", 4200, "--levels", 5, "--max-iterations", 6, *setting, "--initial",
           program.save("u", np.random.default_rng(1).normal(size=320))]
    narrow, wide = (column(program.report(*run, "--vectors", width), "residual")[1:]
                    for width in ("baseline", "auto"))
    assert narrow == pytest.approx(wide, rel=1e-8)


@pytest.mark.parametrize("least", [-2, 3])
def test_powers_are_the_largest_of_all_modes_however_small(program, least):
    def powers(modes):
        row = program.report("mgrit", "--eigenvalues", program.save("z", modes), "--dt", 1,
                             "--steps", 400, "--coarsen", "2,3", "--iterations", 3)["rows"][0]
        return [row["power_2"], row["power_3"]]
    modes = np.roll(scattered(6, 3 * BATCH, least, 5), 7)
    assert powers(modes) == pytest.approx(
        np.max([powers(part) for part in np.split(modes, 3)], axis=0), rel=1e-7, abs=0)
