"""What a mechanism is claimed to have is tested on that mechanism."""

from dataclasses import replace

import pytest

from checkers import verify
from counterexamples import prove
from fttc_exact import Market
from fttc_exact.mechanisms import ps
from fttc_exact.mechanisms.ps import PS

ODD = ["c > a > b", "b > c > a", "c > b > a"]


def ps_but_for_one_profile(market):
    return market.endowment if list(map(str, market.preferences.values())) == ODD else ps(market)


@pytest.mark.parametrize(
    ("rule", "more"),
    [
        (ps_but_for_one_profile, ",anonymity,neutrality"),
        (replace(PS, name="declared", function=ps_but_for_one_profile), ""),
    ],
)
def test_a_rule_that_is_ps_but_for_one_profile_is_not_the_only_one(rule, more):
    result = prove(axioms=f"efficiency,envy-free,weak-sp{more}", agents=3, characterize=rule)
    assert result.answer == "possible"
    entry = result["table"]["entries"][result["differs"]["entry"]]
    assert [" > ".join(ranking) for ranking in entry["prefers"].values()] == ODD
    assert verify(result)
    assert "Not checked by the verifier: that the stated outcome" in result._repr_html_()


def test_with_ties_ps_is_not_anonymous_and_so_not_the_only_anonymous_rule():
    asked = {"agents": 2, "preferences": "ties", "characterize": "ps"}
    result = prove(axioms="efficiency,envy-free,anonymity,neutrality", **asked)
    assert (result.answer, verify(result)) == ("possible", True)
    assert "ps does not have the axioms" in result._repr_html_()


def test_the_table_of_the_only_mechanism_is_its_own_outcome_with_ties_too():
    result = prove(axioms="efficiency,envy-free", agents=2, preferences="ties", characterize="ps")
    assert result.answer == "unique"
    assert "up to exchanges among houses that an agent ties" in next(result.outline()).text
    markets = map(result.domain.market_at, result.domain.profiles())
    assert all(result.mechanism(market) == ps(market) for market in markets)
    assert verify(result)


def test_z3_pins_what_lemmas_cannot_see_as_with_the_strict_core():
    agents = {i: {"prefers": "a > b", "owns": {house: 1}} for i, house in (("1", "a"), ("2", "b"))}
    market = Market.from_dict({"houses": ["a", "b"], "agents": agents})
    result = prove(market, "strict-core,balanced", characterize="ttc")
    assert (result.answer, verify(result)) == ("unique", True)
