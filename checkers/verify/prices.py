"""Certificates made of prices: for efficiency, and the tree for the core and the strict core."""

from collections.abc import Mapping
from math import lcm
from operator import mul
from typing import Any, NamedTuple

from .setting import Bundle, InvalidError, Number, Setting, amount, require

Assignment = Mapping[str, Bundle]
Label = str | tuple[str, str | None]


class _Need(NamedTuple):
    """An amount of one class, with the houses newly passed on the way down to it."""

    above: list[str]
    level: list[str] | None  # None: the houses left out of the ranking
    units: Number


def recheck_efficiency(setting: Setting, x: Assignment, certificate: Any) -> None:
    """Everyone holds only the cheapest houses that it could accept, and any gain costs more."""
    prices = _prices(setting, certificate["prices"])
    cheapest = min(prices.values())
    for agent, bundle in x.items():
        cost, gap = _cost_and_gap(_needs(setting, agent, bundle), prices, cheapest)
        require(gap > 0 and cost == _worth(bundle, prices), f"prices do not support {agent!r:.60}")


def recheck_tree(setting: Setting, x: Assignment, certificate: Any, strict: bool) -> None:
    """The steps leave no case in which a coalition could block."""
    built_in = setting.whole and not strict
    members = _members(setting, x, whole=built_in)
    sure: set[Label] = set()
    free, waiting = set(members), list[tuple[set[Label], set[Label]]]()
    prices: dict[str, int] = {}
    values: dict[Label, tuple[Number, int]] = {}
    for number, step in enumerate(certificate["steps"], start=1):
        while not sure and not free:
            require(waiting, f"step {number} comes after the last case")
            sure, free = waiting.pop()
        kind = step["step"]
        named = {tuple(label) if type(label) is list else label for label in step.get("agents", ())}
        require(named <= free, f"step {number} names an agent that is not free")
        if kind == "split":
            require(len(named) == 1, f"step {number} must split on one agent")
            waiting.append((set(sure), free - named))
        else:
            if "prices" in step:
                prices, values = _prices(setting, step["prices"]), {}
            require(prices, f"step {number} has no prices")
            values |= _values(setting, members, (sure | free) - values.keys(), prices, built_in)
            require(_follows(kind, named, sure, free, values, strict), f"step {number} is wrong")
        if kind == "close":
            sure, free = set(), set()
        elif kind == "drop":
            free = free - named
        else:
            agents = {members[label][0] for label in named}
            sure, free = sure | named, {label for label in free if members[label][0] not in agents}
    require(not any(sure or free for sure, free in [(sure, free), *waiting]), "a case is left open")


def _follows(
    kind: str,
    named: set[Label],
    sure: set[Label],
    free: set[Label],
    values: Mapping[Label, tuple[Number, int]],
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
    if kind == "keep":
        return all(best - max(values[j][0], 0) < required for j in named)
    raise InvalidError(f"unknown step {kind!r:.60}")


def _members(setting: Setting, x: Assignment, whole: bool) -> dict[Label, tuple[str, list[_Need]]]:
    """Possible members. With whole houses there is one for each way to gain one house."""
    members: dict[Label, tuple[str, list[_Need]]] = {}
    for agent, bundle in x.items():
        needs = _needs(setting, agent, bundle)
        if not whole:
            members[agent] = agent, needs
            continue
        members[agent, None] = agent, [*needs, _Need([], None, 1)]
        held = sorted(setting.by_class(agent, bundle))
        for index, (k, need) in enumerate(zip(held, needs, strict=True)):
            if k:
                name = next(house for house in setting.houses if setting.rank(agent, house) == k)
                raised = [_Need([], need.above, 1), _Need([], need.level, need.units - 1)]
                members[agent, name] = agent, [*needs[:index], *raised, *needs[index + 1 :]]
    return members


def _values(
    setting: Setting,
    members: Mapping[Label, tuple[str, list[_Need]]],
    labels: set[Label],
    prices: Mapping[str, int],
    built_in: bool,
) -> dict[Label, tuple[Number, int]]:
    """The surplus and the gap of each label."""
    cheapest, values = min(prices.values()), {}
    for label in labels:
        agent, needs = members[label]
        cost, gap = _cost_and_gap(needs, prices, cheapest)
        values[label] = _worth(setting.owns[agent], prices) - cost, 0 if built_in else gap
    return values


def _needs(setting: Setting, agent: str, bundle: Bundle) -> list[_Need]:
    classes, needs, passed = setting.ranked[agent], [], 0
    for k, units in sorted(setting.by_class(agent, bundle).items()):
        above = [house for tier in classes[passed:k] for house in tier]
        needs.append(_Need(above, classes[k] if k < len(classes) else None, units))
        passed = k + 1
    return needs


def _cost_and_gap(
    needs: list[_Need], prices: Mapping[str, int], cheapest: int
) -> tuple[Number, int]:
    """The least price of a bundle as good as the needs, and of gaining one unit on them."""
    cost: Number = 0
    gap, floor, price = cheapest, list[int](), prices.__getitem__
    for above, level, units in needs:
        better = [*floor, *map(price, above)]
        floor = [cheapest if level is None else min([*better, *map(price, level)])]
        cost += floor[0] * units
        if better:
            gap = min(gap, min(better) - floor[0])
    return cost, gap


def _worth(bundle: Bundle, prices: Mapping[str, int]) -> Number:
    worth: Number = sum(map(mul, map(prices.__getitem__, bundle), bundle.values()))
    return worth


def _prices(setting: Setting, listed: Any) -> dict[str, int]:
    require(type(listed) is list and len(listed) == len(setting.houses), "one price a house")
    exact = {value: amount(value) for value in set(listed)}
    scale = lcm(*(price.denominator for price in exact.values()))
    whole = {value: p.numerator * (scale // p.denominator) for value, p in exact.items()}
    return dict(zip(setting.houses, map(whole.__getitem__, listed), strict=True))
