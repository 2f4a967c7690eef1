"""Sets a grid's headings and margins apart from its answers, as a plan's frame says."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, kind_of
from fttc_exact.formats.columns import Column, columns_of, split_names
from fttc_exact.formats.grids import Grid, GridRow
from fttc_exact.formats.names import loose, tidy
from fttc_exact.formats.plans.plan import Frame

NO_TABLE = "expected a header row, and under it rows that each begin with a name"
QUESTION_CODE = re.compile(r"[QV]\d+(?:[_.#]\w+)?", re.IGNORECASE)

_END = 5
_MOST_FOOTNOTES = 20


class HeadedTable(NamedTuple):
    """Rows of answers, as headed columns. `first` is the row of headings, if there is one."""

    grid: Grid
    frame: Frame
    titles: Sequence[GridRow]
    first: GridRow
    rows: Sequence[GridRow]
    columns: Sequence[Column]
    about_houses: Mapping[str, GridRow]
    notes: Sequence[str]

    @property
    def title(self) -> str:
        """The text above the table."""
        above = [row for row in self.grid.comments if row.number < self.first.number]
        return " ".join(cell for row in (*above, *self.titles) for cell in row.cells if cell)

    def place(self, row: int, column: Column | None = None) -> str:
        """Where a cell is, by the index of its row."""
        return self.grid.place(self.rows[row], column.name if column else None)


def framed(grid: Grid, frame: Frame) -> HeadedTable:
    """The table in a grid, which has been turned over already if the frame is transposed."""
    titles, rows = grid.rows[: frame.title_rows], grid.rows[frame.title_rows :]
    about_houses = {}
    for label in filter(None, (frame.units, *frame.about_houses)):
        row = next((row for row in ends_of(rows) if loose(row.label) == loose(label)), None)
        if row is None:
            raise InputError(f"the plan has a row {quoted(label)}, and this table has none")
        rows.remove(row)
        about_houses[label] = row
    head, rows = rows[: frame.heading_rows], rows[frame.heading_rows :]
    if unwanted := set(map(loose, frame.left_out)):
        rows = [row for row in rows if loose(row.label) not in unwanted]
    if not rows:
        raise InputError(NO_TABLE)
    notes = [f"{grid.place(row)}: left out, as a title" for row in titles if row.is_wide]
    notes += (f"{grid.place(row)}: read as a second row of headings" for row in head[1:])
    if frame.margins and (margins := _margins(head, rows)):
        notes += (f"{grid.place(rows[k])}: left out, as {why}" for k, why in margins.items())
        rows = [row for k, row in enumerate(rows) if k not in margins]
    columns = columns_of(rows, *_headings(head))
    if frame.boxes:
        columns = list(map(_ticked, columns))
    return HeadedTable(
        grid, frame, titles, (*head, *rows[:1])[0], rows, columns, about_houses, notes
    )


def ends_of(rows: Sequence[GridRow]) -> list[GridRow]:
    """The first and the last few rows, where those about the houses stand."""
    return list(rows) if len(rows) <= 2 * _END else [*rows[:_END], *rows[-_END:]]


def ignored_in(rows: Sequence[GridRow], typed: Sequence[str]) -> tuple[list[str], tuple[str, ...]]:
    """The columns that --ignore names, and the rows, which it names by their first cell."""
    if not typed or not rows:
        return list(typed), ()
    headings = {loose(cell) for row in rows[:2] for cell in row.cells[1:]}
    headings.add(loose(rows[0].cells[0]))
    labels = {loose(row.label) for row in rows} - headings
    names = split_names(typed, lambda name: loose(name) in labels or loose(name) in headings)
    columns = [name for name in names if loose(name) not in labels]
    return [",".join(columns)], tuple(tidy(name) for name in names if loose(name) in labels)


def _margins(head: Sequence[GridRow], rows: Sequence[GridRow]) -> dict[int, str]:
    """The index of each row that is no answer, and what it is. Some row always remains."""
    found = {k: "a comment" for k, row in enumerate(rows) if row.is_comment}
    if rows[0].cells[-1].startswith('{"ImportId"'):
        found[0] = "a survey's own codes"
    if head and kind_of(head[0].cells[-1]) is not Kind.NUMBER:
        found |= {k: "the headings again" for k, r in enumerate(rows) if r.cells == head[0].cells}
    found |= dict.fromkeys(_footnotes(rows), "a remark under the table")
    for k in range(len(rows) - 1, 0, -1):
        if k not in found and not words.SUMMARY.are(rows[k].label):
            break
        found.setdefault(k, "a row of totals")
    return found if len(found) < len(rows) else {}


def _footnotes(rows: Sequence[GridRow]) -> list[int]:
    """Lines at the end, after an empty row, that have more words than any agent's name."""
    end = next((k for k in range(len(rows), 0, -1) if rows[k - 1].is_wide), len(rows))
    if end == len(rows) or rows[end].number == rows[end - 1].number + 1:
        return []
    longest = max(3, *(len(row.label.split()) for row in rows[:end]))
    after = range(end, len(rows))[:_MOST_FOOTNOTES]
    return [k for k in after if len(rows[k].label.split()) > longest]


def _headings(head: Sequence[GridRow]) -> Sequence[Sequence[str]]:
    """The headings that tell the columns apart, and then any other ones."""
    if len(head) < 2:
        return [row.cells for row in head]
    tops, bottoms = (list(map(tidy, row.cells)) for row in head)
    width = len(tops)
    for k in range(1, width):
        if not tops[k] and bottoms[k]:
            tops[k] = tops[k - 1]
    beneath = Counter(bottoms)
    spanned = len(set(tops)) < width or any(map(QUESTION_CODE.fullmatch, tops))
    headings = []
    for top, bottom in zip(tops, bottoms, strict=True):
        asks = words.CHOICE.within(bottom) or words.RANKS.within(bottom)
        lower_tells = beneath[bottom] == 1 and (spanned or asks)
        headings.append((bottom, top) if bottom and (lower_tells or not top) else (top, bottom))
    return list(zip(*headings, strict=True))


def _ticked(column: Column) -> Column:
    ticks = ["✓" * bool(cell.strip()) for cell in column.cells] if column.repeats_heading else None
    return Column(column.index, column.heading, ticks or column.cells, column.other_heading)
