from contextlib import suppress
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checkers import check, verify
from checkers.axioms import AXIOMS
from checkers.inspection.ex_post import draws, turns, verdict
from checkers.verify import InvalidError
from checkers.verify.markets import read_market as read_setting
from checkers.verify.proofs import theory_of
from fttc_exact import Market, fttc, read_market
from fttc_exact.mechanisms import rsd, serial_dictatorship
from fttc_exact.model.random_markets import random_market
from tests.support import alterations, matrix, real_data
from tests.twins import definitions

EX_POST = AXIOMS["ex-post"]


def verifiers_clause(market):
    theory = theory_of([read_setting(market.to_dict())], ["ex-post"])
    return lambda **fields: theory.clause({"kind": "ex-post", **fields})


def equal_division(*rankings):
    agents = {str(i): {"prefers": list(order)} for i, order in enumerate(rankings, start=1)}
    return Market.from_dict({"houses": sorted(rankings[0]), "agents": agents})


TWO_PAIRS = equal_division("abcd", "abcd", "badc", "badc")


@st.composite
def markets_of_few_units(draw):
    """Whole supplies, with ties, several units of a house, and totals that are not whole."""
    random = draw(st.randoms(use_true_random=True))
    houses, agents = "abcd"[: random.randint(2, 4)], "1234"[: random.randint(2, 4)]
    form = {i: {"prefers": [], "owns": dict.fromkeys(houses, 0)} for i in agents}
    for entry in form.values():
        ranks = {house: random.randrange(6) for house in houses}
        entry["prefers"] = [[h for h in houses if ranks[h] == k] for k in sorted({*ranks.values()})]
    for house in [*houses[random.randrange(2) :], *random.choices(houses, k=random.randrange(3))]:
        for i in agents if random.random() < 0.7 else random.choices(agents, k=len(agents)):
            form[i]["owns"][house] += Fraction(1, len(agents))
    return Market.from_dict({"houses": list(houses), "agents": form})


def owned_draws(market):
    totals = {i: sum(row.values()) for i, row in market.endowment.held.items()}
    return definitions.efficient_draws(market, totals, set(product(market.agents, market.houses)))


def near_a_lottery(market, random):
    """The endowment, a mean of efficient draws, or that mean after a trade."""
    drawn = random.choices(owned_draws(market), k=6)
    rows = {
        i: {h: Fraction(sum(d[i, h] for d in drawn), 6) for h in market.houses}
        for i in market.agents
    }
    (i, j), (a, b) = random.sample(market.agents, 2), random.sample(market.houses, 2)
    step = min(rows[i][a], rows[j][b]) * random.choice([0, 1, Fraction(1, 10**30)])
    for agent, gives, gets in (i, a, b), (j, b, a):
        rows[agent][gives] -= step
        rows[agent][gets] += step
    return market.endowment if random.random() < 0.3 else market.assignment(rows)


@pytest.mark.parametrize(("listing", "guessing"), [(True, False), (False, True), (False, False)])
@settings(max_examples=80)
@given(markets_of_few_units(), st.randoms(use_true_random=True))
def test_the_verdict_agrees_with_a_program_over_every_draw(listing, guessing, market, random):
    x = near_a_lottery(market, random)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(draws, "_MOST_LISTED", draws._MOST_LISTED * listing)
        patch.setattr(turns, "_MOST_UNITS", turns._MOST_UNITS * guessing)
        report = check(market, x, "ex-post")
    assert bool(report) == definitions.holds(market, x, "ex-post")
    assert verify(report)
    assert report.explain("ex-post").lines


@given(markets_of_few_units())
def test_the_listed_clauses_and_the_verifiers_are_the_holdings_that_no_draw_uses(market):
    cells, used = list(product(market.agents, market.houses)), set().union(*owned_draws(market))
    clause, accepted = verifiers_clause(market), []
    for agent, house in cells:
        with suppress(InvalidError):
            clause(agent=agent, house=house)
            accepted.append((agent, house))
    listed = [cell for fact in EX_POST.facts(market, balanced=True) for cell in fact.zeros()]
    assert listed == accepted == [cell for cell in cells if cell not in used]


@given(markets_of_few_units())
def test_a_learnt_clause_rules_out_the_faulty_assignment_and_is_tight_on_the_draws(market):
    x, clause = market.endowment, verifiers_clause(market)
    learnt = EX_POST.learn(market, x, False, False)
    assert all(fact.holds(x) for fact in learnt) == definitions.holds(market, x, "ex-post")
    for fact in learnt:
        form = clause(**fact.fields)[-1].form
        at_most, weights = form.pop(None, 0), {cell[1:]: -w for cell, w in form.items()}
        worths = (sum(weights.get(c, 0) * draw[c] for c in draw) for draw in owned_draws(market))
        assert max(worths) == at_most
        with pytest.raises(InvalidError, match="breaks the clause"):
            clause(**{**fact.fields, "at_most": str(at_most - 1)})


def test_no_clause_binds_an_assignment_with_other_totals():
    market = equal_division("abc", "bac", "cab")
    dictator = market.assignment(matrix("1 1 1; 0 0 0; 0 0 0"))
    assert check(market, dictator, "ex-post")
    assert {fact.holds(dictator) for fact in EX_POST.facts(market)} == {True}
    assert not EX_POST.learn(market, dictator, False, False)


def test_a_lottery_over_dictators_of_everything_does_not_count():
    market = equal_division("ab", "ba")
    report = check(market, market.endowment, "ex-post")
    assert report.failed()
    assert report.explain("ex-post").lines[0] == "agent 1 has 1/2 b,"
    document = report.to_dict()
    everything = {"a": "1", "b": "1"}
    lottery = [
        {"probability": "1/2", "assignment": {"1": everything}, "prices": ["2", "1"]},
        {"probability": "1/2", "assignment": {"2": everything}, "prices": ["1", "2"]},
    ]
    document["checks"]["ex-post"] = {"verdict": "holds", "certificate": {"lottery": lottery}}
    assert not verify(document)


def test_rsd_is_ex_post_where_it_is_not_efficient():
    report = check(TWO_PAIRS, rsd(TWO_PAIRS), "efficiency,ex-post")
    assert report.failed() == ["efficiency"]
    assert "lottery" in report["ex-post"].certificate


@pytest.mark.parametrize("agents", [8, 9])
def test_a_lottery_is_found_for_rsd(agents):
    market = random_market(Random(1), agents, denominator=None)
    report = check(market, rsd(market), "ex-post", time_limit=None)
    assert "lottery" in report["ex-post"].certificate
    assert verify(report)


def beyond_equal_division(step):
    """In an efficient draw, at most one agent has the worse of a and b."""
    top, low = Fraction(1, 4) - step, Fraction(1, 4) + step
    return TWO_PAIRS.assignment([[top, low, top, low]] * 2 + [[low, top, low, top]] * 2)


@pytest.mark.parametrize(("beyond", "holds"), [(0, True), (Fraction(1, 10**50), False)])
def test_amounts_decide_where_every_holding_is_used_by_some_draw(beyond, holds):
    report = check(TWO_PAIRS, beyond_equal_division(beyond), "ex-post")
    assert not list(EX_POST.facts(TWO_PAIRS))
    assert bool(report) == holds == definitions.holds(TWO_PAIRS, report.assignment, "ex-post")
    assert verify(report)


@pytest.mark.parametrize("step", [Fraction(-1, 100), Fraction(1, 100)])
def test_no_certificate_passes_after_a_number_or_a_case_is_weakened(step):
    own, other = beyond_equal_division(step), beyond_equal_division(-step)
    document = check(TWO_PAIRS, own, "ex-post").to_dict()
    certificate = document["checks"]["ex-post"]["certificate"]

    def passes(altered, x):
        result = {**document["checks"]["ex-post"], "certificate": altered}
        return verify({**document, "assignment": x.to_dict(), "checks": {"ex-post": result}})

    assert passes(certificate, own)
    # Each is offered for an assignment whose verdict is the opposite.
    variants = alterations(certificate, lambda old: ["0", "-1", "9", "1/2", "a"])
    assert not any(passes(altered, other) for altered in variants)
    (part,) = (key for key in ("steps", "lottery") if key in certificate)
    for k in range(len(certificate[part])):
        shorter = {**certificate, part: certificate[part][:k] + certificate[part][k + 1 :]}
        assert not passes(shorter, own)


def test_a_supply_that_is_not_whole_fails_and_says_so():
    agents = {"1": {"prefers": "a", "owns": {"a": "3/2"}}}
    market = Market.from_dict({"houses": ["a"], "agents": agents})
    report = check(market, market.endowment, "all")
    assert report.failed() == ["ex-post"]
    assert verify(report)
    assert report.explain("ex-post").lines == [
        "house a has a supply of 3/2, so no assignment is whole"
    ]


def test_past_the_limits_the_verdict_is_unknown_and_there_is_no_clause(monkeypatch):
    monkeypatch.setattr(verdict, "_MOST_OPEN_HOLDINGS", 10)
    report = check(TWO_PAIRS, rsd(TWO_PAIRS), "ex-post", time_limit=None)
    assert "too many holdings" in report["ex-post"].reason
    nine = equal_division(*(["abcdefghi"[k:] + "abcdefghi"[:k] for k in range(9)]))
    assert not list(EX_POST.facts(nine))
    with pytest.raises(InvalidError, match="too many"):
        verifiers_clause(nine)(agent="1", house="b")


def test_wpi_is_decided_or_given_up_with_no_time_limit(monkeypatch):
    monkeypatch.setattr(verdict, "_EFFORT_PAST_THAT", 200_000)
    path = real_data("wpi-2017/student_preference.csv")
    market = read_market(path, supply=path.with_name("project_capacity.csv"))
    rows = list(serial_dictatorship(market).held.values())
    shifted = dict(zip(market.agents, rows[1:] + rows[:1], strict=True))
    for x, expected in (fttc(market), "holds"), (shifted, "fails"), (market.endowment, "unknown"):
        report = check(market, x, "ex-post", time_limit=None)
        assert report["ex-post"].verdict == expected
        assert verify(report)
