"""Averaging on the user's own system: the prediction against the solver, and that against SciPy."""
import json

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import pintbound as pb

DUFFING = {"linear": [[0, 50], [-50, 0]], "initial": [1, 0],
           "terms": [{"to": 1, "from": [0, 0, 0], "coefficient": -1}]}
DAMPED = {"linear": [[0, 1], [-1600, -0.3]], "initial": [1, 5],
          "terms": [{"to": 1, "from": [0, 0], "coefficient": -90},
                    {"to": 0, "from": [], "coefficient": 0.1}]}
COMPLEX = {"linear": [[[0, 30], 2], [0, [-0.1, -70]]], "initial": [[0.5, 0.5], 1],
           "terms": [{"to": 0, "from": [0, 1], "coefficient": [0, 1]},
                     {"to": 1, "from": [0, 0], "coefficient": 1}]}
RUN = ["--t-end", 4, "--steps", 8000, "--tol", 1e-6]
KEYWORDS = dict(t_end=4, steps=8000, tol=1e-6)


def saved(program, system):
    (program.folder / "system.json").write_text(json.dumps(system))
    return ["averaging", "--system", "system.json", *RUN]


def number(value):
    return complex(*value) if isinstance(value, list) else value


@pytest.mark.parametrize("coarsen", ["100", "400", "20,20"])
@pytest.mark.parametrize("system", [DUFFING, DAMPED, COMPLEX], ids=["duffing", "damped", "complex"])
def test_the_count_is_the_solvers_and_the_solution_is_scipys(program, system, coarsen):
    summary = program.validate(*saved(program, system), "--coarsen", coarsen, "--solution", "u.npy",
                               ranks=3 if coarsen == "400" else 1)["summary"]
    assert abs(summary["iterations"] - summary["observed_iterations"]) <= 1
    linear = np.array([[number(value) for value in row] for row in system["linear"]])

    def rate(t, u):
        change = linear @ u
        for term in system["terms"]:
            change[term["to"]] += number(term["coefficient"]) * u[term["from"]].prod()
        return change
    solution = np.load("u.npy")
    assert np.iscomplexobj(solution) == (system is COMPLEX)
    start = np.array([number(value) for value in system["initial"]], solution.dtype)
    truth = solve_ivp(rate, (0, 4), start, "DOP853", solution[:, 0].real, rtol=1e-9, atol=1e-11).y.T
    assert abs(solution[:, 1:] - truth).max() < 5e-5 * abs(truth).max()


def test_the_window_is_near_the_best_of_a_scan(program):
    report = program.validate(*saved(program, DUFFING), "--coarsen", 200, "--scan", 13,
                              "--max-iterations", 12, "--solution", "u.csv")
    counts = [row["observed_iterations"] or 99 for row in report["rows"]]
    assert report["summary"]["observed_iterations"] <= min(counts) + 1 < max(counts)
    assert np.loadtxt("u.csv", delimiter=",")[[0, -1], 0].tolist() == [0, 4]


def test_duffing_has_the_combinations_of_the_cube_of_a_cosine():
    """With u = cos ωt, u³·e^(iωt) has 3/8 at rest, 3/8 and 1/8 at 2ω, and 1/8 at 4ω."""
    summary = pb.averaging(system=DUFFING, **KEYWORDS, coarsen=200).summary
    found = {round(summary[f"frequency_{k}"]): (summary[f"strength_{k}"], summary[f"kind_{k}"])
             for k in (1, 2, 3)}
    assert "frequency_4" not in summary
    for frequency, strength, kind in (0, 3, "resonant"), (100, 10 ** 0.5, "fast"), (200, 1, "fast"):
        assert found[frequency] == (pytest.approx(strength / 8, rel=0.02), kind)


def test_a_detuned_pair_is_near_resonant():
    linear = np.kron(np.diag([30, 63]), [[0, 1], [-1, 0]])
    terms = [{"to": 3, "from": [0, 0], "coefficient": -1}]
    summary = pb.averaging(system={"linear": linear, "terms": terms, "initial": [1, 0, 0, 0]},
                           **KEYWORDS, coarsen=200).summary
    assert summary["near_resonant"] > 0.1 and summary["resonant"] == 0
    assert any(summary.get(f"combination_{k}") == "63 - 30 - 30" for k in range(1, 9))


def test_a_function_serves_as_the_terms_do():
    bare = {key: DUFFING[key] for key in ("linear", "initial")}
    known = pb.averaging(system=DUFFING, **KEYWORDS, coarsen=400).summary
    ours = pb.averaging(system=bare, nonlinearity=lambda u: [0, -u[0] ** 3], **KEYWORDS,
                        coarsen=400).summary
    assert abs(ours["iterations"] - known["iterations"]) <= 1
    assert ours["max_frequency"] == pytest.approx(200, rel=1e-3)
    assert ours["resonant"] == pytest.approx(known["resonant"], rel=0.02)
    with pytest.raises(ZeroDivisionError):
        pb.averaging(system=bare, nonlinearity=lambda u: 1 // 0, **KEYWORDS)


def test_the_choice_beats_its_neighbours_and_is_in_compare(program):
    job = [*saved(program, DUFFING), "--processors", 32]
    chosen = program.report(*job)
    best, row = chosen["summary"], chosen["rows"][-1]
    slices = 8000 // int(best["coarsen"])
    sweep = slices * 2 * row["quadrature_points"]
    fine = -(-slices // 32) * 2 * int(best["coarsen"])
    assert best["speedup"] == pytest.approx(16000 / (sweep + best["iterations"] * (fine + sweep)))
    for other in 40, 100, 2000:
        assert program.report(*job, "--coarsen", other)["summary"]["speedup"] <= best["speedup"]
    assert abs(program.validate(*job)["summary"]["observed_iterations"] - best["iterations"]) <= 1
    rows = {row["solver"]: row for row in program.report("compare", *job[1:])["rows"]}
    assert rows["averaging"]["speedup"] == pytest.approx(best["speedup"])
    assert not rows["mgrit"]["applies"]


def test_too_few_inner_iterations_reach_nothing(program):
    job = [*saved(program, DAMPED), "--coarsen", "200,10", "--iterations", "1,4"]
    report = program.validate(*job, "--max-iterations", 4)
    assert report["summary"]["iterations"] is report["summary"]["observed_iterations"] is None
    assert "raise --iterations on level 1" in " ".join(report["notes"])


def test_scales_that_are_not_separated_are_named(program):
    slow = {**DUFFING, "linear": [[0, 3], [-3, 0]], "initial": [6, 0]}
    report = program.report(*saved(program, slow), "--coarsen", 1000)
    assert report["summary"]["verdict"] == "unknown"
    assert "No window will do here: the scales are not separated" in " ".join(report["notes"])


@pytest.mark.parametrize("problem, end, steps, coarsen", [
    ("oscillation:100", 4, 8000, 100), ("three-scale", 6, 12000, 200), ("spring", 50, 5000, 50),
    ("shallow-water:1", 0.4, 400, 20)])
def test_built_in_problems_get_a_count(program, problem, end, steps, coarsen):
    summary = program.validate("averaging", "--problem", problem, "--t-end", end, "--steps", steps,
                               "--coarsen", coarsen)["summary"]
    assert abs(summary["iterations"] - summary["observed_iterations"]) <= 1


def test_the_matrix_may_be_a_file_beside_the_system(program):
    (program.folder / "own").mkdir()
    program.save("own/L", DUFFING["linear"])
    (program.folder / "own/s.json").write_text(json.dumps({**DUFFING, "linear": "L.npy"}))
    assert (program.report("averaging", "--system", "own/s.json", *RUN)["rows"]
            == program.report(*saved(program, DUFFING))["rows"])


def test_the_matrix_of_a_system_takes_its_decimal_mark(program):
    (program.folder / "L.txt").write_text("".join(
        ";".join(f"{x:.4f}".replace(".", ",") for x in row) + "\n" for row in DUFFING["linear"]))
    run = saved(program, {**DUFFING, "linear": "L.txt"})
    rows = program.report(*run, "--decimal", "comma")["rows"]
    assert "L.txt" in program.refusal(*run, "--decimal", "point")
    assert rows == program.report(*saved(program, DUFFING))["rows"]
    assert "--decimal" in program.refusal(*saved(program, DUFFING), "--decimal", "comma")


def term(**changes):
    return {"terms": [DUFFING["terms"][0], {**DUFFING["terms"][0], **changes}]}


@pytest.mark.parametrize("change, part", [
    (term(to=2), "terms[1].to must be an index from 0 to 1"),
    (term(**{"from": [0, -1]}), "terms[1].from[1]"), (term(**{"from": [0] * 9}), "at most 8"),
    (term(coefficient="1"), "terms[1].coefficient"), (term(coeff=1), 'mean "coefficient"'),
    ({"initial": [1, 0, 0]}, '"linear" has 2 rows'), ({"linear": [[0, 1], [1]]}, "linear[1]"),
    ({"linear": [[0, 1], [0, 0]]}, "defective"), ({"linear": [[3, 1], [-1, 1]]}, "defective"),
    ({"linear": "none.mtx"}, "none.mtx"), ({"inital": 0}, 'mean "initial"'),
    ({"initial": [1, [0, 1, 2]]}, "initial[1]"),
    ({"terms": [{"to": i, "from": [i] * 3, "coefficient": 1} for i in (0, 1)]}, "blows up near t")])
def test_a_fault_is_named_with_its_place(program, change, part):
    assert part in program.refusal(*saved(program, {**DUFFING, **change}))


@pytest.mark.parametrize("coarsen, spring", [(100, 1), (250, 3), (500, 3), (1000, 6)])
def test_the_trial_reaches_the_end_of_the_run(program, coarsen, spring):
    """The driven oscillator is still small where a short trial would stop."""
    linear = np.kron(np.diag([40.0, 41]), [[0, 1], [-1, 0]])
    linear[1, 1:3] = -0.02, 4
    (program.folder / "system.json").write_text(json.dumps({
        "linear": linear.tolist(), "initial": [0.1, 0, 1, 0],
        "terms": [{"to": 1, "from": [0, 0, 0], "coefficient": -spring}]}))
    job = ["averaging", "--system", "system.json", "--t-end", 12, "--steps", 48000, "--coarsen",
           coarsen]
    summary = program.report(*job)["summary"]
    assert (summary["verdict"] == "converges") == (coarsen == 100)
    if coarsen == 100:
        assert summary["trial_steps"] == 480
        assert summary["iterations"] == program.validate(*job)["summary"]["observed_iterations"]
