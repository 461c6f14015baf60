"""The user's functions, as the library calls them."""
import inspect
import json
import numbers
from typing import Any, Callable, Mapping, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from ._arguments import PATHS, Data, as_json, is_sparse, numbers_in
from ._errors import Error

# These mean a mistake in the function, and not a solve that failed.
MISTAKES = (Error, TypeError, NameError, AttributeError, LookupError, ImportError, OSError,
            MemoryError, NotImplementedError)


class Numbers(NamedTuple):
    """Those that the functions of a call compute in."""
    is_complex: bool = False
    epsilon: float = 0


class OtherNumbers(Exception):
    """A function gave a complex value for a real one, or a coarser one: the call starts again."""


def epsilon_of(array: NDArray[Any]) -> float:
    epsilon = float(np.finfo(array.dtype).eps) if array.dtype.kind in "fc" else 0
    return epsilon if epsilon > 1e-15 else 0


class Function(NamedTuple):
    keyword: str
    name: str
    like: NDArray[Any]  # has the shape and dtype of a state
    at: Callable[[Any, float, float], Any]  # of u, t and dt
    steady: bool = True
    start: Optional[NDArray[np.float64]] = None  # u(0): a row of real parts, and one of imaginary

    def state(self, values: NDArray[Any]) -> Any:
        dtype = self.like.dtype if epsilon_of(self.like) else values.dtype
        with np.errstate(over="ignore"):
            state = values.astype(np.result_type(dtype, 1j) if values.dtype == complex else dtype)
        return state.reshape(self.like.shape)[()]

    def checked(self, value: Any, kind: Numbers) -> NDArray[Any]:
        if value is None:
            raise Error(f"{self.name} returned None; it must return the new vector")
        array = numbers_in(value, f"the value of {self.name}")
        if array.shape != self.like.shape and not array.size == self.like.size == 1:
            raise Error(f"{self.name} returned the shape {array.shape} for a vector of shape "
                        f"{self.like.shape}; it must return the same shape")
        shown = Numbers(kind.is_complex or array.dtype.kind == "c",
                        max(kind.epsilon, epsilon_of(array)))
        if shown.is_complex > kind.is_complex or shown.epsilon > kind.epsilon:
            raise OtherNumbers(shown)
        return array

    def data(self, kind: Numbers, failures: Optional[list[Exception]]) -> Data:
        """With `failures`, a step that raises has failed, like one that gives NaN."""
        dtype = complex if kind.is_complex else float

        def call(given: bytes, level: int, t: float, dt: float) -> bytes:
            try:
                value = self.at(self.state(np.frombuffer(given, dtype)), t, dt)
            except Exception as failure:
                if failures is None or isinstance(failure, MISTAKES):
                    raise
                failures[:] = [failure]
                return np.full(self.like.size, np.nan, dtype).tobytes()
            return self.checked(value, kind).astype(dtype).tobytes()
        real, imag = (0, 0) if self.start is None else (part.ctypes.data for part in self.start)
        return Data(self.name, self.like.size, real=real, imag=imag, function=call,
                    is_complex=kind.is_complex, steady=self.steady, epsilon=kind.epsilon)


def start_of(state: NDArray[Any], name: str) -> NDArray[np.float64]:
    if not state.size or not np.isfinite(state).all():
        raise Error(f"{name} must hold finite numbers")
    return np.array([state.real.ravel(), state.imag.ravel()], float)


def sizes_of(size: Any) -> list[int]:
    sizes = list(size) if isinstance(size, (list, tuple)) else [size]
    if not sizes or not all(isinstance(n, numbers.Integral) and 0 < int(n) < 2**31 for n in sizes):
        raise Error("give `initial`, or as `size` the whole number of unknowns that `step` takes")
    return [int(n) for n in sizes]


def with_time(step: Callable[..., Any]) -> Optional[Callable[[Any, float, float], Any]]:
    """None unless it has a parameter named t beside two others."""
    try:
        parameters = inspect.signature(step).parameters
    except (TypeError, ValueError):  # some compiled functions show none
        return None
    if "t" not in parameters or len(parameters) < 3:
        return None
    place = list(parameters).index("t")
    if place > 2 or parameters["t"].kind is inspect.Parameter.KEYWORD_ONLY:
        return lambda u, t, dt: step(u, dt, t=t)
    return lambda u, t, dt: step(*[u, dt][:place], t, *[u, dt][place:])


def state_in(options: dict[str, Any], name: str) -> Optional[NDArray[Any]]:
    """Leaves it flat, as the library takes it."""
    value = options.get(name)
    if value is None or isinstance(value, PATHS) or is_sparse(value):
        return None
    state = numbers_in(value, name)
    options[name] = state.ravel()
    return state


def from_step(options: dict[str, Any], keeps_initial: bool) -> list[Function]:
    step, size = options.pop("step"), options.pop("size", None)
    steps = list(step) if isinstance(step, (list, tuple)) else [step]
    if not steps or not all(map(callable, steps)):
        raise Error("`step` must be a function f(u, dt), or a list with one for each level")
    initial, about = state_in(options, "initial"), state_in(options, "about")
    like = about if initial is None else initial
    start = None if initial is None or "about" in options else start_of(initial, "`initial`")
    if start is not None and not keeps_initial:
        del options["initial"]
    sizes = sizes_of(like.size if size is None and like is not None else size)
    if len(sizes) > len(steps):
        raise Error(f"`size` lists {len(sizes)} levels, but `step` {len(steps)}; give one for each")
    if start is not None and start.shape[1] != sizes[0]:
        raise Error(f"`initial` has {start.shape[1]} values, but `size` is {sizes[0]}")

    def function(level: int) -> Function:
        n, timed = sizes[min(level, len(sizes) - 1)], with_time(steps[level])
        own = like if like is not None and like.size == n else np.empty(n, getattr(like, "dtype",
                                                                                   float))
        return Function("step", f"step[{level}]" if len(steps) > 1 else "step", own,
                        timed or (lambda u, t, dt: steps[level](u, dt)), not timed,
                        None if level else start)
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
    like = np.empty(len(system["initial"]), complex if has_complex(system) else float)
    return Function("nonlinearity", "nonlinearity", like, lambda u, t, dt: nonlinearity(u))
