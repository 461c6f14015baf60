"""Prints the package's type stubs, from the descriptions of the commands in the built package."""
import importlib
import sys
import types

HEAD = '''from os import PathLike
from typing import Any, Callable, Iterable, Mapping, Optional, Sequence, Union

from ._errors import Error as Error, PintboundWarning as PintboundWarning
from ._result import Result as Result

__version__: str
'''


def main(folder: str) -> None:
    # Its __init__ is passed over, so that building needs no NumPy.
    package = sys.modules["pintbound"] = types.ModuleType("pintbound")
    package.__path__ = [folder]
    print(HEAD)
    for command in importlib.import_module("pintbound._commands").COMMANDS.values():
        print(f"\ndef {command.name}(")
        for name, kind in command.parameters():
            print(f"    {name}: Optional[{kind}] = ...,")
            if name == command.first:
                print("    *,")
        print(f") -> Result:\n    {command.documentation()!r}\n")


if __name__ == "__main__":
    main(sys.argv[1])
