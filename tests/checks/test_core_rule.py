from itertools import count, islice
from random import Random

import pulp
import pytest
from hypothesis import given

from checkers import check
from checkers.core_selection import core_rule
from checkers.testing import assert_axioms
from fttc_exact import Market, fttc, read_market
from fttc_exact.deadline import time_limit
from fttc_exact.model.random_markets import random_market
from tests.support import mixed_amounts, paper_market, real_data, small_markets
from tests.twins import definitions


@pytest.mark.parametrize(
    "name", ["theorem-4-three-agents", "theorem-4-every-priority", "tiny-gain"]
)
def test_the_core_rule_is_stable_where_fttc_is_blocked(name):
    market = paper_market(name)
    x = core_rule(market)
    assert all(definitions.holds(market, x, axiom) for axiom in ("ir", "efficiency", "core"))


@given(small_markets(max_agents=5))
def test_the_core_rule_keeps_fttcs_outcome_unless_it_is_blocked(market):
    assert (core_rule(market) == fttc(market)) == bool(check(market, fttc(market)))


def test_a_market_in_which_the_price_heuristic_stalls_is_repaired():
    rankings = ["bca", "abc", "acb", "abc", "acb", "bca"]
    agents = {i: {"prefers": list(ranking)} for i, ranking in enumerate(rankings, start=1)}
    market = Market.from_dict({"houses": list("abc"), "agents": agents}, endow="unit")
    assert assert_axioms(market, core_rule(market))


def test_blocked_random_markets_are_repaired():
    drawn = (
        random_market(Random(k), 4 + k % 6, denominator=[3, 4, None][k % 5 % 3]) for k in count()
    )
    for market in islice((m for m in drawn if not check(m, fttc(m), "core")), 20):
        assert assert_axioms(market, core_rule(market))


def test_blocked_markets_with_amounts_of_1_and_a_billionth_are_repaired():
    drawn = (mixed_amounts(Random(seed), 6) for seed in count())
    for market in islice((m for m in drawn if not check(m, fttc(m), "core")), 25):
        assert assert_axioms(market, core_rule(market))


@pytest.mark.parametrize("seed", [436, 2246, 5226, 5446, 5579, 7364, 8181])
def test_markets_whose_exact_prices_grow_at_every_turn_are_repaired(seed):
    market = mixed_amounts(Random(seed), 6)
    assert not check(market, fttc(market), "core")
    assert assert_axioms(market, core_rule(market))


@pytest.mark.parametrize("name", ["00009-00000001.soc", "00012-00000001.soc"])
def test_the_real_markets_that_block_fttc_are_repaired(name):
    market = read_market(real_data(f"preflib/{name}"))
    assert assert_axioms(market, core_rule(market))


def test_out_of_time_it_returns_nothing():
    with time_limit(0), pytest.raises(TimeoutError, match="before any assignment was certified"):
        core_rule(paper_market("theorem-4-three-agents"))


def test_the_outcome_owes_nothing_to_pulp_whose_versions_order_a_model_differently(monkeypatch):
    monkeypatch.delattr(pulp, "LpProblem")
    market = paper_market("theorem-4-every-priority")
    assert core_rule(market) != fttc(market)
