#!/usr/bin/env python3
"""Times everyday jobs beside another build, whole process and in turn, with both answers.
Usage: bench/release.py OTHER/pintbound [PATTERN]"""
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Iterator

PROGRAM = Path(__file__).resolve().parent.parent / "build/src/pintbound"
MODES = ["heat:n=100,dim=2", "heat:n=1e4", "advection-diffusion:n=1e4,nu=0.01", "advection:n=1e4",
         "wave:n=5000"]
BLOCKS = ["heat:n=100,dim=2 --method bdf2", "wave:n=5000 --method bdf2",
          "wave:n=5000 --method newmark", "heat:n=99,dim=2 --coarsen-space 2",
          "advection-diffusion:n=1e4,nu=0.01 --coarsen-space 2"]
ON_ALL = ["mgrit", "mgrit --coarsen 10,10", "tune --processors 256", "forecast --solver xbraid"]
ON_MODES = ["parareal --coarsen 100", "forecast --solver pymgrit --coarsen 10,10",
            "tune --solver xbraid --processors 256", "compare --processors 256"]
OTHERS = [
    "mgrit --model heat:n=57 --t-end 1 --steps 4096 --levels 2..6",
    "mgrit --model heat:n=57 --t-end 1 --steps 4096 --levels 11 --cycle F",
    "mgrit --model heat:n=57 --t-end 1 --steps 2^30 --levels 30 --cycle F",
    "mgrit --region imaginary --steps 65536 --coarsen 4 --method sdirk2-l",
    "mgrit --region negative-real --steps 4096 --coarsen 4,4",
    "mgrit --model advection-diffusion:n=512,dim=2,nu=0.01 --t-end 4 --steps 1024 --coarsen 4,4",
    "tune --model heat:n=63 --t-end 1 --steps 1024 --processors 64",
    "tune --model heat:n=1e4 --t-end 1 --steps 1e6 --processors 4096",
    "tune --model heat:n=63 --t-end 1 --steps 4096 --processors 256 --coarse-methods design",
    "forecast --solver xbraid --cycle F --model wave:n=63 --method newmark --t-end 1 --steps 512",
    "forecast --solver pysdc --model heat:n=1e4 --dt 1e-4 --steps 64"]


def jobs() -> Iterator[str]:
    for problem in MODES + BLOCKS:
        for command in ON_ALL + ON_MODES * (problem in MODES):
            # All ones would be a steady state of the periodic models.
            start = " --initial pulse.txt" * ("--solver" in command and "advection" in problem)
            yield f"{command} --model {problem} --t-end 1 --steps 1e4{start}"
    yield from OTHERS


def run(program: Path, job: str, folder: str) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run([str(program), *job.split(), "--format", "json"], cwd=folder,
                          capture_output=True, check=True)
    seconds = time.perf_counter() - start
    summary = json.loads(done.stdout)["summary"]
    figures = [summary.get(key) for key in ("least_iterations", "iterations", "speedup")]
    return seconds, " ".join([f"{x:.4g}" for x in figures if isinstance(x, (int, float))]
                             + [summary["standing"]])


def main() -> None:
    programs = Path(sys.argv[1]).resolve(), PROGRAM
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pulse.txt").write_text("1\n" * 3001 + "0\n" * 6999)
        for job in jobs():
            if not re.search("".join(sys.argv[2:]), job):
                continue
            runs: list[list[tuple[float, str]]] = []
            while len(runs) < 9 and sum(own[0] for pair in runs for own in pair) < 1:
                runs.append([run(program, job, folder) for program in programs])
            other, own = (statistics.median(pair[k][0] for pair in runs) for k in (0, 1))
            print(f"{own / other:5.2f} x {own:7.3f} s | {runs[0][0][1]} -> {runs[0][1][1]} | "
                  + job.replace(" --t-end 1 --steps 1e4", ""), flush=True)


if __name__ == "__main__":
    main()
