"""A row for each agent and a column for each house, with ranks, scores, words or ticks."""

from collections.abc import Sequence

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, is_date, is_ranking, is_verdict
from fttc_exact.formats.columns import Column, sample_rows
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
from fttc_exact.formats.plans.plan import Layout, PlannedColumn, Role, Values, typed_words

NOT_IN_SUPPLY = "not in the supply"


def of_rankings(clues: Clues) -> Proposal | None:
    """Houses as headings, over numbers that rank them in every row."""
    if not clues.is_form or clues.chosen:  # elsewhere, numbers leave no room for a rival
        return None
    numeric = [c for c in clues.columns if c.is_numeric and not _is_aside(c)]
    return guess(clues) if len(numeric) > 2 and are_rankings(numeric) else None


def guess(clues: Clues) -> Proposal | None:
    """Houses as headings, over numbers or over words that judge them."""
    if clues.options.prefs in ("choices", "long"):
        return None
    naming = naming_columns(clues)
    others = [
        c for c in clues.columns if c not in naming and (_is_listed(clues, c) or not _is_aside(c))
    ]
    block = clues.chosen or _numeric_block(clues, others) or _worded_block(clues, others)
    if not block or not cells_judge(clues, block):
        return None
    if not clues.table.frame.heading_rows:
        numbered = {column: str(k) for k, column in enumerate(block, start=1)}
        return propose_matrix(
            clues, naming, numbered, "", "the houses are numbered by their columns"
        )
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
    return propose_matrix(clues, naming, houses, "", "the headings are houses") if houses else None


def propose_matrix(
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


def are_rankings(block: Sequence[Column]) -> bool:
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


def cells_judge(clues: Clues, block: Sequence[Column]) -> bool:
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
