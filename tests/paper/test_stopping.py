"""Time limits, Ctrl-C and workers that fail. No test here measures a time; each would hang."""

import json
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from checkers import axiom, check
from checkers.mechanisms import find_mechanism
from counterexamples import manipulate, paper_market, search
from counterexamples.workers import open_workers
from fttc_exact import InputError, deadline
from tests.paper import odd_rules
from tests.support import ROOT

RULES, CABINS = "tests/paper/odd_rules.py", "examples/cabins.json"
MARKET = paper_market("example-1")
on_unix = pytest.mark.skipif(sys.platform == "win32", reason="sends signals, or reads a FIFO")


def start(*arguments):
    return subprocess.Popen(
        [sys.executable, "-m", "fttc_cli", *map(str, arguments)],
        cwd=ROOT,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def finish(process):
    """The pipes close only when every process that shares them has ended."""
    out, err = process.communicate(timeout=60)
    assert "Traceback" not in err
    return process.returncode, out, err


@pytest.mark.parametrize("rule", [odd_rules.loops, odd_rules.swallows, odd_rules.falls_back])
def test_a_limit_in_python_stops_a_rule_and_leaves_signals_and_timers_alone(rule):
    handlers = list(map(signal.getsignal, sorted(signal.valid_signals())))
    before = signal.setitimer(signal.ITIMER_REAL, 1000)
    result = manipulate(MARKET, rule, time_limit=0.01)
    assert signal.setitimer(signal.ITIMER_REAL, *before)[0] > 900
    assert (result.answer, result.tried) == ("unknown", 0)
    assert f"while running {rule.__name__}" in result.covered
    assert list(map(signal.getsignal, sorted(signal.valid_signals()))) == handlers


def test_a_looping_rule_is_stopped_on_any_thread():
    with ThreadPoolExecutor(1) as threads:
        result = threads.submit(search, odd_rules.loops, "ir", time_limit=0.1).result(60)
    assert result.answer == "unknown"


def test_a_looping_axiom_is_unknown_and_the_others_are_decided():
    report = check(MARKET, MARKET.endowment, ["ir", odd_rules.looping], time_limit=0.1)
    assert [each.verdict for each in report.values()] == ["holds", "unknown"]


def test_a_limit_that_is_not_reached_changes_no_answer_and_no_error():
    @axiom
    def slow_to_yield(market, x):
        for k, agent in enumerate(market.agents):
            time.sleep(0.03)
            yield sum(x[agent][house] for house in market.houses) >= -k

    @axiom
    def mistaken(market, x):
        yield True
        yield "no comparison"

    def outcomes(limit):
        report = check(MARKET, MARKET.endowment, [slow_to_yield], time_limit=limit)
        with pytest.raises(InputError, match=r"test_stopping.py, line \d+") as refused:
            check(MARKET, MARKET.endowment, [mistaken], time_limit=limit)
        fault = search(odd_rules.raises, "ir", time_limit=limit)
        return report.to_dict(), str(refused.value), fault.to_dict()

    assert outcomes(50) == outcomes(None)
    assert multiprocessing.active_children() == []


def test_a_limit_holds_in_a_daemon_such_as_a_pools_process(monkeypatch):
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    assert "while running sleeps" in search(odd_rules.sleeps, "ir", time_limit=0.1).reason


def test_a_rule_that_ends_its_process_under_a_limit_is_an_error():
    with pytest.raises(InputError, match="the process died while running always_dies"):
        manipulate(MARKET, odd_rules.always_dies, time_limit=50)


def test_the_default_limit_interrupts_nothing():
    def slow(market):
        time.sleep(0.4)
        return market.endowment

    with deadline.time_limit(deadline.DEFAULT_SECONDS._replace(seconds=0)):
        assert find_mechanism(slow)(MARKET) == MARKET.endowment


@on_unix
@pytest.mark.parametrize("rule", ["swallows", "starts_a_process"])
def test_a_rule_that_no_exception_stops_still_leaves_a_document(rule):
    code, out, err = finish(
        start("run", CABINS, "--mechanism", f"{RULES}:{rule}", "--json", "--time-limit", 2)
    )
    assert (code, json.loads(out)["checks"]["ir"]["verdict"]) == (3, "unknown")
    assert f"while running {RULES}:{rule}" in err


@on_unix
def test_an_axiom_that_stays_in_c_costs_only_its_own_verdict():
    code, out, _ = finish(
        start("run", CABINS, "--axioms", f"ir,{RULES}:endless", "--time-limit", 2)
    )
    verdicts = [line.split()[:2] for line in out.splitlines()[-2:]]
    assert (code, verdicts) == (0, [["ir", "holds"], ["endless", "unknown"]])
    assert out.count("Outcome of") == 1


@on_unix
def test_the_limit_covers_reading(tmp_path):
    os.mkfifo(never_written := tmp_path / "market.json")
    code, out, _ = finish(start("run", never_written, "--json", "--time-limit", 0))
    assert (code, json.loads(out)["answer"]) == (3, "unknown")
    assert "while reading" in out


@on_unix
def test_the_limit_ends_workers_and_what_they_started():
    rule = f"{RULES}:starts_a_process"
    code, out, _ = finish(start("search", "--mechanism", rule, "--workers", 2, "--time-limit", 1))
    assert (code, out.split(":")[0]) == (0, "unknown")


@on_unix
@pytest.mark.parametrize("workers", [[], ["--workers", 2]])
def test_ctrl_c_stops_a_rule_that_swallows_it_and_keeps_the_checkpoint(tmp_path, workers):
    rule, file = f"{RULES}:says_so_and_swallows", tmp_path / "sweep.json"
    process = start("search", "--mechanism", rule, "--checkpoint", file, *workers)
    assert "running" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    code, _, err = finish(process)
    assert (code, err.count("fttc: interrupted")) == (130, 1)
    assert json.loads(file.read_text())["next"] == 0


@on_unix
def test_terminating_a_command_ends_all_that_it_started():
    process = start("run", CABINS, "--mechanism", f"{RULES}:starts_a_process", "--time-limit", 50)
    assert any("started" in line for line in process.stderr)
    process.terminate()
    assert finish(process)[0] == -signal.SIGTERM


@on_unix
def test_the_limit_covers_loading_a_users_file(tmp_path):
    (tmp_path / "rules.py").write_text("while True: pass")
    rule = f"{tmp_path}/rules.py:rule"
    code, _, err = finish(start("run", CABINS, "--mechanism", rule, "--time-limit", 0))
    assert (code, "while loading" in err) == (3, True)


def test_workers_give_values_in_order_and_then_the_error():
    with open_workers(3) as pool:
        values = pool.map(lambda k: time.sleep(k / 100) or 12 // k, [4, 1, 3, 2, 0, 6])
        assert [next(values) for _ in range(4)] == [3, 12, 4, 6]
        with pytest.raises(ZeroDivisionError):
            next(values)


def test_work_that_kills_every_worker_is_an_error():
    with pytest.raises(InputError, match="workers in turn died"):
        search(odd_rules.always_dies, "ir", workers=2)


def test_workers_need_no_main_guard_and_leave_the_environment_alone(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "import os\nfrom counterexamples import search\nbefore = dict(os.environ)\n"
        "print(search(lambda m: m.endowment, 'efficiency', workers=2).answer, os.environ == before)"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    assert subprocess.check_output([sys.executable, script], env=environment) == b"found True\n"


def test_a_scheduler_that_is_not_there_gives_one_line():
    pytest.importorskip("distributed")
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unheard.getsockname()[1]}"
        with pytest.raises(InputError, match=r"^cannot reach the scheduler [^\n]*$"):
            search("fttc", "ir", scheduler=address, time_limit=0.3)


def test_a_scheduler_of_another_version_is_refused(monkeypatch):
    distributed = pytest.importorskip("distributed")
    from distributed.versions import get_versions

    def older():
        versions = get_versions()
        return versions | {"packages": versions["packages"] | {"distributed": "2021.1.0"}}

    options = {"n_workers": 0, "processes": False, "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(host="127.0.0.1", **options) as cluster:
        cluster.scheduler.handlers["versions"] = lambda packages=None: older()
        with pytest.raises(InputError, match=r"has distributed version 2021\.1\.0"):
            search("fttc", "ir", scheduler=cluster.scheduler_address)


def test_a_scheduler_that_answers_strangely_is_not_called_unreachable(monkeypatch):
    def of_another_version(*_, **__):
        raise TypeError("identity() got an unexpected keyword argument 'n_workers'")

    monkeypatch.setattr(pytest.importorskip("distributed"), "Client", of_another_version)
    with pytest.raises(InputError, match=r"answered, but .*n_workers.* the same version"):
        search("fttc", "ir", scheduler="a mock")
