"""The small linear program of one case of the tree: who joins, subject to Hall's conditions.

It has a column for each candidate and none for houses. Sure candidates join in full, and free ones
in part. If some cut must fall short, the duals weigh the cuts into prices that close the case.
Otherwise the least slack is made as large as it can be, since a central point breaks few of the
cuts that are still missing, and its duals show which candidates matter. A cut that can have no
slack in this case is excused from that, or it would make every point look alike.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import highspy
import numpy as np

from checkers.blocking.candidates import BlockingQuestion
from checkers.blocking.hall_cuts import TOLERANCE, Floats, HallCuts
from checkers.programs.highs import Status, new_highs, run_highs

_MOST_RUNS = 200  # in one case
_CUTS_AT_ONCE = 10
_IDLE_RUNS = 12  # after which a cut leaves the program
_COST_OF_SHORTFALL = 10
_INFINITY = highspy.kHighsInf


class Estimate(NamedTuple):
    """What the program says of a case. It is `tied` if some cut can have no slack."""

    prices: list[int] | None  # if they should decide anything
    share: dict[int, float]  # how far each free candidate joins, from 0 to 1
    weight: dict[int, float]  # its size in the cuts that bind
    tied: bool


class CutProgram:
    """The program for the candidates in `among`, to be solved for many cases."""

    def __init__(self, question: BlockingQuestion, among: Sequence[int]) -> None:
        self._column = {j: column for column, j in enumerate(among)}
        self.cuts = HallCuts(question, among)
        self._idle: dict[int, int] = {}  # runs since it was binding, for the cut of each row
        self._excused: set[int] = set()
        self._bounds = np.zeros(len(among)), np.ones(len(among))
        self._highs = highs = new_highs(presolve="off", simplex_scale_strategy=0)
        self._slack = size = len(among)  # two more columns: the least slack, and the shortfall
        highs.addVars(size + 2, np.zeros(size + 2), np.append(np.ones(size + 1), _INFINITY))
        highs.changeColCost(size, -1)
        highs.changeColCost(size + 1, _COST_OF_SHORTFALL)
        highs.addRow(1, _INFINITY, size, np.arange(size), np.ones(size))  # somebody joins

    def single_cut(self, sure: Collection[int], free: Collection[int]) -> list[int] | None:
        """The prices of one cut from the pool that should decide something in this case."""
        cut = self.cuts.most_decisive(self._marked(sure), self._marked(free))
        return None if cut is None else self.cuts.prices({cut: 1}, 1)

    def solve(self, sure: Collection[int], free: Collection[int]) -> Estimate | None:
        """The relaxation of a case, or None where HiGHS gives up."""
        self._enter(self._marked(sure), self._marked([*sure, *free]))
        flow_is_due = bool(sure)  # one a case: after that, splitting it pays better
        for _ in range(_MOST_RUNS):
            if run_highs(self._highs) is not Status.SOLVED:
                self._highs.clearSolver()
                return None
            solution = self._highs.getSolution()
            *joined, slack, shortfall = solution.col_value
            duals = zip(self._idle, solution.row_dual[1:], strict=True)
            binding = {cut: dual for cut, dual in duals if dual > 1e-9}
            self._idle = {cut: 0 if cut in binding else n + 1 for cut, n in self._idle.items()}
            if shortfall > TOLERANCE:
                break
            if slack <= TOLERANCE and (tight := binding.keys() - self._excused):
                self._excuse(self._excused | tight)
                continue
            shares = np.array(joined).clip(0, 1)
            broken = self._broken(shares)
            if not broken and flow_is_due:
                flow_is_due = False
                self.cuts.separate(shares)
                broken = self._broken(shares)
            if not broken:
                break
            self._retire(solution.row_value[1:])
            self._activate(broken)
        weight = self._weights(binding)
        return Estimate(
            self._prices(binding),
            {j: joined[self._column[j]] for j in free},
            {j: weight[self._column[j]] for j in free},
            tied=bool(self._excused),
        )

    def _enter(self, lower: Floats, upper: Floats) -> None:
        if (lower < self._bounds[0]).any() or (upper > self._bounds[1]).any():
            self._excuse(set())  # they were tight only within the last case
        self._bounds = lower, upper
        self._highs.changeColsBounds(len(lower), np.arange(len(lower)), lower, upper)

    def _excuse(self, cuts: set[int]) -> None:
        changed, self._excused = cuts ^ self._excused, cuts
        for row, cut in enumerate(self._idle, start=1):
            if cut in changed:
                self._highs.changeCoeff(row, self._slack, 0 if cut in cuts else -1)

    def _broken(self, shares: Floats) -> list[int]:
        slacks = self.cuts.slacks(shares)
        slacks[list(self._idle)] = 0
        broken = np.flatnonzero(slacks < -10 * TOLERANCE)
        return list(map(int, broken[np.argsort(slacks[broken], kind="stable")[:_CUTS_AT_ONCE]]))

    def _activate(self, cuts: list[int]) -> None:
        ones = np.ones(len(cuts))
        rows = np.column_stack([self.cuts.rows[cuts], -ones, ones])
        row, column = np.nonzero(rows)
        starts = np.searchsorted(row, np.arange(len(cuts)))
        self._highs.addRows(
            len(cuts), 0 * ones, _INFINITY * ones, len(row), starts, column, rows[row, column]
        )
        self._idle |= dict.fromkeys(cuts, 0)
        self.cuts.pin(cuts)

    def _retire(self, slacks: Sequence[float]) -> None:
        rows = enumerate(zip(self._idle.items(), slacks, strict=True), start=1)
        gone = {row: cut for row, ((cut, n), slack) in rows if n > _IDLE_RUNS and slack > TOLERANCE}
        if len(gone) >= _CUTS_AT_ONCE:
            self._highs.deleteRows(len(gone), np.array(list(gone)))
            self.cuts.release(list(gone.values()))
            for cut in gone.values():
                del self._idle[cut]
                self._excused.discard(cut)

    def _prices(self, binding: dict[int, float]) -> list[int] | None:
        """The prices of this sum of cuts, if it decides anything, in as few digits as will do."""
        lower, upper = self._bounds
        rows = self.cuts.rows[list(binding)]
        surplus = (rows.T * list(binding.values())).sum(axis=1)
        best = np.maximum(surplus * lower, surplus * upper).sum()
        margin = -best if best < -TOLERANCE else (np.abs(surplus) * (upper - lower)).max() - best
        if margin <= TOLERANCE:
            return None
        return self.cuts.prices(binding, margin / np.abs(rows).sum() / 4)

    def _weights(self, binding: dict[int, float]) -> Floats:
        cuts = [cut for cut in binding if cut not in self._excused] or list(binding)
        squares = self.cuts.rows[cuts].T ** 2 * [binding[cut] for cut in cuts]
        weights: Floats = np.sqrt(squares.sum(axis=1))
        return weights

    def _marked(self, chosen: Collection[int]) -> Floats:
        marks = np.zeros(len(self._column))
        marks[[self._column[j] for j in chosen]] = 1
        return marks
