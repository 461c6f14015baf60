"""PyMGRIT's problems as steppers and options. Only their methods are used, and not the package."""
import warnings
from bisect import bisect_left
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

from ._commands import Command
from ._errors import Error, PintboundWarning
from ._functions import Function, start_of
from ._probing import Entries, by_colours, matrix_of

HIERARCHY = "coarsen", "levels"


def data_of(vector: Any) -> Any:
    """An array or a number, or a list of those."""
    return vector.pack() if hasattr(vector, "pack") else vector.get_values()


def flat(data: Any) -> NDArray[Any]:
    if isinstance(data, (list, tuple)):
        return np.concatenate([flat(part) for part in data])
    return np.ravel(np.array(data))


def shaped_like(data: Any, values: NDArray[Any]) -> Any:
    if isinstance(data, (list, tuple)):
        ends = np.cumsum([flat(part).size for part in data])
        return list(map(shaped_like, data, np.split(values, ends[:-1])))
    return values.reshape(np.shape(data))[()]


def values_of(vector: Any) -> NDArray[Any]:
    return flat(data_of(vector))


def vector_of(application: Any, values: NDArray[Any]) -> Any:
    vector = application.vector_template.clone_zero()
    fill = vector.unpack if hasattr(vector, "pack") else vector.set_values
    fill(shaped_like(data_of(vector), values))
    return vector


def is_uniform(times: NDArray[Any]) -> bool:
    return bool(np.allclose(np.diff(times), (times[-1] - times[0]) / (times.size - 1), 1e-9, 0))


def function_of(application: Any, level: int, times: NDArray[Any]) -> Function:
    """Equal steps are counted from 0. The application gets the very numbers of its grid."""
    points = times.tolist()
    origin, rounding = points[0] * is_uniform(times), 1e-3 * np.diff(times).min()

    def on_grid(t: float) -> float:
        nearest = points[min(bisect_left(points, t - rounding), len(points) - 1)]
        return float(nearest if abs(nearest - t) <= rounding else t)

    def step(u: NDArray[Any], t: float, dt: float) -> NDArray[Any]:
        return values_of(application.step(vector_of(application, u), on_grid(origin + t),
                                          on_grid(origin + t + dt)))
    name, start = f"applications[{level}]", values_of(application.vector_t_start)
    return Function("step", name, start, step, False, start_of(start, f"{name}.vector_t_start"))


def takes_any_step(applications: Any) -> bool:
    """Whether the coarse levels are one stepper, and it follows the times that it is given."""
    u = values_of(applications[0].vector_t_start)
    u = u + 1e-3 * (abs(u).max() or 1) * np.random.default_rng(0).random(u.size).astype(u.dtype)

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
    for level, grid in enumerate(grids):
        if grid.size < 2 or not (np.diff(grid) > 0).all():
            raise Error(f"applications[{level}].t must hold two or more times that rise")
    factors = [int(abs(fine - coarse[1]).argmin()) for fine, coarse in zip(grids, grids[1:])]
    rounding = 1e-6 * np.diff(grids[0]).min()
    for level, factor in enumerate(factors):
        kept, coarse = grids[level][::factor or 1], grids[level + 1]
        if kept.size != coarse.size or not np.allclose(kept, coarse, rtol=0, atol=rounding):
            raise Error(f"applications[{level + 1}].t must be every m-th point of the level above")
    return factors


def transfer_of(transfer: Callable[[Any], Any], application: Any) -> Entries:
    template = values_of(application.vector_template)

    def apply(u: NDArray[Any]) -> NDArray[Any]:
        return values_of(transfer(vector_of(application, u)))
    found = (matrix_of(apply, template.size, float, 1e-6)
             or by_colours(apply, template.size, float, template.size, 0))
    probe = np.random.default_rng(0).normal(size=template.size)
    if not found or abs(found.times(probe) - apply(probe.copy())).max() > 1e-5 * abs(probe).max():
        raise Error("`transfers` must be linear; move what one adds into the problem")
    return found


def norm_scale_of(application: Any) -> float:
    samples = np.random.default_rng(0).normal(size=(2, values_of(application.vector_template).size))
    scales = [vector_of(application, u.copy()).norm() / np.linalg.norm(u) for u in samples]
    if np.isclose(scales[0], scales[1], rtol=1e-9):
        return float(scales[0])
    warnings.warn("the vectors' norm is no multiple of the 2-norm, in which the figures are; give "
                  "its Gram matrix as `mass`", PintboundWarning, stacklevel=6)
    return 1


def unfold(command: Command, options: dict[str, Any], notes: list[str]) -> list[Function]:
    """Replaces `applications` and `transfers` in `options` by what they imply."""
    applications = options.pop("applications")
    needs = "t", "step", "vector_template", "vector_t_start"
    if not (isinstance(applications, (list, tuple)) and len(applications) > 1
            and all(hasattr(each, name) for each in applications for name in needs)):
        raise Error("`applications` is PyMGRIT's list of problems, for two levels or more")
    searches = ("processors" in command.options and options.get("transfers") is None
                and "levels" in command.options and takes_any_step(applications))
    for name in ("step", "size", "steps", "dt", "t_end", "times", *(() if searches else HIERARCHY)):
        if name in options:
            raise Error(f"`applications` already sets `{name}`; leave it out")
    grids = [np.asarray(each.t, float) for each in applications]
    factors = factors_of(grids)
    if is_uniform(grids[0]):
        options.update(steps=grids[0].size - 1, t_end=grids[0][-1] - grids[0][0])
        notes += [f"Times are counted from the start, t = {grids[0][0]:g}."] * bool(grids[0][0])
    else:
        options.update(times=grids[0])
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
        options["restrict"] = [transfer_of(t.restriction, a)
                               for t, a in zip(transfers, applications)]
        options["prolong"] = [transfer_of(t.interpolation, a)
                              for t, a in zip(transfers, applications[1:])]
    scale = 1 if "mass" in options else norm_scale_of(applications[0])
    if "log" in command.options:
        options.setdefault("solver", "pymgrit")
        options.setdefault("norm_scale", scale)
    if "solver" in options:
        options.setdefault("initial", values_of(applications[0].vector_t_start))
    return [function_of(each, level, grids[0]) for level, each in enumerate(applications)]
