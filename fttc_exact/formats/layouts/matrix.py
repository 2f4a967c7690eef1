"""A row for each agent and a column for each house, with ranks, scores, words or ticks."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain

from fttc_exact.errors import InputError, located, quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, is_date, is_verdict
from fttc_exact.formats.columns import Column, joined
from fttc_exact.formats.layouts.agents import agents_of, naming_columns, source_of
from fttc_exact.formats.layouts.choice_columns import (
    are_best_and_backup,
    hold_grades,
    sharing_groups,
)
from fttc_exact.formats.layouts.levels import Judgements, levels_of, said_by
from fttc_exact.formats.layouts.reading import Reading
from fttc_exact.formats.layouts.strays import check_rows, stray_columns
from fttc_exact.formats.layouts.table import Table, typed_words
from fttc_exact.formats.names import loose
from fttc_exact.formats.options import Way, unclear
from fttc_exact.model.amounts import parse_amount
from fttc_exact.model.rankings import first_repeat
from fttc_exact.model.wording import listed


def read_grid_question(table: Table) -> Reading | None:
    """A form's grid: headings that ask one question, each of another house."""
    if table.options.prefs in ("choices", "long") or not table.rows:
        return None
    grids = [g for g in _grids(table) if _judges(table, list(g[1])) or _lists_houses(table, g[1])]
    if len(grids) > 1:
        if table.chosen:
            merged = {c: house for _, houses in grids for c, house in houses.items()}
            grids = [(grids[0][0], merged)] if len(set(merged.values())) == len(merged) else []
        else:
            grids = [grid for grid in grids if _asks_for_ranking(*grid)] or grids
    if len(grids) > 1:
        ways = (Way(f"{quoted(asked)}", ["--columns", joined(houses)]) for asked, houses in grids)
        raise unclear("several questions could hold the preferences", *ways)
    if not grids or (table.chosen and len(grids[0][1]) < len(table.chosen)):
        return None
    question, houses = grids[0]
    naming = naming_columns(table, houses)
    return _read(table, naming, houses, question, "each heading asks one question of another house")


def read(table: Table) -> Reading | None:
    """Houses as headings, over numbers or over words that judge them."""
    if table.options.prefs in ("choices", "long") or not table.rows:
        return None
    naming = naming_columns(table)
    others = table.chosen or [c for c in table.columns if c not in naming and not _is_aside(c)]
    block = (
        others if table.chosen else _numeric_block(table, others) or _worded_block(table, others)
    )
    if not block or not _judges(table, block):
        return None
    for column in block:
        if not column.heading and column.counts:
            row = next(k for k, cell in enumerate(column.cells) if cell.strip())
            stray = quoted(column.cells[row])
            raise InputError(f"{stray} is in a column that has no name", table.place(row))
    houses = {column: column.heading for column in block if column.heading}
    return _read(table, naming, houses, "", "the headings are houses") if houses else None


def _read(
    table: Table, naming: Sequence[Column], houses: dict[Column, str], question: str, why: str
) -> Reading:
    houses = dict(sorted(houses.items(), key=lambda pair: pair[0].index))
    said = _said(table, naming, question, list(houses.values()))
    kind = table.options.prefs or (said and said[0])
    left_out = {} if table.chosen else stray_columns(table, list(houses), kind, bool(question))
    block = [column for column in houses if column not in left_out]
    names = [houses[column] for column in block]
    if (repeated := first_repeat(names)) is not None:
        raise InputError(f"house {quoted(repeated)} is named twice", table.grid.place(table.header))
    agents = agents_of(table, naming, block)
    if naming and not (table.chosen or table.options.agent_column):
        check_rows(table, naming[0], block, kind)

    def rows() -> Iterator[Sequence[str]]:
        every = list(zip(*(column.cells for column in block), strict=True))
        return (every[k] for k in agents.rows.values())

    def place(cell: str) -> str:
        row, k = min((c.cells.index(cell), k) for k, c in enumerate(block) if cell in c.counts)
        return table.place(row, block[k])

    judged = Judgements(table, dict.fromkeys(chain.from_iterable(rows())), rows, place)
    levels = levels_of(judged, said)
    if said and levels.why == said[1] == _BY_NAME:
        table.notes.append(f"read as {levels.kind}, as its name says. --prefs overrides that.")
    if unjudged := [houses[column] for column in block if not column.counts]:
        table.notes.append(f"read as houses, though their cells are all empty: {listed(unjudged)}")
    answers = {i: levels.answer(names, row) for i, row in zip(agents.rows, rows(), strict=True)}
    return Reading(
        table,
        levels.kind,
        f"{why}, and the cells are {levels.kind}: {levels.why}",
        source_of(agents.columns),
        [*agents.columns, *block],
        names,
        answers,
        agents.rows,
        supply=_capacities(table, dict(zip(block, names, strict=True))),
        left_out=left_out,
    )


_BY_NAME = "the name of the file or the sheet says so"


def _said(
    table: Table, naming: Sequence[Column], question: str, houses: Sequence[str]
) -> tuple[str, str] | None:
    """What the table calls its numbers: in its question, its corner or title, or its name."""
    if kind := said_by(question) or ("scores" if words.RATE.within(question) else None):
        return kind, "the question says so"
    corner = [table.header.cells[0], *(c.heading + " " + c.other_heading for c in naming)]
    titles = [cell for row in table.titles for cell in row.cells]
    if kind := said_by(" ".join(filter(None, [*corner, *titles]))):
        return kind, "the corner or the title says so"
    if (kind := said_by(houses[0])) and len(houses) > 1 and all(said_by(h) == kind for h in houses):
        return kind, "each heading says so"
    if words.ORDER.within(question) and "order" in words.folded(question):
        return "ranks", "the question asks for an order"
    return (kind, _BY_NAME) if (kind := said_by(table.grid.label)) else None


def _grids(table: Table) -> Iterator[tuple[str, dict[Column, str]]]:
    """Each question that several headings share, with the house that each of them names."""
    within: dict[str, dict[Column, str]] = {}
    above: dict[str, dict[Column, str]] = {}
    for column in table.chosen or table.columns:
        if column.question_and_item:
            question, item = column.question_and_item
            within.setdefault(question, {})[column] = item
        if column.other_heading:
            above.setdefault(column.other_heading, {})[column] = column.heading
    grids = [(asked, items) for asked, items in above.items() if len(items) > 1]
    if grids := [grid for grid in grids if table.is_form or _asks(grid[0])]:
        yield from grids
        return
    for question, items in within.items():
        (first, item), *others = items.items()
        bracketed = first.heading.endswith("]")
        if not bracketed:  # the question itself may hold a dash or a colon
            ends = (match.end() for match in re.finditer(" - |: ", item))
            cut = max((k for k in ends if len({i[:k] for i in items.values()}) == 1), default=0)
            question, items = f"{question} {item[:cut]}", {c: i[cut:] for c, i in items.items()}
        surveyed = table.is_form or bool(first.other_heading) or "?" in first.heading
        worded = bracketed and len(question.split()) != 1
        # "Tue 8:00 - 9:50" and "Lab: north" are houses, also in a form.
        brief = not bracketed and len(question.split()) < 3 and not first.other_heading
        is_grid = (
            _asks(question)
            or worded
            or (surveyed and not brief and not words.WEEKDAY.within(question))
        )
        if others and is_grid and loose(first.heading) not in table.listed:
            yield question, items


def _asks(question: str) -> bool:
    return any(w.within(question) for w in (words.RANKS, words.SCORES, words.RATE, words.CHOICE))


def _lists_houses(table: Table, items: dict[Column, str]) -> bool:
    """Whether a grid's rows are houses, whatever its words: not "[Favourite]" and "[Backup]"."""
    places = (words.CHOICE, words.FAVOURITE, words.FALLBACK)
    return all(
        column.heading.endswith("]") and not any(w.within(item) for w in places)
        and column.values.isdisjoint(table.listed)
        for column, item in items.items()
    )  # fmt: skip


def _asks_for_ranking(question: str, houses: dict[Column, str]) -> bool:
    asked = words.RANKS.within(question) or words.CHOICE.within(question)
    return asked or any(column.holds(Kind.PLACE) for column in houses)


def _is_aside(column: Column) -> bool:
    if column.is_timestamp or column.holds(Kind.EMAIL):
        return True
    dated = column.says(words.TIMESTAMP) or column.says(words.ATTRIBUTE)
    if dated and column.counts and all(is_date(cell.strip()) for cell in column.counts):
        return True
    if not column.counts:  # a house that nobody ranked, unless its heading says otherwise
        asks = column.heading.endswith("?") or words.NAME.are(column.heading)
        return asks or words.REMARK.are(column.heading)
    judges = all(map(is_verdict, column.counts)) and not words.REMARK.are(column.heading)
    return column.says(words.REMARK) and not column.is_numeric and not judges


def _numeric_block(table: Table, others: Sequence[Column]) -> list[Column]:
    """The columns of numbers, with those that are empty or have only the same words as they."""
    numeric = [c for c in others if c.kinds[Kind.NUMBER] or c.kinds[Kind.PLACE]]
    numeric = [c for c in numeric if c.is_numeric or not _is_prose(c)]
    if not any(column.is_numeric for column in numeric):
        return []
    taken = set(numeric)
    texts = [column for column in others if column not in taken and column.kinds]
    if len(texts) >= len(numeric) and not (table.options.prefs or said_by(table.header.cells[0])):
        # A year or a mark beside choices or grades.
        rival = max(map(len, sharing_groups(texts)), default=min(len(texts), 2) - 1)
        if rival >= len(numeric):
            return []
    seen = typed_words(table.options.never).union(*(c.values for c in numeric if texts))
    first, last = numeric[0].index, numeric[-1].index

    def is_house(column: Column) -> bool:
        if column.values <= seen or all(map(words.NEVER.are, column.counts)):
            return True
        # A lone mark among the numbers is a judgement to explain, not a remark.
        return first < column.index < last and all(len(value) < 3 for value in column.values)

    aside = {column for column in texts if not is_house(column)}
    if table.is_form:
        aside |= {c for c in others if not c.counts and not first < c.index < last}
    return [column for column in others if column not in aside]


def _is_prose(column: Column) -> bool:
    return len(column.counts) > 3 and 4 * column.kinds[Kind.NUMBER] < column.kinds.total()


def _worded_block(table: Table, others: Sequence[Column]) -> list[Column]:
    """The columns that use the words of one scale."""
    options = table.options
    scale = typed_words([*options.never, *(options.scale or "").replace("~", ">").split(">")])
    texts = [column for column in others if column.values]
    judging = {
        c
        for c in texts
        if not c.values.isdisjoint(scale) or (len(c.values) < 12 and any(map(is_verdict, c.values)))
    }
    groups = sharing_groups(texts)
    for group in groups:
        if not judging.isdisjoint(group):
            judging.update(group)
    largest = max(groups, key=len, default=[])
    if len(largest) > len(judging) and not scale:
        judging = set(largest)
    if not judging:
        return list(others) if options.prefs or not texts else []
    first, last = min(c.index for c in judging), max(c.index for c in judging)
    return [
        c
        for c in others
        if c in judging or first < c.index < last or not (c.values or table.is_form)
    ]


def _judges(table: Table, block: Sequence[Column]) -> bool:
    """Whether the cells judge the houses in the headings, and do not name houses themselves."""
    options = table.options
    if options.prefs or options.scale or any(column.is_numeric for column in block):
        return True
    if table.listed and all(loose(column.heading) in table.listed for column in block):
        return True
    values = frozenset[str]().union(*(column.values for column in block))
    if not values or not values.isdisjoint(table.listed):
        return not values and not block[0].says(words.CHOICE)
    if len(values) <= 12 and 2 * sum(map(is_verdict, values)) >= len(values) + (len(values) == 2):
        return True
    if not any(map(words.folded, values)):  # signs, such as "**" and "++"
        return True
    if all(words.WEEKDAY.within(c.heading) or is_date(c.heading) for c in block):
        return True
    if are_best_and_backup(block):
        return False
    # One well-known grade among as few words as there are columns.
    graded = len(values) <= len(block) and any(is_verdict(v) and len(v) > 2 for v in values)
    asks = any(c.says(w) for c in block for w in (words.CHOICE, words.FAVOURITE, words.FALLBACK))
    return (graded and not asks) or hold_grades(block)


def _capacities(table: Table, houses: dict[Column, str]) -> dict[str, Fraction] | None:
    if (row := table.capacities) is None:
        return None
    supply = {}
    for column, house in houses.items():
        if (cell := row.cells[column.index]).strip():
            with located(table.grid.place(row, column.name)):
                supply[house] = parse_amount(table.grid.number_text(cell))
    table.notes.append(f"{table.grid.place(row)}: read as the units of each house")
    return supply
