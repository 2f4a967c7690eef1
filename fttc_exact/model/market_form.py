"""Validates the JSON form of a market. Every reader ends here."""

from collections.abc import Collection, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from fttc_exact.errors import InputError, located, quoted, unknown_name
from fttc_exact.model.amounts import ZERO, format_amount, joint_denominator, parse_amount
from fttc_exact.model.assignment import Assignment, pooled
from fttc_exact.model.endow import NOTHING, UNASSIGNED, Refusals, Shares, share_out
from fttc_exact.model.preference import Bundle, Preference
from fttc_exact.model.rankings import Rankings, first_repeat, parse_name
from fttc_exact.sizes import check_pairs

_MARKET_KEYS = ("houses", "agents", "public", "$schema")
_AGENT_KEYS = ("prefers", "owns", "unacceptable")
# A float this short was typed, not computed, so its digits are the amount that was meant.
_TYPED_DIGITS = 12

_parse_again = lru_cache(maxsize=1024)(parse_amount)


def parse_market(
    data: object, endow: str, supply: Mapping[str, object] | None
) -> tuple[tuple[str, ...], dict[str, Preference], Assignment, Refusals, bool]:
    """The fields of the `Market` that `data` describes."""
    form, houses, agents = outline(data)
    rankings = Rankings(houses)
    preferences: dict[str, Preference] = {}
    owns: dict[str, Bundle] = {}
    bundles: dict[object, Bundle] = {}
    refuses = _refusals_beside(data, form, agents, rankings)
    for agent, entry in zip(agents, form["agents"].values(), strict=True):
        try:
            preferences[agent], owns[agent], refused = _agent(entry, rankings, bundles)
        except InputError:
            with located(f"agent {quoted(agent)}"):
                raise
        if refused:
            refuses[agent] = refused
    joint_denominator(owns.values(), limited=True)

    public = _public(form, houses, owns, supply, rankings)
    joint_denominator([public], limited=True)
    shares = share_out(public, owns, refuses, endow)
    houses = _endow(shares, houses, preferences, owns)
    if shares.added:
        joint_denominator(owns.values(), limited=True)

    for agent, refused in refuses.items():
        owned = refused.intersection(owns[agent])
        preferences[agent] = rankings.demote(preferences[agent], owned, refused - owned)
    return houses, preferences, Assignment(houses, owns), refuses, bool(public)


def outline(data: object) -> tuple[Mapping[str, Any], tuple[str, ...], tuple[str, ...]]:
    """The market in `data`, which may be a report, with its houses and its agents."""
    if isinstance(data, Mapping) and "market" in data and "agents" not in data:
        data = data["market"]
    form = _object(data, "a market", _MARKET_KEYS, required=("houses", "agents"))
    with located('"houses"'):
        houses = _names(form["houses"], "house")
    with located('"agents"'):
        agents = _names(list(_object(form["agents"], "the agents, by name,")), "agent")
    check_pairs(len(agents), len(houses))
    return form, houses, agents


def _agent(
    entry: object, rankings: Rankings, bundles: dict[object, Bundle]
) -> tuple[Preference, Bundle, frozenset[str]]:
    form = _object(entry, "an agent", _AGENT_KEYS, required=("prefers",))
    key = "prefers"
    try:  # for every agent, `located` would cost as much as a short ranking
        preference = rankings.parse(form[key])
        key = "owns"
        owns = _owned(form.get(key, {}), rankings, bundles)
        key = "unacceptable"
        return preference, owns, _houses(form[key], rankings) if key in form else frozenset()
    except InputError:
        with located(quoted(key)):
            raise


def _owned(value: object, rankings: Rankings, known: dict[object, Bundle]) -> Bundle:
    """A report spells out equal shares for each agent. They are read once, as one object."""
    if type(value) is not dict or not {str}.issuperset(map(type, (*value, *value.values()))):
        return _positive(_amounts(value, rankings))
    spelling = (*value, *value.values())
    if spelling not in known:
        known[spelling] = _positive(_amounts(value, rankings))
    return known[spelling]


def _refusals_beside(
    data: object, form: object, agents: Collection[str], rankings: Rankings
) -> dict[str, frozenset[str]]:
    """The unacceptable houses that a report lists beside its market."""
    if data is form or not isinstance(data, Mapping) or "unacceptable" not in data:
        return {}
    with located('"unacceptable"'):
        lists = _object(data["unacceptable"], "the houses, by agent,", dict.fromkeys(agents))
        return {agent: _houses(houses, rankings) for agent, houses in lists.items()}


def _houses(names: object, rankings: Rankings) -> frozenset[str]:
    return frozenset(map(rankings.house, _list(names, "house")))


def _public(
    form: Mapping[Any, Any],
    houses: tuple[str, ...],
    owns: Mapping[str, Bundle],
    supply: Mapping[str, object] | None,
    rankings: Rankings,
) -> Bundle:
    """The units that nobody owns yet."""
    if "public" in form or any(owns.values()):
        with located('"public"'):
            public = _amounts(form.get("public", {}), rankings)
    else:
        public = dict.fromkeys(houses, Fraction(1))
    if supply is not None:
        owned = pooled(owns.values())
        with located("the supply"):
            for house, units in _amounts(supply, rankings).items():
                public[house] = units - owned.get(house, ZERO)
                if public[house] < 0:
                    raise InputError(
                        f"house {quoted(house)} has {format_amount(units)} units, "
                        f"but the agents own {format_amount(owned[house])}"
                    )
    return _positive(public)


def _endow(
    shares: Shares,
    houses: tuple[str, ...],
    preferences: dict[str, Preference],
    owns: dict[str, Bundle],
) -> tuple[str, ...]:
    """Add the shares to `owns` and `preferences`, and give the houses that there are then."""
    if shares.needs_house_nothing:
        if NOTHING in houses:
            raise InputError(f"the house name {quoted(NOTHING)} is needed by the endowment rule")
        houses += (NOTHING,)
        extended: dict[Preference, Preference] = {}
        for agent, preference in preferences.items():
            longer = Preference((*preference.classes, (NOTHING,)))
            preferences[agent] = extended.setdefault(preference, longer)
    for agent, added in shares.added.items():
        owns[agent] = pooled([owns[agent], added]) if owns[agent] else added
    if shares.unassigned:
        if UNASSIGNED in owns:
            raise InputError(f"the agent name {quoted(UNASSIGNED)} is needed by the endowment rule")
        preferences[UNASSIGNED] = Preference((houses,))
        owns[UNASSIGNED] = shares.unassigned
    return houses


def _amounts(value: object, rankings: Rankings) -> dict[str, Fraction]:
    amounts: dict[str, Fraction] = {}
    for name, amount in _object(value, "the amounts, by house,").items():
        house = rankings.house(name)
        if house in amounts:
            raise InputError(f"house {quoted(house)} is named twice")
        try:
            read = _parse_again if type(amount) in (str, int) else parse_amount
            amounts[house] = read(_typed_digits(amount))
        except InputError as error:
            raise InputError(error.cause, f"house {quoted(house)}") from None
    return amounts


def _typed_digits(amount: object) -> object:
    if type(amount) is float and float(f"{amount:.{_TYPED_DIGITS}g}") == amount:
        return repr(amount)
    return amount


def _positive(amounts: Bundle) -> Bundle:
    return {house: amount for house, amount in amounts.items() if amount}


def _names(value: object, kind: str) -> tuple[str, ...]:
    names = tuple(parse_name(name, kind) for name in _list(value, kind))
    if not names:
        raise InputError(f"a market needs at least one {kind}")
    if (repeated := first_repeat(names)) is not None:
        raise InputError(f"{kind} {quoted(repeated)} is named twice")
    return names


def _list(value: object, kind: str) -> Collection[object]:
    if not isinstance(value, list | tuple):
        raise InputError(f"expected a list of {kind}s in [ ], not {quoted(value)}")
    return value


def _object(
    value: object, what: str, keys: Collection[str] = (), required: Collection[str] = ()
) -> Mapping[Any, Any]:
    if not isinstance(value, dict | Mapping):  # the first test is the faster
        raise InputError(f"expected {what} in {{ }}, not {quoted(value)}")
    for key in value if keys else ():
        if key not in keys:
            raise InputError(unknown_name("key", key, keys))
    for key in required:
        if key not in value:
            raise InputError(f"the key {quoted(key)} is missing")
    return value
