"""Augmented Top Trading Cycles, for strict preferences and several whole houses each."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from fttc_exact.mechanisms.domains import (
    Domain,
    OutsideDomainError,
)
from fttc_exact.mechanisms.keeping import kept
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.mechanisms.ttc import trade_in_cycles
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market
from fttc_exact.sizes import MAX_PAIRS

Clone = tuple[str, str, int]


def attc(market: Market) -> Assignment:
    """TTC among clones, one for each unit owned. Copies of a house rank in their owners' order."""
    ATTC.require_domain(market)
    if sum(market.supply.values()) ** 2 > MAX_PAIRS:
        raise OutsideDomainError(
            f"attc makes a clone for each unit, which is over the limit of {MAX_PAIRS:,} pairs here"
        )
    clones_at: dict[str, list[Clone]] = {house: [] for house in market.houses}
    for agent, owns in market.endowment.held.items():
        for house, units in owns.items():
            clones_at[house] += ((agent, house, copy) for copy in range(int(units)))

    def ranking(agent: str) -> Iterator[Clone]:
        return (
            other for (house,) in market.preferences[agent].classes for other in clones_at[house]
        )

    rankings = {clone: ranking(clone[0]) for clones in clones_at.values() for clone in clones}
    counts = {agent: Counter[str]() for agent in market.agents}
    for (agent, _, _), (_, house, _) in trade_in_cycles(rankings).items():
        counts[agent][house] += 1
    held = {
        i: {house: Fraction(units) for house, units in row.items()} for i, row in counts.items()
    }
    return kept(market, Assignment(market.houses, held), "attc")


ATTC = Mechanism("attc", attc, domain=Domain.STRICT | Domain.WHOLE_HOUSES, neutral=True)
