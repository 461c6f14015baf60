"""The library's descriptions of its commands, as signatures and documentation."""
import textwrap
from typing import Any, Iterator, NamedTuple

from . import _core
from ._errors import in_keywords


class Option(NamedTuple):
    name: str
    group: str
    type: str
    argument: str
    default: str
    choices: str
    help: str


PATH = "Union[str, PathLike[str]]"
TYPES = {"text": "Union[str, float, Iterable[Any], Mapping[str, Any]]", "number": "float",
         "count": "float", "steps": "Union[float, str]", "flag": "bool", "files": "Any",
         "steppers": "Any", "functions": "Union[Callable[..., Any], Sequence[Callable[..., Any]]]"}
OWN_TYPES = {"output": PATH, "plot": PATH, "tableaux": PATH, "per_mode": f"Union[bool, {PATH}]"}
OWN_HELP = {
    "step": "Your stepper f(u, dt) or f(u, dt, t), which returns the next u; or a list by level",
    "nonlinearity": "A function N(u), which is added to the terms of the system",
    "per_mode": "True keeps every mode's figures in the result's `modes`; a path also saves them",
}
BESIDE_STEP = {
    "initial": ("Any", "u(0), whose shape and dtype the states have; `step` may then be nonlinear"),
    "size": ("Union[int, Sequence[int]]", "The number of unknowns of `step`, or a list by level"),
    "applications": ("Sequence[Any]", "PyMGRIT's list of problems, one for each level"),
    "transfers": ("Sequence[Any]", "With `applications`: PyMGRIT's list of grid transfers"),
}
FOR_PROBLEM = {
    "description": ("Mapping[str, Any]", "pySDC's dictionary; `t_end` is then its Tend"),
    "controller_params": ("Mapping[str, Any]", "With `description`: those of its controller"),
    "num_procs": ("int", "With `description`: the steps in a block (default: 1)"),
    "t0": ("float", "With `description`: the start of the run (default: 0)"),
}


class Command:
    def __init__(self, name: str, summary: str) -> None:
        self.name, self.summary = name, summary
        self.options: dict[str, Option] = {}
        self.keys: dict[str, str] = {}

    @property
    def first(self) -> str:
        """The keyword of the one argument that may come by position."""
        return "operator" if "matrix" in self.options else next(iter(self.options))

    def described(self) -> Iterator[tuple[str, str, str]]:
        if "matrix" in self.options:
            yield "operator", "Any", "Eigenvalues of L in u' = Lu (1-D), or L (2-D or sparse)"
        for name, option in self.options.items():
            if name == "problem":
                yield from ((keyword, *rest) for keyword, rest in FOR_PROBLEM.items())
                continue
            default = f" (default: {option.default})" if option.default else ""
            yield (name, OWN_TYPES.get(name, TYPES[option.type]),
                   OWN_HELP.get(name, in_keywords(option.help + default)))
            if name == "step":
                yield from ((beside, *rest) for beside, rest in BESIDE_STEP.items()
                            if beside not in self.options)
        yield "progress", "Union[bool, Callable[[float], Any]]", (
            "Whether to show progress, or a function that is told it (default: in a terminal)")

    def parameters(self) -> list[tuple[str, str]]:
        return [(name, kind) for name, kind, _ in self.described()]

    def documentation(self) -> str:
        def entries(pairs: Any) -> str:
            return "".join(f"{name}\n    " + ("\n    ".join(textwrap.wrap(text, 92))
                                              if len(text) > 92 else text) + "\n"
                           for name, text in pairs)
        return (f"{in_keywords(self.summary)}\n\nAn array serves wherever a file does, and a list "
                "has a value for each level.\n\nParameters\n----------\n"
                + entries((name, text) for name, _, text in self.described())
                + "\nKeys of the result\n------------------\n" + entries(self.keys.items()))


def read_commands() -> dict[str, Command]:
    outcome = _core.call("commands", (), False, lambda fraction: None, None, None)
    if isinstance(outcome, str):
        raise ImportError(outcome)
    commands: dict[str, Command] = {}
    for row in outcome[1][3]:
        if row["kind"] == "command":
            command = commands[row["name"]] = Command(row["name"], row["help"])
        elif row["kind"] == "option":
            command.options[row["name"].replace("-", "_")] = Option(
                *(row[field] or "" for field in Option._fields))
        else:
            command.keys[row["name"]] = in_keywords(row["help"])
    return commands


COMMANDS = read_commands()
