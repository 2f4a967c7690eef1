"""Random serial dictatorship: the exact mean of serial dictatorship over all orders.

What a dictator gets depends on who is still waiting and on what is left, not on the order that led
there. So orders are counted by those stages, one turn at a time. Agents who rank alike and own as
many units are one kind, and share their kind's total evenly.

With ties a dictator claims an amount of a class. The claim stays open, and part of the stage,
until later dictators leave it no room to move.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain, permutations
from math import factorial, prod
from typing import NamedTuple

from fttc_exact.deadline import LimitReachedError, check_time
from fttc_exact.integers.bitsets import bitset
from fttc_exact.integers.lattice import Lattice
from fttc_exact.integers.transport import Transport
from fttc_exact.mechanisms.domains import OutsideDomainError
from fttc_exact.mechanisms.keeping import handed_out, kept
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.mechanisms.within_limits import StillPossible, dictate
from fttc_exact.model.amounts import common_denominator
from fttc_exact.model.assignment import Assignment, pooled
from fttc_exact.model.market import Market
from fttc_exact.model.seating import sizes

MOST_DIFFERENT_AGENTS = 16
MOST_AGENTS_UNDER_LIMITS = 7
_ONE_ORDER = "For one random order, use serial-dictatorship with --shuffle."
MOST_STEPS = 20_000_000
_STEPS_PER_CLAIM = 24  # what one open claim adds to the work of a turn


class _Kind(NamedTuple):
    classes: tuple[int, ...]
    units: int


class _Claim(NamedTuple):
    houses: int
    kind: int
    units: int


# The units left of each house, those under open claims included, and the open claims.
_Stock = tuple[tuple[int, ...], tuple[_Claim, ...]]
_Award = tuple[int, int, int]  # kind, house, units


def rsd(market: Market) -> Assignment:
    """Each agent's expected share when all take, in a random order, as many units as they own.

    >>> market = Market.from_dict({"houses": ["a", "b"], "agents": {
    ...     "1": {"prefers": "a > b"}, "2": {"prefers": "a > b"}}})
    >>> rsd(market)["1"]
    {'a': Fraction(1, 2), 'b': Fraction(1, 2)}
    """
    return handed_out(market, _textbook, _within_limits)


def _within_limits(market: Market) -> Assignment:
    """Every order in turn. A mean of assignments can break an `or_none` that each one keeps."""
    people = market.possible.people
    if len(people) > MOST_AGENTS_UNDER_LIMITS:
        raise OutsideDomainError(
            f"rsd is computed exactly, and takes at most {MOST_AGENTS_UNDER_LIMITS} agents under "
            f"limits. {_ONE_ORDER}"
        )
    options = StillPossible(market, balanced=True)
    outcomes = [dictate(options, order).held for order in permutations(people)]
    mean = {
        agent: {h: units / len(outcomes) for h, units in pooled(x[agent] for x in outcomes).items()}
        for agent in market.agents
    }
    return kept(market, Assignment(market.houses, mean), "rsd")


def _textbook(market: Market) -> Assignment:
    owned = {agent: units for agent, units in sizes(market).items() if units}
    _require_few(Counter((market.preferences[i], units) for i, units in owned.items()).values())
    amounts = (*owned.values(), *market.supply.values())
    lattice = Lattice(market, common_denominator(amounts))
    kind_of = {
        agent: _Kind(
            tuple(map(lattice.house_set, market.preferences[agent].classes)),
            int(units * lattice.denominator),
        )
        for agent, units in owned.items()
    }
    alike = dict(sorted(Counter(kind_of.values()).items()))  # an order that no name affects
    totals = _totals_over_orders(list(alike), list(alike.values()), lattice.supply())
    scale = factorial(len(owned)) * lattice.denominator
    rows = {
        kind: {market.houses[h]: Fraction(total[h], scale * size) for h in sorted(total)}
        for (kind, size), total in zip(alike.items(), totals, strict=True)
    }
    held = {agent: rows[kind_of[agent]] if agent in owned else {} for agent in market.agents}
    return Assignment(market.houses, held)


def _require_few(counts: Iterable[int]) -> None:
    sets = 1
    for count in counts:
        sets *= count + 1
        if sets > 2**MOST_DIFFERENT_AGENTS:
            raise OutsideDomainError(
                f"rsd is computed exactly, and has a limit of {MOST_DIFFERENT_AGENTS} different "
                f"agents, or more where many are alike. This market is over it. {_ONE_ORDER}"
            )


def _totals_over_orders(
    kinds: Sequence[_Kind], sizes: Sequence[int], supply: Sequence[int]
) -> list[dict[int, int]]:
    """The units of each house that go to each kind, summed over all orders."""
    totals: list[dict[int, int]] = [defaultdict(int) for _ in kinds]
    # For each stock, the number of ways to reach it with each set of agents still waiting.
    stages: dict[_Stock, dict[int, int]] = {
        (tuple(supply), ()): {prod(n + 1 for n in sizes) - 1: 1}
    }
    moves, steps = _moves(sizes), 0
    for later in reversed(range(sum(sizes))):
        following: dict[_Stock, dict[int, int]] = {}
        endings = factorial(later)
        for stock, ways_by_waiting in stages.items():
            check_time()
            turns: dict[int, tuple[dict[int, int], list[_Award]]] = {}
            ways_of = [0] * len(kinds)
            for waiting, ways in ways_by_waiting.items():
                for kind, count, rest in moves[waiting]:
                    if kind not in turns:
                        after, awards = _turn(stock, kind, kinds[kind], last=not later)
                        turns[kind] = following.setdefault(after, {}), awards
                        steps += _STEPS_PER_CLAIM * len(stock[1]) + len(supply) // 2
                    reached = turns[kind][0]
                    reached[rest] = reached.get(rest, 0) + ways * count
                    ways_of[kind] += ways * count
                steps += len(moves[waiting])
            for kind, (_, awards) in turns.items():
                for winner, house, units in awards:
                    totals[winner][house] += units * ways_of[kind] * endings
            if steps > MOST_STEPS:
                raise LimitReachedError(
                    f"rsd is computed exactly, and this market is over its limit of "
                    f"{MOST_STEPS:,} steps"
                )
        stages = following
    return totals


def _moves(sizes: Sequence[int]) -> list[list[tuple[int, int, int]]]:
    """Sets of waiting agents by number: each kind in the set, its count, and the set less one."""
    moves: list[list[tuple[int, int, int]]] = [[] for _ in range(prod(n + 1 for n in sizes))]
    stride = 1
    for kind, size in enumerate(sizes):
        for waiting, options in enumerate(moves):
            if count := waiting // stride % (size + 1):
                options.append((kind, count, waiting - stride))
        stride *= size + 1
    return moves


def _turn(stock: _Stock, number: int, kind: _Kind, last: bool) -> tuple[_Stock, list[_Award]]:
    """What is left after one dictator, and the houses that are settled by its turn."""
    left, claims = list(stock[0]), list(stock[1])
    awards: list[_Award] = []
    wanted, classes = kind.units, iter(kind.classes)
    while not claims:  # no flow is needed until a tie is met
        if not wanted:
            return (tuple(left), ()), awards
        houses = next(classes)
        if houses & (houses - 1):
            classes = chain([houses], classes)
            break
        if units := min(wanted, left[house := houses.bit_length() - 1]):
            awards.append((number, house, units))
            left[house] -= units
            wanted -= units

    flow = Transport(left)
    for claim in claims:
        flow.serve(claim.houses, claim.units)
    while wanted:
        if houses := next(classes) & ~flow.overdemanded:
            unmet = flow.serve(houses, wanted)
            claims.append(_Claim(houses, number, wanted - unmet))
            wanted = unmet

    loose = 0 if last else _loose_houses(flow)
    still_open = []
    for claim, taken in zip(claims, flow.taken, strict=True):
        houses = claim.houses & loose
        if houses & (houses - 1):
            if claim.units:
                still_open.append(claim._replace(houses=houses))
            continue
        for house, units in taken.items():
            awards.append((claim.kind, house, units))
            left[house] -= units
    return (tuple(left), tuple(sorted(still_open))), awards


def _loose_houses(flow: Transport) -> int:
    """The houses that a later dictator could still get some of."""
    loose, before = flow.spare, 0
    while loose != before:
        before = loose
        for accepts, taken in zip(flow.accepts, flow.taken, strict=True):
            if accepts & loose:
                loose |= bitset(taken)
    return loose


RSD = Mechanism("rsd", rsd, anonymous=True, neutral_if_strict=True, pools_supply=True)
