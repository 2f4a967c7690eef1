"""Columns that could be the preferences by themselves, whatever else the table holds."""

from collections.abc import Iterator, Sequence

from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, choice_number, is_verdict
from fttc_exact.formats.columns import Column, are_rankings, sample_rows
from fttc_exact.formats.guesses.choice_columns import are_best_and_backup, is_aside, sharing_groups

TWO_WAYS = "the table can be read in two ways"

_FEWEST_HOUSES = 3  # two columns of numbers or of ticks are as likely to describe the agents


def rankings_among(columns: Sequence[Column]) -> Iterator[tuple[list[Column], str]]:
    """Each set of columns that has a ranking in every row, and the --prefs that reads it."""
    yield from (([column], "choices") for column in columns if lists_a_ranking(column))
    for question, block in judging_blocks(columns).items():
        is_asked = not question or words.RANKS.within(question)
        if is_asked and all(column.is_numeric for column in block) and rank_houses(block):
            yield block, "ranks"
    best = [c for c in columns if c.says(words.FAVOURITE, words.FALLBACK) and c.holds(Kind.TEXT)]
    if are_best_and_backup(best) and sharing_groups(best):
        yield best, "choices"


def lists_a_ranking(column: Column) -> bool:
    """Whether its heading asks for a ranking, and each cell has a list."""
    marks = ";>" if column.says(words.REMARK) else ";>,"
    asks = column.says(words.RANKS) and choice_number(column.heading) is None
    return asks and column.holds(Kind.TEXT) and all(set(marks) & set(c) for c in column.counts)


def judging_blocks(columns: Sequence[Column]) -> dict[str, list[Column]]:
    """The columns of numbers or grades that may be houses, by the question that they share."""
    blocks: dict[str, list[Column]] = {}
    for column in columns:
        question, house = column.question_and_item or ("", column.heading)
        judges = column.is_numeric or all(map(is_verdict, column.values))
        is_other = house.isdigit() if question else is_aside(column) or "?" in house
        if column.values and judges and house and not (is_other or choice_number(house)):
            blocks.setdefault(question, []).append(column)
    return {q: block for q, block in blocks.items() if len(block) >= (2 if q else _FEWEST_HOUSES)}


def rank_houses(block: Sequence[Column]) -> bool:
    """Whether each row counts up from 1 with no tie, and some row goes on to 2."""
    return are_rankings(block, strict=True) and max(map(max, sample_rows(block))) > 1
