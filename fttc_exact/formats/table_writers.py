"""Assignments and markets as CSV and xlsx that read back exactly, and run nothing when opened."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from fttc_exact.errors import InputError
from fttc_exact.formats.names import guarded
from fttc_exact.model.amounts import format_amount
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market
from fttc_exact.model.wording import printable

TextRows = Iterable[Sequence[str]]

_MOST_COLUMNS = 16_384
_MOST_ROWS = 1_048_576
_LONGEST_CELL = 32_767
# Readers take _x0041_ for "A", and openpyxl does not escape its first underscore.
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def amount_rows(x: Assignment) -> Iterator[list[str]]:
    """A header of houses, then each agent's amounts."""
    yield ["agent", *x.houses]
    for agent, row in x.held.items():
        yield [agent, *(format_amount(row.get(house, 0)) for house in x.houses)]


def rank_rows(market: Market) -> Iterator[list[str]]:
    """A header of houses, then each agent's ranks."""
    yield ["rank", *market.houses]
    for agent, preference in market.preferences.items():
        yield [agent, *(str(preference.rank[house] + 1) for house in market.houses)]


def csv_bytes(table: TextRows, delimiter: str = ",") -> bytes:
    """UTF-8, with a byte-order mark where Excel needs one to read the names."""
    text = io.StringIO()
    for row in table:
        cells = [guarded(printable(cell)) for cell in row]
        # Quotes keep spaces at a name's ends, and other delimiters in it, from being misread.
        risky = any(cell != cell.strip() or not {";", ",", "|"}.isdisjoint(cell) for cell in cells)
        risky |= "".join(cells[:1]).startswith(("#", "%", "//"))  # it would pass for a comment
        quoting: Any = csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL
        csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerow(cells)
    content = text.getvalue()
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")


def xlsx_bytes(sheets: Mapping[str, TextRows]) -> bytes:
    """A workbook of text cells, so that 1/2 stays a fraction and no name becomes a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    tables = {
        title: [list(map(_cell_text, row)) for row in table] for title, table in sheets.items()
    }
    for rows in tables.values():
        if len(rows) > _MOST_ROWS or any(
            len(row) > _MOST_COLUMNS or max(map(len, row)) > _LONGEST_CELL for row in rows
        ):
            raise InputError("the table is larger than xlsx allows. Write .csv or .json.")
    book = Workbook(write_only=True)
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "B2"
        for row in rows:
            cells = [WriteOnlyCell(sheet, text) for text in row]
            for cell in cells:
                cell.data_type, cell.number_format = "s", "@"
            sheet.append(cells)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _cell_text(text: str) -> str:
    return _LIKE_AN_ESCAPE.sub("_x005F_", printable(text))
