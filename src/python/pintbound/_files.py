"""The keywords that write files. The library writes them, as it does for the command line."""
import io
import itertools
import os
from typing import Any

import numpy as np

from . import _core
from ._errors import Error
from ._result import Result

SUFFIXES = {"output": (), "plot": (".svg", ".png", ".pdf"), "per_mode": (".csv", ".npy")}


def modes_as(suffix: str, modes: Any) -> bytes:
    content = io.BytesIO()
    if suffix == ".npy":
        np.save(content, modes)
    else:
        np.savetxt(content, modes, "%.17g", ",", header=",".join(modes.dtype.names), comments="")
    return content.getvalue()


def picture_as(suffix: str, result: Result) -> bytes:
    from matplotlib.figure import Figure
    figure, content = Figure(layout="constrained"), io.BytesIO()
    result.plot(figure.subplots())
    figure.savefig(content, format=suffix[1:])
    return content.getvalue()


class Files:
    """Those of one call. The library notes in `handle` every file that it reads."""

    def __init__(self, outputs: dict[str, Any]) -> None:
        self.outputs, self.handle = outputs, _core.files()
        self.claimed: dict[str, tuple[str, object]] = {}
        for name, suffixes in SUFFIXES.items():
            if not isinstance(outputs.get(name), (str, bytes, os.PathLike)):
                if name in outputs and name != "per_mode":
                    raise Error(f"`{name}` takes a path; the result has table() and plot()")
                continue
            path = os.fsdecode(outputs[name])
            suffix = os.path.splitext(path)[1].lower()
            if suffixes and suffix not in suffixes:
                raise Error(f"`{name}`: the name {path} must end in {' or '.join(suffixes)}")
            self.claimed[name] = suffix, self.claim(name, path)

    def claim(self, name: str, path: str) -> object:
        output = _core.claim(self.handle, os.fsencode(path))
        if isinstance(output, str):
            raise Error(f"`{name}`: {output}")
        return output

    def content(self, name: str, suffix: str, result: Result) -> bytes:
        if name == "output":
            return result.table().encode()
        return picture_as(suffix, result) if name == "plot" else modes_as(suffix, result.modes)

    def write(self, result: Result) -> None:
        if self.outputs.keys() & {"format", "show", "digits"}:
            str(result)  # refuses a bad layout now, and not when it is printed
        ready = [(name, output, self.content(name, suffix, result))
                 for name, (suffix, output) in self.claimed.items()]
        for key, text in result.summary.items() if "tableaux" in self.outputs else ():
            if key.startswith("tableau_"):
                path = f"{os.fsdecode(self.outputs['tableaux'])}{key.removeprefix('tableau_')}.json"
                ready.append(("tableaux", self.claim("tableaux", path), f"{text}\n".encode()))
        for index in itertools.count():
            if not (file := _core.attached(result._report, index)):
                break
            ready.append(("steppers", self.claim("steppers", os.fsdecode(file[0])), file[1]))
        for name, output, content in ready:
            if refusal := _core.save(self.handle, output, content):
                raise Error(f"`{name}`: {refusal}")
