import sys
from fractions import Fraction
from math import ceil
from random import Random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checkers.testing import assert_axioms, markets
from counterexamples.ledger.samples import several_houses_each
from fttc_exact import InputError, Market
from fttc_exact.deadline import LimitReachedError
from fttc_exact.integers.bitsets import members
from fttc_exact.integers.transport import Transport
from fttc_exact.mechanisms import (
    attc,
    balanced_trading,
    cc,
    fttc,
    multi_unit_ps,
    plaxton,
    ps,
    rsd,
    serial_dictatorship,
    ttc,
)
from fttc_exact.mechanisms.ps import eat_classes
from fttc_exact.model.random_markets import numbered_market, random_market
from tests.support import by_class, matrix, paper_market, small_markets
from tests.twins import rules


def top_sets(market, x):
    return [p.cumulative(x[agent]) for agent, p in market.preferences.items()]


def unowned(market, endow):
    agents = {agent: {"prefers": p.to_list()} for agent, p in market.preferences.items()}
    form = {"houses": list(market.houses), "agents": agents, "public": market.supply}
    return Market.from_dict(form, endow=endow)


@pytest.mark.parametrize(
    ("name", "outcome"),
    [
        ("example-2", "101/200 0 99/200; 49/100 1/2 1/100; 1/200 1/2 99/200"),
        ("theorem-7-paper", "0 0 1; 1/2 1/2 0; 1/2 1/2 0"),
        ("theorem-7-repaired", "0 1/4 1/4 1/2; 1/2 0 1/2 0; 0 1/4 1/4 1/2; 1/2 1/2 0 0"),
    ],
)
def test_cc_gives_the_known_outcomes(name, outcome):
    assert cc(paper_market(name)).rows() == matrix(outcome)


@settings(max_examples=25)
@given(small_markets())
def test_cc_is_the_leximin_over_rational_assignments(market):
    assert top_sets(market, cc(market)) == rules.leximin_top_sets(market)


@settings(max_examples=200)
@given(small_markets(max_agents=6))
def test_cc_is_rational_efficient_and_free_of_justified_envy(market):
    assert assert_axioms(market, cc(market), "ir", "efficiency", "nje", "equal-treatment")


@settings(max_examples=200)
@given(small_markets(max_agents=6))
def test_cc_equals_ps_under_equal_division(market):
    assert cc(unowned(market, "equal")) == ps(market)


@given(small_markets(max_agents=6))
def test_ps_is_efficient_and_envy_free(market):
    assert assert_axioms(market, ps(market), "efficiency", "envy-free")


@given(small_markets(max_agents=6, preferences=["strict"]))
def test_eating_equals_stepping_through_time(market):
    assert ps(market) == eat_classes(market) == rules.stepwise_eating(market, 1)
    mouths = ceil(sum(market.supply.values()) / len(market.agents))
    assert multi_unit_ps(market) == rules.stepwise_eating(market, mouths)


@settings(max_examples=25)
@given(small_markets())
def test_each_dictator_gets_the_best_that_the_earlier_ones_leave(market):
    assert top_sets(market, serial_dictatorship(market)) == rules.dictators_top_sets(market)


@given(markets(min_agents=3, max_agents=8, preferences="strict", endowments="whole"))
def test_fttc_equals_ttc(market):
    assert fttc(market) == ttc(market)


@settings(max_examples=200)
@given(markets(min_agents=3, max_agents=8, preferences="ties", endowments="whole"))
def test_fttc_equals_plaxtons_rule(market):
    assert fttc(market) == plaxton(market)


@given(
    st.integers(),
    markets(max_agents=6, preferences="strict", endowments="uneven", max_denominator=1),
)
def test_fttc_equals_attc(seed, with_copies):
    for market in with_copies, several_houses_each("strict").draw(Random(seed)):
        assert fttc(market) == attc(market)


@given(small_markets(max_agents=6, preferences=["strict"]))
def test_fttc_equals_serial_dictatorship_under_priority(market):
    market = unowned(market, "priority")
    assert by_class(market, fttc(market)) == by_class(market, serial_dictatorship(market))


@pytest.mark.parametrize(
    ("mechanism", "name", "cause"),
    [
        (ttc, "example-3", 'agent "1" ties houses "h1" and "h2"'),
        (ttc, "example-2", 'agent "1" owns 99/100 b'),
        (plaxton, "two-agents", r'agent "1" owns 1 a \+ 1 b'),
        (attc, "theorem-8", "needs whole houses"),
        (multi_unit_ps, "ties", "strict"),
        (balanced_trading, "ties", "balanced-trading needs strict"),
    ],
)
def test_a_market_outside_the_domain_is_refused_with_the_cause(mechanism, name, cause):
    with pytest.raises(InputError, match=cause):
        mechanism(paper_market(name))


@settings(max_examples=200)
@given(
    st.lists(st.integers(0, 5), min_size=5, max_size=5),
    st.lists(st.tuples(st.integers(1, 31), st.integers(1, 4)), min_size=1, max_size=9),
)
def test_transport_serves_a_maximum_flow_and_names_a_minimum_cut(supply, demands):
    graph, flow = nx.DiGraph(), Transport(supply)
    graph.add_edges_from((h, "sink", {"capacity": units}) for h, units in enumerate(supply))
    for k, (accepts, units) in enumerate(demands):
        graph.add_edge("source", f"d{k}", capacity=units)
        graph.add_edges_from((f"d{k}", house) for house in members(accepts))
    unmet = sum(flow.serve(*demand) for demand in demands)
    assert sum(units for _, units in demands) - unmet == nx.maximum_flow_value(
        graph, "source", "sink"
    )
    confined = sum(units for accepts, units in demands if not accepts & ~flow.overdemanded)
    assert confined - sum(supply[house] for house in members(flow.overdemanded)) == unmet


@given(small_markets(max_agents=5, preferences=["strict"]))
def test_rsd_is_the_mean_over_all_orders(market):
    assert rsd(market) == rules.mean_over_orders(market)


@settings(max_examples=150)
@given(small_markets(max_agents=5, preferences=["ties", "0-1"]))
def test_with_ties_rsd_gives_the_mean_of_each_class_whatever_the_order_of_agents(market):
    x = market.assignment(rsd(market).to_dict())
    assert top_sets(market, x) == top_sets(market, rules.mean_over_orders(market))
    assert rsd(market.among(market.agents[::-1])) == x


def test_rsd_merges_equal_agents():
    one, other = ((0,), (1,), (2,)), ((1,), (0,), (2,))
    x = rsd(numbered_market([one] * 30 + [other] * 30, [[1, 1, 1]] * 60))
    assert x["1"]["h3"] == x["60"]["h3"] == Fraction(1, 60)
    assert x["1"]["h1"] == x["60"]["h2"] > x["1"]["h2"] > 0


def test_rsd_refuses_markets_past_its_limits(monkeypatch):
    with pytest.raises(InputError, match="limit of 16 different agents"):
        rsd(random_market(Random(0), 17))
    monkeypatch.setattr(sys.modules[rsd.__module__], "MOST_STEPS", 100)
    with pytest.raises(LimitReachedError, match="limit of 100 steps"):
        rsd(random_market(Random(0), 6))


@settings(max_examples=30)
@given(small_markets(max_agents=5, preferences=["strict"]))
def test_balanced_trading_makes_the_largest_balanced_trade_in_each_round(market):
    assert balanced_trading(market) == rules.largest_balanced_trades(market)


@given(small_markets(max_agents=7, preferences=["strict"]))
def test_balanced_trading_is_rational_and_efficient_and_is_ps_under_equal_division(market):
    assert assert_axioms(market, balanced_trading(market), "ir", "efficiency")
    assert balanced_trading(unowned(market, "equal")) == ps(market)


@given(markets(min_agents=3, max_agents=8, preferences="strict", endowments="whole"))
def test_balanced_trading_equals_ttc(market):
    assert balanced_trading(market) == ttc(market)
