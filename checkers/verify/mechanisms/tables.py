"""A mechanism as a table, in which each entry also stands for its renamings."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from math import factorial
from typing import Any, NamedTuple

from ..amounts import Number, names
from ..answer import require
from ..kernel.market import Bundle, Ranks, Rows, Setting
from ..markets import read_market, stating
from ..renamings import Renaming
from .question import Question

Amounts = tuple[Number, ...]  # one for each house
Rankings = tuple[Ranks, ...]  # one for each agent
Outcome = list[Amounts]  # one for each agent
Order = tuple[int, ...]  # for each house, the place of the one that takes its name
# An agent's name, or "" if agents are renamed; what it owns; and how it ranks. A profile is its
# agents' standings in sorted order, so it is the same profile after a renaming of agents.
_Standing = tuple[str, Amounts, Ranks]

_MOST_HOUSES, _MOST_PROFILES = 7, 1_000_000


class Entry(NamedTuple):
    s: Setting
    x: Rows
    rankings: Rankings
    outcome: Outcome


class MechanismTable:
    """Refuses entries that give a profile two outcomes. `key` says where their outcomes are."""

    def __init__(self, document: Any, question: Question, key: str = "assignment") -> None:
        entries, domain = document["table"]["entries"], question.domain
        self.renames = names(document["table"]["renames"])
        heeded = self.renames - question.ignored if question.given else ()
        require(not heeded, "a user's axiom may heed names")

        keys = "assignment", "limit"  # both in one unit, to be compared
        rows = (row for entry in entries for each in keys for row in entry.get(each, {}).values())
        market = read_market(document["market"], question.s.whole, rows)
        self.s = s = replace(market, outside_option=question.s.outside_option)
        require(len(s.houses) <= _MOST_HOUSES, f"a table has at most {_MOST_HOUSES} houses")
        renamings = house_renamings(question, "agents" in self.renames)
        orders = [order_of(new) for new in renamings if domain.is_kept_by(new)]
        orders = orders if "houses" in self.renames else orders[:1]
        profiles, n = len(entries) * len(orders), len(domain.reporters)
        enough = profiles * factorial(n) >= len(domain.rankings) ** n
        require(enough, "the table does not cover the domain")
        require(profiles <= _MOST_PROFILES, "the table stands for too many profiles")

        self._owners = [
            (
                "" if "agents" in self.renames and not question.stays(i) else i,
                self.amounts(s.owns[i]),
            )
            for i in s.agents
        ]
        self.entries: list[Entry] = []
        self._outcomes: dict[tuple[_Standing, ...], dict[_Standing, Amounts]] = {}
        for entry in entries:
            require(entry["prefers"].keys() >= {*domain.reporters}, "every agent needs a ranking")
            told = stating(s, entry["prefers"])
            domain.require_inside(told, "an entry")
            x, rankings = told.assignment(entry[key]), tuple(map(told.ranks, s.agents))
            self.entries.append(Entry(told, x, rankings, [self.amounts(x[i]) for i in s.agents]))
            self._enter(self.entries[-1], orders)

    def at(self, rankings: Rankings) -> Outcome:
        standings = [(*owner, ranks) for owner, ranks in zip(self._owners, rankings, strict=True)]
        outcome = self._outcomes.get(tuple(sorted(standings)), {})
        require(outcome, "the table does not cover the domain")
        return [outcome[standing] for standing in standings]

    def amounts(self, bundle: Bundle) -> Amounts:
        return tuple(bundle.get(house, 0) for house in self.s.houses)

    def bundle(self, amounts: Amounts) -> Bundle:
        return {house: units for house, units in zip(self.s.houses, amounts, strict=True) if units}

    def rows(self, outcome: Outcome) -> Rows:
        return dict(zip(self.s.agents, map(self.bundle, outcome), strict=True))

    def market(self, rankings: Rankings) -> Setting:
        def classes(ranks: Ranks) -> list[list[str]]:
            pairs = list(zip(self.s.houses, ranks, strict=True))
            return [[h for h, rank in pairs if rank == k] for k in range(max(ranks) + 1)]

        return replace(self.s, ranked=dict(zip(self.s.agents, map(classes, rankings), strict=True)))

    def _enter(self, entry: Entry, orders: list[Order]) -> None:
        standings = [
            (*owner, ranks) for owner, ranks in zip(self._owners, entry.rankings, strict=True)
        ]
        require(tuple(sorted(standings)) not in self._outcomes, "two entries are one profile")
        for order in orders:
            moved = [(i, renamed(e, order), renamed(ranks, order)) for i, e, ranks in standings]
            outcome = self._outcomes.setdefault(tuple(sorted(moved)), {})
            for standing, row in zip(moved, entry.outcome, strict=True):
                gets = renamed(row, order)
                same = outcome.setdefault(standing, gets) == gets
                require(same, "renaming gives one profile two outcomes")


def house_renamings(question: Question, with_agents: bool) -> Iterator[Renaming]:
    """For each order of the houses, one renaming that keeps the endowment, if there is one."""
    s = question.s
    for houses in permutations(s.houses):
        new = Renaming.read(s, {"houses": houses})
        if with_agents:
            owners = defaultdict(list)
            for i in reversed(s.agents):
                owners[frozenset(s.owns[i].items())].append(i)
            heirs = (owners[frozenset(row.items())] for row in new.rows(s.owns).values())
            agents = [each.pop() for each in heirs if each]
            if len(agents) == len(s.agents):
                new = Renaming.read(s, {"agents": agents, "houses": houses})
        if question.keeps_endowment(new):
            yield new


def order_of(new: Renaming) -> Order:
    return tuple(map(list(new.houses.values()).index, new.houses))


def renamed(row: tuple[Any, ...], order: Order) -> tuple[Any, ...]:
    return tuple([row[k] for k in order])
