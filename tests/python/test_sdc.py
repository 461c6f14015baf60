"""SDC, PFASST and ParaDiag as pySDC runs them, against dense matrices and the real solvers."""
import ast

import numpy as np
import pytest
from numpy.linalg import inv, norm
from numpy.polynomial import legendre, polynomial
from scipy.linalg import lu

import reference

SWEEPERS = ["ie", "lu", "min-sr-s", "min-sr-ns"]
HEAT = ["--model", "heat:n=15,nu=0.1", "--dt", 0.05, "--steps", 8]


def nodes_of(count):
    return (1 + legendre.legroots([0] * (count - 1) + [-1, 1]).real) / 2


def interpolation(nodes, points):
    return polynomial.polyvander(points, len(nodes) - 1) @ inv(
        polynomial.polyvander(nodes, len(nodes) - 1))


def matrices(count, sweeper):
    nodes = nodes_of(count)
    q = nodes[:, None] ** np.arange(1, count + 1) / np.arange(1, count + 1) @ inv(
        polynomial.polyvander(nodes, count - 1))
    return q, {"ie": np.tril(np.diff(nodes, prepend=0) * np.ones((count, 1))),
               "lu": lu(q.T)[2].T, "min-sr-ns": np.diag(nodes) / count, "exact": q}[sweeper]


def iteration(steps, z, variant, sweeper, sweeps, exact=False, coarse_z=None, prolong=None):
    def system(q, z, coupled):
        last = np.outer(np.ones(len(q)), np.eye(len(q))[-1])
        return (np.kron(np.eye(steps), np.eye(len(q) * len(z)) - np.kron(q, z))
                - coupled * np.kron(np.eye(steps, k=-1), np.kron(last, np.eye(len(z)))))

    q, q_delta = matrices(3, sweeper)
    c = system(q, z, 1)
    fine = np.linalg.matrix_power(
        np.eye(len(c)) - inv(system(q_delta, z, variant == "gauss-seidel")) @ c, sweeps)
    if variant != "pfasst":
        return fine
    p, r = (np.eye(len(z)),) * 2 if prolong is None else (prolong, prolong.T / 2)
    up = np.kron(np.eye(steps), np.kron(interpolation(nodes_of(2), nodes_of(3)), p))
    down = np.kron(np.eye(steps), np.kron(interpolation(nodes_of(3), nodes_of(2)), r))
    coarse = system(matrices(2, "exact" if exact else sweeper)[1],
                    z if coarse_z is None else coarse_z, 1)
    correction = np.eye(len(c)) - up @ inv(coarse) @ down @ c
    return correction @ fine if exact else fine @ correction


@pytest.mark.parametrize("sweeper", ["ie", "lu", "min-sr-ns"])
@pytest.mark.parametrize("variant, sweeps, solve", [
    ("jacobi", 2, None), ("gauss-seidel", 1, None), ("pfasst", 2, "sweep"), ("pfasst", 3, "exact")])
@pytest.mark.parametrize("turn", [0, 3j])
def test_norms_are_those_of_the_dense_iteration(program, sweeper, variant, sweeps, solve, turn):
    modes = np.array([-0.3, -40, -2 + turn])
    rows = program.report("pfasst", "--eigenvalues", program.save("z", modes), "--dt", 1, "--steps",
                          5, "--variant", variant, "--sweeper", sweeper, "--sweeps", sweeps,
                          *(["--coarse-solve", solve] if solve else []), "--iterations", 3)["rows"]
    for k, row in enumerate(rows):
        powers = [np.linalg.matrix_power(iteration(5, np.array([[z]]), variant, sweeper, sweeps,
                                                   solve == "exact"), k + 1) for z in modes]
        assert row["norm"] == pytest.approx(
            max(np.sqrt(norm(e, 1) * norm(e, np.inf)) for e in powers), rel=1e-8)


@pytest.mark.parametrize("z", [-0.01, -1, -7, -300, -2 + 3j, 0.5j])
@pytest.mark.parametrize("sweeper", ["ie", "lu"])
def test_the_factor_of_one_step_is_its_spectral_radius(program, sweeper, z):
    summary = program.report("pfasst", "--eigenvalues", program.save("z", [z]), "--dt", 1,
                             "--steps", 1, "--variant", "jacobi", "--sweeper", sweeper)["summary"]
    values = np.linalg.eigvals(iteration(1, np.array([[z]]), "jacobi", sweeper, 1))
    assert summary["factor"] == pytest.approx(abs(values).max(), rel=1e-9)


def test_many_modes_need_the_iterations_of_the_slowest(program):
    """Those of a sample are only the first guess; each half is too short for one."""
    def count(modes):
        return program.report("pfasst", "--eigenvalues", program.save("z", modes), "--dt", 1,
                              "--steps", 8, "--variant", "jacobi")["summary"]["iterations"]
    rng = np.random.default_rng(0)
    modes = -10 ** rng.uniform(-3, 3, 2400) * np.exp(1.4j * rng.uniform(size=2400))
    assert count(modes) == max(count(part) for part in np.split(modes, 2))


@pytest.mark.parametrize("turn", [0, 1.2j])
def test_no_mode_that_is_left_early_has_the_largest_norm(program, turn):
    """So few that they are one batch go through every power."""
    def norms(modes):
        return [row["norm"] for row in program.report(
            "pfasst", "--eigenvalues", program.save("z", modes), "--dt", 1, "--steps", 16,
            "--coarse-solve", "sweep", "--sweeper", "lu", "--iterations", 14)["rows"]]
    rng = np.random.default_rng(1)
    modes = -10 ** rng.uniform(-2, 2, 384) * np.exp(turn * rng.uniform(size=384))
    assert norms(modes) == pytest.approx(
        np.max([norms(part) for part in np.split(modes, 6)], axis=0), rel=1e-12)


def test_coarsening_in_space_is_bounded_closely(program):
    e = iteration(4, 0.01 * reference.laplacian(7, False), "pfasst", "lu", 1, False,
                  0.01 * reference.laplacian(3, False), reference.interpolation(7, False))
    rows = program.report("pfasst", "--model", "heat:n=7", "--dt", 0.01, "--steps", 4, "--sweeper",
                          "lu", "--coarse-solve", "sweep", "--coarsen-space", 2)["rows"]
    for k in range(4):
        assert 1 <= rows[k]["norm"] / norm(np.linalg.matrix_power(e, k + 1), 2) < 2


@pytest.mark.parametrize("quadrature", ["radau", "lobatto"])
@pytest.mark.parametrize("nodes", [2, 3, 5, 7])
@pytest.mark.parametrize("sweeper, z", [("lu", -1e13), ("min-sr-s", -1e13), ("min-sr-ns", -1e-3)])
def test_sweepers_are_nilpotent_in_their_limit(program, sweeper, z, nodes, quadrature):
    """In the stiff limit the iteration is I − D⁻¹Q, and for small z it is z(Q − D)."""
    rows = program.report("pfasst", "--eigenvalues", program.save("z", [z]), "--dt", 1,
                          "--steps", 1,
                          "--nodes", nodes, "--quadrature", quadrature, "--sweeper", sweeper,
                          "--iterations", nodes + 1)["rows"]
    last = nodes - 1 + (sweeper == "min-sr-ns" and quadrature == "lobatto")
    assert rows[last]["norm"] < (1e-8 if z < -1 else 2e-3 * (-z) ** (last + 1))


@pytest.mark.parametrize("options", [
    "--variant jacobi --sweeps 2 --sweeper min-sr-s --nodes 5", "--variant gauss-seidel",
    "--coarse-solve sweep --sweeper lu --quadrature lobatto --nodes 4,3",
    "--coarse-solve sweep --sweeper min-sr-s --quadrature lobatto --coarsen-space 2",
    "--sweeper min-sr-ns --sweeps 2 --nodes 4,2"])
def test_the_solver_runs_each_variant(program, options):
    report = program.validate("pfasst", *HEAT, *options.split(), ranks=1 + 2 * ("space" in options))
    assert report["summary"]["holds"] is True
    assert 0 <= report["summary"]["iterations"] - report["summary"]["observed_iterations"] <= 4
    assert report["rows"][3]["observed"] > 0.03 * report["rows"][3]["norm"]


def test_the_surveys_method_is_named_as_such(program):
    assert "survey" in " ".join(program.report("pfasst", *HEAT, "--coarse-solve", "exact")["notes"])
    assert program.report("pfasst", *HEAT)["input"]["coarse_solve"] == "sweep"
    assert "survey" not in " ".join(program.report("pfasst", *HEAT, "--nodes", 3)["notes"])


@pytest.mark.parametrize("options, part", [
    ("--nodes 2,3", "more than the fine"), ("--variant jacobi --nodes 3,2", "one number"),
    ("--nodes 3 --coarsen-space 2", "one level"), ("--variant pfasst --nodes 3", "FINE,COARSE")])
def test_impossible_settings_are_refused(program, options, part):
    assert part in program.refusal("pfasst", *HEAT, *options.split())


def test_tune_prints_the_setting_that_it_counted(program):
    report = program.report("tune", "--solver", "pysdc", *HEAT[:4], "--steps", 64,
                            "--processors", 16)
    best = report["summary"]
    code = ast.parse(next(note for note in report["notes"] if "description =" in note))
    code.body = [line for line in code.body if isinstance(line, ast.Assign)]
    names = {"generic_implicit": None, "mesh_to_mesh": None}
    exec(compile(code, "description", "exec"), names)
    sweeper = names["description"]["sweeper_params"]
    again = program.report(
        "forecast", "--solver", "pysdc", *HEAT[:4], "--steps", names["num_procs"],
        "--nodes", ",".join(map(str, np.ravel(sweeper["num_nodes"]))), "--sweeper", sweeper["QI"],
        "--variant", best["variant"], "--predict", best["predict"],
        "--sweeps", np.ravel(names["description"]["level_params"]["nsweeps"])[0])
    assert again["summary"]["iterations"] == best["iterations"] and best["speedup"] > 2


def test_paradiag_on_the_increment_has_no_floor(program):
    run = ["paradiag", *HEAT, "--alpha", 1e-8, "--tol", 1e-12, "--form"]
    on_iterate, on_increment = (program.validate(*run, form)["summary"]
                                for form in ("iterate", "increment"))
    assert (on_iterate["iterations"], on_iterate["observed_iterations"]) == ("inf", None)
    assert on_increment["iterations"] == on_increment["observed_iterations"] == 2
    chosen = program.validate("paradiag", *HEAT, "--tol", 1e-12, "--form", "increment")["summary"]
    assert chosen["observed_iterations"] <= chosen["iterations"] == 2


@pytest.mark.parametrize("options", [[], ["--coarse-solve", "sweep", "--sweeps", 2],
                                     ["--variant", "jacobi"], ["--variant", "gauss-seidel"]])
def test_a_response_that_has_died_away_is_not_followed(program, options):
    def norms(*modes):
        program.save("modes", np.array(modes))
        return [row["norm"] for row in program.report(
            "pfasst", "--eigenvalues", "modes.npy", "--dt", 1, "--steps", 3000, "--iterations", 12,
            "--threads", 1, *options)["rows"]]
    # A mode that never dies makes its neighbours in a vector go through every step.
    alone, slow = norms(-2 + 1j), norms(1e-9j)
    assert norms(-2 + 1j, 1e-9j) == pytest.approx(np.maximum(alone, slow), rel=1e-12)


def test_the_long_run_rate_is_not_told_as_a_bound_on_one_iteration(program):
    report = program.report("pfasst", "--model", "wave:n=1000", "--dt", 5e-4, "--steps", 128)
    assert 0.9999 < report["summary"]["factor"] < report["rows"][0]["norm"]
    assert "on an endless run" in report["notes"][0]


@pytest.mark.parametrize("solve", ["exact", "sweep"])
@pytest.mark.parametrize("steps", [64, 256, 1024])
def test_the_rate_of_undamped_modes_is_the_same_in_all_widths(program, solve, steps):
    job = ["pfasst", "--model", "wave:n=15", "--dt", 1 / steps, "--nodes", "5,3",
           "--coarse-solve", solve]
    narrow, wide = (program.report(*job, "--steps", steps, "--vectors", width)["summary"]["factor"]
                    for width in ("baseline", "auto"))
    assert narrow == pytest.approx(wide, rel=1e-3)
    assert program.report(*job, "--steps", "inf")["summary"]["factor"] >= 1


def test_tune_advises_no_sweeper_that_diverges_on_a_mode_that_the_start_lacks(program):
    sine = program.save("u", np.sin(np.pi * np.arange(1, 64) / 64))
    job = ["--model", "heat:n=63,nu=0.1", "--dt", 0.125]
    rows = program.report("tune", "--solver", "pysdc", *job, "--steps", 8, "--processors", 1,
                          "--initial", sine)["rows"]
    assert rows and all(row["sweeper"] != "min-sr-ns" for row in rows)
    assert "every mode" in program.refusal("tune", "--solver", "pysdc", *job, "--steps", 8,
                                           "--processors", 1, "--initial", sine, "--sweeper",
                                           "min-sr-ns", "--variant", "jacobi")


def test_an_explicit_part_is_not_taken_for_implicit(program):
    run = ["--eigenvalues", program.save("l", [-1.0]), "--explicit", program.save("e", [40j]),
           "--dt", 0.1, "--steps", 4]
    assert program.report("forecast", "--solver", "pysdc", *run)["summary"]["verdict"] == "fails"
    assert "no setting" in program.refusal("tune", "--solver", "pysdc", "--processors", 2, *run)


@pytest.mark.parametrize("model", ["wave:n=16,bc=periodic", "wave:n=7,dim=2"])
def test_waves_with_no_coarse_frequency_have_one_rate_in_all_widths(program, model):
    narrow, wide = (program.report("pfasst", "--model", model, "--t-end", 5, "--steps", 16,
                                   "--coarsen-space", 2, "--vectors", width)["summary"]["factor"]
                    for width in ("baseline", "auto"))
    assert 0.5 < wide < 2 and narrow == pytest.approx(wide, rel=1e-6)
