"""The code and the commands in the documentation run, and print what it says."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from checkers.verify.axioms import AXIOMS
from checkers.verify.documents import HOMES
from checkers.verify.mechanisms.lemmas import CLAUSE_NAMES
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SPECIFICATION = ROOT / "docs" / "certificates.md"


def fenced(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def first_column(text):
    """The names that start the rows of a text's tables."""
    cells = re.findall(r"^\| ([^|]*)", text, re.MULTILINE)
    return set(re.findall(r"`([\w-]+)`", "".join(cells)))


def assert_transcript_runs(transcript, folder):
    """Each `$` line is a command; the lines under it must appear in its output, in order."""
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", transcript, re.MULTILINE):
        program, *arguments = shlex.split(command)
        arguments = [
            ROOT / a if a.startswith(("counterexamples/", "findings/")) else a for a in arguments
        ]
        module = {"fttc": "fttc_cli", "pytest": "pytest"}[program]
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTEST")}
        done = subprocess.run(
            [sys.executable, "-m", module, *arguments],
            cwd=folder,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert done.returncode in (0, 1), done.stdout
        printed = iter(done.stdout.splitlines())
        for line in filter(str.strip, shown.splitlines()):
            assert line == "..." or any(line.strip() in each for each in printed), done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples_run_in_a_separate_project(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for code in fenced(page, "python"):
        (tmp_path / re.match(r"# (\S+\.py)\n", code)[1]).write_text(code)
    for transcript in fenced(page, "console"):
        assert_transcript_runs(transcript, tmp_path)
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(fenced(page, "pycon")), {}, page.name, None, 0
    )
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_resolve_and_the_readme_links_to_it(page):
    assert page == PAGES[0] or f"](docs/{page.name})" in PAGES[0].read_text("utf-8")
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / (target or page.name)
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), (target, anchor)


def test_every_axiom_is_defined():
    page = (ROOT / "docs" / "axioms.md").read_text("utf-8")
    assert AXIOMS.keys() <= first_column(page)


def test_every_kind_of_clause_is_specified():
    refutations = SPECIFICATION.read_text("utf-8").partition("## Refutations")[2]
    assert {shape["kind"] for shape in CLAUSE_NAMES[0].options} <= first_column(refutations)


def test_every_format_that_can_prove_something_has_a_worked_example():
    examples = "".join(fenced(SPECIFICATION, "pycon"))
    shown = set(re.findall(r'\("(\w+)/\d"', examples))
    formats = {re.fullmatch(r"fttc-(\w+)/\d", name)[1] for name in HOMES}
    assert formats - shown == {"unfinished", "verification"}
