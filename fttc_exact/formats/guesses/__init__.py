"""Guessers look at a table of preferences and propose plans. None of them reads it.

They are asked in the order of their evidence, strongest first. If the columns that the plan
leaves out could be the preferences too, and give another market, the table is refused.
"""

from collections.abc import Callable, Iterator, Sequence

from fttc_exact.errors import InputError
from fttc_exact.formats.grids import Grid
from fttc_exact.formats.guesses import counted_choices as counted
from fttc_exact.formats.guesses import headless, lists, long, matrix, questions, shared_choices
from fttc_exact.formats.guesses.clues import Clues, SupplyNames, doubt_among
from fttc_exact.formats.guesses.frames import clues_in
from fttc_exact.formats.guesses.naming import may_have_no_names
from fttc_exact.formats.guesses.rivals import TWO_WAYS, are_personal, signs_of_rivals
from fttc_exact.formats.guesses.transposed import choices_run_down, ways_across, why_transposed
from fttc_exact.formats.options import Options, UnclearTableError, Way, unclear
from fttc_exact.formats.plans.frames import NO_TABLE
from fttc_exact.formats.plans.reader import carry_out
from fttc_exact.formats.plans.reading import NOT_IN_SUPPLY, Job, Reading

Guessers = Sequence[Callable[[Clues], Job | None]]

_BY_HEADINGS: Guessers = (headless.plain_choices, counted.guess, questions.guess, long.guess)
_BY_CELLS: Guessers = (lists.guess, headless.choices, matrix.guess, shared_choices.guess)


def read_by_guess(grid: Grid, options: Options, supply: SupplyNames) -> Reading:
    """The preferences in a table, by the plan that its headings and its cells point to."""
    clues = clues_in(grid, options, supply)
    try:
        return _without_rival(clues, carry_out(_proposed(clues)))
    except InputError as error:
        if not (others := list(_never_hidden(clues))):
            raise
        known = error.ways if isinstance(error, UnclearTableError) else ()
        doubt = error.doubt if isinstance(error, UnclearTableError) else error.cause
        raise unclear(doubt, *known, *others, place=error.place) from None


def _proposed(clues: Clues) -> Job:
    def first(guessers: Guessers) -> Job | None:
        return next(filter(None, (guess(clues) for guess in guessers)), None)

    turned = choices_run_down(clues)
    job = None if turned else first(_BY_HEADINGS)
    if job is None and (turned := turned or why_transposed(clues)):
        options = clues.options._replace(transpose=True)
        job = _proposed(clues_in(clues.table.grid, options, clues.supply))
        job.notes.insert(0, f"the agents are read across, since {turned}")
        job.why += f". The agents are across: {turned}"
    if job := job or first(_BY_CELLS):
        return job
    raise InputError(f"{NO_TABLE}, with ranks, scores or choices beside it. --columns says where.")


def _without_rival(clues: Clues, reading: Reading) -> Reading:
    """The reading, unless other columns give another market. The supply settles that."""
    job, held = reading.job, reading.job.holding
    unasked = [column for column, why in job.left_out.items() if why]
    ignored = [f"#{c.index + 1}" for c in (*held, *job.left_out.keys() - unasked)]
    for prefs in signs_of_rivals(held, unasked):
        if prefs is None and clues.options.prefs in ("choices", "long"):
            continue  # that flag rules out a matrix
        options = clues.options._replace(prefs=prefs or clues.options.prefs)
        try:
            rival = carry_out(_proposed(Clues(job.table, options, clues.supply, ignored)))
        except InputError:
            continue
        ours, theirs = (any(map(clues.lists, each.houses)) for each in (reading, rival))
        if theirs > ours or (theirs == ours and prefs and are_personal(held)):
            why = NOT_IN_SUPPLY if theirs else "answers to another question"
            rival.job.reasons |= dict.fromkeys(held, why)
            return rival
        if theirs == ours and _stated(rival) != _stated(reading):
            raise doubt_among(TWO_WAYS, [held, rival.job.holding])
    return reading


def _stated(reading: Reading) -> list[list[set[str]]]:
    return [list(map(set, a.prefers[: a.listed])) for a in reading.answers.values()]


def _never_hidden(clues: Clues) -> Iterator[Way]:
    """The readings that any refusal offers, where the table leaves room for them."""
    if long.is_surely_long(clues):  # its agents are meant to repeat
        return
    if headless.first_row_fits_in(clues):
        yield headless.NO_HEADINGS
    if may_have_no_names(clues):
        yield Way("no column names the agents", agent_column="")
    yield from ways_across(clues)
