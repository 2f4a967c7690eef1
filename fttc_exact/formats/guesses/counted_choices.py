"""A row for each agent, and a column for its first choice, its second, and so on."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from fttc_exact.errors import quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, choice_number, is_verdict, ordinal_in
from fttc_exact.formats.columns import Column, are_rankings, values_in
from fttc_exact.formats.guesses.choice_columns import (
    SEVERAL_SETS,
    extended,
    hold_grades,
    is_prose,
    names_someone,
    repeats_within_rows,
    sharing_groups,
)
from fttc_exact.formats.guesses.clues import Clues, doubt_among
from fttc_exact.formats.guesses.fillers import propose_choices
from fttc_exact.formats.guesses.naming import naming_columns
from fttc_exact.formats.names import loose, shape_of
from fttc_exact.formats.options import Way, unclear
from fttc_exact.formats.plans.reading import Job

_DIGITS = re.compile(r"\d{1,9}")
_NUMBERED_ITEM = re.compile(r"\[\d+\]$")
_SEVERAL = words.Words("choices preferences")


def guess(clues: Clues) -> Job | None:
    """Columns whose headings count: "First choice", "2nd", "Wahl 3"."""
    if clues.options.prefs not in (None, "choices") or clues.options.scale:
        return None
    ways = (_numbered_as_choices, _numbered_alike, _best_then_backups, _headed_alike)
    numbers = next(filter(None, (way(clues) for way in ways)), None)
    if not numbers or (clues.chosen and len(numbers) < len(clues.chosen)):
        return None
    block = sorted(numbers, key=numbers.__getitem__)
    naming = naming_columns(clues, block)
    if not clues.chosen:
        block = extended(clues, block, naming)
    why = f"the headings count the choices, from {quoted(block[0].name)}"
    return propose_choices(clues, naming, block, why)


def _numbered_as_choices(clues: Clues) -> dict[Column, int]:
    columns = clues.chosen or clues.columns
    asked = Counter(c.question_and_item[0] for c in columns if c.question_and_item)
    numbers: dict[Column, int] = {}
    for column in columns:
        question, item = column.question_and_item or ("", "")
        number = choice_number(item) if item else None
        in_grid = asked[question] > 1 and (column.is_numeric or column.heading.endswith("]"))
        if number is None and (not in_grid or (item.isdigit() and words.CHOICE.are(question))):
            number = choice_number(column.heading)
        holds_ordinals = column.holds(Kind.PLACE) and any(map(choice_number, column.counts))
        if number is not None and not holds_ordinals:
            numbers[column] = number
    if _are_numbered_houses(clues, numbers):
        return {}
    if clues.chosen:
        return numbers
    plain = {number for column, number in numbers.items() if not column.says(words.REMARK)}
    numbers = {c: k for c, k in numbers.items() if k not in plain or not c.says(words.REMARK)}
    if len(set(numbers.values())) < len(numbers):
        numbers = _one_series(clues, numbers)
    if len(numbers) == 1:
        (only,) = numbers
        headings = {loose(column.heading) for column in clues.columns}
        numeric = sum(column.is_numeric for column in clues.columns[1:])
        lists = all(";" in cell for cell in only.counts) or only.says(_SEVERAL)
        if (only.is_numeric and numeric > 1) or only.values <= headings or lists:
            return {}
    return numbers


def _are_numbered_houses(clues: Clues, numbers: dict[Column, int]) -> bool:
    """Whether "Rank [101]" asks for the rank of house 101, and not for a 101st choice."""
    block = [c for c in numbers if c.is_numeric and _NUMBERED_ITEM.search(c.heading)]
    if clues.options.prefs or len(block) < 2:
        return False
    counted = sorted(numbers[column] for column in block)
    if counted != list(range(1, len(block) + 1)):
        return True
    if block[0].says(words.RANKS) and are_rankings(block):
        raise unclear(
            "cannot tell whether the headings or the cells name the houses",
            Way("the headings", prefs="ranks"),
            Way("the cells", prefs="choices"),
            place=clues.at_headings,
        )
    return False


def _series(numbers: dict[Column, int]) -> list[list[Column]]:
    """The sets of columns whose headings are the same but for their count."""
    by_stem: dict[tuple[str, ...], list[Column]] = {}
    for column in numbers:
        parts = _DIGITS.sub(" ", words.folded(column.heading)).split()
        stem = (p for p in parts if p not in ("st", "nd", "rd", "th") and ordinal_in(p) is None)
        by_stem.setdefault(tuple(stem), []).append(column)
    return list(by_stem.values())


def _one_series(clues: Clues, numbers: dict[Column, int]) -> dict[Column, int]:
    """Of several columns for each choice, those that name the house."""
    series = [s for s in _series(numbers) if any(column.counts for column in s)]
    if all(len(columns) == 1 for columns in series):  # "If your first choice is full, ...?"
        naming = (c for c in numbers if not is_prose(c) and not c.is_verdicts)
        return {column: k for k, column in enumerate(naming, start=1)}
    tests: list[Callable[[list[Column]], object]] = [
        lambda s: len(s) > 1,
        lambda s: values_in(s) & clues.listed,
        lambda s: not all(map(is_verdict, values_in(s))),
        lambda s: not s[0].says(words.SOMEONE_ELSE, words.SCORES),
        lambda s: not repeats_within_rows(s),
        sharing_groups,
    ]
    for test in tests:
        series = list(filter(test, series)) or series
    if len(series) > 1:
        raise doubt_among(SEVERAL_SETS, series)
    return {column: numbers[column] for column in series[0]} if series else numbers


def _numbered_alike(clues: Clues) -> dict[Column, int]:
    """Headings that differ only in a count, such as "Club 1" and "Club 2", over houses' names."""
    numbers = {}
    for column in clues.chosen or clues.columns[1:]:
        digits = _DIGITS.findall(column.heading[:300])
        number = ordinal_in(column.heading) if len(column.heading) > len("".join(digits)) else None
        is_aside = names_someone(column) or column.says(words.REMARK)
        if (number is not None or digits) and not is_aside:
            numbers[column] = int(digits[-1]) if number is None else number
    series = []
    for columns in _series(numbers):
        counted = sorted(numbers[column] for column in columns)
        count_up = counted in (list(range(len(counted))), list(range(1, len(counted) + 1)))
        are_enough = len(columns) > 1 or len(clues.columns) == 2
        if count_up and are_enough and _name_houses(clues, columns):
            series.append(columns)
    numbers = {column: numbers[column] for columns in series for column in columns}
    if len(series) > 1:
        return _one_series(clues, numbers)
    return {} if _are_numbered_houses(clues, numbers) else numbers


def _best_then_backups(clues: Clues) -> dict[Column, int]:
    """A "Favourite" with a "Backup" beside it, over numbers that name houses."""
    for first, second in pairwise(clues.chosen or clues.columns):
        if first.says(words.FAVOURITE) and second.says(words.FALLBACK) and first.is_numeric:
            return {first: 1, second: 2}
    return {}


def _headed_alike(clues: Clues) -> dict[Column, int]:
    """Columns that are all headed "Choice", and so count by their places."""
    block = [c for c in clues.chosen or clues.columns[1:] if words.CHOICE.are(c.heading)]
    alike = len({column.heading for column in block}) == 1 < len(block)
    return {column: k for k, column in enumerate(block, start=1)} if alike else {}


def _name_houses(clues: Clues, columns: Sequence[Column]) -> bool:
    first, values = columns[0], values_in(columns)
    if any(loose(column.heading) in values for column in columns if not column.is_numeric):
        return False  # the first row is an answer
    if clues.options.prefs:
        return shape_of(clues.corner) != shape_of(clues.rows[0].cells[0])
    if any(column.is_numeric for column in columns):
        headings_are_houses = all(clues.lists(column.heading) for column in columns)
        if not headings_are_houses and (first.values or values) <= clues.listed:
            return True
        labels = " ".join([clues.corner, first.heading])
        if words.any_within(labels, words.RANKS, words.SCORES) or first.question_and_item:
            return False
        asks_for_ranks = first.says(words.RANKS) and are_rankings(columns)  # in the row above
        return not asks_for_ranks and (first.says(words.CHOICE) or ordinal_in(first.heading) == 1)
    name = values and 2 * sum(map(is_verdict, values)) <= len(values)
    return bool(name and (values & clues.listed or not hold_grades(columns)))
