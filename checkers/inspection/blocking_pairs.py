"""Finds an agent and a house that block an assignment: it wants the house, and could have it.

The agent's own limits, which count no other agent, must let it move. A seat of `(unassigned)` is
free only if the limits that it shares with others leave room for it there too.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from checkers.language.moves import Move, change_in
from fttc_exact import Assignment, Market
from fttc_exact.deadline import check_time
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.limits import Bound, Limit
from fttc_exact.model.seating import sizes


class BlockingPair(NamedTuple):
    """`agent` would take `house` from `holder`, for what it `gives` or with a unit to spare."""

    agent: str
    house: str
    holder: str
    gives: str | None = None

    def move(self) -> Move:
        """The change in the agent's own cells."""
        given_up = {} if self.gives is None else {(self.agent, self.gives): -1}
        return {(self.agent, self.house): 1, **given_up}


def is_own(market: Market, limit: Limit) -> bool:
    """Whether each of its bounds counts one agent."""
    return "agent" in limit.per or len(market.possible.cells(limit)[0]) == 1


class Blockers:
    """The blocking pairs of an assignment. With `whole`, a move is of one whole unit."""

    def __init__(self, market: Market, x: Assignment, whole: bool) -> None:
        self._market, self._x, self._whole = market, x, whole
        self._limits_of: dict[str, list[int]] = defaultdict(list)
        for place, limit in enumerate(market.limits):
            for agent in market.possible.cells(limit)[0]:
                self._limits_of[agent].append(place)
        self._total = cache(lambda *name: market.possible.bound(*name).total(x))

    def __iter__(self) -> Iterator[BlockingPair]:
        market, held, size = self._market, self._x.held, sizes(self._market)
        lowest: dict[str, str] = {}
        for j in market.possible.people:
            for h in held[j]:
                if h not in lowest or market.priority(h, j) > market.priority(h, lowest[h]):
                    lowest[h] = j
        for i in market.possible.people:
            check_time()
            rank, spare = market.preferences[i].rank, sum(held[i].values()) < size[i]
            worst_first = sorted(held[i], key=rank.__getitem__, reverse=True)
            for h in rank:
                gives: list[str | None] = [g for g in worst_first if rank[g] > rank[h]]
                gives += [None] * (spare and h != NOTHING and not market.refuses(i, h))
                if not gives and not spare:
                    break
                holders = [UNASSIGNED] * (h in held.get(UNASSIGNED, ()))
                if h in lowest and market.priority(h, lowest[h]) > market.priority(h, i):
                    holders.append(lowest[h])
                pairs = (BlockingPair(i, h, j, g) for j in holders for g in gives)
                yield from filter(self._may_move, pairs)

    def bounds_on(self, pair: BlockingPair) -> Iterator[Bound]:
        """The bounds whose sums the move changes, and that could forbid it."""
        market, move = self._market, pair.move()
        for place in self._limits_of[pair.agent]:
            limit = market.limits[place]
            agent = pair.agent if "agent" in limit.per else None
            inside = [h for _, h in move if h in market.possible.cells(limit)[1]]
            for house in inside if "house" in limit.per else [None] * bool(inside):
                bound = market.possible.bound(place, agent, house)
                change = change_in(bound._replace(agents=(pair.agent,)), move)
                if change if is_own(market, limit) else change > 0 and pair.holder == UNASSIGNED:
                    yield bound

    def _may_move(self, pair: BlockingPair) -> bool:
        for bound in self.bounds_on(pair):
            total = self._total(bound.limit, bound.agent, bound.house)
            if pair.house not in bound.houses:
                room = total - bound.at_least
            elif bound.or_none and not total and bound.at_least > 1:
                return False
            elif bound.at_most is None:
                continue
            else:
                room = bound.at_most - total
            if room < 1 if self._whole else room <= 0:
                return False
        return True
