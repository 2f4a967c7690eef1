"""Which assignments are possible: those that hand out the supply, and meet every limit.

A limit bounds the sum of a rectangle of cells. With `per` it stands for one such bound for each
of its agents, each of its houses, or each of its cells.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from fttc_exact.model.amounts import ZERO, format_amount
from fttc_exact.model.preference import Bundle
from fttc_exact.model.read_only import read_only_rows
from fttc_exact.model.wording import listed, printable, short_amount

UNASSIGNED = "(unassigned)"
NOTHING = "(nothing)"

Rows = Mapping[str, Bundle]


class Limit(NamedTuple):
    """A limit as it was stated. No list of agents, or of houses, means all the real ones."""

    name: str = ""
    agents: tuple[str, ...] | None = None
    houses: tuple[str, ...] | None = None
    per: tuple[str, ...] = ()
    at_least: Fraction = ZERO
    at_most: Fraction | None = None
    or_none: bool = False

    @property
    def is_cap(self) -> bool:
        """Whether all that it says is that each of its cells holds at most `at_most`."""
        one_agent = "agent" in self.per or len(self.agents or ()) == 1
        one_house = "house" in self.per or len(self.houses or ()) == 1
        if self.at_least or self.at_most is None:
            return False
        return not self.at_most or (one_agent and one_house)

    def __str__(self) -> str:
        """What it says, as "Bio and Chem: at most 3"."""
        cells = " in ".join(listed(names) for names in (self.agents, self.houses) if names)
        least = f"at least {short_amount(self.at_least)}" * bool(self.at_least)
        most = "" if self.at_most is None else f"at most {short_amount(self.at_most)}"
        says = " and ".join(filter(None, [least, most])) + ", or none" * self.or_none
        each = f" for each {' and '.join(self.per)}" * bool(self.per)
        return f"{cells or 'all'}: {says or 'any amount'}{each}"

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        form = {
            "name": self.name or None,
            "agents": None if self.agents is None else list(self.agents),
            "houses": None if self.houses is None else list(self.houses),
            "per": list(self.per) or None,
            "at_least": format_amount(self.at_least)
            if self.at_least or self.at_most is None
            else None,
            "at_most": None if self.at_most is None else format_amount(self.at_most),
            "or_none": self.or_none or None,
        }
        return {key: value for key, value in form.items() if value is not None}


class Bound(NamedTuple):
    """One bounded sum. The place of its limit, with the agent or house of its `per`, names it."""

    limit: int
    agent: str | None
    house: str | None
    agents: tuple[str, ...]
    houses: tuple[str, ...]
    at_least: Fraction
    at_most: Fraction | None
    or_none: bool
    name: str

    @property
    def title(self) -> str:
        """How a message cites it."""
        whose = listed([each for each in (self.agent, self.house) if each is not None])
        return printable(self.name or f"limit {self.limit + 1}") + f" ({whose})" * bool(whose)

    def total(self, x: Rows) -> Fraction:
        """The sum of its cells in an assignment."""
        held, houses = getattr(x, "held", x), set(self.houses)
        return sum((a for i in self.agents for h, a in held[i].items() if h in houses), ZERO)

    def broken_by(self, total: Fraction) -> str:
        """Why it does not allow this sum."""
        if self.at_most is not None and total > self.at_most:
            says = f"at most {short_amount(self.at_most)}"
        else:
            says = f"at least {short_amount(self.at_least)}" + " or none" * self.or_none
        return f"{self.title} takes {says}, and has {short_amount(total)}"

    def allows(self, total: Fraction | int) -> bool:
        if self.at_most is not None and total > self.at_most:
            return False
        return total >= self.at_least or (self.or_none and not total)


@dataclass(frozen=True, eq=False)
class Possible:
    """The assignments to `agents` that hand out exactly `supply` and meet `limits`.

    >>> one_each = Limit(per=("agent",), at_most=Fraction(1))
    >>> possible = Possible(("1", "2"), {"a": Fraction(2)}, (one_each,))
    >>> [bound.title for bound, _ in possible.broken({"1": {"a": Fraction(2)}, "2": {}})]
    ['limit 1 (1)']
    """

    agents: tuple[str, ...]
    supply: Bundle
    limits: tuple[Limit, ...]

    @cached_property
    def people(self) -> tuple[str, ...]:
        """The agents, without the one that stands for empty seats."""
        return tuple(agent for agent in self.agents if agent != UNASSIGNED)

    @cached_property
    def real_houses(self) -> tuple[str, ...]:
        """The houses, without the one that stands for going without."""
        return tuple(house for house in self.supply if house != NOTHING)

    def cells(self, limit: Limit) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The agents and the houses of a limit."""
        return (
            self.people if limit.agents is None else limit.agents,
            self.real_houses if limit.houses is None else limit.houses,
        )

    def bound(self, place: int, agent: str | None = None, house: str | None = None) -> Bound:
        """The bound of one limit, for this agent or house of its `per`."""
        limit = self.limits[place]
        agents, houses = self.cells(limit)
        agents, houses = (
            (agents if agent is None else (agent,)),
            (houses if house is None else (house,)),
        )
        return Bound(
            place,
            agent,
            house,
            agents,
            houses,
            limit.at_least,
            limit.at_most,
            limit.or_none,
            limit.name,
        )

    def bounds(self, caps: bool = True) -> Iterator[Bound]:
        """Every bounded sum. Without `caps`, it leaves out those that `self.caps` covers."""
        for place, limit in enumerate(self.limits):
            if caps or not limit.is_cap:
                for agent, house in self._per(limit):
                    yield self.bound(place, agent, house)

    @cached_property
    def caps(self) -> Rows:
        """The most that each agent may hold of a house, where a limit says just that."""
        capped_by: dict[str, list[int]] = defaultdict(list)
        for place, limit in enumerate(self.limits):
            for agent in self.cells(limit)[0] if limit.is_cap else ():
                capped_by[agent].append(place)
        rows = {places: self._least_caps(places) for places in set(map(tuple, capped_by.values()))}
        return read_only_rows({i: rows.get(tuple(capped_by.get(i, ())), {}) for i in self.agents})

    def broken(self, x: Rows) -> Iterator[tuple[Bound, Fraction]]:
        """Each bound that an assignment breaks, with its sum."""
        held = getattr(x, "held", x)
        for place, limit in enumerate(self.limits):
            totals, any_of_them = self._totals(limit, held), self.bound(place)
            zero_is_allowed = any_of_them.allows(0)
            for key in totals if zero_is_allowed else self._per(limit):
                if not any_of_them.allows(total := totals.get(key, 0)):
                    yield self.bound(place, *key), Fraction(total)

    def _per(self, limit: Limit) -> Iterator[tuple[str | None, str | None]]:
        agents, houses = self.cells(limit)
        return product(
            agents if "agent" in limit.per else [None], houses if "house" in limit.per else [None]
        )

    def _totals(
        self, limit: Limit, held: Rows
    ) -> dict[tuple[str | None, str | None], Fraction | int]:
        agents, houses = self.cells(limit)
        inside, per_agent, per_house = set(houses), "agent" in limit.per, "house" in limit.per
        totals: dict[tuple[str | None, str | None], Fraction | int] = defaultdict(int)
        for agent in agents:
            for house, amount in held[agent].items():
                if house in inside:  # whole numbers add many times faster as `int`
                    key = agent if per_agent else None, house if per_house else None
                    totals[key] += amount.numerator if amount.denominator == 1 else amount
        return totals

    def _least_caps(self, places: Collection[int]) -> Bundle:
        row: dict[str, Fraction] = {}
        for limit in map(self.limits.__getitem__, places):
            assert limit.at_most is not None
            for house in self.cells(limit)[1]:
                row[house] = min(limit.at_most, row.get(house, limit.at_most))
        return row
