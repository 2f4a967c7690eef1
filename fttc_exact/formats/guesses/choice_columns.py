"""What shows that columns hold choices: they share names, and no row has one twice."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice, pairwise

from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, choice_number, is_blank
from fttc_exact.formats.columns import Column, rows_of, values_in
from fttc_exact.formats.guesses.clues import Clues, doubt_about
from fttc_exact.formats.names import loose

SEVERAL_SETS = "several sets of columns could hold the choices"

_SAMPLE = 200
_MOST_GRADES = 12


def sharing_groups(columns: Sequence[Column]) -> list[list[Column]]:
    """The sets of two or more columns that have answers in common."""
    leader = {column: column for column in columns}

    def top(column: Column) -> Column:
        while leader[column] is not column:
            leader[column] = column = leader[leader[column]]
        return column

    seen_in: dict[str, Column] = {}
    for column in columns:
        earlier = Counter(seen_in.setdefault(value, column) for value in column.values)
        # Free text names a house now and then.
        if 5 * earlier.pop(column, 0) <= 4 * len(column.values):
            for other in earlier:
                leader[top(other)] = top(column)
    groups: dict[Column, list[Column]] = {}
    for column in columns:
        groups.setdefault(top(column), []).append(column)
    return [group for group in groups.values() if len(group) > 1]


def repeats_within_rows(block: Sequence[Column]) -> bool:
    """Whether rows often have one word twice, as grades do and choices seldom do."""
    rows = list(islice(rows_of(block), _SAMPLE))
    answers = ([loose(cell) for cell in row if not is_blank(cell)] for row in rows)
    return 3 * sum(len(set(row)) < len(row) for row in answers) > len(rows)


def hold_grades(block: Sequence[Column]) -> bool:
    """Whether a few words repeat within rows, or leave gaps. Choices are filled from the left."""
    if len(values_in(block)) > _MOST_GRADES:
        return False
    rows = list(islice(rows_of(block), _SAMPLE))
    gaps = sum(any(b.strip() and not a.strip() for a, b in pairwise(row)) for row in rows)
    return (gaps > 1 and 3 * gaps > len(rows)) or repeats_within_rows(block)


def extended(clues: Clues, block: list[Column], naming: Sequence[Column]) -> list[Column]:
    """The choices with a "Favourite" before them, and a "Reserve" or unheaded cells after."""
    by_index = {c.index: c for c in clues.columns if c not in naming and c not in block}
    houses = values_in(block)
    before = by_index.get(min(c.index for c in block) - 1)
    if before and before.is_numeric == block[0].is_numeric and not is_aside(before):
        block = [before] * _comes_first(before, block[0], houses) + block
    while after := by_index.get(max(c.index for c in block) + 1):
        if after.says(words.NO_CHOICE, words.REMARK):
            break
        shares = 2 * len(after.values & houses) >= len(after.values) > 0
        if after.heading and not after.says(words.FALLBACK):
            may_be_choice = shares and not after.is_numeric and not clues.is_form
            if may_be_choice and not repeats_within_rows([*block, after]):
                raise doubt_about(after, [*block, after], "choice")
            break
        if not shares and (is_prose(after) or after.has_verdict):
            break
        block = [*block, after]
    return block


def _comes_first(before: Column, start: Column, houses: frozenset[str]) -> bool:
    """Whether the counting starts after the first choice, as in "Choice", "Alternate 1"."""
    number = choice_number(start.heading)
    is_same = start.heading == f"{before.heading}.1"  # as pandas tells such headings apart
    if number == 2 or is_same or (number is None and before.says(words.FAVOURITE)):
        return True
    shares = before.says(words.CHOICE) or not houses.isdisjoint(before.values)
    return start.says(words.FALLBACK) and shares


def are_best_and_backup(columns: Sequence[Column]) -> bool:
    """Whether the headings have both a "Favourite" and a "Backup"."""
    return all(any(c.says(w) for c in columns) for w in (words.FAVOURITE, words.FALLBACK))


def names_someone(column: Column) -> bool:
    """Whether it is headed as a person's name, and not as "Project name"."""
    return column.says(words.NAME) and not column.says(words.HOUSE)


def is_aside(column: Column) -> bool:
    """Whether a column is about the agent or its answer, and so holds no choice."""
    is_other = column.says(words.ATTRIBUTE, words.REMARK, words.NO_CHOICE) or names_someone(column)
    return is_other or column.is_timestamp or column.holds(Kind.EMAIL)


def is_prose(column: Column) -> bool:
    """Whether some cell is too long for a name."""
    return any(len(cell.split()) > 6 for cell in column.counts)
