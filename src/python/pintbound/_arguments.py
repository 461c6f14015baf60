"""From Python's values to the library's texts and arrays."""
import json
import numbers
import os
from typing import Any, Callable, Mapping, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._commands import Command, Option
from ._errors import Error

# Above this order one call of LAPACK, which nothing can interrupt, takes a good part of a second.
SLOW_ORDER = 400
PATHS = (str, bytes, os.PathLike)


class Data(NamedTuple):
    """A pint_data, with its arrays by their addresses."""
    name: str
    rows: int = 0
    columns: int = 0
    entries: int = 0
    real: int = 0
    imag: int = 0
    row_of: int = 0
    column_of: int = 0
    text: Optional[str] = None
    function: Optional[Callable[[bytes, int, float, float], bytes]] = None
    is_complex: bool = False
    steady: bool = True
    epsilon: float = 0


def is_sparse(value: Any) -> bool:
    return hasattr(value, "tocoo")


def numbers_in(value: Any, name: str) -> NDArray[Any]:
    if callable(value):
        raise Error(f"`{name}` takes numbers; give a function that takes a step as `step`")
    if isinstance(value, np.ma.MaskedArray) and value.mask.any():
        raise Error(f"`{name}` has masked values; fill them in or remove them")
    try:
        if isinstance(value, (list, tuple)) and len({np.shape(part) for part in value}) > 1:
            raise ValueError("rows of different lengths")
        array = np.asarray(value)
        if array.dtype == object:
            array = array.astype(complex)
            array = array if array.imag.any() else array.real
    except (TypeError, ValueError, OverflowError) as reason:
        raise Error(f"`{name}` must be an array of numbers ({reason})") from None
    if array.dtype.kind not in "biufc":
        raise Error(f"`{name}` must hold numbers, not {array.dtype}")
    return array


def text_of(value: Any, name: str) -> str:
    if isinstance(value, PATHS):
        return os.fsdecode(value)
    if isinstance(value, (bool, np.bool_)):
        raise Error(f"`{name}` takes a value, not {value}")
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, (list, tuple, range, np.ndarray)):
        parts = value.tolist() if isinstance(value, np.ndarray) else value
        return (",".join(text_of(part, name) for part in parts)
                if isinstance(parts, (list, tuple, range)) else text_of(parts, name))
    raise Error(f"`{name}` cannot be a {type(value).__name__}; give a number, a text or a list")


def setting_of(value: Any, name: str, option: Option) -> str:
    if isinstance(value, (bool, np.bool_)) and option.choices in ("on off", "yes no"):
        return option.choices.split()[not value]
    if ".." in option.argument and isinstance(value, range) and value.step == 1 and value:
        return f"{value[0]}..{value[-1]}"
    if name == "vary" and isinstance(value, Mapping):
        return "; ".join(
            f"{str(key).replace('_', '-')}=" + (" ".join(text_of(each, name) for each in values)
                                                if np.iterable(values)
                                                and not isinstance(values, str)
                                                else text_of(values, name))
            for key, values in value.items())
    return text_of(value, name)


def as_json(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    return value.toarray() if is_sparse(value) else float(value)


def source_of(problem: Any) -> str:
    """The keyword that the first argument stands for."""
    if not isinstance(problem, PATHS):
        matrix = is_sparse(problem) or numbers_in(problem, "operator").ndim > 1
        return "matrix" if matrix else "eigenvalues"
    rows, columns, sparse = _core.shape(os.fsencode(problem))
    if rows == columns == 2 and not sparse:
        raise Error(f"{os.fsdecode(problem)} may be a matrix, or two complex eigenvalues; "
                    "give it as `matrix` or as `eigenvalues`")
    return "matrix" if rows > 1 and (rows == columns or (sparse and columns > 1)) else "eigenvalues"


class Arguments:
    """What pint_call takes. It keeps the arrays alive."""

    def __init__(self) -> None:
        self.items: list[tuple[str, Optional[bytes], Optional[Data]]] = []
        self.arrays: list[NDArray[Any]] = []
        self.may_be_slow = False

    def address(self, array: Any, dtype: Any) -> int:
        self.arrays.append(np.require(array if array.size else [0], dtype, ["C", "A"]))
        return int(self.arrays[-1].__array_interface__["data"][0])

    def data_of(self, value: Any, name: str) -> Data:
        places = 0, 0
        if is_sparse(value):
            entries = value.tocoo()
            if len(entries.shape) != 2:
                return self.data_of(entries.toarray(), name)
            shape, values = entries.shape, numbers_in(entries.data, name)
            places = self.address(entries.row, np.int64), self.address(entries.col, np.int64)
        else:
            values = numbers_in(value, name)
            shape = (*values.shape, 1, 1)
            if values.ndim > 2:
                raise Error(f"`{name}` has {values.ndim} dimensions; give a vector or a matrix")
        self.may_be_slow |= min(shape[:2]) > SLOW_ORDER
        imag = self.address(values.imag, float) if values.dtype.kind == "c" else 0
        return Data(name, shape[0], shape[1], values.size, self.address(values.real, float), imag,
                    *places)

    def add_text(self, name: str, text: str) -> None:
        if "\0" in text:
            raise Error(f"`{name}` holds a zero byte; remove it")
        self.items.append((name, os.fsencode(text), None))

    def add_file(self, name: str, value: Any, label: str, option: Option) -> None:
        if isinstance(value, PATHS):
            self.may_be_slow |= option.group == "problem" and name != "eigenvalues"
            self.add_text(name, os.fsdecode(value))
        elif isinstance(value, Mapping) and not is_sparse(value):
            try:
                text = json.dumps(dict(value), default=as_json, allow_nan=False)
            except (TypeError, ValueError) as reason:
                raise Error(f"`{name}` must hold finite numbers ({reason})") from None
            self.items.append((name, None, Data(label, text=text)))
        elif option.type == "steppers" and is_tableau(value):
            self.add_file(name, {"A": value[0], "b": value[1]}, label, option)
        else:
            self.items.append((name, None, self.data_of(value, label)))

    def add(self, command: Command, name: str, value: Any) -> None:
        option = command.options.get(name)
        if option is None:  # the library names the nearest
            self.items.append((name, b"", None))
        elif option.type == "flag":
            if not isinstance(value, (int, np.bool_)):
                raise Error(f"`{name}` is True or False, not {value!r}")
            self.items += [(name, None, None)] * bool(value)
        elif option.type not in ("files", "steppers"):
            self.add_text(name, setting_of(value, name, option))
        elif is_list_of_levels(value, option):
            for level, part in enumerate(value):
                self.add_file(name, part, f"{name}[{level}]", option)
        else:
            self.add_file(name, value, name, option)


def depth_of(value: Any) -> int:
    if isinstance(value, (list, tuple)):
        return 1 + (depth_of(value[0]) if value else 0)
    return 2 if isinstance(value, (*PATHS, Mapping)) else int(getattr(value, "ndim", 0))


def is_tableau(value: Any) -> bool:
    """Whether it is a pair (A, b)."""
    return isinstance(value, (list, tuple)) and [depth_of(part) for part in value] == [2, 1]


def is_list_of_levels(value: Any, option: Option) -> bool:
    if option.name == "snapshots" and not is_sparse(value):
        return depth_of(value) > 1 and not isinstance(value, PATHS)
    listed = option.argument == "LIST" or option.type == "steppers"
    return listed and depth_of(value) > 2 and not is_tableau(value)
