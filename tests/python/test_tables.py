"""Tables fit their page, bounds are rounded outward, and every command draws."""
import json
import os
import re
import shutil
import shlex
import subprocess
from xml.etree import ElementTree

import pytest

import pintbound as pb
from conftest import surroundings

JOB = "mgrit --model heat:n=9 --t-end 1 --steps 64 --levels 2..4"
EXAMPLES = [f"{row['name']} {row['argument']}" for row in pb.commands().rows
            if row["kind"] == "command" and row["name"] != "commands"]
SOLVERS = re.findall(r"pintbound-mpi (validate .*)", subprocess.run(
    ["pintbound-mpi", "--reference"], env=surroundings(), capture_output=True, text=True).stdout)
STUDIES = [f"{JOB} --vary 'relax=F FCF'", f"validate {JOB} --vary 'relax=F FCF; cycle=V F'"]


def output(line, **more):
    program = "pintbound-mpi" if line.startswith("validate") else "pintbound"
    done = subprocess.run([program, *shlex.split(line)], env=surroundings(**more), text=True,
                          capture_output=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("line", [*EXAMPLES, *SOLVERS, *STUDIES], ids=lambda line: line[:18])
def test_every_command_answers_first_fits_and_draws(program, line):
    text = output(f"{line} --plot picture.svg")
    assert max(map(len, text.splitlines())) <= 80
    assert text.split("\n\n")[0].endswith(".") and text.split("\n\n")[1].startswith("pintbound ")
    words = ["".join(node.itertext()).strip() for node in ElementTree.parse("picture.svg").iter()
             if node.tag.endswith("}text")]
    assert not [word for word in words if "_" in word]
    assert any("Observed" in word for word in words) == line.startswith("validate")


@pytest.mark.skipif("CONDA_PREFIX" in os.environ and not shutil.which("pdflatex"),
                    reason="conda-forge has no complete LaTeX")
def test_latex_compiles_and_fits_the_page(program):
    (program.folder / "a_%#&{name}.json").write_text('{"A": [[1]], "b": [1]}')
    lines = [*EXAMPLES, *STUDIES, f"{JOB} --method 'a_%#&{{name}}.json'", "method",
             "parareal --model heat:n=9 --t-end 1 --steps 400 --coarsen 4 --iterations 90"]
    tables = [output(f"{line} --format latex") for line in lines]
    assert all(len(columns) <= 9 for text in tables
               for columns in re.findall(r"begin\{tabular\}\{(\w+)\}", text))
    captions = [re.search(r"caption\{(.*)", text)[1] for text in tables]
    assert "Convergence of MGRIT for the heat equation" in captions[len(EXAMPLES)]
    assert not [caption for caption in captions if re.search(r"=|\binf\b|e-\d", caption)]
    tables.append(output(f"validate {JOB} --format latex --show all --digits 6"))
    (program.folder / "all.tex").write_text(
        "\\documentclass{article}\\begin{document}\n" + "\\clearpage\n".join(tables)
        + "\\end{document}\n")
    done = subprocess.run(["pdflatex", "-halt-on-error", "all.tex"], capture_output=True, text=True,
                          stdin=subprocess.DEVNULL)
    assert done.returncode == 0 and not re.search("Overfull|too large", done.stdout), done.stdout


def table_of(text, first):
    lines = [line.split() for line in text.splitlines()]
    start = next(i for i, line in enumerate(lines) if line[:1] == [first])
    return [dict(zip(lines[start], line)) for line in lines[start + 1:start + 4]]


@pytest.mark.parametrize("digits", [1, 2, 3, 7])
def test_bounds_are_rounded_outward(digits):
    job = "mgrit --model heat:n=9 --t-end 1 --steps 64 --bound all --vary 'coarsen=2 4 8'"
    shown = table_of(output(f"{job} --show coarsen,tight_lower,exact --digits {digits}"), "coarsen")
    for row, cells in zip(json.loads(output(f"{job} --format json"))["rows"], shown):
        assert list(cells) == ["coarsen", "tight_lower", "exact"]
        assert 1 <= float(cells["exact"]) / row["exact"] < 1 + 10 ** (1 - digits)
        assert 1 >= float(cells["tight_lower"]) / row["tight_lower"] > 1 / (1 + 10 ** (1 - digits))


def test_a_wider_terminal_shows_more_and_constants_stand_once():
    narrow, wide = (output(f"validate {JOB}", COLUMNS=columns) for columns in ("80", "160"))
    assert set(table_of(narrow, "levels")[0]) < set(table_of(wide, "levels")[0])
    assert narrow.count("FCF") == 1 and "--show all adds" in narrow
    everything = output(f"{JOB} --show all")
    assert "worst_imag" in everything and max(map(len, everything.splitlines())) <= 80


def test_json_and_csv_keep_everything_and_a_wrong_key_is_refused(program):
    for kind in "json", "csv":
        done = program.run(*JOB.split(), "--format", kind, "--show", "exact", "--digits", 2)
        assert done.stdout == output(f"{JOB} --format {kind}") and "every key" in done.stderr
    assert "'exact'" in program.refusal(*JOB.split(), "--show", "levels,exat")
    assert "--digits" in program.refusal(*JOB.split(), "--digits", 18)


def picture_words():
    return ["".join(node.itertext()).strip() for node in ElementTree.parse("p.svg").iter()
            if node.tag.endswith("}text")]


def test_a_history_heads_its_observations_as_such(program):
    text = output(f"validate {JOB} --history --format latex").replace("\\cr\\strut", "")
    assert text.count("Residual bound") == text.count("Observed residual") == 1


def test_a_study_of_two_options_draws_what_its_table_has(program):
    study = "--vary 'relax=F FCF; coarsen=2 3 4' --plot p.svg"
    output(f"validate {JOB} {study}")
    assert {"Observed, relax F", "Observed, relax FCF"} <= set(picture_words())
    cells = re.findall(r"\$(0\.\d+)", output(f"{JOB} {study} --format latex --show factor")
                       .split("begin{tabular}")[1])
    deepest = {f"{float(cell):g}" for cell in cells[2::3]}
    assert len(deepest) > 3 and deepest <= set(picture_words())


def test_an_axis_has_one_style_of_number(program):
    output("paradiag --model wave:n=15 --t-end 1 --steps 32 --alpha 0.3 --method trapezoidal "
           "--krylov gmres --plot p.svg")
    words = picture_words()
    assert "10⁻⁸" in words and not [word for word in words if re.match(r"0\.|1e", word)]


def test_rows_that_differ_in_a_hidden_column_show_it(program):
    rows = output("tune --model heat:n=15 --t-end 1 --steps 256 --processors 32 --format latex"
                  ).split("\\hline")[2].splitlines()[1:]
    settings = [re.sub(r"\$[^$]*\$", "", row) for row in rows]
    assert len(set(settings)) == len(rows) > 3
