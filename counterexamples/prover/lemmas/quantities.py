"""The quantities that lemmas bound from below: an agent's amount of a set of houses, or minus it.

What is known at a profile is one array, with a lower bound for each agent and quantity. A place in
that array is a slot.
"""

from fractions import Fraction
from functools import cache
from itertools import combinations
from math import floor

import numpy as np
from numpy.typing import NDArray

from counterexamples.prover.profiles.renaming import Permutation, Renaming
from fttc_exact import Market

Bounds = NDArray[np.float64]
Slots = NDArray[np.intp]

NOISE = 1e-8
LEAST_GAIN = 1e-4  # bounds can creep towards a limit for ever

_LARGEST_DENOMINATOR = 5040


class Quantities:
    """With totals fixed, "at most this of a set" stands for "at least the rest of the others"."""

    def __init__(self, market: Market, balanced: bool) -> None:
        n, m = self.agents, self.houses = len(market.agents), len(market.houses)
        self.sets = [
            (houses, sign)
            for size in range(1, max(m // 2, 1) + 1 if balanced else m + 1)
            for sign in (-1, 1)
            for houses in combinations(range(m), size)
            if sign > 0 or size == 1 or not balanced or 2 * size < m
        ]
        self.count = len(self.sets)
        self._number = {quantity: k for k, quantity in enumerate(self.sets)}
        self.vectors = np.array(
            [[sign * (h in hs) for h in range(m)] for hs, sign in self.sets], float
        )
        self._images: dict[Permutation, Slots] = {}

        supply = np.array(list(map(float, market.supply.values())))
        owned = np.array([[float(sum(row))] for row in market.endowment.rows()])
        self._supply = supply.sum()
        signs = np.array([sign for _, sign in self.sets])
        # Each way to bound a quantity by cells: factors of the lows and highs, and a constant.
        ways = [(self.vectors, np.zeros((n, self.count)))]
        if balanced:
            ways.append((self.vectors - signs[:, None], owned * signs))
        self._ways = [(np.hstack([np.maximum(-v, 0), np.maximum(v, 0)]).T, c) for v, c in ways]
        cells = np.hstack(
            [-np.minimum(supply, owned if balanced else np.full((n, 1), np.inf)), np.zeros((n, m))]
        )
        self.trivial: Bounds = self._from_cells(cells)
        self.is_cell = np.tile(np.arange(self.count) < 2 * m, n)

    def quantity(self, slot: int) -> tuple[int, tuple[int, ...], int]:
        """The agent, the houses and the sign."""
        return slot // self.count, *self.sets[slot % self.count]

    def slot(self, agent: int, houses: tuple[int, ...], sign: int) -> int | None:
        number = self._number.get((houses, sign))
        return None if number is None else agent * self.count + number

    def lows_and_highs(self, bounds: Bounds) -> tuple[Bounds, Bounds]:
        """Of each cell, with agents down."""
        table = bounds.reshape(self.agents, self.count)
        return table[:, self.houses : 2 * self.houses], -table[:, : self.houses]

    def implied(self, bounds: Bounds) -> Bounds:
        """What the bounds on single cells say of every quantity."""
        return self._from_cells(bounds.reshape(self.agents, self.count)[:, : 2 * self.houses])

    def settled(self, bounds: Bounds) -> Bounds | None:
        """Every quantity's one value, if the cells' lower bounds use up the whole supply."""
        lows = self.lows_and_highs(bounds)[0]
        is_used_up = abs(lows.sum() - self._supply) < NOISE
        return self._from_cells(np.hstack([-lows, lows])) if is_used_up else None

    def telling(self, bounds: Bounds) -> Slots:
        """The slots whose bounds say something, and from which the rest follow."""
        known = np.where(self.is_cell, self.trivial, self.implied(bounds))
        return np.flatnonzero(bounds > known + NOISE)

    def room(self, bounds: Bounds) -> float:
        """How far the bounds are from settling every cell."""
        lows, highs = self.lows_and_highs(bounds)
        return float(np.abs(highs - lows).sum())

    def images(self, houses: Permutation) -> Slots:
        """What each quantity becomes when the houses are renamed."""
        if houses not in self._images:
            renamed = ((tuple(sorted(houses[h] for h in hs)), sign) for hs, sign in self.sets)
            self._images[houses] = np.array(list(map(self._number.__getitem__, renamed)))
        return self._images[houses]

    def moved(self, renaming: Renaming, slot: int) -> int:
        agent, number = divmod(slot, self.count)
        return renaming.agents[agent] * self.count + int(self.images(renaming.houses)[number])

    def _from_cells(self, cells: Bounds) -> Bounds:
        first, *other = (cells @ factors + constant for factors, constant in self._ways)
        bounds: Bounds = (np.maximum(first, other[0]) if other else first).ravel()
        return bounds


def exact(bound: float) -> Fraction:
    """The simple fraction that a float stands for, or else one just below it."""
    return _exact(round(bound * 1e10))


@cache
def _exact(scaled: int) -> Fraction:
    value = Fraction(scaled, 10**10)
    near = value.limit_denominator(10 * _LARGEST_DENOMINATOR)
    if abs(near - value) < 2e-10:
        return near
    return Fraction(floor(value * _LARGEST_DENOMINATOR), _LARGEST_DENOMINATOR)
