"""Splits the text of a CSV file into cells, whatever stands between them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from os.path import basename

from fttc_exact.errors import InputError, note
from fttc_exact.formats.cells import is_number
from fttc_exact.formats.grids import Grid, GridRow, check_cells
from fttc_exact.formats.vocabulary import Words
from fttc_exact.model.wording import listed

_DELIMITERS = "\t;,|"
_START = 100_000
_COMMENT = re.compile(r"^(?:#{1,80}|//|%|--)(?: {1,80}[^\s,;|].{0,5000}| {0,80})$", re.M)
_NAME_AND_GAP = re.compile(r'[^\s,;|"][^,;|"]{0,80}? {2,80}[^\s,;|]')
_PROSE = Words("the of for by per each is are from with and")
_MARKDOWN_RULE = r"(?m)^\|?(?: ?:?-{3,200}:? ?\|){1,500}(?: ?:?-{3,200}:?)? ?$"
_STRAY_QUOTE = (
    'a quote is not closed in its cell. Remove it, or write it twice inside quotes: "13"""'
)


def text_grid(text: str, file: str) -> Grid:
    """The table in the text of a file."""
    if declared := re.match(r'"?sep=([^"\n])"?\n', text, re.IGNORECASE):
        text, delimiter = text[declared.end() - 1 :], declared[1]
    else:
        text = _with_tabs(_without_line_ends(text))
        delimiter = _delimiter(text)
    if delimiter == "|":
        text = re.sub(_MARKDOWN_RULE, "", text, count=1)
    check_cells(text.count(delimiter) - text.count(delimiter, 0, text.find("\n")))
    comments: list[GridRow] = []
    rows = [row for row in _rows(text, delimiter, comments) if row.cells]
    rows[:0] = _commented_headings(comments, rows, delimiter)
    if delimiter == " ":
        rows = _by_spaces(text, rows)
    if below := [str(row.number) for row in comments if rows and row.number > rows[0].number]:
        note(f"{basename(file)}: these lines are left out, as comments: {listed(below)}")
    return replace(Grid.of(rows, file, delimiter=delimiter), comments=tuple(comments))


def _without_line_ends(text: str) -> str:
    """Some programs end each line with a mark, which need not be the one between the cells."""
    last = text.rstrip()[-1:]
    if last not in (";", ",", "|"):
        return text
    lines = [line.rstrip() for line in text.split("\n")]
    first, *rest = [line for line in lines if line and not _COMMENT.match(line)] or [last]
    bare = "\n".join(line.rstrip(last) for line in lines)
    ends_all = all(line.endswith(last) for line in rest) and (first[-1] == last or last not in bare)
    between = _delimiter(bare)
    return bare if ends_all and between != last and (between, last) != (" ", ",") else text


def _with_tabs(text: str) -> str:
    """Wide gaps stand between the cells if each line has one before its list, as in "Ana  1,2"."""
    lines = list(filter(str.strip, _COMMENT.sub("", text[:_START]).split("\n")))[:50]
    found = [_NAME_AND_GAP.match(line if k else f"name{line}") for k, line in enumerate(lines)]
    if len(lines) < 3 or not all(found) or _delimiter(text) not in ",;":
        return text
    starts = {match.end() for match in found[1:] if match}
    is_aligned = len(starts) == 1 or len(set(map(len, lines[1:]))) == 1
    return re.sub(" {2,}", "\t", text) if is_aligned else text


def _commented_headings(
    comments: list[GridRow], rows: list[GridRow], delimiter: str
) -> list[GridRow]:
    """Takes out of the comments a line such as "# id,max", right above the first answer."""
    above = [row for row in comments if rows and row.number == rows[0].number - 1]
    if not above:
        return []
    line, (first, *rest) = above[0].cells[0], (row.cells for row in rows[:50])
    cells = next(_split([line if line.startswith("# of") else line.lstrip("#/%- ")], delimiter), [])
    is_answer = any(is_number(c) or any(c in row[1:] for row in rest) for c in first[1:] if c)
    if len(cells) != len(first) or not is_answer or any(map(is_number, cells)):
        return []
    if delimiter == " " and _PROSE.within(line):
        return []
    comments.remove(above[0])
    return [GridRow(above[0].number, cells)]


def _by_spaces(text: str, rows: list[GridRow]) -> list[GridRow]:
    from fttc_exact.formats.aligned_text import in_columns

    by_word = [GridRow(n, cells[:-1] if not cells[-1] else cells) for n, cells in rows]
    by_word = [row for row in by_word if row.cells]
    lines = [(n, line) for n, line in enumerate(text.split("\n"), start=1) if line.strip()]
    lines = [(number, line) for number, line in lines if not _COMMENT.match(line)]
    return list(in_columns(lines, by_word)) if len(lines) == len(by_word) > 0 else rows


def _split(lines: Iterable[str], delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _delimiter(text: str) -> str:
    start = _COMMENT.sub("", text[:_START])
    widths = {d: list(map(len, islice(_split(io.StringIO(start), d), 50))) for d in _DELIMITERS}
    if len(text) > _START:  # the last row may be cut short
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


def _rows(text: str, delimiter: str, comments: list[GridRow]) -> Iterator[GridRow]:
    number, taken = 0, list[str]()
    widths = Counter[int]()

    def lines() -> Iterator[str]:
        for line in io.StringIO(text):
            if not taken and line[0] in "#/%-" and _is_comment(line, delimiter):
                comments.append(GridRow(number + 1, [line.strip()]))
                line = "\n"
            taken.append(line)
            yield line

    try:
        for number, cells in enumerate(_split(lines(), delimiter), start=1):
            if '"' in taken[0] and _has_stray_quote(taken, cells, delimiter, widths):
                raise InputError(_STRAY_QUOTE, f"row {number}")
            taken.clear()
            if len(cells) > 1:
                widths[len(cells)] += 1
            yield GridRow(number, cells)
    except csv.Error as error:
        cause = _STRAY_QUOTE if len(taken) > 1 else f"cannot read the row: {error}"
        raise InputError(cause, f"row {number + 1}") from None


def _is_comment(line: str, delimiter: str) -> bool:
    """A mark with a space after it starts one. So does "#late", alone or with more words."""
    if _COMMENT.match(line):
        return True
    first, split, _ = line.strip().partition(delimiter)
    return bool(re.match(r"#[^\W\d_]", line)) and (not split or " " in first.strip())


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
