"""Validates the JSON form of a market's limits and priorities."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from fttc_exact.errors import InputError, located, quoted, unknown_name
from fttc_exact.model.amounts import ZERO, common_denominator
from fttc_exact.model.json_values import as_amount, as_list, as_object
from fttc_exact.model.limits import UNASSIGNED, Limit
from fttc_exact.model.preference import Preference
from fttc_exact.model.rankings import Rankings, first_repeat, parse_name
from fttc_exact.model.wording import short_amount
from fttc_exact.sizes import MAX_BOUNDS

_PER = ("agent", "house")


def parse_limits(value: object, agents: Sequence[str], houses: Sequence[str]) -> tuple[Limit, ...]:
    """The list under "limits". An error names a limit by its number and its name."""
    known, limits, bounds = (dict.fromkeys(agents), dict.fromkeys(houses)), [], 0
    with located('"limits"'):
        entries = as_list(value, "limit")
    for number, entry in enumerate(entries, start=1):
        name = entry.get("name") if isinstance(entry, Mapping) else None
        with located(f"limit {number}" + f" ({quoted(name)})" * bool(name)):
            limits.append(limit := parse_limit(entry, *known))
            bounds += bounds_in(limit, len(agents), len(houses))
            if bounds > MAX_BOUNDS:
                raise InputError(f'with "per", there are over {MAX_BOUNDS:,} limits, the most read')
    amounts = (amount for each in limits for amount in (each.at_least, each.at_most or ZERO))
    common_denominator(amounts, limited=True)
    return tuple(limits)


def parse_limit(entry: object, agents: Collection[str], houses: Collection[str]) -> Limit:
    """One limit, about these agents and houses."""
    form = as_object(entry, "a limit", Limit._fields)
    fields: dict[str, Any] = {}
    for key, value in form.items():
        with located(quoted(key)):
            if value is not None:
                fields[key] = _field(key, value, agents, houses)
    if "at_least" not in fields and "at_most" not in fields:
        raise InputError('a limit needs "at_least" or "at_most"')
    limit = Limit(**fields)
    if limit.at_most is not None and limit.at_least > limit.at_most:
        raise InputError(
            f"at_least is {short_amount(limit.at_least)}, which is above at_most, "
            f"{short_amount(limit.at_most)}"
        )
    return limit


def parse_priorities(
    value: object, agents: Sequence[str], houses: Rankings
) -> dict[str, Preference]:
    """The object under "priorities": for some houses, a ranking of the agents."""
    rankings, priorities = Rankings([i for i in agents if i != UNASSIGNED], "agent"), {}
    read: dict[int, Preference] = {}  # one ranking for all houses is read once
    with located('"priorities"'):
        for name, ranking in as_object(value, "the rankings of agents, by house,").items():
            house = houses.member(name)
            with located(f"house {quoted(house)}"):
                if id(ranking) not in read:
                    read[id(ranking)] = rankings.parse(ranking)
                priorities[house] = read[id(ranking)]
    return priorities


def _field(key: str, value: object, agents: Collection[str], houses: Collection[str]) -> object:
    match key:
        case "name":
            return value and parse_name(value, "limit")
        case "agents":
            return _among(value, "agent", agents)
        case "houses":
            return _among(value, "house", houses)
        case "per":
            chosen = _among([value] if isinstance(value, str) else value, "word", _PER)
            return tuple(word for word in _PER if word in chosen)
        case "or_none":
            if not isinstance(value, bool):
                raise InputError(f"expected true or false, not {quoted(value)}")
            return value
    return as_amount(value)


def _among(value: object, kind: str, known: Collection[str]) -> tuple[str, ...]:
    names = tuple(parse_name(name, kind) for name in as_list(value, kind))
    for name in names:
        if name not in known:
            raise InputError(unknown_name(kind, name, known))
    if (repeated := first_repeat(names)) is not None:
        raise InputError(f"{kind} {quoted(repeated)} is named twice")
    return names


def bounds_in(limit: Limit, agents: int, houses: int) -> int:
    """How many limits it counts as, in a market of this size. Caps on cells are not spelt out."""
    if limit.is_cap:
        return 1
    across = houses if limit.houses is None else len(limit.houses)
    down = agents if limit.agents is None else len(limit.agents)
    return (down if "agent" in limit.per else 1) * (across if "house" in limit.per else 1)
