import pytest
from hypothesis import find, given
from hypothesis import strategies as st
from hypothesis.vendor.pretty import pretty

from checkers import check
from checkers.testing import assert_axioms, assert_mechanism, markets
from fttc_exact import Market, fttc
from fttc_exact.mechanisms import ps
from fttc_exact.mechanisms.domains import is_strict


def test_a_failure_shows_the_witness_and_code_that_rebuilds_the_case(paper_market):
    market = paper_market("theorem-4-three-agents")
    with pytest.raises(AssertionError, match="core fails: agents 2 and 3") as failure:
        assert_axioms(market, fttc(market))
    pasted = {"Market": Market}
    exec(str(failure.value).partition("To reproduce:")[2], pasted)
    assert pasted["market"] == market
    assert check(pasted["market"], pasted["x"]).failed() == ["core"]


def test_unknown_is_never_a_pass(paper_market):
    market = paper_market("theorem-8")
    with pytest.raises(AssertionError, match="core is unknown"):
        assert_axioms(market, fttc(market), "core", time_limit=0)


def test_fttc_is_rational_and_efficient_on_each_packaged_market(each_paper_market):
    report = assert_axioms(each_paper_market, fttc(each_paper_market), "ir", "efficiency")
    assert "holds" in report._repr_html_()


@given(
    st.data(),
    st.sampled_from(["strict", "ties", "0-1"]),
    st.sampled_from(["whole", "fractional", "equal"]),
)
def test_strategies_stay_in_their_domains(data, preferences, endowments):
    market = data.draw(markets(preferences=preferences, endowments=endowments))
    rows = market.endowment.rows()
    assert {sum(row) for row in rows} == set(market.supply.values()) == {1}
    assert preferences != "strict" or is_strict(market)
    assert preferences != "0-1" or all(len(p.classes) <= 2 for p in market.preferences.values())
    assert endowments != "whole" or market.denominator == 1
    assert endowments != "equal" or rows == [rows[0]] * len(rows)


def test_strategies_shrink_to_the_smallest_market():
    market = find(
        markets(max_agents=6), lambda m: bool(check(m, m.endowment, "efficiency").failed())
    )
    assert (len(market.agents), market.denominator) == (2, 1)


def test_assert_mechanism_fails_with_a_misreport_and_code_that_rebuilds_both_markets():
    with pytest.raises(AssertionError, match=r"ps fails sp(?s:.*)manipulated") as failure:
        assert_mechanism("ps", "envy-free", "sp", equal_division=True)
    pasted = {"Market": Market}
    exec(str(failure.value).partition("To reproduce:")[2], pasted)
    truth, other = pasted["market"], pasted["other"]
    (liar,) = (i for i in truth.agents if truth.preferences[i] != other.preferences[i])
    assert not truth.preferences[liar].sd_at_least(ps(truth)[liar], ps(other)[liar])


def test_assert_mechanism_exhausts_a_small_space_and_samples_a_large_one():
    assert assert_mechanism("ttc", "ir", "group-sp", agents=2).answer == "none"
    assert assert_mechanism("endowment", "ir", agents=7).tested == 300
    assert assert_mechanism("endowment", "ir", markets=5).tested == 5


@pytest.mark.parametrize(
    ("rule", "options", "message"),
    [
        ("endowment", {}, "efficiency fails:"),
        (lambda market: 1 / 0, {}, "ZeroDivisionError"),
        ("fttc", {"time_limit": 0}, "unknown: .*time limit"),
    ],
)
def test_assert_mechanism_passes_no_failure_error_or_unfinished_search(rule, options, message):
    with pytest.raises(AssertionError, match=message):
        assert_mechanism(rule, "efficiency", **options)


def test_assert_axioms_knows_limits_and_its_code_rebuilds_them(paper_market):
    form = paper_market("theorem-8").to_dict() | {"limits": [{"houses": ["h1"], "at_most": "1/2"}]}
    market = Market.from_dict(form)
    with pytest.raises(AssertionError, match="feasible fails") as failure:
        assert_axioms(market, market.endowment, "feasible")
    pasted = {"Market": Market}
    exec(str(failure.value).partition("To reproduce:")[2], pasted)
    assert pasted["market"].limits == market.limits


@pytest.mark.parametrize("entry", [{"prefers": "b > a"}, {"prefers": "b", "unacceptable": ["a"]}])
def test_hypothesis_shows_a_market_as_code_that_makes_it(entry):
    market = Market.from_dict({"houses": ["a", "b"], "agents": {"1": entry, "2": {"prefers": "a"}}})
    again = eval(pretty(market))
    assert (again, again.unacceptable) == (market, market.unacceptable)
