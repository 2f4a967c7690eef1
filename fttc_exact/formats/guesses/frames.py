"""Guesses which rows of a table are its headings, and which give the houses' units."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from fttc_exact.errors import InputError
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, choice_number, is_blank, is_number, is_verdict, kind_of
from fttc_exact.formats.columns import Column
from fttc_exact.formats.grids import Grid, GridRow
from fttc_exact.formats.guesses.clues import Clues, SupplyNames
from fttc_exact.formats.names import loose, tidy
from fttc_exact.formats.options import Options
from fttc_exact.formats.plans.frames import NO_TABLE, QUESTION_CODE, ends_of, framed, ignored_in
from fttc_exact.formats.plans.plan import Frame

SAMPLE_ROWS = 200


def clues_in(grid: Grid, options: Options, supply: SupplyNames) -> Clues:
    """The table under its headings: one row of them, or two, or with --no-headings none."""
    grid = grid.transposed() if options.transpose else grid
    grid = grid.with_empty_columns() if options.headings is False else grid
    start = grid.header_index()
    if start and start == len(grid.rows) - 1 and grid.rows[start - 1].is_wide:
        start -= 1  # a short row above the only other one is no title
    if len(grid.rows[0].cells) < 2 and options.headings is not False:
        raise InputError(NO_TABLE)
    ignore, left_out = ignored_in(grid.rows[start:], options.ignore)
    frame = Frame(options.transpose, start, left_out=left_out)
    is_headless = options.headings is False
    frame = _headless(grid, frame) if is_headless else _headed(grid.rows[start:], frame, options)
    table = framed(grid, frame)
    if _are_boxes([column for column in table.columns if column.repeats_heading]):
        table = framed(grid, frame._replace(boxes=True))
    return Clues(table, options, supply, ignore)


def without_headings(clues: Clues) -> Clues:
    """The same table, with its first row as one like the others."""
    grid = clues.table.grid
    table = framed(grid, _headless(grid, clues.table.frame))
    ignored = [f"#{c.index + 1}" for c in set(clues.table.columns).difference(clues.columns)]
    return Clues(table, clues.options, clues.supply, ignored)


def names_in_cells(cells: Iterable[str]) -> set[str]:
    """The houses that some cells may name, loosely spelled."""
    names = {name for cell in set(cells) for name in re.split("[>~]", cell)}
    return {loose(name) for name in names if not is_blank(name)}


def names_capacity(label: str) -> bool:
    """Whether a label speaks of capacity alone, and could not be a person such as Max Weber."""
    is_name = words.folded(label) in ("max", "cap")
    only_such = words.made_of(label, words.CAPACITY, words.OF_PEOPLE)
    return only_such and words.CAPACITY.within(label) and not is_name


def _headless(grid: Grid, frame: Frame) -> Frame:
    """A short first answer passes for a title, but names what the rows below it name."""
    start = frame.title_rows
    below = names_in_cells(c for row in grid.rows[start:][:SAMPLE_ROWS] for c in row.cells[1:])
    while start and not below.isdisjoint(names_in_cells(grid.rows[start - 1].cells)):
        start -= 1
    top, *rest = grid.rows[start:][:2]
    if grid.delimiter == " " and rest and all(map(is_number, rest[0].cells[1:])):
        start += not any(map(is_number, top.cells))  # a title, cut into words
    return frame._replace(title_rows=start, heading_rows=0)


def _headed(rows: Sequence[GridRow], frame: Frame, options: Options) -> Frame:
    unwanted = set(map(loose, frame.left_out))
    ends = [row for row in ends_of(rows) if loose(row.label) not in unwanted]
    least = [row for row in ends[1:] if words.folded(row.label) in ("min", "minimum")][:1]
    units = [row for row in ends if _gives_units(row, options, bool(least))][: len(rows) > 2]
    used = set(map(loose, options.attributes))
    about = [row for row in ends[1:] if row in least * len(units) or loose(row.label) in used]
    header, *body = (row for row in rows[:SAMPLE_ROWS] if row not in (*units, *about))
    body = [row for row in body if loose(row.label) not in unwanted]
    return frame._replace(
        heading_rows=2 if len(body) > 1 and _is_second_header(header, body[0], body[1:]) else 1,
        units=tidy(units[0].label) if units else "",
        about_houses=tuple(tidy(row.label) for row in about if row not in units),
    )


def _gives_units(row: GridRow, options: Options, beside_min: bool) -> bool:
    label, *cells = filter(str.strip, row.cells)
    named = options.supply_column is not None and loose(label) == loose(options.supply_column)
    if beside_min and words.folded(label) == "max":
        return True
    is_labelled = named or names_capacity(label)
    return is_labelled and bool(cells) and all(kind_of(cell) is Kind.NUMBER for cell in cells)


def _are_boxes(columns: Sequence[Column]) -> bool:
    """Some surveys tick a box by writing its heading again. Choices are filled from the left."""
    has_gaps = any(
        not left.strip() and right.strip()
        for a, b in pairwise(columns)
        for left, right in zip(a.cells, b.cells, strict=True)
    )
    return has_gaps and not columns[0].is_numeric


def _is_second_header(header: GridRow, second: GridRow, body: Sequence[GridRow]) -> bool:
    """Whether a row's texts stand nowhere below, and something else marks them as headings."""
    filled = {k: cell for k, cell in enumerate(second.cells) if k and cell.strip()}
    same_corner = loose(second.cells[0]) == loose(header.cells[0])
    no_name = same_corner or not second.cells[0].strip()
    if not filled or not all(map(_could_head, filled.values())):
        # Numbered houses, under one question.
        numbers = {k: cell for k, cell in filled.items() if not _could_head(cell)}
        questions = {loose(header.cells[k]) for k in numbers} - {""}
        is_numbered = len(questions) == 1 and len(set(numbers.values())) == len(numbers) > 1
        return no_name and is_numbered and kind_of(header.cells[min(numbers)]) is not Kind.NUMBER
    below = set(map(loose, {cell for row in body for cell in row.cells}))
    if any(loose(c) in below and _could_head(c) for c in (*filled.values(), *header.cells)):
        return False
    coded = sum(bool(QUESTION_CODE.fullmatch(cell.strip())) for cell in header.cells) > 1
    if any(choice_number(cell) is not None for cell in header.cells):
        return no_name and (same_corner or len(set(filled.values())) < len(filled))
    if no_name or (coded and any(len(cell.split()) > 3 for cell in filled.values())):
        return True
    kinds = {k: {kind_of(row.cells[k]) for row in body} - {Kind.EMPTY, Kind.FILLER} for k in filled}
    numeric = {Kind.NUMBER, Kind.PLACE, Kind.MOMENT}
    over_numbers = {cell for k, cell in filled.items() if kinds[k] and kinds[k] <= numeric}
    if sum(choice_number(cell) is not None for cell in filled.values()) > 1:
        return all(Kind.PLACE not in k for k in kinds.values()) and (coded or not over_numbers)
    spanned = len(set(map(loose, header.cells)) - {""}) < len(header.cells)
    enough = len(over_numbers) > 1 or (spanned and bool(over_numbers))
    return enough and not any(map(str.isdigit, second.cells[0]))


def _could_head(cell: str) -> bool:
    return kind_of(cell) in (Kind.TEXT, Kind.PLACE) and not is_verdict(cell)
