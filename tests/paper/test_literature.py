import json
import shlex
from dataclasses import replace
from functools import cache

import pytest

from checkers import verify
from checkers.axioms import AXIOMS
from checkers.mechanisms import MECHANISMS
from counterexamples import replay
from counterexamples.ledger import literature
from counterexamples.ledger.literature import runs
from counterexamples.ledger.literature.decomposition import broken_for_first_agent
from counterexamples.ledger.statements import (
    MarketClass,
    has,
    impossible,
    lacks,
    least,
    possible,
    unique,
)
from counterexamples.prover.every_size import LIFTING_AXIOMS
from counterexamples.search.space import Space
from fttc_cli.main import main
from fttc_exact import InputError
from fttc_exact.deadline import check_time
from tests.support import ROOT

THREE = MarketClass("strict", "equal", 3, 3)
NEARLY_SP = "balanced,efficiency,envy-free,checkers.example_axioms:nearly_sp"
# The other rows take seconds each. `python -m benchmarks literature` runs them all.
QUICK = {
    "proved": "bogomolnaia-moulin nesterov-ex-post katta-sethuraman aziz-kasajima-envy "
    "aziz-kasajima-names athanassoglou-envy only-rsd only-ps only-ttc ps-two-units "
    "popular-envy withholding",
    "tested": "ps balanced-trading",
}


def entry_of(name, **options):
    return replay(name, literature=True, time_limit=None, **options).claims[name]


def entry_with(monkeypatch, *made_by, **options):
    monkeypatch.setitem(literature.CLAIMS, "row", literature._row("nobody", "words", *made_by))
    return entry_of("row", **options)


@pytest.mark.parametrize(
    ("name", "status"), [(name, s) for s, names in QUICK.items() for name in names.split()]
)
def test_a_published_result_is_reproduced(name, status):
    entry = entry_of(name)
    assert (entry.status, entry.stored) == (status, False)
    assert all(finding.agrees for finding in entry.findings)


class TestLargeCertificates:
    @pytest.fixture(autouse=True)
    def _every_valid_document_fits_its_schema(self):
        """Replaces the suite's fixture, as jsonschema takes minutes over megabytes."""

    @pytest.mark.parametrize("name", ["only-rsd-ex-post", "only-ps-invariance"])
    def test_a_status_from_a_stored_certificate_is_verified_and_says_so(self, name):
        entry = entry_of(name)
        assert (entry.status, entry.size) == ("proved", "3 agents; 4 agents (stored certificate)")
        assert [finding.get("stored") for finding in entry["findings"]] == [None, True]
        assert sum("it is true that" in line for line in entry.confirmed) == 2
        assert not any("if its outcomes" in line for line in entry.confirmed)

    def test_the_theorem_on_weak_envy_is_proved_by_its_stored_certificate(self):
        entry = entry_of("nesterov-weak-envy")
        assert (entry.status, entry.stored) == ("proved", True)


def test_a_stored_certificate_of_something_else_proves_nothing(monkeypatch):
    tenants = MarketClass("strict", "own house", 3, 3)
    wrong = runs.Proof(impossible("ir,efficiency,sp", tenants), "tenants-three", "tenants-weak-sp")
    entry = entry_with(monkeypatch, wrong)
    assert entry.status == "open"
    assert "not about the statement" in entry.reason


def test_three_tenants_can_have_yilmazs_axioms_with_weak_sp(monkeypatch):
    statement = impossible("ir,strong-nje,weak-sp", MarketClass("strict", "own house", 3, 3))
    entry = entry_with(monkeypatch, runs.Proof(statement, "tenants-three", "tenants-weak-sp"))
    assert entry.status == "refuted"
    assert "it is false that no mechanism has" in entry.confirmed[0]


def test_the_conflict_with_weak_sp_is_credited_to_athanassoglou_and_sethuraman():
    stated = impossible("ir,efficiency,nje,weak-sp", MarketClass("strict", "own house", 3, 3))
    sources = [claim.source for claim in literature.CLAIMS.values() if stated in claim.statement]
    assert sources == ["Athanassoglou and Sethuraman 2011"]


def test_afresh_reads_no_stored_certificate(monkeypatch):
    proof = runs.Proof(impossible("balanced,ex-post,envy-free,sp", THREE), stored="absent")
    entry = entry_with(monkeypatch, proof, afresh=True)
    assert (entry.status, entry.size) == ("proved", "3 agents")


@pytest.mark.parametrize(
    ("run", "status"),
    [
        (runs.Proof(impossible("balanced,efficiency,equal-treatment,sp", THREE)), "refuted"),
        (runs.Proof(unique("rsd", "balanced,efficiency,sp", THREE)), "refuted"),
        (runs.Proof(unique("ps", "balanced,efficiency,envy-free,sp", THREE)), "refuted"),
        (runs.Proof(possible("balanced,efficiency,envy-free,sp", THREE)), "refuted"),
        (runs.Proof(least("gain", "1/11", NEARLY_SP, THREE)), "refuted"),
        (runs.Sweep(has("ps", "sp", THREE)), "refuted"),
        (runs.Sweep(has("ps", "sp", THREE), sample=50), "refuted"),
        (runs.Sweep(lacks("rsd", "efficiency", THREE)), "open"),
        (runs.Sweep(has("rsd", "efficiency", THREE)), "tested"),
    ],
)
def test_a_status_follows_the_run_and_not_the_source(monkeypatch, run, status):
    entry = entry_with(monkeypatch, run)
    assert entry.status == status
    assert entry.findings


def test_a_characterisation_holds_only_for_its_own_axioms_and_domain():
    document = json.loads(json.dumps(replay("only-rsd", literature=True)))
    (part,) = document["claims"]["only-rsd"]["statement"]
    for key, value in (
        ("mechanism", "ps"),
        ("axioms", [*part["axioms"], "envy-free"]),
        ("axioms", part["axioms"][1:]),
        ("domain", part["domain"] | {"preferences": "ties"}),
        ("domain", part["domain"] | {"endowment": "unit"}),
        ("domain", {"preferences": "strict", "endowment": "equal"}),
    ):
        assert verify(document)
        claim = document["claims"]["only-rsd"] | {"statement": [part | {key: value}]}
        assert not verify(document | {"claims": {"only-rsd": claim}})


@pytest.mark.parametrize(
    "name",
    [
        "aziz-kasajima-envy",
        "athanassoglou-envy",
        "only-ttc",
        "ps-two-units",
        "nesterov-ex-post",
        "liu-zeng-tiers",
        "least-gain",
    ],
)
def test_a_findings_command_prints_its_evidence(name, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    for finding in entry_of(name).findings:
        main([*shlex.split(finding.command)[1:], "--json"])
        assert json.loads(capsys.readouterr().out) == finding.evidence


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("least-gain", lambda part: part | {"value": "1/13"}),
        ("least-gain", lambda part: part | {"minimize": "loss"}),
        ("least-gain", lambda part: part | {"given": {"nearly-sp": "Something else"}}),
        ("least-gain", lambda part: part | {"axioms": part["axioms"][1:]}),
        ("popular-sp", lambda part: part | {"every_size": True}),
        ("liu-zeng-tiers", lambda part: part | {"kind": "impossible"}),
        (
            "liu-zeng-tiers",
            lambda part: part | {"domain": THREE._replace(agents=4, houses=4).to_dict()},
        ),
        (
            "liu-zeng-tiers",
            lambda part: with_rankings(part, [*part["domain"]["rankings"], "d>c>b>a"]),
        ),
        ("popular-sp", lambda part: with_rankings(part, ["a>b>c"])),
        ("rsd-wastes", lambda part: part | {"domain": part["domain"] | {"endowment": "equal"}}),
        ("rsd-wastes", lambda part: part | {"domain": part["domain"] | {"agents": 3}}),
        ("groups-gain", lambda part: part | {"mechanism": "fttc"}),
    ],
)
def test_evidence_of_a_wider_question_proves_no_other_statement(name, change):
    document = ledger_document(name)
    assert verify(document)
    claim = document["claims"][name]
    assert claim["status"] == "proved"
    forged = claim | {"statement": list(map(change, claim["statement"]))}
    assert not verify(document | {"claims": {name: forged}})


@cache
def ledger_document(name):
    return json.loads(json.dumps(replay(name, literature=True, time_limit=None)))


def with_rankings(part, rankings):
    return part | {"domain": part["domain"] | {"rankings": rankings}}


def test_each_theorem_that_lifts_is_stated_for_every_size():
    for claim in literature.CLAIMS.values():
        for part in claim.statement:
            domain, names = part.domain, {axiom.name for axiom in part.axioms} - {"balanced"}
            if part.kind == "impossible" and domain.preferences in ("strict", "ties"):
                usual = (domain.endowment, domain.houses, domain.rankings) == (
                    "equal",
                    domain.agents,
                    None,
                )
                assert part.every_size == (usual and names <= set(LIFTING_AXIOMS))


def test_the_decomposition_sees_markets_in_which_sp_fails_and_markets_in_which_it_holds():
    markets = Space(3, equal_division=True, exhaustive=True, anonymous=True, neutral=True).markets()
    seen = {frozenset(broken_for_first_agent(MECHANISMS["ps"], market)) for market in markets}
    assert seen == {frozenset(), frozenset({AXIOMS["sp"], AXIOMS["lower-invariance"]})}


def test_out_of_time_every_row_is_open():
    ledger = replay(literature=True, time_limit=0)
    assert [entry.status for entry in ledger.claims.values()] == ["open"] * len(literature.CLAIMS)
    assert verify(ledger)


def test_a_row_that_never_ends_leaves_time_for_the_others(monkeypatch):
    def endless(context):
        while True:
            check_time()

    row = literature.CLAIMS["ps-two-units"]
    for name in list(literature.CLAIMS):
        monkeypatch.setitem(literature.CLAIMS, name, replace(row, findings=lambda context: ()))
    monkeypatch.setitem(literature.CLAIMS, "kasajima", replace(row, findings=endless))
    monkeypatch.setitem(literature.CLAIMS, "ps-two-units", row)
    claims = replay(literature=True, time_limit=3).claims
    assert claims["kasajima"].reason == "the time limit was reached"
    assert claims["ps-two-units"].status == "proved"


def test_a_claim_of_the_other_ledger_is_pointed_to():
    with pytest.raises(InputError, match="Add --literature"):
        replay("kasajima")
    with pytest.raises(InputError, match="Leave out --literature"):
        replay("theorem-4", literature=True)
