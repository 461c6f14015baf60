"""The `pintbound` command."""
import os
import signal
import sys

from . import _core


def main() -> None:
    for number in signal.SIGINT, signal.SIGPIPE:  # as a program of its own has them
        signal.signal(number, signal.SIG_DFL)
    sys.exit(_core.main((b"pintbound", *map(os.fsencode, sys.argv[1:]))))


if __name__ == "__main__":
    main()
