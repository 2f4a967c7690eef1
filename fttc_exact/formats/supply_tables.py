"""Tables of each house's units: down or across, among other columns, or names alone."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from fttc_exact.errors import InputError, located, note, quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.attributes import Attribute
from fttc_exact.formats.cells import Kind, is_number
from fttc_exact.formats.columns import Column, columns_of, find_columns
from fttc_exact.formats.grids import Grid, GridRow
from fttc_exact.formats.names import Names, loose, shape_of, tidy
from fttc_exact.formats.options import Options, Way, unclear
from fttc_exact.model.amounts import parse_amount
from fttc_exact.model.wording import listed

_TWICE = (
    ". If these rows are one house, add up their units in one row. If they are different houses, "
    "give each its own name, here and among the preferences."
)


def likely_houses(grid: Grid) -> frozenset[str]:
    """The names that a supply table seems to list, before the market's houses are known."""
    rows = _upright(grid, Names((), "house")).rows
    if grid.delimiter == " " and not all(is_number(row.cells[-1]) for row in rows[1:]):
        rows = _whole_lines(grid).rows
    elif len(rows) > 1 and any(words.CAPACITY.within(cell) for cell in rows[0].cells):
        rows = rows[1:]
    texts = (cell for row in rows for cell in row.cells[1:] if not is_number(cell))
    firsts = [row.cells[0] for row in rows]
    if all(is_number(cell) for cell in firsts) and words.CAPACITY.within(grid.rows[0].cells[0]):
        firsts = []
    lines = _whole_lines(grid).rows if grid.delimiter == " " else []
    return frozenset(map(loose, [*firsts, *texts, *(row.label for row in lines)])) - {""}


def is_supply(grid: Grid, houses: Sequence[str]) -> bool:
    """Whether a sheet of any name has a column of capacities, and one that lists these houses."""
    header, *rows = grid.rows[grid.header_index() :]
    columns = columns_of(rows, header.cells)
    wanted = set(map(loose, houses))
    return any(c.is_numeric and c.says(words.CAPACITY) for c in columns) and any(
        wanted <= column.values for column in columns
    )


def supply_table(
    grid: Grid, known: Names, options: Options, open_houses: bool
) -> tuple[dict[str, Fraction], list[Attribute]]:
    """The units of each house, and all that the table says of it."""
    units_column = options.supply_column
    if grid.delimiter == " " and any(known.get(row.cells[0]) for row in _whole_lines(grid).rows):
        grid = _whole_lines(grid)
    grid = _upright(grid, known)
    first, *rows = grid.rows
    headings, rows = (
        (first.cells, rows) if _is_header(first, rows, known, open_houses) else ([], grid.rows)
    )
    if not (rows := grid.without_totals(rows, known.get)):
        raise InputError("the table has no rows under its header")
    columns = columns_of(rows, headings)
    units = find_columns(columns, [units_column])[:1] if units_column else []
    names = _names_column([c for c in columns if c not in units] or columns, known)
    free = [c for c in columns if c is not names and not any(map(c.is_called, options.attributes))]
    if units_column is None:
        headed = [c for c in columns if c is not names and words.CAPACITY.are(c.heading)]
        units = _units_column(grid, free) or headed[:1]
    if others := [quoted(column.name) for column in free if column not in units]:
        source = f"the units are in {quoted(units[0].name)}; " if units else ""
        note(f"{grid.label}: {source}these columns are left out: {listed(others)}")
    if not units:
        note(f"{grid.label}: no column gives units, so each house has one")

    if units and (blank := [n for n, u in zip(names.cells, units[0].cells, strict=True) if not u]):
        note(f"{grid.label}: an empty cell is no units, for {listed(list(map(tidy, blank)))}")

    supply = {}
    pairs = (GridRow(n, [cells[c.index] for c in (names, *units)]) for n, cells in rows)
    for house, row in grid.named_rows(pairs, lambda c: known.get(c) or tidy(c), "house", _TWICE):
        with located(grid.place(row)):
            supply[house] = parse_amount((grid.number_text(row.cells[1]) or 0) if units else 1)
    index = {house: k for k, house in enumerate(supply)}
    return supply, [Attribute(column, index, grid, rows) for column in columns]


def headings_of(grid: Grid) -> list[str]:
    """What a supply's columns are called, before its houses are known."""
    return list(map(tidy, _upright(grid, Names((), "house")).rows[0].cells))


def names_minimum(heading: str) -> bool:
    """Whether it is like "Min. students", and not like "Min. age"."""
    about = (words.MINIMUM, words.CAPACITY, words.OF_PEOPLE, words.Words("at bound"))
    return words.MINIMUM.within(heading) and words.made_of(heading, *about)


def _whole_lines(grid: Grid) -> Grid:
    return replace(grid, rows=[GridRow(n, [" ".join(cells).strip()]) for n, cells in grid.rows])


def _upright(grid: Grid, known: Names) -> Grid:
    """The table without its title, and with a row for each house."""
    wide = [row for row in grid.rows if row.is_wide]
    if not wide:
        return grid
    top = wide[0].cells
    if len(wide) == 2:
        under = wide[1].cells
        numbers = all(is_number(cell) or not cell.strip() for cell in under[1:])
        if len(top) > 2:
            across = numbers and (is_number(under[0]) or not known.get(under[0]))
        else:
            across = not any(map(is_number, top)) and all(map(is_number, under))
            across &= not words.CAPACITY.within(top[1])
    else:
        down = any(known.get(cell) for row in wide[1:] for cell in row.cells if not is_number(cell))
        across = (
            not down and all(known.get(c) and not is_number(c) for c in top[1:]) and len(top) > 2
        )
        across |= len(wide) == 1 and not any(map(is_number, top)) and any(map(known.get, top[1:]))
    if across:
        columns = zip(*(row.cells for row in wide), strict=True)
        return replace(grid, rows=[GridRow(wide[-1].number, list(cells)) for cells in columns])
    start = grid.rows.index(wide[0])
    if not any(known.get(cell) or is_number(cell) for cell in top):
        start = max(start, grid.header_index())
    return replace(grid, rows=grid.rows[start:])


def _is_header(first: GridRow, rows: Sequence[GridRow], known: Names, open_houses: bool) -> bool:
    if len(first.cells) == 1:
        return _heads_the_names(first.cells[0], [row.cells[0] for row in rows], known, open_houses)
    if any(map(is_number, first.cells[1:])):
        return False
    return not any(map(known.get, first.cells)) or any(is_number(r.cells[1]) for r in rows[:1])


def _heads_the_names(top: str, names: Sequence[str], known: Names, open_houses: bool) -> bool:
    """Whether the first line of a bare list is a heading: by its words, or by being unlike."""
    if known.get(top) or any(map(str.isdigit, top)):
        return False
    parts = words.folded(top).split()
    about = (words.HOUSE, words.NAME, words.IDENTIFIER, words.Words("list of titles? options?"))
    if words.made_of(top, *about) or top.strip().endswith(":"):
        return True
    if any(part.endswith("s") and words.HOUSE.are(part) for part in parts):  # "Clubs on offer"
        return True
    series = {shape_of(name.split()[0]) for name in names}
    in_series = len(names) > 1 and len(series) == 1 and shape_of(top.split()[0]) not in series
    other_case = not any(name.islower() == top.islower() for name in names)
    in_order = [loose(a) < loose(b) for a, b in pairwise([top, *names])]
    breaks_order = len(names) > 3 and all(in_order[1:]) and not in_order[0]
    alone_unchosen = len(names) > 2 and all(map(known.get, names)) and not all(in_order)
    is_unlike = in_series or other_case or breaks_order or alone_unchosen
    is_heading = bool(names) and (is_unlike or not open_houses)
    role = "the heading of the houses" if is_heading else "a house"
    note(f'{quoted(tidy(top))} is read as {role}. A first line "house" settles that.')
    return is_heading


def _names_column(columns: Sequence[Column], known: Names) -> Column:
    def evidence(column: Column) -> tuple[bool, int, bool]:
        found = sum(known.get(cell) is not None for cell in column.counts)
        units = column.is_numeric and column.says(words.CAPACITY)
        if column.is_numeric and not column.is_distinct and column.index:
            found = 0
        return not units, found, not column.is_numeric and not found

    return max(columns, key=evidence)


def _units_column(grid: Grid, columns: Sequence[Column]) -> list[Column]:
    other = (words.MINIMUM, words.TAKEN, words.NOT_UNITS)
    headed = [c for c in columns if c.says(words.CAPACITY) and not c.says(*other)]
    numeric = [column for column in columns if column.kinds[Kind.NUMBER]]
    likely = [c for c in headed if c in numeric] or headed
    if not likely:
        likely = [c for c in numeric if not c.says(words.ATTRIBUTE, *other) and not _is_room(c)]
    if len(likely) == 1 or not (numeric or likely):
        return likely
    ways = [Way("that one", supply_column=c.name) for c in (likely or numeric)[:6]]
    ways += [Way("none: each house has one", supply_column="")] * (not likely)
    raise unclear("cannot tell which column gives the units", *ways, place=grid.place(grid.rows[0]))


def _is_room(column: Column) -> bool:
    return words.folded(column.heading) in ("room", "room no", "room number", "floor", "code")
