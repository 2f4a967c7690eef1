"""A table with agents down its first column and houses across its header."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import TypeVar

from fttc_exact.errors import InputError, located, quoted
from fttc_exact.formats.grids import Grid, GridRow

Value = TypeVar("Value")


def read_matrix(
    grid: Grid,
    agent_name: Callable[[str], str],
    house_name: Callable[[str], str],
    value: Callable[[str], Value],
) -> tuple[list[str], dict[str, dict[str, Value]]]:
    """The houses, and each agent's values. Empty cells are left out."""
    header, body = grid.header_and_body()
    columns: dict[str, int] = {}
    for k, cell in enumerate(header.cells[1:], start=1):
        if cell.strip():
            with located(grid.place(header)):
                if columns.setdefault(house := house_name(cell), k) != k:
                    raise InputError(f"house {quoted(house)} is named twice")
    unnamed = [k for k, cell in enumerate(header.cells) if k and not cell.strip()]

    read, rows = cache(value), dict[str, dict[str, Value]]()
    for agent, row in named_rows(grid, body, agent_name, "agent"):
        if stray := next((row.cells[k] for k in unnamed if row.cells[k].strip()), None):
            raise InputError(f"{quoted(stray)} is in a column that has no name", grid.place(row))
        rows[agent] = values = {}
        for house, k in columns.items():
            if row.cells[k].strip():
                try:
                    values[house] = read(row.cells[k])
                except InputError as error:
                    raise InputError(error.cause, grid.place(row, house)) from None
    return list(columns), rows


def named_rows(
    grid: Grid, rows: Iterable[GridRow], name_of: Callable[[str], str], kind: str, advice: str = ""
) -> Iterator[tuple[str, GridRow]]:
    """Each row with the name in its first cell, which must be there and be new."""
    first_at: dict[str, int] = {}
    for row in rows:
        with located(grid.place(row)):
            if not row.cells[0].strip():
                raise InputError(f"the first cell should name the {kind}, but it is empty")
            name = name_of(row.cells[0])
            if first_at.setdefault(name, row.number) != row.number:
                raise InputError(f"{kind} {quoted(name)} already has row {first_at[name]}{advice}")
        yield name, row
