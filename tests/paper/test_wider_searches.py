"""`search` and `manipulate` with relations, domains, an outside option and limits."""

import json
from itertools import islice, product

import pytest

from checkers import axiom, relation_axiom, verify
from checkers.example_axioms import bounded_invariance, ordinal_fairness, withholding_proofness
from checkers.language.domain import PreferenceDomain
from checkers.mechanisms import MECHANISMS
from counterexamples import manipulate, paper_market, replay, search
from counterexamples.search.space import Space
from fttc_cli.main import main
from fttc_exact import InputError, Market, fttc
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from tests.checks import own_axioms

ALL_EQUAL = {"equal_division": True, "exhaustive": True}


@pytest.mark.parametrize("name", ["rsd", "ps"])
def test_two_of_three_agents_both_gain_against(name):
    found = search(name, "weak-group-sp", 3, **ALL_EQUAL)
    x, y = (MECHANISMS[name](market) for market in (found.market, found.related_market))
    assert len(found["group"]) == 2
    assert all(found.market.preferences[i].sd_better(y[i], x[i]) for i in found["group"])
    assert verify(found)
    assert not verify(found | {"related_assignment": found["assignment"]})


def test_no_group_gains_against_serial_dictatorship():
    assert search("serial-dictatorship", "group-sp", 3, **ALL_EQUAL).answer == "none"


def test_a_bossy_agent_and_a_truthful_one_are_a_group():
    def bossy(market):
        order = "231" if market.preferences["1"].rank["h1"] else "321"
        return MECHANISMS["serial-dictatorship"](market.among(order)).to_dict()

    found = search(bossy, "group-sp", 3, **ALL_EQUAL)
    changed = [
        i for i, p in found.market.preferences.items() if p != found.related_market.preferences[i]
    ]
    assert (changed, len(found["group"])) == (["1"], 2)
    assert verify(found)


def test_rsd_is_wasteful_with_an_outside_option_and_ps_is_not():
    found = search("rsd", "non-wasteful", 4, outside_option=True)
    waste = found["checks"]["non-wasteful"]["certificate"]
    assert found.assignment[UNASSIGNED][waste["house"]] > 0
    assert found.assignment[waste["agent"]][NOTHING] > 0
    assert verify(found)
    ps = search(
        "ps",
        "non-wasteful,envy-free,ir,balanced",
        3,
        houses=2,
        outside_option=True,
        exhaustive=True,
    )
    assert ps.answer == "none"
    assert verify(ps)


def test_with_an_outside_option_a_finding_is_shrunk_and_envy_is_among_people():
    found = search("serial-dictatorship", "envy-free", 5, houses=6, outside_option=True)
    assert (len(found.market.agents), len(found.market.houses)) == (3, 2)
    assert found["checks"]["envy-free"]["certificate"].keys() == {"agent", "other"}
    assert verify(found)


def test_with_an_outside_option_a_users_code_sees_only_people():
    seen = set()

    def one_other_report(market, rankings):
        for i, ranking in product(market.agents, rankings):
            yield market.with_preference(i, ranking)

    @relation_axiom(one_other_report)
    def watcher(market, x, other, y):
        seen.update(market.agents, x, other.agents, y)
        yield sum(y[i]["a"] for i in other.agents) <= other.supply["a"]

    assert search("rsd", watcher, 2, outside_option=True, exhaustive=True).answer == "none"
    assert seen == {"1", "2"}


@pytest.mark.parametrize("kind", ["strict", "ties", "0-1", "single-peaked"])
def test_random_and_exhaustive_spaces_have_the_rankings_of_an_outside_option(kind):
    wanted = set(PreferenceDomain(kind, outside_option=True).rankings("abc"))
    for exhaustive in False, True:
        space = Space(1, kind, exhaustive=exhaustive, houses=3, outside_option=True)
        assert {market.preferences["1"] for market in islice(space.markets(), 600)} == wanted


@pytest.mark.parametrize("workers", [None, 2])
def test_an_agent_gains_against_fttc_by_withholding(workers):
    found = search("fttc", withholding_proofness, 3, workers=workers)
    market, other = found.market, found.related_market
    (i,) = (i for i in market.agents if market.endowment[i] != other.endowment[i])
    y = fttc(other)[i]
    kept_too = {h: y[h] + market.endowment[i][h] - other.endowment[i][h] for h in market.houses}
    assert market.preferences[i].sd_better(kept_too, fttc(market)[i])
    assert verify(found)
    assert not verify(found | {"related_market": found["market"]})


def test_a_related_market_may_have_other_agents():
    def one_leaves(market, rankings):
        if len(market.agents) > 1:
            yield market.among(market.agents[:-1])

    @relation_axiom(one_leaves)
    def nobody_misses_it(market, x, other, y):
        for i in other.agents:
            top_sets = market.preferences[i].cumulative
            yield from (a >= b for a, b in zip(top_sets(y[i]), top_sets(x[i]), strict=True))

    found = search("fttc", nobody_misses_it, 5)
    assert (found.market.agents, found.related_market.agents) == (("1", "2"), ("1",))
    assert "The related market is:" in found._repr_html_()
    assert verify(found)


def test_ps_has_the_example_axioms_that_single_it_out_and_rsd_lacks_one():
    assert (
        search(
            "ps", [ordinal_fairness, bounded_invariance], 3, markets=9, equal_division=True
        ).tested
        == 9
    )
    assert search("rsd", ordinal_fairness, 3, **ALL_EQUAL).answer == "found"


def test_a_domain_restricts_truths_and_reports_alike(capsys):
    def two_tiers(preference):
        return {preference.rank["a"], preference.rank["b"]} == {0, 1}

    assert search("ps", "sp", 3, domain=two_tiers, **ALL_EQUAL).answer == "none"
    flags = ["search", "--mechanism", "ps", "--axioms", "sp", "--agents", "3", "--equal-division"]
    main([*flags, "--domain", listed := "x>y>z; x>z>y; y>x>z; y>z>x", "--json"])
    found = json.loads(capsys.readouterr().out)
    reports = [found["prefers"], *(each["prefers"] for each in found["market"]["agents"].values())]
    assert all(">".join(ranking) in listed for ranking in reports)
    assert verify(found)


def test_shrinking_passes_over_markets_that_a_users_axiom_is_not_written_for():
    @axiom
    def third_gets_nothing_of_h1(market, x):
        yield x["3"]["h1"] <= 0

    assert len(search("endowment", third_gets_nothing_of_h1, 4).market.agents) == 3


def test_an_error_shows_the_market_in_which_the_mechanism_raised():
    def needs_a_unit_of_each(market):
        assert set(market.supply.values()) == {1}
        return market.endowment

    failed = search(needs_a_unit_of_each, withholding_proofness, 2)
    assert failed.answer == "error"
    assert set(failed.market.supply.values()) != {1}


def test_a_checkpoint_with_a_sentence_in_lower_case_goes_on(tmp_path):
    def sweep(markets):
        return search(
            "serial-dictatorship", own_axioms.first_agent_first, 2, markets=markets, checkpoint=file
        )

    file = tmp_path / "sweep.json"
    sweep(3)
    assert "The first" in file.read_text()
    file.write_text(file.read_text().replace("The first", "the first"))
    assert sweep(5).tested == 5


def test_manipulate_tries_other_axioms_in_one_market():
    market = search("rsd", "weak-group-sp", 3, **ALL_EQUAL).market
    found = manipulate(market, "rsd", axioms="sp,weak-group-sp", reports="strict")
    assert (found.answer, found["axiom"], found["group"]) == ("found", "weak-group-sp", ["1", "2"])
    none = manipulate(market, "rsd", axioms="weak-group-sp", domain="h1>h2>h3; h3>h2>h1")
    assert (none.answer, none.tried) == ("none", 2 * 2 * 3 - 1)
    assert verify(found)
    assert verify(none)


def test_manipulate_keeps_the_limits_in_every_report():
    form = paper_market("theorem-4-three-agents").to_dict()
    market = Market.from_dict(form | {"limits": [{"per": ["agent", "house"], "at_most": "1/2"}]})
    seen = set()

    def no_trade(profile):
        seen.add(profile.limits)
        return profile.endowment

    result = manipulate(market, no_trade)
    assert (result["format"], result.answer, seen) == (
        "fttc-manipulation/2",
        "none",
        {market.limits},
    )
    assert verify(result)
    with pytest.raises(InputError, match="does not take a market with limits"):
        replay("theorem-4", markets={"theorem-4-three-agents": market})
