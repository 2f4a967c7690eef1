"""The provers and the verifier each have their own clauses. These tests hold them together."""

from itertools import islice, product
from random import Random

import pytest

from checkers.axioms import AXIOMS
from checkers.language.domain import PreferenceDomain
from checkers.language.facts import supply_facts
from checkers.language.relation import GROUP_MISREPORT, MISREPORT
from checkers.verify import InvalidError
from checkers.verify.markets import read_market
from checkers.verify.proofs import theory_of
from counterexamples.prover.profiles.domain import changed
from counterexamples.prover.settings import domain_of_market
from fttc_exact import Market
from fttc_exact.mechanisms import serial_dictatorship
from fttc_exact.model.random_markets import random_market

WITH_CLAUSES = [a for a in AXIOMS.values() if a.relation in (None, MISREPORT, GROUP_MISREPORT)]


LIMITS = [
    {"agents": ["1"], "houses": ["a", "b"], "at_most": "3/4"},
    {"per": ["house"], "agents": ["2", "3"], "at_least": "1/4", "or_none": True},
]


def some_markets(axiom):
    random = Random(0)
    for kind, denominator, _ in product(["strict", "ties"], [None, 1, 2], range(3)):
        market = random_market(random, 3, preferences=kind, denominator=denominator)
        yield market
        if axiom.name in ("feasible", "efficiency", "rank-efficiency", "stable"):
            named = market.renamed(houses=dict(zip(market.houses, "abc", strict=True)))
            rules = {"limits": LIMITS, "priorities": {"a": ["3", "2"], "c": ["1"]}}
            yield Market.from_dict(named.to_dict() | rules)


def facts_and_profiles(axiom, market):
    """Every listed fact, and those that poor assignments teach."""
    if axiom.relation is MISREPORT:
        domain = domain_of_market(market, "ties")
        for stated in domain.rankings:
            told = domain.market_at(changed(domain.start, 1, stated))
            facts = axiom.misreport_facts(market, "2", domain.preference(stated))
            yield from ((fact, [market, told]) for fact in facts)
        return
    if axiom.relation is GROUP_MISREPORT:
        for link in islice(axiom.relation.links(market, PreferenceDomain()), 0, None, 23):
            yield from ((fact, [market, link.other]) for fact in axiom.link_facts(market, link))
        return
    facts = [*supply_facts(market), *axiom.facts(market)]
    dictated = serial_dictatorship(market.without_limits())
    for x, thorough in product([market.endowment, dictated], [False, True]):
        if axiom.learn:
            facts += axiom.learn(market, x, False, thorough)
        if axiom.learn_from_support and not market.limits:
            facts += axiom.learn_from_support(market, [(i, h) for i in x for h in x.held[i]])
    yield from ((fact, [market]) for fact in facts)


@pytest.mark.parametrize("axiom", WITH_CLAUSES, ids=lambda axiom: axiom.name)
def test_the_verifier_builds_the_provers_inequalities_and_only_from_the_axiom(axiom):
    own = 0
    for market in some_markets(axiom):
        for fact, profiles in facts_and_profiles(axiom, market):
            settings = [read_market(profile.to_dict()) for profile in profiles]
            name = fact.name(*range(len(profiles)))
            assumed = ["feasible"] * bool(market.limits)
            assert theory_of(settings, [axiom.name, *assumed]).clause(name) == [*fact.options], name
            if fact.grounds:
                own += 1
                with pytest.raises(InvalidError, match=r"not assumed|must assume feasible"):
                    theory_of(settings, {*assumed} - {axiom.name}).clause(name)
    assert own > 0


@pytest.mark.parametrize(
    "name",
    [
        {"kind": "equal-treatment", "agent": "1", "other": "2", "house": "a"},
        {"kind": "eene", "agent": "1", "other": "2", "house": "a"},
        {"kind": "unanimity", "agent": "1", "house": "b"},
        {"kind": "ex-post", "agent": "1", "house": "a"},
        {"kind": "cycle", "trades": [["1", "a"], ["2", "b"]]},
        {"kind": "sp", "agent": "2", "report": 1, "house": "a"},
        {"kind": "upper-invariance", "agent": "1", "report": 1, "house": "b", "bound": "at most"},
        {"kind": "lower-invariance", "agent": "1", "report": 1, "house": "a", "bound": "at most"},
        {"kind": "swap-monotonicity", "agent": "1", "report": 2, "moved": "c"},
    ],
    ids=lambda name: name["kind"],
)
def test_the_verifier_refuses_a_clause_whose_premise_is_not_so(name):
    def setting(ranking):
        owns = {"1": {"a": 1}, "2": {"b": 1}, "3": {"c": 1}}
        prefers = {"1": ranking, "2": "a > c > b", "3": "a > b > c"}
        agents = {i: {"prefers": prefers[i], "owns": owns[i]} for i in owns}
        return read_market({"houses": list("abc"), "agents": agents})

    profiles = [setting(ranking) for ranking in ("a > b > c", "a > c > b", "c > b > a")]
    with pytest.raises(InvalidError):
        theory_of(profiles, list(AXIOMS)).clause(name)


def swapping(whole=False):
    agents = {"1": {"prefers": "b", "owns": {"a": 1}}, "2": {"prefers": "a", "owns": {"b": 1}}}
    return read_market({"houses": ["a", "b"], "agents": agents}, whole)


HAS = (0, "1", "a")
HOLDING = {"agent": "1", "house": "a"}
HALF = {"terms": [["1", "a", "2"]], "at_least": "1"}


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ({"kind": "holding", **HOLDING}, [({HAS: 1}, True), ({HAS: -1}, False)]),
        (
            {"kind": "whole", **HOLDING, "at_most": "2"},
            [({HAS: -1, None: 2}, False), ({HAS: 1, None: -3}, False)],
        ),
        ({"kind": "outside"}, [({HAS: -2, None: 1}, True)]),
        ({"kind": "given", "axiom": "mine", "options": [HALF]}, [({HAS: 2, None: -1}, False)]),
    ],
    ids=["holding", "whole", "outside", "given"],
)
def test_a_clause_of_no_built_in_axiom_is_as_documented(name, options):
    assert theory_of([swapping(whole=True)], ["mine"], [HALF], ["mine"]).clause(name) == options


@pytest.mark.parametrize(
    ("name", "whole", "cause"),
    [
        ({"kind": "given", "axiom": "core", "options": []}, False, "not a given axiom"),
        ({"kind": "outside"}, False, "no bounds"),
        ({"kind": "whole", **HOLDING, "at_most": "0"}, False, "not whole here"),
        ({"kind": "whole", **HOLDING, "at_most": "1/2"}, True, "bound is not whole"),
        ({"kind": "coalition", "gains": {"1": "b", "2": None}}, False, "the core allows"),
        ({"kind": "coalition", "gains": {"1": "b", "2": "a"}}, True, "the core allows"),
        ({"kind": "coalition", "gains": {}}, False, "no such clause"),
    ],
)
def test_the_verifier_refuses_a_clause_that_the_setting_does_not_allow(name, whole, cause):
    with pytest.raises(InvalidError, match=cause):
        theory_of([swapping(whole)], ["core"]).clause(name)
