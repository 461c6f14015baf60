"""Runs the manual. A page's `sh` blocks are one script, and its `python` blocks another. A `text`
block right after one is its output, in which a line of three dots stands for any lines."""
import re
import subprocess
import sys

import pytest

from conftest import ROOT, surroundings

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NUMBER = r"\d+(?:\.\d+)?(?:e[-+]?\d+)?"
RUNNERS = {"sh": (["bash", "-e", "-o", "pipefail", "-c"], "echo '\f'"),
           "python": ([sys.executable, "-c"], "print('\\f')")}


def examples(page, language):
    return list(re.finditer(rf"^```{language}\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?",
                            page.read_text(), re.S | re.M))


def outputs(page, language, folder):
    (folder / "eigeninputs").symlink_to(ROOT / "eigeninputs")
    runner, apart = RUNNERS[language]
    script = "".join(f"{example[1]}{apart}\n" for example in examples(page, language))
    done = subprocess.run([*runner, script], cwd=folder, env=surroundings(), capture_output=True,
                          text=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stderr
    return done.stdout.split("\f\n")


def is_shown_by(shown, real):
    """Numbers may differ in their last digits, as processors do."""
    parts = [r"\s+".join(re.sub(NUMBER, "\0", word) for word in part.split())
             for part in re.split(r"^\.\.\.\n", shown, flags=re.M)]
    pattern = r".*?".join(r"\s+".join(map(re.escape, part.split(r"\s+"))) for part in parts)
    found = re.fullmatch(pattern.replace("\0", f"({NUMBER})"), real.strip(), re.S)
    return found and list(map(float, found.groups())) == pytest.approx(
        list(map(float, re.findall(NUMBER, shown))), rel=2e-3, abs=0)


@pytest.mark.parametrize("page, language", [
    pytest.param(page, language, id=f"{page.stem}-{language}")
    for page in PAGES for language in RUNNERS if examples(page, language)])
def test_examples_run_and_print_what_is_shown(page, language, tmp_path):
    for example, real in zip(examples(page, language), outputs(page, language, tmp_path)):
        assert example[2] is None or is_shown_by(example[2], real), real


def test_a_stale_output_would_be_noticed():
    assert is_shown_by("a 0.5\n...\nb\n", "a  0.5001\nc\nb\n")
    assert not is_shown_by("a 0.5\n", "a 0.6\n") and not is_shown_by("a\n", "a\nb\n")


def test_the_reference_is_current():
    printed = subprocess.run("pintbound --reference; pintbound-mpi --reference", shell=True,
                             env=surroundings(), capture_output=True, text=True).stdout
    assert (ROOT / "docs/reference.md").read_text() == printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
    for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in [
            re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", target.read_text(), re.M)], anchor


def test_the_papers_tables_are_written(tmp_path):
    subprocess.run([ROOT / "bench/papers", "Parareal", "Advection"], check=True,
                   env=surroundings(PAPERS=str(tmp_path)))
    assert "0.20363218" in (tmp_path / "parareal-table-5.1.tex").read_text()
    assert "1973.9" in (tmp_path / "advection-table-2.tex").read_text()
