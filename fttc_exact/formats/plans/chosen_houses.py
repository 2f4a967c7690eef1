"""Reads the layouts in which cells name houses, best first: choices, and lists in one cell."""

import re
from collections.abc import Callable
from functools import cache
from itertools import chain

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats.cells import is_spreadsheet_error
from fttc_exact.formats.columns import rows_of, split_names, values_in
from fttc_exact.formats.names import loose, tidy
from fttc_exact.formats.plans.agents import agents_rows
from fttc_exact.formats.plans.plan import USUAL, Layout, Role, Values
from fttc_exact.formats.plans.reading import Answer, Job, Reading, Tiers, in_natural_order
from fttc_exact.formats.vocabulary import NO_HOUSE
from fttc_exact.model.wording import listed
from fttc_exact.sizes import check_pairs

AS_PROSE = ", and"  # the separator of "Art, Bio and Chem"

_NUMBERED = re.compile(r"\s*(\d{1,3})[.)] ")
_NEXT_NUMBER = re.compile(r" (?=\d{1,3}[.)] )")
_PARENTHESIS = re.compile(r"\([^()]{0,200}\)")
_QUOTED = re.compile(r"'[^']{0,300}'|\"[^\"]{0,300}\"")


def read_chosen(job: Job) -> Reading:
    """Each agent's houses in order, without fillers. One chosen twice keeps its better place."""
    block, rows = job.columns(Role.CHOICE), agents_rows(job)
    for column in block:
        for cell in filter(is_spreadsheet_error, column.counts):
            place = job.table.place(column.cells.index(cell), column)
            raise InputError(f"{quoted(cell)} is a formula that failed, not a house", place)
    spelling: dict[str, str] = {}
    skipped: set[str] = set()
    split = splitter(job)

    @cache
    def house(name: str) -> str:
        if is_no_choice(job, name):
            skipped.add(tidy(name))
            return ""
        check_pairs(len(rows), len(spelling) + (loose(name) not in spelling))
        return spelling.setdefault(loose(name), tidy(name))

    @cache
    def tiers(cell: str) -> Tiers:
        named = (tuple(filter(None, map(house, tier))) for tier in split(cell))
        return list(filter(None, named))

    cells = list(rows_of(block))
    answers, repeaters = {}, []
    for agent, k in rows.items():
        stated: Tiers = list(chain.from_iterable(map(tiers, cells[k])))
        names = list(chain.from_iterable(stated))
        if len(set(names)) < len(names):
            stated = _without_repeats(stated)
            repeaters.append(agent)
        answers[agent] = Answer(stated)
    if shown := sorted(skipped - {""}):
        job.notes.append(f"read as no choice: {listed(list(map(quoted, shown)))}")
    if repeaters:
        job.notes.append(f"a house chosen twice keeps its better place, for {listed(repeaters)}")
    return Reading(job, in_natural_order(spelling.values()), answers, rows)


def is_no_choice(job: Job, name: str) -> bool:
    """Whether a name is a filler, which among choices may also be "TBD" or "not sure"."""
    declines = USUAL in job.plan.fillers and loose(name) not in job.listed and NO_HOUSE.are(name)
    return declines or job.is_filler(name) or job.is_refusal(name)


def splitter(job: Job) -> Callable[[str], Tiers]:
    """What cuts a cell into classes of names."""
    if job.plan.layout is Layout.LISTS:
        return lambda cell: _list_in(job, cell)
    alone = job.listed | values_in(job.columns(Role.CHOICE))

    def split(cell: str) -> Tiers:
        if loose(cell) in job.listed:
            return [[cell]]
        parts = [part for part in re.split("[;,]", cell) if part.strip()]
        if len(parts) > 1 and all(loose(part) in alone for part in parts):
            return [parts]  # "Art, Bio" is a tie, if each part also stands alone as a house
        return [tier.split("~") for tier in cell.split(">")]

    return split


def items_in(cell: str, separator: str) -> list[str]:
    """The names in a cell, which may be numbered, or written as a list in Python or JSON."""
    text = cell.strip()
    coded = text[:1] + text[-1:] in ("[]", "{}")
    if coded:
        text = text[1:-1]
        if not _QUOTED.sub("", text).strip(separator + " "):
            return [name[1:-1] for name in _QUOTED.findall(text)]
    if separator == " " and _NUMBERED.match(text):
        text, separator = _NEXT_NUMBER.sub("\n", text), "\n"
    hidden = _PARENTHESIS.sub(lambda match: match[0].replace(separator, "\0"), text)
    items = [item.replace("\0", separator) for item in hidden.split(separator) if item.strip()]
    if items and _NUMBERED.match(items[0]):
        numbers = [match and int(match[1]) for match in map(_NUMBERED.match, items)]
        if numbers == list(range(1, len(items) + 1)):
            items = [item.split(None, 1)[-1] for item in items]
    return [item.strip().strip("'\"") for item in items] if coded else items


def _list_in(job: Job, cell: str) -> Tiers:
    as_prose, known = job.plan.separator == AS_PROSE, job.listed
    separator = "," if as_prose else job.plan.separator
    items = items_in(cell, separator)
    if as_prose and items and loose(items[-1]) not in known:
        items[-1:] = filter(str.strip, items[-1].split(" and ", 1))
    if known and loose(cell) in known:
        items = [cell]
    elif known and separator == "," and not all(loose(item) in known for item in items):
        names = split_names([cell], lambda name: loose(name) in known)
        items = names if any("," in name and loose(name) in known for name in names) else items
    if job.plan.values is Values.EQUAL:
        return [items]
    return [(item.replace("=", "~") if separator == ">" else item).split("~") for item in items]


def _without_repeats(tiers: Tiers) -> Tiers:
    seen, kept = set[str](), []
    for tier in tiers:
        if fresh := [name for name in dict.fromkeys(tier) if name not in seen]:
            kept.append(fresh)
            seen.update(fresh)
    return kept
