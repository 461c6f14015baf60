"""Files as finite-element codes and spreadsheets save them: read rightly, or refused."""
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.linalg
import scipy.sparse as sp

N = 9
WIDTHS = np.random.default_rng(5).uniform(0.5, 1.5, N - 1)
RUN = ["--t-end", 1, "--steps", 64, "--coarsen", 4]


def assemble(element):
    a = np.zeros((N, N))
    for i, h in enumerate(WIDTHS):
        a[i:i + 2, i:i + 2] += element(h)
    return a


K = assemble(lambda h: np.array([[1, -1], [-1, 1]]) / h)
M = assemble(lambda h: np.array([[2, 1], [1, 2]]) * h / 6)
RATES = scipy.linalg.eigvalsh(K, M)


def write(text, name="file"):
    Path(name).write_text(text)
    return name


def rates(program, *source):
    return np.sort(program.modes(*source).real)


def entries(a, line):
    return "".join(line(i, j, a[i, j]) + "\n" for i, j in zip(*a.nonzero()))


def boeing(a, kind):
    a = sp.csc_matrix(a)
    return (f"{'Bar':72}BAR     \n{2 + a.nnz:14}{1:14}{1:14}{a.nnz:14}{0:14}\n"
            f"{kind:14}{N:14}{N:14}{a.nnz:14}{0:14}\n{'(26I3)':16}{'(26I3)':16}(1E25.16)\n"
            + "".join("".join(f"{k + 1:3}" for k in row) + "\n" for row in (a.indptr, a.indices))
            + "".join(f"{x:25.16E}\n" for x in a.data))


def touching(a):
    """As Fortran writes it: only a sign parts two values."""
    head = boeing(a, "RUA").replace("(1E25.16)", "(1P,3E23.16)").split("\n")[:6]
    values = sp.csc_matrix(a).data
    lines = ["".join(f"{x:23.16E}" for x in values[k:k + 3]) for k in range(0, values.size, 3)]
    head[1] = f"{2 + len(lines):14}{1:14}{1:14}{len(lines):14}{0:14}"
    return "\n".join(head + lines)


def nodal(a):
    return entries(a, lambda i, j, x: f"{10 * (i // 2) - 10},{i % 2 + 1}, "
                                      f"{10 * (j // 2) - 10},{j % 2 + 1}, {x!r}")


def blocks(a, title="Block ({}, {})\n"):
    cuts = slice(0, 5), slice(5, N)
    return "".join(title.format(r, c) + entries(a[cuts[r], cuts[c]], "({},{}) {}".format)
                   for r in (0, 1) for c in (0, 1))


@pytest.mark.parametrize("save", [
    lambda a: boeing(np.tril(a), "RSA"), lambda a: boeing(a, "RUA")[:-1],
    touching, lambda a: nodal(np.tril(a)), nodal, blocks])
def test_a_pencil_in_each_layout(program, save):
    assert rates(program, "--matrix", write(save(K), "K"), "--mass",
                 write(save(M), "M")) == pytest.approx(RATES, abs=1e-11)


def test_a_spreadsheets_error_is_told_apart_from_a_comment(program):
    assert "# and a blank" in program.refusal("spectrum", "--eigenvalues", write("-1\n#NV\n-4\n"))
    assert list(rates(program, "--eigenvalues", write("-1\n# NV\n-4\n"))) == [-4, -1]


def test_damaged_layouts_are_refused(program):
    whole = boeing(K, "RUA")
    for text in (whole[:-9], whole[:-52], whole.replace("RUA", "RUE"), touching(K)[:-2],
                 blocks(K, "")):
        assert "file" in program.refusal("spectrum", "--matrix", write(text))
    assert "columns" in program.refusal("spectrum", "--matrix", program.save("a", K[:, :4]),
                                        "--layout", "symmetric")
    np.savez("both.npz", K=sp.csr_matrix(K))
    assert "save_npz" in program.refusal("spectrum", "--matrix", "both.npz")


@pytest.mark.parametrize("kind", [np.array, sp.csc_matrix])
def test_matlabs_version_4(program, kind):
    scipy.io.savemat("old.mat", {"K": kind(K), "M": kind(M)}, format="4")
    assert rates(program, "--matrix", "old.mat:K", "--mass",
                 "old.mat:M") == pytest.approx(RATES, abs=1e-11)
    Path("cut.mat").write_bytes(Path("old.mat").read_bytes()[:-8])
    assert "cut off" in program.refusal("spectrum", "--matrix", "cut.mat:M")


@pytest.mark.parametrize("half", [np.tril, np.triu])
def test_a_triangle_is_refused_until_the_layout_is_given(program, half):
    matrix, mass = ["--matrix", program.save("K", half(K))], ["--mass", program.save("M", half(M))]
    for source in matrix, ["--matrix", program.save("whole", K), *mass]:
        assert "--layout symmetric" in program.refusal("spectrum", *source)
    assert rates(program, *matrix, *mass, "--layout",
                 "symmetric") == pytest.approx(RATES, abs=1e-11)
    assert rates(program, *matrix, "--layout", "dense",
                 "--modal") == pytest.approx(np.sort(np.diag(K)))


@pytest.mark.parametrize("shift, text", [(0, False), (1, True)])
def test_a_triangle_of_blocks_is_refused_until_the_layout_is_given(program, shift, text):
    """PETSc's Matrix Market view shows no type, so its rows are in doubt whatever their sums."""
    a = K + shift * M
    half = np.where(np.arange(N)[:, None] // 3 <= np.arange(N) // 3, a, 0)
    name = program.save("K", half) if not text else write("".join(
        f"row {i}:" + "".join(f" ({j}, {x!r}) " for j, x in enumerate(row) if x) + "\n"
        for i, row in enumerate(half.tolist())))
    assert "--layout symmetric" in program.refusal("spectrum", "--matrix", name)
    assert rates(program, "--matrix", name, "--layout",
                 "symmetric") == pytest.approx(np.linalg.eigvalsh(a), abs=1e-11)


@pytest.mark.parametrize("seed", range(6))
def test_a_free_structure_with_inner_nodes(program, seed):
    """Its mass is singular though no row is empty, as with Abaqus's beams."""
    t = np.random.default_rng(seed).normal(size=(N, N + 2))
    inner = scipy.linalg.null_space(t)
    for name, a in ("K", t.T @ K @ t + inner @ inner.T), ("M", t.T @ M @ t):
        np.savetxt(name, (a + a.T) / 2, "%.11e" if name == "K" else "%.17e")
    modes = program.modes("--stiffness", "K", "--mass", "M")
    assert np.sort(abs(modes) ** 2)[::2] == pytest.approx(RATES, abs=1e-8)


def test_upwinding_and_chains_need_no_option(program):
    for diagonal, below in (np.ones(N), np.ones(N - 1)), (np.arange(1.0, N + 1), np.arange(1.0, N)):
        matrix = program.save("L", np.diag(below, -1) - np.diag(diagonal))
        assert program.run("spectrum", "--matrix", matrix).returncode == 0


def test_a_hanging_node_is_no_mode(program):
    pencil = [np.pad(a, (0, 1)) for a in (K, M)]
    for a in pencil:
        a[N, [2, 3, N]] = -0.5, -0.5, 1
    assert -rates(program, "--matrix", program.save("K", pencil[0]), "--mass",
                  program.save("M", pencil[1]), "--negate")[::-1] == pytest.approx(RATES, abs=1e-11)


@pytest.mark.parametrize("scale", [1, 1.7, 3.1, 5.3])
def test_a_zero_eigenvalue_saved_to_six_digits(program, scale):
    text = entries(scale * K, "{} {} {:.6g}".format)
    exact, rounded = (program.report("mgrit", "--matrix", name, "--negate", "--dt", 0.1, "--steps",
                                     "inf", "--coarsen", 4)["summary"]["factor"]
                      for name in (program.save("K", scale * K), write(text)))
    assert rounded == pytest.approx(exact, rel=1e-4)


def test_unknowns_without_mass_are_condensed(program):
    k, mass = K + np.eye(N), np.arange(N) % 2 * 0.3
    a, b = mass > 0, mass == 0
    condensed = k[a][:, a] - k[a][:, b] @ np.linalg.solve(k[b][:, b], k[b][:, a])
    given = ["--stiffness", program.save("K", k), "--mass", program.save("M", mass)]
    assert np.sort(program.modes(*given).imag)[4:] ** 2 == pytest.approx(
        np.linalg.eigvalsh(condensed / 0.3))
    assert program.report("mgrit", *given, "--rayleigh", "1,0.1",
                          *RUN)["summary"]["standing"] == "estimate"


@pytest.mark.parametrize("text, part", [
    ('rate\n-10\n"-2,250"\n', "line 3"), ("-2.120,5\n-48,25\n", "--decimal"),
    ("-2 120,5\n-48 400,25\n", "--decimal"), ("-2,120.5\n-7.25\n", "thousands"),
    ("-1.5\n#NV\n-3\n", "line 2"), ("-1.5\n#ZAHL!\n-3\n", "line 2"),
    ("#¡VALOR!\n-1.5\n-3\n", "line 1"), ("ca. -1.25\n-40.5\n-900\n", "line 1"),
    ("name,real\na,-2\nb,-48\nTotal,-50\n", "line 4"), ("-1 2\n", "--columns 1,2")])
def test_a_doubtful_list_is_refused(program, text, part):
    assert part in program.refusal("spectrum", "--eigenvalues", write(text))


@pytest.mark.parametrize("text", [
    "name,real\na,-2.125\nb,-48.5\n", "name,value\nfast one,-48.5\nslow,-2.125\n",
    "#INFO\n#TODO\n-2.125\n-48.500\n", "re,im\n-2.125,0\n-48.500,0\n"])
def test_names_and_comments_are_no_doubt(program, text):
    assert list(rates(program, "--eigenvalues", write(text))) == [-48.5, -2.125]


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_byte_order_mark_declares_the_encoding(program, encoding):
    content = "\ufeff# \U0001d706\n\u22121.5\n-3\n".encode(encoding)
    Path("file").write_bytes(content)
    assert list(rates(program, "--eigenvalues", "file")) == [-3, -1.5]
    Path("file").write_bytes(content[:-1])
    assert "cut off" in program.refusal("spectrum", "--eigenvalues", "file")


def test_a_vector_in_each_layout(program):
    values = 1 + np.arange(N) / 8
    wrapped = write(" ".join(map(str, values[:8])) + f"\n{values[8]}\n", "wrapped")
    commas = write("".join(f"{x:.4f}\n".replace(".", ",") for x in values), "commas")
    pd.Series(values).to_csv("series")
    run = ["forecast", "--solver", "xbraid", "--model", f"heat:n={N}", *RUN, "--initial"]
    rows = program.report(*run, program.save("u", values))["rows"]
    for more in [wrapped], ["series"], [commas, "--decimal", "comma"]:
        assert program.report(*run, *more)["rows"] == rows
    assert "--decimal" in program.refusal(*run[:-1], "--decimal", "comma")
    assert rates(program, "--matrix", program.save("K", K), "--mass", wrapped) == pytest.approx(
        scipy.linalg.eigvalsh(K, np.diag(values)), abs=1e-11)


@pytest.mark.parametrize("text", [
    "ARKStep Butcher tables (stages = 2):\n  A = \n 0 0\n 1 0\n  c = 0 1\n  b = 0.5 0.5\n"
    "  d = 1 0\n", "0 & & \\\\\n1 & 1 & \\\\ \\hline\n& \\frac12 & \\frac{1}{2}\n"])
def test_heuns_method_as_it_is_printed(program, text):
    summary = program.report("method", write(text))["summary"]
    assert (summary["stages"], summary["order"]) == (2, 2)


def test_a_grid_that_cannot_be_halved_is_refused(program):
    assert "--coarsen-space" in program.refusal("mgrit", "--model", "heat:n=16", *RUN,
                                                "--coarsen-space", 2)


def test_a_latex_end_in_capitals_is_refused(program):
    (program.folder / "t.tex").write_text("\\begin{array}{c|c} 1 & 1 \\enD{array}")
    assert "t.tex" in program.refusal("method", "t.tex", timeout=20)
