"""A row for each agent and a column for each house, with ranks, scores, words or ticks."""

import re
from collections.abc import Sequence

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, is_date, is_verdict
from fttc_exact.formats.columns import Column, rows_of, values_in
from fttc_exact.formats.guesses.choice_columns import (
    are_best_and_backup,
    hold_grades,
    sharing_groups,
)
from fttc_exact.formats.guesses.clues import Clues, doubt_about
from fttc_exact.formats.guesses.headless import check_headings
from fttc_exact.formats.guesses.naming import agents_job, naming_columns
from fttc_exact.formats.guesses.strays import check_rows, stray_columns
from fttc_exact.formats.guesses.values import MOST_WORDS, Said, said_around, said_by, settle_values
from fttc_exact.formats.names import shape_of
from fttc_exact.formats.plans.plan import Layout, PlannedColumn, Role, typed_words
from fttc_exact.formats.plans.reading import NOT_IN_SUPPLY, Job, loosely

_OPTIONAL = words.Words("allerg* dietary requirements requests accessibility")
_FEW_ANSWERS = 2


def guess(clues: Clues) -> Job | None:
    """Houses as headings, over numbers or over words that judge them."""
    if clues.options.prefs in ("choices", "long"):
        return None
    naming = naming_columns(clues)
    others = [c for c in clues.columns if c not in naming and not clues.numbers_rows(c)]
    others = [c for c in others if (_is_listed(clues, c) or not _is_aside(c))]
    block = clues.chosen or _numeric_block(clues, others) or _worded_block(clues, others)
    if not block or not cells_judge(clues, block):
        return None
    if not clues.table.frame.heading_rows:
        numbered = {column: str(k) for k, column in enumerate(block, start=1)}
        why = "the houses are numbered by their columns"
        return propose_matrix(clues, naming, numbered, "", why)
    notes = check_headings(clues, None if clues.options.prefs else said_by(clues.table.title))
    for column in block:
        if not column.heading and column.counts:
            row = next(k for k, cell in enumerate(column.cells) if cell.strip())
            stray = quoted(column.cells[row])
            raise InputError(f"{stray} is in a column that has no name", clues.table.place(row))
    if not clues.chosen:
        kept = _with_empty_houses(clues, block, others)
        block = [column for column in others if column in kept or _is_listed(clues, column)]
    if not (houses := {column: column.heading for column in block if column.heading}):
        return None
    job = propose_matrix(clues, naming, houses, "", "the headings are houses")
    job.notes += notes
    return job


def propose_matrix(
    clues: Clues, naming: Sequence[Column], houses: dict[Column, str], question: str, why: str
) -> Job:
    houses = dict(sorted(houses.items(), key=lambda pair: pair[0].index))
    said = _said(clues, naming, question, list(houses.values()))
    kind = clues.options.prefs or (said and said[0])
    strays: dict[Column, str] = {}
    if not clues.chosen and clues.table.frame.heading_rows:
        unlisted = [column for column, house in houses.items() if not clues.lists(house)]
        if clues.supply.all and len(unlisted) < len(houses):
            strays = dict.fromkeys(unlisted, NOT_IN_SUPPLY)
        elif not question:
            strays = stray_columns(clues, list(houses), kind)
    block = [column for column in houses if column not in strays]
    if naming and not (clues.chosen or clues.options.agent_column):
        check_rows(clues, naming[0], block, kind)
    holding = {c: PlannedColumn(c.heading, Role.HOUSE, houses[c]) for c in block}
    job = agents_job(clues, Layout.MATRIX, naming, holding, f"{why}, and the cells are")
    job.reasons |= strays
    settle_values(clues, job, said, lambda: rows_of(block))
    return job


def _with_empty_houses(clues: Clues, block: list[Column], others: list[Column]) -> set[Column]:
    """A house that nobody has judged adjoins the others, and in a form is named as they are."""
    kept = {column for column in block if column.counts}
    if not kept:
        return set(block)
    shapes = {_kind_of_name(column.heading) for column in kept}
    first, last = min(c.index for c in kept), max(c.index for c in kept)
    empty = {c.index: c for c in others if not c.counts and c.heading}
    kept.update(column for k, column in empty.items() if first < k < last)
    has_rare_house = any(c.counts.total() <= _FEW_ANSWERS and not c.is_full for c in kept)
    for step, k in (-1, first), (1, last):
        while (column := empty.get(k := k + step)) is not None:
            if not clues.is_form or _kind_of_name(column.heading) in shapes:
                kept.add(column)
            elif (has_rare_house or len(kept) == 1) and not clues.supply.all:
                with_it = [c for c in others if c in kept or c is column]
                raise doubt_about(column, with_it, "house", "it is empty")
    return kept


def _kind_of_name(heading: str) -> str:
    return "weekday" if words.WEEKDAY.within(heading) else shape_of(heading)


def _is_listed(clues: Clues, column: Column) -> bool:
    """Whether the supply names it, and it is no column of times or of free text."""
    judges = len(column.counts) <= MOST_WORDS and not column.holds(Kind.EMAIL)
    return judges and clues.lists(column.heading)


def _said(
    clues: Clues, naming: Sequence[Column], question: str, houses: Sequence[str]
) -> Said | None:
    """What the table calls its numbers: in its question, its corner or title, or its name."""
    if kind := said_by(question) or ("scores" if words.RATE.within(question) else None):
        return kind, "the question says so"
    corner = [clues.corner, *(c.heading + " " + c.other_heading for c in naming)]
    is_said = said_by(" ".join([*corner, clues.table.title]))
    if (
        not is_said
        and len(houses) > 1
        and len(kinds := set(map(said_by, houses))) == 1
        and (kind := kinds.pop())
    ):
        return kind, "each heading says so"
    if not is_said and "order" in words.folded(question) and words.ORDER.within(question):
        return "ranks", "the question asks for an order"
    return said_around(clues, *corner)


def _is_aside(column: Column) -> bool:
    if column.is_timestamp or column.holds(Kind.EMAIL):
        return True
    dated = column.says(words.TIMESTAMP, words.ATTRIBUTE)
    if dated and column.counts and all(is_date(cell.strip()) for cell in column.counts):
        return True
    if not column.values:  # a house that nobody ranked, unless its heading says otherwise
        asks = column.heading.endswith("?") or words.NAME.are(column.heading)
        return asks or words.REMARK.are(column.heading) or column.says(_OPTIONAL)
    judges = column.is_verdicts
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
    seen = loosely(typed_words(clues.options.never)) | values_in(numeric if texts else ())
    first, last = numeric[0].index, numeric[-1].index

    def is_house(column: Column) -> bool:
        if column.values <= seen or all(words.NEVER.are(c) or is_date(c) for c in column.counts):
            return True
        # A lone mark among the numbers is a judgement to explain, not a remark.
        return first < column.index < last and all(len(value) < 3 for value in column.values)

    aside = {column for column in texts if not is_house(column)}
    return [column for column in others if column not in aside]


def _is_prose(column: Column) -> bool:
    return len(column.counts) > 3 and 4 * column.kinds[Kind.NUMBER] < column.kinds.total()


def _worded_block(clues: Clues, others: Sequence[Column]) -> list[Column]:
    """The columns that use the words of one scale."""
    options = clues.options
    scale = loosely(typed_words([*options.never, *re.split("[>~]", options.scale or "")]))
    texts = [column for column in others if column.values]
    graded = {c for c in texts if len(c.values) < MOST_WORDS and c.has_verdict}
    judging = graded | {column for column in texts if column.values & scale}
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


def cells_judge(clues: Clues, block: Sequence[Column]) -> bool:
    """Whether the cells judge the houses in the headings, and do not name houses themselves."""
    options = clues.options
    if options.prefs or options.scale or any(column.is_numeric for column in block):
        return True
    if clues.listed and all(clues.lists(column.heading) for column in block):
        return True
    values = values_in(block)
    if not values or not values.isdisjoint(clues.listed):
        return not values and not block[0].says(words.CHOICE)
    if 2 * sum(map(is_verdict, values)) >= len(values) + (len(values) == 2):
        return True
    if not any(map(words.folded, values)):  # signs, such as "**" and "++"
        return True
    if all(words.WEEKDAY.within(c.heading) or is_date(c.heading) for c in block):
        return True
    if are_best_and_backup(block):
        return False
    # One well-known grade among as few words as there are columns.
    graded = len(values) <= len(block) and any(is_verdict(v) and len(v) > 2 for v in values)
    asks = any(c.says(words.CHOICE, words.FAVOURITE, words.FALLBACK) for c in block)
    return (graded and not asks) or hold_grades(block)
