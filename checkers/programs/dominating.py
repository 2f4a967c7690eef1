"""The general route to efficiency: is some assignment that meets the limits better than x?

A judge sorts some cells into classes, best first: an agent its own cells, or everyone together
theirs by choice. The program keeps each judge's top sets as full as in x, and fills them further.
If it cannot, its multipliers are utilities by which nothing in a case has a greater sum than x.
"""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate
from typing import Any

from checkers.programs.linear_program import Leaf, Terms, dot
from checkers.programs.optimum import Constraint, Program, maximize
from checkers.programs.possible import assignment_of, possible_program, proof_form
from checkers.verdict import Check, Verdict, improved_by
from fttc_exact import Assignment, Market
from fttc_exact.deadline import OutOfTimeError, check_time, out_of_time, seconds_left, time_limit
from fttc_exact.model.amounts import Number, format_amount, plain

# By judge, its classes of cells down to the last that x uses. Totals cannot change, so no
# improvement uses any below.
Judges = Mapping[str, Sequence[Collection[tuple[str, str]]]]

_SECONDS_TO_TIDY = 5


def undominated(
    market: Market, x: Assignment, whole: bool, judges: Judges, same_total: Collection[str] = ()
) -> Check:
    """Whether no assignment is better for one judge and worse for none."""
    held = {(i, h): plain(units) for i, row in x.held.items() for h, units in row.items()}
    program = _as_good(market, held, whole, judges)
    totals = {i: sum(x.held[i].values()) for i in same_total}
    rows: dict[str, dict[object, int]] = {i: {} for i in totals}
    for cell in program.most if totals else ():
        if cell[0] in rows:
            rows[cell[0]][cell] = 1
    program = program.requiring({("row", i): Constraint(rows[i], t, t) for i, t in totals.items()})
    worth = {
        cell: len(classes) - 1 - k
        for classes in judges.values()
        for k, cells in enumerate(classes[:-1])
        for cell in cells
    }
    best = maximize(program, worth, above=dot(worth, held), first=True)
    if best.solution is not None:
        better = _plainest(program, worth, held, best.solution)
        return improved_by(market, assignment_of(market, better).held)
    if not best.finished:
        raise out_of_time()
    cases = [
        _with_utilities(step, judges) if isinstance(step, Leaf) else proof_form([step])[0]
        for step in best.steps
    ]
    return Check(Verdict.HOLDS, {"cases": cases})


def _as_good(market: Market, held: Terms, whole: bool, judges: Judges) -> Program:
    allowed: dict[str, list[str]] = {}
    top_sets = {}
    for judge, classes in judges.items():
        top: dict[tuple[str, str], int] = {}
        has: Number = 0
        for k, cells in enumerate(classes):
            check_time()
            top |= dict.fromkeys(cells, 1)
            if more := sum(held[cell] for cell in cells if cell in held):
                has += more
                at_most = has if k == len(classes) - 1 else None
                top_sets["top", judge, k] = Constraint(dict(top), has, at_most)
        for i, h in top:
            allowed.setdefault(i, []).append(h)
    return possible_program(market, allowed, whole=whole).requiring(top_sets)


def _with_utilities(leaf: Leaf, judges: Judges) -> dict[str, Any]:
    """The leaf's JSON form, with the multipliers of top sets added into the objective."""
    multipliers, utilities = dict(leaf.multipliers), {}
    for judge, classes in judges.items():
        last = len(classes) - 1
        steps = (
            (k < last and not leaf.empty) - multipliers.pop(("top", judge, k), 0)
            for k in range(last, -1, -1)
        )
        utilities[judge] = list(map(format_amount, accumulate(steps)))[::-1]
    return {"utilities": utilities, **proof_form([Leaf(multipliers)])[0]}


def _plainest(program: Program, worth: Terms, held: Terms, better: Terms) -> Terms:
    """An improvement without moves that gain nothing, and in whole units if x is and one is."""
    with suppress(OutOfTimeError), time_limit(min(_SECONDS_TO_TIDY, seconds_left() / 2)):
        if _is_whole(held) and not _is_whole(better):
            in_units = replace(program, whole=True)
            found = maximize(in_units, worth, above=dot(worth, held), first=True).solution
            better = found or better
        better = _fewer_moves(program, worth, held, better)
    return better


def _fewer_moves(program: Program, worth: Terms, held: Terms, better: Terms) -> Terms:
    """Take back as much of the change as leaves the gain, and the same sums at zero."""
    sign: dict[object, int] = {}
    most: dict[object, Number] = {}
    for cell in {**held, **better}:
        if change := min(held.get(cell, 0), program.most.get(cell, 0)) - better.get(cell, 0):
            sign[cell], most[cell] = (1, change) if change > 0 else (-1, -change)
    constraints = {}
    gain = Constraint(worth, dot(worth, better))
    for k, (terms, at_least, at_most, or_none) in enumerate([*program.constraints.values(), gain]):
        if back := {cell: factor * sign[cell] for cell, factor in terms.items() if cell in sign}:
            total = dot(terms, better)
            sides = (0, 0) if or_none and not total else (at_least, at_most)
            low, high = (None if side is None else side - total for side in sides)
            constraints[k] = Constraint(back, low, high)
    undoing = Program(most, constraints, whole=_is_whole(held) and _is_whole(better))
    undone = maximize(undoing, dict.fromkeys(most, 1), start={}, first=True).solution or {}
    amounts = {**better, **{c: better.get(c, 0) + sign[c] * units for c, units in undone.items()}}
    return {cell: units for cell, units in amounts.items() if units}


def _is_whole(amounts: Terms) -> bool:
    return all(amount.denominator == 1 for amount in amounts.values())
