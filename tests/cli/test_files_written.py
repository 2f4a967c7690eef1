import csv
import json
import shutil
import subprocess
from pathlib import Path
from zipfile import ZipFile

import pytest
from jsonschema import Draft202012Validator
from openpyxl import load_workbook
from referencing import Registry, Resource
from rich.cells import cell_len

import fttc_exact
from fttc_cli.views.latex import latex_document
from fttc_cli.views.text import text_lines
from fttc_exact import read_assignment, read_market
from fttc_exact.views.blocks import Table, Text
from tests.support import MARKETS, ROOT


def validator(name):
    schemas = {
        p.name: json.loads(p.read_text("utf-8")) for p in (ROOT / "fttc_exact/schemas").iterdir()
    }
    registry = Registry().with_resources(
        (key, Resource.from_contents(s)) for key, s in schemas.items()
    )
    return Draft202012Validator(schemas[f"{name}.schema.json"], registry=registry)


def test_markets_and_reports_fit_their_schemas(fttc):
    for path in MARKETS.glob("*.json"):
        assert validator("market").is_valid(json.loads(path.read_text()))
        report = fttc("run", path, "--axioms", "all", "--trace", "--json").json
        assert validator("report").is_valid(report)
    report["market"]["agents"]["1"]["owns"] = {"a": "-1"}
    assert not validator("report").is_valid(report)


@pytest.mark.parametrize("kind", ["csv", "tsv", "xlsx"])
def test_tables_read_back_exactly(fttc, hostile_market, kind):
    names = [" a", "a ", "A", "1.0", "1", "'=x", "b;c", 'd,"e"', "-", "f\ng", "h\ti"]
    awkward = {"houses": names, "agents": {name: {"prefers": [name]} for name in names[:-1]}}
    Path("awkward.json").write_text(json.dumps(awkward))
    for path in hostile_market, "awkward.json", MARKETS / "tiny-gain.json":
        assert fttc("run", path, "-o", f"x.{kind}").code == 0
        market = read_market(path)
        assert read_assignment(f"x.{kind}", market) == fttc_exact.fttc(market)


@pytest.mark.filterwarnings("ignore:.*these sheets are not read")
def test_a_written_workbook_is_also_the_market(fttc):
    fttc("run", MARKETS / "ties.json", "-o", "x.xlsx")
    assert read_market("x.xlsx") == read_market(MARKETS / "ties.json")


def test_no_name_becomes_a_formula(fttc, hostile_market):
    fttc("run", hostile_market, "-o", "x.csv")
    cells = [
        cell
        for row in csv.reader(Path("x.csv").read_text("utf-8-sig").splitlines())
        for cell in row
    ]
    assert "'=cmd()" in cells
    assert not any(cell.startswith("=") for cell in cells)
    fttc("run", hostile_market, "-o", "x.xlsx")
    written = [
        cell for sheet in load_workbook("x.xlsx") for row in sheet for cell in row if cell.value
    ]
    assert "=cmd()" in [cell.value for cell in written]
    assert {cell.data_type for cell in written} == {"s"}


def test_no_name_steers_the_terminal(fttc, hostile_market):
    for command in (
        ["run", "--axioms", "all", "--trace"],
        ["manipulate", "--strong"],
        ["run", "--whole"],
    ):
        _, out, err = fttc(*command, hostile_market)
        assert "\x1b" not in out + err
    assert "\\x1b[31m中é" in fttc("run", hostile_market).out
    assert "[red]" in fttc("run", hostile_market).out


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_runs_no_name(fttc, hostile_market):
    wide = {
        "houses": [f"h_{k}" for k in range(40)],
        "agents": {k: {"prefers": ""} for k in range(70)},
    }
    Path("wide.json").write_text(json.dumps(wide))
    for arguments in (
        ["run", hostile_market, "--axioms", "all", "--trace"],
        ["run", "wide.json"],
        ["compare", hostile_market],
        ["replay", "theorem-8"],
    ):
        fttc(*arguments, "-o", "x.tex")
        assert "\\input" not in Path("x.tex").read_text()
        done = subprocess.run(
            ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "x.tex"], capture_output=True
        )
        assert done.returncode == 0, done.stdout[-1000:]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_every_letter_of_the_first_blocks_compiles(tmp_path):
    letters = "".join(map(chr, [*range(32, 0x500), *range(0x1E00, 0x2300)]))
    lines = [Text(letters[start : start + 40]) for start in range(0, len(letters), 40)]
    (tmp_path / "x.tex").write_text(latex_document(lines), "ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "x.tex"]
    done = subprocess.run(command, capture_output=True, cwd=tmp_path)
    assert done.returncode == 0, done.stdout[-1000:]


def test_a_terminal_gets_tables_that_fit_and_line_up_with_no_name_read_as_markup():
    rows = [["[red]x[/red]", ":smile:"], ["中中", "word " * 12]]
    lines = list(text_lines([Table(["agent", "gets"], rows)], full=False, width=40))
    assert lines[1] == "  [red]x[/red]  :smile:"
    assert lines[2].startswith("  中中" + " " * 10 + "word")
    assert max(map(cell_len, lines)) <= 40
    assert "".join(lines).count("word") == 12


@pytest.mark.filterwarnings("ignore:.*these sheets are not read")
def test_a_name_that_looks_like_a_workbooks_escape_stays_itself(fttc):
    names = ["_x0041_", "a_x005F_x0042_", "_x0041"]
    market = {"houses": names, "agents": {name: {"prefers": [name]} for name in names}}
    Path("market.json").write_text(json.dumps(market))
    fttc("run", "market.json", "-o", "x.xlsx")
    with ZipFile("x.xlsx") as book:
        assert any(b">_x005F_x0041_<" in book.read(part) for part in book.namelist())
    assert read_market("x.xlsx") == read_market("market.json")


@pytest.mark.parametrize(
    ("name", "refused"), [("my-proof.v", True), ("8.v", True), ("P_8.v", False)]
)
def test_a_name_that_coq_would_refuse_gets_a_note(fttc, name, refused):
    done = fttc("verify", ROOT / "tests/stored/impossibility-2-proved.json", "-o", name)
    assert (done.code, Path(name).exists(), "coqc takes only" in done.err) == (0, True, refused)
