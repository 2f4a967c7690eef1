"""Limits that form two hierarchies (Budish, Che, Kojima and Milgrom 2013), and so make a flow.

In a hierarchy any two sums are nested or disjoint. Agents' rows are in one and houses' columns in
the other, so a bound must lie inside a row or join whole rows, or do the same with columns.
`(unassigned)` and `(nothing)` are left out: they only take up what is left.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from fttc_exact.model.limits import NOTHING, UNASSIGNED, Bound, Possible

ROOT = -1


class NestedSum(NamedTuple):
    """A node of a hierarchy: a bound, or with none the whole row or column of `line`."""

    parent: int
    bound: Bound | None
    line: str | None = None


class _CrossingError(Exception):
    """Two sums overlap, and neither holds the other."""


class Hierarchy:
    """A forest of sums, parents first. A line is an agent's row, or a house's column."""

    def __init__(
        self,
        lines: Sequence[str],
        joining: Iterable[tuple[Sequence[str], Bound]],
        inside: Mapping[str, Iterable[tuple[Sequence[str], Bound]]],
    ) -> None:
        self.sums: list[NestedSum] = []
        self.node_of: dict[str, int] = {}
        self._inner: dict[str, dict[str, int]] = {}
        around = self._nest(joining, ROOT)
        for line in lines:
            self.node_of[line] = len(self.sums)
            self.sums.append(NestedSum(around.get(line, ROOT), None, line))
            self._inner[line] = self._nest(inside.get(line, ()), self.node_of[line])

    def innermost(self, line: str, across: str) -> int:
        """The smallest sum that holds the cell where `across` meets `line`."""
        return self._inner[line].get(across, self.node_of[line])

    def _nest(self, bounds: Iterable[tuple[Sequence[str], Bound]], top: int) -> dict[str, int]:
        smallest: dict[str, int] = {}
        for members, bound in sorted(bounds, key=lambda each: -len(each[0])):
            parents = {smallest.get(member, top) for member in members}
            if len(parents) > 1:
                raise _CrossingError
            smallest |= dict.fromkeys(members, len(self.sums))
            self.sums.append(NestedSum(parents.pop(), bound))
        return smallest


class Hierarchies(NamedTuple):
    """Every bound but the caps on cells is a sum of one of the two."""

    of_agents: Hierarchy
    of_houses: Hierarchy


def hierarchies(possible: Possible) -> Hierarchies | None:
    """The two hierarchies, or None where the limits form no such pair."""
    people, houses = possible.people, possible.real_houses
    for limit in possible.limits:
        if UNASSIGNED in (limit.agents or ()) or NOTHING in (limit.houses or ()):
            return None
    joining_rows, joining_columns = [], []
    in_row, in_column = defaultdict(list), defaultdict(list)
    for bound in possible.bounds(caps=False):
        if not bound.agents or not bound.houses:
            if not bound.allows(0):
                return None
        elif len(bound.agents) == 1:
            in_row[bound.agents[0]].append((bound.houses, bound))
        elif len(bound.houses) == 1:
            in_column[bound.houses[0]].append((bound.agents, bound))
        elif len(bound.houses) == len(houses):
            joining_rows.append((bound.agents, bound))
        elif len(bound.agents) == len(people):
            joining_columns.append((bound.houses, bound))
        else:
            return None
    try:
        return Hierarchies(
            Hierarchy(people, joining_rows, in_row), Hierarchy(houses, joining_columns, in_column)
        )
    except _CrossingError:
        return None
