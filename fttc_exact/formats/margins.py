"""Brings a table of amounts to one shape: names in the first column, and no remarks or totals."""

import re
from collections.abc import Iterable
from dataclasses import replace

from fttc_exact.errors import note, quoted
from fttc_exact.formats.cells import is_number
from fttc_exact.formats.grids import Grid, GridRow
from fttc_exact.formats.names import loose

_REMARK = re.compile(r"remarks?|notes?|comments?|e-?mail( address)?")
_TIMESTAMP = re.compile("timestamp")
_TOTAL = re.compile(r"(grand )?(totals?|sum):?")
_NAMING = re.compile(
    r"(agent|student|name|id|who|reviewer|person|participant|voter)s?[ _]?(id|name)?"
)


def arranged(grid: Grid, known: Iterable[str] = ()) -> Grid:
    """The table in that shape. A row or column with a `known` name is always kept.

    The only column of text among columns of numbers holds the names.
    """
    start, taken = grid.header_index(), set(map(loose, known))
    titles, header, body = grid.rows[:start], grid.rows[start], grid.rows[start + 1 :]
    if len(body) > 1 and _TOTAL.fullmatch(last := loose(body[-1].cells[0])) and last not in taken:
        note(f"{grid.label}, {grid.place(body.pop())}: left out, as a row of totals")

    def has_numbers(k: int) -> bool:
        return any(is_number(row.cells[k]) for row in body[:200] if row.cells[k].strip())

    def headed(k: int, words: re.Pattern[str]) -> bool:
        return bool(words.fullmatch(name := loose(header.cells[k]))) and name not in taken

    columns = list(range(len(header.cells)))
    names = next((k for k in columns if headed(k, _NAMING)), None)
    aside = [
        k
        for k in columns
        if (k == columns[-1] and k > 1 and headed(k, _TOTAL))
        or headed(k, _TIMESTAMP)
        or (k and k != names and (headed(k, _REMARK) or headed(k, _NAMING)) and not has_numbers(k))
    ]
    for k in aside:
        note(f"{grid.label}: the column {quoted(header.cells[k].strip())} is left out")
        columns.remove(k)
    if names is None and body and columns and has_numbers(columns[0]):
        texts = [k for k in columns if not has_numbers(k)]
        if (
            len(texts) == 1
            and len({row.cells[texts[0]].strip() for row in body} - {""}) == len(body) > 1
        ):
            names = texts[0]
    if names is not None and header.cells[columns[0]].strip():
        columns.insert(0, columns.pop(columns.index(names)))
    if not columns or columns == list(range(len(header.cells))):
        return replace(grid, rows=[*titles, header, *body])
    rows = [GridRow(row.number, [row.cells[k] for k in columns]) for row in (header, *body)]
    padding = [""] * (len(columns) - 1)
    titles = [GridRow(title.number, [" ".join(title.cells), *padding]) for title in titles]
    return replace(grid, rows=[*titles, *rows])
