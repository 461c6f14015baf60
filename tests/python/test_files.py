"""Files as NumPy, SciPy and pandas write them, and as the other tools' writers lay them out."""
import bz2
import gzip
import io
import json
import lzma
import resource
import struct
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp
from conftest import BUILD, ROOT

REAL = np.array([[-20, 4, 0, 0.5], [6, -21.25, 4, 0], [0, 6, -22, 4], [0, 0, 6, -23]])
COMPLEX = REAL + 1j * np.diag([1.5, -2, 0, 3])
MODES = np.array([-40 + 12.5j, -40 - 12.5j, -950.5 + 3j])
SLOW = -np.array([12.5, 310.25, 1840.5, 4200.75])


def write(content, name="file"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def saved(save, *values, **options):
    stream = io.BytesIO()
    save(stream, *values, **options)
    return stream.getvalue()


def entries(a, layout, base=0):
    return "".join(layout.format(i + base, j + base, a[i, j]) for i, j in zip(*a.nonzero()))


def rows(a, label, entry):
    return "".join(label.format(i) + "".join(entry.format(j, row[j]) for j in row.nonzero()[0])
                   + "\n" for i, row in enumerate(a))


def petsc(a, index=">i4", scalar=">f8"):
    m = sp.csr_matrix(a)
    head = np.concatenate([[1211216, *m.shape, m.nnz], np.diff(m.indptr), m.indices])
    return head.astype(index).tobytes() + m.data.astype(scalar).tobytes()


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def tarred(members):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        for name, content in members.items():
            about = tarfile.TarInfo(name)
            about.size = len(content)
            archive.addfile(about, io.BytesIO(content))
    return stream.getvalue()


MARKET = saved(scipy.io.mmwrite, sp.coo_matrix(REAL))
VECTOR = struct.pack(">ii4d", 1211214, 4, *SLOW)
OCTAVE = ("# Created by Octave\n# name: n\n# type: scalar\n4\n\n\n# name: S\n"
          "# type: sparse matrix\n# nnz: 11\n# rows: 4\n# columns: 4\n"
          + entries(REAL, "{} {} {}\n", 1))
REAL_FILES = {
    **{form: saved(sp.save_npz, sp.coo_matrix(REAL).asformat(form))
       for form in ("csr", "csc", "coo", "dia")},
    "bsr": saved(sp.save_npz, sp.bsr_matrix(REAL, blocksize=(2, 2)), compressed=False),
    "npz": saved(np.savez, L=np.asfortranarray(REAL)),
    "mat": saved(scipy.io.savemat, {"L": REAL, "title": "text"}),
    "mat sparse": saved(scipy.io.savemat, {"L": sp.csc_matrix(REAL)}, do_compression=True),
    "mat gz": gzip.compress(saved(scipy.io.savemat, {"L": REAL.astype("f4")})),
    "mat collection": saved(scipy.io.savemat, {"Problem": {"A": sp.csc_matrix(REAL), "id": 7}}),
    "petsc": petsc(REAL) + VECTOR,
    "petsc wide": petsc(REAL, ">i8"),
    "petsc single": petsc(REAL, scalar=">f4"),
    "petsc dense": struct.pack(">4i", 1211216, 4, 4, -1) + REAL.astype(">f8").tobytes(),
    "petsc view": "Mat Object: 2 MPI processes\n  type: mpiaij\n"
                  + rows(REAL, "row {}:", " ({}, {:g}) "),
    "petsc matlab": "%Mat Object: 1 MPI process\n% Size = 4 4 \n% Nonzeros = 11 \n"
                    "zzz = zeros(11,3);\nzzz = [\n" + entries(REAL, "{} {}  {:.16e}\n", 1)
                    + "];\n Mat_0 = spconvert(zzz);\n",
    "hypre from 1": "1 4 1 4\n" + entries(REAL, "{} {} {:.14e}\n", 1),
    "deal.II": entries(REAL, "({},{}) {:g}\n"),
    "deal.II across": entries(REAL, " {},{}:{:g}") + "\n",
    "deal.II formatted": "".join("".join(f"{v:10.3e} " if v else " " * 11 for v in row) + "\n"
                                 for row in REAL),
    "scipy print": str(sp.csr_matrix(REAL)),
    "matlab display": "A =\n\n" + entries(REAL, "   ({},{})    {:.4f}\n", 1),
    "mfem": rows(REAL, "[row {}]\n", " ({},{:g})"),
    "mfem dense": "".join(f"[row {i}]\n{r[0]:+e} {r[1]:+e}\n{r[2]:+e} {r[3]:+e}\n"
                          for i, r in enumerate(REAL)),
    "octave": OCTAVE[OCTAVE.index("# name: S"):],
    "triplets from 0": entries(REAL, "{},{},{}\n"),
    "triplets as floats": entries(REAL, "{:e} {:e} {:e}\n", 1),
    "triplets under sizes": "4 4 11\n" + entries(REAL, "{} {} {}\n", 1),
    "triplets in a frame": pd.DataFrame(dict(zip(("row", "col", "value"), sp.find(REAL)))).to_csv(),
    "frame": pd.DataFrame(REAL).to_csv(),
    "frame without index": pd.DataFrame(REAL).to_csv(index=False),
    "frame with labels": pd.DataFrame(REAL, list("abcd"), list("abcd")).to_csv(),
    "under its order": "4\n" + saved(np.savetxt, REAL).decode(),
    "repr": repr(REAL),
    "wrapped print": np.array2string(REAL, max_line_width=20),
    "json": json.dumps(REAL.tolist(), indent=2),
    "panels": "L =\n\n   1.0e+02 *\n\n  Columns 1 through 3\n\n"
              + saved(np.savetxt, REAL[:, :3] / 100, "%9.4f").decode() + "\n  Column 4\n\n"
              + saved(np.savetxt, REAL[:, 3] / 100, "%9.4f").decode(),
    "gzip": gzip.compress(MARKET[:50]) + gzip.compress(MARKET[50:]),
    "bzip2": bz2.compress(MARKET),
    "xz": lzma.compress(MARKET),
    "zip": zipped({"../L.mtx": MARKET, "__MACOSX/._L.mtx": "x", "README.txt": "x"}),
    "collection": tarred({"L/L_b.mtx": b"1", "L/L.mtx": MARKET}),
}
COMPLEX_FILES = {
    "npz": saved(sp.save_npz, sp.csr_matrix(COMPLEX)),
    "mat": saved(scipy.io.savemat, {"L": COMPLEX}),
    "mat sparse": saved(scipy.io.savemat, {"L": sp.csc_matrix(COMPLEX)}),
    "petsc": petsc(COMPLEX, ">i8", ">c16"),
    "petsc view": rows(COMPLEX, "row {}:", " ({0}, {1.real:g} + {1.imag:g} i)").replace(
        "+ -", "- "),
    "hypre": "0 3 0 3\n" + entries(COMPLEX, "{0} {1} {2.real:e} , {2.imag:e}\n"),
    "deal.II": entries(COMPLEX, "({0},{1}) ({2.real:g},{2.imag:g})\n"),
    "triplets": entries(COMPLEX, "{0} {1} {2.real} {2.imag}\n", 1),
}


def expect_matrix(program, name, a, *more):
    """A mass that is not symmetric tells a matrix from its transpose."""
    mass = np.eye(len(a)) + np.eye(len(a), k=1) / 4 + np.eye(len(a), k=-1) / 8
    read = program.modes("--matrix", name, "--mass", write(saved(np.save, mass), "mass"), *more)
    assert np.allclose(np.poly(read), np.poly(np.linalg.solve(mass, a)), rtol=1e-10)


@pytest.mark.parametrize("kind", REAL_FILES)
def test_real_matrices(program, kind):
    expect_matrix(program, write(REAL_FILES[kind]), REAL)


@pytest.mark.parametrize("kind", COMPLEX_FILES)
def test_complex_matrices(program, kind):
    expect_matrix(program, write(COMPLEX_FILES[kind]), COMPLEX)


def test_matlab_version_7_3(program):
    for name in "dense", "sparse":
        expect_matrix(program, f"{ROOT}/tests/data/version-7.3.mat:{name}", REAL)
    whole = (ROOT / "tests/data/version-7.3.mat").read_bytes()
    assert "saved whole" in program.refusal("spectrum", "--matrix", write(whole[:-900]))


def test_one_triangle_of_a_symmetric_petsc_matrix(program):
    view = "Mat Object: 1 MPI process\n  type: seqsbaij\n"
    view += rows(np.triu(REAL + REAL.T), "row {}:", " ({}, {:g}) ")
    expect_matrix(program, write(view), REAL + REAL.T)
    assert "--layout symmetric" in program.refusal("spectrum", "--matrix",
                                                   write(petsc(np.triu(REAL + REAL.T))))
    expect_matrix(program, "file", np.triu(REAL + REAL.T), "--layout", "triplets",
                  "--keep-boundary-rows")
    assert np.allclose(program.modes("--matrix", "file", "--layout", "symmetric"),
                       np.linalg.eigvalsh(REAL + REAL.T))


def test_the_parts_of_hypre(program):
    lines = entries(REAL, "{} {} {}\n").splitlines(True)
    write("0 1 0 1\n" + "".join(lines[:6]), "L.00000")
    assert "part 00001" in program.refusal("spectrum", "--matrix", "L.00000")
    write("2 1 2 1\n", "L.00001")
    write("2 3 2 3\n" + "".join(lines[6:]), "L.00002")
    for name in "L", "L.00000", "L.00002":
        expect_matrix(program, name, REAL)


@pytest.mark.parametrize("content, name, listed", [
    (saved(np.savez, K=REAL, M=np.eye(4)), "K", "K, M"),
    (saved(scipy.io.savemat, {"M": np.eye(4), "fe": {"K": REAL}}), "fe.K", "M, fe.K"),
    (OCTAVE, "S", "n, S"),
    (petsc(np.eye(4)) + petsc(REAL), "2", "1, 2"),
    (zipped({"a/K.mtx": MARKET, "a/M.mtx": "1"}), "K.mtx", "a/K.mtx, a/M.mtx")], ids=range(5))
def test_one_variable_of_several(program, content, name, listed):
    assert listed in program.refusal("spectrum", "--matrix", write(content))
    assert listed in program.refusal("spectrum", "--matrix", "file:other")
    assert "overwritten" in program.refusal("spectrum", "--matrix", "file:" + name,
                                            "--output", "file")
    expect_matrix(program, "file:" + name, REAL)


def test_a_lumped_mass(program):
    mass = np.array([0.5, 1, 2, 0.25])
    read = program.modes("--matrix", write(MARKET), "--mass", write(repr(mass), "mass"))
    assert np.allclose(np.poly(read), np.poly(REAL / mass[:, None]))


MANY = np.concatenate([MODES, 1.23456 * MODES, 2.34567 * MODES])


@pytest.mark.parametrize("content, modes", [
    (repr(SLOW.astype("f4")), SLOW), (repr(MANY), MANY), (f"Eigenvalues: {MANY}", MANY),
    (f"ev = {MANY.real}", MANY.real), (str(MANY.real.tolist()), MANY.real),
    ("[" + ", ".join(f"np.float64({v})" for v in SLOW) + "]", SLOW),
    (json.dumps([[z.real, z.imag] for z in MODES], indent=2), MODES),
    (json.dumps(SLOW.tolist(), indent=2), SLOW),
    ("n = 4\n" + "".join(f"lambda[{i}] = {v}\n" for i, v in enumerate(SLOW)), SLOW),
    ("".join(f"Eigenvalue {i}: {v}\n" for i, v in enumerate(MODES)), MODES),
    ("n = 100\n-12.5 0\n-310.25 0\n", SLOW[:2]),
    ("2-element Vector{ComplexF32}:\n -4.5f-7 + 2.0f0im\n -1.25f6 - 0.0f0im\n",
     [-4.5e-7 + 2j, -1.25e6]),
    ("[1]   -12.50  -310.25\n[3] -1840.50 -4200.75\n", SLOW),
    ("ans =\n\n   1.0e+03 *\n\n  -0.0400 + 0.0125i\n  -0.0400 - 0.0125i\n  -0.9505 + 0.0030i\n",
     MODES),
    (" Columns 1 through 3:\n\n -12.5 -310.25 -1840.5\n\n Column 4:\n\n -4200.75\n", SLOW),
    ("3\n-40 12.5\n-40 -12.5\n-950.5 3\n", MODES),
    *[(f"{names}\n12.5 -40\n-12.5 -40\n3 -950.5\n", MODES)
      for names in ("imagPart realPart", "Im lambda   Re lambda", "lambda_i lambda_r", "# WI WR")],
    ("mode,real,imag\n1,-12.5,\n2,-310.25,\n", SLOW[:2]),
    ("Var1,Var2\n-40,12.5\n-950.5,3\n", MODES[::2]),
    ("0,1\n0,-1\n-2.5,0\n", [1j, -1j, -2.5]),
    (VECTOR, SLOW), (saved(scipy.io.savemat, {"ev": MODES}), MODES),
    (gzip.compress(saved(np.save, MODES)), MODES)], ids=lambda value: "")
def test_eigenvalues(program, content, modes):
    read = program.modes("--eigenvalues", write(content))
    assert len(read) == len(modes) and np.allclose(read, modes, rtol=1e-8, atol=0)


@pytest.mark.parametrize("source, content, option, modes", [
    ("--eigenvalues", "0,1\n-40.0,12.5\n-40.0,-12.5\n", ("--header", "yes"), MODES[:2]),
    ("--eigenvalues", "0,1\n-40.0,12.5\n", ("--header", "no"), [1j, MODES[0]]),
    ("--eigenvalues", "2\n-12.5\n-310.25\n", ("--header", "yes"), SLOW[:2]),
    ("--eigenvalues", "[-12.5, -310.25]", ("--layout", "values"), SLOW[:2]),
    ("--eigenvalues", "-40 -12.5", ("--columns", "1,2"), MODES[1:2]),
    ("--eigenvalues", "eigenvalue,period\n-12.5,0.5\n-310.25,2\n", ("--columns", "1"), SLOW[:2]),
    ("--matrix", "1 1 -1.5\n2 2 -40\n3 3 -9\n", ("--layout", "triplets"), [-40, -9, -1.5]),
    ("--matrix", "1 0 -1\n0 1 -2\n0 0 -3\n", ("--layout", "dense"), [-3, 1, 1])])
def test_two_readings(program, source, content, option, modes):
    assert option[0] in program.refusal("spectrum", source, write(content))
    assert np.allclose(np.sort(program.modes(source, "file", *option)), np.sort(modes))


@pytest.mark.parametrize("source, content", [
    ("--eigenvalues", repr(-np.arange(2000.))), ("--eigenvalues", "[-1.5, -2.5,\n -3.5, -4.5"),
    ("--eigenvalues", "-1.0\n \u22ee\n-3.0\n"), ("--matrix", str(sp.eye(99, format="csr"))),
    ("--matrix", entries(REAL[:3], "({},{}) {:g}\n"))], ids=range(5))
def test_output_that_was_cut_short(program, source, content):
    assert "cut short" in program.refusal("spectrum", source, write(content))


@pytest.mark.parametrize("kind", ["csr", "npz", "mat", "mat sparse", "petsc wide", "petsc matlab",
                                  "octave", "gzip", "xz", "zip", "collection"])
def test_a_truncated_file(program, kind):
    whole = REAL_FILES[kind]
    for kept in len(whole) - 16, len(whole) * 3 // 4:
        assert "file" in program.refusal("spectrum", "--matrix", write(whole[:kept]))


def test_a_damaged_gzip_stream(program):
    stored = gzip.compress(MARKET, compresslevel=0)
    assert "checksum" in program.refusal("spectrum", "--matrix",
                                         write(stored.replace(b"-2.2", b"-2.3")))


def cap_memory():
    if "sanitize" not in BUILD.name:  # which reserves terabytes
        resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))


def test_claims_past_the_file_or_the_limit(program):
    mat = saved(scipy.io.savemat, {"L": REAL})
    for content in (struct.pack(">4i", 1211216, 10**7, 10**7, 2 * 10**9),
                    mat.replace(struct.pack("<2i", 4, 4), struct.pack("<2i", 5, 5)),
                    mat.replace(struct.pack("<2i", 4, 4), struct.pack("<2i", 10**9, 10**9))):
        assert "claims" in program.refusal("spectrum", "--matrix", write(content),
                                           preexec_fn=cap_memory)
    archive = bytearray(zipped({"L": MARKET}))
    for at in 22, archive.rindex(b"PK\1\2") + 24:
        archive[at:at + 4] = struct.pack("<I", 2**31)
    assert "1 GiB" in program.refusal("spectrum", "--matrix", write(bytes(archive)))
    if "sanitize" not in BUILD.name:
        bomb = write(gzip.compress(b"1 " * 2**22) * 300)
        assert "1 GiB" in program.refusal("spectrum", "--matrix", bomb, preexec_fn=cap_memory)


@pytest.mark.parametrize("text", [
    "An implicit method\n\n1/4 |      1/4\n3/4 | 1/2  1/4\n____|_________\n    |      1\n",
    "A = [0 1/4; 1/2 1/4];\nb = [0; 1];\nc = [1/4 3/4]';\n",
    "b = np.array([0, 1])\nA = np.array([[0, np.sqrt(1/16)],\n              [.5, .25]])\n",
    "A =\n\n     0    0.25\n   0.5    0.25\n\nb =\n\n     0     1\n",
    "\\[\\begin{array}{c|cc} % a remark\n\\tfrac14 & & \\frac{1}{\\sqrt{16}} \\\\[2pt]\n"
    "\\dfrac{3}{4} & 1 - \\frac{1}{2} & 0.25\\\\ \\hline\n & & 1\\\\\n\\end{array}\\]\n"],
    ids=range(5))
def test_tableaux(program, text):
    report = program.report("method", write(text, "a.tableau"))
    assert [[row["a1"], row["a2"]] for row in report["rows"]] == [[0, 0.25], [0.5, 0.25], [0, 1]]
    assert not report["warnings"]


def test_a_symbol_in_a_tableau_is_refused(program):
    for text in "g = 0.5\nA = [g]\nb = [1]\n", r"\begin{array}{c|c}\gamma&\gamma\\&1\end{array}":
        assert "line 1" in program.refusal("method", write(text, "a.tableau"))
