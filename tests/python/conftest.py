"""Runs the program that was built into $PINTBOUND_BUILD."""
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("PINTBOUND_BUILD", "build")
sys.path.insert(0, str(BUILD / "src/python"))
QUICK_MPI = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader", "OMP_NUM_THREADS": "1",
             "OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_mpi_yield_when_idle": "1"}
# Sanitized, leaks are not checked, as Python and MPI leak. The program must not.
LEAK_CHECK = {"ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=1"}


class Program:
    def __init__(self, folder):
        self.folder = folder

    def run(self, *arguments, **more):
        more["env"] = {**more.get("env", os.environ), **LEAK_CHECK}
        return subprocess.run([BUILD / "src/pintbound", *map(str, arguments)], cwd=self.folder,
                              capture_output=True, text=True, errors="replace", **more)

    def report(self, *arguments):
        done = self.run(*arguments, "--format", "json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def validate(self, *arguments, ranks=1):
        launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", str(ranks)]
        done = subprocess.run(
            [*(launcher if ranks > 1 else []), BUILD / "src/pintbound-mpi", "validate",
             *map(str, arguments), "--format", "json"], cwd=self.folder, capture_output=True,
            text=True, timeout=200, env={**os.environ, **QUICK_MPI})
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def save(self, name, array):
        np.save(self.folder / name, array)
        return name + ".npy"

    def refusal(self, *arguments, **more):
        done = self.run(*arguments, **more)
        assert done.returncode in (1, 2) and not done.stdout, done.stdout + done.stderr
        assert done.stderr.count("\n") == 1, done.stderr
        return done.stderr

    def modes(self, *arguments):
        self.report("spectrum", *arguments, "--per-mode", "read.npy")
        read = np.load(self.folder / "read.npy")
        return read["real"] + 1j * read["imag"]


def surroundings(**more):
    """For a process that uses the programs or the package, as root and on any number of cores."""
    return {**os.environ, **QUICK_MPI,
            "PATH": f"{BUILD / 'src'}:{Path(sys.executable).parent}:{os.environ['PATH']}",
            "PYTHONPATH": str(BUILD / "src/python"), "MPLBACKEND": "Agg", "COLUMNS": "80",
            "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_rmaps_base_oversubscribe": "1",
            "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe", **more}


@pytest.fixture
def program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Program(tmp_path)
