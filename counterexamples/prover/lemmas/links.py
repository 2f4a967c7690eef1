"""What carries over between two profiles that differ in one agent's ranking.

Where the axioms compare the agent's two rows linearly, a quantity that provably cannot fall takes
its bound along. Which ones do is worked out from the clauses, so a user's axiom carries too.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from checkers.language.facts import Fact
from checkers.language.linear import Number
from checkers.programs.inequalities import Row, SumProgram
from counterexamples.prover.lemmas.quantities import Quantities, Slots
from counterexamples.prover.profiles.domain import Profile, Ranks, changed
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import Renaming

Vector = tuple[Number, ...]  # v says that v · (row here - row there) >= 0

_MOST_LISTS_KEPT = 20_000


class Sum(NamedTuple):
    """`scale` times a quantity's vector is this sum of others."""

    scale: int
    weights: Mapping[Vector, int]


class Carry(NamedTuple):
    """The quantities that are no lower here than there, and those that are no higher.

    `sums` shows each of the former. `facts` finds a vector's fact: its place among those of one
    side, and whether that side's truth is here.
    """

    inward: Slots
    outward: Slots
    has_cases: bool  # the axioms say more than that
    sums: Mapping[int, Sum]
    facts: Mapping[Vector, tuple[int, bool]]


class Link(NamedTuple):
    """`agent` states otherwise, which gives `there`. `renaming` turns that into `standing`."""

    agent: int
    there: Profile
    standing: Profile
    renaming: Renaming


class Links:
    """The neighbours of profiles: one step away, or with `far` any misreport away."""

    def __init__(self, question: Question, quantities: Quantities, like: "Links | None") -> None:
        self._question, self._quantities = question, quantities
        self._links: dict[tuple[Profile, object], list[Link]] = {}
        self._by_outline: dict[Profile, dict[Profile, list[tuple[int, Profile]]]] = {}
        self._carries: dict[tuple[Ranks, Ranks], Carry] = {}
        self._sums: dict[frozenset[Vector], dict[int, Sum]] = {}
        if like and like._question.balanced == question.balanced:
            self._sums = like._sums
            if like._question.of_misreports == question.of_misreports:
                self._carries = like._carries

    def of(self, profile: Profile, far: bool) -> Sequence[Link]:
        if (profile, far) not in self._links:
            if len(self._links) > _MOST_LISTS_KEPT:
                self._links.clear()
            domain, stands_for = self._question.domain, self._question.symmetry.stands_for
            self._links[profile, far] = [
                Link(agent, there, *stands_for(there))
                for agent, truth in enumerate(profile)
                for stated in (domain.rankings() if far else domain.nearby(truth))
                if stated != truth
                for there in [changed(profile, agent, stated)]
            ]
        return self._links[profile, far]

    def into(self, profile: Profile, among: Collection[Profile]) -> list[Link]:
        """Those, any misreport away, that lead to some profiles."""
        if profile not in self._by_outline:
            outlines = self._by_outline.setdefault(profile, {})
            for agent, truth in enumerate(profile):
                for stated in self._question.domain.rankings():
                    if stated != truth:
                        there = changed(profile, agent, stated)
                        outlines.setdefault(_outline(there), []).append((agent, there))
        stands_for, links = self._question.symmetry.stands_for, list[Link]()
        for outline in {_outline(each) for each in among} & self._by_outline[profile].keys():
            if (profile, outline) not in self._links:
                pairs = self._by_outline[profile][outline]
                self._links[profile, outline] = [
                    Link(*each, *stands_for(each[1])) for each in pairs
                ]
            links += (link for link in self._links[profile, outline] if link.standing in among)
        return sorted(links)

    def facts(self, profile: Profile, link: Link) -> Iterator[tuple[int, Fact, bool]]:
        """Each fact with its place on its side, and whether the truth in it is here."""
        facts, agent = self._question.misreport_facts, link.agent
        for truth, told, here in (profile, link.there, True), (link.there, profile, False):
            yield from ((k, fact, here) for k, fact in enumerate(facts(truth, agent, told[agent])))

    def carry(self, profile: Profile, link: Link) -> Carry:
        truth, stated = key = profile[link.agent], link.there[link.agent]
        if (carry := self._carries.get(key)) is None:
            # In this order of the houses, few links differ.
            order = tuple(sorted(range(len(truth)), key=lambda h: (truth[h], stated[h])))
            vectors = {
                self._vector(fact, here, link.agent, order): (index, here)
                for index, fact, here in self.facts(profile, link)
            }
            facts = {vector: fact for vector, fact in vectors.items() if vector}
            linear = frozenset(facts)
            inward = self._sums_of(linear)
            outward = self._sums_of(frozenset(tuple(-f for f in vector) for vector in linear))
            images = self._quantities.images(order)
            sums = {int(images[number]): each for number, each in inward.items()}
            slots = np.array(list(sums), np.intp), images[list(outward)]
            carry = Carry(*slots, None in vectors, sums, facts)
            if self._question.only_own_rankings_matter:
                self._carries[key] = carry
        return carry

    def _vector(self, fact: Fact, here: bool, agent: int, order: Sequence[int]) -> Vector | None:
        """None unless the fact is one comparison of the same sum of the agent's two rows."""
        if len(fact.options) != 1 or fact.options[0].strict:
            return None
        market, form = self._question.domain.market, fact.options[0].form
        cells = [(market.agents[agent], market.houses[h]) for h in order]
        near, far = ([form.get((side, *cell), 0) for cell in cells] for side in (1 - here, +here))
        plain = len(form) == 2 * sum(map(bool, near)) and near == [-factor for factor in far]
        return tuple(near) if plain else None

    def _sums_of(self, vectors: frozenset[Vector]) -> dict[int, Sum]:
        if vectors not in self._sums:
            m = self._quantities.houses
            totals = {(1,) * m, (-1,) * m} if self._question.balanced else set()
            offered = sorted(vectors | totals)
            program = SumProgram(2 * m)
            numbers = [program.add(_difference(vector)) for vector in offered]
            self._sums[vectors] = sums = {}
            for number, wanted in enumerate(self._quantities.vectors.astype(int).tolist()):
                denial = program.add(_difference([-factor for factor in wanted], strict=True))
                if weights := program.solve([*numbers, denial]):
                    sums[number] = Sum(
                        weights.pop(denial), {offered[k]: w for k, w in weights.items()}
                    )
        return self._sums[vectors]


def _outline(profile: Profile) -> Profile:
    """What no renaming changes, and is much quicker to find than the profile's class."""
    return tuple(sorted(map(tuple, map(sorted, zip(*profile, strict=True)))))


def _difference(vector: Sequence[Number], strict: bool = False) -> Row:
    return Row(tuple(range(2 * len(vector))), (*vector, *(-f for f in vector)), 0, strict)
