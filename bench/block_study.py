#!/usr/bin/python3
"""Real MGRIT solves on seeded problems of every kind whose step is a matrix: whether a proven bound
is broken, and how near the worst guess comes to it."""
import importlib
import statistics
import sys
from typing import Any

import numpy as np

from studies import RESULTS, ROOT, heading, row, run

SEEDS = range(100, 112)
sys.path.insert(0, str(ROOT / "tests/python"))
problems = importlib.import_module("problems")


def save(name: str, array: Any) -> str:
    np.save(RESULTS / name, array)
    return name + ".npy"


heading("Kind", "Runs", "Bounds broken", "Worst guess, least", "Median", "Random guess, median")
for kind in problems.KINDS:
    shares: dict[str, list[float]] = {"worst": [], "random": []}
    broken = 0
    for seed in SEEDS:
        options = problems.Problem(kind, seed, save, most_steps=400).options
        for guess, found in shares.items():
            result = run("validate", "mgrit", *options, "--guess", guess)["rows"][0]
            broken += result["holds"] is False
            if result["observed_error"] is not None:
                found.append(float(result["observed_error"]) / float(result["exact"]))
    row(kind, 2 * len(SEEDS), broken, min(shares["worst"]), statistics.median(shares["worst"]),
        statistics.median(shares["random"]))
