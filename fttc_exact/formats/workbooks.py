"""Reads one sheet of an xlsx workbook as text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from fractions import Fraction
from typing import Any

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats.files import check_size, read_bytes
from fttc_exact.formats.grids import Row, check_cells

_SHEET_NAMES = {
    "preferences": "pref|rank|score|rating|choice|bid",
    "endowments": "endow|own",
    "supply": "suppl|capacit",
    "assignment": "assign|allocat",
}


def read_sheet(file: str, role: str) -> tuple[str, list[Row]]:
    """The name and rows of the only sheet with cells, or of the one named for `role`."""
    with _opened(file, values=False) as book:
        sheets = _named(book, role) or [sheet for sheet in _visible(book) if any(_rows(sheet))]
        if len(sheets) != 1:
            found = ", ".join(quoted(sheet.title) for sheet in sheets) or "none"
            raise InputError(
                f"expected one sheet with cells, or one named {quoted(role)}: found {found}"
            )
        title, rows = sheets[0].title, dict(_rows(sheets[0]))
        formulas = {
            cell.coordinate for row in rows.values() for cell in row if cell.data_type == "f"
        }
        texts = [Row(number, list(map(_text, cells))) for number, cells in rows.items()]
    if not formulas:
        return title, texts
    with _opened(file, values=True) as book:
        rows = dict(_rows(book[title]))
        for cell in (cell for row in rows.values() for cell in row):
            if cell.value is not None or cell.data_type != "n":
                formulas.discard(cell.coordinate)
        if formulas:
            raise InputError(
                "the formula has no saved value. Open the workbook and save it again.",
                f"sheet {quoted(title)}, cell {min(formulas)}",
            )
        return title, [Row(number, list(map(_text, cells))) for number, cells in rows.items()]


def names_sheet(file: str, role: str) -> bool:
    """Whether the workbook has several sheets, one of them named for `role`."""
    with _opened(file, values=False) as book:
        return len(_visible(book)) > 1 and bool(_named(book, role))


def _visible(book: Any) -> list[Any]:
    return [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]


def _named(book: Any, role: str) -> list[Any]:
    pattern = re.compile(rf"\b(?:{_SHEET_NAMES[role]})", re.IGNORECASE)
    return [sheet for sheet in _visible(book) if pattern.search(sheet.title)]


@contextmanager
def _opened(file: str, values: bool) -> Iterator[Any]:
    content = io.BytesIO(read_bytes(file))
    try:
        with zipfile.ZipFile(content) as archive:
            check_size(sum(part.file_size for part in archive.infolist()), "the unpacked workbook")
        from openpyxl import load_workbook

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            with closing(load_workbook(content, read_only=True, data_only=values)) as book:
                yield book
    except InputError:
        raise
    except Exception as error:  # openpyxl lets any of its parsers' errors through
        raise InputError(f"not a readable xlsx workbook ({quoted(str(error))})") from None


def _rows(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # the declared size can be wrong in either direction
    seen = 0
    for number, cells in enumerate(sheet.iter_rows(), start=1):
        if any(cell.value is not None for cell in cells):
            check_cells(seen := seen + len(cells) - 1)
            yield number, cells


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if isinstance(cell.value, float):
        digits = f"{cell.value:.15g}"  # what the spreadsheet itself keeps and shows
        if "?/" in cell.number_format:  # typed or shown as a fraction
            typed = Fraction(cell.value).limit_denominator(10**5)
            return str(typed) if f"{float(typed):.15g}" == digits else digits
        return digits
    return str(cell.value)
