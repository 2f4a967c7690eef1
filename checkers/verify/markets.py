"""Markets, read from JSON; and how two of them differ."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from .amounts import Units, amount, names, plain
from .answer import about, require
from .kernel.market import NOTHING, UNASSIGNED, Limit, Setting


def read_market(
    market: Any, whole: bool = False, rows: Iterable[Any] = (), marks: Any = None
) -> Setting:
    """The units make the amounts of any further `rows` whole too. `marks` are of unacceptable."""
    houses, entries, known = market["houses"], market["agents"], names(market["houses"])
    require(houses and entries, "a market needs agents and houses")
    written = {i: entry.get("owns", {}) for i, entry in entries.items()}
    require(all(row.keys() <= known for row in written.values()), "a bundle names an unknown house")
    spelled = {value for row in (*written.values(), *rows) for value in row.values()}
    units = Units(spelled, whole)
    owned = Units(spelled) if market.get("limits") else units  # they may be chances of whole seats
    owns = {i: {h: u for h, v in row.items() if (u := owned[v])} for i, row in written.items()}
    require(any(owns.values()) or "public" in market, "the market has no endowments")

    ranked = {i: read_ranking(entry["prefers"], known) for i, entry in entries.items()}
    for i, entry in entries.items():
        if "unacceptable" in entry:
            ranked[i] = _refused_last(ranked[i], houses, names(entry["unacceptable"]), owns[i])
    limits = []
    for number, limit in enumerate(market.get("limits", ())):
        with about(f"limit {number}"):
            limits.append(_read_limit(limit, entries.keys(), known, units.scale))
    priorities = {h: _priority(p, entries.keys()) for h, p in market.get("priorities", {}).items()}
    require(priorities.keys() <= known, "an unknown house has a priority")
    unacceptable = {i: set(listed) for i, listed in (marks or {}).items()}
    return Setting(houses, units, dict(owns), ranked, unacceptable, limits, priorities)


def read_ranking(prefers: Any, known: Collection[str], of: str = "house") -> list[list[str]]:
    """The classes that a ranking lists, best first."""
    if isinstance(prefers, str):
        tiers = [tier.split("~") for tier in prefers.split(">") if prefers.strip()]
        prefers = [prefers] if prefers in known else [[*map(str.strip, tier)] for tier in tiers]
    classes = [tier if isinstance(tier, list) else [tier] for tier in prefers if tier != []]
    listed = [name for tier in classes for name in tier]
    distinct = set(listed)
    require(len(distinct) == len(listed), f"one {of} is ranked twice")
    require(all(map(known.__contains__, distinct)), f"a ranking names an unknown {of}")
    return classes


def _refused_last(
    classes: list[list[str]], houses: list[str], refused: set[str], owned: Collection[str]
) -> list[list[str]]:
    """Unacceptable houses go last, those that the agent owns before the others."""
    require(refused <= set(houses), "an unknown house is unacceptable")
    listed = {house for tier in classes for house in tier}
    classes = [*classes, [house for house in houses if house not in listed]]
    groups = set(houses) - refused, refused.intersection(owned), refused.difference(owned)
    parts = ([h for h in tier if h in group] for group in groups for tier in classes)
    return list(filter(None, parts))


def _read_limit(form: Any, agents: Collection[str], houses: Collection[str], scale: int) -> Limit:
    cells = []
    for key, known, left_out in ("agents", agents, UNASSIGNED), ("houses", houses, NOTHING):
        chosen = names(form[key]) if key in form else set(known) - {left_out}
        require(all(name in known for name in chosen), f"one of its {key} is unknown")
        cells.append(frozenset(chosen))
    at_least = plain(amount(form.get("at_least", 0)) * scale)
    at_most = plain(amount(form["at_most"]) * scale) if "at_most" in form else None
    require(at_most is None or at_least <= at_most, '"at_least" is above "at_most"')
    per, or_none = frozenset(names(form.get("per", []))), form.get("or_none", False)
    return Limit(form.get("name"), cells[0], cells[1], per, at_least, at_most, or_none)


def _priority(ranking: Any, agents: Collection[str]) -> dict[str, int]:
    classes = read_ranking(ranking, agents, "agent")
    listed = {i: k for k, tier in enumerate(classes) for i in tier}
    return defaultdict(lambda: len(classes), listed)


def stating(s: Setting, prefers: Mapping[str, Any]) -> Setting:
    """The market in which some agents state these rankings."""
    s.require_known(prefers)
    stated = {i: read_ranking(ranking, s.houses) for i, ranking in prefers.items()}
    return replace(s, ranked=s.ranked | stated)


def strict_orders(s: Setting) -> dict[str, list[str]] | None:
    """Each agent's houses from best to worst, or None if anyone has a tie."""
    orders = {agent: list(map(min, s.classes(agent))) for agent in s.agents}
    return orders if all(len(order) == len(s.houses) for order in orders.values()) else None


def difference(s: Setting, other: Setting, rankings: bool = True) -> str:
    """How two markets differ; empty if they do not."""
    lists = ("houses", s.houses, other.houses), ("agents", s.agents, other.agents)
    for kind, ours, theirs in lists:
        if odd := set(ours) ^ set(theirs):
            return f"only one has {min(odd)!r:.60} among its {kind}"
        if ours != theirs:
            return f"the {kind} are in another order, which breaks ties differently"
    if limit := _other_limit(s, other):  # first, as the chances of seats follow from the limits
        return limit
    for i in s.agents:
        mine = {h: units * other.scale for h, units in s.owns[i].items()}
        if mine != {h: units * s.scale for h, units in other.owns[i].items()}:
            return f"agent {i!r:.60} owns something else"
        if rankings and s.ranks(i) != other.ranks(i):
            return f"agent {i!r:.60} has another ranking"
    for house in s.houses if s.priorities or other.priorities else ():
        if any(s.priority(house, i) != other.priority(house, i) for i in s.agents):
            return f"house {house!r:.60} has another priority"
    return ""


def _other_limit(s: Setting, other: Setting) -> str:
    """The order of the limits does not count."""

    def scaled(market: Setting, by: int) -> dict[Limit, int]:
        return {
            one._replace(at_least=one.at_least * by, at_most=one.at_most and one.at_most * by): k
            for k, one in enumerate(market.limits)
        }

    ours, theirs = scaled(s, other.scale), scaled(other, s.scale)
    for mine, rest in (ours, theirs), (theirs, ours):
        for limit in (limit for limit in mine if limit not in rest):
            named = f"number {mine[limit]}" if limit.name is None else f"{limit.name!r:.60}"
            return f"the limit {named} is changed, or only one has it"
    return ""
