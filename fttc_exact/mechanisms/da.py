"""Deferred acceptance (Gale and Shapley 1962), in which the agents propose.

Each side chooses greedily within its own limits: an agent among the houses that have not turned it
down, and a house among those who propose to it. Where those limits are nested, neither ever
regrets a rejection, so the outcome is stable.
"""

from collections import defaultdict
from collections.abc import Iterable

from fttc_exact.deadline import check_time
from fttc_exact.mechanisms.headroom import Headroom
from fttc_exact.mechanisms.keeping import cannot_keep
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.mechanisms.priorities import by_priority, completed, wanted_houses
from fttc_exact.model.amounts import Number, plain
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.hierarchies import hierarchies
from fttc_exact.model.market import Market
from fttc_exact.model.seating import sizes


def da(market: Market) -> Assignment:
    """The stable assignment that the agents like best, once the market's orders break ties.

    >>> market = Market.from_dict({"houses": ["a", "b"], "priorities": {"a": "2 > 1"}, "agents": {
    ...     "1": {"prefers": "a > b"}, "2": {"prefers": "a > b"}}})
    >>> da(market)
    Assignment({'1': {'b': '1'}, '2': {'a': '1'}})
    """
    if market.limits and not hierarchies(market.possible):
        raise cannot_keep("da", "they form no two hierarchies", market)
    proposals = _Proposals(market)
    turned_down: Iterable[str] = market.possible.people
    while turned_down:
        check_time()
        houses = dict.fromkeys(house for agent in turned_down for house in proposals.make(agent))
        turned_down = dict.fromkeys(agent for house in houses for agent in proposals.answer(house))
    return completed(market, proposals.of_agent, "da")


class _Proposals:
    def __init__(self, market: Market) -> None:
        people, bounds = market.possible.people, list(market.possible.bounds(caps=False))
        self.market = market
        self.sizes = {agent: plain(size) for agent, size in sizes(market).items()}
        self.of_agent: dict[str, dict[str, Number]] = {agent: {} for agent in market.agents}
        self.at_house: dict[str, dict[str, None]] = defaultdict(dict)
        self.menus = {agent: wanted_houses(market, agent) for agent in people}
        # The houses that an agent has reached, with the most that each may still give it.
        self.open: dict[str, dict[str, Number]] = {agent: {} for agent in people}
        self.agents_room = Headroom(bound for bound in bounds if len(bound.agents) == 1)
        self.houses_room = Headroom(b for b in bounds if len(b.agents) > 1 and len(b.houses) == 1)
        self.places: dict[str, dict[str, int]] = {}

    def make(self, agent: str) -> list[str]:
        """The agent proposes as much as it lacks. Gives the houses that it asks more of."""
        proposed, caps = self.of_agent[agent], self.market.possible.caps[agent]
        lack, asked = self.sizes[agent] - sum(proposed.values()), []
        reached = iter(list(self.open[agent]))
        while lack and (house := next(reached, None) or next(self.menus[agent], None)):
            most = self.open[agent].setdefault(house, plain(caps.get(house, self.sizes[agent])))
            if more := self.agents_room.allowed(
                agent, house, min(lack, most - proposed.get(house, 0))
            ):
                self.agents_room.take(agent, house, more)
                proposed[house] = proposed.get(house, 0) + more
                self.at_house[house][agent] = None
                asked.append(house)
                lack -= more
        return asked

    def answer(self, house: str) -> list[str]:
        """The house holds its best proposals. Gives the agents that it turns down."""
        if house not in self.places:
            self.places[house] = {i: k for k, i in enumerate(by_priority(self.market, house))}
        left, turned_down = plain(self.market.supply[house]), []
        for agent in sorted(self.at_house[house], key=self.places[house].__getitem__):
            proposed = self.of_agent[agent][house]
            held = self.houses_room.allowed(agent, house, min(proposed, left))
            self.houses_room.take(agent, house, held)
            left -= held
            if held < proposed:
                self.agents_room.take(agent, house, held - proposed)
                self.of_agent[agent][house] = self.open[agent][house] = held
                turned_down.append(agent)
                if not held:
                    del self.at_house[house][agent], self.open[agent][house]
        for agent in self.at_house[house]:  # its next answer starts afresh
            self.houses_room.take(agent, house, -self.of_agent[agent][house])
        return turned_down


DA = Mechanism("da", da, pools_supply=True)
