"""The linear model of a coalition that meets its members' needs from its own houses.

There is a row for each house, and one for each set of houses that some need accepts; a set draws
on a smaller set and on the houses between. A member's column brings its houses and takes its
needs. A gain moves part of a need to the set of better houses. Every row must end at zero or more,
so the duals of the house rows are prices.
"""

from collections import Counter
from collections.abc import Sequence

from checkers.blocking.candidates import BlockingQuestion, Candidate, Gain
from fttc_exact.deadline import check_time
from fttc_exact.integers.bitsets import lowest, members

Column = dict[int, float]


class FlowModel:
    """Sparse columns over `rows` rows, for the candidates in `among`.

    `unit` is one unit of the question in the model's scale, where the largest amount is 1.
    """

    def __init__(self, question: BlockingQuestion, among: Sequence[int]) -> None:
        self.rows = question.houses
        self.columns: list[Column] = []
        self.member: dict[int, int] = {}
        self.gain_row: dict[int, int] = {}
        self._set_rows: dict[int, int] = {}

        # Equal endowments are pooled, which keeps equal division sparse.
        owners = Counter(id(question.candidates[j].owns) for j in among)
        pool_rows: dict[int, int] = {}
        amounts: list[tuple[Column, dict[int, int]]] = []
        for j in among:
            check_time()
            candidate, net = question.candidates[j], Counter[int]()
            column: Column = {}
            if owners[id(candidate.owns)] < 3:
                net.update(candidate.owns)
            else:
                if id(candidate.owns) not in pool_rows:
                    pool_rows[id(candidate.owns)] = pool = self.add_row()
                    amounts.append((self.columns[self.add_column({pool: -1})], candidate.owns))
                column[pool_rows[id(candidate.owns)]] = 1
            self._take_needs(candidate, net)
            if question.gain is not Gain.WHOLE_HOUSE:
                self.gain_row[j] = self._allow_gains(candidate, question.everything)
            self.member[j] = self.add_column(column)
            amounts.append((column, net))

        largest = max((abs(units) for _, net in amounts for units in net.values()), default=0) or 1
        self.unit = 1 / largest
        for column, units_by_row in amounts:
            column.update({row: units / largest for row, units in units_by_row.items() if units})

    def add_row(self) -> int:
        self.rows += 1
        return self.rows - 1

    def add_column(self, column: Column) -> int:
        self.columns.append(column)
        return len(self.columns) - 1

    def _take_needs(self, candidate: Candidate, net: Counter[int]) -> None:
        earlier = 0
        for accepts, better, units in candidate.needs:
            if better:
                self._set_row(better, earlier)
            net[self._set_row(accepts, better or earlier)] -= units
            earlier = accepts

    def _allow_gains(self, candidate: Candidate, everything: int) -> int:
        row = self.add_row()
        self.add_column({self._set_row(everything): -1, row: 1})
        for accepts, better, _ in candidate.needs:
            if better:
                self.add_column({self._set_row(accepts): 1, self._set_row(better): -1, row: 1})
        return row

    def _set_row(self, houses: int, subset: int = 0) -> int:
        if not houses & (houses - 1):
            return lowest(houses)
        if houses not in self._set_rows:
            sources = [self._set_row(subset)] if subset else []
            self._set_rows[houses] = row = self.add_row()
            for source in (*sources, *members(houses & ~subset)):
                self.add_column({row: 1, source: -1})
        return self._set_rows[houses]
