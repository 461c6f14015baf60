"""What the studies in Python share: the programs, and a folder for their files."""
import json
import os
import subprocess
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
RESULTS = ROOT / "build/studies"
RESULTS.mkdir(parents=True, exist_ok=True)
ALONE = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self"}


def run(*arguments: Any) -> dict[str, Any]:
    """The JSON report, with the time that it took. A broken bound (status 3) is for the caller."""
    program = ROOT / "build/src" / ("pintbound-mpi" if arguments[0] == "validate" else "pintbound")
    start = time.perf_counter()
    done = subprocess.run([str(program), *map(str, arguments), "--format", "json"], cwd=RESULTS,
                          capture_output=True, text=True, env={**os.environ, **ALONE})
    if done.returncode not in (0, 3):
        raise RuntimeError(done.stderr)
    return {**json.loads(done.stdout), "seconds": time.perf_counter() - start}


def row(*cells: Any) -> None:
    shown = (f"{cell:.3g}" if isinstance(cell, float) else "-" if cell is None else str(cell)
             for cell in cells)
    print("| " + " | ".join(shown) + " |", flush=True)


def heading(*names: str) -> None:
    row(*names)
    print("|---" + "|--:" * (len(names) - 1) + "|")
