"""Whole commands: start-up, verification, limits, and throughput on workers."""

import json
import sys
import zipfile
from functools import partial
from itertools import product
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.growth import scaled_wpi
from benchmarks.measuring import (
    FTTC,
    ROOT,
    Rows,
    agree,
    market_arguments,
    run,
    timed,
)
from checkers import verify
from counterexamples import search
from fttc_exact.model.random_markets import random_market

_MARKETS = ROOT / "counterexamples" / "markets"
_ODD_RULES = ROOT / "tests" / "paper" / "odd_rules.py"
_TWO_GB = 2 * 10**9


def _saved(folder, agents, denominator, seed=0):
    path = Path(folder) / f"{agents}-{denominator}-{seed}.json"
    market = random_market(Random(seed), agents, denominator=denominator)
    path.write_text(json.dumps(market.to_dict()))
    return path


def startup() -> Rows:
    yield ["import json, ms", "fttc run --axioms none, ms", "ratio"]
    commands = (
        (sys.executable, "-c", "import json"),
        (FTTC, "run", _MARKETS / "ties.json", "--axioms", "none"),
    )
    bare, ours = map(
        min, zip(*([run(*c).seconds for c in commands] for _ in range(30)), strict=True)
    )
    yield [f"{bare * 1000:.0f}", f"{ours * 1000:.0f}", f"{ours / bare:.1f}"]


def verification() -> Rows:
    yield ["command", "search, s", "fttc verify, s", "share", "verify() alone, s", "share"]
    with TemporaryDirectory() as folder:
        report = Path(folder) / "report.json"
        searches = {
            "run, 50 agents, equal division": ["run", _saved(folder, 50, None)],
            "run, 100 agents, fifths": ["run", _saved(folder, 100, 5)],
            "run, wpi-2017": ["run", *market_arguments("wpi-2017")],
            "run, wpi-2019": ["run", *market_arguments("wpi-2019")],
            "run --mechanism core, AGH": [
                "run",
                *market_arguments("preflib/00009-00000001.soc"),
                "--mechanism",
                "core",
            ],
            "prove, Theorem 8": [
                "prove",
                _MARKETS / "theorem-8.json",
                "--axioms",
                "ir,efficiency,weak-sp",
            ],
            "replay": ["replay"],
        }
        for name, arguments in searches.items():
            searching = run(FTTC, *arguments, "-o", report).seconds
            command = min(run(FTTC, "verify", report).seconds for _ in range(5))
            alone, valid = timed(lambda: verify(json.loads(report.read_text())), 3)
            agree(valid, name)
            shares = f"{command / searching:.0%}", f"{alone / searching:.0%}"
            yield [name, f"{searching:.1f}", f"{command:.2f}", shares[0], f"{alone:.3f}", shares[1]]


def limits() -> Rows:
    yield ["input, under a 2 GB cap", "exit code", "seconds"]
    amount = '{"houses": ["a"], "agents": {"1": {"prefers": "a", "owns": {"a": 1e999999999}}}}'
    names = [str(k) for k in range(5001)]
    texts = {
        "a count of 99999999999": ("m.soc", "99999999999: 1,2,3"),
        "1e999999999": ("amount.json", amount),
        "200,000 open brackets": ("deep.json", "[" * 200_000),
        "5,001 by 5,001, JSON": (
            "m.json",
            json.dumps({"houses": names, "agents": {k: {"prefers": ""} for k in names}}),
        ),
        "5,001 by 5,001, CSV": (
            "m.csv",
            "\n".join([",".join(["rank", *names]), *(k + ",1" * 5001 for k in names)]),
        ),
    }
    with TemporaryDirectory() as folder:
        files = {what: Path(folder) / name for what, (name, _) in texts.items()}
        for what, (_, text) in texts.items():
            files[what].write_text(text)
        files["a file of 201 MB"] = Path(folder) / "large.json"
        with open(files["a file of 201 MB"], "wb") as stream:
            stream.truncate(201 * 10**6)
        files["an xlsx that unpacks to 2 GB"] = bomb = Path(folder) / "bomb.xlsx"
        with (
            zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED) as z,
            z.open("xl/sheet1.xml", "w") as part,
        ):
            for _ in range(200):
                part.write(bytes(10**7))
        for what, path in files.items():
            done = run(FTTC, "run", path, memory_cap=_TWO_GB)
            yield [what, done.code, f"{done.seconds:.2f}"]


def time_limits() -> Rows:
    yield ["command", "limits tried, s", "worst overrun, s"]
    with TemporaryDirectory() as folder:
        large, hard = scaled_wpi(Path(folder), 10), _saved(folder, 100, None)
        wpi = market_arguments("wpi-2019")
        cases = {
            "run, WPI ten times over": (["run", *large], (0.5, 2, 4, 8)),
            "run, wpi-2019": (["run", *wpi], (1, 2, 3, 4)),
            "run --axioms all, wpi-2019": (["run", *wpi, "--axioms", "all"], (2, 5)),
            "run --mechanism core, wpi-2019": (["run", *wpi, "--mechanism", "core"], (6, 10)),
            "run, 100 agents": (["run", hard], (0.5, 2, 5)),
            "compare, 100 agents": (["compare", hard], (1, 5)),
            "exists, 50 agents": (
                ["exists", _saved(folder, 50, 3), "--axioms", "core,strong-nje"],
                (1, 5),
            ),
            "prove, 20 agents": (
                ["prove", _saved(folder, 20, 3), "--axioms", "ir,efficiency,sp"],
                (1, 5, 10),
            ),
            "manipulate, 100 agents": (["manipulate", hard, "--mechanism", "endowment"], (1, 3)),
            "replay": (["replay"], (1, 3)),
            "a rule that loops": (["run", hard, "--mechanism", f"{_ODD_RULES}:loops"], (1,)),
            "an axiom that stays in C": (["run", hard, "--axioms", f"{_ODD_RULES}:endless"], (1,)),
            "a rule that swallows exceptions, on workers": (
                ["search", "--mechanism", f"{_ODD_RULES}:swallows", "--workers", 2],
                (1,),
            ),
        }
        for name, (arguments, seconds) in cases.items():
            overruns = [run(FTTC, *arguments, "--time-limit", s).seconds - s for s in seconds]
            yield [name, ", ".join(map(str, seconds)), f"{max(overruns):.1f}"]


def workers() -> Rows:
    yield ["search", "one process, s", "two workers, s", "times one process"]
    searches = {
        "cc, 8 agents, 6,000 markets": ("cc", "ir,efficiency,nje", 8, {"markets": 6000}),
        "ps, weak-sp, 5 agents, 80 markets": ("ps", "weak-sp", 5, {"markets": 80}),
        "cc, 8 agents, 100 markets": ("cc", "ir,efficiency,nje", 8, {"markets": 100}),
    }
    for name, (*arguments, options) in searches.items():
        times, answers = {None: [], 2: []}, []
        for _, count in product(range(3), times):  # taken in turn, since the machine's speed drifts
            sweep = partial(search, *arguments, **options, workers=count, time_limit=None)
            seconds, answer = timed(sweep)
            times[count].append(seconds)
            answers.append(answer)
        agree(answers == answers[:1] * len(answers), "the answer")
        alone, shared = map(median, times.values())
        yield [name, f"{alone:.2f}", f"{shared:.2f}", f"{alone / shared:.2f}"]
