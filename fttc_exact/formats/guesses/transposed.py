"""Agents across, and houses or choices down. Turned over, it is one of the other layouts."""

import re
from collections.abc import Iterator, Sequence

from fttc_exact.errors import quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, choice_number, is_blank, is_ranking, rough_number
from fttc_exact.formats.columns import Column, are_rankings, values_in
from fttc_exact.formats.guesses.choice_columns import repeats_within_rows
from fttc_exact.formats.guesses.clues import Clues
from fttc_exact.formats.guesses.frames import names_capacity
from fttc_exact.formats.guesses.naming import naming_columns
from fttc_exact.formats.guesses.values import said_by
from fttc_exact.formats.names import loose
from fttc_exact.formats.options import Way

_LONGEST = 2000
_MANY_COLUMNS = 4
_SAMPLE_COLUMNS = 60
_IN_A_LIST = re.compile("[,;|>~]")


def why_transposed(clues: Clues) -> str | None:
    """The evidence that the agents are across. A table with only some is refused."""
    first, *rest = clues.columns
    if not _could_be(clues) or (first.is_numeric and naming_columns(clues) != [first]):
        return None
    across = {loose(column.heading) for column in rest}
    cells = (cell for c in rest if clues.listed and not c.is_numeric for cell in c.values)
    elsewhere = across.union(*([cell, *map(loose, _IN_A_LIST.split(cell))] for cell in cells))
    all_listed = all(clues.lists(c) or is_blank(c) for c in first.counts)
    if clues.listed and all_listed and elsewhere.isdisjoint(clues.listed):
        return "the supply names the rows"
    if any(choice_number(column.heading) is not None for column in rest[:5]):
        return None
    down = re.split(r"[\\/]", first.heading)[0]
    if across & clues.listed or words.AGENT.within(down) or _is_numbered_agent(first.cells[0]):
        return None
    judging = (words.RANKS, words.SCORES, words.CHOICE, words.ORDER)
    corner = words.HOUSE.within(down) and not words.any_within(down, *judging)
    numbered = all(_is_numbered_agent(c.heading) for c in rest[-3:])
    by_rows, by_columns = _rankings(clues)
    if by_columns and not by_rows and corner:
        return f"the corner says {quoted(first.heading)}, and the ranks run down the columns"
    if corner and (numbered or any(names_capacity(column.heading) for column in rest)):
        return f"the corner says {quoted(first.heading)}, and the headings are not houses"
    people = numbered and (words.AGENT.within(rest[-1].heading) or (by_columns and len(rest) > 2))
    if people or (by_columns and not by_rows) or (corner and (by_columns or not by_rows)):
        raise clues.doubt_of_direction()
    return None


def _rankings(clues: Clues) -> tuple[bool, bool]:
    """Whether each row is a ranking, and whether each column is."""
    numeric = [c for c in clues.columns[1:] if c.is_numeric and not names_capacity(c.heading)]
    label = f"{clues.corner} {clues.table.grid.label}"
    if not numeric or (clues.options.prefs or said_by(label)) in ("scores", "choices"):
        return False, False
    by_rows = are_rankings(numeric)
    if len(clues.rows) > _LONGEST or len(numeric) < 2:
        return by_rows, False
    columns = [list(map(rough_number, column.cells)) for column in numeric[:_SAMPLE_COLUMNS]]
    strict = sum(max(column) > 1 and is_ranking(column, strict=True) for column in columns)
    # A long row of small numbers passes for a ranking with many ties.
    if strict == len(columns) > max(len(clues.rows), _MANY_COLUMNS) and len(clues.rows) > 2:
        by_rows = are_rankings(numeric, strict=True)
    return by_rows, all(map(is_ranking, columns)) and 3 * strict >= 2 * len(columns)


def choices_run_down(clues: Clues) -> str | None:
    """The evidence that the rows are "1st", "2nd", or 1, 2 under a corner such as "choice"."""
    if not _could_be(clues):
        return None
    first, *rest = clues.columns[:_SAMPLE_COLUMNS]
    are_choices = len(rest) > 1 and all(c.holds(Kind.TEXT) and _has_each_once(c) for c in rest)
    counted = are_choices and words.CHOICE.are(first.heading)
    in_order = (_place_in(cell) == k for k, cell in enumerate(first.cells, start=1))
    if len(first.cells) > 1 and (counted or choice_number(first.cells[0])) and all(in_order):
        return "the first column counts the choices"
    # Down each column no house stands twice, and along the rows they often do.
    if are_choices and len(clues.rows) > 2 and repeats_within_rows(rest):
        is_other = any(choice_number(c.heading) or c.has_verdict for c in rest)
        if not (is_other or clues.options.scale):
            raise clues.doubt_of_direction()
    return None


def _place_in(label: str) -> float:
    return rough_number(label) or choice_number(label) or rough_number(re.sub(r"\D", "", label))


def may_be_first_choices(clues: Clues, names: Column, block: Sequence[Column]) -> bool:
    """Under a row of agents' names, the first agent's choices would pass for the agents."""
    if not _could_be(clues) or not names.heading or names.says(words.AGENT, words.NAME):
        return False
    return all(_has_each_once(c) and c.values & names.values for c in block if c.values)


def ways_across(clues: Clues) -> Iterator[Way]:
    """The reading to offer where no column names a house twice, as one agent's choices do not."""
    first, *rest = clues.columns
    if not _could_be(clues) or len(clues.rows) < 3 or not all(map(_has_each_once, rest)):
        return
    way = Way("each column is an agent's choices", transpose=True, prefs="choices")
    if not first.is_numeric and may_be_first_choices(clues, first, rest):
        yield way
    elif len(rest) > _MANY_COLUMNS and repeats_within_rows(rest):
        has_labels = first.values.isdisjoint(values_in(rest))
        yield way if has_labels else Way(way.meaning, headings=False, **way.edits)


def _has_each_once(column: Column) -> bool:
    return len(column.values) == column.kinds.total()


def _could_be(clues: Clues) -> bool:
    options = clues.options
    settled = options.agent_column is not None or options.columns or options.headings is False
    first, *rest = clues.columns
    return bool(rest) and first.is_distinct and not (settled or options.transpose or clues.is_form)


def _is_numbered_agent(name: str) -> bool:
    """Whether a name is like "s1" or "Student 12"."""
    plain = words.folded(name)
    stem = plain.rstrip("0123456789")
    return stem != plain and (stem == "s" or words.AGENT.are(stem))
