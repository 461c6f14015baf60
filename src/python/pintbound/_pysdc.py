"""pySDC's dictionaries as options, and back. The package itself is not imported."""
import math
import sys
from typing import Any, Mapping, Optional

import numpy as np

from ._commands import Command
from ._errors import Error
from ._probing import Entries, matrix_of
from ._pysdc_problem import Level, SameGrid, Vector

KEYWORDS = "description", "controller_params", "num_procs", "t0"
SWEEPERS = {"generic_implicit": False, "generic_implicit_MPI": False,
            "imex_1st_order": True, "imex_1st_order_MPI": True}
QUADRATURES = {"RADAU-RIGHT": (1, 0), "LOBATTO": (1, 1), "GAUSS": (0, 0)}  # nodes at 1, and at 0
NAMED = ("IE BE LU MIN-SR-S MIN_SR_S MIN-SR-NS MIN_SR_NS MIN_GT MIN-SR-FLEX MIN_SR_FLEX PIC Picard "
         "TRAP CN EE FE").split()
PREDICTORS = {None: "none", "fine_only": "fine-only", "pfasst_burnin": "burnin"}
ANY = object()

# The values of each key that are modelled.
KEYS: dict[str, dict[str, Any]] = {
    "description": {
        **dict.fromkeys(("problem_class problem_params sweeper_class sweeper_params level_params "
                         "step_params space_transfer_class space_transfer_params "
                         "base_transfer_class base_transfer_params hook_class").split(), ANY),
        "convergence_controllers": [{}]},
    "controller_params": {
        **dict.fromkeys(("mssdc_jac all_to_done logger_level log_to_file dump_setup fname "
                         "hook_class").split(), ANY),
        "predict_type": list(PREDICTORS), "use_iteration_estimator": [False]},
    "step_params": {"maxiter": ANY, "errtol": ANY},  # only the iteration estimator reads errtol
    "level_params": {
        **dict.fromkeys("dt dt_initial restol nsweeps".split(), ANY),
        "residual_type": ["full_abs", "last_abs", "full_rel", "last_rel"]},
    "sweeper_params": {
        **dict.fromkeys("num_nodes QI comm random_seed collocation_class do_coll_update".split(),
                        ANY),
        "quad_type": list(QUADRATURES), "node_type": ["LEGENDRE"],
        "QE": ["EE", "FE", "PIC", "Picard"], "initial_guess": ["spread", "copy", "zero"],
        "skip_residual_computation": [()]},
    "base_transfer_params": {"finter": [False]},
}


def check(name: str, params: Mapping[str, Any]) -> None:
    for key, value in params.items():
        allowed = KEYS[name].get(key)
        if allowed is None:
            raise Error(f"{name}[{key!r}] is not modelled; leave it out")
        if allowed is not ANY and value not in allowed:
            raise Error(f"{name}[{key!r}] = {value!r} is not modelled; use "
                        + " or ".join(map(repr, allowed)))


def needed(name: str, params: Mapping[str, Any], key: str) -> Any:
    if params.get(key) is None:
        raise Error(f"{name} needs {key!r}, as pySDC does")
    return params[key]


def on_level(params: Mapping[str, Any], level: int) -> dict[str, Any]:
    return {key: value[min(level, len(value) - 1)] if type(value) is list else value
            for key, value in params.items()}


def cut(params: Mapping[str, Any], levels: int) -> dict[str, Any]:
    return {key: value[:levels] if type(value) is list else value for key, value in params.items()}


def levels_of(description: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The longest list sets their number, and the last of a shorter one serves the rest."""
    nested = "problem_params", "level_params", "sweeper_params"
    dictionaries = [description, *(description.get(name, {}) for name in nested)]
    count = max([1, *(len(value) for params in dictionaries
                      for value in params.values() if type(value) is list)])
    levels = [{**on_level(description, level),
               **{name: on_level(description.get(name, {}), level) for name in nested}}
              for level in range(count)]
    for level in levels:
        for name in ("level_params", "sweeper_params", "base_transfer_params")[:2 + (count > 1)]:
            check(name, level.get(name, {}))
        for params, key, known in ((level, "base_transfer_class", "BaseTransfer"),
                                   (level["sweeper_params"], "collocation_class", "CollBase")):
            if key in params and params[key].__name__ != known:
                raise Error(f"`{key}` {params[key].__name__} is not modelled; leave it out")
    return levels


def same_on_all(name: str, values: list[Any]) -> Any:
    if any(value != values[0] for value in values):
        raise Error(f"{name!r} differs between the levels, which is not modelled")
    return values[0]


def sweeper_of(level: Mapping[str, Any]) -> Any:
    """A name of ours, or else the matrix that pySDC's own sweeper makes."""
    name = level["sweeper_params"].get("QI", "IE")
    if name in NAMED:
        return name
    try:
        sweeper = level["sweeper_class"](dict(level["sweeper_params"]), None)
        if not sweeper.genQI.isKDependent():
            return sweeper.QI[1:, 1:]
    except (AttributeError, KeyError, TypeError):
        pass
    raise Error(f"sweeper_params['QI'] = {name!r} is not modelled")


def node_times(kind: str, count: int) -> Vector:
    """The zeros of a difference of Legendre polynomials."""
    series = np.eye(count + 1)[count]
    if kind != "GAUSS":
        series[count - sum(QUADRATURES[kind])] = -1
    roots: Any = np.polynomial.legendre.legroots
    return np.asarray((1 + roots(series).real) / 2)


class Description:
    def __init__(self, command: Command, options: dict[str, Any]) -> None:
        """Replaces the keywords of KEYWORDS in `options` by what they imply."""
        self.given, self.tunes = options.pop("description"), "processors" in command.options
        self.controller = options.pop("controller_params", {})
        if not isinstance(self.given, Mapping) or not isinstance(self.controller, Mapping):
            raise Error("`description` and `controller_params` are pySDC's dictionaries")
        for name, params in (("description", self.given), ("controller_params", self.controller),
                             ("step_params", self.given.get("step_params", {}))):
            check(name, params)
        self.params = levels_of(self.given)
        self.start = float(options.pop("t0", 0.0))
        self.functions: list[Level] = []
        own = self.settings(options)
        self.levels = self.make_levels(options.get("initial"))
        initial = options.pop("initial", None)
        if initial is None and not hasattr(self.levels[0].problem, "u_exact"):
            raise Error("give `initial`, since the problem has no u_exact")
        if np.iscomplexobj(initial) and self.levels[0].dtype is float:
            raise Error("`initial` is complex, but the states of `problem_class` are real")
        own["initial"] = self.levels[0].values(
            self.levels[0].problem.u_exact(self.start) if initial is None else initial)
        own.update(self.operators(own))
        for name in own:
            if name in options:
                raise Error(f"`description` already sets `{name}`; leave it out")
        options.update(own)

    def settings(self, options: dict[str, Any]) -> dict[str, Any]:
        sweepers = [level["sweeper_params"] for level in self.params]
        fine = self.params[0]["level_params"]
        name = same_on_all("sweeper_class", [needed("description", level, "sweeper_class").__name__
                                             for level in self.params])
        if name not in SWEEPERS:
            raise Error(f"`sweeper_class` {name} is not modelled; generic_implicit and "
                        "imex_1st_order are")
        self.imex = SWEEPERS[name]
        kind = same_on_all("quad_type",
                           [needed("sweeper_params", s, "quad_type") for s in sweepers])
        if kind != "GAUSS" and any(s.get("do_coll_update") for s in sweepers):
            raise Error("sweeper_params['do_coll_update'] is modelled only with Gauss nodes")
        dt = same_on_all("dt", [needed("level_params", level["level_params"], "dt")
                                for level in self.params])
        processes = options.pop("num_procs", 1)
        own = dict(
            solver=options.pop("solver", "pysdc"), dt=dt, steps=self.steps_of(options, dt),
            quadrature=kind, nodes=[needed("sweeper_params", s, "num_nodes") for s in sweepers],
            max_iterations=needed("step_params", self.given.get("step_params", {}), "maxiter"),
            abs_tol=max(fine.get("restol", -1), sys.float_info.min),
            residual_type=fine.get("residual_type", "full_abs"),
            sweeper_guess=sweepers[0].get("initial_guess", "spread"),
            stop="all" if self.controller.get("all_to_done") else "each")
        if self.imex:
            own["explicit_sweeper"] = [s.get("QE", "EE") for s in sweepers]
        if self.tunes:
            if fine.get("restol", -1) <= 0:
                raise Error("tune needs a positive level_params['restol']")
            options.setdefault("processors", processes)
            return {**own, "nodes": options.pop("nodes", own["nodes"][:1])}
        own.update(block_steps=processes, sweeper=[sweeper_of(level) for level in self.params],
                   sweeps=[level["level_params"].get("nsweeps", 1) for level in self.params])
        if len(self.params) == 1:
            return {**own, "variant": "jacobi" if self.controller.get("mssdc_jac", True)
                    else "gauss-seidel"}
        if kind == "GAUSS" and processes > 1:
            raise Error("quad_type GAUSS has no node at the end of a step, which PFASST needs")
        return {**own, "predict": PREDICTORS[self.controller.get("predict_type")]}

    def steps_of(self, options: dict[str, Any], dt: float) -> int:
        """pySDC starts a step wherever its sum of the steps is still short of the end."""
        if ("steps" in options) == ("t_end" in options):
            raise Error("beside `description`, give `t_end` or `steps`")
        if "steps" in options:
            return int(options.pop("steps"))
        end = options.pop("t_end")
        if not (dt > 0 and 0 < (end - self.start) / dt < 2 ** 24):
            raise Error("`t_end` must be after `t0`, by at most 2^24 steps of a positive dt")
        times = np.cumsum([self.start] + [dt] * (math.ceil((end - self.start) / dt) + 1))
        return int(np.count_nonzero(times < end - 10 * sys.float_info.epsilon))

    def make_levels(self, initial: Any) -> list[Level]:
        levels: list[Level] = []
        for params in self.params:
            problem = needed("`description`", params, "problem_class")(**params["problem_params"])
            like = initial
            if levels:
                transfer = needed("`description`", params, "space_transfer_class")(
                    fine_prob=levels[-1].problem, coarse_prob=problem,
                    params=dict(params.get("space_transfer_params", {})))
                levels[-1].transfer, like = transfer, transfer.restrict(levels[-1].like)
            levels.append(Level(problem, self.imex, self.start, like))
        for fine, coarse in zip(levels, levels[1:]):
            fine.coarser = coarse
        return levels

    def operators(self, own: Mapping[str, Any]) -> dict[str, Any]:
        """Matrices where they say all. Else the functions, and for a search their Jacobians."""
        states, dt = [own["initial"]], own["dt"]
        for level in self.levels[:-1]:
            states.append(level.restrict(states[-1]))
        nodes = node_times(own["quadrature"], int(np.ravel(own["nodes"])[0]))
        times = dt * (np.arange(own["steps"])[:, None] + nodes).ravel()
        try:
            with np.errstate(all="ignore"):
                linear = self.as_matrices(states, own, times)
        except (ArithmeticError, ValueError, RuntimeError) as reason:
            if isinstance(reason, Error):
                raise
            linear = None  # the probes are outside its domain
        if linear is not None:
            return linear
        self.functions = self.levels
        if not self.tunes:
            return {}
        jacobians = [level.jacobians(u, False) for level, u in zip(self.levels, states)]
        found = self.with_transfers(jacobians)
        if found is None:
            raise Error("tune needs the Jacobian of eval_f, which is too large; use a coarser mesh")
        rates = self.levels[0].rates(states[0], 0)
        return {**found, "forcing": sum(f - m.times(states[0])
                                        for f, m in zip(rates, jacobians[0] or ()))}

    def with_transfers(self, matrices: list[Optional[list[Entries]]]) -> Optional[dict[str, Any]]:
        parts = [each for each in matrices if each]
        pairs = list(zip(self.levels, self.levels[1:]))
        found: dict[str, Any] = {
            "prolong": [matrix_of(f.prolong, c.size, c.dtype) for f, c in pairs],
            "restrict": [matrix_of(f.restrict, f.size, f.dtype) for f, _ in pairs]}
        if len(parts) < len(matrices) or not all(found["prolong"] + found["restrict"]):
            return None
        found.update(matrix=parts[0][0], coarse_matrix=[each[0] for each in parts[1:]],
                     keep_boundary_rows=True, probed=True)
        if any(each[1].data.any() for each in parts if self.imex):
            found.update(explicit=parts[0][1], coarse_explicit=[each[1] for each in parts[1:]])
        return {name: value for name, value in found.items() if value}

    def as_matrices(self, states: list[Vector], own: Mapping[str, Any],
                    times: Vector) -> Optional[dict[str, Any]]:
        fine, dt = self.levels[0], own["dt"]
        if not all(level.is_affine(u, None, times[:1]) for level, u in zip(self.levels, states)):
            return None
        matrices = [level.jacobians(u, True) for level, u in zip(self.levels, states)]
        for level, u, parts in zip(self.levels, states, matrices):
            if not (parts and level.is_affine(u, parts, times if level is fine else times[-1:])
                    and level.solves_exactly(u, dt, parts[0], 0.01 * own["abs_tol"])):
                return None
        found = self.with_transfers(matrices)
        forced = np.any([[part.any() for part in fine.rates(0 * states[0], t)]
                         for t in (0, *times)], axis=0)
        if found is None or not forced.any():
            return found
        # The library knows a forcing only at the nodes, and with IMEX takes it explicitly.
        if (own["sweeper_guess"] != "spread" or (times.size, own["steps"]) == (2, 1)
                or times.size * fine.size > 2 ** 25):
            return None
        return {**found, "forcing": np.array([sum(fine.rates(0 * states[0], t)) for t in times])}

    def advice(self, best: Mapping[str, Any]) -> dict[str, Any]:
        """The dictionaries with a setting that `tune` chose."""
        nodes = [int(count) for count in best["nodes"].split(",")]
        sweeps = [int(count) for count in str(best["sweeps"]).split(",")] + [1] * len(nodes)
        changed = {key: cut(value, len(nodes)) if key in (
            "problem_params", "level_params", "sweeper_params") else value
            for key, value in cut(self.given, len(nodes)).items()}

        def by_level(values: list[Any]) -> Any:
            return values[:len(nodes)] if len(nodes) > 1 else values[0]
        sweepers = best["sweeper"].upper().replace("PICARD", "PIC").split(",")
        if not set(sweepers) <= set(NAMED):
            raise Error("beside `description`, `sweeper` must be a name that pySDC has")
        changed["sweeper_params"].update(num_nodes=by_level(nodes),
                                         QI=sweepers if len(sweepers) > 1 else sweepers[0])
        changed["level_params"]["nsweeps"] = by_level(sweeps)
        if len(nodes) > len(self.params) == 1:
            changed.update(space_transfer_class=SameGrid, space_transfer_params={})
        for key in ("space_transfer_class", "space_transfer_params") * (len(nodes) == 1):
            changed.pop(key, None)
        predictor = next(theirs for theirs, ours in PREDICTORS.items() if ours == best["predict"])
        return dict(description=changed, num_procs=best["block_steps"], controller_params={
            **self.controller, "predict_type": predictor,
            "mssdc_jac": best["variant"] != "gauss-seidel"})


def log_of(stats: Mapping[Any, Any]) -> str:
    """The `stats` of a run, as the lines of a log."""
    entries = {kind: {(key.time, key.process, key.iter): value for key, value in stats.items()
                      if getattr(key, "type", None) == kind}
               for kind in ("residual_post_iteration", "niter")}
    lines = entries["residual_post_iteration"]
    if not lines:
        raise Error("`log` has no 'residual_post_iteration'; give the whole stats of the run")
    lines.update({(time, process, 0): 0.0 for (time, process, _), count in entries["niter"].items()
                  if count == 0})
    return "".join(f"Process {process} on time {time:.17f} at stage IT_CHECK: Level: 0 -- "
                   f"Iteration: {k} -- Sweep: 1 -- residual: {value:.16e}\n"
                   for (time, process, k), value in sorted(lines.items())) + "Finished run after\n"
