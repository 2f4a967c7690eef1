"""Whatever a time limit cuts short, the work that was finished is written."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from fttc_cli.flags import shared
from fttc_exact import deadline
from tests.cli.conftest import WORKSHOPS
from tests.support import ROOT

DRAW = ["run", *WORKSHOPS, "--endow", "seat", "--draw", "--seed", 7]


@pytest.mark.skipif(sys.platform != "linux", reason="the worker must inherit the slow verifier")
def test_the_list_is_written_though_the_recheck_has_to_be_killed(fttc):
    script = (
        "import sys\nfrom fttc_cli.commands import assignments\nfrom fttc_cli.main import main\n"
        "assignments.examine = lambda *_: sum(range(10**15))\nsys.exit(main())"
    )
    flags = ["--axioms", "ir", "--seats", "cut.csv", "--json", "--time-limit", 1.5]
    done = subprocess.run(
        [sys.executable, "-c", script, *map(str, DRAW + flags)],
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == 0
    assert "the time limit was reached while rechecking" in done.stderr
    whole = fttc(*DRAW, "--axioms", "ir", "--seats", "whole.csv", "--json")
    assert json.loads(done.stdout) == whole.json
    assert Path("cut.csv").read_text("utf-8") == Path("whole.csv").read_text("utf-8")


@pytest.mark.parametrize("mechanism", ["fttc", "ps", "cc"])
def test_the_default_limit_stops_neither_a_mechanism_nor_the_draw(fttc, monkeypatch, mechanism):
    command = *DRAW, "--mechanism", mechanism, "--axioms", "ir", "--json"
    in_time = fttc(*command)
    monkeypatch.setattr(shared, "DEFAULT_SECONDS", deadline.TimeLimit(0))
    late = fttc(*command)
    assert (late.code, late.json) == (0, in_time.json)


def test_time_is_kept_back_only_from_a_limit_that_was_chosen():
    with deadline.time_limit(900), deadline.keeping_back(1 / 3):
        assert 500 < deadline.seconds_left() <= 600
    with deadline.time_limit(deadline.TimeLimit(900)), deadline.keeping_back(1 / 3):
        assert deadline.seconds_left() > 800


def test_the_default_limit_does_not_count_what_is_off_the_clock(monkeypatch):
    clock = [0]
    monkeypatch.setattr(deadline, "monotonic", lambda: clock[0])
    for limit, left in (deadline.DEFAULT_SECONDS, 60), (60, 0):
        with deadline.time_limit(limit):
            with deadline.off_the_clock():
                clock[0] += 100
            assert deadline.seconds_left() == left
