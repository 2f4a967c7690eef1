"""Mechanisms and lotteries in markets with limits, priorities and seats."""

from fractions import Fraction
from itertools import permutations, product
from random import Random

import pytest
import z3

from checkers.mechanisms import MECHANISMS
from fttc_exact import InputError, Market, fttc, lottery, read_market
from fttc_exact.lotteries.decomposition import draw
from fttc_exact.mechanisms import da, fttc_rounds, priority_ttc, ps, rsd, serial_dictatorship
from fttc_exact.mechanisms.domains import OutsideDomainError
from fttc_exact.model.hierarchies import hierarchies
from fttc_exact.model.seating import has_seats, people
from tests.support import real_data
from tests.twins import limited_rules as twin


def some(random, names):
    return random.sample(names, random.randint(1, len(names)))


def ranking(random, names):
    tiers = []
    for name in some(random, names):
        tiers[-1].append(name) if tiers and random.random() < 0.3 else tiers.append([name])
    return tiers


def limit(random, agents, houses):
    form = {"per": random.choice([[], ["agent"], ["house"], ["agent", "house"]])}
    form |= {"agents": some(random, agents)} if random.random() < 0.5 else {}
    form |= {"houses": some(random, houses)} if random.random() < 0.7 else {}
    most = {"at_most": random.choice([0, "1/2", 1, 1, 1, 2])}
    return form | random.choice([most, most, {"at_least": 1}, {"at_least": 2, "or_none": True}])


def form(random, n=3, m=3, limits=2, most_seats=1, tenants=False):
    agents, houses = list("ABCDEFGH"[:n]), list("uvwxyz"[:m])
    return {
        "houses": houses,
        "public": {house: random.randint(0 if tenants else 1, 2) for house in houses},
        "agents": {
            i: {"prefers": ranking(random, houses)}
            | ({"unacceptable": some(random, houses)} if random.random() < 0.4 else {})
            | ({"seats": random.randint(1, most_seats)} if most_seats > 1 else {})
            | ({"owns": {random.choice(houses): 1}} if tenants and random.random() < 0.4 else {})
            for i in agents
        },
        "limits": [limit(random, agents, houses) for _ in range(limits)],
    }


def limited(seed, n=3, m=3):
    random = Random(seed)
    endow = random.choice(["seat", "seat", "equal"])
    data = form(random, n, m, random.randint(1, 3), 2 if endow == "seat" else 1)
    return Market.from_dict(data, endow=endow)


def outcome(rule, market, solver):
    """None if the rule refuses, which it may only where the limits cannot be met."""
    try:
        x = rule(market)
    except OutsideDomainError:
        assert solver.check() == z3.unsat
        return None
    assert twin.keeps_limits(market, market.assignment(x))
    return x


def test_each_dictator_takes_the_best_that_leaves_the_limits_possible():
    seeds = range(60)
    found = 0
    for market in map(limited, seeds):
        solver, shares = twin.possible(market, balanced=True)
        if x := outcome(serial_dictatorship, market, solver):
            ours, found = twin.shares_of(market, x), found + 1
            assert solver.check([a == b for a, b in zip(shares, ours, strict=True)]) == z3.sat
            assert not twin.can_beat(solver, ours, shares)
    assert len(seeds) / 3 < found < len(seeds)


def test_ps_is_the_leximin_of_the_top_sets_within_the_limits():
    seeds = range(30)
    for market in (limited(seed, n=2 + seed % 2, m=3 - seed % 2) for seed in seeds):
        solver, shares = twin.possible(market, balanced=has_seats(market))
        if x := outcome(ps, market, solver):
            ours = twin.shares_of(market, x)
            assert solver.check([a == b for a, b in zip(shares, ours, strict=True)]) == z3.sat
            assert not twin.can_beat(solver, sorted(ours), twin.ascending(shares))


@pytest.mark.parametrize("rule", [ps, serial_dictatorship, rsd])
def test_a_limit_that_never_binds_changes_nobodys_share(rule):
    for seed in range(15):
        data = form(Random(seed), n=4, limits=0)
        for entry in data["agents"].values():
            entry.pop("unacceptable", None)
        for endow in "seat", "equal":
            free = Market.from_dict(data, endow=endow)
            bound = Market.from_dict(data | {"limits": [{"at_most": 99}]}, endow=endow)
            x, y = rule(free), rule(bound)
            for i in people(free):
                shares = free.preferences[i].cumulative(x.held[i])
                assert bound.preferences[i].cumulative(y.held[i])[: len(shares)] == shares


def test_rsd_is_the_mean_of_the_dictatorships_or_refuses():
    means = 0
    for market in map(limited, range(25)):
        try:
            x = rsd(market)
        except OutsideDomainError:
            continue
        rest = market.agents[3:]
        runs = [serial_dictatorship(market.among(o + rest)) for o in permutations(people(market))]
        each = zip(*(twin.shares_of(market, y) for y in runs), strict=True)
        assert twin.shares_of(market, x) == [sum(shares) / 6 for shares in each]
        means += 1
    assert means > 8


def test_fttc_within_caps_is_rational_and_efficient_and_its_rounds_lead_there():
    seeds = range(60)
    for random in map(Random, seeds):
        data = form(random, n=4, m=4, limits=0, most_seats=3, tenants=True)
        caps = [
            {"agents": [i], "houses": [h], "at_most": random.choice([0, "1/3", "1/2"])}
            for i, h in product(data["agents"], data["houses"])
            if random.random() < 0.3 and h not in data["agents"][i].get("owns", ())
        ]
        market = Market.from_dict(data | {"limits": caps}, endow="seat")
        x = fttc(market)
        assert twin.keeps_limits(market, market.endowment)
        assert twin.keeps_limits(market, x)
        ours, owned = twin.shares_of(market, x), twin.shares_of(market, market.endowment)
        assert all(a >= b for a, b in zip(ours, owned, strict=True))
        solver, shares = twin.possible(market, balanced=True)
        no_worse = [a >= b for a, b in zip(shares, ours, strict=True)]
        assert solver.check(*no_worse, sum(shares) > sum(ours)) == z3.unsat
        held = {i: market.endowment[i] for i in market.agents}
        for amount, trades in (cycle for each in fttc_rounds(market) for cycle in each.cycles):
            for agent, gives, gets in trades:
                held[agent][gives] -= amount
                held[agent][gets] += amount
        assert market.assignment(held) == x


def test_starting_chances_keep_every_at_most_and_add_up_to_the_seats():
    for random in map(Random, range(100)):
        data = form(random, n=5, m=4, limits=4, most_seats=3)
        data["limits"] = [each for each in data["limits"] if "at_most" in each]
        market = Market.from_dict(data, endow="seat")
        assert twin.keeps_limits(market, market.endowment)
        assert {h: market.supply[h] for h in data["houses"]} == data["public"]
        for i, entry in data["agents"].items():
            assert sum(market.endowment[i].values()) == entry["seats"]
            assert not any(market.refuses(i, h) for h in market.endowment.held[i])


@pytest.mark.parametrize("name", MECHANISMS)
def test_every_mechanism_keeps_the_limits_or_names_those_that_would(name):
    whole = {
        "houses": ["a", "b"],
        "agents": {
            "1": {"prefers": "b", "owns": {"a": 1}},
            "2": {"prefers": "a", "owns": {"b": 1}},
        },
    }
    split = [{"per": ["agent", "house"], "at_least": "1/2"}]
    if name in ("ps", "serial-dictatorship", "rsd"):
        x = MECHANISMS[name](Market.from_dict(whole | {"limits": split}))
        assert x.rows() == [[Fraction(1, 2)] * 2] * 2
    elif name != "best":
        with pytest.raises(InputError, match="ps and serial-dictatorship keep"):
            MECHANISMS[name](Market.from_dict(whole | {"limits": split}))


@pytest.mark.parametrize("name", [name for name in MECHANISMS if name != "core"])
def test_under_seat_everyone_gets_one_seat_or_nothing_and_none_that_it_refuses(name):
    for random in map(Random, range(25)):
        market = Market.from_dict(form(random, n=4, m=random.randint(1, 4), limits=0), endow="seat")
        try:
            x = market.assignment(MECHANISMS[name](market))
        except OutsideDomainError:
            assert name not in ("fttc", "ps", "rsd", "serial-dictatorship", "cc")
            continue
        for i in people(market):
            assert sum(x[i].values()) == 1
            assert not any(market.refuses(i, h) for h in x.held[i])


@pytest.mark.parametrize(
    ("rule", "slow"), [(da, twin.one_proposal_at_a_time), (priority_ttc, twin.one_cycle_at_a_time)]
)
def test_the_rules_with_priorities_match_their_definitions(rule, slow):
    for random in map(Random, range(150)):
        data = form(random, n=6, m=4, limits=0, tenants=True)
        data["priorities"] = {h: ranking(random, list(data["agents"])) for h in data["houses"][1:]}
        market = Market.from_dict(data, endow="seat")
        x, seats = rule(market), slow(market)
        assert {i: dict(x.held[i]) for i in people(market)} == {
            i: {seats.get(i, "(nothing)"): 1} for i in people(market)
        }


def test_da_keeps_periods_and_gives_an_agent_the_house_that_a_clash_had_barred():
    data = {
        "houses": ["a", "b", "c"],
        "agents": {"1": {"prefers": "a > b > c", "seats": 2}, "2": {"prefers": "c > a"}},
        "limits": [{"per": "agent", "houses": ["a", "b"], "at_most": 1}],
        "priorities": {"a": "2 > 1", "c": "1 > 2"},
    }
    x = da(Market.from_dict(data, endow="seat"))
    assert (x.held["1"], x.held["2"]) == ({"b": 1, "c": 1}, {"a": 1})


def test_da_seats_869_of_wpis_students_in_centres_that_they_listed():
    folder = real_data("wpi-2017")
    market = read_market(
        folder / "student_preference.csv",
        supply=folder / "project_capacity.csv",
        priorities=folder / "project_preference.csv",
        endow="seat",
        only_listed=True,
        priorities_are="scores",
    )
    x = da(market)
    assert sum("(nothing)" not in x.held[i] for i in people(market)) == 869


def test_every_draw_keeps_the_limits_or_there_is_no_such_lottery():
    seeds = range(120)
    seen = set()
    for seed in seeds:
        market = limited(seed, n=2 + seed % 2, m=3 - seed % 2)
        try:
            x = ps(market)
        except OutsideDomainError:
            continue
        nested = bool(hierarchies(market.possible))
        try:
            outcomes = lottery(x)
        except InputError:
            assert not twin.has_lottery(market, x)
            seen.add("none")
            continue
        seen.add((nested, len(outcomes) > 1))
        assert sum(p for p, _ in outcomes) == 1
        assert draw(x, seed) in outcomes
        for i, h in product(market.agents, market.houses):
            assert sum(p * z[i][h] for p, z in outcomes) == x[i][h]
            assert all(z[i][h].denominator == 1 and abs(z[i][h] - x[i][h]) < 1 for _, z in outcomes)
        assert all(twin.keeps_limits(market, market.assignment(z)) for _, z in outcomes)
    assert {"none", (True, True)} <= seen


def test_clashes_that_form_no_hierarchy_get_a_lottery_where_there_is_one():
    chain = [{"per": "agent", "houses": list(pair), "at_most": 1} for pair in ("uv", "vw", "wx")]
    for random in map(Random, range(10)):
        data = form(random, n=5, m=4, limits=0, most_seats=3)
        data["limits"] = chain
        market = Market.from_dict(data, endow="seat")
        assert not hierarchies(market.possible)
        outcomes = lottery(x := ps(market))
        assert all(twin.keeps_limits(market, market.assignment(z)) for _, z in outcomes)
        for i, h in product(market.agents, market.houses):
            assert sum(p * z[i][h] for p, z in outcomes) == x[i][h]


def test_three_clashes_in_a_ring_allow_chances_that_no_lottery_has():
    ring = [{"per": "agent", "houses": list(pair), "at_most": 1} for pair in ("ab", "bc", "ac")]
    data = {"houses": list("abc"), "agents": {"1": {"prefers": "", "seats": 2}}, "limits": ring}
    x = ps(Market.from_dict(data, endow="seat"))
    assert x["1"]["a"] == Fraction(1, 2)
    with pytest.raises(InputError, match="no lottery"):
        lottery(x)
