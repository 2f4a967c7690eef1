"""Validates the JSON form of a market. Every reader ends here."""

from collections.abc import Collection, Mapping
from fractions import Fraction
from itertools import chain
from typing import Any, cast

from fttc_exact.errors import InputError, located, quoted
from fttc_exact.model.amounts import ZERO, format_amount, joint_denominator
from fttc_exact.model.assignment import Assignment, pooled
from fttc_exact.model.endow import (
    NOTHING,
    UNASSIGNED,
    Shares,
    seat_limits,
    share_out,
    share_out_seats,
    whole_owners,
)
from fttc_exact.model.json_values import as_amount, as_count, as_list, as_object
from fttc_exact.model.limit_form import parse_limits, parse_priorities
from fttc_exact.model.limits import Limit
from fttc_exact.model.preference import Bundle, Preference
from fttc_exact.model.rankings import Rankings, first_repeat, parse_name
from fttc_exact.sizes import check_pairs

_MARKET_KEYS = ("houses", "agents", "public", "limits", "priorities", "$schema")
_AGENT_KEYS = ("prefers", "owns", "unacceptable", "seats", "listed")


class _Agents:
    """What the agents' entries say, and what a document lists beside them."""

    def __init__(self, rankings: Rankings) -> None:
        self.rankings = rankings
        self.preferences: dict[str, Preference] = {}
        self.owns: dict[str, Bundle] = {}
        self.refuses: dict[str, frozenset[str]] = {}
        self.seats: dict[str, int] = {}
        self.listed: dict[str, int] = {}
        self._bundles: dict[object, Bundle] = {}

    def read(self, agent: str, entry: object) -> None:
        key = ""
        try:  # for every agent, `located` would cost as much as a short ranking
            form = as_object(entry, "an agent", _AGENT_KEYS, required=("prefers",))
            self.preferences[agent], listed = self.rankings.parse_listed(form[key := "prefers"])
            self.owns[agent] = _owned(form.get(key := "owns", {}), self.rankings, self._bundles)
            if listed is not None:
                self.listed[agent] = listed
            for key in "unacceptable", "seats", "listed":
                if key in form:
                    self.read_key(agent, key, form[key])
        except InputError:
            with located(f"agent {quoted(agent)}"), located(key and quoted(key)):
                raise

    def read_key(self, agent: str, key: str, value: object) -> None:
        if key == "unacceptable":
            if houses := frozenset(map(self.rankings.member, as_list(value, "house"))):
                self.refuses[agent] = houses
        elif key == "seats":
            self.seats[agent] = as_count(value)
        elif (listed := as_count(value)) < self.preferences[agent].depth:
            self.listed[agent] = listed
        else:
            self.listed.pop(agent, None)

    def refuse_unlisted(self) -> None:
        for agent, listed in self.listed.items():
            unlisted = {
                *chain(*self.preferences[agent].classes[listed:]),
                *self.refuses.get(agent, ()),
            }
            unlisted.discard(NOTHING)
            refused = frozenset(unlisted)  # a copy of a set has the smallest table
            if refused and agent != UNASSIGNED:
                self.refuses[agent] = refused

    def demote_refused(self) -> None:
        for agent, refused in self.refuses.items():
            preference, owned = self.preferences[agent], refused.intersection(self.owns[agent])
            if agent in self.listed:
                listed = preference.classes[: self.listed[agent]]
                self.listed[agent] = sum(not refused.issuperset(tier) for tier in listed)
            groups = (owned, refused - owned) if owned else (refused,)
            self.preferences[agent] = self.rankings.demote(preference, *groups)


def parse_market(
    data: object, endow: str, supply: Mapping[str, object] | None, only_listed: bool
) -> dict[str, Any]:
    """The fields of the `Market` that `data` describes."""
    form, houses, names = outline(data)
    beside = {} if data is form else cast("Mapping[str, Any]", data)  # a document's other keys
    endow = beside.get("endow", endow)
    agents = _Agents(rankings := Rankings(houses))
    for agent, entry in zip(names, form["agents"].values(), strict=True):
        agents.read(agent, entry)
    for key in "unacceptable", "listed":
        with located(quoted(key)):
            for agent, value in _by_agent(beside.get(key, {}), names).items():
                agents.read_key(agent, key, value)
    if only_listed or beside.get("only_listed"):
        agents.refuse_unlisted()
    owns = agents.owns
    joint_denominator(owns.values(), limited=True)
    public = _public(form, houses, owns, supply, rankings)
    joint_denominator([public], limited=True)

    limits = parse_limits(form.get("limits", ()), names, houses)
    priorities = parse_priorities(form.get("priorities", {}), names, rankings)
    tenants = _tenants(agents, beside, endow)
    shares, limits = _shares(agents, public, endow, limits, bool(priorities))
    houses = _endow(shares, houses, agents.preferences, owns)
    if shares.added:
        joint_denominator(owns.values(), limited=True)
    agents.demote_refused()
    return {
        "houses": houses,
        "preferences": agents.preferences,
        "endowment": Assignment(houses, owns, limits=limits),
        "unacceptable": agents.refuses,
        "had_public_houses": bool(public),
        "limits": limits,
        "priorities": priorities,
        "listed": agents.listed,
        "owned_before_seats": tenants,
    }


def _shares(
    agents: _Agents, public: Bundle, endow: str, limits: tuple[Limit, ...], has_priorities: bool
) -> tuple[Shares, tuple[Limit, ...]]:
    """What the endowment rule hands out, and the limits with those that the seats add."""
    if agents.seats and endow != "seat":
        place = f'agent {quoted(next(iter(agents.seats)))}, "seats"'
        raise InputError("a number of seats needs --endow seat", place)
    seats = {agent: agents.seats.get(agent, 1) for agent in agents.owns}
    has_limits = bool(limits) or set(seats.values()) != {1}
    if endow != "seat" or not (has_limits or has_priorities):
        return share_out(public, agents.owns, agents.refuses, endow), limits
    if NOTHING in agents.rankings and not public and not agents.seats:  # they are shared out
        return Shares({}, {}), limits
    if has_limits:
        limits += tuple(seat_limits(seats))
    return share_out_seats(public, agents.owns, agents.refuses, seats, limits), limits


def _tenants(agents: _Agents, beside: Mapping[str, Any], endow: str) -> Mapping[str, Bundle] | None:
    """What agents own before seats are shared out. None in a market that is not one of seats."""
    if "tenants" in beside:
        with located('"tenants"'):
            owned = _by_agent(beside["tenants"], agents.owns)
            return {i: _positive(_amounts(row, agents.rankings)) for i, row in owned.items()}
    if endow != "seat" and "listed" not in beside:
        return None
    shared_out = NOTHING in agents.rankings or UNASSIGNED in agents.owns
    if shared_out or (len(beside) > 0 and "endow" not in beside):
        return whole_owners(agents.owns)
    return {agent: owns for agent, owns in agents.owns.items() if owns}


def outline(data: object) -> tuple[Mapping[str, Any], tuple[str, ...], tuple[str, ...]]:
    """The market in `data`, which may be a report, with its houses and its agents."""
    if isinstance(data, Mapping) and "market" in data and "agents" not in data:
        data = data["market"]
    form = as_object(data, "a market", _MARKET_KEYS, required=("houses", "agents"))
    with located('"houses"'):
        houses = _names(form["houses"], "house")
    with located('"agents"'):
        agents = _names(list(as_object(form["agents"], "the agents, by name,")), "agent")
    check_pairs(len(agents), len(houses))
    return form, houses, agents


def _owned(value: object, rankings: Rankings, known: dict[object, Bundle]) -> Bundle:
    """A report spells out equal shares for each agent. They are read once, as one object."""
    if type(value) is not dict or not {str}.issuperset(map(type, (*value, *value.values()))):
        return _positive(_amounts(value, rankings))
    spelling = (*value, *value.values())
    if spelling not in known:
        known[spelling] = _positive(_amounts(value, rankings))
    return known[spelling]


def _by_agent(value: object, agents: Collection[str]) -> Mapping[str, Any]:
    return as_object(value, "a value for each agent", dict.fromkeys(agents))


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
    for name, amount in as_object(value, "the amounts, by house,").items():
        house = rankings.member(name)
        if house in amounts:
            raise InputError(f"house {quoted(house)} is named twice")
        try:
            amounts[house] = as_amount(amount)
        except InputError as error:
            raise InputError(error.cause, f"house {quoted(house)}") from None
    return amounts


def _positive(amounts: Bundle) -> Bundle:
    return {house: amount for house, amount in amounts.items() if amount}


def _names(value: object, kind: str) -> tuple[str, ...]:
    names = tuple(parse_name(name, kind) for name in as_list(value, kind))
    if not names:
        raise InputError(f"a market needs at least one {kind}")
    if (repeated := first_repeat(names)) is not None:
        raise InputError(f"{kind} {quoted(repeated)} is named twice")
    return names
