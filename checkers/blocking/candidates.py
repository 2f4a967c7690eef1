"""The blocking question in whole units: what each possible member brings, and what it needs.

A bundle is SD at least x(i) exactly when it can cover, for each class that i holds, that amount
with houses of that class or better. So a row of x becomes a few needs, each with a set of houses.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import chain
from typing import NamedTuple

from fttc_exact import Assignment, Market, Preference
from fttc_exact.deadline import check_time
from fttc_exact.integers.lattice import Lattice, Units, lattice_through

Label = str | list[str | None]


class Gain(Enum):
    """Who must be strictly better off for a coalition to block."""

    EVERY = auto()
    SOME = auto()
    WHOLE_HOUSE = auto()  # every member gains a whole house, which its needs already include

    @staticmethod
    def of(whole: bool, strict: bool) -> "Gain":
        """Whoever blocks the strict core can do so in whole units, so `whole` is idle there."""
        return Gain.SOME if strict else Gain.WHOLE_HOUSE if whole else Gain.EVERY


class Need(NamedTuple):
    """`units` of the houses in `accepts`. Those in `better` would be a gain."""

    accepts: int
    better: int
    units: int


class Candidate(NamedTuple):
    """An agent as a possible member. `label` is its name in a certificate."""

    agent: int
    owns: Units
    needs: tuple[Need, ...]
    label: Label

    def raised(self, need: int | None, units: int, everything: int) -> "Candidate":
        """With `units` of one need moved to better houses; None adds `units` of anything."""
        if need is None:
            return self._replace(needs=(*self.needs, Need(everything, 0, units)))
        old = self.needs[need]
        split = Need(old.better, 0, units), old._replace(units=old.units - units)
        needs = (
            *self.needs[:need],
            *(part for part in split if part.units),
            *self.needs[need + 1 :],
        )
        return self._replace(needs=needs)


@dataclass(frozen=True)
class BlockingQuestion:
    """Can some of these candidates block?"""

    lattice: Lattice
    candidates: tuple[Candidate, ...]
    gain: Gain

    @property
    def houses(self) -> int:
        return len(self.lattice.position)

    @property
    def everything(self) -> int:
        return (1 << self.houses) - 1

    def one_each(self, chosen: Iterable[int]) -> list[int]:
        """With whole houses an agent is several candidates, of which one can join."""
        return list({self.candidates[j].agent: j for j in chosen}.values())


def blocking_question(market: Market, x: Assignment, gain: Gain) -> BlockingQuestion:
    """Whether a coalition can improve on `x` from its own endowments."""
    lattice = lattice_through(market, x)
    endowments = _shared(lattice.rows(market.endowment))
    rows = zip(market.preferences.items(), endowments, x.held.values(), strict=True)
    candidates: list[Candidate] = []
    for agent, ((name, preference), owns, bundle) in enumerate(rows):
        check_time()
        by_class: dict[int, int] = {}
        for house, units in lattice.units(bundle).items():
            rank = preference.rank[market.houses[house]]
            by_class[rank] = by_class.get(rank, 0) + units
        candidate = Candidate(agent, owns, tuple(_needs(lattice, preference, by_class)), name)
        if gain is not Gain.WHOLE_HOUSE:
            candidates.append(candidate)
            continue
        everything = (1 << len(market.houses)) - 1
        candidates.append(candidate.raised(None, 1, everything)._replace(label=[name, None]))
        for need, rank in enumerate(sorted(by_class)):
            if rank:
                label: list[str | None] = [name, preference.classes[rank][0]]
                candidates.append(candidate.raised(need, 1, everything)._replace(label=label))
    return BlockingQuestion(lattice, tuple(candidates), gain)


def _shared(rows: list[Units]) -> list[Units]:
    """Equal rows as one object, which is then priced once."""
    first: dict[frozenset[tuple[int, int]], Units] = {}
    objects = {id(row): row for row in rows}
    shared = {key: first.setdefault(frozenset(row.items()), row) for key, row in objects.items()}
    return [shared[id(row)] for row in rows]


def _needs(lattice: Lattice, preference: Preference, by_class: dict[int, int]) -> Iterator[Need]:
    classes, accepts, done = preference.classes, 0, 0
    for rank in sorted(by_class):
        better = accepts | lattice.house_set(chain.from_iterable(classes[done:rank]))
        if rank + 1 == len(classes):
            accepts = (1 << len(lattice.position)) - 1
        else:
            accepts = better | lattice.house_set(classes[rank])
        done = rank + 1
        yield Need(accepts, better, by_class[rank])
