"""Probabilistic serial: everyone eats its best remaining houses at one speed until none is left.

With ties an agent eats from a class without saying which house. A set of houses runs out when
those who accept nothing else have eaten all of it; Newton's method on a flow finds the first.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction

from fttc_exact.integers.bitsets import members
from fttc_exact.integers.lattice import Lattice
from fttc_exact.integers.transport import Transport
from fttc_exact.mechanisms.class_amounts import fill_classes
from fttc_exact.mechanisms.domains import is_strict
from fttc_exact.mechanisms.eating import eat
from fttc_exact.mechanisms.keeping import handed_out
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.mechanisms.within_limits import StillPossible, eat_together
from fttc_exact.model.amounts import ZERO, common_denominator
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market
from fttc_exact.model.seating import has_seats, one_seat_each, people


def ps(market: Market) -> Assignment:
    """The outcome of probabilistic serial. Only the supplies matter, not who owns them.

    In a market of seats, an agent stops eating when it has its own.
    """
    return handed_out(market, _textbook, _within_limits)


def _textbook(market: Market) -> Assignment:
    if one_seat_each(market):
        return eat_classes(market, until=Fraction(1))
    return eat(market, mouths=1) if is_strict(market) else eat_classes(market)


def _within_limits(market: Market) -> Assignment:
    return eat_together(StillPossible(market, balanced=has_seats(market)))


def eat_classes(market: Market, until: Fraction | None = None) -> Assignment:
    """Probabilistic serial for any preferences. If it stops at a time, the rest goes to nobody."""
    eaters = people(market) if until else market.agents
    lattice, supply = Lattice(market), list(market.supply.values())
    live = lattice.house_set(house for house, units in market.supply.items() if units)
    menus: list[Iterator[tuple[int, int]]] = [
        enumerate(map(lattice.house_set, market.preferences[i].best_first())) for i in eaters
    ]
    eating = [next(menu) for menu in menus]
    times, starts = [ZERO], [0] * len(menus)  # each start is a place in `times`
    amounts: list[dict[int, Fraction]] = [{} for _ in menus]
    while live:
        tables: dict[int, Counter[int]] = defaultdict(Counter)
        for agent, menu in enumerate(menus):
            while not eating[agent][1] & live:
                eating[agent] = next(menu)
            tables[eating[agent][1] & live][starts[agent]] += 1
        now, finished = _first_to_run_out(supply, live, tables, times)
        if until and now >= until:
            now, finished = until, live
        eaten_since = [now - start for start in times]
        live &= ~finished
        for agent, (k, houses) in enumerate(eating):
            if not houses & live:
                amounts[agent][k], starts[agent] = eaten_since[starts[agent]], len(times)
        times.append(now)
    return fill_classes(market, dict(zip(eaters, amounts, strict=True)))


def _first_to_run_out(
    supply: list[Fraction], live: int, tables: dict[int, Counter[int]], times: list[Fraction]
) -> tuple[Fraction, int]:
    """When, and which houses, given how many eaters of each set began at each of the times."""
    scale = common_denominator([*supply, *times])
    stocks = [units.numerator * (scale // units.denominator) for units in supply]
    moments = [time.numerator * (scale // time.denominator) for time in times]
    eaters = {houses: starts.total() for houses, starts in tables.items()}
    begun = {
        houses: sum(moments[start] * count for start, count in starts.items())
        for houses, starts in tables.items()
    }
    suspect = live
    while True:
        confined = [houses for houses in tables if not houses & ~suspect]
        mouths = sum(map(eaters.__getitem__, confined))
        end = sum(map(stocks.__getitem__, members(suspect))) + sum(map(begun.__getitem__, confined))
        flow = Transport([units * mouths for units in stocks])
        for houses in sorted(tables, key=int.bit_count):
            flow.serve(houses, end * eaters[houses] - begun[houses] * mouths)
        if not flow.overdemanded:
            return Fraction(end, mouths * scale), suspect
        suspect = flow.overdemanded


PS = Mechanism("ps", ps, anonymous=True, neutral=True, pools_supply=True)
