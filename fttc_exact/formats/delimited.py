"""Splits the text of a CSV file into cells, whatever stands between them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from fttc_exact.errors import InputError
from fttc_exact.formats.grids import Grid, Row, check_cells, trimmed

_DELIMITERS = "\t;,|"
_MARKDOWN_RULE = re.compile(r"^\|?(?: ?:?-{3,200}:? ?\|){1,500}(?: ?:?-{3,200}:?)? ?$", re.M)
_STRAY_QUOTE = (
    'a quote is not closed in its cell. Remove it, or write it twice inside quotes: "13"""'
)


def text_grid(text: str, file: str) -> Grid:
    """The table in the text of a file."""
    if declared := re.match(r'"?sep=([^"\n])"?\n', text, re.IGNORECASE):
        text, delimiter = text[declared.end() - 1 :], declared[1]
    else:
        delimiter = _delimiter(text)
    if delimiter == "|":
        text = _MARKDOWN_RULE.sub("", text, count=1)
    check_cells(text.count(delimiter) - text.count(delimiter, 0, text.find("\n")))
    return Grid(trimmed(_rows(text, delimiter)), file, delimiter=delimiter)


def _split(lines: Iterable[str], delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _delimiter(text: str) -> str:
    start = text[:100_000]
    widths = {d: list(map(len, islice(_split(io.StringIO(start), d), 50))) for d in _DELIMITERS}
    if len(start) < len(text):  # the last row may be cut short
        widths = {d: found[:-1] or found for d, found in widths.items()}
    splits = {d: [width for width in found if width > 1] for d, found in widths.items()}
    most = max(map(len, splits.values()))
    if not most:
        return " "  # as numpy saves a matrix
    # Decimal commas split rows too, so the comma wins only where the others split few.
    likely = next(d for d in _DELIMITERS if len(splits[d]) * 3 >= most * 2)
    # Or where the others stand inside cells, as in "Art;Bio;Chem", and so miss the header.
    commas, others = splits[","], splits[likely]
    if len(commas) == most and len(set(commas)) == 1 and likely != ",":
        uneven = len(set(others)) > 1
        if len(others) < most or (uneven and commas[0] > 2):
            return ","
    return likely


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    number, taken = 0, list[str]()
    widths = Counter[int]()

    def lines() -> Iterator[str]:
        for line in io.StringIO(text):
            taken.append(line)
            yield line

    try:
        for number, cells in enumerate(_split(lines(), delimiter), start=1):
            if '"' in taken[0] and _has_stray_quote(taken, cells, delimiter, widths):
                raise InputError(_STRAY_QUOTE, f"row {number}")
            taken.clear()
            if len(cells) > 1:
                widths[len(cells)] += 1
            yield Row(number, cells)
    except csv.Error as error:
        cause = _STRAY_QUOTE if len(taken) > 1 else f"cannot read the row: {error}"
        raise InputError(cause, f"row {number + 1}") from None


def _has_stray_quote(
    lines: list[str], cells: list[str], delimiter: str, widths: Counter[int]
) -> bool:
    """Whether a quote has swallowed cells or rows. `widths` counts those of the rows above."""
    if not any(delimiter in cell or "\n" in cell for cell in cells):
        return False
    padded = rf'"[ \xa0]{{1,20}}(?={re.escape(delimiter)}|$)'
    try:
        next(_split((re.sub(padded, '"', line) for line in lines), delimiter, strict=True))
    except csv.Error:
        return True
    counts = [line.count(delimiter) + 1 for line in lines if line.strip()]
    if len(counts) < 2 or min(counts) < 2 or not widths:
        return False
    inside = "".join(cells)
    if inside.count(delimiter) == inside.count(delimiter + " ") and f'{delimiter}"' in lines[0]:
        return len(cells) not in widths  # the commas of prose have a space after them
    # Two stray quotes make a valid cell, but each of its lines looks like a row.
    return len(cells) not in widths or all(count in widths for count in counts)
