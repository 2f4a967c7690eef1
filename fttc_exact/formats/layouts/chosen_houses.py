"""From cells that name houses, best first, to rankings: fillers and repeats are taken out."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats.cells import is_number, is_spreadsheet_error
from fttc_exact.formats.columns import Column
from fttc_exact.formats.layouts.agents import agents_of, source_of
from fttc_exact.formats.layouts.reading import Answer, Reading, in_natural_order
from fttc_exact.formats.layouts.table import Table, typed_words
from fttc_exact.formats.names import loose, tidy
from fttc_exact.formats.options import Way, unclear
from fttc_exact.formats.vocabulary import NO_HOUSE
from fttc_exact.model.wording import listed
from fttc_exact.sizes import check_pairs

Tiers = list[list[str]]

_ENOUGH_ROWS = 6
_PADS = ("x", "X", "99", "999")


def split_ranking(cell: str) -> Tiers:
    """The classes in a cell such as "c > a ~ b"."""
    return [tier.split("~") for tier in cell.split(">")]


def read_chosen(
    table: Table,
    naming: Sequence[Column],
    block: Sequence[Column],
    why: str,
    split: Callable[[str], Tiers] = split_ranking,
    layout: str = "choices",
) -> Reading:
    """The reading in which each row's cells in `block` name its houses in order."""
    agents = agents_of(table, naming, block)
    spelling: dict[str, str] = {}
    skipped: set[str] = set()
    never = typed_words(table.options.never)

    @cache
    def house(name: str) -> str:
        unsure = not table.options.filler and loose(name) not in table.listed and NO_HOUSE.are(name)
        if unsure or table.is_filler(name) or loose(name) in never:
            skipped.add(tidy(name))
            return ""
        return spelling.setdefault(loose(name), tidy(name))

    @cache
    def tiers(cell: str) -> Tiers:
        named = (list(filter(None, map(house, tier))) for tier in split(cell))
        return list(filter(None, named))

    stated: dict[str, Tiers] = {}
    for agent, k in agents.rows.items():
        stated[agent] = [tier for column in block for tier in tiers(column.cells[k])]
        check_pairs(len(stated), len(spelling))
    for column in block:
        for cell in filter(is_spreadsheet_error, column.counts):
            place = table.place(column.cells.index(cell), column)
            raise InputError(f"{quoted(cell)} is a formula that failed, not a house", place)

    fillers = _fillers_among_houses(table, list(stated.values()), list(spelling.values()))
    answers, repeaters = {}, []
    for agent, given in stated.items():
        names = [name for tier in given for name in tier]
        if len(set(names)) < len(names) or not fillers.isdisjoint(names):
            given = _without_repeats(given, fillers)
            if sum(map(len, given)) < sum(name not in fillers for name in names):
                repeaters.append(agent)
        answers[agent] = Answer(given)
    if shown := sorted((skipped | fillers) - {""}):
        table.notes.append(f"read as no choice: {listed(list(map(quoted, shown)))}")
    if repeaters:
        table.notes.append(f"a house chosen twice keeps its better place, for {listed(repeaters)}")
    houses = in_natural_order(set(spelling.values()) - fillers)
    used = [*agents.columns, *block]
    source = source_of(agents.columns)
    return Reading(table, layout, why, source, used, houses, answers, agents.rows, True)


def _without_repeats(tiers: Tiers, fillers: set[str]) -> Tiers:
    seen, kept = set(fillers), []
    for tier in tiers:
        if fresh := [name for name in dict.fromkeys(tier) if name not in seen]:
            kept.append(fresh)
            seen.update(fresh)
    return kept


def _fillers_among_houses(table: Table, stated: Sequence[Tiers], houses: Sequence[str]) -> set[str]:
    """Names such as 0 that pad short rankings: nothing else ever follows them."""
    if table.options.filler:
        return set()
    followed: set[str] = set()
    doubled = Counter[str]()
    for tiers in filter(None, stated):
        last = tiers[-1]
        followed.update(*(tier for tier in tiers if tier != last))
        if len(tiers) > 1 and tiers[-2] == last:
            doubled[last[0]] += 1
    numbered = all(map(is_number, houses))
    fillers = set()
    for name in (house for house in houses if loose(house) not in table.listed):
        if name == "-1" or (name == "0" and (table.listed or not numbered)):
            fillers.add(name)
        elif name in followed:
            continue
        elif _is_pad(name, houses, len(stated), doubled[name]):
            fillers.add(name)
        elif name == "0" or (doubled[name] > 1 and all(t[:1] != [[name]] for t in stated)):
            raise unclear(
                f"cannot tell whether {quoted(name)} is a house, since it only ever comes last",
                Way("it stands for no choice", ["--filler", name]),
                Way("it is a house", ["--filler", ""]),
            )
    return fillers


def _is_pad(name: str, houses: Sequence[str], agents: int, doubled: int) -> bool:
    """Whether a name that only ever comes last is a usual pad, and not a house 0 or x."""
    if name == "0":
        return bool(doubled) or agents >= _ENOUGH_ROWS or "1" not in houses
    return bool(doubled) and name in _PADS and len(houses[0]) > 1
