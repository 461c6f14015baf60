"""No output replaces a file that was read, in either front end."""
import json
import os
import shutil
import stat
import threading
from pathlib import Path

import numpy as np
import pytest

import pintbound as pb
from conftest import ROOT

HEAT = dict(model="heat:n=3", dt=0.1, steps=16)
FILES = {
    "L.txt": "0 40\n-40 0\n", "u.txt": "1\n2\n3\n", "be.tableau": "1 | 1\n--+--\n  | 1\n",
    "system.json": json.dumps({"linear": "L.txt", "initial": [1, 0], "terms": [
        {"to": 1, "from": [0, 0, 0], "coefficient": -1}]}),
    "A.00000": "0 0 0 0\n0 0 -2\n0 1 1\n", "A.00001": "1 1 1 1\n1 0 1\n1 1 -2\n",
    "run.log": (ROOT / "eigeninputs/heat-xbraid.log").read_text()}


@pytest.mark.parametrize("victim, command, options", [
    ("L.txt", "averaging", dict(system="system.json", t_end=1, steps=400, coarsen=20)),
    ("A.00001", "mgrit", dict(matrix="A", dt=0.1, steps=16)),
    ("be.tableau", "mgrit", dict(HEAT, method="sdirk2-l,be.tableau")),
    ("be.tableau", "mgrit", dict(HEAT, vary="method=sdirk2-l be.tableau")),
    ("be.tableau", "tune", dict(HEAT, processors=4, coarse_methods="be.tableau")),
    ("u.txt", "tune", dict(HEAT, processors=4, solver="pysdc", initial="u.txt")),
    ("u.txt", "forecast", dict(HEAT, solver="xbraid", forcing="u.txt")),
    ("run.log", "forecast", dict(model="heat:n=15", log="run.log:1"))])
def test_an_input_is_never_overwritten(program, victim, command, options):
    for name, text in FILES.items():
        Path(name).write_text(text)
    os.link(victim, "twin")
    words = [word for name, value in options.items()
             for word in ("--" + name.replace("_", "-"), value)]
    for output in victim, "twin":
        assert "also an input" in program.refusal(command, *words, "--output", output)
        with pytest.raises(pb.Error, match="also an input"):
            getattr(pb, command)(output=output, **options)
    assert {path.name: path.read_text() for path in Path().iterdir()} == {
        **FILES, "twin": FILES[victim]}


def test_python_keeps_the_mode_of_a_file_and_writes_into_a_pipe(program):
    Path("secret.txt").touch(0o600)
    result = pb.mgrit(output="secret.txt", **HEAT)
    assert stat.S_IMODE(os.stat("secret.txt").st_mode) == 0o600
    os.mkfifo("pipe")
    received = []
    reader = threading.Thread(target=lambda: received.append(Path("pipe").read_text()), daemon=True)
    reader.start()
    pb.mgrit(output="pipe", per_mode="modes.npy", **HEAT)
    reader.join(20)
    assert received == [result.table()] == [Path("secret.txt").read_text()]
    assert stat.S_ISFIFO(os.stat("pipe").st_mode) and len(np.load("modes.npy")) == 3


@pytest.mark.parametrize("suffix", ["svg", "png", "pdf"])
def test_half_a_plot_does_not_replace_a_whole_one(program, suffix):
    os.mkdir("bin")
    Path("bin/gnuplot").write_text(
        f"#!/bin/sh\n{shutil.which('gnuplot')} \"$@\" > whole\n"
        f"{shutil.which('head')} -c 999 whole\n")
    os.chmod("bin/gnuplot", 0o755)
    Path(f"old.{suffix}").write_text("old")
    for path in "bin", "nowhere":
        done = program.run("mgrit", "--model", "heat:n=3", "--dt", 0.1, "--steps", 16, "--plot",
                           f"old.{suffix}", env={**os.environ, "PATH": path})
        assert done.returncode == 1 and "gnuplot" in done.stderr and "MGRIT" in done.stdout
        assert Path(f"old.{suffix}").read_text() == "old"


def test_an_option_of_other_commands_names_them(program):
    assert "--times, which is for mgrit, parareal" in program.refusal("pfasst", "--times", "t.txt")
    assert "mean --damping-matrix?" in program.refusal("mgrit", "--damping", "c.mtx")
