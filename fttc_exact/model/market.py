"""A housing market with fractional endowments."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any

from fttc_exact.errors import InputError
from fttc_exact.model.amounts import ZERO, joint_denominator, parse_amount
from fttc_exact.model.assignment import Assignment, pooled_rows
from fttc_exact.model.assignment_form import cells, parse_assignment
from fttc_exact.model.endow import NOTHING, UNASSIGNED, Refusals, whole_owners
from fttc_exact.model.limits import Limit, Possible
from fttc_exact.model.market_form import parse_market
from fttc_exact.model.notebook import market_html
from fttc_exact.model.pickles import PublicClass, restore
from fttc_exact.model.preference import Bundle, Preference
from fttc_exact.model.rankings import Rankings
from fttc_exact.model.read_only import ReadOnly, Value, distinct_rows, read_only, read_only_rows
from fttc_exact.model.renamings import limit_among, limit_renamed, ranking_in, renaming
from fttc_exact.model.wording import bundle_text

_LONGEST_WRITTEN_LAST_CLASS = 12


@dataclass(frozen=True)
class Market:
    """Agents who rank houses and own parts of them. Build one with `from_dict`.

    The order of `agents`, and of `houses`, breaks ties in the mechanisms. `unacceptable` has
    the houses that agents marked so. Their preferences rank those last, and alone decide outcomes.
    `priorities` has some houses' rankings of the agents. For an agent who left houses out, or
    scored them zero, `listed` says how many of its classes it did list.

    >>> market = Market.from_dict({"houses": ["a", "b"], "agents": {
    ...     "1": {"prefers": "b > a", "owns": {"a": "1/2"}},
    ...     "2": {"prefers": "a", "owns": {"b": 1}}}})
    >>> market.endowment["1"]["a"], str(market.preferences["2"])
    (Fraction(1, 2), 'a > b')
    """

    houses: tuple[str, ...]
    preferences: Mapping[str, Preference]
    endowment: Assignment
    unacceptable: Refusals = field(default_factory=dict, repr=False)
    had_public_houses: bool = field(default=False, repr=False)
    limits: tuple[Limit, ...] = field(default=(), repr=False)
    priorities: Mapping[str, Preference] = field(default_factory=dict, repr=False)
    listed: Mapping[str, int] = field(default_factory=dict, repr=False)
    owned_before_seats: Mapping[str, Bundle] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "houses", tuple(self.houses))
        object.__setattr__(self, "preferences", read_only(self.preferences))
        refused = {agent: frozenset(houses) for agent, houses in self.unacceptable.items()}
        object.__setattr__(self, "unacceptable", ReadOnly(refused))
        object.__setattr__(self, "limits", tuple(map(Limit._make, self.limits)))
        object.__setattr__(self, "priorities", read_only(self.priorities))
        object.__setattr__(self, "listed", read_only(self.listed))
        if self.owned_before_seats is not None:
            object.__setattr__(self, "owned_before_seats", read_only_rows(self.owned_before_seats))
        if self.endowment.limits != self.limits:
            object.__setattr__(self, "endowment", replace(self.endowment, limits=self.limits))

    def __reduce__(self) -> tuple[object, ...]:
        before = self.owned_before_seats
        return PublicClass("Market"), (
            self.houses,
            dict(self.preferences),
            self.endowment,
            dict(self.unacceptable),
            self.had_public_houses,
            tuple(map(tuple, self.limits)),
            dict(self.priorities),
            dict(self.listed),
            None if before is None else {agent: dict(row) for agent, row in before.items()},
        )

    __setstate__ = restore

    def __deepcopy__(self, memo: object) -> "Market":
        return self

    @classmethod
    def from_dict(
        cls,
        data: Mapping[str, Any],
        *,
        endow: str = "equal",
        supply: Mapping[str, object] | None = None,
        only_listed: bool = False,
    ) -> "Market":
        """Validate the JSON form of a market, or of a report, and share out public houses.

        `endow` is "equal", "unit", "priority" or "seat". `supply` gives the units of each house.
        With `only_listed`, a house that an agent left out is unacceptable to it.
        """
        return cls(**parse_market(data, endow, supply, only_listed))

    @cached_property
    def agents(self) -> tuple[str, ...]:
        """The agents, highest priority first."""
        return tuple(self.preferences)

    @cached_property
    def supply(self) -> Bundle:
        """The units of each house."""
        return ReadOnly(dict.fromkeys(self.houses, ZERO) | pooled_rows(self.endowment.held))

    @cached_property
    def denominator(self) -> int:
        """The least L that makes every endowment a multiple of 1/L."""
        return joint_denominator(self.endowment.held.values())

    @cached_property
    def possible(self) -> Possible:
        """Which assignments there can be."""
        return Possible(self.agents, self.supply, self.limits)

    @cached_property
    def tenants(self) -> Mapping[str, Bundle]:
        """The houses that agents own themselves, and not as chances of public seats."""
        return (
            whole_owners(self.endowment.held)
            if self.owned_before_seats is None
            else self.owned_before_seats
        )

    @property
    def is_plain(self) -> bool:
        """Whether it has neither limits nor priorities."""
        return not self.limits and not self.priorities

    def require_plain(self, what: str) -> None:
        """Refuse limits and priorities on behalf of something that does not know them."""
        if not self.is_plain:
            has = "limits" if self.limits else "priorities"
            raise InputError(f"{what} does not take a market with {has}")

    def format(self, kind: str) -> str:
        """The format of a document about it. Older releases refuse the one for limits."""
        return f"fttc-{kind}/{1 if self.is_plain else 2}"

    def priority(self, house: str, agent: str) -> int:
        """The agent's class at the house, from 0 for the highest. `(unassigned)` is in none."""
        if (ranking := self.priorities.get(house)) is None:
            return 0
        return ranking.rank.get(agent, ranking.depth)

    def assignment(self, amounts: object) -> Assignment:
        """Validate nested dicts, rows, a numpy array or a sympy matrix as an assignment here.

        It must hand out the supply. Whether it meets the limits is the axiom `feasible`.
        """
        x = parse_assignment(self.preferences, self.supply, amounts)
        return replace(x, limits=self.limits) if self.limits else x

    def with_preference(self, agent: str, preference: Preference) -> "Market":
        """The market in which `agent` reports `preference`, completed as in a file."""
        if agent not in self.preferences:
            raise KeyError(agent)
        stated, listed = Rankings(self.houses).parse_listed(preference.classes)
        market = self.with_preferences({agent: stated})
        return (
            market if listed is None else replace(market, listed={**market.listed, agent: listed})
        )

    def with_preferences(self, preferences: Mapping[str, Preference]) -> "Market":
        """The market in which these agents report these rankings, each of all the houses."""
        return replace(
            self,
            preferences=ReadOnly({**self.preferences, **preferences}),
            unacceptable=_without(self.unacceptable, preferences),
            listed=_without(self.listed, preferences),
        )

    def with_endowment(self, owns: Mapping[str, Mapping[str, Any]]) -> "Market":
        """The market in which these agents own these amounts instead. The supply follows."""
        rows = owns.held if isinstance(owns, Assignment) else self._checked(owns)
        endowment = Assignment(self.houses, {**self.endowment.held, **rows})
        return replace(self, endowment=endowment, had_public_houses=False, owned_before_seats=None)

    def without_limits(self) -> "Market":
        return replace(self, limits=())

    def among(self, agents: Collection[str]) -> "Market":
        """These agents alone, in this order, with what they own and the limits that bind them.

        Those are every `at_most`, and each `at_least` whose agents are all among them.
        """
        kept = {agent: agent for agent in agents}
        inside = (limit_among(limit, kept, self.possible) for limit in self.limits)
        market = self._mapped(kept, {house: house for house in self.houses})
        everyone = len(kept) == len(self.agents)
        return market if everyone else replace(market, limits=tuple(filter(None, inside)))

    def renamed(
        self, agents: Mapping[str, str] | None = None, houses: Mapping[str, str] | None = None
    ) -> "Market":
        """The market in which agents or houses take new names, and all that they have follows.

        Where the new names are the old ones in another order, the market keeps its order of names.
        """
        market = self._mapped(renaming(self.agents, agents), renaming(self.houses, houses))
        limits = (limit_renamed(limit, agents or {}, houses or {}) for limit in self.limits)
        return replace(market, limits=tuple(limits))

    def _mapped(self, agents: Mapping[str, str], houses: Mapping[str, str]) -> "Market":
        """Everything but the limits, for the agents and houses that these give new names."""

        def by_agent(
            values: Mapping[str, Value], new: Callable[[Value], Value]
        ) -> dict[str, Value]:
            done = {key: new(value) for key, value in distinct_rows(values).items()}
            return {name: done[id(values[i])] for i, name in agents.items() if i in values}

        def bundle(row: Bundle) -> Bundle:
            return {houses[house]: units for house, units in row.items()}

        same_houses = all(house == name for house, name in houses.items())
        before, names = self.owned_before_seats, tuple(houses.values())
        return replace(
            self,
            houses=names,
            preferences=by_agent(
                self.preferences, (lambda p: p) if same_houses else ranking_in(houses)
            ),
            endowment=Assignment(
                names, by_agent(self.endowment.held, read_only if same_houses else bundle)
            ),
            unacceptable=by_agent(
                self.unacceptable, lambda row: frozenset(map(houses.__getitem__, row))
            ),
            priorities={houses[h]: ranking_in(agents)(p) for h, p in self.priorities.items()},
            listed=by_agent(self.listed, int),
            owned_before_seats=None if before is None else by_agent(before, bundle),
        )

    def _checked(self, owns: Mapping[str, Mapping[str, Any]]) -> dict[str, Bundle]:
        rows: dict[str, dict[str, Fraction]] = {agent: {} for agent in owns}
        for agent, house, value in cells(self.preferences, self.supply, owns):
            if amount := parse_amount(value):
                rows[agent][house] = amount
        return dict(rows)

    def refuses(self, agent: str, house: str) -> bool:
        """Whether `agent` marked `house` unacceptable, or ranks it below `(nothing)`."""
        rank = self.preferences[agent].rank
        return house in self.unacceptable.get(agent, ()) or rank[house] > rank.get(NOTHING, inf)

    def bundle_text(self, agent: str, bundle: Bundle, full: bool = False) -> str:
        """A bundle as `agent` sees it: best house first, and those that it refuses marked so."""
        refused = {house for house in bundle if self.refuses(agent, house)}
        return bundle_text(bundle, self.preferences[agent], full, refused)

    def choice(self, agent: str, house: str) -> int | None:
        """1 for a first choice, 2 for a second... `(nothing)` and refused houses are no choice."""
        if house == NOTHING or self.refuses(agent, house):
            return None
        return self.preferences[agent].rank[house] + 1

    def left_out(self, agent: str, house: str) -> bool:
        """Whether `agent` did not list `house`, or scored it zero, though it accepts it."""
        if agent not in self.listed or house == NOTHING or self.refuses(agent, house):
            return False
        return self.preferences[agent].rank[house] >= self.listed[agent]

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, with public and unacceptable houses already applied."""
        owns = self.endowment.to_dict()
        form: dict[str, Any] = {"houses": list(self.houses), "agents": {}}
        for agent, preference in self.preferences.items():
            form["agents"][agent] = {"prefers": _written(preference), "owns": owns[agent]}
        if not any(owns.values()):
            form["public"] = {}  # otherwise each house would be read back as one public unit
        if self.limits:
            form["limits"] = [limit.to_dict() for limit in self.limits]
        if self.priorities:
            form["priorities"] = {house: _written(p) for house, p in self.priorities.items()}
        return form

    def in_document(self) -> dict[str, Any]:
        """The keys by which a report holds it."""
        refused = {
            agent: [house for house in self.houses if house in houses]
            for agent in self.agents
            if (houses := self.unacceptable.get(agent))
        }
        keys = {"market": self.to_dict(), **({"unacceptable": refused} if refused else {})}
        if self.owned_before_seats is None:
            return keys
        if listed := {
            agent: self.listed.get(agent, p.depth)
            for agent, p in self.preferences.items()
            if agent != UNASSIGNED and self.listed.get(agent, p.depth) != _classes_written(p)
        }:
            keys["listed"] = listed
        if self.tenants != whole_owners(self.endowment.held):
            keys["tenants"] = Assignment(self.houses, self.tenants).to_dict()
        return keys

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """How Hypothesis shows a failing example: as code that makes it again."""
        keys = self.in_document()
        printer.text(f"Market.from_dict({keys if len(keys) > 1 else keys['market']})")

    def _repr_html_(self) -> str:
        return market_html(self.preferences, self.endowment.held, self.limits, self.priorities)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Market) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @property
    def _identity(self) -> tuple[object, ...]:
        priorities = frozenset(self.priorities.items())
        return self.houses, tuple(self.preferences.items()), self.endowment, self.limits, priorities


def _classes_written(preference: Preference) -> int:
    """A long last class is not written, since those left out tie last."""
    return preference.depth - (len(preference.classes[-1]) > _LONGEST_WRITTEN_LAST_CLASS)


def _written(preference: Preference) -> list[str | list[str]]:
    return Preference(preference.classes[: _classes_written(preference)]).to_list()


def _without(values: Mapping[str, Value], agents: Collection[str]) -> Mapping[str, Value]:
    return values and {agent: value for agent, value in values.items() if agent not in agents}
