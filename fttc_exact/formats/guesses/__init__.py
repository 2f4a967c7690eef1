"""Guessers look at a table of preferences and propose plans. None of them reads it.

They are grouped by the kind of evidence that they go on, strongest first. All of a group are
asked. If two of their plans give different markets, the table is refused.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from fttc_exact.errors import InputError
from fttc_exact.formats.columns import joined
from fttc_exact.formats.grids import Grid
from fttc_exact.formats.guesses import (
    counted_choices,
    headless,
    lists,
    long,
    matrix,
    questions,
    shared_choices,
)
from fttc_exact.formats.guesses.clues import Clues, Proposal, SupplyNames
from fttc_exact.formats.guesses.frames import clues_in
from fttc_exact.formats.guesses.naming import may_have_no_names
from fttc_exact.formats.guesses.transposed import choices_run_down, why_transposed
from fttc_exact.formats.options import Options, UnclearTableError, Way, unclear
from fttc_exact.formats.plans.frames import NO_TABLE
from fttc_exact.formats.plans.plan import Role
from fttc_exact.formats.plans.reader import carry_out
from fttc_exact.formats.plans.reading import Reading

Guessers = Sequence[Callable[[Clues], Proposal | None]]

_BY_HEADINGS: Sequence[Guessers] = (
    [headless.plain_choices],
    [counted_choices.guess, questions.ranking, lists.ranking_question],
    [questions.guess],
    [long.guess],
)
_BY_CELLS: Sequence[Guessers] = (
    [lists.guess, matrix.of_rankings],
    [headless.choices],
    [matrix.guess],
    [shared_choices.guess],
)


def read_by_guess(grid: Grid, options: Options, supply: SupplyNames) -> Reading:
    """The preferences in a table, by the plan that its headings and its cells point to."""
    clues = clues_in(grid, options, supply)
    try:
        return _read(grid, clues)
    except InputError as error:
        if not (others := list(_never_hidden(clues))):
            raise
        known = error.ways if isinstance(error, UnclearTableError) else ()
        doubt = error.doubt if isinstance(error, UnclearTableError) else error.cause
        raise unclear(doubt, *known, *others, place=error.place) from None


def _read(grid: Grid, clues: Clues) -> Reading:
    if clues.options.transpose:
        return _by_best_evidence(clues, (*_BY_HEADINGS, *_BY_CELLS)) or _refuse()
    if (turned := choices_run_down(clues)) is None:
        if reading := _by_best_evidence(clues, _BY_HEADINGS):
            return reading
        if (turned := why_transposed(clues)) is None:
            return _by_best_evidence(clues, _BY_CELLS) or _refuse()
    reading = _read(grid, clues_in(grid, clues.options._replace(transpose=True), clues.supply))
    reading.job.notes.insert(0, f"the agents are read across, since {turned}")
    return replace(reading, why=f"{reading.why}. The agents are across: {turned}")


def _by_best_evidence(clues: Clues, groups: Sequence[Guessers]) -> Reading | None:
    for guessers in groups:
        if proposals := list(filter(None, (guess(clues.afresh()) for guess in guessers))):
            first, *others = (carry_out(*proposal) for proposal in proposals)
            if all(other.form() == first.form() for other in others):
                return first
            raise unclear("the table can be read in two ways", *map(_way_to, [first, *others]))
    return None


def _way_to(reading: Reading) -> Way:
    columns = reading.job.columns(Role.HOUSE, Role.CHOICE, Role.VALUE)
    return Way(f"as {reading.layout}", columns=joined(columns))


def _never_hidden(clues: Clues) -> Iterator[Way]:
    """The readings that any refusal offers, where the table leaves room for them."""
    if long.is_surely_long(clues):  # its agents are meant to repeat
        return
    if headless.first_row_fits_in(clues):
        yield headless.NO_HEADINGS
    if may_have_no_names(clues):
        yield Way("no column names the agents", agent_column="")


def _refuse() -> Reading:
    raise InputError(f"{NO_TABLE}, with ranks, scores or choices beside it. --columns says where.")
