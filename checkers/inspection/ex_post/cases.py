"""Finds an efficient draw inside x that is worth more than a bound, or proves that there is none.

The best draw of a case may allow a gainful cycle of houses. In an efficient draw, some house of
that cycle has no holder who would take the next one, and each such house makes a case. Prices
close a case. The cycles and the prices, in the order met, are the certificate.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from math import inf
from typing import NamedTuple

from checkers.blocking.trade_graph import ordering_prices
from checkers.inspection.ex_post.draws import Draw, Draws, Weights
from checkers.inspection.ex_post.relaxation import DrawRelaxation
from checkers.inspection.trades import components, shortest_path, wanted
from fttc_exact.deadline import LimitReachedError, check_time
from fttc_exact.integers.bitsets import bitset
from fttc_exact.model.amounts import format_amount

TOO_LARGE = "it is not efficient, and has too many holdings to search for a lottery"

_MOST_CYCLES_COMPARED = 12
_MOST_CELLS_RECHECKED = 20_000_000  # the verifier goes through x's holdings at every step


class CaseProof(NamedTuple):
    """Cycles and prices, in JSON form."""

    steps: list[dict[str, object]]


class DrawCases:
    """Searches among the draws inside x's holdings. All searches together get `effort` steps."""

    def __init__(self, draws: Draws, effort: float = inf) -> None:
        self._draws, self._effort = draws, effort
        self._preferences = list(draws.market.preferences.values())
        self._size = len(draws.supply) + sum(map(len, draws.rows))
        self._wants = cache(self._wanted)
        self._traders = cache(self._would_trade)

    def beyond(self, weights: Weights, at_most: int) -> Draw | CaseProof:
        """An efficient draw that is worth more than `at_most`, or the proof that none is."""
        names = self._draws.market.houses
        steps: list[Sequence[int]] = []  # a cycle is a tuple, and prices are a list
        waiting: list[Iterator[DrawRelaxation]] = [iter([DrawRelaxation(self._draws, weights)])]
        self._spend(self._size)
        while waiting:
            if (case := next(waiting[-1], None)) is None:
                waiting.pop()
                continue
            self._spend(len(self._preferences) + len(names))
            if len(steps) * self._size > _MOST_CELLS_RECHECKED:
                raise LimitReachedError("a proof by cases would be too long to recheck")
            if (draw := case.beats(at_most, self._spend)) is None:
                steps.append(case.prices())
            elif cycle := self.gainful_cycle(draw):
                steps.append(cycle)
                waiting.append(self._split(case, cycle))
            else:
                return draw
        return CaseProof([_step_form(step, names) for step in steps])

    def prices(self, draw: Draw) -> list[int]:
        """Prices that support an efficient draw."""
        return ordering_prices(self._trades(draw)[0])

    def _split(self, case: DrawRelaxation, cycle: tuple[int, ...]) -> Iterator[DrawRelaxation]:
        for k, house in enumerate(cycle):
            yield case.without(house, self._traders(house, cycle[(k + 1) % len(cycle)], k == 0))

    def _spend(self, work: int) -> None:
        check_time()
        self._effort -= work
        if self._effort < 0:
            raise LimitReachedError(TOO_LARGE)

    def _wanted(self, agent: int, house: int) -> tuple[int, int]:
        """The houses that the agent likes at least as well as this one, and those liked more."""
        held, position = [self._draws.market.houses[house]], self._draws.lattice.position
        return next(wanted(self._preferences[agent], held, position))[1:]

    def _would_trade(self, house: int, other: int, gladly: bool) -> int:
        """The holders of a house in x who would take the other in its place."""
        holders = (agent for agent, row in enumerate(self._draws.rows) if house in row)
        return bitset(agent for agent in holders if self._wants(agent, house)[gladly] >> other & 1)

    def _trades(self, draw: Draw) -> tuple[list[int], list[int]]:
        """For each house, those that some holder would take in its place, and would prefer."""
        accepts, prefers = [0] * len(self._draws.supply), [0] * len(self._draws.supply)
        for agent, house in draw:
            as_good, better = self._wants(agent, house)
            accepts[house] |= as_good
            prefers[house] |= better
        return accepts, prefers

    def gainful_cycle(self, draw: Draw) -> tuple[int, ...]:
        """A short cycle of houses whose first step is a gain. Empty if the draw is efficient."""
        accepts, prefers = self._trades(draw)
        cycles: list[tuple[int, ...]] = []
        for house, component in enumerate(components(ordering_prices(accepts))):
            if gains := prefers[house] & component:
                cycles.append((house, *shortest_path(gains, house, accepts)[:-1]))
                if len(cycles[-1]) == 2 or len(cycles) == _MOST_CYCLES_COMPARED:
                    break
        return min(cycles, key=len, default=())


def _step_form(step: Sequence[int], names: Sequence[str]) -> dict[str, object]:
    if isinstance(step, tuple):
        return {"cycle": [names[house] for house in step]}
    return {"prices": {h: format_amount(p) for h, p in zip(names, step, strict=True) if p}}
