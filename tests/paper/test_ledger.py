from copy import deepcopy
from dataclasses import replace
from itertools import combinations, permutations
from types import SimpleNamespace

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from checkers import check, verify
from checkers.verify.ledgers import replay as verifier
from counterexamples import replay
from counterexamples.ledger.claims import Scope
from counterexamples.ledger.entries import status_of
from counterexamples.ledger.findings import Role, report
from counterexamples.ledger.paper import core_claims, family
from fttc_cli.views.text import text_lines
from fttc_exact import Market, Preference, fttc
from tests.support import paper_form, paper_market

STATUSES = {
    "proved": "example-1 example-2 example-3 corollary-3 theorem-8 "
    "corollary-6 corollary-7 corollary-8",
    "refuted": "lemma-1 theorem-4 table-2 responsive conjecture",
    "repaired": "theorem-7 corollary-4",
    "open": "corollary-2 corollary-5",
    "tested": "remark-1 theorem-1 theorem-2 theorem-3 theorem-5 corollary-1 theorem-6 theorem-9 "
    "independence table-1 proportional",
}


def changed(name, agent, ranking):
    return {name: paper_market(name).with_preference(agent, Preference.parse(ranking))}


def test_the_ledger_has_the_known_statuses_and_no_altered_one_passes():
    document = replay(workers=2, time_limit=None)
    expected = {name: status for status, names in STATUSES.items() for name in names.split()}
    assert {name: claim["status"] for name, claim in document["claims"].items()} == expected
    assert verify(document)
    story = "\n".join(text_lines(document.outline(), full=True))
    assert all(f"{name} is {status}" in story for name, status in expected.items())
    for name, claim in document["claims"].items():
        for status in STATUSES.keys() - {claim["status"]}:
            assert not verify({**document, "claims": {name: {**claim, "status": status}}})
        for k in range(len(claim["findings"])):
            altered = deepcopy(claim)
            evidence = altered["findings"][k]["evidence"]
            if "proof" in evidence:
                evidence["proof"]["steps"].pop()
            else:
                altered["findings"][k]["agrees"] = not altered["findings"][k]["agrees"]
            assert not verify({**document, "claims": {name: altered}})


def test_fttc_is_blocked_under_every_order_of_agents_and_of_houses():
    form = paper_form("theorem-4-every-priority")
    for agents in permutations(form["agents"].items()):
        reordered = [
            {"houses": houses, "agents": dict(agents)} for houses in permutations(form["houses"])
        ]
        (outcome,) = {fttc(Market.from_dict(each)) for each in reordered}
        assert check(Market.from_dict(reordered[0]), outcome).failed() == ["core"]


def test_theorem_8_is_argued_through_the_family_z():
    findings = replay("theorem-8")["claims"]["theorem-8"]["findings"]
    family, forced_y, forced_x = (finding for finding in findings if "matrix" in finding)
    assert family["matrix"]["1"] == {"h1": "λ", "h2": "1/2 - λ", "h3": "1/2"}
    assert family["says"].endswith("[0, 1/2]")
    assert forced_y["matrix"] == fttc(paper_market("theorem-8")).to_dict()
    assert forced_y["says"].endswith("(0, 1/2]")
    assert forced_x["matrix"]["1"] == {"h1": "1/2", "h3": "1/2"}
    assert forced_x["says"].endswith("[0, 1/2)")
    assert "cover every λ" in findings[-1]["says"]


@pytest.mark.parametrize(
    ("claim", "markets", "status"),
    [
        (
            "theorem-4",
            changed("theorem-4-three-agents", "2", "a > c > b")
            | changed("theorem-4-every-priority", "2", "b > a > c > d")
            | changed("theorem-4-every-priority", "4", "d > c > b > a"),
            "open",
        ),
        ("theorem-7", changed("theorem-7-repaired", "1", "a > b > c > d"), "open"),
        ("theorem-8", changed("theorem-8", "1", "h2 > h1 > h3 > h4 > h5"), "open"),
        ("theorem-8", changed("theorem-8", "3", "h3 > h1 > h2 > h5 > h4"), "open"),
        ("example-1", changed("example-1", "1", "a > b > c"), "refuted"),
    ],
)
def test_a_preference_that_breaks_the_argument_changes_the_status(claim, markets, status):
    document = replay(claim, markets=markets)
    assert document["claims"][claim]["status"] == status
    assert verify(document)


def test_a_market_whose_core_is_rational_does_not_prove_corollary_5():
    alone = Market.from_dict({"houses": ["a"], "agents": {"1": {"prefers": "a"}}})
    document = replay("corollary-5", markets={"theorem-8": alone})
    assert document["claims"]["corollary-5"]["status"] == "open"
    assert verify(document)


def test_out_of_time_a_claim_is_open():
    document = replay("theorem-8", time_limit=0)
    assert document["claims"]["theorem-8"]["status"] == "open"
    assert "time limit" in document["claims"]["theorem-8"]["reason"]
    assert verify(document)


def test_corollary_4_is_also_shown_on_example_2_and_says_what_it_rests_on():
    entry = replay("corollary-4").claims["corollary-4"]
    blocked = [f.evidence.market for f in entry.findings if f.evidence.failed() == ["core"]]
    assert blocked == [paper_market("theorem-7-repaired"), paper_market("example-2")]
    assert "our reading of controlled consuming" in entry.says


def test_no_status_is_given_on_evidence_that_the_verifier_refuses(monkeypatch):
    def mislabelled(market, mechanism, axioms):
        return replace(report(market, "endowment", axioms), mechanism=mechanism)

    monkeypatch.setattr(core_claims, "report", mislabelled)
    told = []
    entry = replay("theorem-4", on_claim=lambda name, e: told.append(e.status)).claims["theorem-4"]
    assert told == [entry.status] == ["open"]
    assert "not the outcome of fttc" in entry.reason


def test_a_market_outside_a_claims_domain_does_not_prove_it():
    entry = replay("example-3", markets={"example-3": paper_market("theorem-8")}).claims[
        "example-3"
    ]
    assert entry.status == "open"
    assert "is not about the statement" in entry.reason


def test_a_story_narrates_its_proofs():
    story = "\n".join(text_lines(replay("example-3").outline(), full=True))
    assert "Impossible: " in story
    assert '"steps"' not in story


@pytest.mark.parametrize("scope", Scope)
def test_the_ledger_and_the_verifier_give_the_same_status_for_any_findings(scope):
    kinds = [SimpleNamespace(role=r, agrees=a) for r in Role for a in (True, False, None)]
    for count in range(4):
        for findings in combinations(kinds, count):
            expected = verifier.status(scope.value, [(f.role.value, f.agrees) for f in findings])
            assert status_of(scope, findings) == expected


@pytest.mark.parametrize(
    ("name", "literature"),
    [("example-3", False), ("conjecture", False), ("only-rsd", True), ("ps-two-units", True)],
)
def test_a_worker_gives_the_same_entry_and_story(name, literature):
    here, there = (replay(name, literature=literature, workers=count) for count in (None, 1))
    assert here == there
    assert [*text_lines(here.outline(), full=True)] == [*text_lines(there.outline(), full=True)]


def test_workers_that_are_out_of_time_leave_an_entry_for_every_claim():
    ledger = replay(workers=2, time_limit=0)
    assert len(ledger.claims) == 28
    assert ledger.claims["theorem-8"].reason == "the time limit was reached"


@given(st.integers(-2, 2), st.integers(-2, 2), st.booleans())
def test_the_range_of_a_linear_inequality_is_what_substituting_gives(slope, constant, or_zero):
    values = family._where_positive(slope * family.LAMBDA + constant, or_zero)
    for point in (sympy.Rational(k, 4) for k in range(-9, 10)):
        side = slope * point + constant
        assert (point in values) == bool(side >= 0 if or_zero else side > 0)
