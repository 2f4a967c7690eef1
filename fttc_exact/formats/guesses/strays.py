"""Numbers among a matrix's that are not preferences: a year, an average, a row of capacities.

A column is left out where its heading and its cells both say so. Where only one does, the table
is refused, since a house may have an odd name or be disliked by all.
"""

from collections.abc import Sequence
from math import isclose

from fttc_exact.errors import quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import is_ranking, rough_number
from fttc_exact.formats.columns import Column, sample_rows
from fttc_exact.formats.guesses.clues import Clues, doubt_about
from fttc_exact.formats.guesses.frames import names_capacity
from fttc_exact.formats.names import tidy
from fttc_exact.formats.options import Way, unclear
from fttc_exact.model.limits import UNASSIGNED

Numbers = Sequence[float]

_SMALL_WORDS = words.Words("of your my current school study entry in")
_EXTREME = words.Words("min max best worst highest lowest")
_SELDOM_A_HOUSE = words.Words(
    """(?:tutor_|class_|year_)?(?:group|rank) class form section stream priority weight number
    no nr num score points position order row"""
)
_ALWAYS_LARGE = words.Words("phone mobile tel zip postcode dob birth* matri*")
_MARK = words.Words("[a-z]+_(?:mark|grade|exam|test)s?")
_YOU = words.Words("you your i my")
_CONSENT = words.Words("agree consent confirm accept understand permission")
_EDGE = 4  # such columns stand near an end
_OFF_SCALE = 1.15  # a 6 where others give up to 5, but not a 10 where they give up to 9
_NEAR_ROWS = 60
_ENOUGH_ROWS = 5
_SUMMARY = "a summary of the others"


def stray_columns(clues: Clues, block: Sequence[Column], kind: str | None) -> dict[Column, str]:
    """The columns to leave out, and why."""
    if len(block) < 2 or (clues.options.scale and not any(map(_asks_the_agent, block))):
        return {}
    strays = _by_heading(clues, list(block), kind)
    rest = [column for column in block if column not in strays]
    for _ in range(_EDGE):
        if len(rest) < 3 or (found := _odd_edge(clues, rest, kind)) is None:
            break
        column, why, sure = found
        if not sure:
            raise doubt_about(column, rest, "house", f"it holds {why}")
        strays[column] = why
        rest.remove(column)
    return strays


def check_rows(clues: Clues, names: Column, block: Sequence[Column], kind: str | None) -> None:
    """Refuse a first or last row of numbers that is unlike the agents' rows."""
    count = len(clues.rows)
    if count < 3 or clues.is_form or clues.table.frame.units or clues.options.scale:
        return
    for k, near in (0, range(1, count)[:_NEAR_ROWS]), (count - 1, range(count - 1)[-_NEAR_ROWS:]):
        label = tidy(names.cells[k])
        row, *others = ([rough_number(c.cells[j]) for c in block] for j in (k, *near))
        if not all(row) or label == UNASSIGNED:
            continue
        labels = [tidy(names.cells[j]) for j in near]
        is_too_high = max(row) > _OFF_SCALE * max(map(max, others))
        is_unlike = not is_ranking(row) if kind == "ranks" else is_too_high
        is_odd = _is_odd_label(label, labels, is_unlike)
        if is_odd or (kind == "ranks" and _is_no_ranking(row, others)):
            raise unclear(
                f"the row {quoted(label)} is unlike the others",
                Way("it is an agent", agent_column=names.name),
                Way("it gives each house's units", supply_column=label),
                Way("it is left out", ignore=label),
                place=clues.table.place(k),
            )


def _is_odd_label(label: str, others: Sequence[str], has_odd_numbers: bool) -> bool:
    """A phrase among numbered agents, or "Max" among people who all have two names."""
    if all(any(map(str.isdigit, name)) for name in others):
        is_phrase = len(label.split()) > 2 or words.CAPACITY.within(label)
        return not any(map(str.isdigit, label)) and (is_phrase or has_odd_numbers)
    full_names = len(others) >= _ENOUGH_ROWS - 1 and all(" " in name for name in others)
    return full_names and words.CAPACITY.are(label)


def _is_no_ranking(row: Numbers, others: Sequence[Numbers]) -> bool:
    telling = max(row) > len(row) or len(others) >= _ENOUGH_ROWS
    return telling and not is_ranking(row) and all(is_ranking(o, strict=True) for o in others)


def _by_heading(clues: Clues, rest: list[Column], kind: str | None) -> dict[Column, str]:
    strays: dict[Column, str] = {}
    while len(rest) > 1 and words.SUMMARY.are(last := rest[-1].heading) and not clues.lists(last):
        if _fits(rest[-1], rest[:-1], kind) and len(rest) > 2:
            break
        strays[rest.pop()] = _SUMMARY
    headed = [c for c in rest if c.counts and _describes_agents(c) and not clues.lists(c.heading)]
    if 2 * len(headed) > len(rest) + 1:  # houses called "Year 1", "Year 2"
        return strays
    # A house may be called "Phone", since the numbers of phones are long.
    headed = [c for c in headed if not c.says(_ALWAYS_LARGE) or max(map(len, c.counts)) > 3]
    houses = [column for column in rest if column not in headed]
    for column in sorted(headed, key=lambda c: -max(map(rough_number, c.counts))):
        if _fits(column, [other for other in rest if other not in (column, *strays)], kind):
            continue
        if (fits := _fits(column, houses, kind)) is not None:
            strays |= {} if fits else {column: "numbers unlike the preferences"}
        elif _asks_the_agent(column) and clues.is_form:
            strays[column] = "another question"
        elif column.says(words.SUMMARY) and _summarizes(sample_rows([column, *houses]), within=0.5):
            strays[column] = _SUMMARY
        elif _is_suspect(column, houses, kind):
            raise doubt_about(column, rest, "house", "its heading is not that of a house")
    return strays


def _asks_the_agent(column: Column) -> bool:
    """Whether a heading is like "Do you need a bus?" or "I agree to the terms"."""
    return column.says(_YOU) and (column.heading.endswith("?") or column.says(_CONSENT))


def _describes_agents(column: Column) -> bool:
    heading = column.heading
    whole = (_SELDOM_A_HOUSE, words.MAYBE_ATTRIBUTE, _EXTREME, _MARK)
    if _asks_the_agent(column) or any(w.are(heading) for w in whole) or names_capacity(heading):
        return True
    if words.SUMMARY.are(heading.split("(")[0]):
        return True
    if column.says(words.AGENT) and column.says(words.IDENTIFIER):
        return True
    about = (words.ATTRIBUTE, words.MAYBE_ATTRIBUTE, words.AGENT, words.SUMMARY, _SMALL_WORDS)
    only_such = words.made_of(heading, *about)
    return column.says(words.ATTRIBUTE) and (heading.endswith("?") or only_such)


def _is_suspect(column: Column, houses: Sequence[Column], kind: str | None) -> bool:
    """Whether a heading is enough to doubt numbers like the others. Between houses it is not."""
    if houses[0].index < column.index < houses[-1].index:
        return False
    # A class or a weight is a number, and never a tick or a grade.
    is_seldom = column.is_numeric and (
        _SELDOM_A_HOUSE.are(column.heading) or names_capacity(column.heading)
    )
    if is_seldom or column.says(words.ATTRIBUTE) or _asks_the_agent(column):
        return True
    rows = sample_rows([column, *houses])
    if kind == "ranks":
        return len(houses) > 1 and all(is_ranking(row[1:], strict=True) for row in rows)
    extremes = (all(own == pick(rest) for own, *rest in rows) for pick in (min, max))
    return words.SUMMARY.are(column.heading) or (_EXTREME.are(column.heading) and any(extremes))


def _fits(column: Column, houses: Sequence[Column], kind: str | None) -> bool | None:
    """Whether a column's numbers belong with the houses', or None if they do not show."""
    if not houses:
        return True
    rows = sample_rows([column, *houses])
    for strict in (True, False) if kind != "scores" else ():
        with_it = all(is_ranking(row, strict) for row in rows)
        without = all(is_ranking(row[1:], strict) for row in rows)
        if strict and with_it and without and column.is_numeric and len(column.values) > 1:
            return True  # it is last in each ranking, however long that is
        # A tie may be meant, unless the heading or the first place speaks against the column.
        may_tie = column.index and not column.says(words.ATTRIBUTE)
        only_ties = without and may_tie and all(map(is_ranking, rows))
        if with_it != without and not only_ties:
            return with_it
    own = [row[0] for row in rows if row[0]]
    return False if own and min(own) > max(max(row[1:]) for row in rows) + 1 else None


def _odd_edge(
    clues: Clues, block: Sequence[Column], kind: str | None
) -> tuple[Column, str, bool] | None:
    """A column near an end whose cells are unlike the rest, what it holds, and if that is sure."""
    rows, width = sample_rows(block), len(block)
    if len(rows) < 2:
        return None
    ends = dict.fromkeys([*range(width)[:_EDGE], *range(width)[-_EDGE:]])
    too_high = [k for k in ends if all(row[k] > width for row in rows)]
    rest = [[v for k, v in enumerate(row) if k not in too_high] for row in rows]
    are_ranks = kind != "scores" and len(rest[0]) > 1 and all(map(is_ranking, rest))
    for k in ends:
        own, others = [row[k] for row in rows], [row[:k] + row[k + 1 :] for row in rows]
        if clues.lists(block[k].heading) or not any(own):
            continue
        sure, is_outermost = clues.is_form or clues.lists(block[k - 1].heading), k in (0, width - 1)
        # Before the houses, or in a form, such a column is common enough for three rows to tell.
        enough = 3 if sure or k == 0 else _ENOUGH_ROWS
        if are_ranks and k in too_high and all(map(any, rest)):
            return block[k], "numbers too large for ranks", sure
        if kind != "scores" and _spoiled_rankings(own, others) >= enough:
            return block[k], "numbers that spoil the others' rankings", sure
        if is_outermost and not are_ranks and _sums_up(own, others):
            return block[k], "the others' sum or average", len(set(own)) >= _ENOUGH_ROWS
        if is_outermost and kind != "ranks" and _are_marks(own, others):
            return block[k], "numbers on another scale than the others", sure
    return None


def _spoiled_rankings(own: Numbers, others: Sequence[list[float]]) -> int:
    """If every row is a strict ranking without these numbers, how many are not with them."""
    are_rankings = all(any(row) and is_ranking(row, strict=True) for row in others)
    if not (are_rankings and all(own) and len(others[0]) > 2 and max(map(max, others)) > 1):
        return 0
    return sum(not is_ranking([v, *row], strict=True) for v, row in zip(own, others, strict=True))


def _are_marks(own: Numbers, others: Sequence[list[float]]) -> bool:
    """Whether these alone have decimals, or all are twice any other and part of no fixed budget."""
    decimals = {value for value in own if value % 1}
    if len(decimals) >= _ENOUGH_ROWS and not any(v % 1 for row in others for v in row):
        return True
    totals = {round(value + sum(row), 6) for value, row in zip(own, others, strict=True)}
    enough = len(others[0]) > 2 or len(others) > 2
    highest = max(map(max, others))
    return enough and len(totals) > 1 and min(own) >= 2 * highest > 2 and max(own) > 10


def _summarizes(rows: Sequence[Numbers], within: float) -> bool:
    """Whether the first number of each row is the sum of the others, or else their average."""
    sums = all(isclose(own, sum(rest)) for own, *rest in rows)
    return sums or all(abs(own - sum(rest) / len(rest)) <= within for own, *rest in rows)


def _sums_up(own: Numbers, others: Sequence[list[float]]) -> bool:
    """Whether numbers under any heading summarize rows that are too varied for chance."""
    rows = [[value, *row] for value, row in zip(own, others, strict=True)]
    differ = len(others[0]) > 2 and len(set(map(tuple, others))) > 1
    is_new = any(value not in row for value, *row in rows) or len(set(own)) > 1
    is_spread = any(sum(map(bool, row)) > 1 and max(row) - min(row) >= 1 for row in others)
    return differ and is_new and is_spread and _summarizes(rows, within=0.051)
