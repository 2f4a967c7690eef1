"""From the cells that judge houses (ranks, scores, words or ticks) to levels, with 0 the best."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import (
    TICKS,
    Kind,
    choice_number,
    grade_of,
    is_number,
    kind_of,
    labelled_number,
    place_in_cell,
)
from fttc_exact.formats.layouts.reading import Answer
from fttc_exact.formats.layouts.table import Table, typed_words
from fttc_exact.formats.names import loose, shape_of, tidy
from fttc_exact.formats.options import BLANK, Way, unclear
from fttc_exact.formats.vocabulary import folded
from fttc_exact.model.amounts import ZERO, parse_number
from fttc_exact.model.wording import listed

NEVER = -1

_END_OF_SCALE = re.compile(
    r"(?<![\w.])(\d{1,3}) ?(?:=|:|[-–] |\(|is |being |for |as |means )(\D{1,30})"
)
_MOST_WORDS = 12
Number = Fraction | int


class Levels(NamedTuple):
    """`kind` is "ranks", "scores" or "words"; `why` is the evidence for it."""

    kind: str
    why: str
    of_cell: Mapping[str, int]
    of_empty: int

    def answer(self, houses: Iterable[str], cells: Iterable[str]) -> Answer:
        """The ranking that one agent's cells give."""
        classes: dict[int, list[str]] = {}
        for house, level in zip(houses, map(self.of_cell.__getitem__, cells), strict=True):
            classes.setdefault(level, []).append(house)
        refused = classes.pop(NEVER, [])
        prefers = [classes[k] for k in sorted(classes)] + [refused] * bool(refused)
        listed = sum(level < self.of_empty for level in classes)
        return Answer(prefers, refused, listed if listed < len(prefers) else None)


@dataclass(frozen=True)
class Judgements:
    """The distinct `cells`, each agent's `rows` of them, and where a cell first stands."""

    table: Table
    cells: Collection[str]
    rows: Callable[[], Iterable[Sequence[str]]]
    place: Callable[[str], str]
    is_wide: bool = True

    @cached_property
    def refusals(self) -> set[str]:
        """The cells that --never names."""
        never = typed_words(self.table.options.never)
        return {cell for cell in self.cells if loose(cell) in never} if never else set()

    @cached_property
    def answers(self) -> list[str]:
        """The cells that place a house."""
        return [c for c in self.cells if c not in self.refusals and not self.table.is_filler(c)]

    @cached_property
    def numbers(self) -> dict[str, Number]:
        """The number in each cell that has one."""
        numbers: dict[str, Number] = {}
        for cell in self.answers:
            if is_number(cell):
                try:
                    number = parse_number(self.table.grid.number_text(cell))
                except InputError as error:
                    raise InputError(error.cause, self.place(cell)) from None
                numbers[cell] = number.numerator if number.denominator == 1 else number
            elif (place := place_in_cell(cell)) is not None:
                numbers[cell] = place
        if any(map(labelled_number, numbers)):  # "2 - meh" among "1 - bad" and "3 - good"
            numbers |= {cell: k for cell in self.answers if (k := labelled_number(cell))}
        if not numbers and self.table.is_form and len(set(map(shape_of, self.answers))) == 1:
            # "1. toive" and "2. toive", in a language that the vocabulary lacks.
            found = {cell: re.findall(r"\d{1,3}", cell) for cell in self.answers}
            return {cell: int(digits[0]) for cell, digits in found.items() if len(digits) == 1}
        return numbers


def levels_of(judged: Judgements, said: tuple[str, str] | None) -> Levels:
    """The level of each cell. `said` is what the headings call the numbers, and which do."""
    if judged.table.options.never and not judged.refusals:
        judged.table.notes.append("no cell has the word that --never names")
    if judged.table.options.scale is not None:
        return _on_scale(judged, judged.table.options.scale)
    texts = [cell for cell in judged.answers if cell not in judged.numbers]
    if texts and not judged.numbers:
        return _of_words(judged)
    kind, why = _kind_of_numbers(judged, said, texts)
    numbers = dict(judged.numbers)
    if kind == "ranks":
        if below := [c for c, number in numbers.items() if number < 1 and number != 0]:
            raise InputError(
                f"{below[0].strip()} is not a rank. If these are scores, say --prefs scores. "
                f"If it stands for no rank, say --filler={below[0].strip()}.",
                judged.place(below[0]),
            )
        if 0 in numbers.values() and _zero_is_no_rank(judged):
            numbers = {cell: number for cell, number in numbers.items() if number}
    order = sorted({ZERO, *numbers.values()}, reverse=kind == "scores")
    level = {number: k for k, number in enumerate(order)}
    empty = level[ZERO] if kind == "scores" else len(order)
    known = {cell: level[number] for cell, number in numbers.items()}
    return _completed(judged, kind, why, known | dict.fromkeys(texts, len(order)), empty)


def said_by(label: str) -> str | None:
    """Whether a heading or a title calls the numbers "ranks" or "scores"."""
    ends = {int(number): text for number, text in _END_OF_SCALE.findall(label[:500].casefold())}
    if kind := _kind_from_ends(ends):
        return kind
    said = [k for k, w in (("ranks", words.RANKS), ("scores", words.SCORES)) if w.within(label)]
    return said[0] if len(said) == 1 else None


def is_ranking(numbers: Iterable[Fraction | float], strict: bool = False) -> bool:
    """Whether numbers run from 1 with no gap, other than the gap after a tie.

    >>> [is_ranking(row) for row in ([2, 1, 3], [1, 1, 3], [1, 1, 2], [2, 3], [1, 2, 11])]
    [True, True, True, False, False]
    """
    previous: Fraction | float = 0
    for count, number in enumerate(sorted(filter(None, numbers)), start=1):
        if number != count and (strict or number not in (previous, previous + 1)):
            return False
        previous = number
    return True


def _completed(
    judged: Judgements, kind: str, why: str, known: dict[str, int], empty: int
) -> Levels:
    fillers = {tidy(c) for c in judged.cells if c not in known and c not in judged.refusals}
    if named := sorted(name for name in fillers if name and not is_number(name)):
        judged.table.notes.append(f"read as empty cells: {listed(list(map(quoted, named)))}")
    of_cell = dict.fromkeys(("", *judged.cells), empty) | known
    return Levels(kind, why, of_cell | dict.fromkeys(judged.refusals, NEVER), empty)


def _kind_from_ends(ends: Mapping[int, str]) -> str | None:
    """Which way a scale runs, from labels such as "1 = best"."""
    kinds = set()
    for number, text in ends.items():
        worst = words.WORST.within(text)
        if (worst or words.BEST.within(text)) and (number <= 1 or number == max(ends)):
            kinds.add("scores" if (number <= 1) == worst else "ranks")
    return kinds.pop() if len(kinds) == 1 else None


def _kind_of_numbers(
    judged: Judgements, said: tuple[str, str] | None, texts: Sequence[str]
) -> tuple[str, str]:
    prefs, numbers = judged.table.options.prefs, judged.numbers
    places = [cell for cell in numbers if kind_of(cell) is Kind.PLACE]
    ordinal = next((c for c in places if choice_number(c) or c.strip().startswith("#")), None)
    found = said
    if prefs in ("ranks", "scores"):
        found = prefs, "--prefs says so"
    elif ordinal is not None:
        found = "ranks", f"it has cells such as {quoted(ordinal.strip())}"
    elif kind := _kind_from_ends({int(numbers[cell]): cell for cell in places}):
        found = kind, f"it has cells such as {quoted(places[0].strip())}"
    elif found is None and places and all(words.RATE.within(c) for c in places):
        found = "scores", f"it has cells such as {quoted(places[0].strip())}"
    for cell in texts:
        if (grade_of(cell) or 0) < words.FIRST_UNWANTED_GRADE:
            what = {"ranks": "a rank", "scores": "a score"}.get(found[0] if found else "")
            raise unclear(
                f"{quoted(cell.strip())} is not {what or 'a rank or a score'}",
                Way("the house is unacceptable", ["--never", tidy(cell)]),
                Way("it is like an empty cell", ["--filler", tidy(cell)]),
                place=judged.place(cell),
            )
    if texts:
        judged.table.notes.append(f"ranked last: {listed([quoted(tidy(c)) for c in texts])}")
    if found:
        return found
    values = set(numbers.values())
    if values <= {0, 1} or any(value < 1 and value != 0 for value in values):
        return "scores", "its numbers cannot be ranks"
    if judged.table.is_form and all(is_ranking(row, True) for row in _numbers_by_row(judged)):
        judged.table.notes.append("read as ranks, with 1 the best. --prefs overrides that.")
        return "ranks", "each answer to the form counts up from 1"
    ways = [Way("1 is best", ["--prefs", "ranks"]), Way("higher is better", ["--prefs", "scores"])]
    if judged.is_wide and all(len(set(row)) == len(row) for row in _numbers_by_row(judged)):
        ways.append(Way("the numbers name houses", ["--prefs", "choices"]))
    raise unclear("cannot tell whether these numbers are ranks or scores", *ways)


def _numbers_by_row(judged: Judgements) -> Iterable[list[Number]]:
    numbers = judged.numbers
    return ([numbers[cell] for cell in row if cell in numbers] for row in judged.rows())


def _zero_is_no_rank(judged: Judgements) -> bool:
    """Where ranks count from 0, everyone has a 0, and seldom two."""
    rows = list(filter(None, _numbers_by_row(judged)))
    zeros = {row.count(0) for row in rows}
    ranks = sorted(set(judged.numbers.values()) - {0})
    scale = ">".join(map(str, ranks))
    last = Way("0 is no rank", ["--filler", "0"])
    if 0 not in zeros and (zeros == {1} or not all(map(is_ranking, rows))):
        judged.table.notes.append(f"everyone has a rank 0, so it is the best. Otherwise say {last}")
        return False
    if 0 not in zeros and not all(is_ranking(row, strict=True) for row in rows):
        best = Way("0 is the best", ["--scale", f"0>{scale}"])
        raise unclear("cannot tell what a rank of 0 means", last, best)
    judged.table.notes.append("a rank of 0 is read as no rank, and so comes last")
    return True


def _on_scale(judged: Judgements, scale: str) -> Levels:
    level: dict[str, int] = {}
    tiers = scale.split(">")
    for k, tier in enumerate(tiers):
        for word in map(loose, tier.split("~")):
            if not word or level.setdefault(word, k) != k:
                raise InputError(f'--scale should list each word once, as in "yes>maybe>no"')  # noqa: F541
    known = {cell: level[loose(cell)] for cell in judged.cells if loose(cell) in level}
    if missing := [cell for cell in judged.answers if cell not in known]:
        word = tidy(missing[0])
        raise unclear(
            f"{quoted(word)} is not on the scale",
            Way("or wherever it belongs", ["--scale", f"{scale}>{word}"]),
            Way("the house is unacceptable", ["--never", word]),
            place=judged.place(missing[0]),
        )
    return _completed(judged, "words", "--scale orders them", known, level.get(BLANK, len(tiers)))


def _of_words(judged: Judgements) -> Levels:
    """Ticks and well-known grades need no flag. Other words are refused, with a likely scale."""
    spelling = {loose(cell): tidy(cell) for cell in reversed(judged.answers)}
    grades = {word: grade_of(word) for word in reversed(spelling)}
    no = words.GRADES.index(words.NO)
    if "x" in grades and any(word[0] in TICKS for word in grades):
        grades["x"] = no
    known = {word: grade for word, grade in grades.items() if grade is not None}
    # Of signs such as "***" and "*", the longer is likely the better.
    likely = {w: known.get(w, no - 1 if folded(w) else -len(w)) for w in grades}
    order = sorted(grades, key=lambda word: (words.NEVER.are(word), likely[word]))
    scale = [spelling[word] for word in order]
    ticks = set(known.values()) <= {words.GRADES.index(words.YES), no}
    unwanted = [w for w in order if known.get(w, 0) >= words.FIRST_UNWANTED_GRADE]
    has_empty = len(judged.answers) + len(judged.refusals) < len(judged.cells)
    if len(known) == len(grades) and (ticks or len(set(known.values())) == len(known)):
        if ticks or not (has_empty and unwanted):
            judged.table.notes.append(
                f"the words are read as --scale {quoted('>'.join(scale))}. --never WORD makes a "
                "house unacceptable."
            )
            levels = {cell: known[loose(cell)] for cell in judged.answers}
            why = "they are ticks" if ticks else "their order is well known"
            return _completed(judged, "words", why, levels, no if ticks else len(words.GRADES))
        wanted = [spelling[word] for word in order if word not in unwanted]
        between = ">".join([*wanted, BLANK, *map(spelling.__getitem__, unwanted)])
        raise unclear(
            "cannot tell where a house with no answer belongs",
            Way("last", ["--scale", ">".join(scale)]),
            Way("above those that are not wanted", ["--scale", between]),
        )
    if len(scale) > _MOST_WORDS:
        raise unclear(
            f"the cells hold {len(scale):,} different texts, such as {quoted(scale[0])}",
            Way("they name houses", ["--prefs", "choices"]),
            Way("the columns that hold preferences", ["--columns", "A,B"]),
            place=judged.place(judged.answers[0]),
        )
    ways = [Way("best first; put them in your order", ["--scale", ">".join(scale)])]
    never = [word for word in scale if words.NEVER.are(word)]
    if liked := [word for word in scale if word not in never] if never else scale[:-1]:
        flags = ["--scale", ">".join(liked), "--never", ",".join(never or scale[-1:])]
        ways.insert(0 if never else 1, Way("with a word for unacceptable", flags))
    elif never:
        ways = [Way("unacceptable", ["--never", ",".join(never)])]
    if not known:
        ways.append(Way("they name houses", ["--prefs", "choices"]))
        first, *rest = judged.table.columns
        if judged.is_wide and all(c.is_distinct and c.values & first.values for c in rest):
            ways.append(Way("each column is an agent's choices", ["--transpose"]))
    raise unclear(
        f"cannot tell how to rank the words {listed(list(map(quoted, scale)))}",
        *ways,
        place=judged.place(judged.answers[0]),
    )
