"""Workers and the time limit where processes are spawned, as on Windows and macOS."""

import json
import os
import subprocess
import sys
from threading import Lock

import pytest

from checkers import axiom, check
from checkers.axioms import AXIOMS
from checkers.mechanisms import MECHANISMS
from counterexamples import manipulate, paper_market, prove, replay, search
from fttc_exact import InputError
from fttc_exact.parcels import parcel
from tests.paper import odd_rules
from tests.support import ROOT

MARKET = paper_market("example-1")
SPAWNING = "import multiprocessing, sys\nmultiprocessing.set_start_method('spawn')\n"
NOTEBOOK = """
from functools import cache
from checkers import axiom
from counterexamples import search

@cache
def best(preference):
    return preference.classes[0]

@axiom
def some_of_the_best(market, x):
    for i in market.agents:
        yield sum(x[i][h] for h in best(market.preferences[i])) > 0

print("once")
for options in {}, {"workers": 2}, {"time_limit": 50}:
    found = search(lambda market: market.endowment, ["ir", some_of_the_best], 3, **options)
    print(found.answer, found.tested)
"""


pytestmark = pytest.mark.usefixtures("start_method")


def python(*arguments, cwd=ROOT):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, timeout=60)
    assert b"Traceback" not in done.stderr
    return done.returncode, done.stdout.decode()


def fttc(*arguments, cwd=ROOT):
    script = SPAWNING + "from fttc_cli.main import main\nsys.exit(main())"
    return python("-c", script, *arguments, cwd=cwd)


def test_what_is_built_in_arrives_as_itself():
    built_in = [*AXIOMS.values(), *MECHANISMS.values()]
    arrived = parcel(built_in).open()
    assert [one for one, other in zip(built_in, arrived, strict=True) if one is not other] == []


def test_a_scripts_own_rule_and_axiom_need_no_main_guard(tmp_path):
    (script := tmp_path / "notebook.py").write_text(SPAWNING + NOTEBOOK)
    code, out = python(script)
    once, alone, *on_workers = out.splitlines()
    assert (code, once, alone.split()[0], on_workers) == (0, "once", "found", [alone] * 2)


def test_a_users_files_reach_the_workers_and_print_nothing_into_the_json(tmp_path):
    (tmp_path / "helpers.py").write_text("def keep(market):\n    return market.endowment")
    (tmp_path / "rules.py").write_text(
        "from checkers import axiom\nimport helpers\n"
        "def rule(market):\n    print('chatter')\n    return helpers.keep(market)\n"
        "@axiom\ndef never(market, x):\n    yield not helpers.keep(market)"
    )
    own = "--mechanism", "rules.py:rule", "--axioms", "ir,rules.py:never"
    code, out = fttc("search", *own, "--workers", 2, "--json", cwd=tmp_path)
    assert (code, json.loads(out)["answer"]) == (0, "found")


def test_prove_and_replay_answer_on_workers_as_they_do_alone():
    asked = {"axioms": "efficiency,envy-free,sp", "agents": 3, "time_limit": None}
    assert prove(**asked, workers=2).answer == "proved"
    assert replay("theorem-4", workers=2).to_dict() == replay("theorem-4").to_dict()


def test_a_limit_in_python_stops_a_rule_and_an_axiom_that_stay_in_c():
    assert (
        "while running stays_in_c"
        in manipulate(MARKET, odd_rules.stays_in_c, time_limit=0.1).covered
    )
    report = check(MARKET, MARKET.endowment, ["ir", odd_rules.endless], time_limit=0.1)
    assert [each.verdict for each in report.values()] == ["holds", "unknown"]


def test_a_limit_stops_a_command_and_leaves_a_document():
    rule = "tests/paper/odd_rules.py:swallows"
    code, out = fttc(
        "run", "examples/cabins.json", "--mechanism", rule, "--json", "--time-limit", 2
    )
    assert code == 3
    assert "the time limit was reached" in out
    assert json.loads(out)["format"] in ("fttc-report/1", "fttc-unfinished/1")


def test_what_cannot_be_pickled_is_refused_by_workers_and_run_in_place_under_a_limit():
    lock = Lock()

    @axiom
    def unlocked(market, x):
        yield not lock.locked()

    assert check(MARKET, MARKET.endowment, [unlocked], time_limit=50)["unlocked"].verdict == "holds"
    with pytest.raises(InputError, match=r"cannot be sent to a worker: .*lock"):
        search("fttc", [unlocked], workers=2)
