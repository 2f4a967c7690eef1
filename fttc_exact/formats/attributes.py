"""What a table says of agents or houses beside their preferences and units: a track, a period."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

from fttc_exact.errors import InputError, quoted, unknown_name
from fttc_exact.formats.cells import Kind, kind_of
from fttc_exact.formats.columns import Column
from fttc_exact.formats.grids import Grid, GridRow
from fttc_exact.formats.names import loose, tidy
from fttc_exact.model.amounts import parse_amount


class Attribute:
    """One column of the agents' or the houses' table. `index` has the place of each name in it.

    `rows` are those of its cells, or the one row that it is where the houses are across.
    """

    def __init__(
        self,
        column: Column,
        index: Mapping[str, int],
        grid: Grid,
        rows: Sequence[GridRow] | GridRow,
    ) -> None:
        self.column, self.index, self.grid, self._rows = column, index, grid, rows

    @cached_property
    def cells(self) -> dict[str, str]:
        """Each name's cell, unless that is empty."""
        cells = self.column.cells
        return {name: cells[k] for name, k in self.index.items() if cells[k].strip()}

    @cached_property
    def groups(self) -> dict[str, list[str]]:
        """The names that have each value. A cell such as "Mon; Wed" has two."""
        spelling: dict[str, str] = {}
        groups: dict[str, list[str]] = {}

        @cache
        def values(cell: str) -> list[str]:
            parts = filter(str.strip, cell.split(";"))
            found = (spelling.setdefault(loose(p).rstrip("."), tidy(p).rstrip(".")) for p in parts)
            return list(dict.fromkeys(found))

        for name, cell in self.cells.items():
            for value in values(cell):
                groups.setdefault(value, []).append(name)
        return groups

    def amounts(self, parse: Callable[[str], Fraction] = parse_amount) -> dict[str, Fraction]:
        """Each name's number. A cell such as "-" has none."""
        number = cache(lambda cell: parse(self.grid.number_text(cell)))
        amounts = {}
        for name, cell in self.cells.items():
            try:
                if kind_of(cell) is not Kind.FILLER:
                    amounts[name] = number(cell)
            except InputError as error:
                raise InputError(error.cause, self.place(name), self.grid.file) from None
        return amounts

    def place(self, name: str) -> str:
        """Where one name's cell is."""
        if isinstance(self._rows, GridRow):
            return self.grid.place(self._rows, name)
        return self.grid.place(self._rows[self.index[name]], self.column.name)


class Roster(NamedTuple):
    """All agents, or all houses, with the columns of their table. `kind` says which."""

    kind: str
    names: Sequence[str]
    attributes: Sequence[Attribute] = ()

    def get(self, heading: str) -> Attribute | None:
        """The column with this heading, or at this place, as in "#3"."""
        found = [each for each in self.attributes if each.column.is_called(heading)]
        if len(found) > 1:
            raise InputError(f"several columns of the {self.kind}s are headed {quoted(heading)}")
        return found[0] if found else None

    def find(self, heading: str) -> Attribute:
        """The same, where there must be one."""
        if (found := self.get(heading)) is None:
            raise unknown_column(heading, self)
        return found


def unknown_column(heading: str, *rosters: Roster) -> InputError:
    """The refusal of a heading that none of these tables has."""
    headings = [each.column.name for roster in rosters for each in roster.attributes]
    cause = unknown_name("column", heading.strip(), headings)
    if not headings:
        table = "table of preferences" if rosters[-1].kind == "agent" else "--supply table"
        cause += f". There is no {table} that could have it."
    return InputError(cause)
