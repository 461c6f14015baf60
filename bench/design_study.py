#!/usr/bin/python3
"""What designed coarse steppers gain, with the real solver's iterations; and how near the pruned
search comes to the exhaustive one."""
import random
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
    ("advection:n=64", 4, 1024, 256, "backward-euler"),
    ("advection:n=64,stencil=u3", 4, 1024, 256, "sdirk3-l"),
    ("wave:n=31", 4, 2048, 256, "backward-euler"),
    ("wave:n=31", 4, 2048, 256, "crank-nicolson")]


def observed(problem: list[Any], best: dict[str, Any]) -> Any:
    setting = [word for key in ("method", "coarsen", "relax", "weight", "cycle")
               for word in (f"--{key}", best[key])]
    return run("validate", "mgrit", *problem, *setting, "--bound", "exact",
               "--max-iterations", 300)["rows"][0]["observed_iterations"]


def gains() -> None:
    heading("Problem", "Fine method", "Steps", "Processors", "Speed-up, named", "Designed",
            "Iterations predicted", "Observed", "Seconds")
    for model, end, steps, processors, method in PROBLEMS:
        problem = ["--model", model, "--t-end", end, "--steps", steps]
        report = run("tune", *problem, "--processors", processors, "--method", method,
                     "--coarse-methods", "design")
        best = report["summary"]
        row(f"`{model}`", method, steps, processors, best["named_speedup"], best["speedup"],
            best["iterations"], observed(problem, best), report["seconds"])


def against_exhaustive() -> None:
    shares = []
    for seed in range(100):
        draw = random.Random(seed)
        steps = draw.choice([48, 64, 96, 100, 128, 200, 256])
        job = ["tune", "--model", draw.choice(["heat:n=7", "heat:n=15", "advection:n=8",
                                               "advection-diffusion:n=8,nu=0.1"]),
               "--t-end", draw.choice([0.1, 1, 4]), "--steps", steps, "--processors",
               steps // draw.choice([1, 2, 4, 8]), "--tol", draw.choice([1e-4, 1e-6, 1e-8]),
               "--method", draw.choice(["backward-euler", "sdirk2-l", "sdirk3-l"])]
        shares.append(run(*job)["summary"]["speedup"]
                      / run(*job, "--search", "exhaustive")["summary"]["speedup"])
    print(f"\nOf {len(shares)} small problems {sum(s >= 0.98 for s in shares)} came within 2% of "
          f"the exhaustive search; the worst had {min(shares):.1%} of its speed-up.")


if __name__ == "__main__":
    for part in sys.argv[1:] or ["gains", "exhaustive"]:
        {"gains": gains, "exhaustive": against_exhaustive}[part]()
