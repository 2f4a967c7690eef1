"""From the cells that judge houses (ranks, scores, words or ticks) to levels, with 0 the best."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats.cells import is_number, labelled_number, place_in_cell
from fttc_exact.formats.columns import rows_of
from fttc_exact.formats.names import loose, tidy
from fttc_exact.formats.options import Way, unclear
from fttc_exact.formats.plans.plan import BLANK, Role, Values
from fttc_exact.formats.plans.reading import Answer, Job
from fttc_exact.model.amounts import Number, parse_number, plain
from fttc_exact.model.wording import listed

_NEVER = -1
_FIRST_ROWS = 20
_MOST_STRAY_WORDS = 4


class Levels(NamedTuple):
    """The level of each cell, and of an empty one."""

    of_cell: Mapping[str, int]
    of_empty: int

    def answer(self, houses: Iterable[str], cells: Iterable[str]) -> Answer:
        """The ranking that one agent's cells give."""
        classes: dict[int, list[str]] = defaultdict(list)
        for house, level in zip(houses, map(self.of_cell.__getitem__, cells), strict=True):
            classes[level].append(house)
        refused = classes.pop(_NEVER, [])
        prefers = [classes[k] for k in sorted(classes)] + [refused] * bool(refused)
        listed = sum(level < self.of_empty for level in classes)
        only_costs = not self.of_empty and any(self.of_cell.values())  # an empty cell is the best
        return Answer(prefers, refused, None if only_costs or listed == len(prefers) else listed)


class Judgements:
    """The distinct cells that judge houses: those of a matrix, or the values of a long table."""

    def __init__(self, job: Job) -> None:
        self.job, self.columns = job, job.columns(Role.VALUE) or job.columns(Role.HOUSE)
        # Those of the first rows stay in their order, so that a refusal names the earliest.
        top = islice(rows_of(self.columns), _FIRST_ROWS)
        self.cells = list(dict.fromkeys(chain(*top, *(c.all_counts for c in self.columns))))
        self.answers = [c for c in self.cells if not job.is_filler(c) and not job.is_refusal(c)]

    @cached_property
    def numbers(self) -> dict[str, Number]:
        """The number in each cell that has one, such as "2", "2nd" or "2 - meh"."""
        numbers: dict[str, Number] = {}
        for cell in self.answers:
            if is_number(cell):
                try:
                    number = parse_number(self.job.table.grid.number_text(cell))
                except InputError as error:
                    raise InputError(error.cause, self.place(cell)) from None
                numbers[cell] = plain(number)
            elif (place := labelled_number(cell) or place_in_cell(cell)) is not None:
                numbers[cell] = place
        return numbers

    def place(self, cell: str) -> str:
        """Where a cell first stands."""
        row, k = min(
            (c.cells.index(cell), k) for k, c in enumerate(self.columns) if cell in c.counts
        )
        return self.job.table.place(row, self.columns[k])

    def refuse_words(self, cells: Sequence[str], what: str) -> None:
        """Refuse words that stand where numbers should."""
        if cells:
            few = ",".join(map(tidy, cells))
            ways = (
                Way("the house is unacceptable", never=few),
                Way("it is like an empty cell", filler=few),
            )
            are_marks = len(cells) <= _MOST_STRAY_WORDS and not self._fill_a_row(set(cells))
            cause = f"{quoted(cells[0].strip())} is not {what}"
            raise unclear(cause, *ways if are_marks else (), place=self.place(cells[0]))

    def _fill_a_row(self, words: set[str]) -> bool:
        """Whether some row has a different one in each cell, as a row of names has."""
        rows = rows_of(self.columns)
        return len(words) > 1 and any(len(words.intersection(row)) == len(row) > 1 for row in rows)


def levels_of(job: Job) -> Levels:
    """The level of each cell, by the plan's values."""
    judged = Judgements(job)
    on_scale = {loose(word): k for k, tier in enumerate(job.plan.scale) for word in tier}
    by_words = job.plan.values is Values.WORDS
    known, empty = (_of_words if by_words else _of_numbers)(judged, on_scale)
    refusals = dict.fromkeys(filter(job.is_refusal, judged.cells), _NEVER)
    if job.plan.never and not refusals:
        job.notes.append("no cell has the word that --never names")
    fillers = {tidy(cell) for cell in judged.cells if cell not in known and cell not in refusals}
    if named := sorted(name for name in fillers if name and not is_number(name)):
        job.notes.append(f"read as empty cells: {listed(list(map(quoted, named)))}")
    return Levels(dict.fromkeys(("", *judged.cells), empty) | known | refusals, empty)


def _of_words(judged: Judgements, on_scale: Mapping[str, int]) -> tuple[dict[str, int], int]:
    scale = judged.job.plan.scale
    known = {cell: on_scale[loose(cell)] for cell in judged.cells if loose(cell) in on_scale}
    if missing := [cell for cell in judged.answers if cell not in known]:
        few = list(dict.fromkeys(map(tidy, missing)))[:_MOST_STRAY_WORDS]
        raise unclear(
            f"{quoted(few[0])} is not on the scale",
            Way("or wherever it belongs", scale=">".join([*map("~".join, scale), *few])),
            Way("the house is unacceptable", never=",".join(few)),
            place=judged.place(missing[0]),
        )
    return known, on_scale.get(BLANK, len(scale))


def _of_numbers(judged: Judgements, on_scale: Mapping[str, int]) -> tuple[dict[str, int], int]:
    values, numbers = judged.job.plan.values, judged.numbers
    are_scores = values is Values.SCORES
    texts = [cell for cell in judged.answers if cell not in numbers]
    strays = [cell for cell in texts if loose(cell) not in on_scale]
    judged.refuse_words(strays, "a score" if are_scores else "a rank")
    for cell, number in () if are_scores else numbers.items():
        if number < 1 and (number or values is Values.RANKS):
            raise unclear(
                f"{cell.strip()} is not a rank",
                Way("it stands for no rank", filler=cell.strip()),
                Way("these are scores", prefs="scores"),
                place=judged.place(cell),
            )
    order = sorted({0, *numbers.values()}, reverse=are_scores)
    level = {number: k for k, number in enumerate(order)}
    known = {cell: level[number] for cell, number in numbers.items()}
    known |= {cell: len(order) + on_scale[loose(cell)] for cell in texts}
    return known, level[0] if are_scores else len(order)
