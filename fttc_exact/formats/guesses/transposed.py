"""Agents across, and houses or choices down. Turned over, it is one of the other layouts."""

import re

from fttc_exact.errors import quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, choice_number, is_ranking, kind_of, rough_number
from fttc_exact.formats.columns import sample_rows
from fttc_exact.formats.guesses.clues import Clues
from fttc_exact.formats.guesses.frames import names_capacity
from fttc_exact.formats.guesses.naming import naming_columns
from fttc_exact.formats.guesses.values import said_by
from fttc_exact.formats.names import loose
from fttc_exact.formats.options import Way, unclear

_LONGEST = 2000
_MANY_COLUMNS = 4
_IN_A_LIST = re.compile("[,;|>~]")


def why_transposed(clues: Clues) -> str | None:
    """The evidence that the agents are across. A table with only some is refused."""
    first, *rest = clues.columns
    if not _could_be(clues) or (first.is_numeric and naming_columns(clues) != [first]):
        return None
    across = {loose(column.heading) for column in rest}
    cells = (cell for c in rest if clues.listed and not c.is_numeric for cell in c.values)
    elsewhere = across.union(*([cell, *map(loose, _IN_A_LIST.split(cell))] for cell in cells))
    all_listed = all(
        loose(cell) in clues.listed or kind_of(cell) is Kind.FILLER for cell in first.counts
    )
    if clues.listed and all_listed and elsewhere.isdisjoint(clues.listed):
        return "the supply names the rows"
    if any(choice_number(column.heading) is not None for column in rest[:5]):
        return None
    down = re.split(r"[\\/]", first.heading)[0]
    corner = words.HOUSE.within(down) and not any(
        w.within(down) for w in (words.AGENT, words.RANKS, words.SCORES, words.CHOICE, words.ORDER)
    )
    numbered = all(_is_numbered_agent(c.heading) for c in rest[-3:])
    if across & clues.listed or words.AGENT.within(down):
        return None
    if _is_numbered_agent(first.cells[0]):
        return None
    by_rows, by_columns = _rankings(clues)
    if by_columns and not by_rows and corner:
        return f"the corner says {quoted(first.heading)}, and the ranks run down the columns"
    seats = any(names_capacity(column.heading) for column in rest) and corner
    if seats or (corner and numbered):
        return f"the corner says {quoted(first.heading)}, and the headings are not houses"
    people = numbered and (words.AGENT.within(rest[-1].heading) or (by_columns and len(rest) > 2))
    if people or (by_columns and not by_rows) or (corner and (by_columns or not by_rows)):
        raise unclear(
            "cannot tell whether the agents are down or across",
            Way("across", transpose=True),
            Way("down", agent_column=first.name),
            place=clues.at_headings,
        )
    return None


def _rankings(clues: Clues) -> tuple[bool, bool]:
    """Whether each row is a ranking, and whether each column is."""
    numeric = [c for c in clues.columns[1:] if c.is_numeric and not names_capacity(c.heading)]
    label = f"{clues.corner} {clues.table.grid.label}"
    if not numeric or (clues.options.prefs or said_by(label)) in ("scores", "choices"):
        return False, False
    by_rows = all(map(is_ranking, sample_rows(numeric)))
    if len(clues.rows) > _LONGEST or len(numeric) < 2:
        return by_rows, False
    columns = [list(map(rough_number, column.cells)) for column in numeric[:60]]
    strict = sum(max(column) > 1 and is_ranking(column, strict=True) for column in columns)
    # A long row of small numbers passes for a ranking with many ties.
    if strict == len(columns) > max(len(clues.rows), _MANY_COLUMNS) and len(clues.rows) > 2:
        by_rows = all(is_ranking(row, strict=True) for row in sample_rows(numeric))
    return by_rows, all(map(is_ranking, columns)) and 3 * strict >= 2 * len(columns)


def choices_run_down(clues: Clues) -> str | None:
    """The evidence that the rows are "1st", "2nd", or 1, 2 under a corner such as "choice"."""
    if not _could_be(clues):
        return None
    first, *rest = clues.columns
    once = (c.holds(Kind.TEXT) and max(c.counts.values()) == 1 for c in rest)
    counted = words.CHOICE.are(first.heading) and len(rest) > 1 and all(once)
    if len(first.cells) < 2 or not (counted or choice_number(first.cells[0])):
        return None
    in_order = all(rough_number(cell) == k for k, cell in enumerate(first.cells, start=1))
    return "the first column counts the choices" if in_order else None


def _could_be(clues: Clues) -> bool:
    options = clues.options
    settled = options.agent_column is not None or options.columns or options.headings is False
    return not (settled or clues.is_form or not clues.columns[1:]) and clues.columns[0].is_distinct


def _is_numbered_agent(name: str) -> bool:
    """Whether a name is like "s1" or "Student 12"."""
    plain = words.folded(name)
    stem = plain.rstrip("0123456789")
    return stem != plain and (stem == "s" or words.AGENT.are(stem))
