"""PyMGRIT's problems as steppers and options. Only their methods are used, and not the package."""
import warnings
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

from ._commands import Command
from ._errors import Error, PintboundWarning
from ._functions import Function

HIERARCHY = "coarsen", "levels"


def values_of(vector: Any) -> NDArray[Any]:
    return np.ravel(np.array(vector.pack() if hasattr(vector, "pack") else vector.get_values()))


def vector_of(application: Any, values: NDArray[Any]) -> Any:
    vector = application.vector_template.clone_zero()
    packs = hasattr(vector, "pack")
    shaped = values.reshape(np.shape(vector.pack() if packs else vector.get_values()))
    (vector.unpack if packs else vector.set_values)(shaped if shaped.ndim else shaped[()])
    return vector


def function_of(application: Any, level: int) -> Function:
    times = np.asarray(application.t, float)
    own = (times[-1] - times[0]) / (times.size - 1)

    def step(u: NDArray[Any], t: float, dt: float) -> NDArray[Any]:
        at = round(t / dt)
        ends = times[at:at + 2] if np.isclose(dt, own, 1e-9, 0) else times[0] + [t, t + dt]
        return values_of(application.step(vector_of(application, u), *ends))
    start = values_of(application.vector_t_start)
    return Function("step", f"applications[{level}]", values_of(application.vector_template).size,
                    step, steady=False, start=np.array([start.real, start.imag], float))


def takes_any_step(applications: Any) -> bool:
    """Whether the coarse levels are one stepper, and it follows the times that it is given."""
    u = np.random.default_rng(0).normal(size=values_of(applications[0].vector_template).size)

    def image(application: Any, of: Any) -> NDArray[Any]:
        return values_of(application.step(vector_of(application, u.copy()), of.t[0], of.t[1]))

    def agree(one: Any, other: Any) -> bool:
        return bool(np.linalg.norm(one - other) <= 1e-9 * np.linalg.norm(other - u))
    if any(values_of(each.vector_template).size != u.size for each in applications):
        return False
    fine, first, *others = applications
    return (not agree(image(first, fine), image(first, first))
            and all(agree(image(first, each), image(each, each)) for each in others))


def factors_of(grids: list[NDArray[Any]]) -> list[int]:
    steps = [(grid[-1] - grid[0]) / max(1, grid.size - 1) for grid in grids]
    for level, (grid, dt) in enumerate(zip(grids, steps)):
        if not dt > 0 or not np.allclose(np.diff(grid), dt, rtol=1e-6, atol=0):
            raise Error(f"applications[{level}].t must rise in equal steps")
    factors = [max(1, round(coarse / fine)) for fine, coarse in zip(steps, steps[1:])]
    for level, factor in enumerate(factors):
        kept, coarse = grids[level][::factor], grids[level + 1]
        if kept.size != coarse.size or not np.allclose(kept, coarse, rtol=0, atol=1e-6 * steps[0]):
            raise Error(f"applications[{level + 1}].t must be every m-th point of the level above")
    return factors


def matrix_of(transfer: Callable[[Any], Any], application: Any) -> NDArray[Any]:
    units = np.eye(values_of(application.vector_template).size)
    return np.array([values_of(transfer(vector_of(application, unit))) for unit in units]).T


def norm_scale_of(application: Any) -> float:
    samples = np.random.default_rng(0).normal(size=(2, values_of(application.vector_template).size))
    scales = [vector_of(application, u.copy()).norm() / np.linalg.norm(u) for u in samples]
    if np.isclose(scales[0], scales[1], rtol=1e-9):
        return float(scales[0])
    warnings.warn("the vectors' norm is no multiple of the 2-norm, in which the figures are; give "
                  "its Gram matrix as `mass`", PintboundWarning, stacklevel=6)
    return 1


def check_starts(applications: Any, restrictions: list[NDArray[Any]]) -> None:
    starts = [values_of(each.vector_t_start) for each in applications]
    for level, (fine, coarse) in enumerate(zip(starts, starts[1:])):
        fine = restrictions[level] @ fine if level < len(restrictions) else fine
        if fine.size == coarse.size and abs(fine - coarse).max() > 1e-9 * abs(fine).max():
            warnings.warn(f"applications[{level + 1}] has an initial value of its own, from which "
                          "nested iteration starts; the forecast takes that of the level above, so "
                          "its residuals are near the real ones, and not equal",
                          PintboundWarning, stacklevel=6)
            return


def unfold(command: Command, options: dict[str, Any]) -> list[Function]:
    """Replaces `applications` and `transfers` in `options` by what they imply."""
    applications = options.pop("applications")
    needs = "t", "step", "vector_template", "vector_t_start"
    if not (isinstance(applications, (list, tuple)) and len(applications) > 1
            and all(hasattr(each, name) for each in applications for name in needs)):
        raise Error("`applications` is PyMGRIT's list of problems, for two levels or more")
    searches = ("processors" in command.options and options.get("transfers") is None
                and "levels" in command.options and takes_any_step(applications))
    for name in ("step", "size", "steps", "dt", "t_end", *(() if searches else HIERARCHY)):
        if name in options:
            raise Error(f"`applications` already sets `{name}`; leave it out")
    grids = [np.asarray(each.t, float) for each in applications]
    factors = factors_of(grids)
    options.update(steps=grids[0].size - 1, t_end=grids[0][-1] - grids[0][0])
    if searches:
        applications = applications[:2]
    elif "levels" in command.options:
        options.update(coarsen=factors, levels=len(applications))
    elif len(applications) > 2:
        raise Error(f"{command.name} has two levels; give two `applications`, or use mgrit")
    else:
        options.update(coarsen=factors)
    transfers = options.pop("transfers", None)
    if transfers is not None:
        if len(transfers) + 1 != len(applications):
            raise Error("`transfers` needs one grid transfer below each level but the last")
        options["restrict"] = [matrix_of(t.restriction, a) for t, a in zip(transfers, applications)]
        options["prolong"] = [matrix_of(t.interpolation, a)
                              for t, a in zip(transfers, applications[1:])]
    scale = 1 if "mass" in options else norm_scale_of(applications[0])
    if "log" in command.options:
        options.setdefault("solver", "pymgrit")
        options.setdefault("norm_scale", scale)
    if "solver" in options:
        options.setdefault("initial", values_of(applications[0].vector_t_start))
        if options.get("skip", True) not in (False, "off"):
            check_starts(applications, options.get("restrict", []))
    return [function_of(each, level) for level, each in enumerate(applications)]
