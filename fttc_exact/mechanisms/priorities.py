"""What the two rules with priorities share: strict orders on both sides, and the outcome."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import chain, takewhile

from fttc_exact.mechanisms.domains import OutsideDomainError
from fttc_exact.mechanisms.keeping import cannot_keep, kept
from fttc_exact.model.amounts import Number
from fttc_exact.model.assignment import Assignment, pooled
from fttc_exact.model.limits import NOTHING
from fttc_exact.model.market import Market
from fttc_exact.model.seating import has_seats, seated


def wanted_houses(market: Market, agent: str) -> Iterator[str]:
    """Best first, with ties in the market's order. For seats, only those that it accepts."""
    houses = chain.from_iterable(market.preferences[agent].best_first())
    if not has_seats(market):
        return houses
    refused = market.unacceptable.get(agent, ())
    return takewhile(lambda house: house != NOTHING and house not in refused, houses)


def by_priority(market: Market, house: str) -> Iterable[str]:
    """The agents, highest priority first, with ties in the market's order."""
    if house not in market.priorities:
        return market.possible.people
    return chain.from_iterable(market.priorities[house].best_first())


def completed(market: Market, taken: Mapping[str, Mapping[str, Number]], name: str) -> Assignment:
    """The assignment in which agents have these houses, and the other seats stay empty."""
    held = {
        i: {h: Fraction(units) for h, units in row.items() if units} for i, row in taken.items()
    }
    if has_seats(market):
        wider, x = seated(market, held)
        if wider is not market:
            raise OutsideDomainError(
                f"{name} leaves more agents without a seat than this market has {NOTHING} for. "
                "Give the market priorities, or use fttc run, which adds some."
            )
        return kept(market, x, name)
    if pooled(held.values()) != {house: units for house, units in market.supply.items() if units}:
        raise cannot_keep(name, "it would leave some of the supply over", market)
    return kept(market, Assignment(market.houses, held), name)
