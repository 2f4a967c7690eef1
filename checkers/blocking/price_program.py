"""The linear program whose duals are the prices of one case of the tree.

Candidates may join in part: the sure ones to a common, unbounded extent, the free ones to at most
that. The program lets as many as it can gain. Its duals are prices with no surplus in the case,
under which all the others have a positive gap, and so drop out. Cases differ only in bounds, so
HiGHS is called directly and restarts from its last basis.
"""

from collections.abc import Collection, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import highspy
import numpy as np

from checkers.blocking.candidates import BlockingQuestion, Gain
from checkers.blocking.flow_model import Column, FlowModel
from checkers.programs.highs import Status, new_highs, run_highs
from fttc_exact.deadline import check_time

_OUT, _FREE, _SURE = range(3)
_DEVEX = 1  # steepest-edge weights would be rebuilt at every restart
_INFINITY = highspy.kHighsInf


class Relaxation(NamedTuple):
    """Float prices, how far each candidate joins (0 to 1), and whether the prices should help."""

    prices: list[float]
    share: dict[int, float]
    promising: bool


class PriceProgram:
    """The program for the candidates in `among`, to be solved for many cases."""

    def __init__(self, question: BlockingQuestion, among: Sequence[int]) -> None:
        self._houses = question.houses
        model = FlowModel(question, among)
        self._member = model.member
        self._state = dict.fromkeys(among, _FREE)
        self._extent_row = {j: model.add_row() for j in among}
        self._credits: dict[int, list[int]] = {}
        for j in among:
            member = model.columns[model.member[j]]
            member[self._extent_row[j]] = -1
            rewarded = [model.gain_row[j]] if j in model.gain_row else []
            if question.gain is not Gain.EVERY:  # merely joining is worth knowing about
                rewarded.append(model.add_row())
                member[rewarded[-1]] = 1
            self._credits[j] = [model.add_column({row: -1}) for row in rewarded]
        model.add_column(dict.fromkeys(self._extent_row.values(), 1))
        self._some_gain_is_enough = question.gain is Gain.SOME
        self._highs = _load(model.rows, model.columns, list(chain(*self._credits.values())))

    def solve(self, sure: Collection[int], free: Collection[int]) -> Relaxation | None:
        """The relaxation of a case, or None where HiGHS gives up."""
        highs = self._highs
        for j, old in self._state.items():
            state = _SURE if j in sure else _FREE if j in free else _OUT
            if state != old:
                self._state[j] = state
                highs.changeColBounds(self._member[j], 0, _INFINITY if state else 0)
                highs.changeRowBounds(self._extent_row[j], 0, 0 if state == _SURE else _INFINITY)
                for credit in self._credits[j]:
                    highs.changeColBounds(credit, 0, 1 if state else 0)
        if run_highs(highs) is not Status.SOLVED:
            highs.clearSolver()
            return None
        solution = highs.getSolution()
        values, case = solution.col_value, [*sure, *free]
        extent = max(values[self._member[j]] for j in case) or 1
        stuck = [values[self._credits[j][0]] < 0.5 for j in case]
        return Relaxation(
            solution.row_dual[: self._houses],
            {j: values[self._member[j]] / extent for j in case},
            promising=all(stuck) if self._some_gain_is_enough else any(stuck),
        )


def _load(rows: int, columns: Sequence[Column], credits: Sequence[int]) -> highspy.Highs:
    check_time()
    cost, upper = np.zeros(len(columns)), np.full(len(columns), _INFINITY)
    cost[credits], upper[credits] = -1, 1
    starts = np.fromiter(accumulate(map(len, columns[:-1]), initial=0), np.int32)
    indices = np.fromiter(chain.from_iterable(columns), np.int32)
    values = np.fromiter(chain.from_iterable(column.values() for column in columns), float)
    check_time()
    highs = new_highs(presolve="off", simplex_dual_edge_weight_strategy=_DEVEX)
    highs.addRows(
        rows, np.zeros(rows), np.full(rows, _INFINITY), 0, starts[:0], starts[:0], cost[:0]
    )
    highs.addCols(
        len(columns), cost, np.zeros(len(columns)), upper, len(values), starts, indices, values
    )
    return highs
