"""The least cost of amounts that meet some linear bounds, in floats or exactly.

No amount or cost is negative. So all amounts at zero are a start for the dual simplex method,
which is then short enough to write in exact arithmetic, with Bland's rule so that it ends.
"""

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from math import inf
from typing import NamedTuple

from checkers.programs.highs import Status, new_highs, run_highs
from fttc_exact.deadline import check_time

Real = Fraction | float
Terms = Mapping[Hashable, Real]


class LowerBound(NamedTuple):
    """The terms add up to at least `total`, or to just that."""

    terms: Terms
    total: Real
    equal: bool = False


def least_in_floats(costs: Terms, bounds: Sequence[LowerBound]) -> Terms | None:
    """An amount for each key of `costs`, or None if HiGHS finds none."""
    # Of equal optima, the order of the model picks one, and a published draw rests on that choice.
    # So the order is fixed here, and is not left to PuLP, whose versions differ in it.
    numbers = {key: str(k) for k, key in enumerate(costs)}
    column = {key: j for j, key in enumerate(sorted(costs, key=numbers.__getitem__))}
    highs = new_highs()
    for key in column:
        highs.addCol(float(costs[key]), 0, inf, 0, [], [])
    for terms, total, equal in bounds:
        check_time()
        row = {column[key]: float(factor) for key, factor in terms.items() if factor}
        sides = float(total), float(total) if equal else inf
        highs.addRow(*sides, len(row), list(row), list(row.values()))
    if run_highs(highs) is not Status.SOLVED:
        return None
    amounts = highs.getSolution().col_value
    return {key: amounts[column[key]] for key in costs}


def least_exactly(costs: Terms, bounds: Sequence[LowerBound]) -> Terms | None:
    """The same in fractions, for small programs. None means that the bounds cannot be met.

    >>> bounds = [LowerBound({"a": 3, "b": 3}, 2), LowerBound({"a": -2}, -1)]
    >>> least_exactly({"a": 1, "b": 2}, bounds)
    {'a': Fraction(1, 2), 'b': Fraction(1, 6)}
    """
    from flint import fmpq

    def row(terms: Terms, constant: Real) -> list[fmpq]:
        entries = (*(terms.get(key, 0) for key in costs), constant)
        return [fmpq(*entry.as_integer_ratio()) for entry in entries]

    # Each row gives a basic amount, or a bound's slack, in terms of the others and a constant.
    rows = [row(terms, -total) for terms, total, _ in bounds]
    rows += [[-a for a in r] for r, bound in zip(rows, bounds, strict=True) if bound.equal]
    others, basic = list(range(len(costs))), [len(costs) + r for r in range(len(rows))]
    cost = row(costs, 0)
    while short := [r for r, entries in enumerate(rows) if entries[-1] < 0]:
        r = min(short, key=basic.__getitem__)
        old = rows[r]
        if not (raising := [k for k in range(len(others)) if old[k] > 0]):
            return None
        k = min((cost[k] / old[k], others[k], k) for k in raising)[2]
        rows[r] = new = [-entry / old[k] for entry in old]
        new[k] = 1 / old[k]
        nonzero = [(column, entry) for column, entry in enumerate(new) if entry]
        for entries in (*rows, cost):
            if entries is not new and (factor := entries[k]):
                check_time()
                entries[k] = fmpq(0)
                for column, entry in nonzero:
                    entries[column] += factor * entry
        basic[r], others[k] = others[k], basic[r]
    values = {k: Fraction(int(r[-1].p), int(r[-1].q)) for k, r in zip(basic, rows, strict=True)}
    return {key: values.get(k, Fraction(0)) for k, key in enumerate(costs)}
