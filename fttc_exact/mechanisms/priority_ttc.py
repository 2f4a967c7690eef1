"""Top trading cycles with priorities (Abdulkadiroğlu and Sönmez 1999 and 2003).

An agent points to its best house that has a seat left for it, and a house to the agent of highest
priority who still lacks one. A tenant comes first at its own house, for as much as it owns.
"""

from collections import defaultdict

from fttc_exact.deadline import check_time
from fttc_exact.mechanisms.headroom import Headroom
from fttc_exact.mechanisms.keeping import cannot_keep
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.mechanisms.priorities import by_priority, completed, wanted_houses
from fttc_exact.model.amounts import Number, plain
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market
from fttc_exact.model.seating import sizes


def priority_ttc(market: Market) -> Assignment:
    """Each cycle gives its agents the houses that they point to.

    >>> market = Market.from_dict({"houses": ["a", "b"], "priorities": {"a": "2", "b": "1"},
    ...     "agents": {"1": {"prefers": "a > b"}, "2": {"prefers": "b > a"}}})
    >>> priority_ttc(market)
    Assignment({'1': {'a': '1'}, '2': {'b': '1'}})
    """
    graph = _Pointers(market)
    for start in market.possible.people:
        while graph.house_of(start):
            check_time()
            path: dict[str, str] = {}
            agent = start
            while agent not in path:
                path[agent] = house = graph.house_of(agent) or ""
                agent = graph.agent_of(house)
            graph.trade(list(path.items())[list(path).index(agent) :])
    return completed(market, graph.taken, "priority-ttc")


class _Pointers:
    def __init__(self, market: Market) -> None:
        self.market, people = market, market.possible.people
        self.lack = {agent: plain(size) for agent, size in sizes(market).items()}
        self.left = {house: plain(units) for house, units in market.supply.items()}
        self.taken: dict[str, dict[str, Number]] = {agent: {} for agent in market.agents}
        self.room = Headroom(market.possible.bounds(caps=False))
        # Both lists are reversed, so that what is used up comes off the end.
        self.menus = {agent: list(wanted_houses(market, agent))[::-1] for agent in people}
        self.queues = {house: list(by_priority(market, house))[::-1] for house in market.houses}
        self.tenancies: dict[str, dict[str, Number]] = defaultdict(dict)
        for agent, owns in market.tenants.items():
            for house, units in owns.items():
                self.tenancies[house][agent] = plain(units)

    def house_of(self, agent: str) -> str | None:
        menu = self.menus[agent]
        while menu and not self._available(agent, menu[-1]):
            menu.pop()
        return menu[-1] if menu else None

    def agent_of(self, house: str) -> str:
        """Somebody points to the house, so somebody is still there to point to."""
        for tenant in list(self.tenancies[house]):
            if self.tenancies[house][tenant] and self.house_of(tenant):
                return tenant
            del self.tenancies[house][tenant]
        queue = self.queues[house]
        while not self.house_of(queue[-1]):
            queue.pop()
        return queue[-1]

    def trade(self, cycle: list[tuple[str, str]]) -> None:
        givers = [agent for agent, _ in cycle[1:] + cycle[:1]]
        rights = [(self.tenancies[house], i) for (_, house), i in zip(cycle, givers, strict=True)]
        rights = [(tenants, giver) for tenants, giver in rights if giver in tenants]
        units = min(
            *(self._available(agent, house) for agent, house in cycle),
            *(tenants[giver] for tenants, giver in rights),
            self.lack[cycle[0][0]],
        )
        for tenants, giver in rights:
            tenants[giver] -= units
        for agent, house in cycle:
            if self.room.allowed(agent, house, units) < units:
                raise cannot_keep("priority-ttc", "one of its cycles would break one", self.market)
            self.room.take(agent, house, units)
            self.taken[agent][house] = self.taken[agent].get(house, 0) + units
            self.lack[agent] -= units
            self.left[house] -= units

    def _available(self, agent: str, house: str) -> Number:
        units = min(self.lack[agent], self.left[house])
        if (cap := self.market.possible.caps[agent].get(house)) is not None:
            units = min(units, plain(cap) - self.taken[agent].get(house, 0))
        return units and self.room.allowed(agent, house, units)


PRIORITY_TTC = Mechanism("priority-ttc", priority_ttc, pools_supply=True)
