"""Among choices, guesses which names only pad a short ranking, and which are houses after all."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, islice, pairwise

from fttc_exact.errors import quoted
from fttc_exact.formats.cells import is_number
from fttc_exact.formats.columns import Column, rows_of
from fttc_exact.formats.guesses.clues import Clues
from fttc_exact.formats.guesses.naming import agents_job
from fttc_exact.formats.names import loose, tidy
from fttc_exact.formats.options import Way, unclear
from fttc_exact.formats.plans.chosen_houses import is_no_choice, splitter
from fttc_exact.formats.plans.plan import Layout, PlannedColumn, Role, Values
from fttc_exact.formats.plans.reading import Job

_PADS = ("x", "99", "999")
_ENOUGH_ROWS = 6
_SAMPLE_ROWS = 500


def propose_choices(
    clues: Clues,
    naming: Sequence[Column],
    block: Sequence[Column],
    why: str,
    separator: str = "",
    values: Values = Values.IN_ORDER,
) -> Job:
    """The plan in which these columns name houses in order, or with a separator list them."""
    holding = {c: PlannedColumn(c.heading, Role.CHOICE, place=k) for k, c in enumerate(block, 1)}
    layout = Layout.LISTS if separator else Layout.CHOICES
    job = agents_job(clues, layout, naming, holding, why, values)
    job.plan = job.plan._replace(separator=separator)
    if not clues.options.filler:
        job.plan = job.plan._replace(fillers=_Usage(job).fillers())
    return job


class _Usage:
    """Where each name stands in the rankings. A filler ends them, and often stands twice."""

    def __init__(self, job: Job) -> None:
        self._job, block, split = job, job.columns(Role.CHOICE), splitter(job)
        has_zero = any("0" in column.values for column in block)  # one row may show it a house
        step = 1 if has_zero else len(job.table.rows) // _SAMPLE_ROWS + 1
        rows = list(islice(rows_of(block), 0, None, step))
        cells = chain(*rows, *(column.counts for column in block if not job.plan.separator))
        written = {cell: list(chain(*split(cell))) for cell in set(cells)}
        key = {name: loose(name) for name in sorted(set(chain(*written.values())))}
        names = {cell: [key[n] for n in found if key[n]] for cell, found in written.items()}
        self._spelling = {name: tidy(as_written) for as_written, name in key.items() if name}
        self._skipped = {name for name, text in self._spelling.items() if is_no_choice(job, text)}
        self._houses = [text for name, text in self._spelling.items() if name not in self._skipped]
        self._first, self._followed, self._doubled = set[str](), set[str](), Counter[str]()
        for row, times in Counter(rows).items():
            self._add(list(chain.from_iterable(map(names.__getitem__, row))), times)
        self._rows = len(rows)

    def _add(self, ranking: list[str], times: int) -> None:
        real = [name for name in ranking if name not in self._skipped]
        if real:
            end = len(ranking) - ranking[::-1].index(real[-1])
            self._first.add(ranking[0])
            self._followed.update(name for name in ranking[:end] if name != real[-1])
        for name in {a for a, b in pairwise(ranking[-2:] + real[-2:]) if a == b}:
            self._doubled[name] += times * (ranking.count(name) > 1)

    def fillers(self) -> tuple[str, ...]:
        """The plan's fillers, with the pads, and without the usual ones if one is a house."""
        unknown = [name for name in self._spelling if name not in self._job.listed]
        pads = [self._spelling[n] for n in unknown if n not in self._skipped and self._is_pad(n)]
        skipped = [name for name in unknown if name in self._skipped]
        if houses := [name for name in skipped if self._is_house(name)]:
            texts = ", ".join(quoted(self._spelling[name]) for name in houses)
            self._job.notes.append(f"read as a house like the others, not as no choice: {texts}")
            return (*(self._spelling[name] for name in skipped if name not in houses), *pads)
        return (*self._job.plan.fillers, *pads)

    def _is_pad(self, name: str) -> bool:
        numbered = name == "0" and not self._job.listed and all(map(is_number, self._houses))
        if name == "-1" or (name == "0" and not numbered):
            return True
        if name in self._followed:
            return False
        doubled = self._doubled[name]
        if name == "0" and (doubled or self._rows >= _ENOUGH_ROWS or "1" not in self._houses):
            return True
        if name in _PADS and doubled and any(len(house) > 1 for house in self._houses):
            return True
        if name == "0" or (doubled > 1 and name not in self._first):
            raise self._doubt(name, "it only ever comes last")
        return False

    def _is_house(self, name: str) -> bool:
        """Whether a word such as "NA" is one code among others, as it is beside "EU"."""
        text = self._spelling[name]
        is_word = text.isalpha() and not self._job.is_refusal(text)
        if self._job.listed or not is_word or self._doubled[name] or not self._houses:
            return False
        is_code = all(each.isupper() and each.isalpha() for each in (text, *self._houses))
        pads_are_empty = not all(column.is_full for column in self._job.columns(Role.CHOICE))
        if is_code and (name in self._followed or pads_are_empty):
            return True
        if name in self._first and name in self._followed:
            raise self._doubt(name, "it is a first choice that others follow")
        return False

    def _doubt(self, name: str, since: str) -> Exception:
        text = self._spelling[name]
        others = sorted(self._spelling[other] for other in self._skipped - {name})
        table, block = self._job.table, self._job.columns(Role.CHOICE)
        cells = ((k, c) for k in range(len(table.rows)) for c in block if text in c.cells[k])
        places = (table.place(*cell) for cell in cells)
        return unclear(
            f"cannot tell whether {quoted(text)} is a house, since {since}",
            Way("it is a house", filler=",".join(others)),
            Way("it stands for no choice", filler=",".join([text, *others])),
            place=next(places, ""),
        )
