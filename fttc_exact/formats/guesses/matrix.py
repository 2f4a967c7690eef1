"""A row for each agent and a column for each house, with ranks, scores, words or ticks."""

import re
from collections.abc import Iterator, Sequence

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, choice_number, is_date, is_ranking, is_verdict
from fttc_exact.formats.columns import Column, joined, sample_rows
from fttc_exact.formats.guesses.choice_columns import (
    are_best_and_backup,
    hold_grades,
    sharing_groups,
)
from fttc_exact.formats.guesses.clues import Clues, Proposal
from fttc_exact.formats.guesses.headless import check_headings
from fttc_exact.formats.guesses.naming import naming_columns, told_apart
from fttc_exact.formats.guesses.strays import check_rows, stray_columns
from fttc_exact.formats.guesses.values import BY_NAME, MOST_WORDS, Said, said_by, with_values
from fttc_exact.formats.names import loose, shape_of
from fttc_exact.formats.options import Way, unclear
from fttc_exact.formats.plans.plan import Layout, PlannedColumn, Role, Values, typed_words

NOT_IN_SUPPLY = "not in the supply"


def ranking_question(clues: Clues) -> Proposal | None:
    """A form's grid that asks for a ranking, and has one in each row."""
    ranking = [
        (question, houses)
        for question, houses in _grids(clues)
        if words.RANKS.within(question) and _are_rankings(list(houses))
        if not any(house.isdigit() or choice_number(house) for house in houses.values())
        if not clues.listed or any(loose(house) in clues.listed for house in houses.values())
    ]
    return _of_grids(clues, ranking)


def any_question(clues: Clues) -> Proposal | None:
    """A form's grid: headings that ask one question, each of another house."""
    grids = [g for g in _grids(clues) if _judges(clues, list(g[1])) or _lists_houses(clues, g[1])]
    return _of_grids(clues, grids)


def _of_grids(clues: Clues, grids: list[tuple[str, dict[Column, str]]]) -> Proposal | None:
    if clues.options.prefs in ("choices", "long"):
        return None
    in_supply = [g for g in grids if any(loose(h) in clues.listed for h in g[1].values())]
    grids = grids if clues.chosen else in_supply or grids
    if len(grids) > 1:
        if clues.chosen:
            merged = {c: house for _, houses in grids for c, house in houses.items()}
            grids = [(grids[0][0], merged)] if len(set(merged.values())) == len(merged) else []
        else:
            grids = [grid for grid in grids if _asks_for_ranking(*grid)] or grids
    if len(grids) > 1:
        ways = (Way(f"{quoted(asked)}", columns=joined(houses)) for asked, houses in grids)
        raise unclear("several questions could hold the preferences", *ways)
    if not grids or (clues.chosen and len(grids[0][1]) < len(clues.chosen)):
        return None
    question, houses = grids[0]
    naming = naming_columns(clues, houses)
    why = "each heading asks one question of another house"
    return _proposal(clues, naming, houses, question, why)


def of_rankings(clues: Clues) -> Proposal | None:
    """Houses as headings, over numbers that rank them in every row."""
    if not clues.is_form or clues.chosen:  # elsewhere, numbers leave no room for a rival
        return None
    numeric = [c for c in clues.columns if c.is_numeric and not _is_aside(c)]
    return guess(clues) if len(numeric) > 2 and _are_rankings(numeric) else None


def guess(clues: Clues) -> Proposal | None:
    """Houses as headings, over numbers or over words that judge them."""
    if clues.options.prefs in ("choices", "long"):
        return None
    naming = naming_columns(clues)
    others = [
        c for c in clues.columns if c not in naming and (_is_listed(clues, c) or not _is_aside(c))
    ]
    block = clues.chosen or _numeric_block(clues, others) or _worded_block(clues, others)
    if not block or not _judges(clues, block):
        return None
    if not clues.table.frame.heading_rows:
        numbered = {column: str(k) for k, column in enumerate(block, start=1)}
        return _proposal(clues, naming, numbered, "", "the houses are numbered by their columns")
    check_headings(clues, None if clues.options.prefs else said_by(clues.table.title))
    for column in block:
        if not column.heading and column.counts:
            row = next(k for k, cell in enumerate(column.cells) if cell.strip())
            stray = quoted(column.cells[row])
            raise InputError(f"{stray} is in a column that has no name", clues.table.place(row))
    if not clues.chosen:
        kept = _with_empty_houses(clues, block, others)
        block = [column for column in others if column in kept or _is_listed(clues, column)]
    houses = {column: column.heading for column in block if column.heading}
    return _proposal(clues, naming, houses, "", "the headings are houses") if houses else None


def _proposal(
    clues: Clues, naming: Sequence[Column], houses: dict[Column, str], question: str, why: str
) -> Proposal:
    houses = dict(sorted(houses.items(), key=lambda pair: pair[0].index))
    said = _said(clues, naming, question, list(houses.values()))
    kind = clues.options.prefs or (said and said[0])
    strays: dict[Column, str] = {}
    if not clues.chosen and clues.table.frame.heading_rows:
        unlisted = [column for column, house in houses.items() if loose(house) not in clues.listed]
        if clues.supply.all and len(unlisted) < len(houses):
            strays = dict.fromkeys(unlisted, NOT_IN_SUPPLY)
        elif not question:
            strays = stray_columns(clues, list(houses), kind)
    block = [column for column in houses if column not in strays]
    if naming and not (clues.chosen or clues.options.agent_column):
        check_rows(clues, naming[0], block, kind)
    holding = {c: PlannedColumn(c.heading, Role.HOUSE, houses[c]) for c in block}
    job = clues.job(Layout.MATRIX, told_apart(clues, naming), holding, Values.RANKS)
    job, values = with_values(clues, job, said, lambda: zip(*(c.cells for c in block), strict=True))
    return clues.proposal(job, f"{why}, and the cells are {values}", strays)


def _with_empty_houses(clues: Clues, block: list[Column], others: list[Column]) -> set[Column]:
    """A house that nobody has judged adjoins the others, and in a form is named as they are."""
    kept = {column for column in block if column.counts}
    if not kept:
        return set(block)
    shapes = {_kind_of_name(column.heading) for column in kept}
    first, last = min(c.index for c in kept), max(c.index for c in kept)
    empty = {c.index: c for c in others if not c.counts and c.heading}
    kept.update(column for k, column in empty.items() if first < k < last)
    for step, k in (-1, first), (1, last):
        while (column := empty.get(k := k + step)) is not None:
            if not clues.is_form or _kind_of_name(column.heading) in shapes:
                kept.add(column)
    return kept


def _kind_of_name(heading: str) -> str:
    return "weekday" if words.WEEKDAY.within(heading) else shape_of(heading)


def _is_listed(clues: Clues, column: Column) -> bool:
    """Whether the supply names it, and it is no column of times or of free text."""
    return (
        loose(column.heading) in clues.listed
        and len(column.counts) <= MOST_WORDS
        and not column.holds(Kind.EMAIL)
    )


def _are_rankings(block: Sequence[Column]) -> bool:
    rows = sample_rows(block)
    return max(map(max, rows)) > 1 and all(is_ranking(row, strict=True) for row in rows)


def _said(
    clues: Clues, naming: Sequence[Column], question: str, houses: Sequence[str]
) -> Said | None:
    """What the table calls its numbers: in its question, its corner or title, or its name."""
    if kind := said_by(question) or ("scores" if words.RATE.within(question) else None):
        return kind, "the question says so"
    corner = [clues.corner, *(c.heading + " " + c.other_heading for c in naming)]
    if kind := said_by(" ".join(filter(None, [*corner, clues.table.title]))):
        return kind, "the corner or the title says so"
    if (kind := said_by(houses[0])) and len(houses) > 1 and all(said_by(h) == kind for h in houses):
        return kind, "each heading says so"
    if words.ORDER.within(question) and "order" in words.folded(question):
        return "ranks", "the question asks for an order"
    return (kind, BY_NAME) if (kind := said_by(clues.table.grid.label)) else None


def _grids(clues: Clues) -> Iterator[tuple[str, dict[Column, str]]]:
    """Each question that several headings share, with the house that each of them names."""
    within: dict[str, dict[Column, str]] = {}
    above: dict[str, dict[Column, str]] = {}
    for column in clues.chosen or clues.columns:
        if column.question_and_item:
            question, item = column.question_and_item
            within.setdefault(question, {})[column] = item
        if column.other_heading:
            above.setdefault(column.other_heading, {})[column] = column.heading
    grids = [(asked, items) for asked, items in above.items() if len(items) > 1]
    if grids := [grid for grid in grids if clues.is_form or _asks(grid[0])]:
        yield from grids
        return
    for question, items in within.items():
        (first, item), *others = items.items()
        bracketed = first.heading.endswith("]")
        if not bracketed:  # the question itself may hold a dash or a colon
            ends = (match.end() for match in re.finditer(" - |: ", item))
            cut = max((k for k in ends if len({i[:k] for i in items.values()}) == 1), default=0)
            question, items = f"{question} {item[:cut]}", {c: i[cut:] for c, i in items.items()}
        surveyed = clues.is_form or bool(first.other_heading) or "?" in first.heading
        worded = bracketed and len(question.split()) != 1
        # "Tue 8:00 - 9:50" and "Lab: north" are houses, also in a form.
        brief = not bracketed and len(question.split()) < 3 and not first.other_heading
        is_grid = (
            _asks(question)
            or worded
            or (surveyed and not brief and not words.WEEKDAY.within(question))
        )
        if others and is_grid and loose(first.heading) not in clues.listed:
            yield question, items


def _asks(question: str) -> bool:
    return any(w.within(question) for w in (words.RANKS, words.SCORES, words.RATE, words.CHOICE))


def _lists_houses(clues: Clues, items: dict[Column, str]) -> bool:
    """Whether a grid's rows are houses, whatever its words: not "[Favourite]" and "[Backup]"."""
    places = (words.CHOICE, words.FAVOURITE, words.FALLBACK)
    return all(
        column.heading.endswith("]") and not any(w.within(item) for w in places)
        and column.values.isdisjoint(clues.listed)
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
    judges = all(map(is_verdict, column.counts))
    if words.REMARK.are(column.heading) and "mail" not in column.heading.lower():
        judges &= all(len(cell.strip()) == 1 for cell in column.counts)  # "no" may be a remark
    return column.says(words.REMARK) and not column.is_numeric and not judges


def _numeric_block(clues: Clues, others: Sequence[Column]) -> list[Column]:
    """The columns of numbers, with those that are empty or have only the same words as they."""
    numeric = [c for c in others if c.kinds[Kind.NUMBER] or c.kinds[Kind.PLACE]]
    numeric = [c for c in numeric if c.is_numeric or not _is_prose(c)]
    if not any(column.is_numeric for column in numeric):
        return []
    taken = set(numeric)
    texts = [column for column in others if column not in taken and column.kinds]
    if len(texts) >= len(numeric) and not (clues.options.prefs or said_by(clues.corner)):
        # A year or a mark beside choices or grades.
        rival = max(map(len, sharing_groups(texts)), default=min(len(texts), 2) - 1)
        if rival >= len(numeric):
            return []
    seen = _loosely(clues.options.never).union(*(c.values for c in numeric if texts))
    first, last = numeric[0].index, numeric[-1].index

    def is_house(column: Column) -> bool:
        if column.values <= seen or all(words.NEVER.are(c) or is_date(c) for c in column.counts):
            return True
        # A lone mark among the numbers is a judgement to explain, not a remark.
        return first < column.index < last and all(len(value) < 3 for value in column.values)

    aside = {column for column in texts if not is_house(column)}
    return [column for column in others if column not in aside]


def _loosely(typed: Sequence[str]) -> frozenset[str]:
    return frozenset(map(loose, typed_words(typed)))


def _is_prose(column: Column) -> bool:
    return len(column.counts) > 3 and 4 * column.kinds[Kind.NUMBER] < column.kinds.total()


def _worded_block(clues: Clues, others: Sequence[Column]) -> list[Column]:
    """The columns that use the words of one scale."""
    options = clues.options
    scale = _loosely([*options.never, *(options.scale or "").replace("~", ">").split(">")])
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
    return [c for c in others if first <= c.index <= last or not (c.values or clues.is_form)]


def _judges(clues: Clues, block: Sequence[Column]) -> bool:
    """Whether the cells judge the houses in the headings, and do not name houses themselves."""
    options = clues.options
    if options.prefs or options.scale or any(column.is_numeric for column in block):
        return True
    if clues.listed and all(loose(column.heading) in clues.listed for column in block):
        return True
    values = frozenset[str]().union(*(column.values for column in block))
    if not values or not values.isdisjoint(clues.listed):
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
