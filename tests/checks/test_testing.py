import pytest
from hypothesis import find, given
from hypothesis import strategies as st

from checkers import check
from checkers.testing import assert_axioms, markets
from fttc_exact import Market, fttc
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
