"""A row for each agent, with its choices in order under headings that do not count them."""

from collections.abc import Sequence

from fttc_exact.errors import quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import is_verdict
from fttc_exact.formats.columns import Column, joined
from fttc_exact.formats.guesses.choice_columns import (
    are_best_and_backup,
    doubt_about,
    extended,
    is_aside,
    is_prose,
    several_sets,
    sharing_groups,
)
from fttc_exact.formats.guesses.clues import Clues, Proposal
from fttc_exact.formats.guesses.fillers import propose_choices
from fttc_exact.formats.guesses.headless import NO_HEADINGS
from fttc_exact.formats.guesses.naming import naming_columns
from fttc_exact.formats.options import Way, unclear

_STAFF = words.Words("tutor mentor")
_ENOUGH_ROWS = 8


def guess(clues: Clues) -> Proposal | None:
    """Columns under any headings that draw on one set of names."""
    if clues.options.prefs not in (None, "choices"):
        return None
    naming = naming_columns(clues)
    others = [c for c in clues.columns if c not in naming and not is_aside(c)]
    block = clues.chosen
    if not block:
        texts = [c for c in others if c.values and (clues.options.prefs or not c.is_numeric)]
        texts = _from_the_favourite(texts)
        groups = [g for g in sharing_groups(texts) if not all(map(is_verdict, g[0].values))]
        if len(groups) > 1 and (clues.is_form or len(clues.rows) >= _ENOUGH_ROWS):
            raise several_sets(groups)
        if groups:
            first, last = groups[0][0].index, max(group[-1].index for group in groups)
            sharing = {column for group in groups for column in group}
            small = len(clues.rows) < _ENOUGH_ROWS
            block = [c for c in texts if c in sharing or (small and first < c.index < last)]
            block = extended(clues, _with_alike(block, texts) if small else block, naming)
            _check_neighbours(clues, block, texts)
            _check_direction(clues, naming, block)
        else:
            block = _unshared(clues, texts)
    if not block:
        return None
    why = "the columns name houses from one set" if len(block) > 1 else "one column names houses"
    if len(block) > 1 and not clues.chosen:
        clues.notes.append(
            f"read as choices, best first: {quoted(joined(block))}. If these headings are the "
            "houses, --scale orders the words under them."
        )
    return propose_choices(clues, naming, block, why)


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


def _check_neighbours(clues: Clues, block: Sequence[Column], texts: Sequence[Column]) -> None:
    """In a small table, a column of choices may share no house with the others by chance."""
    if len(clues.rows) >= _ENOUGH_ROWS or clues.is_form:
        return
    for column in texts:
        beside = column.index in (block[0].index - 1, block[-1].index + 1)
        about = (words.MAYBE_ATTRIBUTE, words.SOMEONE_ELSE, _STAFF)
        known = any(map(column.says, about)) or any(map(is_verdict, column.values))
        if beside and not known and not is_prose(column):
            raise doubt_about(column, sorted([*block, column], key=lambda c: c.index))


def _check_direction(clues: Clues, naming: Sequence[Column], block: Sequence[Column]) -> None:
    """Under a row of agents' names, the first agent's choices would pass for the agents."""
    if clues.is_form or clues.options.agent_column or clues.options.transpose or not naming:
        return
    first = naming[0]
    if not first.heading or first.says(words.AGENT) or first.says(words.NAME):
        return
    if all(max(c.counts.values()) == 1 and c.values & first.values for c in block if c.values):
        raise unclear(
            "cannot tell whether the agents are down or across",
            Way("across", transpose=True),
            Way("down", agent_column=first.name),
            place=clues.at_headings,
        )


def _unshared(clues: Clues, texts: Sequence[Column]) -> list[Column]:
    """The columns of choices where no two have a house in common."""
    asking = (words.CHOICE, words.ORDER, words.FAVOURITE, words.FALLBACK, words.HOUSE)
    headed = [column for column in texts if any(map(column.says, asking))]
    if headed and (len(headed) == len(texts) or clues.is_form):
        return headed
    if (
        not texts
        or clues.options.agent_column
        or clues.options.headings
        or not clues.corner.strip()
    ):
        return list(texts)
    if clues.options.prefs and (clues.is_form or words.AGENT.within(clues.corner)):
        return list(texts)
    raise unclear(
        'cannot tell whether this row is a header of choices, like "agent, choice 1, choice 2"',
        Way("it is, and these hold the choices", columns=joined(texts)),
        NO_HEADINGS,
        place=clues.at_headings,
    )
