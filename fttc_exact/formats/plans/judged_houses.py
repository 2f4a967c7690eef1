"""Reads the layouts in which a cell judges a house: a matrix, and a long table of bids."""

from collections.abc import Sequence
from functools import cache
from operator import itemgetter

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats.columns import rows_of
from fttc_exact.formats.names import loose, tidy
from fttc_exact.formats.plans.agents import SendingOrder, agents_rows, names_in
from fttc_exact.formats.plans.levels import levels_of
from fttc_exact.formats.plans.plan import Role, Values
from fttc_exact.formats.plans.reading import Answer, Job, Reading, in_natural_order
from fttc_exact.model.rankings import first_repeat
from fttc_exact.model.wording import listed
from fttc_exact.sizes import check_pairs

Bids = dict[str, dict[str, int]]  # the index of the row for each agent and house


def read_matrix(job: Job) -> Reading:
    """A row for each agent, and a column for each house."""
    table, block = job.table, job.columns(Role.HOUSE)
    houses = [job.plan.columns[column.index].house for column in block]
    if (repeated := first_repeat(houses)) is not None:
        raise InputError(f"house {quoted(repeated)} is named twice", table.grid.place(table.first))
    rows, levels = agents_rows(job), levels_of(job)
    if unjudged := [house for house, c in zip(houses, block, strict=True) if not c.counts]:
        job.notes.append(f"read as houses, though their cells are all empty: {listed(unjudged)}")
    cells = list(rows_of(block))
    return Reading(job, houses, {i: levels.answer(houses, cells[k]) for i, k in rows.items()}, rows)


def read_long(job: Job) -> Reading:
    """A row for each agent and house. A house with no row counts as an empty cell."""
    bids, houses, rows = _bids(job)
    if job.plan.values is Values.IN_ORDER:
        return Reading(
            job, houses, {i: Answer([[h] for h in own]) for i, own in bids.items()}, rows
        )
    if job.plan.values is Values.EQUAL:
        return Reading(job, houses, {i: Answer([list(own)]) for i, own in bids.items()}, rows)
    levels, cells = levels_of(job), job.columns(Role.VALUE)[0].cells
    # Houses with no row tie last by themselves, unless some cell ranks as low as they do.
    spell_out = any(level >= levels.of_empty for c, level in levels.of_cell.items() if c.strip())
    answers = {}
    for agent, own in bids.items():
        named = houses if spell_out else own
        answers[agent] = levels.answer(named, (cells[own[h]] if h in own else "" for h in named))
    return Reading(job, houses, answers, rows)


def filled_down(names: Sequence[str]) -> Sequence[str]:
    """The agent of each row, where a name is written once above the rest of its rows."""
    written = list(filter(str.strip, names))
    if len(written) == len(names) or len(set(written)) < len(written):
        return names
    filled = [""]
    for name in names:
        filled.append(name if name.strip() else filled[-1])
    return filled[1:]


def _bids(job: Job) -> tuple[Bids, list[str], dict[str, int]]:
    naming, (named,), values = map(job.columns, (Role.AGENT, Role.HOUSE, Role.VALUE))
    spelling: dict[str, str] = {}
    house_of = cache(lambda c: "" if job.is_filler(c) else spelling.setdefault(loose(c), tidy(c)))
    agents = map(cache(tidy), naming[0].cells) if len(naming) == 1 else names_in(naming)
    bids: Bids = {}
    first_rows: dict[str, int] = {}
    repeated: dict[tuple[str, str], list[int]] = {}
    pairs = zip(filled_down(list(agents)), map(house_of, named.cells), strict=True)
    for k, (agent, house) in enumerate(pairs):
        if not agent:
            place = job.table.place(k, naming[0])
            raise InputError("the cell should name the agent, but is empty", place)
        if (own := bids.get(agent)) is None:
            own = bids[agent] = {}
            first_rows[agent] = k
        if not house:
            if any(not job.is_filler(column.cells[k]) for column in values):
                raise InputError("the cell should name the house", job.table.place(k, named))
        elif own.setdefault(house, k) != k:
            repeated.setdefault((agent, house), [own[house]]).append(k)
    check_pairs(len(bids), len(spelling))
    if repeated:
        _settle(job, bids, repeated)
    _join_spellings(job, bids, first_rows)
    return bids, in_natural_order(spelling.values()), first_rows


def _join_spellings(job: Job, bids: Bids, first_rows: dict[str, int]) -> None:
    """Make one agent of "Ana" and "ANA", unless both bid for some house."""
    spelling: dict[str, str] = {}
    for agent in list(bids):
        first = spelling.setdefault(loose(agent).rstrip("."), agent)
        if first != agent and bids[first].keys().isdisjoint(bids[agent]):
            bids[first] = dict(sorted((bids[first] | bids.pop(agent)).items(), key=itemgetter(1)))
            del first_rows[agent]
            job.notes.append(f"{quoted(agent)} is read as {quoted(first)}")


def _settle(job: Job, bids: Bids, repeated: dict[tuple[str, str], list[int]]) -> None:
    order = SendingOrder(job)
    for (agent, house), rows in repeated.items():
        if any(
            len({loose(column.cells[k]) for k in rows}) > 1 for column in job.columns(Role.VALUE)
        ):
            who = f"agent {quoted(agent)} with house {quoted(house)}"
            bids[agent][house] = order.counting(rows, who)
    job.notes.append("where an agent has several rows for one house, only one counts")
