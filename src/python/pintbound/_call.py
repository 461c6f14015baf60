"""One call of the library: its keywords, its progress and its interruption."""
import atexit
import inspect
import sys
import threading
import time
import warnings
from typing import Any, Callable, Mapping, Optional

import numpy as np

from . import _applications, _core, _files, _functions, _pysdc
from ._arguments import Arguments, Data, source_of, text_of
from ._commands import Command
from ._errors import Error, PintboundWarning, in_keywords
from ._result import Result

ABANDONED: list[threading.Thread] = []
FAILED = "failed, or returned NaN"


@atexit.register
def wait_for_abandoned() -> None:
    """LAPACK must not be unloaded under them. After Ctrl-C, Python ends without unloading."""
    if getattr(sys, "last_type", None) is not KeyboardInterrupt:
        for thread in ABANDONED:
            thread.join()


class Progress:
    def __init__(self, wanted: Any) -> None:
        self.wanted = wanted
        self.next = time.monotonic() + 0.5
        self.shown = self.stopped = False

    def __call__(self, fraction: float) -> None:
        if self.stopped:
            raise KeyboardInterrupt
        if callable(self.wanted):
            self.wanted(fraction)
        elif time.monotonic() > self.next and sys.stderr and (
                sys.stderr.isatty() if self.wanted is None else self.wanted):
            self.next, self.shown = time.monotonic() + 0.2, True
            print(f"\rworking: {fraction:4.0%} of this pass", end="", file=sys.stderr, flush=True)

    def announce(self, sentence: str) -> None:
        if self.wanted is not False and sys.stderr:
            print("\r\033[K" * self.shown + in_keywords(sentence), file=sys.stderr, flush=True)

    def stop(self) -> None:
        self.stopped = True
        if self.shown:
            print("\r\033[K", end="", file=sys.stderr, flush=True)


def aside(work: Callable[[], Any]) -> Any:
    """On another thread, so that Ctrl-C need not wait for LAPACK."""
    outcome: dict[str, Any] = {}
    done = threading.Event()

    def run() -> None:
        try:
            outcome["value"] = work()
        except BaseException as raised:
            outcome["raised"] = raised
        done.set()
    thread = threading.Thread(target=run, daemon=True)
    ABANDONED[:] = [*(other for other in ABANDONED if other.is_alive()), thread]
    thread.start()
    while not done.wait(0.1):
        pass
    if "raised" in outcome:
        raise outcome.pop("raised")
    return outcome["value"]


class Call:
    def __init__(self, command: Command, options: dict[str, Any]) -> None:
        self.command = command
        self.progress = options.pop("progress", None)
        self.outputs = {name: options.pop(name) for name in list(options)
                        if name in command.options and command.options[name].group == "output"}
        self.files = _files.Files(self.outputs)
        self.failures: list[Exception] = []
        self.notes: list[str] = []
        self.arguments = Arguments()
        self.description = self.take_description(options)
        self.functions = self.take_functions(options)
        self.calls_back = bool(self.functions or (self.description and self.description.functions))
        if "operator" in options and command.first == "operator":
            source = source_of(options["operator"])
            if source in options:
                raise Error(f"the first argument is the {source} already; leave out `{source}`")
            options[source] = options.pop("operator")
        if isinstance(options.get("log"), (list, tuple)):
            options["log"] = [np.nan if value is None else value for value in options["log"]]
        if isinstance(options.get("log"), Mapping) and "log" in command.options:
            log = options.pop("log")
            if "conv" in log:  # what PyMGRIT's solve() returns
                options["log"] = log["conv"]
            else:
                self.arguments.items.append(("log", None, Data("log", text=_pysdc.log_of(log))))
        for name, value in options.items():
            self.arguments.add(command, name, value)
        self.batches: list[tuple[tuple[str, ...], bytes]] = []

    def take_description(self, options: dict[str, Any]) -> Optional[_pysdc.Description]:
        if "problem" not in self.command.options:
            return None
        if "description" not in options:
            for name in options.keys() & _pysdc.KEYWORDS:
                raise Error(f"`{name}` goes with `description`")
            return None
        description = _pysdc.Description(self.command, options)
        self.arguments.items += [("problem", None, level.data(f"level {k}", self.failures))
                                 for k, level in enumerate(description.functions)]
        return description

    def take_functions(self, options: dict[str, Any]) -> list[_functions.Function]:
        if "nonlinearity" in options and "nonlinearity" in self.command.options:
            function = options.pop("nonlinearity")
            return [_functions.from_nonlinearity(function, options.get("system"))]
        if "step" not in self.command.options:
            return []
        if "applications" in options:
            return _applications.unfold(self.command, options, self.notes)
        if "step" in options:
            return _functions.from_step(options, bool({"solver", "log", "krylov"} & set(options)))
        if "size" in options or "transfers" in options:
            raise Error("`size` goes with `step`, and `transfers` with `applications`")
        return []

    def attempt(self, picture: bool, kind: _functions.Numbers) -> tuple[object, tuple[Any, ...]]:
        may_fail = self.functions and self.functions[0].start is not None
        items = (*self.arguments.items,
                 *((f.keyword, None, f.data(kind, self.failures if may_fail else None))
                   for f in self.functions))
        progress = Progress(self.progress)
        batches = self.batches = []
        keep = self.outputs.get("per_mode") and not picture

        def work() -> Any:
            return _core.call(self.command.name, items, picture, progress,
                              (lambda names, rows: batches.append((names, rows))) if keep else None,
                              None if picture and not self.calls_back else self.files.handle)
        stays = self.calls_back or callable(self.progress) or not self.arguments.may_be_slow
        try:
            outcome = work() if stays else aside(work)
        finally:
            progress.stop()
        if isinstance(outcome, str) and self.failures and FAILED in outcome:
            raise Error(f"{in_keywords(outcome)}. {self.failure()}") from self.failures.pop()
        if isinstance(outcome, str):
            raise Error(in_keywords(outcome))
        return outcome[0], outcome[1]

    def run(self, picture: bool) -> tuple[object, tuple[Any, ...]]:
        """A function is taken for real until it shows otherwise, or has complex data beside it."""
        beside = any(data and data.imag and name in ("about", "mass", "initial")
                     for name, _, data in self.arguments.items)
        kind = _functions.Numbers(
            beside or any(f.like.dtype.kind == "c" for f in self.functions),
            max((_functions.epsilon_of(f.like) for f in self.functions), default=0))
        while True:
            try:
                return self.attempt(picture, kind)
            except _functions.OtherNumbers as shown:
                kind = shown.args[0]

    def failure(self) -> str:
        return f"The step raised {type(self.failures[0]).__name__}: {self.failures[0]}"

    def modes(self) -> Optional[Any]:
        if not self.outputs.get("per_mode"):
            return None
        if not self.batches:
            raise Error("`per_mode`: this prediction has no figures per mode; leave it out")
        return np.frombuffer(bytearray(b"".join(values for _, values in self.batches)),
                             [(name, float) for name in self.batches[0][0]])

    def result(self) -> Result:
        # A picture costs further sweeps, so it is made when it is asked for; but the user's
        # functions are not called again.
        drawn = self.calls_back and not self.outputs.get("per_mode")
        report, parts = self.run(drawn)
        if self.failures and FAILED in str(parts[6]):
            self.notes.append(self.failure())
        self.failures.clear()
        for note in self.notes:
            _core.note(report, note)
        parts = (*parts[:5], [*parts[5], *self.notes], *parts[6:])
        show = self.outputs.get("show")
        result = Result(report, parts, self.modes(), None if drawn else lambda: self.run(True),
                        (self.outputs.get("format", "table"),
                         None if show is None else text_of(show, "show"),
                         self.outputs.get("digits")))
        if self.description and self.description.tunes and result.summary.get("nodes"):
            vars(result).update(self.description.advice(result.summary))
        for warning in result.warnings:
            warnings.warn(warning, PintboundWarning, stacklevel=3)
        self.files.write(result)
        return result


def function_for(command: Command) -> Callable[..., Result]:
    def function(*first: Any, **keywords: Any) -> Result:
        if len(first) > 1 or (first and command.first in keywords):
            raise Error(f"{command.name} takes `{command.first}` by position, and the rest by name")
        keywords.update(zip([command.first], first))
        return Call(command, {k: v for k, v in keywords.items() if v is not None}).result()

    kinds = inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD
    function.__name__ = function.__qualname__ = command.name
    function.__module__ = "pintbound"
    function.__doc__ = command.documentation()
    setattr(function, "__signature__", inspect.Signature(
        [inspect.Parameter(name, kinds[name == command.first], default=None)
         for name, _ in command.parameters()], return_annotation=Result))
    return function
