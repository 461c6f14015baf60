"""The user's functions, as the library calls them."""
import json
import numbers
from typing import Any, Callable, Mapping, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from ._arguments import Data, as_json, numbers_in
from ._errors import Error


class TurnedComplex(Exception):
    """A function gave a complex value for a real one, so the call must start again."""


class Function(NamedTuple):
    keyword: str
    name: str
    size: int
    at: Callable[[NDArray[Any], float, float], Any]  # of u, t and dt
    steady: bool = True
    is_complex: bool = False  # known beforehand
    start: Optional[NDArray[np.float64]] = None  # u(0): a row of real parts, and one of imaginary

    def data(self, is_complex: bool) -> Data:
        dtype = complex if is_complex else float

        def call(given: bytes, level: int, t: float, dt: float) -> bytes:
            value = self.at(np.frombuffer(given, dtype).copy(), t, dt)
            if value is None:
                raise Error(f"{self.name} returned None; it must return the new vector")
            array = numbers_in(value, f"the value of {self.name}")
            if array.shape != (self.size,) and not (array.ndim == 0 and self.size == 1):
                raise Error(f"{self.name} returned the shape {array.shape} for a vector of shape "
                            f"({self.size},); it must return the same shape")
            if array.dtype.kind == "c" and not is_complex:
                raise TurnedComplex
            return array.astype(dtype).tobytes()
        real, imag = (0, 0) if self.start is None else (part.ctypes.data for part in self.start)
        return Data(self.name, self.size, real=real, imag=imag, function=call,
                    is_complex=is_complex, steady=self.steady)


def sizes_of(size: Any) -> list[int]:
    sizes = list(size) if isinstance(size, (list, tuple)) else [size]
    if not sizes or not all(isinstance(n, numbers.Integral) and 0 < int(n) < 2**31 for n in sizes):
        raise Error("give `size`, the number of unknowns that `step` takes, as a whole number")
    return [int(n) for n in sizes]


def from_step(step: Any, size: Optional[Any], about: Any) -> list[Function]:
    steps = list(step) if isinstance(step, (list, tuple)) else [step]
    if not steps or not all(map(callable, steps)):
        raise Error("`step` must be a function f(u, dt), or a list with one for each level")
    sizes = sizes_of(np.size(about) if size is None and np.ndim(about) else size)
    if len(sizes) > len(steps):
        raise Error(f"`size` lists {len(sizes)} levels, but `step` {len(steps)}; give one for each")

    def function(level: int) -> Function:
        return Function("step", f"step[{level}]" if len(steps) > 1 else "step",
                        sizes[min(level, len(sizes) - 1)], lambda u, t, dt: steps[level](u, dt))
    return [function(level) for level in range(len(steps))]


def has_complex(system: Mapping[str, Any]) -> bool:
    """Whether a number in it is complex, as such or as a pair."""
    plain = json.loads(json.dumps(dict(system), default=as_json))
    rows = [plain["initial"], *(plain["linear"] if isinstance(plain.get("linear"), list) else ()),
            [term.get("coefficient") for term in plain.get("terms", ()) if isinstance(term, dict)]]
    return any(isinstance(value, list) and value[1:] != [0]
               for row in rows if isinstance(row, list) for value in row)


def from_nonlinearity(nonlinearity: Any, system: Any) -> Function:
    if not callable(nonlinearity):
        raise Error("`nonlinearity` must be a function N(u)")
    if not isinstance(system, Mapping) or "initial" not in system:
        raise Error("beside `nonlinearity`, give `system` as a dictionary with linear and initial")
    return Function("nonlinearity", "nonlinearity", len(system["initial"]),
                    lambda u, t, dt: nonlinearity(u), is_complex=has_complex(system))
