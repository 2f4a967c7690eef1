"""An assignment as an organiser sees it: who gets what, which choice that is, and what fills."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from fttc_exact.model.amounts import ZERO, format_amount
from fttc_exact.model.assignment import Assignment, pooled
from fttc_exact.model.endow import NOTHING
from fttc_exact.model.market import Market
from fttc_exact.model.seating import people
from fttc_exact.model.wording import counted, listed, short_amount
from fttc_exact.views.blocks import Table

UNACCEPTABLE = "unacceptable"

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")


class Choices(NamedTuple):
    """How many units the agents get of their first choices, their second..., and of no choice."""

    ranked: dict[int, Fraction]
    unacceptable: Fraction
    nothing: Fraction

    @property
    def total(self) -> Fraction:
        return sum(self.ranked.values(), self.unacceptable + self.nothing)

    def shares(self) -> list[Fraction]:
        """The parts of the total that are first, second and third choices."""
        return [self.ranked.get(rank, ZERO) / (self.total or 1) for rank in (1, 2, 3)]

    def labelled(self) -> dict[str, Fraction]:
        """Every choice down to the last that anybody gets, and then the rest that anybody gets."""
        last = max(self.ranked, default=1)
        amounts = {
            f"{ordinal} choice": self.ranked.get(rank, ZERO)
            for rank, ordinal in enumerate(_ORDINALS[:last], start=1)
        }
        later = sum((units for rank, units in self.ranked.items() if rank > len(_ORDINALS)), ZERO)
        rest = {"later choice": later, UNACCEPTABLE: self.unacceptable, "no seat": self.nothing}
        return amounts | {label: units for label, units in rest.items() if units}


class HouseUse(NamedTuple):
    """`demand` counts the agents who put it first, alone or in a tie."""

    house: str
    supply: Fraction
    demand: int
    filled: Fraction


def choices(market: Market, x: Assignment) -> Choices:
    """What the agents get, by how they ranked it."""
    numerators: Counter[tuple[str, int]] = Counter()  # far faster than adding Fractions
    for agent in people(market):
        rank = market.preferences[agent].rank
        all_are_choices = NOTHING not in rank and agent not in market.unacceptable
        for house, amount in x.held[agent].items():
            kind = str(rank[house] + 1) if all_are_choices else _rank_text(market, agent, house)
            numerators[kind, amount.denominator] += amount.numerator
    totals = pooled({kind: Fraction(n, d)} for (kind, d), n in numerators.items())
    unacceptable, nothing = totals.pop(UNACCEPTABLE, ZERO), totals.pop("", ZERO)
    return Choices({int(rank): units for rank, units in totals.items()}, unacceptable, nothing)


def choices_text(got: Choices) -> str:
    """The shares of the first three choices, and of what is no choice."""
    first, second, third = map(percent, got.shares())
    rest = ("Unacceptable", got.unacceptable), ("No seat", got.nothing)
    more = "".join(f" {what} {percent(units / got.total)}." for what, units in rest if units)
    return f"First choices {first}, second {second}, third {third}.{more}"


def seats_text(market: Market, x: Assignment) -> str:
    """The counts in an assignment of whole seats."""
    got = choices(market, x)
    seated = got._replace(nothing=ZERO)
    parts = [f"{label} {short_amount(n)}" for label, n in seated.labelled().items() if n]
    text = f"{counted(int(seated.total), 'seat')} taken: {listed(parts) or 'none'}."
    if last := sum(any(_is_last_choice(market, i, h) for h in x.held[i]) for i in people(market)):
        text += f" In a house that they ranked last or left out: {last:,}."
    return text + f" Without a seat: {short_amount(got.nothing)}." * bool(got.nothing)


def house_use(market: Market, x: Assignment) -> list[HouseUse]:
    """Each real house's demand and fill."""
    agents = people(market)
    filled = pooled(x.held[agent] for agent in agents)
    demand = Counter(
        house
        for agent in agents
        for house in market.preferences[agent].classes[0]
        if market.choice(agent, house)
    )
    return [
        HouseUse(house, units, demand[house], filled.get(house, ZERO))
        for house, units in market.supply.items()
        if house != NOTHING
    ]


def seat_table(market: Market, x: Assignment, order: Iterable[str] = ()) -> Table:
    """A row for each holding, best first. There is an amount only if some holding is not 1."""
    rows = []
    for agent in order or people(market):
        row, rank = x.held[agent], market.preferences[agent].rank
        for house in sorted(row, key=lambda house: (rank[house], house)):
            rows.append([agent, house, _rank_text(market, agent, house), format_amount(row[house])])
        if not row:
            rows.append([agent, NOTHING, "", "1"])
    width = 3 if all(row[3] == "1" for row in rows) else 4
    return Table(["agent", "house", "rank", "amount"][:width], [row[:width] for row in rows])


def ordinal(number: int) -> str:
    """A place in an order.

    >>> ordinal(2), ordinal(12), ordinal(21)
    ('second', '12th', '21st')
    """
    if number <= len(_ORDINALS):
        return _ORDINALS[number - 1]
    last = 0 if number // 10 % 10 == 1 else number % 10
    return f"{number}{ {1: 'st', 2: 'nd', 3: 'rd'}.get(last, 'th') }"


def percent(share: Fraction) -> str:
    """A share to a tenth of a per cent."""
    tenths = round(share * 1000)
    return f"{tenths // 10}.{tenths % 10}%"


def _is_last_choice(market: Market, agent: str, house: str) -> bool:
    choice = market.choice(agent, house) or 0
    below = market.preferences[agent].classes[choice : choice + 1]
    return choice > 1 and not (below and market.choice(agent, below[0][0]))


def _rank_text(market: Market, agent: str, house: str) -> str:
    return "" if house == NOTHING else str(market.choice(agent, house) or UNACCEPTABLE)
