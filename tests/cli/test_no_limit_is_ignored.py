"""Every command, and every file that it writes, knows a market's limits or refuses them."""

import json
import re
from pathlib import Path

import pytest
from openpyxl import load_workbook

# Without the limit both agents gain by a swap, and every rule makes it.
FREE = {
    "houses": ["a", "b"],
    "agents": {"1": {"prefers": "b", "owns": {"a": 1}}, "2": {"prefers": "a", "owns": {"b": 1}}},
}
BARRED = {"name": "barred", "agents": ["1"], "houses": ["b"], "at_most": "0"}
KEEP, SWAP = {"1": {"a": "1"}, "2": {"b": "1"}}, {"1": {"b": "1"}, "2": {"a": "1"}}


@pytest.fixture(autouse=True)
def _files(fttc):
    market = FREE | {"limits": [BARRED], "priorities": {"a": ["1", "2"]}}
    for name, value in {"m": market, "free": FREE, "swap": SWAP, "keep": KEEP}.items():
        Path(f"{name}.json").write_text(json.dumps(value))


def read(fttc):
    assert fttc("read", "m.json", "--json").json["limits"] == [BARRED]
    assert "barred" in fttc("read", "m.json").out


def run(fttc):
    assert fttc("run", "free.json", "--json").json["assignment"] == SWAP
    assert fttc("run", "m.json", "--json").json["assignment"] == KEEP


def check(fttc):
    assert fttc("check", "m.json", "keep.json").code == 0
    assert "barred takes at most 0" in fttc("check", "m.json", "swap.json").out


def compare(fttc):
    rows = fttc("compare", "m.json", "--json").json["mechanisms"]
    assert all("b" not in row["assignment"]["1"] for row in rows.values() if "refused" not in row)
    assert "refused" in rows["ttc"]


def lottery(fttc):
    assert fttc("lottery", "m.json", "keep.json", "--json").json["format"] == "fttc-lottery/2"
    assert "barred" in fttc("lottery", "m.json", "swap.json", "--draw").err


def seats(fttc):
    assert fttc("seats", "m.json", "--json").json["draw"]["assignment"]["1"] == KEEP["1"]


def exists(fttc):
    assert fttc("exists", "m.json", "--axioms", "efficiency", "--json").json["assignment"] == KEEP


def prove(fttc):
    assert "does not take a market with limits" in fttc("prove", "m.json", "--axioms", "sp").err


def manipulate(fttc):
    found = fttc("manipulate", "m.json", "--json").json
    assert (found["format"], found["market"]["limits"]) == ("fttc-manipulation/2", [BARRED])


def verify(fttc):
    fttc("run", "free.json", "-o", "report.json")
    assert "limit" in fttc("verify", "report.json", "--market", "m.json").out
    assert fttc("verify", "report.json", "--market", "m.json").code == 1


def search(fttc):
    assert fttc("search", "--limits", "m.json").code == 2  # it makes its own markets


def replay(fttc):
    assert fttc("replay", "--limits", "m.json").code == 2


COMMANDS = (
    read,
    run,
    check,
    compare,
    lottery,
    seats,
    exists,
    prove,
    manipulate,
    verify,
    search,
    replay,
)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_keeps_a_limit_or_refuses_it(fttc, command):
    command(fttc)


def test_no_command_is_left_out(fttc):
    listed = re.findall(r"^    (\w+)\b", fttc("--help").out, re.MULTILINE)
    assert set(listed) == {command.__name__ for command in COMMANDS}


@pytest.mark.parametrize("kind", ["html", "tex", "txt", "xlsx"])
@pytest.mark.parametrize("command", [["run"], ["seats"], ["check", "keep.json"]], ids=str)
def test_a_written_report_shows_the_limits_and_the_priorities(fttc, command, kind):
    path = Path(f"out.{kind}")
    assert fttc(command[0], "m.json", *command[1:], "-o", path).code == 0
    if kind == "xlsx":
        text = str([(sheet.title, list(sheet.values)) for sheet in load_workbook(path)])
    else:
        text = path.read_text("utf-8")
    assert "barred" in text
    assert "highest first" in text
