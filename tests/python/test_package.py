"""The binding: what goes in, what comes out, and how it behaves in someone's program."""
import inspect
import os
import json
import multiprocessing
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas
import pytest
import scipy.sparse
from matplotlib.figure import Figure

import pintbound as pb
from conftest import BUILD, ROOT, surroundings

RUN = dict(dt=0.01, steps=32, coarsen=[2, 4])
MATRIX = np.array([[-20, 3, 0], [1, -7, 2], [0, 4, -90]])


def factor(*operator, **more):
    return pb.mgrit(*operator, **{**RUN, **more}).summary["factor"]


@pytest.mark.skipif("libasan" in os.environ.get("LD_PRELOAD", ""),
                    reason="a sanitized build writes no stubs")
def test_every_option_is_a_keyword_with_help_and_a_stub():
    stubs = (BUILD / "src/python/pintbound/__init__.pyi").read_text()
    for row in pb.commands().rows:
        function, name = getattr(pb, row["command"]), row["name"].replace("-", "_")
        if row["kind"] == "option" and name != "problem":  # `description` stands for it
            assert name in inspect.signature(function).parameters
            assert f"\n{name}\n" in function.__doc__ and f"    {name}: " in stubs


def test_a_result_is_the_programs_report(program):
    theirs = program.report("mgrit", "--matrix", program.save("L", MATRIX), "--dt", 0.01,
                            "--steps", 32, "--coarsen", "2,4")
    ours = pb.mgrit(MATRIX, **RUN)
    assert ours.summary == pytest.approx(theirs["summary"], rel=1e-7)
    assert ours.rows[0] == pytest.approx(theirs["rows"][0], rel=1e-7)
    assert json.loads(ours.table("json"))["rows"] == ours.rows
    assert list(ours.to_pandas()["exact"]) == [ours.rows[0]["exact"]]
    assert repr(ours).startswith("With 3 levels") and "<td>" in ours._repr_html_()


@pytest.mark.parametrize("make", [
    np.ndarray.tolist, np.asfortranarray, pandas.DataFrame, lambda a: np.repeat(a, 2, 1)[:, ::2],
    lambda a: a[::-1].copy()[::-1],
    *(lambda a, t=t: a.astype(t) for t in ("i1", ">f8", "f2", "c8", np.longdouble, object)),
    *(getattr(scipy.sparse, f"{f}_{kind}") for kind in ("matrix", "array")
      for f in ("csr", "csc", "coo", "lil", "dok", "dia", "bsr"))])
def test_any_array_is_the_same_matrix(make):
    assert factor(make(MATRIX)) == pytest.approx(factor(MATRIX.astype(float)), rel=1e-7)


def test_the_first_argument_may_be_a_path_of_either_kind(tmp_path):
    for name, array in ("L.npy", MATRIX), ("ev.npy", np.array([-1, -40 + 3j, -900])):
        np.save(tmp_path / name, array)
        assert factor(tmp_path / name) == factor(str(tmp_path / name)) == factor(array)
    np.save(tmp_path / "two.npy", MATRIX[:2, :2])
    with pytest.raises(pb.Error, match="`matrix` or as `eigenvalues`"):
        factor(tmp_path / "two.npy")


def test_lists_ranges_and_tableaux():
    modes = [-1, -40, -900]
    assert len(pb.mgrit(modes, dt=0.01, steps=32, levels=range(2, 5)).rows) == 3
    assert pb.mgrit(modes, dt=0.01, steps=np.inf).input["steps"] == np.inf
    named = factor(modes, method=["implicit-midpoint", "be"])
    for own in ([[0.5]], [1]), {"A": [[0.5]], "b": [1]}, np.array([[0.5], [1]]):
        assert factor(modes, method=[own, "be"]) == pytest.approx(named, rel=1e-9)
    steps = [np.linalg.inv(np.eye(3) - h * MATRIX) for h in (0.01, 0.02, 0.08)]
    assert factor(stepper_matrix=steps, dt=None) == pytest.approx(factor(MATRIX), rel=1e-7)
    study = pb.mgrit(modes, dt=0.01, steps=32, vary={"coarsen": [2, [2, 4]], "relax": ["F", "FCF"]})
    assert study.rows[3]["factor"] == factor(modes)


@pytest.mark.parametrize("operator, more, part", [
    ([-1, np.nan], {}, "not finite"), ([[1, 2], [3]], {}, "array of numbers"),
    (["a"], {}, "must hold numbers"), ([], {}, "no numbers"), (np.ones((2, 3)), {}, "square"),
    (np.ones((2, 2, 2)), {}, "3 dimensions"), (np.sin, {}, "`step`"),
    (np.ma.masked_less([-1, -2], -1), {}, "masked"), ([-1], {"coarsn": 2}, "'coarsen'"),
    ([-1], {"t_end": 1}, "`dt` or `t_end`"), ([-1], {"steps": 2.5}, "whole"),
    ([-1], {"negate": "no"}, "True or False"), ([-1], {"relax": True}, "takes a value"),
    ([-1], {"size": 3}, "goes with `step`"), ([-1], {"show": "exat"}, "'exact'"),
    ([-1], {"eigenvalues": [-2]}, "already"), ("missing.npy", {}, "cannot open")])
def test_every_refusal_is_an_error_with_its_mend(operator, more, part):
    with pytest.raises(ValueError, match=part) as raised:
        factor(operator, **more)
    assert raised.type is pb.Error


def test_warnings_point_at_the_caller():
    with pytest.warns(pb.PintboundWarning) as caught:
        result = pb.mgrit([1, 2], **RUN)
    assert [str(each.message) for each in caught] == result.warnings
    assert "`negate`" in result.warnings[0] and caught[0].filename == __file__


def test_modes_and_files(tmp_path):
    result = pb.mgrit([-1, -40], **RUN, per_mode=tmp_path / "m.csv", output=tmp_path / "t.tex",
                      format="latex", plot=tmp_path / "p.svg")
    assert result.modes["exact"].max() == pytest.approx(result.summary["factor"], rel=1e-7)
    assert list(np.genfromtxt(tmp_path / "m.csv", delimiter=",", names=True)["real"]) == [-1, -40]
    assert "\\caption" in (tmp_path / "t.tex").read_text()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["m.csv", "p.svg", "t.tex"]
    with pytest.raises(pb.Error, match="also an input"):
        pb.spectrum(tmp_path / "m.csv", per_mode=tmp_path / "m.csv")


def test_the_picture_marks_the_answer_and_notices_a_changed_input():
    modes = np.array([-1.0, -40, -900])
    result, stale = pb.mgrit(modes, **RUN), pb.mgrit(modes, **RUN)
    axes = Figure().subplots()
    assert result.plot(axes) is axes
    star, = (line for line in axes.lines if line.get_label() == "Worst mode")
    assert star.get_ydata()[0] == pytest.approx(result.summary["factor"])
    modes *= 3
    with pytest.raises(pb.Error, match="changed"):
        stale.plot(axes)


def spectral_radius(left, right):
    return max(abs(np.linalg.eigvals(np.linalg.solve(left, right))))


@pytest.mark.parametrize("beta, gamma", [(0.25, 0.5), (0.3025, 0.6), (0, 0.5), (0.1, 0.4)])
def test_newmarks_picture_is_the_radius_of_its_step(beta, gamma):
    curve = pb.method(f"newmark:{beta}:{gamma}").plot(Figure().subplots()).lines[0]
    assert len(curve.get_xydata()) > 100
    for angle, radius in curve.get_xydata():
        k = angle ** 2
        assert radius == pytest.approx(spectral_radius(
            [[1 + beta * k, 0], [gamma * k, 1]], [[1 - (0.5 - beta) * k, 1], [(gamma - 1) * k, 1]]))


def test_the_picture_of_bdf2_is_the_radius_of_its_step():
    mesh = pb.method("bdf2").plot(Figure().subplots()).collections[0]
    corners = mesh.get_coordinates()
    points = ((corners[1:, 1:] + corners[:-1, :-1]) / 2 @ [1, 1j]).ravel()
    expected = [spectral_radius([[1, 0], [0, 1.5 - z]], [[0, 1], [-0.5, 2]]) for z in points[::37]]
    assert np.allclose(mesh.get_array().ravel()[::37], np.minimum(expected, 10))


def test_users_text_stays_text_in_a_notebook(tmp_path):
    (tmp_path / "<b>.json").write_text('{"A": [[1]], "b": [1]}')
    assert "<b>" not in pb.method(tmp_path / "<b>.json")._repr_html_()


def heat(n):
    return pb.mgrit(model=f"heat:n={n}", **RUN)


@pytest.mark.parametrize("start", ["threads", "fork", "spawn"])
def test_threads_and_processes_give_the_same(start):
    sizes = range(300, 308)
    expected = [heat(n).summary for n in sizes]
    with (ThreadPoolExecutor(4) if start == "threads"
          else multiprocessing.get_context(start).Pool(2)) as pool:
        assert [result.summary for result in pool.map(heat, sizes)] == expected
    assert repr(pickle.loads(pickle.dumps(heat(9)))) == repr(heat(9))


def test_progress_is_told_and_may_cancel():
    def refuse(fraction):
        raise LookupError(fraction)
    with pytest.raises(LookupError):
        pb.mgrit(model="heat:n=1e11", **RUN, progress=refuse)


@pytest.mark.parametrize("call", ["model='heat:n=1e11'", "np.random.rand(1500, 1500), whole=True"])
def test_ctrl_c_ends_work_that_would_take_minutes(call):
    """The message comes from another thread, so the work has also let go of the GIL."""
    script = ("import threading, numpy as np, pintbound as pb\n"
              "threading.Timer(0.5, print, ['working'], {'flush': True}).start()\n"
              f"pb.mgrit({call}, dt=0.01, steps=4096, levels=3)")
    with subprocess.Popen([sys.executable, "-c", script], env=surroundings(), text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
        assert child.stdout.readline() == "working\n"
        time.sleep(0.1)
        child.send_signal(signal.SIGINT)
        try:
            assert "KeyboardInterrupt" in child.communicate(timeout=30)[1]
        finally:
            child.kill()


def test_it_needs_only_numpy():
    script = ("import sys; sys.modules.update(scipy=None, pandas=None, matplotlib=None)\n"
              "import pintbound as pb; print(pb.mgrit([[-1, 1], [0, -9]], dt=0.1, steps=64))")
    done = subprocess.run([sys.executable, "-c", script], env=surroundings(), cwd=ROOT,
                          capture_output=True, text=True)
    assert "MGRIT converges" in done.stdout, done.stderr


def test_the_package_has_the_command(program):
    words = "mgrit --model heat:n=3 --dt 0.1 --steps 8 --format json".split()
    done = subprocess.run([sys.executable, "-m", "pintbound", *words], capture_output=True,
                          env={**os.environ, "PYTHONPATH": str(BUILD / "src/python")})
    assert json.loads(done.stdout) == program.report(*words[:-2])
