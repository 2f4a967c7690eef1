"""Limits and priorities in the market: how they are stated, kept and changed."""

import copy
import pickle
import pickletools
from fractions import Fraction
from itertools import combinations, product
from random import Random

import networkx as nx
import pytest

from fttc_exact import InputError, Market, Preference, fttc, read_market
from fttc_exact.model.hierarchies import hierarchies
from fttc_exact.model.shuffle import shuffled
from tests.exact.test_rules_under_limits import form, limited
from tests.support import ROOT
from tests.twins import limited_rules as twin

SCHOOL = {
    "houses": ["Art", "Bio", "Chem"],
    "public": {"Art": 2, "Bio": 3, "Chem": 1},
    "agents": {
        "Ana": {"prefers": ["Art", "Bio"], "seats": 2},
        "Ben": {"prefers": "Bio", "unacceptable": ["Chem"]},
        "Chidi": {"prefers": "Chem > Art > Bio", "owns": {"Art": "1/2"}},
    },
    "limits": [
        {"name": "Dr Rao", "houses": ["Bio", "Chem"], "at_most": 3},
        {"name": "too small to run", "per": ["house"], "at_least": 2, "or_none": True},
        {"agents": ["Ana"], "houses": ["Art"], "at_least": 1},
    ],
    "priorities": {"Art": ["Ben", ["Ana", "Chidi"]], "Bio": "Chidi"},
}


def school(**changes):
    return Market.from_dict(SCHOOL | changes, endow="seat")


def everything(market):
    return market, market.unacceptable, market.listed, market.tenants


@pytest.mark.parametrize("endow", ["equal", "seat"])
def test_a_document_gives_back_the_market_with_all_that_it_remembers(endow):
    market = school()
    again = Market.from_dict(market.in_document(), endow=endow)
    assert again == market
    assert again.in_document() == market.in_document()
    assert again.tenants == {"Chidi": {"Art": Fraction(1, 2)}}
    left_out = [cell for cell in product(again.agents, again.houses) if again.left_out(*cell)]
    assert left_out == [("Ana", "Chem"), ("Ben", "Art")]


def test_a_market_without_seats_limits_or_priorities_is_written_as_it_always_was():
    market = Market.from_dict({"houses": ["a", "b"], "agents": {"1": {"prefers": "b"}}})
    agents = {"1": {"prefers": ["b", "a"], "owns": {"a": "1", "b": "1"}}}
    assert market.in_document() == {"market": {"houses": ["a", "b"], "agents": agents}}
    assert (market.format("report"), school().format("report")) == (
        "fttc-report/1",
        "fttc-report/2",
    )


def test_markets_that_differ_in_a_limit_or_a_priority_are_not_equal():
    assert (
        len({school(), school(), school(limits=SCHOOL["limits"][1:]), school(priorities={})}) == 3
    )


def test_only_listed_makes_what_was_left_out_or_scored_zero_unacceptable():
    agents = {
        "1": {"prefers": "b"},
        "2": {"prefers": "c > b > a", "listed": 1},
        "3": {"prefers": ""},
    }
    market = Market.from_dict(
        {"houses": list("abc"), "agents": agents}, endow="seat", only_listed=True
    )
    assert market.unacceptable == {"1": set("ac"), "2": set("ab"), "3": set("abc")}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"limits": [{"agents": ["Anna"], "at_most": 1}]},
            'limit 1, "agents": unknown agent "Anna"',
        ),
        ({"limits": [{"name": "x", "houses": ["Gym"], "at_most": 1}]}, '("x"), "houses": unknown'),
        ({"limits": [{"at_least": 2, "at_most": 1}]}, "at_least is 2, which is above at_most, 1"),
        ({"limits": [{"per": ["room"], "at_most": 1}]}, 'unknown word "room"'),
        ({"limits": [{"houses": ["Art", "Art"], "at_most": 1}]}, "named twice"),
        ({"limits": [{"at_mots": 1}]}, 'Did you mean "at_most"'),
        ({"limits": [{"name": "x"}]}, 'needs "at_least" or "at_most"'),
        ({"limits": [{"at_most": -1}]}, "negative"),
        ({"limits": [{"at_least": 1, "or_none": "no"}]}, "true or false"),
        ({"limits": {"at_most": 1}}, "a list of limits"),
        ({"priorities": {"Gym": ["Ana"]}}, 'unknown house "Gym"'),
        ({"priorities": {"Art": ["Ana", "Ana"]}}, 'house "Art": agent "Ana" is ranked twice'),
        ({"agents": {"Ana": {"prefers": "", "seats": 1.5}}}, '"seats": expected a whole number'),
    ],
)
def test_a_bad_limit_or_priority_is_refused_with_its_place(changes, message):
    with pytest.raises(InputError) as error:
        school(**changes)
    assert message in str(error.value)


def test_seats_are_not_ignored_under_another_rule():
    with pytest.raises(InputError, match="needs --endow seat"):
        Market.from_dict(SCHOOL)


def test_too_many_limits_are_refused_but_caps_on_cells_count_once():
    names = [str(k) for k in range(1001)]
    data = {"houses": names, "agents": {i: {"prefers": "", "owns": {i: 1}} for i in names}}
    each = {"per": ["agent", "house"], "at_most": 1}
    assert Market.from_dict(data | {"limits": [each]}).possible.caps["7"]["9"] == 1
    with pytest.raises(InputError, match="over 1,000,000 limits"):
        Market.from_dict(data | {"limits": [each | {"at_least": 1}]})


def test_the_broken_bounds_are_those_of_the_definition():
    answers = set()
    for market in map(limited, range(100)):
        for x in market.endowment, fttc(market.without_limits()):
            broken = list(market.possible.broken(x))
            every = [(bound, bound.total(x)) for bound in market.possible.bounds()]
            assert set(broken) == {each for each in every if not each[0].allows(each[1])}
            assert twin.keeps_limits(market, x) == (not broken)
            answers.add(not broken)
    assert answers == {True, False}


def test_limits_form_two_hierarchies_just_when_no_odd_ring_of_sums_overlaps():
    answers = set()
    for random in map(Random, range(200)):
        possible = Market.from_dict(form(random, n=3, m=4, limits=3), endow="seat").possible
        sums = [(bound.agents, bound.houses) for bound in possible.bounds(caps=False)]
        sums += [([i], possible.real_houses) for i in possible.people]
        sums += [(possible.people, [h]) for h in possible.real_houses]
        pairs = combinations({frozenset(product(*each)) for each in sums}, 2)
        crossing = nx.Graph((a, b) for a, b in pairs if a & b and a - b and b - a)
        answers.add(answer := nx.is_bipartite(crossing))
        assert bool(hierarchies(possible)) == answer
    assert answers == {True, False}


def test_a_renaming_moves_everything_and_can_be_undone():
    market, agents, houses = school(), {"Ana": "Ben", "Ben": "Ana"}, {"Art": "Bio", "Bio": "Art"}
    renamed = market.renamed(agents, houses)
    assert (renamed.agents, renamed.houses) == (market.agents, market.houses)
    assert renamed.limits[2][1:3] == (("Ben",), ("Bio",))
    assert str(renamed.priorities["Bio"]) == "Ana > Ben ~ Chidi"
    assert renamed.tenants == {"Chidi": {"Bio": Fraction(1, 2)}}
    assert renamed.refuses("Ana", "Chem")
    assert everything(renamed.renamed(agents, houses)) == everything(market)
    with pytest.raises(InputError, match="a different name each"):
        market.renamed({"Ana": "Ben"})


def test_a_misreport_and_a_shuffle_keep_the_limits_and_priorities():
    market = school()
    for changed in market.with_preference("Ben", Preference.parse("Art")), shuffled(market, 1):
        assert changed.limits == changed.endowment.limits == market.limits
        assert changed.tenants == market.tenants
        assert [changed.priority("Art", i) for i in ("Ana", "Ben", "Chidi")] == [1, 0, 1]


def test_fewer_agents_keep_each_at_most_and_only_the_at_least_that_is_theirs_alone():
    names = [limit.name for limit in school().among(["Ben", "Chidi"]).limits]
    assert names == ["Dr Rao", "1 seat each", "one seat in a house"]
    assert SCHOOL["limits"][2] | {"at_least": "1"} in school().among(["Ana"]).to_dict()["limits"]


@pytest.mark.parametrize("release", ["19408ad", "7f4e94f"])
def test_a_releases_pickles_load(release):
    stored = ROOT / "tests" / "stored" / f"values-{release}.pickle"
    market, x, snapped, long = pickle.loads(stored.read_bytes())
    assert market == read_market(ROOT / "examples" / "cabins.json")
    assert fttc(market) == x == snapped
    assert snapped.snapped.largest_change == 0
    assert (market.unacceptable, market.limits, x.limits) == ({}, (), ())
    assert long.preferences["1"].rank["h99"] == 0
    with pytest.raises(TypeError, match="cannot be changed"):
        market.supply["lake"] = 2


def test_a_pickle_names_only_public_classes():
    market = school()
    data = pickle.dumps((market, market.endowment))
    ours = {text for _, text, _ in pickletools.genops(data) if "fttc" in str(text)}
    assert ours == {"fttc_exact:Market", "fttc_exact:Assignment", "fttc_exact:Preference"}
    for again in pickle.loads(data)[0], copy.copy(market):
        assert everything(again) == everything(market)
        assert again.endowment.limits == market.limits
