import ast
import json
import re
import subprocess
import sys
from fractions import Fraction
from functools import cache
from random import Random

import pytest

from checkers import check, verify
from fttc_exact import Market, fttc
from fttc_exact.model.random_markets import random_market
from tests.support import ROOT, alterations, paper_market
from tests.twins import definitions

WORDS = ("holds", "fails", "unknown"), ("close", "drop", "keep", "split")


def with_splits():
    drawn = (random_market(Random(seed), 4, denominator=3) for seed in range(500))
    return next(m for m in drawn if "split" in json.dumps(check(m, fttc(m)).to_dict()))


def assert_only_truths_pass(document, variants):
    @cache
    def true(market, x, axiom, whole):
        return definitions.holds(market, x, axiom, whole)

    assert verify(document)
    rejected = 0
    for altered in variants:
        if not verify(altered):
            rejected += 1
            continue
        market = Market.from_dict(altered)
        x = market.assignment(altered)
        for axiom, result in altered["checks"].items():
            if result["verdict"] != "unknown":
                is_so = true(market, x, axiom, altered.get("whole", False))
                assert is_so == (result["verdict"] == "holds"), altered
    assert rejected > 0


@pytest.mark.parametrize(
    ("name", "outcome", "whole"),
    [
        ("theorem-4-three-agents", fttc, False),
        ("theorem-7-paper", fttc, True),
        ("example-2", fttc, False),
        ("ties", lambda market: market.endowment, False),
        (None, fttc, False),
    ],
)
def test_no_altered_report_passes_with_a_false_claim(name, outcome, whole):
    market = paper_market(name) if name else with_splits()
    document = check(market, outcome(market), "all", whole=whole).to_dict()

    def choices(old):
        for words in (*WORDS, market.houses):
            if old in words:
                return words
        if isinstance(old, str):
            return [
                *market.agents,
                "0",
                "-1",
                "1/3",
                str(Fraction(old) * 2) if old[0].isdigit() else 0.5,
            ]
        return [old[::-1], old + old[:1]] if isinstance(old, list) else [None, False]

    assert_only_truths_pass(document, alterations(document, choices))


@pytest.mark.parametrize("whole", [False, True])
def test_no_certificate_proves_a_false_claim_about_another_market_or_assignment(whole):
    random = Random(0)
    drawn = [
        random_market(random, 3, preferences="ties", denominator=1 if whole else 2)
        for _ in range(25)
    ]
    axioms = "efficiency,core,strict-core"
    reports = [
        check(m, x, axioms, whole=whole).to_dict() for m in drawn for x in (fttc(m), m.endowment)
    ]
    transplants = (
        {**host, "checks": {axiom: result}}
        for host in reports
        for donor in reports
        for axiom, result in donor["checks"].items()
    )
    assert_only_truths_pass(reports[0], transplants)


def test_the_proof_for_whole_houses_does_not_pass_for_fractions():
    form = paper_market("theorem-4-three-agents").to_dict()
    for entry in form["agents"].values():
        entry["owns"] = dict.fromkeys(entry["owns"], 1)
    market = Market.from_dict(form)
    document = check(market, fttc(market), "core", whole=True).to_dict()
    assert document["checks"]["core"]["verdict"] == "holds"
    assert check(market, fttc(market), "core").failed()
    assert verify(document)
    assert not verify({**document, "whole": False})


def test_a_market_written_by_hand_is_read_as_the_readers_read_it():
    agents = {
        "1": {"prefers": "c > a", "owns": {"a": "50%", "c": 1}, "unacceptable": ["c", "b"]},
        "2": {"prefers": "c > a ~ b", "owns": {"a": "0.5", "b": 1}},
    }
    form = {"houses": ["a", "b", "c"], "agents": agents}
    market = Market.from_dict(form)
    assert verify({**check(market, fttc(market), "all").to_dict(), "market": form})


@pytest.mark.parametrize("document", [None, [], {}, {"format": []}, {"format": "fttc-report/2"}])
def test_what_is_no_report_is_not_valid(document):
    assert verify(document) is False


def test_the_verifier_imports_only_the_standard_library():
    imported = set()
    for source in (ROOT / "checkers" / "verify").rglob("*.py"):
        for node in ast.walk(ast.parse(source.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module)
    assert imported
    assert {name.partition(".")[0] for name in imported} <= sys.stdlib_module_names


def test_the_kernel_is_at_most_1200_lines_and_the_docs_name_its_files():
    files = sorted((ROOT / "checkers" / "verify" / "kernel").glob("*.py"))
    assert sum(len(file.read_text("utf-8").splitlines()) for file in files) <= 1200
    guide = (ROOT / "docs" / "certificates.md").read_text("utf-8")
    assert set(re.findall(r"`kernel/(\w+)\.py`", guide)) == {f.stem for f in files} - {"__init__"}


def test_a_report_loads_neither_proofs_nor_ledgers():
    code = (
        "import json, sys; from checkers.verify import examine;"
        "examine(json.load(open('tests/stored/report-1.json'))); print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "checkers.verify.kernel.prices" in modules
    assert not {"checkers.verify.mechanisms", "checkers.verify.ledgers"} & set(modules)
