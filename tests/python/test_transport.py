"""Stencils and polynomials as coarse steps, against dense matrices of the files."""
import ctypes
import os
import subprocess

import numpy as np
import pytest
import scipy.io

import pintbound as pb
from solver import Solver, propagator

pytestmark = pytest.mark.filterwarnings("ignore::pintbound.PintboundWarning")
STEPS = 128


def upwind(n, speed=1):
    return -np.reshape(speed, (-1, 1)) * n * sum(
        c * np.roll(np.eye(n), k, 1) for k, c in zip((-2, -1, 0, 1), (1 / 6, -1, 1 / 2, 1 / 3)))


def trapezoid(z):
    return np.linalg.solve(np.eye(len(z)) - z / 2, np.eye(len(z)) + z / 2)


def read(folder, level):
    a, q = (folder / f"s{level}{end}.mtx" for end in ("", "-solve"))
    a = scipy.io.mmread(a).toarray()
    return (a, scipy.io.mmread(q).toarray()) if q.exists() else (a, np.eye(len(a)))


def setting(best):
    return {key: best[key] for key in ("method", "coarsen", "relax")}


VARYING = upwind(24, 1 + 0.3 * np.sin(np.arange(24) * np.pi / 12))
PLANE = np.kron(upwind(8), np.eye(8)) + np.kron(np.eye(8), upwind(8))


@pytest.mark.parametrize("family, problem, matrix", [
    ("stencil", dict(model="advection:n=32,stencil=u3"), upwind(32)),
    ("polynomial", dict(model="advection:n=16,stencil=u3"), upwind(16)),
    ("stencil", dict(model="advection:n=8,dim=2,stencil=u3", coarsen=[8, 2]), PLANE),
    ("stencil", dict(matrix=VARYING), VARYING), ("polynomial", dict(matrix=VARYING), VARYING)])
def test_the_files_converge_as_proven(tmp_path, family, problem, matrix):
    run = dict(t_end=0.5, steps=STEPS, tol=1e-4, **problem)
    best = pb.tune(**run, method="cn", processors=32, coarse_methods=family,
                   steppers=tmp_path / "s").summary
    assert best["standing"] == "proven" and best["speedup"] > 1.3 * best["named_speedup"]
    factors = [int(m) for m in best["coarsen"].split(",")]
    pairs = [read(tmp_path, level) for level in range(len(factors) + 1)]
    steps = [np.linalg.solve(q, a) for a, q in pairs]
    assert steps[0] == pytest.approx(trapezoid(0.5 / STEPS * matrix), abs=1e-12)
    e = propagator(lambda level, u, first, last: steps[level] @ u, len(matrix), STEPS, factors,
                   sweeps=best["relax"].count("C"))
    assert np.linalg.norm(e, 2) == pytest.approx(best["factor"], rel=1e-4, abs=1e-10)
    assert np.linalg.norm(np.linalg.matrix_power(e, best["iterations"]), 2) <= 1e-4
    again = pb.mgrit(**{**run, **setting(best)}).summary
    assert again["factor"] == pytest.approx(best["factor"], rel=1e-5, abs=1e-12)
    if family == "stencil":
        entries = np.count_nonzero(matrix[0])
        widths = [[np.count_nonzero(m, 1).max() for m in pair] for pair in pairs[1:]]
        costs = [a / 4 / entries + max(1, q / entries) * (q > 1) for a, q in widths]
        assert [float(c) for c in best["step_costs"].split(",")[1:]] == pytest.approx(costs)


@pytest.mark.parametrize("model, method, end, steps, family, least", [
    ("advection:n=64,stencil=u3", "sdirk3-l", 4, 1024, "stencil", 12),
    ("advection:n=64,stencil=u3", "sdirk3-l", 4, 1024, "polynomial", 5.7),
    ("wave:n=31", "cn", 4, 2048, "stencil", 5.7)])
def test_the_real_solver_takes_what_was_proven(program, model, method, end, steps, family, least):
    run = ["--model", model, "--t-end", end, "--steps", steps]
    best = program.report("tune", *run, "--method", method, "--processors", 256, "--coarse-methods",
                          family, "--steppers", "s")["summary"]
    assert best["speedup"] > least and best["speedup_alone"] > 1 and best["paradiag_speedup"] > 1
    report = program.validate("mgrit", *run, *(word for key, value in setting(best).items()
                                               for word in (f"--{key}", value)), ranks=2)
    assert report["summary"]["holds"]
    assert report["rows"][0]["observed_iterations"] <= best["iterations"]
    files = "s0.mtx," + best["method"].split(",", 1)[1]
    if model.startswith("advection"):
        given = program.report("mgrit", "--stepper-matrix", files, "--steps", steps, "--coarsen",
                               best["coarsen"], "--relax", best["relax"])["summary"]
        assert given["iterations"] == best["iterations"]


def test_a_forecast_follows_the_stencils(tmp_path):
    initial = np.exp(-40 * (np.arange(32) / 32 - 0.5) ** 2)
    run = dict(model="advection:n=32,stencil=u3", t_end=0.5, steps=STEPS)
    best = pb.tune(**run, method="cn", processors=32, coarse_methods="stencil", coarsen=[4, 4],
                   levels=3, relax="F", steppers=tmp_path / "s").summary
    steps = [np.linalg.solve(*read(tmp_path, level)[::-1]) for level in range(3)]
    rows = pb.forecast(**run, **setting(best), levels=3, solver="pymgrit", initial=initial).rows
    real = Solver(lambda level, u, first, last: steps[level] @ u, initial, STEPS, [4, 4], sweeps=0)
    assert rows[0]["residual"] == pytest.approx(real.log(1, "pymgrit")[0], 1e-4, 1e-13)


def test_the_lines_of_a_polynomial_are_its_matrix(tmp_path):
    notes = pb.tune(model="advection:n=16,stencil=u3", t_end=0.5, steps=STEPS, method="cn",
                    processors=32, coarse_methods="polynomial", steppers=tmp_path / "s").notes
    u, names = np.arange(16.0), {}
    wanted = read(tmp_path, 1)[0] @ u
    exec(next(note for note in notes if "def fitted" in note).split("# PyMGRIT")[0], names)
    assert names["fitted_step"](1, u, upwind(16).dot) == pytest.approx(wanted)
    (tmp_path / "s.c").write_text(
        f"static const double M[] = {{{','.join(map(str, upwind(16).ravel()))}}};\n"
        "static void L(int n, double *x, double *y) { for (int i = 0; i < n; i++) {\n"
        "  y[i] = 0; for (int j = 0; j < n; j++) y[i] += M[n * i + j] * x[j]; } }\n"
        + next(note for note in notes if "void fitted" in note).split("/* XBraid")[0]
        + "void go(double *u) { double v[16], w[16]; fitted_step(1, 16, u, v, w); }")
    subprocess.run("cc -shared -fPIC s.c -o s.so".split(), cwd=tmp_path, check=True,
                   env={"PATH": os.environ["PATH"]})
    ctypes.CDLL(str(tmp_path / "s.so")).go(ctypes.c_void_p(u.ctypes.data))
    assert u == pytest.approx(wanted)


def test_a_solve_from_another_design_is_not_read(tmp_path):
    run = dict(model="advection:n=16,stencil=u3", t_end=0.5, steps=STEPS)
    scipy.io.mmwrite(tmp_path / "s1-solve.mtx", 2 * np.eye(16))
    best = pb.tune(**run, method="cn", processors=32, coarse_methods="polynomial",
                   steppers=tmp_path / "s").summary
    assert pb.mgrit(**run, **setting(best)).summary["iterations"] == best["iterations"]


def test_compare_keeps_paradiag_beside_a_design():
    rows = pb.compare(model="advection:n=16,stencil=u3", t_end=1, steps=256, method="sdirk3-l",
                      processors=64, coarse_methods="stencil").rows
    speedups = {row["solver"]: row["speedup"] for row in rows}
    assert speedups["mgrit"] > 4 and speedups["paradiag"] > 4


@pytest.mark.parametrize("options, part", [
    (dict(steppers="s"), "goes with"),
    (dict(coarse_methods="stencil", coarsen_space=2), "one grid"),
    (dict(coarse_methods="polynomial", method="imex-euler"), "Runge-Kutta")])
def test_refusals(options, part):
    with pytest.raises(pb.Error, match=part):
        pb.tune(model="advection-diffusion:n=16,nu=0.1", t_end=1, steps=64, processors=8, **options)


@pytest.mark.parametrize("model", ["advection:n=16,stencil=u3", "wave:n=15",
                                   "advection:n=8,dim=2,stencil=u3"])
def test_without_files_the_names_hold_the_steps(model):
    run = dict(model=model, t_end=1, steps=256)
    best = pb.tune(**run, method="cn", processors=64, coarse_methods="stencil").summary
    again = pb.mgrit(**run, **setting(best)).summary
    assert "halo" in best and again["factor"] == pytest.approx(best["factor"])


def test_every_command_uses_a_polynomial_or_refuses_it():
    run = dict(model="advection:n=16", dt=0.01, steps=64)
    euler = dict(run, method="be,poly:1:4:0")
    for command, options in ((pb.paradiag, dict(variant="coarse-correction")),
                             (pb.tune, dict(processors=16, levels=2, relax="FCF", weight=1))):
        own, named = (command(**given, **options, coarsen=4).summary
                      for given in (euler, dict(run, method="be,forward-euler")))
        assert own["iterations"] == named["iterations"]
        assert own["factor"] == pytest.approx(named["factor"], 1e-5)
    for options in {}, dict(krylov="gmres"):
        with pytest.raises(pb.Error, match="takes one method"):
            pb.paradiag(**euler, **options)
    with pytest.raises(pb.Error, match="no stencil or polynomial"):
        pb.compare(**euler, processors=16)
