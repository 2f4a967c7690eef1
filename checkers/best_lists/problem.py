"""A market as a problem of whole seats: who would take which, and what every list must keep.

What tenants own, and the seats kept from a published list, become limits like any other. Agents
and houses are in the order of their names, so that nothing depends on the order of the rows.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from fttc_exact.errors import quoted
from fttc_exact.mechanisms.domains import OutsideDomainError
from fttc_exact.model.amounts import ZERO
from fttc_exact.model.endow import NOTHING, UNASSIGNED, seat_limits
from fttc_exact.model.limits import Limit, Possible
from fttc_exact.model.market import Market
from fttc_exact.model.preference import Bundle
from fttc_exact.model.seating import sizes
from fttc_exact.model.wording import short_amount

Classes = tuple[tuple[str, ...], ...]
SeatList = Mapping[str, Mapping[str, int]]  # each agent's seats, by house
Kept = Mapping[str, Collection[str]]

LEFT_OUT = 0  # in place of a choice
NO_LIMIT = Limit(agents=(), at_most=ZERO)  # holds a limit's place, by which proofs name it

ONE_IN_A_HOUSE = seat_limits({"": 2})[-1]


class Applicant(NamedTuple):
    """The classes that an agent listed, those that it left out but accepts, and the rest."""

    seats: int
    choices: Classes
    others: Classes
    refused: Classes

    def choice(self, house: str) -> int:
        """1 for a first choice, and so on, or `LEFT_OUT`."""
        for choice, tier in enumerate(self.choices, start=1):
            if house in tier:
                return choice
        return LEFT_OUT

    def depth(self, house: str) -> int:
        """0 for a first choice. Those left out come after all the choices, and no seat last."""
        if house == NOTHING:
            return len(self.choices) + 1
        return (self.choice(house) or len(self.choices) + 1) - 1

    def best_first(self, houses: Iterable[str]) -> list[str]:
        return sorted(houses, key=lambda house: (self.depth(house), house))

    def accepted(self) -> Iterator[str]:
        return chain.from_iterable(self.choices + self.others)


@dataclass(frozen=True)
class SeatProblem:
    """`limits` begins with the `stated` ones of the market, and goes on with tenants and `kept`."""

    applicants: Mapping[str, Applicant]
    supply: Mapping[str, int]
    limits: tuple[Limit, ...]
    stated: int
    kept: Kept

    @cached_property
    def possible(self) -> Possible:
        """The limits that some list could break."""
        supply = {house: Fraction(units) for house, units in self.supply.items()}
        binding = tuple(NO_LIMIT if self._is_idle(limit) else limit for limit in self.limits)
        return Possible(tuple(self.applicants), supply, binding)

    @cached_property
    def wanted(self) -> int:
        """The number of seats that the agents would take."""
        return sum(applicant.seats for applicant in self.applicants.values())

    @property
    def has_holders(self) -> bool:
        """Whether anybody is a tenant, or keeps a seat."""
        return any(limit.at_least for limit in self.limits[self.stated :])

    def under(self, places: Collection[int]) -> "SeatProblem":
        """Whether just these limits can be met. Agents whom none of them needs take no seats."""
        limits = tuple(
            limit if place in places or limit is ONE_IN_A_HOUSE else NO_LIMIT
            for place, limit in enumerate(self.limits)
        )
        needed = {i for each in limits if each.at_least for i in self.possible.cells(each)[0]}
        absent = Applicant(0, (), (), ())
        applicants = {i: each if i in needed else absent for i, each in self.applicants.items()}
        return replace(self, limits=limits, applicants=applicants)

    def tally(self, seats: SeatList) -> Counter[int]:
        """How many of a list's seats are at each choice."""
        tally = Counter[int]()
        for agent, row in seats.items():
            for house, units in row.items():
                tally[self.applicants[agent].choice(house)] += units
        return tally

    def _is_idle(self, limit: Limit) -> bool:
        """Whether it bounds single agents, by no less than their seats."""
        if limit.at_least or not ("agent" in limit.per or len(limit.agents or ()) == 1):
            return False
        agents = self.applicants if limit.agents is None else limit.agents
        most_seats = max((self.applicants[agent].seats for agent in agents), default=0)
        return limit.at_most is None or limit.at_most >= most_seats


def seat_problem(market: Market, kept: Kept) -> SeatProblem:
    """Each agent is to have as many seats as it owns units, and to keep those that are `kept`."""
    seats = {i: _whole(size, i, "agent") for i, size in sizes(market).items() if i != UNASSIGNED}
    supply = {
        h: _whole(market.supply[h], h, "house") for h in sorted(market.houses) if h != NOTHING
    }
    stated, of_seats = market.limits, tuple(seat_limits(seats) if seats else ())
    if from_seats := stated[-len(of_seats) :] == of_seats:
        stated = stated[: len(stated) - len(of_seats)]
    for limit in stated:
        if UNASSIGNED in (limit.agents or ()) or NOTHING in (limit.houses or ()):
            raise OutsideDomainError(
                f"a list of seats has no {UNASSIGNED} and no {NOTHING}, so a limit cannot name "
                f"them: {limit}"
            )
    applicants = {i: _applicant(market, i, seats[i], kept.get(i, ())) for i in sorted(seats)}
    limits = list(stated)
    for agent in sorted(market.tenants.keys() & seats.keys()):
        limits += _tenant_limits(market, agent, market.tenants[agent])
    for agent in sorted(kept):
        limits += (
            Limit(f"{agent} keeps its seat in {house}", (agent,), (house,), at_least=Fraction(1))
            for house in sorted(kept[agent])
        )
    limits += [ONE_IN_A_HOUSE] * (from_seats and ONE_IN_A_HOUSE in of_seats)
    return SeatProblem(applicants, supply, tuple(limits), len(stated), kept)


def _whole(units: Fraction, name: str, kind: str) -> int:
    if units.denominator != 1:
        has = f"has a supply of {short_amount(units)}"
        if kind == "agent":
            has = f"owns {short_amount(units)} in all. Read the market with --endow seat"
        raise OutsideDomainError(f"a list needs whole seats, but {kind} {quoted(name)} {has}")
    return units.numerator


def accepted_classes(market: Market, agent: str) -> tuple[Classes, Classes]:
    """The classes that an agent accepts, and the rest. It is quick however long they are."""
    classes = market.preferences[agent].classes
    accepted = len(classes)
    if NOTHING in market.supply:
        accepted -= next(k for k, tier in enumerate(reversed(classes)) if NOTHING in tier) + 1
        tied = tuple(house for house in classes[accepted] if house != NOTHING)
        classes = classes[:accepted] + (tied,) * bool(tied) + classes[accepted + 1 :]
        accepted += bool(tied)
    marked = market.unacceptable.get(agent, ())
    while accepted and classes[accepted - 1][0] in marked:
        accepted -= 1
    return classes[:accepted], classes[accepted:]


def _applicant(market: Market, agent: str, seats: int, kept: Collection[str]) -> Applicant:
    accepted, refused = accepted_classes(market, agent)
    listed = market.listed.get(agent, len(accepted))
    choices = tuple(tier if len(tier) == 1 else tuple(sorted(tier)) for tier in accepted[:listed])
    others = accepted[listed:]
    if regretted := tuple(house for house in sorted(kept) if any(house in t for t in refused)):
        others += (regretted,)
        refused = tuple(tuple(h for h in tier if h not in regretted) for tier in refused)
    return Applicant(seats, choices, others, refused)


def _tenant_limits(market: Market, agent: str, owns: Bundle) -> Iterator[Limit]:
    """A tenant keeps what it owns of each top set that it accepts, rounded down."""
    top_set, owned = tuple[str, ...](), ZERO
    for tier in accepted_classes(market, agent)[0]:
        top_set += tier
        own, before = [house for house in owns if house in tier], owned
        if int(owned := sum(map(owns.__getitem__, own), owned)) > int(before):
            name = f"{agent} keeps {min(own)} or moves up"
            yield Limit(name, (agent,), top_set, at_least=Fraction(int(owned)))
