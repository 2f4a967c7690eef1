"""Columns that could be the preferences by themselves, whatever else the table holds."""

from collections.abc import Iterator, Sequence

from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, choice_number, is_verdict
from fttc_exact.formats.columns import Column, are_rankings, sample_rows
from fttc_exact.formats.guesses.choice_columns import are_best_and_backup, is_aside, sharing_groups

TWO_WAYS = "the table can be read in two ways"

_FEWEST_HOUSES = 3  # two columns of numbers or of ticks are as likely to describe the agents
_ASKING = (words.CHOICE, words.RANKS, words.ORDER, words.FAVOURITE, words.HOUSE)
_PERSONAL = words.Words("friends? partners? parents? guardians? contacts? languages? address")


def signs_of_rivals(held: Sequence[Column], rest: Sequence[Column]) -> Iterator[str | None]:
    """The --prefs for each ranking among the `rest`, and None for houses that they only judge.

    The latter count only if the headings of the columns `held` speak of no ranking and no house.
    """
    if any(map(lists_a_ranking, rest)):
        yield "choices"
    is_asked = any(column.says(*_ASKING) for column in held)
    for question, block in judging_blocks(rest).items():
        are_numbers = all(column.is_numeric for column in block)
        if are_numbers and (not question or words.RANKS.within(question)) and rank_houses(block):
            yield "ranks"
        elif not (is_asked or question) and (are_numbers or not held[-1].is_numeric):
            yield None
    best = [c for c in rest if c.values and c.says(words.FAVOURITE, words.FALLBACK)]
    are_plain = not is_asked and any(words.FALLBACK.are(column.heading) for column in best)
    if are_best_and_backup(best) and (are_plain or sharing_groups(best)):
        yield "choices"


def are_personal(block: Sequence[Column]) -> bool:
    """Whether columns are like "Language 1" or "Need a bus?", and so give way to any rival."""
    return not any(column.says(*_ASKING) for column in block) and all(
        column.says(_PERSONAL) or (column.heading.endswith("?") and column.is_verdicts)
        for column in block
    )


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
        is_other = not question and (is_aside(column) or "?" in house)
        if column.values and judges and house and not (is_other or choice_number(house)):
            blocks.setdefault(question, []).append(column)
    return {q: block for q, block in blocks.items() if len(block) >= (2 if q else _FEWEST_HOUSES)}


def rank_houses(block: Sequence[Column]) -> bool:
    """Whether each row counts up from 1 with no tie, and some row goes on to 2."""
    return are_rankings(block, strict=True) and max(map(max, sample_rows(block))) > 1
