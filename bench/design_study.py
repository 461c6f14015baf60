#!/usr/bin/python3
"""What designed coarse steppers gain, with the real solver's iterations; and how near the pruned
search comes to the exhaustive one."""
import random
import statistics
import sys
from typing import Any

from studies import heading, row, run

PROBLEMS = [
    ("heat:n=63", 1, 4096, 256, "backward-euler"),
    ("heat:n=63", 1, 4096, 256, "sdirk2-l"),
    ("heat:n=63", 1, 4096, 32, "backward-euler"),
    ("heat:n=31,dim=2", 0.1, 2048, 128, "backward-euler"),
    ("heat:n=15,dim=2,nu2=0.001", 1, 8192, 1024, "sdirk3-l"),
    ("heat:n=127", 0.01, 16384, 2048, "crank-nicolson"),
    ("advection-diffusion:n=64,nu=0.1", 1, 4096, 256, "backward-euler"),
    ("advection-diffusion:n=64,nu=0.01", 1, 2048, 256, "sdirk2-l"),
    ("advection:n=64,stencil=u3", 4, 1024, 256, "sdirk3-l"),
    ("advection:n=512,stencil=u3", 6.8, 4096, 1024, "sdirk3-l"),
    ("advection:n=256,stencil=u3", 3.4, 1024, 256, "ssprk3"),
    ("advection:n=32,dim=2,stencil=u3", 2, 1024, 256, "sdirk3-l"),
    ("wave:n=31", 4, 2048, 256, "crank-nicolson")]


def observed(problem: list[Any], best: dict[str, Any]) -> Any:
    setting = [word for key in ("method", "coarsen", "relax", "weight", "cycle")
               for word in (f"--{key}", best[key])]
    return run("validate", "mgrit", *problem, *setting, "--bound", "exact",
               "--max-iterations", 300)["rows"][0]["observed_iterations"]


def gains() -> None:
    heading("Problem", "Fine method", "Steps", "Processors", "Speed-up, named", "Designed",
            "Family", "Alone",
            "Iterations predicted", "Observed", "Seconds")
    for model, end, steps, processors, method in PROBLEMS:
        problem = ["--model", model, "--t-end", end, "--steps", steps]
        report = run("tune", *problem, "--processors", processors, "--method", method,
                     "--coarse-methods", "design", "--steppers", "step")
        best = report["summary"]
        family = ("sdirk" if "halo" not in best else
                  "polynomial" if "degrees" in " ".join(report["notes"]) else "stencil")
        row(f"`{model}`", method, steps, processors, best["named_speedup"], best["speedup"],
            family, best.get("speedup_alone"),
            best["iterations"], observed(problem, best), report["seconds"])


def against_exhaustive() -> None:
    heading("Steps", "Problems", "Shown to be the best", "Within 2% of `--search exhaustive`",
            "Worst share of its speed-up", "Median seconds")
    for problems, lengths in (100, [48, 64, 96, 100, 128, 200, 256]), (30, [512, 1000, 2048]):
        shares, seconds, shown = [], [], 0
        for seed in range(1000, 1000 + problems):
            draw = random.Random(seed)
            steps = draw.choice(lengths)
            job = ["tune", "--model", draw.choice(["heat:n=7", "heat:n=15", "advection:n=8",
                                                   "advection-diffusion:n=8,nu=0.1"]),
                   "--t-end", draw.choice([0.1, 1, 4]), "--steps", steps, "--processors",
                   steps // draw.choice([1, 2, 4, 8]), "--tol", draw.choice([1e-4, 1e-6, 1e-8]),
                   "--method", draw.choice(["backward-euler", "sdirk2-l", "sdirk3-l"])]
            report = run(*job)
            best = report["summary"]
            shown += best.get("speedup_limit") == best["speedup"]
            seconds.append(report["seconds"])
            shares.append(best["speedup"]
                          / run(*job, "--search", "exhaustive")["summary"]["speedup"])
        row(f"{lengths[0]} to {lengths[-1]}", problems, shown, sum(s >= 0.98 for s in shares),
            f"{min(shares):.1%}", statistics.median(seconds))


if __name__ == "__main__":
    for part in sys.argv[1:] or ["gains", "exhaustive"]:
        {"gains": gains, "exhaustive": against_exhaustive}[part]()
