"""Which clause to split on, where a linear program's solution breaks some that have cases.

As in a SAT solver, it is one with the fewest options left. The range of each unknown rules many
options out, at no cost of a program. Among equals, it is the clause that is broken by the most.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from checkers.language.facts import Fact
from checkers.programs.inequalities import MARGIN, Floats, HalfSpace
from counterexamples.prover.lemmas.quantities import NOISE


class Stated(NamedTuple):
    """A fact as rows. `copies` says which outcomes it is about: 0 here, k at neighbour k - 1."""

    fact: Fact
    copies: tuple[int, ...]
    rows: tuple[HalfSpace, ...]


class Cases(NamedTuple):
    """A clause, and those of its options that are left, the nearest to the solution first."""

    clause: Stated
    options: list[HalfSpace]


class Splitter:
    """Some clauses as arrays: by clause, option and term, padded with options that never hold."""

    def __init__(self, clauses: Sequence[Stated]) -> None:
        self._clauses = clauses
        options = max((len(each.rows) for each in clauses), default=0) or 1
        terms = max((len(row.unknowns) for each in clauses for row in each.rows), default=0)
        self._constants = np.full((len(clauses), options), -inf)
        self._factors = np.zeros((len(clauses), options, terms))
        self._unknowns = np.zeros(self._factors.shape, np.intp)
        for k, each in enumerate(clauses):
            for j, (unknowns, factors, constant, strict) in enumerate(each.rows):
                self._constants[k, j] = float(constant) - strict * MARGIN / 2
                self._unknowns[k, j, : len(unknowns)] = unknowns
                self._factors[k, j, : len(factors)] = factors

    def cases(self, point: Sequence[float], lows: Floats, highs: Floats) -> Cases | None:
        """None if the point breaks no clause."""
        if not self._clauses:
            return None
        slacks = self._slacks(np.array(point)[self._unknowns])
        nearest = slacks.max(axis=1)
        if nearest.min() >= -NOISE:
            return None
        most = np.where(self._factors > 0, highs[self._unknowns], lows[self._unknowns])
        is_left = self._slacks(most) >= -NOISE
        k = np.lexsort((nearest.round(6), is_left.sum(axis=1), nearest >= -NOISE))[0]
        order, clause = (-slacks[k]).argsort(kind="stable"), self._clauses[k]
        return Cases(clause, [clause.rows[j] for j in order if is_left[k, j]])

    def _slacks(self, amounts: Floats) -> Floats:
        slacks: Floats = (self._factors * amounts).sum(axis=2) + self._constants
        return slacks
