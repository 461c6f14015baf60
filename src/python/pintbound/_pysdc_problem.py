"""The objects of a pySDC description as vectors and matrices. Only their methods are used."""
from types import SimpleNamespace
from typing import Any, Callable, Optional

import numpy as np
from numpy.typing import NDArray

from ._arguments import Data
from ._errors import Error
from ._functions import MISTAKES
from ._probing import Entries, matrix_of

Vector = NDArray[Any]
EVALUATE, SOLVE, RESTRICT, PROLONG = range(4)


def array_of(state: Any) -> Any:
    """A view of its values. A PETSc vector has one."""
    return state.getArray() if hasattr(state, "getArray") else state


def copy_of(state: Any) -> Any:
    """PETSc's own copy would lose pySDC's type."""
    return state.copy() if isinstance(state, np.ndarray) else type(state)(state)


class SameGrid:
    """A `space_transfer_class` for levels that differ only in their nodes."""

    def __init__(self, fine_prob: Any, coarse_prob: Any, params: Any) -> None:
        self.params = SimpleNamespace()

    def restrict(self, u: Any) -> Any:
        return copy_of(u)

    prolong = restrict


class Level:
    def __init__(self, problem: Any, imex: bool, start: float, initial: Any) -> None:
        self.problem, self.imex, self.start = problem, imex, start
        self.transfer: Any = None
        self.coarser: Optional[Level] = None
        makes = hasattr(problem, "dtype_u") and hasattr(problem, "init")
        self.like = problem.dtype_u(problem.init) if makes else initial
        values = array_of(self.like)
        if not isinstance(values, np.ndarray):
            raise Error(f"`problem_class`: the states of {type(problem).__name__} are of the type "
                        f"{type(self.like).__name__}, and only NumPy arrays and PETSc vectors are "
                        "followed")
        self.size, self.shape = values.size, values.shape
        self.dtype: Any = complex if values.dtype.kind == "c" else float
        probe = np.linspace(1, 2, self.size + 1)[1:]
        if not np.isclose(np.max(abs(self.state(probe))), 2):
            raise Error(f"`problem_class`: abs() of a {type(self.like).__name__} is not its "
                        "largest value, and no other norm of the residual is modelled")

    def state(self, values: Vector) -> Any:
        state = copy_of(self.like)
        array_of(state)[...] = values.reshape(self.shape)
        return state

    def values(self, state: Any) -> Vector:
        values = np.array(array_of(state)).ravel()
        if values.size != self.size or not np.can_cast(values.dtype, self.dtype):
            raise Error(f"`problem_class` gave {values.size} values of {values.dtype} for a state "
                        f"with {self.size} of {np.dtype(self.dtype)}; check `sweeper_class`")
        return values

    def rates(self, u: Vector, t: float) -> list[Vector]:
        f = self.problem.eval_f(self.state(u), self.start + t)
        if hasattr(f, "impl") != self.imex:
            raise Error("`sweeper_class`: imex_1st_order is for a problem whose eval_f gives impl "
                        "and expl, and generic_implicit for any other")
        return [self.values(part) for part in ((f.impl, f.expl) if self.imex else (f,))]

    def solve(self, right: Vector, weight: float, guess: Vector, t: float) -> Vector:
        return self.values(self.problem.solve_system(self.state(right), weight, self.state(guess),
                                                     self.start + t))

    def restrict(self, u: Vector) -> Vector:
        assert self.coarser
        return self.coarser.values(self.transfer.restrict(self.state(u))) if self.transfer else u

    def prolong(self, u: Vector) -> Vector:
        assert self.coarser
        return self.values(self.transfer.prolong(self.coarser.state(u))) if self.transfer else u

    def act(self, action: int, t: float, weight: float, u: Vector, guess: Vector) -> list[Vector]:
        if action == EVALUATE:
            return self.rates(u, t)
        if action == SOLVE:
            return [self.solve(u, weight, guess, t)]
        if not self.coarser:  # further levels share its grid
            return [u]
        return [self.restrict(u) if action == RESTRICT else self.prolong(u[:self.coarser.size])]

    def data(self, name: str, failures: list[Exception]) -> Data:
        """A function that raises has failed, like one that gives NaN."""
        def call(given: bytes, action: int, t: float, weight: float) -> bytes:
            room = np.frombuffer(given, self.dtype).copy()
            try:
                result = np.concatenate(self.act(action, t, weight, *room.reshape(2, -1)))
                room[:result.size] = result
            except Exception as failure:
                if isinstance(failure, MISTAKES):
                    raise
                failures[:] = [failure]
                room[:] = np.nan
            return room.tobytes()
        return Data(name, self.size, 2, function=call, is_complex=self.dtype is complex)

    def jacobians(self, u: Vector, linear: bool) -> Optional[list[Entries]]:
        """Of each part at the start. A linear part is probed far above its forcing."""
        base = self.rates(0 * u if linear else u, 0)
        h = (abs(u).max() or 1) * (2.0 ** 30 if linear else 1e-5)

        def change(part: int) -> Callable[[Vector], Vector]:
            if linear:
                return lambda v: (self.rates(h * v, 0)[part] - base[part]) / h
            return lambda v: (self.rates(u + h * v, 0)[part]
                              - self.rates(u - h * v, 0)[part]) / (2 * h)
        found = [matrix_of(change(part), self.size, self.dtype, 1e-12 if linear else 1e-6)
                 for part in range(len(base))]
        return None if any(each is None for each in found) else [each for each in found if each]

    def is_affine(self, u: Vector, matrices: Optional[list[Entries]], times: Vector) -> bool:
        """Along a line through u(0) and noise; with matrices, that they hold at all these times."""
        noise = np.random.default_rng(0).uniform(-1, 1, self.size) * (abs(u).max() or 1)
        for t in times:
            for v in u + 0.1 * noise, 3 * noise:
                zero, half, whole = (self.rates(share * v, t) for share in (0, 0.5, 1))
                for k, part in enumerate(whole):
                    told = matrices[k].times(v) if matrices else 2 * (half[k] - zero[k])
                    if not abs(part - zero[k] - told).max() <= 1e-12 * abs(part).max():
                        return False
        return True

    def solves_exactly(self, u: Vector, dt: float, matrix: Entries, slack: float) -> bool:
        right = u + np.random.default_rng(1).uniform(-1, 1, self.size) * (abs(u).max() or 1)
        v = self.solve(right, dt / 2, u, dt)
        miss = abs(v - dt / 2 * self.rates(v, dt)[0] - right).max()
        noise = 1e-14 * (abs(right).max() + dt * abs(matrix.data).max(initial=0) * abs(v).max())
        return bool(miss <= max(slack, noise))
