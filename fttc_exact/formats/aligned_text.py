"""Splits lines whose columns are kept apart by spaces, as programs print a table."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from fttc_exact.formats.cells import is_number
from fttc_exact.formats.grids import GridRow

_GAP = re.compile(" {2,}")
_MOST_TITLES = 3
_LONGEST_LINE = 10_000


def in_columns(lines: Sequence[tuple[int, str]], by_word: Sequence[GridRow]) -> Sequence[GridRow]:
    """The rows of numbered lines. `by_word` has them cut at every space, which may be right.

    Wide gaps let a name have spaces of its own, and straight columns let a cell be empty.
    """
    start = next((k for k, (_, line) in enumerate(lines) if "  " in line.strip()), len(lines))
    above, widest = lines[start - 1][1], max(len(row.cells) for row in by_word)
    if start and (above.startswith(" ") or len(above.split()) == widest):
        start -= 1  # headings that fill their columns
    titles = [GridRow(number, [line.strip()]) for number, line in lines[:start]]
    numbers, texts = [n for n, _ in lines[start:]], [line for _, line in lines[start:]]

    def numbered(cells: Sequence[list[str]]) -> list[GridRow]:
        return [*titles, *map(GridRow, numbers, cells)]

    can_align = start <= _MOST_TITLES and len(texts) > 1
    can_align &= all('"' not in line and len(line) < _LONGEST_LINE for line in texts)
    by_gap = [_GAP.split(line.strip()) for line in texts]
    if can_align and texts[0][0] == " " and all(line[0] != " " for line in texts[1:]):
        by_gap[0].insert(0, "")
    if can_align and len(set(map(len, by_gap))) == 1 and _is_table(by_gap):
        return numbered(by_gap)
    aligned = next(filter(None, (_aligned(texts, gutter) for gutter in (2, 1) if can_align)), [])
    # With empty cells, rows may have as many words by chance.
    has_gaps = any("" in row[1:] for row in aligned[1:]) and all(aligned[0][1:])
    if not has_gaps and (even := _even([row.cells for row in by_word])):
        return list(map(GridRow, (row.number for row in by_word), even))
    return numbered(aligned) if aligned else by_word


def _even(rows: Sequence[list[str]]) -> list[list[str]]:
    """The rows if all are as long, but for headings that lack their corner. Otherwise none."""
    first, *rest = rows
    if len(widths := set(map(len, rest))) != 1:
        return []
    below = {cell for row in rest for cell in row[1:] if not is_number(cell)}
    lacks_corner = widths == {len(first) + 1} and below.isdisjoint(first)
    return [["", *first], *rest] if lacks_corner else [first, *rest] * (widths == {len(first)})


def _is_table(rows: Sequence[list[str]]) -> bool:
    """Two columns may be a name and a list, unless the second has numbers."""
    return len(rows[-1]) > 2 or all(len(row) == 2 and is_number(row[1]) for row in rows[1:])


def _aligned(lines: Sequence[str], width: int) -> list[list[str]]:
    """The cells between the places where every line has so many spaces, if they are a table."""
    inked = "".join(
        " x"[any(c != " " for c in signs)] for signs in zip_longest(*lines, fillvalue=" ")
    )
    spans = [match.span() for match in re.finditer(rf"x(?: {{0,{width - 1}}}x)*", inked)]
    rows = [[line[start:end].strip() for start, end in spans] for line in lines]
    numeric = all(is_number(cell) for row in rows[1:] for cell in row[1:] if cell)
    run_together = any(sum(map(is_number, cell.split())) > 1 for row in rows[1:] for cell in row)
    return rows if _is_table(rows) and (numeric or (width > 1 and not run_together)) else []
