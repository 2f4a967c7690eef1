"""Unknowns that remember what was done with them, for calling one axiom on many profiles.

An axiom builds much the same sums at every profile. These give the same object again for the same
operation on the same objects, so a call costs little more than its own loops, and its clauses are
known by their identity.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

from checkers.language.linear import Condition, Sum
from fttc_exact import Market, Preference
from fttc_exact.model.read_only import ReadOnly

_MOST_REMEMBERED = 1 << 16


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
