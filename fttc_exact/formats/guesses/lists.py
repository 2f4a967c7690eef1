"""A row for each agent, with its whole ranking in one cell: "Art;Bio;Chem;"."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations, islice, pairwise

from fttc_exact.errors import quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind
from fttc_exact.formats.columns import Column
from fttc_exact.formats.guesses.choice_columns import are_best_and_backup
from fttc_exact.formats.guesses.clues import Clues, doubt_among
from fttc_exact.formats.guesses.fillers import propose_choices
from fttc_exact.formats.guesses.frames import without_headings
from fttc_exact.formats.guesses.naming import naming_columns
from fttc_exact.formats.guesses.rivals import TWO_WAYS, judging_blocks
from fttc_exact.formats.names import loose
from fttc_exact.formats.options import Way
from fttc_exact.formats.plans.chosen_houses import AS_PROSE, items_in
from fttc_exact.formats.plans.plan import Values
from fttc_exact.formats.plans.reading import Job

_SEPARATORS = ("->", ">", ";", "\n", "|", "→", "、", "，", ",", " / ", "/", " ")
_VALUED = r"(.{0,200}?[^\d ]) ?[:=] ?\d{1,3}"  # not "Mon 9:00"
_ASKING = (words.RANKS, words.ORDER, words.TICK_ALL)
_SEVERAL = words.Words("choices preferences prefs ranking order all_that")
_SAMPLE = 200
_LONGEST = 5000
_ENOUGH_LISTS = 5
_loose = lru_cache(maxsize=4096)(loose)


def guess(clues: Clues) -> Job | None:
    """A column whose cells list names from one set."""
    options = clues.options
    if options.prefs in ("ranks", "long") or options.scale or len(clues.chosen) > 1:
        return None
    numeric = sum(column.is_numeric for column in clues.columns[1:])
    lists = {
        column: separator
        for column in clues.chosen or clues.columns
        if clues.chosen or numeric < 2 or clues.is_form or _asks_for_order(column)
        if clues.chosen or column.index or not numeric  # "rank" in the corner heads the agents
        if (separator := _separator(clues, column))
    }
    asked = [column for column in lists if _asks_for_order(column)] or list(lists)
    if not asked or (are_best_and_backup(clues.columns) and not _asks_for_order(asked[0])):
        return None
    if len(asked) > 1:
        raise doubt_among("several columns could hold the rankings", ([c] for c in asked))
    column, separator = asked[0], lists[asked[0]]
    is_asked = column.says(*_ASKING, words.CHOICE, words.HOUSE) or options.prefs == "choices"
    if not (is_asked or clues.chosen):
        # It may answer some other question, such as the languages that an agent speaks.
        is_supplied = any(clues.listed.intersection(items) for items in _sample(column, separator))
        if not is_supplied and any(clues.lists(other.heading) for other in clues.columns):
            return None
        if not is_supplied and (block := judging_blocks(clues.columns[1:]).get("")):
            raise doubt_among(TWO_WAYS, [[column], block])
    if _is_headless(clues, column, separator):
        clues = without_headings(clues)
        column = next(c for c in clues.columns if c.index == column.index)
    if not (clues.listed or clues.chosen):
        _check_items(column, separator)
    ordered = _is_ordered(clues, column, separator)
    if separator == "," and _end_with_and(_sample(column, separator)):
        separator = AS_PROSE
    how = "best first" if ordered else "all liked equally"
    why = f"each cell under {quoted(column.name)} lists houses, {how}"
    values = Values.IN_ORDER if ordered else Values.EQUAL
    job = propose_choices(clues, naming_columns(clues, [column]), [column], why, separator, values)
    if not ordered:
        job.notes.append(f"{why}. If they are in order, say --prefs choices.")
    return job


def _is_headless(clues: Clues, column: Column, separator: str) -> bool:
    """Whether the heading is itself a list, mostly of the houses below it."""
    if clues.options.headings or not clues.table.frame.heading_rows:
        return False
    top = [loose(item) for item in items_in(clues.table.first.cells[column.index], separator)]
    below = {item for items in _sample(column, separator) for item in items}
    return 2 * sum(item in below for item in top) >= len(top) > 0


def _check_items(column: Column, separator: str) -> None:
    """Refuse lists whose items may not be the houses' names."""
    lists = _sample(column, separator)
    seen = Counter(item for items in lists for item in items)
    # Two names that move about, but always together, may be one name with a comma.
    places: dict[tuple[str, str], list[int]] = {}
    for items in lists if separator == "," else ():
        for k, pair in enumerate(pairwise(items)):
            places.setdefault(pair, []).append(k)
    for (a, b), found in places.items():
        if len(found) == seen[a] == seen[b] >= _ENOUGH_LISTS and len(set(found)) > 1:
            name = quoted(f"{a}, {b}")
            doubt = f"cannot tell whether {name} is one house. If it is, give --supply"
            raise column.doubt(doubt, Way("they are two", columns=column.name))
    # "Art:2;Bio:1" would pass for houses named "Art:2" and "Bio:1".
    names = [match[1] for item in seen if (match := re.fullmatch(_VALUED, item))]
    if len(set(names)) < len(names) == len(seen):
        doubt = "the lists give each name a number. Give each house a column, or each number a row"
        raise column.doubt(doubt, Way("the numbers are part of the names", columns=column.name))


def _asks_for_order(column: Column) -> bool:
    return column.says(words.RANKS, words.ORDER)


def _sample(column: Column, separator: str) -> list[list[str]]:
    cells = (cell[:_LONGEST] for cell in islice(column.counts, _SAMPLE))
    return [list(map(_loose, items_in(cell, separator)[:_SAMPLE])) for cell in cells]


def _separator(clues: Clues, column: Column) -> str | None:
    """What stands between the names, if the cells are lists."""
    asked = column.says(*_ASKING) or column in clues.chosen
    about = (words.REMARK, words.NAME, words.AGENT, words.SOMEONE_ELSE, words.NO_CHOICE)
    is_other = column.says(*about) or (column.index == 0 and len(clues.columns) > 1)
    if not asked and (is_other or not column.holds(Kind.TEXT)):
        return None
    if column.is_timestamp or (clues.listed and column.values <= clues.listed):
        return None
    if asked and column.counts and all(cell.endswith(";") for cell in column.counts):
        return ";"  # as Microsoft Forms ends each name
    cells = list(islice(column.counts, _SAMPLE))
    found = {mark: n for mark in _SEPARATORS if (n := sum(mark in cell for cell in cells))}
    most = max((n for mark, n in found.items() if mark not in "/ "), default=0)
    marks = [mark for mark, n in found.items() if 2 * n > most]
    if "," in marks and " / " in marks:  # either may stand inside names
        marks.remove(max(" / ", ",", key=lambda mark: _variety(_sample(column, mark))))
    for separator in marks:
        lists = _sample(column, separator)
        if _is_headless(clues, column, separator):
            lists.append([loose(item) for item in items_in(column.heading, separator)])
        if all(len(items) < 2 for items in lists):
            continue
        seen = Counter(item for items in lists for item in set(items))
        places = {(item, k) for items in lists for k, item in enumerate(items)}
        moves = len(places) > len(seen)  # "Lab, north" and "Lab, south" are two names
        recurs = 2 * sum(n for n in seen.values() if n > 1) >= seen.total()
        if clues.listed and seen.keys() <= clues.listed:
            return separator
        if separator == " ":
            coded = all(len(item) == 1 or any(map(str.isdigit, item)) for item in seen)
            return separator if asked and moves and (coded or recurs) and "~" not in seen else None
        if separator == "/":  # also in "N/A", in dates and in "Art/Design"
            return separator if asked and moves and recurs else None
        plain = separator != "," or max(map(len, lists)) > 2
        asks_for_several = asked and (plain or column.says(_SEVERAL, words.RANKS))
        if asks_for_several or (moves and (recurs or asked or plain)):
            return separator
    return None


def _end_with_and(lists: Sequence[Sequence[str]]) -> bool:
    """Whether the lists are like "Art, Bio and Chem", with an "and" in no other place."""
    last = {items[-1] for items in lists if items[1:]}
    before = {item for items in lists for item in items[:-1]}
    conjoined = len(last) > 1 and all(" and " in f" {item}" for item in last)
    return conjoined and not any(" and " in item for item in before)


def _variety(lists: Sequence[Sequence[str]]) -> float:
    """The share of names that differ. Cutting at the wrong mark makes it high."""
    names = [name for items in lists for name in items]
    return len(set(names)) / max(len(names), 1)


def _is_ordered(clues: Clues, column: Column, separator: str) -> bool:
    """A form lists ticked boxes in its own order, so two lists that disagree are rankings."""
    if clues.options.prefs:
        return clues.options.prefs == "choices"
    lists = _sample(column, separator)
    if separator in ("->", ">", "→") or column.says(words.RANKS) or _disagree(lists):
        return True
    if column.says(words.TICK_ALL):
        return False
    if _asks_for_order(column) or len({frozenset(items) for items in lists}) == 1:
        return True
    ways = Way("best first", prefs="choices"), Way("ticked boxes, liked equally", prefs="scores")
    raise column.doubt(
        "cannot tell whether these lists are in order, since all follow the same one", *ways
    )


def _disagree(lists: Sequence[Sequence[str]]) -> bool:
    pairs = {pair for items in lists for pair in combinations(items[:30], 2)}
    return any(a != b and (b, a) in pairs for a, b in pairs)
