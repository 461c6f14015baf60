"""The keywords that write files. Each is written whole, and then renamed."""
import os
import uuid
from pathlib import Path
from typing import Any, Callable

import numpy as np

from ._errors import Error
from ._result import Result

SUFFIXES = {"output": (), "plot": (".svg", ".png", ".pdf"), "per_mode": (".csv", ".npy")}


def paths_in(outputs: dict[str, Any]) -> dict[str, Path]:
    return {name: Path(os.fsdecode(outputs[name])) for name in SUFFIXES
            if isinstance(outputs.get(name), (str, bytes, os.PathLike))}


def check(outputs: dict[str, Any], inputs: list[str]) -> None:
    paths = paths_in(outputs)
    for name in "output", "plot":
        if name in outputs and name not in paths:
            raise Error(f"`{name}` takes a path; the result has table() and plot()")
    taken = [Path(name).resolve() for given in inputs for name in (given, given.rpartition(":")[0])
             ] if paths else []
    for name, path in paths.items():
        if SUFFIXES[name] and path.suffix.lower() not in SUFFIXES[name]:
            raise Error(f"`{name}`: the name {path} must end in {' or '.join(SUFFIXES[name])}")
        if path.resolve() in taken or not path.parent.is_dir():
            raise Error(f"`{name}`: {path} is in use by this call, or has no folder; change it")
        taken.append(path.resolve())


def save(path: Path, fill: Callable[[Path], Any]) -> None:
    path = path.resolve()
    draft = path.with_name(f".{uuid.uuid4().hex}{path.suffix.lower()}")
    try:
        fill(draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def save_modes(path: Path, modes: Any) -> None:
    if path.suffix == ".npy":
        np.save(path, modes)
    else:
        np.savetxt(path, modes, "%.17g", ",", header=",".join(modes.dtype.names), comments="")


def save_picture(path: Path, result: Result) -> None:
    from matplotlib.figure import Figure
    figure = Figure(layout="constrained")
    result.plot(figure.subplots())
    figure.savefig(path)


def write(outputs: dict[str, Any], result: Result) -> None:
    if outputs.keys() & {"format", "show", "digits"}:
        str(result)  # refuses a bad layout now, and not when it is printed
    writers: dict[str, Callable[[Path], Any]] = {
        "output": lambda path: path.write_text(result.table(), encoding="utf-8"),
        "plot": lambda path: save_picture(path, result),
        "per_mode": lambda path: save_modes(path, result.modes)}
    for name, path in paths_in(outputs).items():
        save(path, writers[name])
    for key, text in result.summary.items() if "tableaux" in outputs else ():
        if key.startswith("tableau_"):
            save(Path(f"{os.fsdecode(outputs['tableaux'])}{key.removeprefix('tableau_')}.json"),
                 lambda path: path.write_text(text + "\n"))
