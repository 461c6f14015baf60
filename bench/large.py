#!/usr/bin/env python3
"""Forecasts on meshes of real size: time beside the real solver, and time and memory by unknown.
Usage: bench/large.py [ITERATIONS [PROBLEM]], with the most that the real solver makes (100)"""
import json
import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import meshes

BUILD = Path(__file__).resolve().parent.parent / "build/src"
RUN: dict[str, Any] = {"t_end": 1, "steps": 1024, "coarsen": "4,4", "levels": 3}
FIRST_ORDER: dict[str, Any] = {"matrix": "k.npz", "negate": True, "mass": "m.npz"}
STRUCTURE: dict[str, Any] = {"stiffness": "k.npz", "mass": "m.npz", "rayleigh": "0,0.002"}
JOBS = [(meshes.heat, FIRST_ORDER, (173, 548, 1000)), (meshes.supg, FIRST_ORDER, (173, 548)),
        (meshes.elasticity, STRUCTURE, (122, 387))]


def save(make: Any, n: int) -> int:
    problem = make(n)
    sparse.save_npz("k.npz", problem.stiffness, compressed=False)
    sparse.save_npz("m.npz", problem.mass, compressed=False)
    np.save("u.npy", problem.initial)
    return len(problem.initial)


def forecast(source: dict[str, Any]) -> tuple[dict[str, Any], float, float, float]:
    """The progress first moves when the factors are made."""
    sys.path.insert(0, str(BUILD / "python"))
    import pintbound
    moved: list[float] = []
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
    summary = pintbound.forecast(
        solver="xbraid", initial="u.npy", **source, **RUN,
        progress=lambda done: moved.append(time.perf_counter()) if done else None).summary
    end = time.perf_counter()
    return (summary, end - start, end - moved[0],
            1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before))


def validate(source: dict[str, Any], most: str) -> tuple[float, Any]:
    words = [f"--{key.replace('_', '-')}" + f"={value}" * (value is not True)
             for key, value in {**source, **RUN}.items()]
    start = time.perf_counter()
    done = subprocess.run([BUILD / "pintbound-mpi", "validate", "mgrit", *words, "--format", "json",
                           "--max-iterations", most], capture_output=True, check=True)
    return time.perf_counter() - start, json.loads(done.stdout)["rows"][0]["observed_iterations"]


def alone(function: Any, *arguments: Any) -> Any:
    """In a new process, which has its own peak of memory."""
    with multiprocessing.Pool(1) as pool:
        return pool.apply(function, arguments)


def main() -> None:
    most = sys.argv[1] if sys.argv[1:] else "100"
    for make, source, sizes in JOBS:
        for n in sizes * (make.__name__ in (sys.argv[2:] or make.__name__)):
            unknowns = alone(save, make, n)
            summary, seconds, rest, memory = alone(forecast, source)
            vectors = summary["krylov_vectors"]
            print(f"{make.__name__} {unknowns}: {summary['iterations']} iterations, "
                  f"{summary['solves']} solves, settled {summary['settled']}, {seconds:.2f} s; "
                  f"{1e9 * rest / unknowns / vectors:.0f} ns for each unknown and vector after "
                  f"factorising; {memory / 1e6:.0f} MB, of which the basis "
                  f"{8e-6 * unknowns * vectors:.0f}", flush=True)
            if n == sizes[0]:
                real, taken = validate(source, most)
                print(f"  validate, {taken or 'stopped at ' + most} iterations: "
                      f"{real / seconds:.0f} times as long", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
