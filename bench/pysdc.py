#!/usr/bin/env python3
"""A forecast from a description, beside pySDC's own run: 2-D heat with 255² unknowns.
It needs pySDC, and the package of a build on PYTHONPATH."""
import time
from importlib import import_module
from typing import Any

import pintbound as pb


def theirs(module: str, name: str) -> Any:
    return getattr(import_module(f"pySDC.implementations.{module}"), name)


if __name__ == "__main__":
    description = {
        "problem_class": theirs("problem_classes.HeatEquation_ND_FD", "heatNd_unforced"),
        "problem_params": {"nu": 0.1, "freq": (2, 2), "nvars": (255, 255), "bc": "dirichlet-zero"},
        "sweeper_class": theirs("sweeper_classes.generic_implicit", "generic_implicit"),
        "sweeper_params": {"num_nodes": 3, "quad_type": "RADAU-RIGHT", "QI": "LU"},
        "level_params": {"dt": 0.05, "restol": 1e-8}, "step_params": {"maxiter": 50}}
    start = time.perf_counter()
    told = pb.forecast(description=description, num_procs=2, t_end=0.2).summary["step_iterations"]
    middle = time.perf_counter()
    controller = theirs("controller_classes.controller_nonMPI", "controller_nonMPI")(
        2, {"logger_level": 40}, description)
    _, stats = controller.run(controller.MS[0].levels[0].prob.u_exact(0), 0, 0.2)
    print(f"told {told}, took {[count for key, count in stats.items() if key.type == 'niter']}; "
          f"the run takes {(time.perf_counter() - middle) / (middle - start):.0f} times as long")
