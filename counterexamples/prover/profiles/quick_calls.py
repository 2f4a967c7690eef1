"""Unknowns that remember what was done with them, for calling one axiom on many profiles.

An axiom builds much the same sums at every profile. These give the same object again for the same
operation on the same objects, so a call costs little more than its own loops, and its clauses are
known by their identity.
"""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from itertools import chain
from typing import Any

from checkers.language.axiom import Cell
from checkers.language.facts import Fact
from checkers.language.linear import PARAMETER, Clause, Condition, Number, Sum, Variable, condition
from fttc_exact import Market, Preference
from fttc_exact.model.read_only import ReadOnly

_MOST_REMEMBERED = 1 << 16

Option = tuple[frozenset[tuple[Variable | None, Number]], bool]


def _remembered(operation: Callable[[Any, Any], Sum | Condition]) -> Any:
    @cache  # quicker than one with a bound, so it is emptied by hand
    def result(first: object, second: object) -> Sum | Condition:
        if result.cache_info().currsize >= _MOST_REMEMBERED:
            result.cache_clear()
        value = operation(first, second)
        return _Sum(value.form) if isinstance(value, Sum) else _Condition(*value.clauses)

    return result


class _Condition(Condition):
    __or__ = __ror__ = _remembered(Condition.__or__)
    __and__ = __rand__ = _remembered(Condition.__and__)


class _Sum(Sum):
    __add__ = __radd__ = _remembered(Sum.__add__)
    __mul__ = __rmul__ = _remembered(Sum.__mul__)
    __sub__, __rsub__ = _remembered(Sum.__sub__), _remembered(Sum.__rsub__)
    __ge__, __gt__ = _remembered(Sum.__ge__), _remembered(Sum.__gt__)
    __le__, __lt__ = _remembered(Sum.__le__), _remembered(Sum.__lt__)
    __eq__, __ne__ = _remembered(Sum.__eq__), _remembered(Sum.__ne__)
    __truediv__ = _remembered(Sum.__truediv__)
    __hash__: Any = object.__hash__


class _Row(ReadOnly[str, Sum]):
    """One agent's unknown amounts. It lives as long as its outcome, so its `id` is its own."""


class RememberingOutcome(dict[str, Mapping[str, Sum]]):
    """Stands in for `Unknowns`."""

    def __init__(self, market: Market, outcome: int) -> None:
        self.houses = market.houses
        for i in market.agents:
            self[i] = _Row({house: _Sum({(outcome, i, house): 1}) for house in market.houses})


class RememberingPreference(Preference):
    """Stands in for a `Preference`, and adds up each row of unknowns once."""

    def cumulative(self, bundle: Any) -> list[Fraction]:
        if (sums := self._top_sets.get(id(bundle))) is None:
            sums = super().cumulative(bundle)
            if isinstance(bundle, _Row):
                self._top_sets[id(bundle)] = sums
        return sums.copy()

    @cached_property
    def _top_sets(self) -> dict[int, list[Fraction]]:
        return {}


class ClauseNumbers:
    """Numbers clauses from 0. The order of options and of terms makes no difference."""

    def __init__(self) -> None:
        self._numbers: dict[frozenset[Option], int] = {}
        self._clauses: list[frozenset[Option]] = []
        self._of_condition = lru_cache(_MOST_REMEMBERED)(self._of_yielded)

    def of_conditions(self, yielded: Iterable[object]) -> frozenset[int]:
        return frozenset(chain.from_iterable(map(self._of_condition, yielded)))

    def of_facts(self, facts: Iterable[Fact]) -> frozenset[int]:
        return frozenset(self._of_clause(fact.options) for fact in facts)

    def renamed(self, cells: Mapping[Cell, Cell], number: int) -> int:
        """The clause after its cells take new names. A negative number stays as it is."""

        def moved(variable: Variable | None) -> Variable | None:
            if variable is None or variable[0] == PARAMETER:
                return variable
            return variable[0], *cells[variable[1:]]

        if number < 0:
            return number
        return self._number(
            (frozenset((moved(variable), factor) for variable, factor in terms), strict)
            for terms, strict in self._clauses[number]
        )

    def _of_yielded(self, yielded: object) -> list[int]:

        return list(map(self._of_clause, condition(yielded).clauses))

    def _of_clause(self, clause: Clause) -> int:
        return self._number((frozenset(form.items()), strict) for form, strict in clause)

    def _number(self, options: Iterable[Option]) -> int:
        if (clause := frozenset(options)) not in self._numbers:
            self._numbers[clause] = len(self._clauses)
            self._clauses.append(clause)
        return self._numbers[clause]
