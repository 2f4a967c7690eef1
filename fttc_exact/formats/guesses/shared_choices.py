"""A row for each agent, with its choices in order under headings that do not count them."""

from collections.abc import Sequence

from fttc_exact.errors import quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import is_verdict
from fttc_exact.formats.columns import Column, joined
from fttc_exact.formats.guesses.choice_columns import (
    SEVERAL_SETS,
    are_best_and_backup,
    extended,
    is_aside,
    is_prose,
    sharing_groups,
)
from fttc_exact.formats.guesses.clues import Clues, doubt_about, doubt_among
from fttc_exact.formats.guesses.fillers import propose_choices
from fttc_exact.formats.guesses.headless import NO_HEADINGS
from fttc_exact.formats.guesses.naming import naming_columns
from fttc_exact.formats.guesses.transposed import may_be_first_choices
from fttc_exact.formats.options import Way, unclear
from fttc_exact.formats.plans.reading import Job

_STAFF = words.Words("tutor mentor")
_ENOUGH_ROWS = 8


def guess(clues: Clues) -> Job | None:
    """Columns under any headings that draw on one set of names."""
    if clues.options.prefs not in (None, "choices"):
        return None
    naming = naming_columns(clues)
    if not (block := clues.chosen or _found(clues, naming)):
        return None
    why = "the columns name houses from one set" if len(block) > 1 else "one column names houses"
    job = propose_choices(clues, naming, block, why)
    if len(block) > 1 and not clues.chosen:
        job.notes.append(
            f"read as choices, best first: {quoted(joined(block))}. If these headings are the "
            "houses, --scale orders the words under them."
        )
    return job


def _found(clues: Clues, naming: Sequence[Column]) -> list[Column]:
    texts = [c for c in clues.columns if c.values and c not in naming and not is_aside(c)]
    texts = _from_the_favourite([c for c in texts if clues.options.prefs or not c.is_numeric])
    groups = [g for g in sharing_groups(texts) if not all(map(is_verdict, g[0].values))]
    if not groups:
        return _unshared(clues, texts)
    # In a small table, a column of choices may share no house with the others by chance.
    is_small = len(clues.rows) < _ENOUGH_ROWS
    if len(groups) > 1 and (clues.is_form or not is_small):
        raise doubt_among(SEVERAL_SETS, groups)
    first, last = groups[0][0].index, max(group[-1].index for group in groups)
    between = [column for column in texts if first <= column.index <= last]
    block = extended(clues, _with_alike(between, texts) if is_small else groups[0], naming)
    for column in texts if is_small and not clues.is_form else ():
        is_beside = column.index in (block[0].index - 1, block[-1].index + 1)
        is_other = column.says(words.MAYBE_ATTRIBUTE, words.SOMEONE_ELSE, _STAFF)
        if is_beside and not (is_other or is_prose(column) or column.has_verdict):
            raise doubt_about(column, sorted([*block, column], key=lambda c: c.index), "choice")
    if naming and may_be_first_choices(clues, naming[0], block):
        raise clues.doubt_of_direction()
    return block


def _from_the_favourite(texts: list[Column]) -> list[Column]:
    """No choice stands before the "Favourite", where a "Backup" follows it."""
    start = next((k for k, column in enumerate(texts) if words.FAVOURITE.are(column.heading)), 0)
    return texts[start:] if are_best_and_backup(texts[start:]) else texts


def _with_alike(block: Sequence[Column], texts: Sequence[Column]) -> list[Column]:
    """The block with the columns whose headings differ from all of its own in the same one word."""

    def patterns(column: Column) -> set[tuple[str, ...]]:
        parts = words.folded(column.heading).split()
        return {(*parts[:k], "", *parts[k + 1 :]) for k in range(len(parts)) if parts[1:]}

    shared = set.intersection(*map(patterns, block))
    return [column for column in texts if column in block or shared & patterns(column)]


def _unshared(clues: Clues, texts: Sequence[Column]) -> list[Column]:
    """The columns of choices where no two have a house in common."""
    asking = (words.CHOICE, words.ORDER, words.FAVOURITE, words.FALLBACK, words.HOUSE)
    headed = [column for column in texts if column.says(*asking)]
    if headed and (len(headed) == len(texts) or clues.is_form):
        return headed
    options = clues.options
    is_settled = options.agent_column or options.headings or not clues.corner.strip()
    is_told = options.prefs and (clues.is_form or words.AGENT.within(clues.corner))
    if is_settled or is_told or not texts:
        return list(texts)
    raise unclear(
        'cannot tell whether this row is a header of choices, like "agent, choice 1, choice 2"',
        Way("it is, and these hold the choices", columns=joined(texts)),
        NO_HEADINGS,
        place=clues.at_headings,
    )
