"""Plaxton's rule, for one whole house each and preferences with ties.

Agents reveal their classes one at a time, and no house ever leaves. An agent is unsatisfied until
it holds a house that it has revealed. It reveals more when none of its revealed houses leads, from
holder to revealed house, to an unsatisfied agent. Otherwise agents point to the revealed house
nearest to one, ties by the order of houses, and cycles swap.
"""

from fractions import Fraction

from fttc_exact.deadline import check_time
from fttc_exact.mechanisms.domains import Domain
from fttc_exact.mechanisms.keeping import kept
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market


def plaxton(market: Market) -> Assignment:
    """The outcome of Plaxton's rule."""
    PLAXTON.require_domain(market)
    holds = {agent: house for agent, (house,) in market.endowment.held.items()}
    hidden = {agent: preference.best_first() for agent, preference in market.preferences.items()}
    revealed_by: dict[str, set[str]] = {house: set() for house in market.houses}
    position = {house: index for index, house in enumerate(market.houses)}
    while unsatisfied := [i for i in market.agents if i not in revealed_by[holds[i]]]:
        check_time()
        points_to: dict[str, str] = {}
        layer, reached = unsatisfied, set(unsatisfied)
        while layer:
            farther = []
            for holder in sorted(layer, key=lambda agent: position[holds[agent]]):
                for agent in revealed_by[holds[holder]].difference(points_to):
                    points_to[agent] = holder
                    if agent not in reached:
                        reached.add(agent)
                        farther.append(agent)
            layer = farther
        if exhausted := [agent for agent in unsatisfied if agent not in points_to]:
            for agent in exhausted:
                for house in next(hidden[agent]):
                    revealed_by[house].add(agent)
        else:
            holds |= {agent: holds[points_to[agent]] for agent in _on_cycles(points_to)}
    x = Assignment(market.houses, {i: {holds[i]: Fraction(1)} for i in market.agents})
    return kept(market, x, "plaxton")


def _on_cycles(points_to: dict[str, str]) -> set[str]:
    agents = set(points_to)
    while (pointed_at := {points_to[agent] for agent in agents}) != agents:
        agents = pointed_at
    return agents


PLAXTON = Mechanism(
    "plaxton", plaxton, domain=Domain.ONE_HOUSE_EACH, anonymous=True, neutral_if_strict=True
)
