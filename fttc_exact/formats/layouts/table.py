"""Finds a table's headings, and sets aside the rows that are not answers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from fttc_exact.errors import InputError
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, choice_number, is_verdict, kind_of
from fttc_exact.formats.columns import Column, columns_of, find_columns, split_names
from fttc_exact.formats.grids import Grid, Row
from fttc_exact.formats.names import loose, tidy
from fttc_exact.formats.options import Options

_QUESTION_CODE = re.compile(r"[QV]\d+(?:[_.#]\w+)?", re.IGNORECASE)
_ROWS_LOOKED_AT = 200


@dataclass(frozen=True)
class Table:
    """Headed columns. `listed` holds the names in the supply, which are surely houses."""

    grid: Grid
    options: Options
    listed: frozenset[str]
    titles: Sequence[Row]
    header: Row
    rows: Sequence[Row]
    columns: Sequence[Column]
    capacities: Row | None = None
    ignored: Sequence[Column] = ()
    notes: list[str] = field(default_factory=list)

    @cached_property
    def chosen(self) -> list[Column]:
        """The columns that --columns names."""
        return find_columns(self.columns, self.options.columns) if self.options.columns else []

    @cached_property
    def is_form(self) -> bool:
        """Whether a form saved it, so that any column may answer some other question."""
        return any(column.is_timestamp for column in (*self.columns, *self.ignored))

    def place(self, row: int, column: Column | None = None) -> str:
        """Where a cell is, by the index of its row."""
        return self.grid.place(self.rows[row], column.name if column else None)

    def without_headings(self, above: Sequence[Row] = ()) -> "Table":
        """The table in which the header is a row like the others, as are these titles."""
        rows = [*above, self.header, *self.rows]
        columns = columns_of(rows, [("", "")] * len(self.header.cells))
        return replace(
            self,
            titles=[title for title in self.titles if title not in above],
            rows=rows,
            columns=[columns[column.index] for column in self.columns],
            ignored=[columns[column.index] for column in self.ignored],
        )

    def is_filler(self, cell: str) -> bool:
        """Whether a cell stands for no answer."""
        if self.options.filler:
            return not cell.strip() or loose(cell) in self._fillers
        kind = kind_of(cell)
        return kind is Kind.EMPTY or (kind is Kind.FILLER and loose(cell) not in self.listed)

    @cached_property
    def _fillers(self) -> frozenset[str]:
        return typed_words(self.options.filler)


def typed_words(typed: Sequence[str]) -> frozenset[str]:
    """The words that a flag gives, each text also as a whole."""
    return frozenset(loose(word) for text in typed for word in (text, *text.split(","))) - {""}


def headed_table(grid: Grid, options: Options, listed: frozenset[str]) -> Table:
    """The table under its one or two rows of headings."""
    start = grid.header_index()
    titles, (header, *rows) = grid.rows[:start], grid.rows[start:]
    capacities = None
    if (
        titles and titles[-1].is_wide and not rows
    ):  # a short row above the only other one is no title
        header, rows = titles.pop(), [header]
    if rows and _is_capacities(header, options):
        capacities, header = header, rows.pop(0)
    if len(header.cells) < 2:
        raise InputError("expected a header row, and under it rows that each begin with a name")
    ignore, rows = _without_ignored_rows(header, rows, options)
    notes: list[str] = []

    def leave_out(row: Row, why: str) -> None:
        notes.append(f"{grid.place(row)}: left out, as {why}")

    ends = rows if len(rows) <= 6 else [*rows[:3], *rows[-3:]]
    least = next((row for row in ends if words.folded(_label(row)) in ("min", "minimum")), None)
    for row in list(ends):
        is_most = least is not None and words.folded(_label(row)) == "max"
        if capacities is None and len(rows) > 1 and (is_most or _is_capacities(row, options)):
            rows.remove(capacities := row)
    if capacities and least:
        rows.remove(least)
        leave_out(least, "it holds minimums")
    headings = [(tidy(cell), "") for cell in header.cells]
    if len(rows) > 1 and _is_second_header(header, rows[0], rows[1:_ROWS_LOOKED_AT]):
        notes.append(f"{grid.place(rows[0])}: read as a second row of headings")
        headings = _two_headings(header, rows.pop(0))
    if len(rows) > 1 and rows[0].cells[-1].startswith('{"ImportId"'):
        leave_out(rows.pop(0), "a survey's own codes")
    for row in _footnotes(rows):
        leave_out(rows.pop(rows.index(row)), "a remark under the table")
    while len(rows) > 1 and words.SUMMARY.are(_label(rows[-1])):
        leave_out(rows.pop(), "a row of totals")
    if (
        any(row.cells == header.cells for row in rows)
        and kind_of(header.cells[-1]) is not Kind.NUMBER
    ):
        leave_out(next(row for row in rows if row.cells == header.cells), "the headings again")
        rows = [row for row in rows if row.cells != header.cells]

    columns = _with_ticks(columns_of(rows, headings))
    ignored = find_columns(columns, ignore) if ignore else []
    ignored += (c for c in columns if _is_attribute(c, options, listed) and c not in ignored)
    kept = [column for column in columns if column not in ignored]
    if not kept:
        raise InputError("--ignore leaves no column")
    return Table(grid, options, listed, titles, header, rows, kept, capacities, ignored, notes)


def _is_attribute(column: Column, options: Options, listed: frozenset[str]) -> bool:
    """Whether a limit or a flag uses a column that neither names agents nor holds a choice."""
    if not any(map(column.is_called, options.attributes)) or loose(column.heading) in listed:
        return False
    names = column.index == 0 or column.says(words.NAME) or column.holds(Kind.EMAIL)
    return not (names and column.is_distinct) and choice_number(column.heading) is None


def _with_ticks(columns: list[Column]) -> list[Column]:
    """Some surveys tick a box by writing its heading again."""
    boxes = [c for c in columns if len(c.counts) == 1 and tidy(next(iter(c.counts))) == c.heading]
    has_gaps = any(
        not left.strip() and right.strip()
        for a, b in pairwise(boxes)
        for left, right in zip(a.cells, b.cells, strict=True)
    )
    if not has_gaps or boxes[0].is_numeric:  # choices with no headings are filled from the left
        return columns
    ticked = {c: replace(c, cells=["✓" * bool(cell.strip()) for cell in c.cells]) for c in boxes}
    return [ticked.get(column, column) for column in columns]


def _label(row: Row) -> str:
    return next(filter(str.strip, row.cells), "")


def _footnotes(rows: Sequence[Row]) -> Sequence[Row]:
    """Lines at the end, after an empty row, that have more words than any agent's name."""
    end = next((k for k in range(len(rows), 0, -1) if rows[k - 1].is_wide), len(rows))
    if end == len(rows) or rows[end].number == rows[end - 1].number + 1:
        return []
    longest = max(len(_label(row).split()) for row in rows[:end])
    return [row for row in rows[end:][:20] if len(_label(row).split()) > max(longest, 3)]


def _without_ignored_rows(
    header: Row, rows: list[Row], options: Options
) -> tuple[list[str], list[Row]]:
    """--ignore may name a row by its first cell. What else it names is a column."""
    if not options.ignore:
        return [], rows
    headings = {loose(cell) for row in (header, *rows[:1]) for cell in row.cells[1:]}
    headings.add(loose(header.cells[0]))
    labels = {loose(_label(row)) for row in rows} - headings
    names = split_names(
        options.ignore, lambda name: loose(name) in labels or loose(name) in headings
    )
    unwanted = set(map(loose, names)) & labels
    kept = [row for row in rows if loose(_label(row)) not in unwanted]
    return [",".join(name for name in names if loose(name) not in unwanted)], kept


def _is_capacities(row: Row, options: Options) -> bool:
    label, *cells = filter(str.strip, row.cells)
    if not cells or any(kind_of(cell) is not Kind.NUMBER for cell in cells):
        return False
    if options.supply_column is not None and loose(label) == loose(options.supply_column):
        return True
    return names_capacity(label)


def names_capacity(label: str) -> bool:
    """Whether a label speaks of capacity alone, and could not be a person such as Max Weber."""
    parts = words.folded(label).split()
    return (
        parts not in (["max"], ["cap"])
        and words.CAPACITY.within(label)
        and all(words.CAPACITY.within(part) or words.OF_PEOPLE.are(part) for part in parts)
    )


def _is_second_header(header: Row, second: Row, body: Sequence[Row]) -> bool:
    """Whether a row's texts stand nowhere below, and something else marks them as headings."""
    filled = {k: cell for k, cell in enumerate(second.cells) if k and cell.strip()}
    same_corner = loose(second.cells[0]) == loose(header.cells[0])
    no_name = same_corner or not second.cells[0].strip()
    if not filled or not all(map(_could_head, filled.values())):
        # Numbered houses, under one question.
        numbers = {k: cell for k, cell in filled.items() if not _could_head(cell)}
        questions = {loose(header.cells[k]) for k in numbers} - {""}
        return no_name and len(questions) == 1 and len(set(numbers.values())) == len(numbers) > 1
    below = set(map(loose, {cell for row in body for cell in row.cells}))
    if any(loose(c) in below and _could_head(c) for c in (*filled.values(), *header.cells)):
        return False
    coded = sum(bool(_QUESTION_CODE.fullmatch(cell.strip())) for cell in header.cells) > 1
    if any(choice_number(cell) is not None for cell in header.cells):
        return no_name and (same_corner or len(set(filled.values())) < len(filled))
    if no_name or (coded and any(len(cell.split()) > 3 for cell in filled.values())):
        return True

    def numbers_below(k: int) -> bool:
        kinds = {kind_of(row.cells[k]) for row in body} - {Kind.EMPTY, Kind.FILLER}
        return bool(kinds) and kinds <= {Kind.NUMBER, Kind.PLACE, Kind.MOMENT}

    if sum(choice_number(cell) is not None for cell in filled.values()) > 1:
        return not any(kind_of(row.cells[k]) is Kind.PLACE for row in body for k in filled) and (
            coded or not any(map(numbers_below, filled))
        )
    over_numbers = {cell for k, cell in filled.items() if numbers_below(k)}
    spanned = len(set(map(loose, header.cells)) - {""}) < len(header.cells)
    enough = len(over_numbers) > 1 or (spanned and bool(over_numbers))
    return enough and not any(map(str.isdigit, second.cells[0]))


def _could_head(cell: str) -> bool:
    return kind_of(cell) in (Kind.TEXT, Kind.PLACE) and not is_verdict(cell)


def _two_headings(upper: Row, lower: Row) -> list[tuple[str, str]]:
    """For each column, the heading that tells it from the others, and then the other one."""
    tops, bottoms = list(map(tidy, upper.cells)), list(map(tidy, lower.cells))
    spread = tops[:]
    for k in range(1, len(tops)):
        if not tops[k] and bottoms[k]:
            spread[k] = spread[k - 1]
    above, beneath = Counter(spread), Counter(bottoms)
    coded = any(_QUESTION_CODE.fullmatch(top) for top in tops)
    headings = []
    for top, bottom in zip(spread, bottoms, strict=True):
        asks = words.CHOICE.within(bottom) or words.RANKS.within(bottom)
        lower_tells = beneath[bottom] == 1 and (coded or asks or max(above.values()) > 1)
        headings.append((bottom, top) if bottom and (lower_tells or not top) else (top, bottom))
    return headings
