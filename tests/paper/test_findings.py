"""The results of docs/findings.md: their certificates verify, and their finite steps hold."""

import json
import lzma
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product

import pytest

from benchmarks.open_problems import endowments, market_of
from checkers import check, verify
from checkers.language.domain import PreferenceDomain
from counterexamples import manipulate, paper_market, replay, search
from counterexamples.prover.profiles.domain import changed
from counterexamples.prover.settings import domain_of_market, domain_of_size
from findings.rules import ttc_lottery
from fttc_exact import Market, fttc, read_market
from fttc_exact.mechanisms import balanced_trading
from tests.support import ROOT, matrix

FINDINGS = ROOT / "findings"
THEOREM_8, COROLLARY_5 = {"ir", "efficiency", "weak-sp"}, {"core", "efficiency", "weak-sp"}
FULL_SP = {"ir", "efficiency", "sp"}
IMPOSSIBILITIES = {
    "corollary-5.json": (COROLLARY_5, "1 1 0; 0 0 1"),
    "corollary-5-strict.json.xz": (COROLLARY_5 | {"balanced"}, "1/2 1/2 1/2 1/2; 1/2 1/2 1/2 1/2"),
    "theorem-8-three-agents.json": (THEOREM_8, "1/2 1/2 0; 1/2 0 1/2; 1 0 0"),
    "four-agents-two-share.json": (FULL_SP, "1 0 0 0; 0 1 0 0; 0 0 1/2 1/2; 0 0 1/2 1/2"),
    "four-agents-two-pairs.json": (FULL_SP, "1/2 1/2 0 0; 1/2 1/2 0 0; 0 0 1/2 1/2; 0 0 1/2 1/2"),
}
RANDOM_ASSIGNMENT = {
    "swaps-and-lower-invariance": (
        "proved",
        4,
        "efficiency equal-treatment swap-monotonicity lower-invariance",
    ),
    "pair-efficiency": ("proved", 4, "ir sp pair-efficiency"),
    "popular-weak-sp-four": ("proved", 4, "balanced weak-sp popularity"),
    "popular-weak-sp-three": ("possible", 3, "weak-sp popularity"),
    "popular-weak-envy-four": ("possible", 4, "weak-envy-free popularity"),
    "ties-last": ("possible", 4, "efficiency weak-sp anonymity neutrality"),
    "ties-zero-one": ("possible", 4, "efficiency weak-sp anonymity neutrality"),
    "ps-not-alone": ("possible", 4, "efficiency envy-free weak-sp"),
    "rsd-undominated": ("unique", 4, "sp as-good-as-rsd"),
}
THREE = domain_of_size(3, 3, PreferenceDomain("ties"))
DRAWS = list(permutations(range(3)))


def certificate(name):
    stored = (FINDINGS / "certificates" / name).read_bytes()
    return json.loads(lzma.decompress(stored) if name.endswith(".xz") else stored)


@pytest.mark.parametrize("name", IMPOSSIBILITIES)
def test_a_stored_proof_is_valid_and_has_the_stated_axioms_and_endowment(name):
    (axioms, owned), document = IMPOSSIBILITIES[name], certificate(name)
    market = Market.from_dict(document["market"])
    assert (document["answer"], set(document["axioms"])) == ("proved", axioms)
    assert market.endowment == market.assignment(matrix(owned))
    assert verify(document)


@pytest.mark.parametrize("name", RANDOM_ASSIGNMENT)
def test_a_certificate_about_equal_division_has_the_stated_answer_size_and_axioms(name):
    (answer, agents, axioms), document = RANDOM_ASSIGNMENT[name], certificate(f"{name}.json.xz")
    assert (document["answer"], set(document["axioms"])) == (answer, set(axioms.split()))
    rows = Market.from_dict(document["market"]).endowment.rows()
    assert rows == [[Fraction(1, agents)] * agents] * agents
    # Tables of four agents take seconds each. `python -m benchmarks finding-certificates` has them.
    assert (agents == 4 and "table" in document) or verify(document)


def test_four_agents_with_one_unit_each_rule_out_corollary_5s_axioms():
    findings = replay("corollary-5").claims["corollary-5"]["findings"]
    (proof,) = (f["evidence"] for f in findings if "balanced" in f["evidence"]["axioms"])
    assert (proof["answer"], set(proof["axioms"])) == ("proved", COROLLARY_5 | {"balanced"})
    assert Market.from_dict(proof["market"]) == paper_market("corollary-5-four-agents")


def test_the_second_proof_of_corollary_5_has_no_ties():
    for form in certificate("corollary-5-strict.json.xz")["profiles"]:
        assert all(len(each.classes) == 4 for each in Market.from_dict(form).preferences.values())


def test_five_agents_refute_the_0_1_conjecture():
    market = read_market(FINDINGS / "zero-one-five-agents.json")
    found = manipulate(market, reports="0-1")
    assert (found.agent, found.truthful["3"]["a"], found.manipulated["3"]["a"]) == (
        "3",
        Fraction(1, 3),
        Fraction(2, 3),
    )
    assert verify(certificate("zero-one-five-agents.json"))


def test_three_agents_in_thirds_block_balanced_trading():
    market = read_market(FINDINGS / "balanced-trading-blocked.json")
    assert check(market, balanced_trading(market)).failed() == ["core"]
    assert verify(certificate("balanced-trading-blocked.json"))


def markets_over(rows, parts):
    domain = domain_of_market(market_of(rows, parts), "strict")
    return map(domain.market_at, product(domain.rankings, repeat=len(rows)))


def test_three_agents_in_halves_never_block_balanced_trading_whatever_their_totals():
    for rows in endowments(3, 3, 2):
        for market in markets_over(rows, 2):
            assert check(market, balanced_trading(market), "core"), market.to_dict()


@pytest.mark.parametrize("parts", [1, 2, 3])
def test_each_endowment_is_listed_once_up_to_renaming(parts):
    shares = [each for each in product(range(parts + 1), repeat=3) if sum(each) == parts]
    renamed = [
        tuple(tuple(rows[i][h] for i in agents) for h in houses)
        for rows in endowments(3, 3, parts)
        for agents, houses in product(DRAWS, DRAWS)
    ]
    classes = [set(renamed[k : k + 36]) for k in range(0, len(renamed), 36)]
    assert sorted(each for same in classes for each in same) == list(product(shares, repeat=3))


@pytest.fixture(scope="module")
def traded():
    """At each profile of three agents, the house that FTTC gives each one from each draw."""
    agents, houses = THREE.market.agents, THREE.market.houses
    whole = [
        THREE.market.assignment([[int(h == mine) for h in range(3)] for mine in draw])
        for draw in DRAWS
    ]
    table = {}
    for profile in product(THREE.rankings, repeat=3):
        market = THREE.market_at(profile)
        outcomes = (fttc(market.with_endowment(each)).held for each in whole)
        table[profile] = [tuple(houses.index(*x[i]) for i in agents) for x in outcomes]
    return table


def test_fttc_is_rational_and_strategyproof_for_three_whole_houses(traded):
    for (profile, outcomes), agent in product(traded.items(), range(3)):
        rivals = [DRAWS, *(traded[changed(profile, agent, each)] for each in THREE.rankings)]
        for others in rivals:
            for x, y in zip(outcomes, others, strict=True):
                assert profile[agent][x[agent]] <= profile[agent][y[agent]]


def test_the_mean_over_all_draws_is_efficient_for_three_agents(traded):
    for profile, outcomes in traded.items():
        mean = [[Fraction(sum(x[i] == h for x in outcomes), 6) for h in range(3)] for i in range(3)]
        assert check(THREE.market_at(profile), mean, "efficiency"), profile


@cache
def utilities(ranks):
    """Small ones that never contradict the ranking, with whether each keeps every strict step."""
    falling = (u for u in product(range(5), repeat=max(ranks) + 1) if u[-1] == 0)
    return [
        ([u[rank] for rank in ranks], len(set(u)) == len(u))
        for u in falling
        if list(u) == sorted(u, reverse=True)
    ]


@cache
def no_mean_is_blocked(first, second, cases):
    """`cases` has the two houses that the pair owns in each draw, and the two that it gets."""
    return any(
        (faithful or other_faithful)
        and all(u[a] + v[b] >= max(u[g] + v[h], u[h] + v[g]) for g, h, a, b in cases)
        for (u, faithful), (v, other_faithful) in product(utilities(first), utilities(second))
    )


def test_no_pair_of_three_agents_blocks_a_mean_over_draws(traded):
    for (profile, outcomes), (i, j) in product(traded.items(), combinations(range(3), 2)):
        cases = tuple((e[i], e[j], x[i], x[j]) for e, x in zip(DRAWS, outcomes, strict=True))
        assert no_mean_is_blocked(profile[i], profile[j], cases), (profile, i, j)


def test_a_pair_that_would_rather_swap_its_outcome_has_no_such_utilities():
    assert not no_mean_is_blocked((1, 0, 2), (0, 1, 2), ((0, 1, 0, 1),))


def test_the_ttc_lottery_has_the_axioms_with_three_agents_but_not_with_four():
    axioms = "ir,efficiency,core,sp"
    three = search(ttc_lottery, axioms, 3, preferences="ties", markets=20, time_limit=None)
    assert (three.answer, three.tested) == ("unknown", 20)
    assert search(ttc_lottery, "efficiency", 4, time_limit=None).answer == "found"
