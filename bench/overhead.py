"""What a call from Python adds to the library's own time."""
import timeit
from typing import Any

import numpy as np

import pintbound as pb
from pintbound import _core

MODES = -np.logspace(0, 3, 100)
inside: list[float] = []
library_call = _core.call


def timed(*arguments: Any) -> Any:
    start = timeit.default_timer()
    outcome = library_call(*arguments)
    inside.append(timeit.default_timer() - start)
    return outcome


def call() -> None:
    pb.mgrit(MODES, dt=0.01, steps=256, coarsen=[4], bound="exact")


setattr(_core, "call", timed)
whole = np.array(timeit.repeat(call, number=1, repeat=2000))
print(f"a call from Python: {1e3 * np.median(whole):.3f} ms, of which "
      f"{1e3 * np.median(whole - inside):.3f} ms are outside the library")
