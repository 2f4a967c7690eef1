"""Guesses what the cells that judge houses are: ranks, scores, or words on some scale."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain

from fttc_exact.errors import quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import TICKS, Kind, choice_number, grade_of, is_ranking, kind_of
from fttc_exact.formats.guesses.clues import Clues
from fttc_exact.formats.names import loose, shape_of, tidy
from fttc_exact.formats.options import NUMBERS, Way, unclear
from fttc_exact.formats.plans.levels import Judgements
from fttc_exact.formats.plans.plan import BLANK, Layout, Role, Values
from fttc_exact.formats.plans.reading import Job
from fttc_exact.model.amounts import Number
from fttc_exact.model.wording import listed

Said = tuple[str, str]  # "ranks" or "scores", and what says so
Rows = Callable[[], Iterable[Sequence[str]]]  # each agent's cells

MOST_WORDS = 12
_BY_NAME = "the name of the file or the sheet says so"

_END_OF_SCALE = r"(?<![\w.])(\d{1,3}) ?(?:=|:|[-–] |\(|is |being |for |as |means )(\D{1,30})"
_ENOUGH_ROWS = 6
_NO = words.GRADES.index(words.NO)


def settle_values(clues: Clues, job: Job, said: Said | None, rows: Rows) -> None:
    """Put the kind of its values into a job's plan, and the evidence for that into its `why`."""
    if clues.options.scale is not None:
        job.why += " words: --scale orders them"
        return
    judged = Judgements(job)
    numbers: Mapping[str, Number] = judged.numbers
    if not any(kind_of(cell) in (Kind.NUMBER, Kind.PLACE) for cell in numbers):
        numbers = _numbered_words(clues, judged.answers)
    if judged.answers and not numbers:
        has_empty = any(map(job.is_filler, set(chain(*rows()))))
        scale, why = _scale_of_words(judged, has_empty)
        job.plan = job.plan._replace(values=Values.WORDS, scale=scale)
        job.why += f" words: {why}"
        return

    def by_agent() -> Iterable[list[Number]]:
        return filter(None, ([numbers[c] for c in row if c in numbers] for row in rows()))

    said = _said_by_cells(clues, numbers) or said
    unwanted = _unwanted_words(judged, numbers, said)
    kind, why = said or _shown_by_numbers(clues, job, set(numbers.values()), by_agent)
    if why == _BY_NAME:
        job.notes.append(f"read as {kind}, as its name says. --prefs overrides that.")
    job.why += f" {kind}: {why}"
    job.plan = job.plan._replace(values=Values(kind), scale=(unwanted,) * bool(unwanted))
    if numbers is not judged.numbers:
        order = _distinct(sorted(numbers, key=numbers.__getitem__, reverse=kind == "scores"))
        job.plan = job.plan._replace(values=Values.WORDS, scale=tuple((word,) for word in order))
    elif kind == "ranks" and (zeros := [cell for cell, number in numbers.items() if not number]):
        if _zero_is_best(judged, list(by_agent()), zeros[0]):
            job.plan = job.plan._replace(values=Values.RANKS_FROM_ZERO)
        else:
            job.plan = job.plan._replace(fillers=(*job.plan.fillers, *_distinct(zeros)))


def said_around(clues: Clues, *corner: str) -> Said | None:
    """What a table's corner and its title call the numbers, or else its name."""
    if kind := said_by(" ".join(filter(None, [*corner, clues.table.title]))):
        return kind, "the corner or the title says so"
    return (kind, _BY_NAME) if (kind := said_by(clues.table.grid.label)) else None


def said_by(label: str) -> str | None:
    """Whether a heading or a title calls the numbers "ranks" or "scores"."""
    text = label[:500].casefold()
    found = re.findall(_END_OF_SCALE, text) if any(map(str.isdigit, text)) else ()
    ends = {int(number): meaning for number, meaning in found}
    if kind := _kind_from_ends(ends):
        return kind
    said = [k for k, w in (("ranks", words.RANKS), ("scores", words.SCORES)) if w.within(label)]
    return said[0] if len(said) == 1 else None


def _distinct(cells: Iterable[str]) -> tuple[str, ...]:
    return tuple({loose(cell): tidy(cell) for cell in cells}.values())


def _kind_from_ends(ends: Mapping[int, str]) -> str | None:
    """Which way a scale runs, from labels such as "1 = best"."""
    kinds = set()
    for number, text in ends.items():
        worst = words.WORST.within(text)
        if (worst or words.BEST.within(text)) and (number <= 1 or number == max(ends)):
            kinds.add("scores" if (number <= 1) == worst else "ranks")
    return kinds.pop() if len(kinds) == 1 else None


def _numbered_words(clues: Clues, cells: Sequence[str]) -> dict[str, int]:
    """A form's "1. toive" and "2. toive", in a language that the vocabulary lacks."""
    found = {cell: re.findall(r"\d{1,3}", cell) for cell in cells}
    if not clues.is_form or len(set(map(shape_of, cells))) != 1:
        return {}
    return {cell: int(digits[0]) for cell, digits in found.items() if len(digits) == 1}


def _said_by_cells(clues: Clues, numbers: Mapping[str, Number]) -> Said | None:
    """What a flag says, or cells such as "2nd", "5 (best)" and "3 stars"."""
    if clues.options.prefs in NUMBERS:
        return clues.options.prefs, "--prefs says so"
    places = [cell for cell in numbers if kind_of(cell) is Kind.PLACE]
    ordinals = [cell for cell in places if choice_number(cell) or cell.strip().startswith("#")]
    kind = "ranks" if ordinals else _kind_from_ends({int(numbers[c]): c for c in places})
    if not kind and places and all(map(words.RATE.within, places)):
        kind = "scores"
    example = quoted((ordinals or places or [""])[0].strip())
    return (kind, f"it has cells such as {example}") if kind else None


def _unwanted_words(
    judged: Judgements, numbers: Mapping[str, Number], said: Said | None
) -> tuple[str, ...]:
    """Words such as "not interested" rank below all numbers. Any other word is refused."""
    texts = [cell for cell in judged.answers if cell not in numbers]
    strays = [cell for cell in texts if (grade_of(cell) or 0) < words.FIRST_UNWANTED_GRADE]
    judged.refuse_words(strays, f"a {said[0][:-1]}" if said else "a rank or a score")
    if texts:
        judged.job.notes.append(f"ranked last: {listed(list(map(quoted, _distinct(texts))))}")
    return _distinct(texts)


def _shown_by_numbers(
    clues: Clues, job: Job, values: set[Number], rows: Callable[[], Iterable[list[Number]]]
) -> Said:
    if values <= {0, 1} or any(value < 1 and value != 0 for value in values):
        return "scores", "its numbers cannot be ranks"
    if clues.is_form and all(is_ranking(row, strict=True) for row in rows()):
        job.notes.append("read as ranks, with 1 the best. --prefs overrides that.")
        return "ranks", "each answer to the form counts up from 1"
    place = clues.table.place(0)
    ways = [Way("1 is best", prefs="ranks"), Way("higher is better", prefs="scores")]
    one_series = len({shape_of(column.heading) for column in job.columns(Role.HOUSE)}) == 1
    could_name = job.plan.layout is Layout.MATRIX and one_series
    if could_name and all(len(set(row)) == len(row) for row in rows()):
        ways.append(Way("the numbers name houses", prefs="choices"))
    raise unclear("cannot tell whether these numbers are ranks or scores", *ways, place=place)


def _zero_is_best(judged: Judgements, rows: Sequence[list[Number]], cell: str) -> bool:
    """Where ranks count from 0, everyone has a 0, and few have two. Otherwise 0 is no rank."""
    zeros, last = [row.count(0) for row in rows], Way("0 is no rank", filler="0")
    alone = zeros.count(1)
    mostly_alone = len(rows) >= _ENOUGH_ROWS and 3 * alone >= 2 * len(rows)
    # Those who write 0 for no rank leave no cell empty, and seldom tie.
    has_blanks = len(judged.answers) < len(judged.cells)
    has_ties = not all(is_ranking(row, strict=True) for row in rows)
    if has_ties:
        is_best = 2 * alone >= len(rows) or not all(map(is_ranking, rows))
    else:
        is_best = max(zeros) == 1 or (max(zeros) == 2 and mostly_alone)
    if all(zeros) and (is_best or (has_blanks and alone)):
        judged.job.notes.append(f"everyone has a rank 0, so it is the best. Otherwise say {last}")
        return True
    # Ties for the first place would not be so many, with none for any other.
    many = 4 * alone <= len(rows) or (sum(zeros) >= 2 * len(rows) and max(zeros) > 3)
    if all(zeros) and (has_ties or not many):
        best = Way("0 is best", scale=">".join(map(str, sorted(set(chain(*rows))))))
        raise unclear("cannot tell what a rank of 0 means", best, last, place=judged.place(cell))
    judged.job.notes.append("a rank of 0 is read as no rank, and so comes last")
    return False


def _scale_of_words(judged: Judgements, has_empty: bool) -> tuple[tuple[tuple[str, ...], ...], str]:
    """Ticks and well-known grades need no flag. Other words are refused, with a likely scale."""
    grades = {word: grade_of(word) for word in _distinct(judged.answers)}
    if any(word[0] in TICKS for word in grades):
        grades |= {word: _NO for word in grades if loose(word) == "x"}
    known = {word: grade for word, grade in grades.items() if grade is not None}
    # Of signs such as "***" and "*", the longer is likely the better.
    likely = {w: known.get(w, _NO - 1 if words.folded(w) else -len(w)) for w in grades}
    order = sorted(grades, key=lambda word: (words.NEVER.are(word), likely[word]))
    ticks = set(known.values()) <= {words.GRADES.index(words.YES), _NO}
    if len(known) < len(grades) or not (ticks or len(set(known.values())) == len(known)):
        raise _unknown_words(judged, order, any_known=bool(known))
    unwanted = [word for word in order if known[word] >= words.FIRST_UNWANTED_GRADE]
    wanted = [word for word in order if word not in unwanted]
    if has_empty and unwanted and not ticks:
        raise unclear(
            "cannot tell where a house with no answer belongs",
            Way("last", scale=">".join(order)),
            Way("above those that are not wanted", scale=">".join([*wanted, BLANK, *unwanted])),
            place=judged.place(judged.answers[0]),
        )
    judged.job.notes.append(
        f"the words are read as --scale {quoted('>'.join(order))}. --never WORD makes a house "
        "unacceptable."
    )
    if ticks:
        return (tuple(wanted), (*unwanted, BLANK)), "they are ticks"
    return tuple((word,) for word in order), "their order is well known"


def _unknown_words(judged: Judgements, scale: Sequence[str], any_known: bool) -> Exception:
    place, as_houses = judged.place(judged.answers[0]), Way("they name houses", prefs="choices")
    if len(scale) > MOST_WORDS:
        doubt = f"the cells hold {len(scale):,} different texts, such as {quoted(scale[0])}"
        return unclear(f"{doubt}. --columns says which hold preferences", as_houses, place=place)
    ways = [Way("best first; put them in your order", scale=">".join(scale))]
    never = [word for word in scale if words.NEVER.are(word)]
    if liked := [word for word in scale if word not in never] if never else scale[:-1]:
        refused = ",".join(never or scale[-1:])
        way = Way("with a word for unacceptable", scale=">".join(liked), never=refused)
        ways.insert(0 if never else 1, way)
    elif never:
        ways = [Way("unacceptable", never=",".join(never))]
    if not any_known:
        ways.append(as_houses)
    doubt = f"cannot tell how to rank the words {listed(list(map(quoted, scale)))}"
    return unclear(doubt, *ways, place=place)
