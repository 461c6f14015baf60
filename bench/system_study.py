#!/usr/bin/python3
"""Predicted against observed iterations of averaging on ten systems, beside a scan of windows, and
the converged solution against SciPy's integrator."""
import itertools
import json
from typing import Any, Iterator

import numpy as np
from scipy.integrate import solve_ivp

from studies import RESULTS, heading, row, run

Term = tuple[int, list[int], Any]


def system(linear: Any, terms: list[Term], initial: list[Any]) -> dict[str, Any]:
    return {"linear": np.asarray(linear).tolist(), "initial": initial,
            "terms": [{"to": to, "from": of, "coefficient": c} for to, of, c in terms]}


def rotations(*frequencies: float) -> Any:
    return np.kron(np.diag(frequencies), [[0, 1], [-1, 0]])


def chain(masses: int, degree: int, strength: float) -> dict[str, Any]:
    """Fermi, Pasta and Ulam's, in positions and velocities, from its longest wave."""
    springs = np.eye(masses, k=1) + np.eye(masses, k=-1) - 2 * np.eye(masses)
    terms: list[Term] = []
    for i, side in itertools.product(range(masses), (1, -1)):
        for picks in itertools.product((i + side, i), repeat=degree):
            if all(0 <= k < masses for k in picks):
                terms.append((masses + i, list(picks),
                              strength * side ** (degree + 1) * (-1) ** picks.count(i)))
    zero = np.zeros((masses, masses))
    return system(np.block([[zero, 30 * np.eye(masses)], [30 * springs, zero]]), terms,
                  [*np.sin(np.pi * np.arange(1, masses + 1) / (masses + 1)), *[0] * masses])


def systems() -> Iterator[tuple[str, dict[str, Any]]]:
    yield "Duffing", system(rotations(50), [(1, [0, 0, 0], -1)], [1, 0])
    yield "Duffing, damped", system([[0, 1], [-1600, -0.2]], [(1, [0, 0, 0], -60)], [1, 0])
    yield "van der Pol", system([[0, 40], [-40, 0.5]], [(1, [0, 0, 1], -0.5)], [0.5, 0])
    yield "Rayleigh", system([[0, 70], [-70, 0.4]], [(1, [1, 1, 1], -0.3)], [0.2, 1.5])
    pair: list[Term] = [(1, [0, 2], -1), (3, [0, 0], -0.5)]
    yield "Two oscillators, 1:2", system(rotations(30, 60), pair, [0.5, 0, 1, 0])
    yield "Two oscillators, near 1:2", system(rotations(30, 63), pair, [0.5, 0, 1, 0])
    yield "Two oscillators, 1:√2", system(rotations(40, 40 * 2 ** 0.5), pair, [1, 0, 0.5, 0.5])
    yield "Hénon–Heiles", system(rotations(45, 45), [(1, [0, 2], -4), (3, [0, 0], -2),
                                                     (3, [2, 2], 2)], [0.8, 0, 0.3, 0.6])
    yield "FPU chain, quadratic", chain(4, 2, 2.0)
    yield "FPU chain, cubic", chain(6, 3, 3.0)


def distance_from_scipy(given: dict[str, Any], solution: Any) -> float:
    def rate(t: float, u: Any) -> Any:
        change = np.array(given["linear"]) @ u
        for term in given["terms"]:
            change[term["to"]] += term["coefficient"] * u[term["from"]].prod()
        return change
    truth = solve_ivp(rate, (0, solution[-1, 0]), np.array(given["initial"], float), "DOP853",
                      solution[:, 0], rtol=1e-10, atol=1e-12).y.T
    return float(abs(truth - solution[:, 1:]).max() / abs(truth).max())


def main() -> None:
    heading("System", "Coarsening", "Predicted", "Observed", "Best of the scan", "Cost of trials",
            "Distance from SciPy")
    runs = exact = near = good = 0
    for name, given in systems():
        (RESULTS / "system.json").write_text(json.dumps(given))
        for coarsen in "125", "250", "500", "1000", "40,25":
            report = run("validate", "averaging", "--system", "system.json", "--t-end", 8,
                         "--steps", 32000, "--tol", 1e-6, "--coarsen", coarsen, "--solution",
                         "u.npy", "--max-iterations", 20, *["--scan", 25] * ("," not in coarsen))
            summary = report["summary"]
            told, taken = summary["iterations"], summary["observed_iterations"]
            best = min(filter(None, (r.get("observed_iterations") for r in report["rows"])),
                       default=None)
            row(name, coarsen, told, taken, best, summary["trial_share"],
                distance_from_scipy(given, np.load(RESULTS / "u.npy")) if coarsen == "500" else "")
            runs += 1
            exact += told == taken
            near += abs((told or 99) - (taken or 99)) <= 1
            good += (taken or 99) <= (best or 99) + 1
    print(f"\n{runs} runs: {exact} predicted exactly, {near} within one; in {good} the window "
          "took at most one more than the best of the scan.")


if __name__ == "__main__":
    main()
