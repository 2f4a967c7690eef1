"""Fractional Top Trading Cycles, by following one path at a time.

`rounds.py` is the definition. This module reaches the same assignment with work in proportion to
the trades, on two facts:

- No house ever comes nearer to an attractor. A trade only gives an agent a house that it pointed
  to, and retiring houses only turns attractors into ordinary holders.
- So a cycle stays a cycle until it is traded, and the order of trades and retirements is free.

Each house and agent has a level, a lower bound on its distance to an attractor, which rises only
when the path finds no step down from it. A path that steps down to an attractor proves its own
levels exact. When a level empties, no house above it can reach an attractor, and those retire.
"""

from collections import defaultdict

from fttc_exact.integers.bitsets import members
from fttc_exact.integers.lattice import Lattice
from fttc_exact.mechanisms.keeping import kept
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.mechanisms.rounds import capped_outcome, fttc_rounds
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market


def fttc(market: Market) -> Assignment:
    """The outcome of FTTC, with ties broken by the market's orders of agents and houses.

    >>> swap = Market.from_dict({"houses": ["a", "b"], "agents": {
    ...     "1": {"prefers": "b > a", "owns": {"a": 1}},
    ...     "2": {"prefers": "a > b", "owns": {"b": "1/3"}}}})
    >>> fttc(swap)
    Assignment({'1': {'a': '2/3', 'b': '1/3'}, '2': {'a': '1/3'}})
    """
    if market.limits:
        return kept(market, capped_outcome(market), "fttc")
    lattice = Lattice(market)
    exchange = _Exchange(lattice)
    for house in range(len(market.houses)):
        exchange.trade_until_retired(house)
    return lattice.assignment(exchange.holdings)


class _Exchange:
    def __init__(self, lattice: Lattice) -> None:
        market = lattice.market
        n, m = len(market.agents), len(market.houses)
        self.names = market.houses
        self.live = dict(lattice.position)
        self.holdings = [dict(row) for row in lattice.rows(market.endowment)]
        self.classes_left = [preference.best_first() for preference in market.preferences.values()]
        self.best = [0] * n

        # A holder is either still among `attractors`, the first agent last, or in `content`.
        self.attractors: list[list[int]] = [[] for _ in range(m)]
        for agent in reversed(range(n)):
            for house in self.holdings[agent]:
                self.attractors[house].append(agent)
        self.content = [0] * m

        self.house_level = [0] * m
        self.agent_level = [0] * n
        self.houses_at = [(1 << m) - 1]
        self.agents_at: dict[int, int] = defaultdict(int, {0: (1 << n) - 1})

    def trade_until_retired(self, start: int) -> None:
        house_level, agent_level = self.house_level, self.agent_level
        houses_at, agents_at = self.houses_at, self.agents_at
        attractors, content, best = self.attractors, self.content, self.best
        path: list[tuple[int, int]] = []  # each house with the holder that it points to
        place: dict[int, int] = {}
        house = start
        while house_level[start] >= 0:
            level = house_level[house]
            if level == 0 and attractors[house]:
                agent = attractors[house][-1]
            elif level > 0 and (nearest := content[house] & agents_at[level - 1]):
                agent = (nearest & -nearest).bit_length() - 1
            else:
                if level >= 0:
                    self._raise_house(house)
                if path:
                    house = path.pop()[0]
                    del place[house]
                continue

            own_level = agent_level[agent]
            if own_level >= len(houses_at) or not (wanted := best[agent] & houses_at[own_level]):
                wanted = self._relevel_agent(agent)
                if level:
                    continue
            if level == 0 and best[agent] >> house & 1:
                content[house] |= 1 << attractors[house].pop()
                continue

            place[house] = len(path)
            path.append((house, agent))
            house = (wanted & -wanted).bit_length() - 1
            if house in place:
                first = place[house]
                self._trade(path[first:], place)
                del path[first:]

    def _trade(self, cycle: list[tuple[int, int]], place: dict[int, int]) -> None:
        holdings, content = self.holdings, self.content
        gets, first = cycle[0]
        units = holdings[first][gets]
        for gives, agent in cycle:  # faster than `min`, as most cycles are short
            if holdings[agent][gives] < units:
                units = holdings[agent][gives]
        for gives, agent in reversed(cycle):
            del place[gives]
            held = holdings[agent]
            if held[gives] > units:
                held[gives] -= units
            else:
                del held[gives]
                if self.house_level[gives]:
                    content[gives] ^= 1 << agent
                else:
                    self.attractors[gives].pop()
            if gets in held:
                held[gets] += units
            else:
                held[gets] = units
                content[gets] |= 1 << agent
            gets = gives

    def _raise_house(self, house: int) -> None:
        houses_at, level, bit = self.houses_at, self.house_level[house], 1 << house
        holders = self.content[house]
        if houses_at[level] == bit:
            self._retire(sum(houses_at[level:]))
            del houses_at[level:]
            return
        houses_at[level] ^= bit
        if not holders or (
            not holders & (holders - 1) and self.best[holders.bit_length() - 1] == bit
        ):  # nobody, or one agent that wants nothing else: no need to climb
            self._retire(bit)
            return
        if level + 1 == len(houses_at):
            houses_at.append(0)
        houses_at[level + 1] |= bit
        self.house_level[house] = level + 1

    def _retire(self, houses: int) -> None:
        for house in members(houses):
            self.house_level[house] = -1
            del self.live[self.names[house]]

    def _relevel_agent(self, agent: int) -> int:
        """Put the agent on the lowest level with one of its best live houses, and give those."""
        houses_at, live = self.houses_at, self.live
        level = old = self.agent_level[agent]
        while level >= len(houses_at) or not (wanted := self.best[agent] & houses_at[level]):
            level += 1
            if level >= len(houses_at):
                best, level = 0, 0
                for tier in self.classes_left[agent]:
                    for name in tier:
                        if name in live:
                            best |= 1 << live[name]
                    if best:
                        break
                self.best[agent] = best
        if level != old:
            self.agents_at[old] ^= 1 << agent
            self.agents_at[level] |= 1 << agent
            self.agent_level[agent] = level
        return wanted


FTTC = Mechanism("fttc", fttc, neutral_if_strict=True, rounds=fttc_rounds)
