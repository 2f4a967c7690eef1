"""Bars for how many got each choice, and for how full each house is."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from fttc_exact.model.seating import is_whole, one_unit_each
from fttc_exact.model.wording import listed, short_amount
from fttc_exact.views.blocks import ListDetails, Overview
from fttc_exact.views.seats import choices, house_use, percent

_MOST_WAITING = 3


class Bar(NamedTuple):
    """`length` is in per cent of the whole width."""

    label: str
    length: float
    text: str


class House(NamedTuple):
    name: str
    supply: str
    demand: int
    filled: Bar
    next_in: str = ""


class Summary(NamedTuple):
    counts: str  # what the bars count
    bars: list[Bar]
    houses: list[House]
    reasons: Mapping[str, Sequence[str]] = {}


def summary(block: Overview) -> Summary:
    if block.details:
        return _of_best_list(block.details())
    market, x = block.market, block.assignment
    got, counts = choices(market, x), "Units handed out"
    if one_unit_each(market):
        counts = "Agents" if is_whole(x) else "Expected number of agents"
    bars = [
        _bar(label, units, got.total, f"{_number(units)} ({percent(units / (got.total or 1))})")
        for label, units in got.labelled().items()
    ]
    houses = [
        House(house, _number(supply), demand, _bar(house, filled, supply, _number(filled)))
        for house, supply, demand, filled in house_use(market, x)
    ]
    return Summary(counts, bars, houses)


def _of_best_list(details: ListDetails) -> Summary:
    total = sum(details.tally.values())
    bars = [
        _bar(label, seats, total, f"{seats:,} ({percent(Fraction(seats, total or 1))})")
        for label, seats in details.tally.items()
    ]
    houses = [
        House(
            house,
            f"{seats:,}",
            demand,
            _bar(house, filled, seats, f"{filled:,}" if filled else "closed"),
            listed(waiting[:_MOST_WAITING], among=len(waiting)),
        )
        for house, seats, demand, filled, waiting in details.houses
    ]
    return Summary("Seats", bars, houses, details.reasons)


def _bar(label: str, part: Fraction | int, whole: Fraction | int, text: str) -> Bar:
    return Bar(label, round(float(100 * part / (whole or 1)), 1), text)


def _number(amount: Fraction) -> str:
    """A fraction of many digits says little at a glance, so it is rounded, after a "~"."""
    if amount.denominator <= 12 or not Fraction(1, 10) <= amount < 10**9:
        return short_amount(amount, longest=9)
    return f"{'' if (amount * 10).denominator == 1 else '~'}{float(amount):,.1f}"
