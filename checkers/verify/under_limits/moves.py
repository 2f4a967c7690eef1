"""A move of some amounts between cells, and the limits that could stand in its way."""

from collections.abc import Iterable, Iterator, Mapping

from ..amounts import Number
from ..kernel.market import Limit, Setting
from ..kernel.records import Form, Inequality, Profile, add, covers, exceeds

Move = Mapping[tuple[str, str], Number]  # the change in each cell, in whole units


def is_own(limit: Limit) -> bool:
    return "agent" in limit.per or len(limit.agents) == 1


def changed(s: Setting, limits: Iterable[int], move: Move) -> Iterator[tuple[Limit, Number]]:
    """Each bound of these limits that a move changes, and by how much."""
    rows = {i: {h: d for (j, h), d in move.items() if j == i} for i, _ in move}
    for k in limits:
        for part, change in sorted(s.limits[k].totals(rows).items()):
            if change:
                yield s.bound(k, *part), change


def obstacles(
    at: Profile, move: Move, bounds: Iterable[tuple[Limit, Number]]
) -> Iterator[Inequality]:
    """What could stop any part of a move, or with whole houses all of it, if the limits are met."""

    def falls_to(cells: Form, change: Number, floor: Form) -> Inequality:
        return exceeds(floor, add([cells, {None: change}])) if at.s.whole else covers(floor, cells)

    yield from (falls_to(at.gets(i, [h]), d, {}) for (i, h), d in sorted(move.items()) if d < 0)
    for bound, change in bounds:
        cells, least = add(at.gets(i, bound.houses) for i in bound.agents), bound.at_least
        if change > 0 and bound.at_most is not None:
            yield falls_to(at.units(bound.at_most), -change, cells)
        if change < 0 and least:
            yield falls_to(cells, change, at.units(least))
        if change > 0 and bound.or_none and least > change * at.s.scale * at.s.whole:
            yield covers({}, cells)
