"""Yu and Zhang's balanced trading with equal shares (arXiv:2005.06878), for strict preferences.

In a round each agent demands its best remaining house, a house's remaining owners supply equal
amounts of it, and everyone gets as much as it supplies. These are linear equations, and the round
trades their largest solution within the endowments.

Houses with the same owners are one unknown, a pool: what each of those owners supplies of them.
Demand leads from pool to pool, and only a closed set of pools can trade. Its equations have one
solution up to scale, and trade elsewhere leaves them alone, so the sets are taken one at a time.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache

from fttc_exact.deadline import check_time
from fttc_exact.integers.bitsets import members
from fttc_exact.mechanisms.domains import Domain
from fttc_exact.mechanisms.keeping import kept
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.model.amounts import ZERO
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market


def balanced_trading(market: Market) -> Assignment:
    """The outcome of balanced trading, in which a house's owners supply it equally.

    >>> market = Market.from_dict({"houses": ["a", "b"], "agents": {
    ...     "1": {"prefers": "b > a", "owns": {"a": 1}},
    ...     "2": {"prefers": "b > a", "owns": {"a": "1/2"}},
    ...     "3": {"prefers": "a > b", "owns": {"b": "1/2"}}}})
    >>> balanced_trading(market)
    Assignment({'1': {'a': '3/4', 'b': '1/4'}, '2': {'a': '1/4', 'b': '1/4'}, '3': {'a': '1/2'}})
    """
    BALANCED_TRADING.require_domain(market)
    exchange = _Exchange(market)
    for house in market.houses:
        while house in exchange.owners:
            check_time()
            exchange.trade(exchange.owners[house])
    x = Assignment(market.houses, dict(zip(market.agents, exchange.held, strict=True)))
    return kept(market, x, "balanced-trading")


class _Exchange:
    """A pool is named by its owners, as a bit set of agents."""

    def __init__(self, market: Market) -> None:
        stakes: dict[str, dict[Fraction, int]] = defaultdict(lambda: defaultdict(int))
        for agent, owns in enumerate(market.endowment.held.values()):
            check_time()
            for house, amount in owns.items():
                stakes[house][amount] |= 1 << agent
        # Owners supply equally, so they run out in the order of their stakes: the last here first.
        self.stakes = {house: sorted(by.items(), reverse=True) for house, by in stakes.items()}
        self.owners = {house: sum(by.values()) for house, by in stakes.items()}
        self.supplied_by_each = dict.fromkeys(stakes, ZERO)
        self.menus = [preference.best_first() for preference in market.preferences.values()]
        self.best = [next(menu)[0] for menu in self.menus] if market.houses else []
        self.held: list[dict[str, Fraction]] = [{} for _ in market.agents]

    def trade(self, start: int) -> None:
        """One round, in a closed set of pools that demand leads to from `start`."""
        demands = cache(self._demands)
        pools = _closed_set(start, lambda pool: map(self.owners.__getitem__, demands(pool)))
        rates = _balance(pools, {pool: demands(pool) for pool in pools}, self.owners)
        demanded = Counter[str]()
        for pool, rate in rates.items():
            for house, agents in demands(pool).items():
                demanded[house] += rate * agents
        speeds = {h: Fraction(total, self.owners[h].bit_count()) for h, total in demanded.items()}
        time = min(
            (self.stakes[house][-1][0] - self.supplied_by_each[house]) / speed
            for house, speed in speeds.items()
        )
        self._hand_out(rates, time)
        for house, speed in speeds.items():
            self.supplied_by_each[house] += speed * time
            if self.supplied_by_each[house] == self.stakes[house][-1][0]:
                self.owners[house] ^= self.stakes[house].pop()[1]
                if not self.owners[house]:
                    del self.owners[house]

    def _demands(self, pool: int) -> Counter[str]:
        """How many of a pool's owners demand each house."""
        agents = list(members(pool))
        for agent in agents:
            while self.best[agent] not in self.owners:
                (self.best[agent],) = next(self.menus[agent])
        return Counter(map(self.best.__getitem__, agents))

    def _hand_out(self, rates: Mapping[int, int], time: Fraction) -> None:
        gains = Counter[int]()
        for pool, rate in rates.items():
            for agent in members(pool):
                gains[agent] += rate
        amount = cache(time.__mul__)
        for agent, rate in gains.items():
            row, house = self.held[agent], self.best[agent]
            row[house] = row[house] + amount(rate) if house in row else amount(rate)


def _closed_set(start: int, leads_to: Callable[[int], Iterable[int]]) -> list[int]:
    """Nodes that all reach each other and no others: the first component of Tarjan's search."""
    order, lowest = {start: 0}, {start: 0}
    path = [(start, iter(leads_to(start)))]
    while True:
        node, onward = path[-1]
        for other in onward:
            if other not in order:
                order[other] = lowest[other] = len(order)
                path.append((other, iter(leads_to(other))))
                break
            lowest[node] = min(lowest[node], order[other])
        else:
            if lowest[node] == order[node]:
                return list(order)[order[node] :]
            path.pop()
            lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[node])


def _balance(
    pools: Sequence[int], demands: Mapping[int, Mapping[str, int]], owners: Mapping[str, int]
) -> dict[int, int]:
    """How fast each owner must supply from each pool, for supply to meet demand."""
    if len(pools) == 1 or all(pool.bit_count() == 1 for pool in pools):
        return dict.fromkeys(pools, 1)
    from flint import fmpz_mat

    index = {pool: k for k, pool in enumerate(pools)}
    excess = fmpz_mat(len(pools), len(pools))
    for pool, k in index.items():
        excess[k, k] -= pool.bit_count()
        for house, agents in demands[pool].items():
            excess[index[owners[house]], k] += agents
    solutions, _ = excess.nullspace()
    return {pool: abs(int(solutions[k, 0])) for pool, k in index.items()}


BALANCED_TRADING = Mechanism(
    "balanced-trading", balanced_trading, domain=Domain.STRICT, anonymous=True, neutral=True
)
