"""The mechanisms beside other libraries, and FTTC beside its round-by-round definition."""

import sys
from dataclasses import replace
from functools import partial
from random import Random

import numpy as np

from benchmarks.measuring import Rows, agree, market_arguments, real_market, timed
from fttc_exact import Market, fttc, read_market, snap
from fttc_exact.mechanisms import da, fttc_rounds, ps
from fttc_exact.mechanisms.priorities import by_priority, wanted_houses
from fttc_exact.model.random_markets import random_market


def whole_houses() -> Rows:
    from matching_algorithms import top_trading_cycles

    yield [
        "seed",
        "matching-algorithms, s",
        "FTTC, s",
        "ratio",
        "with the Market built, s",
        "ratio",
    ]
    for seed in range(3):
        yield [seed, *_whole_houses(seed, top_trading_cycles)]


def _whole_houses(seed, top_trading_cycles):
    random, n = Random(seed), 1000
    agents, houses = [f"a{i}" for i in range(n)], [f"h{i}" for i in range(n)]
    rankings = {agent: random.sample(houses, n) for agent in agents}
    # Only its owner's priority at a house ever matters, and a short list is the peer's best case.
    schools = {h: {"priorities": [a], "capacity": 1} for a, h in zip(agents, houses, strict=True)}
    entries = {
        a: {"prefers": rankings[a], "owns": {h: 1}} for a, h in zip(agents, houses, strict=True)
    }
    form = {"houses": houses, "agents": entries}
    market = Market.from_dict(form)
    theirs, matching = timed(lambda: top_trading_cycles(rankings, schools), 3)
    ours, x = timed(lambda: fttc(replace(market)), 5)
    built, _ = timed(lambda: fttc(Market.from_dict(form)), 5)
    agree(x.held == {agent: {house: 1} for agent, house in matching.items()}, "the matching")
    return (
        f"{theirs:.2f}",
        f"{ours:.4f}",
        f"{theirs / ours:.0f}",
        f"{built:.3f}",
        f"{theirs / built:.1f}",
    )


def _float_ps(market):
    """socialchoicekit's run on this market, ready to be called."""
    from socialchoicekit.profile_utils import StrictCompleteProfile
    from socialchoicekit.randomized_allocation import ProbabilisticSerial

    ranks = [[p.rank[house] + 1 for house in market.houses] for p in market.preferences.values()]
    return partial(ProbabilisticSerial().bistochastic, StrictCompleteProfile.of(np.array(ranks)))


def probabilistic_serial() -> Rows:
    yield ["socialchoicekit, s", "exact ps, s", "ratio", "largest difference"]
    market = random_market(Random(0), 500, denominator=1)
    theirs, floats = timed(_float_ps(market), 3)
    ours, x = timed(lambda: ps(replace(market)), 3)
    gap = abs(floats - np.array(x.rows(), dtype=float)).max()
    agree(gap < 1e-6, "the assignment")
    yield [f"{theirs:.2f}", f"{ours:.3f}", f"{theirs / ours:.0f}", f"{gap:.0e}"]


def deferred_acceptance() -> Rows:
    """Both sides start from the same strict lists, and build their own model of them."""
    from matching.games import HospitalResident

    def theirs(choices, priorities, seats):
        game = HospitalResident.create_from_dictionaries(choices, priorities, seats)
        return {i.name: house.name for house, held in game.solve().items() for i in held}

    def ours(choices, priorities, seats):
        agents = {agent: {"prefers": houses} for agent, houses in choices.items()}
        form = {"houses": list(seats), "agents": agents, "priorities": priorities, "public": seats}
        x = da(Market.from_dict(form, endow="seat", only_listed=True))
        return {i: house for i in choices for house in x.held[i] if house in seats}

    yield ["market", "seated", "matching, s", "da with the Market built, s", "ratio"]
    sys.setrecursionlimit(10**6)  # the peer makes a deep copy of its players
    for name in "wpi-2017", "wpi-2019":
        lists = _strict_lists(name)
        (before, expected), (after, found) = (timed(partial(f, *lists), 3) for f in (theirs, ours))
        agree(found == expected, "the matching")
        yield [name, len(found), f"{before:.2f}", f"{after:.2f}", f"{before / after:.1f}"]


def _strict_lists(name):
    form, _, supply = market_arguments(name)
    market = read_market(
        form,
        supply=supply,
        priorities=form.with_name("project_preference.csv"),
        priorities_are="scores",
        endow="seat",
        only_listed=True,
    )
    choices = {agent: list(wanted_houses(market, agent)) for agent in market.possible.people}
    houses = market.possible.real_houses
    priorities = {h: [i for i in by_priority(market, h) if h in choices[i]] for h in houses}
    return choices, priorities, {house: int(market.supply[house]) for house in houses}


def snapping() -> Rows:
    yield ["agents", "recovered from floats, of 20", "from 8 decimals, of 20"]
    for n in 4, 8, 12, 16, 20, 25, 30, 40:
        full = printed = 0
        for seed in range(20):
            market = random_market(Random(seed), n, denominator=None)
            floats = _float_ps(market)()
            full += snap(market, floats) == ps(market)
            printed += snap(market, floats.round(8)) == ps(market)
        yield [n, full, printed]


def ties() -> Rows:
    yield [
        "market",
        "by rounds, s",
        "FTTC, s",
        "ratio",
        "rounds",
        "rounds / (n m)",
        "rounds n m / (m^3 n^4)",
    ]
    for name in "wpi-2017", "wpi-2019", "preflib/00037-00000002.cat":
        yield [name, *_ties(real_market(name))]


def _ties(market):
    theirs, rounds = timed(lambda: list(fttc_rounds(market)))
    ours, x = timed(lambda: fttc(market), 3)
    rows = {agent: dict(market.endowment[agent]) for agent in market.agents}
    for amount, trades in (cycle for each in rounds for cycle in each.cycles):
        for agent, gives, gets in trades:
            rows[agent][gives] -= amount
            rows[agent][gets] += amount
    agree(x == rows, "the assignment")
    n, m, count = len(market.agents), len(market.houses), len(rounds) - 1
    times = f"{theirs:.1f}", f"{ours:.2f}", f"{theirs / ours:.0f}"
    return *times, f"{count:,}", f"{count / (n * m):.2f}", f"{count / (m**2 * n**3):.0e}"
