"""Tables with agents down and houses across: assignments, endowments and priorities."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import TypeVar

from fttc_exact.errors import InputError, located, note, quoted
from fttc_exact.formats.cells import is_number
from fttc_exact.formats.columns import Column, columns_of
from fttc_exact.formats.grids import Grid, GridRow
from fttc_exact.formats.names import Names, guarded, loose
from fttc_exact.model.amounts import parse_amount, parse_number

Value = TypeVar("Value")

_REMARK = "remarks?|notes?|comments?|e-?mail( address)?"
_TOTAL = "(grand )?(totals?|sum):?"
_NAMING = "(agent|student|name|id|who|reviewer|person|participant|voter)s?[ _]?(id|name)?"


def amount_matrix(
    grid: Grid, agents: Sequence[str], houses: Sequence[str], rounded: bool = False
) -> dict[str, dict[str, Fraction | str]]:
    """Each agent's amounts. `rounded` ones stay as text, whose digits show their precision."""

    def amount(cell: str) -> Fraction | str:
        text = grid.number_text(cell)
        if not rounded:
            return parse_amount(text)
        parse_number(text)
        return text

    grid = arranged(_with_names(grid, agents, houses), [*agents, *houses])
    return read_matrix(grid, Names(agents, "agent"), Names(houses, "house"), amount)[1]


def read_matrix(
    grid: Grid, agents: Names, houses: Names, value: Callable[[str], Value]
) -> tuple[list[str], dict[str, dict[str, Value]]]:
    """The houses, and each agent's values. Empty cells are left out."""
    header, body = grid.header_and_body()
    columns: dict[str, int] = {}
    for k, cell in enumerate(header.cells[1:], start=1):
        if cell.strip():
            with located(grid.place(header)):
                if columns.setdefault(house := houses.find(cell), k) != k:
                    raise InputError(f"house {quoted(house)} is named twice")
    unnamed = [k for k, cell in enumerate(header.cells) if k and not cell.strip()]

    read, rows = cache(value), dict[str, dict[str, Value]]()
    for agent, row in grid.named_rows(body, agents.find, "agent"):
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


def arranged(grid: Grid, known: Iterable[str]) -> Grid:
    """The table with its names first, and no remarks or totals. What is `known` is always kept."""
    start, taken = grid.header_index(), set(map(loose, known))
    header, *body = grid.rows[start:]
    body = grid.without_totals(body, lambda label: loose(label) in taken)
    columns = columns_of(body, header.cells)

    def headed(column: Column, words: str) -> bool:
        return bool(re.fullmatch(words, name := loose(column.heading))) and name not in taken

    def has_numbers(column: Column) -> bool:
        return any(map(is_number, column.counts))

    names = [column for column in columns if headed(column, _NAMING)][:1]
    aside = [c for c in columns if headed(c, "timestamp")]
    aside += [c for c in columns[1:] if headed(c, f"{_REMARK}|{_NAMING}") and not has_numbers(c)]
    aside += [c for c in columns[2:][-1:] if headed(c, _TOTAL)]
    for column in (column for column in aside if column not in names):
        note(f"{grid.label}: the column {quoted(column.heading)} is left out")
        columns.remove(column)
    if not names and len(body) > 1 and columns and has_numbers(columns[0]):
        texts = [column for column in columns if not has_numbers(column)]
        names = texts if len(texts) == 1 and texts[0].is_distinct else []
    if names and columns[0].heading:
        columns = [*names, *(column for column in columns if column not in names)]
    order = [column.index for column in columns] or range(len(header.cells))
    padding = [""] * (len(order) - 1)
    titles = [GridRow(n, [" ".join(cells), *padding]) for n, cells in grid.rows[:start]]
    rows = [GridRow(n, [cells[k] for k in order]) for n, cells in (header, *body)]
    return replace(grid, rows=[*titles, *rows])


def _with_names(grid: Grid, agents: Sequence[str], houses: Sequence[str]) -> Grid:
    """A matrix of exactly the market's shape may leave out the names, and follow their order."""
    first, *rest = rows = grid.rows
    if len(first.cells) != len(houses):
        return grid
    if len(rows) == len(agents) and all(map(is_number, first.cells)):
        first, rest = GridRow(first.number, list(map(guarded, houses))), rows
    elif len(rest) != len(agents) or not all(map(Names(houses, "house").get, first.cells)):
        return grid
    named = (
        GridRow(row.number, [guarded(i), *row.cells]) for i, row in zip(agents, rest, strict=True)
    )
    return replace(grid, rows=[GridRow(first.number, ["", *first.cells]), *named])
