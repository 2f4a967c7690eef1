"""A table's cells as text, from CSV, TSV or a workbook, with their places for messages."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from os.path import basename
from typing import NamedTuple

from fttc_exact.errors import InputError, located, note, quoted
from fttc_exact.formats.cells import is_date
from fttc_exact.formats.vocabulary import SUMMARY
from fttc_exact.sizes import MAX_PAIRS

_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+(?:[eE][-+]?\d+)?\s*%?")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


class GridRow(NamedTuple):
    """A row's number in the file, and its cells."""

    number: int
    cells: list[str]

    @property
    def is_wide(self) -> bool:
        """Whether any cell past the first is filled."""
        return any(map(str.strip, self.cells[1:]))

    @property
    def label(self) -> str:
        """The first filled cell."""
        return next(filter(str.strip, self.cells), "")

    @property
    def is_comment(self) -> bool:
        """Whether it is a lone cell such as "# these came late"."""
        return self.cells[0].startswith("# ") and not self.is_wide


@dataclass(frozen=True, eq=False, repr=False)
class Grid:
    """The rows and columns of a table that are not empty.

    `gaps` has the places of the empty columns between them, and `comments` the lines of comment.
    """

    rows: list[GridRow]
    file: str
    sheet: str = ""
    delimiter: str = ""
    turned: bool = False
    gaps: tuple[int, ...] = ()
    comments: tuple[GridRow, ...] = ()

    @classmethod
    def of(cls, rows: Iterable[GridRow], file: str, sheet: str = "", delimiter: str = "") -> "Grid":
        """The table in these rows, which may be ragged."""
        kept, used = _trimmed(rows)
        gaps = tuple(k - used[0] for k in sorted(set(range(used[0], used[-1])) - set(used)))
        return cls(kept, file, sheet, delimiter, gaps=gaps)

    @property
    def label(self) -> str:
        """The file's name and the sheet's, as a note gives them."""
        return f"{basename(self.file)} {self.sheet}".strip()

    def place(self, row: GridRow, column: str | None = None) -> str:
        """Where a cell is, as a message gives it."""
        sheet = f"sheet {quoted(self.sheet)}, " if self.sheet else ""
        line, across = ("column", "row") if self.turned else ("row", "column")
        cell = "" if column is None else f", {across} {quoted(column)}"
        return f"{sheet}{line} {row.number}{cell}"

    def transposed(self) -> "Grid":
        """The table with its rows as columns. Any title stays on top."""
        start = self.header_index()
        columns = zip(*(row.cells for row in self.rows[start:]), strict=True)
        rows = [GridRow(number, list(cells)) for number, cells in enumerate(columns, start=1)]
        padding = [""] * (len(rows[0].cells) - 1)
        titles = [GridRow(0, [" ".join(title.cells), *padding]) for title in self.rows[:start]]
        return replace(self, rows=[*titles, *rows], turned=not self.turned, gaps=())

    def with_empty_columns(self) -> "Grid":
        """The table with its gaps, which count where columns go by their places."""
        if not self.gaps:
            return self
        check_cells(len(self.rows) * (len(self.rows[0].cells) + len(self.gaps)))
        rows = [GridRow(number, list(cells)) for number, cells in self.rows]
        for row in rows:
            for k in self.gaps:
                row.cells.insert(k, "")
        return replace(self, rows=rows, gaps=())

    def header_index(self) -> int:
        """Where the table starts, past any title."""
        wide = [k for k, row in enumerate(self.rows[:50]) if row.is_wide]
        for above, below in pairwise(wide):
            if not _is_title(self.rows[above], self.rows[below]):
                return above
        return wide[-1] if wide else 0

    def header_and_body(self) -> tuple[GridRow, list[GridRow]]:
        """The row that names the columns, and the rows under it."""
        header, *body = self.rows[self.header_index() :]
        if not body or len(header.cells) < 2:
            raise InputError("expected a header row, and under it rows that each begin with a name")
        return header, body

    def without_totals(
        self, rows: list[GridRow], is_name: Callable[[str], object]
    ) -> list[GridRow]:
        """The rows but for a last one such as "Total", which gets a note."""
        if len(rows) < 2 or not SUMMARY.are(rows[-1].cells[0]) or is_name(rows[-1].cells[0]):
            return rows
        note(f"{self.label}, {self.place(rows[-1])}: left out, as a row of totals")
        return rows[:-1]

    def named_rows(
        self, rows: Iterable[GridRow], name_of: Callable[[str], str], kind: str, advice: str = ""
    ) -> Iterator[tuple[str, GridRow]]:
        """Each row with the name in its first cell, which must be there and be new."""
        first_at: dict[str, int] = {}
        for row in rows:
            with located(self.place(row)):
                if not row.cells[0].strip():
                    raise InputError(f"the first cell should name the {kind}, but it is empty")
                name = name_of(row.cells[0])
                if first_at.setdefault(name, row.number) != row.number:
                    raise InputError(
                        f"{kind} {quoted(name)} already has row {first_at[name]}{advice}"
                    )
            yield name, row

    def number_text(self, cell: str) -> str:
        """A cell with any decimal comma made a point. Dates and unclear separators are refused."""
        text = cell.strip().removeprefix("'")
        if is_date(text):
            raise InputError(
                f"{quoted(text)} is a date. A spreadsheet turns a fraction such as 1/2 into one: "
                "format the cells as text and type it again, or write 0.5."
            )
        separator = _MAYBE_THOUSANDS.fullmatch(text)
        if separator and separator[1] not in self._decimal_marks:
            raise InputError(
                f"{quoted(text)} could have decimals or thousands. Write thousands with no "
                "separator, and decimals with one more or one fewer digit."
            )
        return text.replace(",", ".") if _DECIMAL.fullmatch(text) else text

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that other cells show to be decimal, or else the usual one for the file."""
        cells = {cell.strip() for row in self.rows for cell in row.cells}
        clear = (cell for cell in cells if not _MAYBE_THOUSANDS.fullmatch(cell))
        marks = {match[1] for cell in clear if (match := _DECIMAL.fullmatch(cell))}
        return (marks or {"," if self.delimiter == ";" else "."}) | ({"."} if self.sheet else set())


def check_cells(cells: int) -> None:
    """Refuse a table that is too large to hold a market within the limit."""
    if cells > MAX_PAIRS:
        raise InputError(f"the table is over the limit of {MAX_PAIRS:,} agent-house pairs")


def _is_title(row: GridRow, below: GridRow) -> bool:
    """A title is incomplete, and has one cell or stands above a blank or much fuller row."""
    filled, under = (sum(map(bool, map(str.strip, r.cells))) for r in (row, below))
    names_all = all(map(str.strip, below.cells[1:])) and not all(map(str.strip, row.cells[1:]))
    return names_all and (filled == 1 or below.number > row.number + 1 or 2 * filled <= under)


def _trimmed(rows: Iterable[GridRow]) -> tuple[list[GridRow], list[int]]:
    """The rows, of one length, without the rows and columns that are empty, and those kept."""
    kept = [row for row in rows if any(map(str.strip, row.cells))]
    if not kept:
        raise InputError("the table is empty")
    filled = set[int]()
    for row in kept:
        if not filled.issuperset(range(len(row.cells))):
            filled.update(k for k, cell in enumerate(row.cells) if cell.strip())
    used = sorted(filled)
    check_cells((len(kept) - 1) * (len(used) - 1))
    if len(used) > 2 and not any(
        row.cells[used[0]].strip() and any(map(str.strip, row.cells[used[0] + 1 :])) for row in kept
    ):
        used.pop(0)  # a column that holds only a title
    if all(len(row.cells) == len(used) == used[-1] + 1 for row in kept):
        return kept, used
    return [
        GridRow(number, cells)
        for number, old in kept
        if any(map(str.strip, cells := [old[k] if k < len(old) else "" for k in used]))
    ], used
