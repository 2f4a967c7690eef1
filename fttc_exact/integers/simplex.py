"""A polytope and one of its vertices, which the simplex method moves in exact arithmetic.

Mechanisms and draws must give the same result on every install, so no solver picks their vertex.
Each row says that some terms add up to a variable of its own, and only variables have bounds. The
inverse of the basis is kept sparse, and whole numbers stay `int`.
"""

from collections.abc import Iterator, Mapping
from copy import copy
from fractions import Fraction
from itertools import chain

from fttc_exact.deadline import check_time
from fttc_exact.model.amounts import Number, plain

Terms = Mapping[int, Number]

_STALLS_BEFORE_BLAND = 30


class Polytope:
    """Variables are numbered as they are made. `value` is always a point of the polytope.

    >>> polytope = Polytope()
    >>> x, y = polytope.variable(0, 1), polytope.variable(0, 1)
    >>> polytope.restrict(polytope.total({x: 1, y: 2}), None, 2)
    True
    >>> polytope.maximize({x: 1, y: 1})
    Fraction(3, 2)
    """

    def __init__(self) -> None:
        self.value: list[Number] = []
        self.low: list[Number | None] = []
        self.high: list[Number | None] = []
        self._column: list[dict[int, Number]] = []  # a variable's factor in each row
        self._movable: dict[int, dict[int, None]] = {}  # a row's variables that are not fixed
        self._inverse: dict[int, dict[int, Number]] = {}  # by basic variable, then by row
        self._basics_of: dict[int, dict[int, None]] = {}  # by row

    def copy(self) -> "Polytope":
        twin = copy(self)
        twin.value, twin.low, twin.high = self.value[:], self.low[:], self.high[:]
        twin._column = [column.copy() for column in self._column]
        twin._movable = {row: each.copy() for row, each in self._movable.items()}
        twin._inverse = {basic: each.copy() for basic, each in self._inverse.items()}
        twin._basics_of = {row: each.copy() for row, each in self._basics_of.items()}
        return twin

    def variable(
        self, low: Number | None, high: Number | None, at: Number = 0, within: Terms | None = None
    ) -> int:
        """A new variable with the value `at`. One that joins the totals `within` starts at zero."""
        new = len(self.value)
        self.value.append(plain(at))
        self.low.append(low)
        self.high.append(high and plain(high))
        self._column.append(dict(within or {}))
        for row in within or ():
            self._movable[row][new] = None
        return new

    def total(self, terms: Terms) -> int:
        """A new variable, without bounds, that equals this sum."""
        row = self.variable(None, None, sum(self.value[v] * k for v, k in terms.items()))
        self._movable[row] = dict.fromkeys(v for v in (*terms, row) if not self.is_fixed(v))
        self._basics_of[row], self._inverse[row] = {}, {}
        self._column[row][row] = -1
        self._add_to_inverse(row, {row: -1}, 1)
        for variable, factor in terms.items():
            self._column[variable][row] = factor
            self._add_to_inverse(row, self._inverse.get(variable, {}), factor)
        return row

    def is_fixed(self, variable: int) -> bool:
        return self.low[variable] is not None and self.low[variable] == self.high[variable]

    def restrict(self, variable: int, low: Number | None, high: Number | None) -> bool:
        """Narrow a variable's bounds. False if no point is left, which spoils the polytope."""
        lows = [plain(each) for each in (low, self.low[variable]) if each is not None]
        highs = [plain(each) for each in (high, self.high[variable]) if each is not None]
        low, high = max(lows, default=None), min(highs, default=None)
        if low is not None and high is not None and low > high:
            return False
        if low is not None and self.value[variable] < low:
            self.high[variable] = low
            if self.maximize({variable: 1}) < low:
                return False
        if high is not None and self.value[variable] > high:
            self.low[variable] = high
            if -self.maximize({variable: -1}) > high:
                return False
        self.low[variable], self.high[variable] = low, high
        return True

    def maximize(self, objective: Terms) -> Number:
        """Move to a best point, and give its value. The objective must be bounded."""
        stalls = 0
        while entering := self._improving(objective, stalls > _STALLS_BEFORE_BLAND):
            variable, sign = entering
            rates = self._rates(variable, sign)
            step, leaving = self._move(rates)
            if leaving != variable:
                self._exchange(variable, leaving, rates)
            stalls = 0 if step else stalls + 1
        return sum(self.value[v] * k for v, k in objective.items())

    def keep_highest(self, new: int) -> Number:
        """As `keep_best`, for a new variable in many totals, which would fill the inverse.

        It stays out of the basis: whatever stops it is exchanged for a variable that can give way.
        """
        rates, stalls = self._rates(new, 1), 0
        for row in self._column[new]:
            del self._movable[row][new]
        while True:
            step, leaving = self._move(rates)
            stalls = 0 if step else stalls + 1
            away = {leaving: -1 if rates[leaving] > 0 else 1}
            entering = leaving != new and self._improving(away, stalls > len(self._inverse))
            if not entering:
                for variable in [new, leaving, *(each for each, _ in self._gains(away))]:
                    self.fix(variable)
                return self.value[new]
            instead = self._rates(*entering)
            times = _ratio(-rates[leaving], instead[leaving])
            for variable, rate in instead.items():
                if not (rate := plain(rates.get(variable, 0) + times * rate)):
                    del rates[variable]
                else:
                    rates[variable] = rate
            self._exchange(entering[0], leaving, instead)

    def keep_best(self, objective: Terms) -> Number:
        """Maximize, and shrink the polytope to the points that are as good."""
        best = self.maximize(objective)
        for variable, _ in list(self._gains(objective)):
            self.fix(variable)
        return best

    def fix(self, variable: int) -> None:
        """Keep a variable at its present value."""
        self.low[variable] = self.high[variable] = self.value[variable]
        for row in self._column[variable]:
            self._movable[row].pop(variable, None)

    def prices(self, objective: Terms) -> dict[int, Number]:
        """What a unit of each total is worth to the objective, at the present vertex."""
        prices: dict[int, Number] = {}
        for variable, weight in objective.items():
            for row, factor in self._inverse.get(variable, {}).items():
                prices[row] = prices.get(row, 0) + weight * factor
        return {row: price for row, price in prices.items() if price}

    def _gains(self, objective: Terms) -> Iterator[tuple[int, Number]]:
        """Each variable outside the basis that can move and would change the objective."""
        prices, seen = self.prices(objective), set()
        for variable in chain(objective, *map(self._movable.__getitem__, prices)):
            if variable in seen or variable in self._inverse:
                continue
            seen.add(variable)
            gain = objective.get(variable, 0)
            for row, factor in self._column[variable].items():
                if row in prices:
                    gain -= prices[row] * factor
            if gain and not self.is_fixed(variable):
                yield variable, gain

    def _improving(self, objective: Terms, is_stalled: bool) -> tuple[int, int] | None:
        """A variable to move, and which way. Bland's rule, the least first, never goes round."""
        check_time()
        improving = (
            (variable, 1 if gain > 0 else -1)
            for variable, gain in self._gains(objective)
            if self.value[variable] != (self.high if gain > 0 else self.low)[variable]
        )
        return min(improving, default=None) if is_stalled else next(improving, None)

    def _rates(self, variable: int, sign: int) -> dict[int, Number]:
        """How the basic variables follow when this one goes up or down by one."""
        rates: dict[int, Number] = {variable: sign}
        for row, factor in self._column[variable].items():
            for basic in self._basics_of[row]:
                rates[basic] = rates.get(basic, 0) - sign * factor * self._inverse[basic][row]
        return {variable: rate for variable, rate in rates.items() if rate}

    def _move(self, rates: Terms) -> tuple[Number, int]:
        """Move at these rates until a bound stops it. Gives the distance, and whose bound it is."""
        value, high, low = self.value, self.high, self.low
        ends = [
            (variable, end)
            for variable, rate in rates.items()
            if (end := (high if rate > 0 else low)[variable]) is not None
        ]
        if stuck := [variable for variable, end in ends if end == value[variable]]:
            return 0, min(stuck)
        step, leaving = min((_ratio(end - value[v], rates[v]), v) for v, end in ends)
        for variable, rate in rates.items():
            value[variable] = plain(value[variable] + step * rate)
        return step, leaving

    def _exchange(self, entering: int, leaving: int, rates: Terms) -> None:
        old = self._inverse.pop(leaving)
        for row in old:
            del self._basics_of[row][leaving]
        self._inverse[entering] = {}
        for basic, rate in rates.items():
            if basic != leaving:
                self._add_to_inverse(basic, old, _ratio(-rate, rates[leaving]))

    def _add_to_inverse(self, basic: int, other: Terms, times: Number) -> None:
        own = self._inverse[basic]
        for row, factor in other.items():
            if entry := own.get(row, 0) + times * factor:
                own[row] = entry if type(entry) is int else plain(entry)
                self._basics_of[row][basic] = None
            else:
                del own[row], self._basics_of[row][basic]


def _ratio(above: Number, below: Number) -> Number:
    return above * below if below in (1, -1) else plain(Fraction(above, below))
