#!/usr/bin/env python3
"""Modes on unequal steps: how time and memory grow with the steps and with the modes."""
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

PROGRAM = Path(__file__).resolve().parent.parent / "build/src/pintbound"
JOBS = "mgrit --coarsen 4,4", "forecast --solver xbraid --coarsen 4,4 --levels 3"


def measure(job: str, modes: int, steps: int, folder: str) -> tuple[float, float]:
    """Seconds and megabytes."""
    np.save(f"{folder}/t.npy", np.linspace(0, 1, steps + 1) ** 2)
    start = time.perf_counter()
    child = subprocess.Popen([PROGRAM, *job.split(), "--model", f"heat:n={modes}", "--times",
                              f"{folder}/t.npy"], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"{job} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for command in JOBS:
            base = measure(command, 10000, 10000, scratch)
            print(f"{command}: 10000 modes on 10000 steps take {base[0]:.2f} s, {base[1]:.0f} MB")
            for size in (10000, 40000), (40000, 10000):
                seconds, megabytes = measure(command, *size, scratch)
                print(f"  {size[0]} modes on {size[1]} steps: {seconds / base[0]:.1f} times the "
                      f"time, and {megabytes / base[1]:.1f} times the memory")
