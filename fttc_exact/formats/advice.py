"""Tries the flags that a refusal would suggest, and keeps those under which the table reads.

Flags that only lead to another doubt are tried again with that doubt's flags added.
"""

import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from fttc_exact.deadline import check_time
from fttc_exact.errors import InputError, ReadingNote
from fttc_exact.formats.options import Options, UnclearTableError, Way, unclear
from fttc_exact.formats.side_files import Draft
from fttc_exact.model.amounts import ZERO, parse_amount
from fttc_exact.model.preference import Preference
from fttc_exact.model.wording import counted, printable, ranking_text, short_amount

Attempt = Callable[[Options], Draft]

_MOST_STEPS = 4
_SHOWN = 3
_LONGEST_NAME = 16
_MOST_SHOWN = 6
_TRIES = range(24, 61)
_CELLS_TO_READ = 2_000_000


class _Success(NamedTuple):
    """A way that reads, the first step of it, and what tells its market from another."""

    way: Way
    root: Way
    agents: int
    houses: int
    fingerprint: int


def tried(error: UnclearTableError, options: Options, attempt: Attempt, cells: int) -> InputError:
    """The refusal with the ways that read, the one that keeps the most agents first."""
    tries = min(max(_CELLS_TO_READ // max(cells, 1), _TRIES[0]), _TRIES[-1])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ReadingNote)
        outcomes = list(_outcomes(error.ways, options, attempt, tries))
    found = [each for each in outcomes if isinstance(each, _Success)]
    found = [each for each in found if each.houses > 1] or found
    distinct = {each.fingerprint: each for each in reversed(found)}.values()
    ranked = sorted((each for each in found if each in distinct), key=lambda each: -each.agents)
    best_of_root = {each.root: each for each in reversed(ranked)}.values()
    shown = [each.way for k, each in enumerate(ranked) if k < _MOST_SHOWN or each in best_of_root]
    doubt, failures = error.doubt, (each for each in outcomes if isinstance(each, InputError))
    if not shown and (others := [e for e in failures if error.doubt not in e.cause]):
        doubt += f". No flag settles that alone, as there is another fault: {others[0]}".rstrip(".")
    refusal = unclear(doubt, *shown, place=error.place)
    refusal.file = error.file
    return refusal


def _outcomes(
    ways: Sequence[Way], options: Options, attempt: Attempt, tries: int
) -> Iterator[_Success | InputError]:
    pending, seen = deque((way, way, 1) for way in ways), {options}
    while pending and len(seen) <= tries:
        way, root, steps = pending.popleft()
        if (edited := way.applied_to(options)) in seen:
            continue
        seen.add(edited)
        check_time()
        try:
            draft = attempt(edited)
        except UnclearTableError as doubt:
            further = [more for more in doubt.ways if steps < _MOST_STEPS and way.allows(more)]
            pending += ((way.then(more), root, steps + 1) for more in further)
        except InputError as fault:
            yield fault
        else:
            summary = Way(f"{way.meaning}: {_summary(draft)}", **way.edits)
            fingerprint = hash(repr((draft.form, draft.units)))
            yield _Success(summary, root, len(draft.agents), len(draft.houses), fingerprint)


def _summary(draft: Draft) -> str:
    """The market's size, and the start of its first ranking."""
    size = f"{counted(len(draft.agents), 'agent')}, {counted(len(draft.houses), 'house')}"
    if draft.about_houses and draft.units:
        size += f" with {short_amount(sum(map(parse_amount, draft.units.values()), ZERO))} seats"
    agent, entry = next(iter(draft.form["agents"].items()))
    tiers = ([tier] if isinstance(tier, str) else tier for tier in entry["prefers"][:_SHOWN])
    best = tuple(tuple(map(_short, tier[:_SHOWN])) for tier in tiers)
    ranking = ranking_text(Preference(best), 60)
    return f"{size}; {_short(agent)} starts {ranking}" if ranking else size


def _short(name: str) -> str:
    return printable(name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 3]}...")
