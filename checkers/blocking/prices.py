"""What a list of prices proves about coalitions, in whole numbers.

A candidate's surplus is the worth of its endowment less the cheapest way to meet its needs. Its
gap is the cheapest way to gain one unit. The surpluses of a blocking coalition add up to at least
the gap of each member that gains; docs/certificates.md has the proof.
"""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from itertools import accumulate
from operator import or_

from checkers.blocking.candidates import BlockingQuestion, Candidate, Gain


class Valuation:
    """The surplus and the gap of some candidates at `prices`."""

    def __init__(
        self, question: BlockingQuestion, prices: Sequence[int], among: Iterable[int]
    ) -> None:
        self.prices = prices
        self.gain = question.gain
        self.surplus: dict[int, int] = {}
        self.gap: dict[int, int] = {}

        priced_at = dict.fromkeys(sorted(prices), 0)
        for house, price in enumerate(prices):
            priced_at[price] |= 1 << house
        levels, up_to = list(priced_at), list(accumulate(priced_at.values(), or_))

        @cache
        def floor(houses: int) -> int:
            return levels[bisect_left(up_to, 1, key=houses.__and__)]

        self._floor = floor
        worth: dict[int, int] = {}
        for index in among:
            _, owns, needs, _ = question.candidates[index]
            if id(owns) not in worth:
                worth[id(owns)] = sum(prices[house] * units for house, units in owns.items())
            surplus, gap = worth[id(owns)], levels[0]
            for accepts, better, units in needs:
                surplus -= floor(accepts) * units
                if better:
                    gap = min(gap, floor(better) - floor(accepts))
            self.surplus[index] = surplus
            self.gap[index] = 0 if self.gain is Gain.WHOLE_HOUSE else gap

    def slack(self, sure: Collection[int], free: Collection[int] = ()) -> int:
        """The most surplus in this case, less the least that blocking takes. Negative closes it."""
        return self._best(sure, free) - self._required(sure, free)

    def hopeless(self, sure: Collection[int], free: Collection[int]) -> list[int]:
        """The free candidates that no blocking coalition of this case includes."""
        best, required = self._best(sure, free), self._required(sure, free)
        own_gap_counts = self.gain is Gain.EVERY
        return [
            j
            for j in sorted(free)
            if best + min(self.surplus[j], 0) < max(required, self.gap[j] if own_gap_counts else 0)
        ]

    def indispensable(self, sure: Collection[int], free: Collection[int]) -> list[int]:
        """The free candidates that every blocking coalition of this case includes."""
        slack = self.slack(sure, free)
        return [j for j in sorted(free) if self.surplus[j] > slack]

    def free_gain(self, candidate: Candidate) -> int:
        """A need that better houses meet as cheaply, of a candidate that has one."""
        return next(
            index
            for index, (accepts, better, _) in enumerate(candidate.needs)
            if better and self._floor(better) == self._floor(accepts)
        )

    def _best(self, sure: Collection[int], free: Collection[int]) -> int:
        surplus = self.surplus
        return sum(map(surplus.__getitem__, sure)) + sum(max(surplus[j], 0) for j in free)

    def _required(self, sure: Collection[int], free: Collection[int]) -> int:
        if self.gain is Gain.SOME:
            return min(map(self.gap.__getitem__, [*sure, *free]), default=0)
        return max(map(self.gap.__getitem__, sure), default=0)
