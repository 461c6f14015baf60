"""What every function returns."""
import html
import numbers
import shutil
from typing import Any, Callable, Optional

from . import _core
from ._arguments import text_of
from ._errors import Error, in_keywords

FORMATS = "table", "json", "csv", "markdown", "latex"


class Result:
    """A report, under the keys of the JSON output. None stands for a figure that does not apply.

    `answer` says it in a sentence, `summary` has its figures and `rows` its table. `input` is the
    setting, and `modes` has the figures of every mode if `per_mode` was given.
    """
    __module__ = "pintbound"
    # From `tune`, if it was given pySDC's dictionaries.
    description: dict[str, Any]
    controller_params: dict[str, Any]
    num_procs: int

    def __init__(self, report: object, parts: tuple[Any, ...], modes: Any,
                 again: Optional[Callable[[], tuple[object, tuple[Any, ...]]]],
                 layout: tuple[str, Optional[str], Optional[int]]) -> None:
        self.command: str = parts[0]
        self.input: dict[str, Any] = parts[1]
        self.summary: dict[str, Any] = parts[2]
        self.rows: list[dict[str, Any]] = parts[3]
        self.warnings: list[str] = [in_keywords(text) for text in parts[4]]
        self.notes: list[str] = [in_keywords(text) for text in parts[5]]
        self.answer: str = in_keywords(" ".join(filter(None, parts[6])))
        self.modes = modes
        self._report: Optional[object] = report
        self._again, self._layout = again, layout
        self._factor = self.summary.get("factor")
        self._kept: dict[str, Any] = {}

    def table(self, format: Optional[str] = None, *, show: Any = None,
              digits: Optional[int] = None, width: Optional[int] = None) -> str:
        """As the command line writes it: table, json, csv, markdown or latex."""
        format = format or self._layout[0]
        if format not in FORMATS:
            raise Error(f"`format`: {format!r} is not one of {', '.join(FORMATS)}")
        if self._report is None:
            if show or digits or width:
                raise Error("a result that was pickled keeps one layout; use its rows")
            return str(self._kept[format])
        digits = self._layout[2] if digits is None else digits
        if digits is not None and not (isinstance(digits, numbers.Integral) and 0 < digits < 18):
            raise Error("`digits` must be from 1 to 17")
        text = _core.write(self._report, FORMATS.index(format),
                           self._layout[1] if show is None else text_of(show, "show"),
                           digits or 0, width or shutil.get_terminal_size().columns)
        if isinstance(text, str):
            raise Error(in_keywords(text))
        return text.decode(errors="replace")

    def __repr__(self) -> str:
        return self.table().rstrip("\n")

    def _repr_html_(self) -> str:
        if self._report is None:
            return str(self._kept["html"])

        def line(cells: list[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"
        rows, figures = _core.tables(self._report, self._layout[1], self._layout[2] or 4)
        tables = ("".join(line(row, "td" if i else "th") for i, row in enumerate(rows)),
                  "".join(line(figure, "td") for figure in figures))
        return "".join([f"<p>{html.escape(self.answer)}</p>",
                        *(f"<table>{table}</table>" for table in tables if table),
                        *(f"<pre>{html.escape(n)}</pre>" for n in self.notes if "\n" in n)])

    def to_pandas(self) -> Any:
        """The rows as a DataFrame; or the summary, where there are none."""
        import pandas
        return pandas.DataFrame(self.rows or [self.summary])

    def _picture(self) -> Any:
        if "picture" not in self._kept:
            report = self._report
            if self._again:
                report, parts = self._again()
                before, now = self._factor, parts[2].get("factor")
                if before != now and not (before and now and abs(now - before) <= 1e-6 * before):
                    raise Error("the input has changed since this result; make the call again")
            self._kept["picture"] = report and _core.picture(report)
        return self._kept["picture"]

    def plot(self, ax: Any = None) -> Any:
        """Draws the command's picture on Matplotlib axes, new ones by default, and returns them."""
        from . import _plot
        if not self._picture():
            raise Error("this result has no picture; before you pickle one, call its plot()"
                        if self._report is None else "this result has no picture")
        return _plot.draw(self._picture(), ax)

    def __getstate__(self) -> dict[str, Any]:
        kept = {**self._kept, "html": self._repr_html_(), **{f: self.table(f) for f in FORMATS}}
        if not self._again:
            kept["picture"] = self._picture()
        return {**vars(self), "_report": None, "_again": None, "_kept": kept}
