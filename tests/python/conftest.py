"""Runs the program that was built into $PINTBOUND_BUILD."""
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("PINTBOUND_BUILD", "build")


class Program:
    def __init__(self, folder):
        self.folder = folder

    def run(self, *arguments, **more):
        return subprocess.run([BUILD / "src/pintbound", *map(str, arguments)], cwd=self.folder,
                              capture_output=True, text=True, errors="replace", **more)

    def report(self, *arguments):
        done = self.run(*arguments, "--format", "json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def refusal(self, *arguments, **more):
        done = self.run(*arguments, **more)
        assert done.returncode in (1, 2) and not done.stdout, done.stdout + done.stderr
        assert done.stderr.count("\n") == 1, done.stderr
        return done.stderr

    def modes(self, *arguments):
        self.report("spectrum", *arguments, "--per-mode", "read.npy")
        read = np.load(self.folder / "read.npy")
        return read["real"] + 1j * read["imag"]


@pytest.fixture
def program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Program(tmp_path)
