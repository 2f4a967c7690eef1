"""Probabilistic serial in which agents eat several houses at once."""

from math import ceil

from fttc_exact.mechanisms.domains import Domain
from fttc_exact.mechanisms.eating import eat
from fttc_exact.mechanisms.keeping import kept
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.mechanisms.ps import ps
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market
from fttc_exact.model.seating import one_seat_each


def multi_unit_ps(market: Market) -> Assignment:
    """Each agent eats its c best remaining houses, c being its share of all units, rounded up."""
    MULTI_UNIT_PS.require_domain(market)
    if one_seat_each(market):
        return ps(market)
    share = sum(market.supply.values()) / len(market.agents)
    return kept(market, eat(market, min(ceil(share), len(market.houses))), "multi-unit-ps")


MULTI_UNIT_PS = Mechanism(
    "multi-unit-ps", multi_unit_ps, domain=Domain.STRICT, anonymous=True, neutral=True
)
