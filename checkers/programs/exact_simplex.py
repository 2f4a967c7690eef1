"""The dual simplex method in exact arithmetic, to finish from the basis at which floats stopped.

Every unknown has two ends, so any basis is a start: each unknown outside it goes to the end that
the objective prefers. Bland's rule makes it end. From the basis of HiGHS it seldom takes a step.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from fractions import Fraction
from heapq import heapify, heappop, heappush

from checkers.programs.linear_program import BasicSolution, Numbered, StandardForm, dot
from fttc_exact.deadline import check_time
from fttc_exact.model.amounts import Number, plain


class SingularError(Exception):
    """The equations do not have just one solution."""


def exact_vertex(
    form: StandardForm, basis: Collection[int], raised: Collection[int]
) -> BasicSolution:
    """The optimum in the form's present case. `raised` unknowns start at their upper ends."""
    try:
        return _from_basis(form, set(basis), set(raised))
    except SingularError:
        return _from_basis(form, set(range(form.count, len(form.low))), set())


def _from_basis(form: StandardForm, basis: set[int], raised: set[int]) -> BasicSolution:
    low, high = form.low, form.high
    while True:
        tight = {r: row for r, row in enumerate(form.rows) if form.count + r not in basis}
        multipliers = _multipliers(form, basis, tight, form.objective)
        gains = form.gains(form.objective, multipliers)
        raised = {j for j in raised - basis if not gains.get(j)}
        raised |= {j for j, gain in gains.items() if gain > 0}
        point = _point(form, basis, tight, raised)
        leaving = min((j for j in basis if not low[j] <= point.get(j, 0) <= high[j]), default=None)
        if leaving is None:
            return BasicSolution(point, multipliers)
        # What each other unknown does to bring that one back within its ends.
        too_high = point.get(leaving, 0) > high[leaving]
        back: Numbered = {leaving: -1 if too_high else 1}
        ray = _multipliers(form, basis, tight, back)
        ratios = [
            (abs(Fraction(gains.get(j, 0), effect)), j)
            for j, effect in form.gains(back, ray).items()
            if low[j] < high[j] and (effect < 0 if j in raised else effect > 0)
        ]
        if not ratios:
            return BasicSolution(None, ray)
        basis ^= {leaving, min(ratios)[1]}
        if too_high:
            raised.add(leaving)


def _multipliers(
    form: StandardForm, basis: set[int], tight: Mapping[int, Numbered], objective: Numbered
) -> Numbered:
    """Those that leave no gain on any unknown of the basis."""
    known = {j - form.count: -objective[j] for j in objective if j >= form.count}
    left = form.gains(objective, known)
    columns: dict[int, Numbered] = {j: {} for j in basis if j < form.count}
    for r, row in tight.items():
        for j in row.keys() & columns.keys():
            columns[j][r] = row[j]
    return known | solved(columns, {j: left.get(j, 0) for j in columns})


def _point(
    form: StandardForm, basis: set[int], tight: Mapping[int, Numbered], raised: set[int]
) -> Numbered:
    """Each unknown outside the basis is at an end, and the equations give the others."""
    ends = (form.high[j] if j in raised else end for j, end in enumerate(form.low))
    point = {j: end for j, end in enumerate(ends) if end and j not in basis}
    rows = {r: {j: row[j] for j in row.keys() & basis} for r, row in tight.items()}
    sides = {r: point.get(form.count + r, 0) - dot(row, point) for r, row in tight.items()}
    point |= solved(rows, sides)
    sums = {j: dot(form.rows[j - form.count], point) for j in basis if j >= form.count}
    return point | {j: total for j, total in sums.items() if total}


def solved(rows: dict[int, Numbered], sides: Numbered) -> Numbered:
    """Gaussian elimination, in place. The shortest equation goes first, so they stay sparse."""
    holding: dict[int, set[int]] = defaultdict(set)
    for r, row in rows.items():
        for j in row:
            holding[j].add(r)
    if len(holding) != len(rows):
        raise SingularError
    heapify(queue := [(len(row), r) for r, row in rows.items()])
    eliminated = []
    while queue:
        length, r = heappop(queue)
        if r not in rows or len(rows[r]) != length:
            continue
        check_time()
        if not (row := rows.pop(r)):
            raise SingularError
        for j in row:
            holding[j].remove(r)
        pivot = min(row, key=lambda j: len(holding[j]))
        lead = row.pop(pivot)
        eliminated.append((pivot, lead, row, sides[r]))
        for other in holding.pop(pivot):
            changed = rows[other]
            multiple = _quotient(changed.pop(pivot), lead)
            sides[other] -= multiple * sides[r]
            for j, factor in row.items():
                changed[j] = changed.get(j, 0) - multiple * factor
                holding[j].add(other)
                if not changed[j]:
                    del changed[j]
                    holding[j].remove(other)
            heappush(queue, (len(changed), other))
    solution: Numbered = {}
    for pivot, lead, row, side in reversed(eliminated):
        if amount := _quotient(side - dot(row, solution), lead):
            solution[pivot] = amount
    return solution


def _quotient(a: Number, b: Number) -> Number:
    return plain(a * b if b in (1, -1) else Fraction(a, b))
