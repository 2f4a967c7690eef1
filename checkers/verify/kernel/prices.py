"""Certificates made of prices: for efficiency, and the tree for the core and the strict core.

A set of houses is an integer with a bit for each.
"""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from itertools import accumulate, chain
from math import lcm
from operator import mul
from typing import Any, NamedTuple

from ..amounts import Number, amount
from ..answer import InvalidError, require
from .market import Bundle, Rows, Setting

Label = str | tuple[str, str | None]
_ANY_HOUSE = -1


class _Need(NamedTuple):
    """An amount of one class: the houses that are at least as good, and those that are better."""

    accepts: int
    better: int
    units: Number


class _Prices:
    """A list of prices, scaled to whole numbers."""

    def __init__(self, s: Setting, listed: Any) -> None:
        require(len(listed) == len(s.houses), "one price a house")
        exact = {value: amount(value) for value in set(listed)}
        scale = lcm(*(price.denominator for price in exact.values()))
        whole = {value: p.numerator * (scale // p.denominator) for value, p in exact.items()}
        self._price = dict(zip(s.houses, map(whole.__getitem__, listed), strict=True))
        self._cheapest_first = sorted(enumerate(s.houses), key=lambda each: self._price[each[1]])
        priced_at = dict.fromkeys(sorted(whole.values()), 0)
        for place, price in enumerate(self._price.values()):
            priced_at[price] |= 1 << place
        levels, up_to = list(priced_at), list(accumulate(priced_at.values()))
        self._floor: Callable[[int], int] = cache(
            lambda houses: levels[bisect_left(up_to, True, key=lambda cheap: cheap & houses > 0)]
        )

    def worth(self, bundle: Bundle) -> Number:
        worth: Number = sum(map(mul, map(self._price.__getitem__, bundle), bundle.values()))
        return worth

    def cost_and_gap(self, needs: list[_Need]) -> tuple[Number, int]:
        """The least price of a bundle as good as the needs, and of gaining one unit on them."""
        cost: Number = 0
        gap = self._floor(_ANY_HOUSE)
        for accepts, better, units in needs:
            floor = self._floor(accepts)
            cost += floor * units
            if better:
                gap = min(gap, self._floor(better) - floor)
        return cost, gap

    def cost_within(self, stock: Bundle, needs: list[_Need]) -> Number | None:
        """The least price of a part of the stock that meets the needs. None if no part does."""
        left = dict(stock)
        cost: Number = 0
        for accepts, _, units in needs:
            for place, house in self._cheapest_first:
                if units and accepts >> place & 1 and (taken := min(units, left.get(house, 0))):
                    left[house] -= taken
                    units, cost = units - taken, cost + taken * self._price[house]
            if units:
                return None
        return cost


def recheck_efficiency(s: Setting, x: Rows, certificate: Any) -> None:
    """Everyone holds only the cheapest houses that it could accept, and any gain costs more."""
    prices = _Prices(s, certificate["prices"])
    for agent, needs in _needs(s, x).items():
        cost, gap = prices.cost_and_gap(needs)
        require(gap > 0 and cost == prices.worth(x[agent]), f"prices do not support {agent!r:.60}")


def recheck_tree(s: Setting, x: Rows, certificate: Any, strict: bool) -> None:
    """The steps leave no case in which a coalition could block."""
    require(s.scale == 1 or not s.whole, "an endowment is not whole")
    built_in = s.whole and not strict
    members = _members(s, x, whole=built_in)
    first: dict[frozenset[tuple[str, Number]], str] = {}
    owns_like = {i: first.setdefault(frozenset(e.items()), i) for i, e in s.owns.items()}
    sure: set[Label] = set()
    free, waiting = set(members), list[tuple[set[Label], set[Label]]]()
    prices, values, worth = None, dict[Label, tuple[Number, int]](), dict[str, Number]()
    for number, step in enumerate(certificate["steps"], start=1):
        while not sure and not free:
            require(waiting, f"step {number} comes after the last case")
            sure, free = waiting.pop()
        kind = step["step"]
        named = {tuple(label) if type(label) is list else label for label in step.get("agents", ())}
        require(named <= free, f"step {number} names an agent that is not free")
        if kind == "split":
            require(len(named) == 1, f"step {number} must split on one agent")
            waiting.append((sure, free - named))
        elif kind == "sizes":
            require(not built_in, f"step {number} does not apply to whole houses")
            _recheck_sizes(s, dict(map(members.__getitem__, sure | free)), step["ranges"])
        else:
            if "prices" in step:
                prices, values, worth = _Prices(s, step["prices"]), {}, {}
            if prices is None:
                raise InvalidError(f"step {number} has no prices")
            for label in (sure | free) - values.keys():
                agent, needs = members[label]
                if (owner := owns_like[agent]) not in worth:
                    worth[owner] = prices.worth(s.owns[owner])
                cost, gap = prices.cost_and_gap(needs)
                values[label] = worth[owner] - cost, 0 if built_in else gap
            require(_follows(kind, named, sure, free, values, strict), f"step {number} is wrong")
        if kind in ("close", "sizes"):
            sure, free = set(), set()
        elif kind == "drop":
            free = free - named
        else:
            agents = {members[label][0] for label in named}
            sure, free = sure | named, {label for label in free if members[label][0] not in agents}
    require(not any(sure or free for sure, free in [(sure, free), *waiting]), "a case is left open")


def _recheck_sizes(s: Setting, needs: dict[str, list[_Need]], ranges: Any) -> None:
    """A coalition of at most n has at most n times the largest endowment of each house."""
    largest = {h: max(s.owns[i].get(h, 0) for i in needs) for h in s.houses}
    done = 0
    for each in ranges:
        prices, most = _Prices(s, each["prices"]), each["up_to"]
        stock = {h: most * units for h, units in largest.items()}
        costs = ((i, prices.cost_within(stock, needs[i])) for i in needs)
        surpluses = [prices.worth(s.owns[i]) - cost for i, cost in costs if cost is not None]
        best = list(accumulate(sorted(surpluses, reverse=True)))[done:most]
        require(max(best, default=-1) < 0, f"a coalition of at most {most} may block")
        done = most
    require(done >= len(needs), "the largest coalitions are left open")


def _follows(
    kind: str,
    named: set[Label],
    sure: set[Label],
    free: set[Label],
    values: dict[Label, tuple[Number, int]],
    strict: bool,
) -> bool:
    best = sum(values[i][0] for i in sure) + sum(values[j][0] for j in free if values[j][0] > 0)
    if strict:
        required = min(values[i][1] for i in sure | free)
    else:
        required = max((values[i][1] for i in sure), default=0)
    if kind == "close":
        return best < required
    if kind == "drop":
        return all(
            best + min(values[j][0], 0) < max(required, 0 if strict else values[j][1])
            for j in named
        )
    return kind == "keep" and all(best - max(values[j][0], 0) < required for j in named)


def _members(s: Setting, x: Rows, whole: bool) -> dict[Label, tuple[str, list[_Need]]]:
    """Possible members. With whole houses there is one for each way to gain one house."""
    members: dict[Label, tuple[str, list[_Need]]] = {}
    for agent, needs in _needs(s, x).items():
        if not whole:
            members[agent] = agent, needs
            continue
        members[agent, None] = agent, [*needs, _Need(_ANY_HOUSE, 0, 1)]
        for accepts, better, _ in needs:
            if better:
                tier = accepts & ~better
                name = s.houses[(tier & -tier).bit_length() - 1]
                members[agent, name] = agent, [*needs, _Need(accepts, 0, -1), _Need(better, 0, 1)]
    return members


def _needs(s: Setting, x: Rows) -> dict[str, list[_Need]]:
    bit = {house: 1 << place for place, house in enumerate(s.houses)}.__getitem__
    needs: dict[str, list[_Need]] = {agent: [] for agent in x}
    for agent, bundle in x.items():
        classes, accepts, passed = s.ranked[agent], 0, 0
        for k, units in sorted(s.by_class(agent, bundle).items()):
            better = accepts + sum(map(bit, chain.from_iterable(classes[passed:k])))
            accepts = better + sum(map(bit, classes[k])) if k < len(classes) else _ANY_HOUSE
            needs[agent].append(_Need(accepts, better, units))
            passed = k + 1
    return needs
