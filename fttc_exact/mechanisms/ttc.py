"""Gale's Top Trading Cycles, for strict preferences and one whole house each."""

from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from typing import TypeVar

from fttc_exact.mechanisms.domains import Domain
from fttc_exact.mechanisms.keeping import kept
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market

Trader = TypeVar("Trader", bound=Hashable)


def ttc(market: Market) -> Assignment:
    """Agents point to the owner of their best remaining house, and each cycle swaps and leaves."""
    TTC.require_domain(market)
    house_of = {agent: house for agent, (house,) in market.endowment.held.items()}
    owners = {house: agent for agent, house in house_of.items()}
    gets_from = trade_in_cycles(
        {i: (owners[house] for (house,) in p.best_first()) for i, p in market.preferences.items()}
    )
    held = {i: {house_of[gets_from[i]]: Fraction(1)} for i in market.agents}
    return kept(market, Assignment(market.houses, held), "ttc")


def trade_in_cycles(rankings: Mapping[Trader, Iterator[Trader]]) -> dict[Trader, Trader]:
    """Whose house each trader gets, given how each ranks the traders' houses."""
    gets_from: dict[Trader, Trader] = {}
    points_to = {trader: next(ranking) for trader, ranking in rankings.items()}
    for start in rankings:
        path = {} if start in gets_from else {start: None}  # an ordered set
        while path:
            trader = next(reversed(path))
            while points_to[trader] in gets_from:
                points_to[trader] = next(rankings[trader])
            target = points_to[trader]
            if target not in path:
                path[target] = None
                continue
            while target not in gets_from:
                leaving, _ = path.popitem()
                gets_from[leaving] = points_to[leaving]
    return gets_from


TTC = Mechanism(
    "ttc", ttc, domain=Domain.STRICT | Domain.ONE_HOUSE_EACH, anonymous=True, neutral=True
)
