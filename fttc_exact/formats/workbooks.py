"""Reads the sheets of an xlsx workbook as text, in one pass over each.

openpyxl's streaming reader shows neither merged ranges nor hidden rows, gives a formula or its
value but not both, and finds no sheet in Strict Open XML. So the XML is walked here, by the local
names of its elements, and openpyxl is asked only about dates.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, time
from fractions import Fraction
from functools import cached_property
from os.path import basename
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import iterparse  # type: ignore[import-untyped]

from fttc_exact.errors import InputError, note, quoted
from fttc_exact.formats.files import check_size, read_bytes
from fttc_exact.formats.grids import Grid, GridRow, check_cells
from fttc_exact.formats.vocabulary import SUMMARY
from fttc_exact.model.wording import listed

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_REFERENCE = re.compile(r"\$?([A-Z]{1,3})\$?(\d{1,7})")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ParseError, EOFError, OSError, NotImplementedError),
    *(LookupError, ValueError, OverflowError, RuntimeError),
)
# Number formats that a workbook uses without spelling them out.
_BUILT_IN = {
    **dict.fromkeys((12, 13), "# ?/?"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)), "yyyy-mm-dd"),
}


@dataclass
class _Sheet:
    rows: dict[int, list[str]] = field(default_factory=dict)
    size: int = 0
    merged: list[str] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    formulas: dict[tuple[int, int], str | None] = field(default_factory=dict)

    def put(self, number: int, column: int, text: str) -> None:
        cells = self.rows.setdefault(number, [""])
        if (more := column + 1 - len(cells)) > 0:
            self.size += more
            check_cells(self.size - len(next(iter(self.rows.values()))))
            cells += [""] * more
        cells[column] = text


class Workbook:
    """An open workbook. `visible` and `hidden` are the titles of its sheets."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.visible: list[str] = []
        self.hidden: list[str] = []
        self._parts: dict[str, str] = {}
        self._sheets: dict[str, _Sheet] = {}
        self._from_1904 = self._never_computed = False
        content = read_bytes(file)
        with _damage_reported():
            self._archive = zipfile.ZipFile(io.BytesIO(content))
            size = sum(part.file_size for part in self._archive.infolist())
            check_size(size, "the unpacked workbook")
            main = dict(self._links("").values())["officeDocument"]
            links = self._links(main)
            self._shared_parts = dict(links.values())
            self._list_sheets(main, links)

    def has_cells(self, title: str) -> bool:
        """Whether anything is written on a sheet."""
        sheet = self._sheet(title)
        return bool(sheet.rows or sheet.formulas)

    def grid(self, title: str) -> Grid:
        """The table on a sheet. Each cell of a merged range has the range's value."""
        sheet = self._sheet(title)
        self._check_formulas(title, sheet)
        rows = (GridRow(number, cells) for number, cells in sorted(sheet.rows.items()))
        return Grid.of(rows, self.file, title)

    def note_hidden_cells(self, title: str) -> None:
        """Say which rows and columns are read although a spreadsheet does not show them."""
        sheet = self._sheet(title)
        rows = [str(number) for number in sheet.hidden_rows if number in sheet.rows]
        columns = [
            _letters(k)
            for span in sheet.hidden_columns[:50]
            for k in span[:50]
            if any(k < len(cells) and cells[k] for cells in sheet.rows.values())
        ]
        for kind, names in ("rows", rows), ("columns", columns):
            if names:
                note(
                    f"{basename(self.file)} {title}: hidden {kind} are read like the others: "
                    f"{listed(names)}. Delete them to leave them out."
                )

    def _elements(self, part: str) -> Iterator[tuple[str, Element]]:
        """Each element of a part with its local name, once it is complete."""
        with self._archive.open(part) as stream:
            for _, element in iterparse(stream):
                element.tag = name = element.tag.rpartition("}")[2]
                yield name, element

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that `part` refers to."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for tag, link in self._elements(posixpath.join(folder, "_rels", name + ".rels"))
            if tag == "Relationship"
        }

    def _list_sheets(self, main: str, links: dict[str, tuple[str, str]]) -> None:
        for tag, element in self._elements(main):
            if tag == "workbookPr":
                self._from_1904 |= _is_set(element, "date1904")
            elif tag == "calcPr":
                self._never_computed = _is_set(element, "fullCalcOnLoad")
            elif tag == "sheet":
                link = next((v for key, v in element.items() if key.endswith("}id")), "")
                kind, part = links.get(link, ("", ""))
                if kind == "worksheet":
                    self._parts[title := _unescaped(element.attrib["name"])] = part
                    shown = element.get("state", "visible") == "visible"
                    (self.visible if shown else self.hidden).append(title)

    @cached_property
    def _strings(self) -> list[str]:
        strings = []
        for tag, element in self._elements(self._shared_parts["sharedStrings"]):
            if tag == "si":
                strings.append(_rich_text(element))
                element.clear()
        return strings

    @cached_property
    def _formats(self) -> dict[str, str]:
        """The number format of each style that has a special one."""
        codes, styles = dict(_BUILT_IN), list[int]()
        if "styles" in self._shared_parts:
            for tag, element in self._elements(self._shared_parts["styles"]):
                if tag == "numFmts":
                    codes |= {int(k.attrib["numFmtId"]): k.get("formatCode", "") for k in element}
                elif tag == "cellXfs":
                    styles = [int(style.get("numFmtId", 0)) for style in element]
        return {str(k): codes[code][:255] for k, code in enumerate(styles) if code in codes}

    def _sheet(self, title: str) -> _Sheet:
        if title not in self._sheets:
            with _damage_reported():
                self._sheets[title] = sheet = self._parse(self._parts[title])
                _fill_merged(sheet)
        return self._sheets[title]

    def _parse(self, part: str) -> _Sheet:
        sheet, number, column = _Sheet(), 1, -1
        for tag, element in self._elements(part):
            if tag == "c":
                reference = element.get("r")
                number, column = _position(reference) if reference else (number, column + 1)
                text = self._text(element)
                if element.find("f") is not None:
                    sheet.formulas[number, column] = text
                if text:
                    sheet.put(number, column, text)
                element.clear()
            elif tag == "row":
                if _is_set(element, "hidden"):
                    sheet.hidden_rows.append(number)
                number, column = int(float(element.get("r", number))) + 1, -1
                element.clear()
            elif tag == "mergeCell":
                sheet.merged.append(element.attrib["ref"])
            elif tag == "col" and _is_set(element, "hidden"):
                first, last = int(element.attrib["min"]), int(element.attrib["max"])
                sheet.hidden_columns.append(range(max(first - 1, 0), last))
        return sheet

    def _text(self, cell: Element) -> str | None:
        """What a cell shows, or None if it has no value."""
        kind, value = cell.get("t", "n"), cell.findtext("v")
        if kind == "inlineStr":
            return "".join(map(_rich_text, cell.iterfind("is")))
        if not value:
            return None if kind == "n" else ""
        if kind == "n":
            return self._number_text(value, self._formats.get(cell.get("s", "0"), ""))
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return str(value in ("1", "true"))
        if kind == "d":
            is_time = ":" in value[:4]
            return _moment_text((time if is_time else datetime).fromisoformat(value))
        return _unescaped(value)

    def _number_text(self, value: str, code: str) -> str:
        if code and code != "General":
            from openpyxl.styles.numbers import is_date_format
            from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

            if is_date_format(code) and 0 <= float(value) < 2_900_000:
                epoch = MAC_EPOCH if self._from_1904 else WINDOWS_EPOCH
                return _moment_text(from_excel(float(value), epoch))
        if value.lstrip("-").isdigit():
            return value
        digits = f"{float(value):.15g}"  # what the spreadsheet itself keeps and shows
        if "?/" in code:  # typed or shown as a fraction
            typed = Fraction(float(value)).limit_denominator(10**5)
            return str(typed) if f"{float(typed):.15g}" == digits else digits
        return digits

    def _check_formulas(self, title: str, sheet: _Sheet) -> None:
        """Refuse a formula that no spreadsheet has computed, unless it is among the totals."""
        top = [sheet.rows[number] for number in sorted(sheet.rows)[:10]]
        totals = {k for cells in top for k, cell in enumerate(cells) if k and SUMMARY.are(cell)}
        values = {
            (number, column): value
            for (number, column), value in sheet.formulas.items()
            if column not in totals and not SUMMARY.are(sheet.rows.get(number, [""])[0])
        }
        # Some programs save 0 for every formula, and ask the spreadsheet to compute them all.
        placeholders = self._never_computed and set(values.values()) <= {"0", "", None}
        for (number, column), value in values.items():
            if value is None or placeholders:
                raise InputError(
                    "the formula has no saved value. Open the workbook and save it again.",
                    f"sheet {quoted(title)}, cell {_letters(column)}{number}",
                )


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"not a readable xlsx workbook ({quoted(str(error))})") from None


def _fill_merged(sheet: _Sheet) -> None:
    filled = 0
    written = {number: sum(map(bool, cells)) for number, cells in sheet.rows.items()}
    for reference in sheet.merged:
        first, _, last = reference.partition(":")
        (top, left), (bottom, right) = _position(first), _position(last or first)
        text = "".join(sheet.rows.get(top, [])[left : left + 1])
        if not text or written.get(top) == 1:  # a title
            continue
        check_cells(filled := filled + (bottom - top + 1) * (right - left + 1))
        for number in range(top, bottom + 1):
            for column in range(left, right + 1) if number in written else ():
                sheet.put(number, column, text)


def _is_set(element: Element, attribute: str) -> bool:
    return element.get(attribute) in ("1", "true")


def _rich_text(element: Element) -> str:
    """The text of a string's runs, without its phonetic guides."""
    runs = (child.text if child.tag == "t" else child.findtext("t") for child in element)
    kept = (run for run, child in zip(runs, element, strict=True) if child.tag != "rPh")
    return _unescaped("".join(filter(None, kept)))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    plain = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
    return plain.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _moment_text(moment: datetime | time) -> str:
    """A date or a time of day, without the parts that are zero."""
    text = str(moment.replace(microsecond=0, tzinfo=None))
    return (
        text.removesuffix(" 00:00:00") if text.endswith(" 00:00:00") else text.removesuffix(":00")
    )


def _position(reference: str) -> tuple[int, int]:
    """The row's number and the column's index in a reference such as "B2"."""
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError(f"{reference} is not a cell")
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("@")
    return int(match[2]), column - 1


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
