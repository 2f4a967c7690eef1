"""The links between related profiles, and the bounds that carry over them.

Where one agent misreports and the axioms compare the agent's two rows linearly, a quantity that
provably cannot fall takes its bound along. Which ones do is worked out from the clauses, so a
user's axiom carries too.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from checkers.language.facts import Fact
from checkers.language.linear import Number
from checkers.language.relation import MISREPORT
from checkers.programs.inequalities import HalfSpace, SumProgram
from counterexamples.prover.lemmas.quantities import Quantities, Slots
from counterexamples.prover.profiles.domain import Profile, sole_liar
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import Renaming

Vector = tuple[Number, ...]  # v says that v · (row here - row there) >= 0

NO_ONE_AGENT = -1

_MOST_LISTS_KEPT = 20_000
_MOST_CARRIES_KEPT = 100_000


class Carried(NamedTuple):
    """Why a quantity carries over: `scale` times its vector is this sum of others."""

    scale: int
    weights: Mapping[Vector, int]


class Carry(NamedTuple):
    """The quantities that are no lower here than there, and those that are no higher.

    `sums` shows each of the former.
    """

    inward: Slots
    outward: Slots
    has_cases: bool  # the axioms say more than that
    sums: Mapping[int, Carried]


_NOTHING_CARRIES = Carry(np.array([], np.intp), np.array([], np.intp), True, {})


class ProfileLink(NamedTuple):
    """A link to the profile `there`, which `renaming` turns into its `representative`.

    `agent` is the one whose ranking differs there, or NO_ONE_AGENT.
    """

    agent: int
    there: Profile
    representative: Profile
    renaming: Renaming


class ProfileLinks:
    """The links from each representative: to its neighbours, and any that were added."""

    def __init__(
        self, question: Question, quantities: Quantities, like: "ProfileLinks | None"
    ) -> None:
        self._question, self._quantities = question, quantities
        self._links: dict[tuple[Profile, object], list[ProfileLink]] = {}
        self._added: dict[Profile, dict[Profile, ProfileLink]] = {}
        self._by_outline: dict[Profile, dict[Profile, list[Profile]]] = {}
        self._carries: dict[object, Carry] = {}
        self._sums: dict[frozenset[Vector], dict[int, Carried]] = {}
        if like and like._question.balanced == question.balanced:
            self._sums = like._sums
            theirs = like._question
            if (theirs.of_links, theirs.ignored) == (question.of_links, question.ignored):
                self._carries = like._carries
        for profile, added in like._added.items() if like else ():
            for there in added:
                self.add(profile, there)

    def to(self, there: Profile, profile: Profile | None = None) -> ProfileLink:
        """The link to any profile. Without the one that it is from, it only finds lemmas there."""
        liar = None if profile is None else sole_liar(profile, there)
        agent = NO_ONE_AGENT if liar is None else liar
        return ProfileLink(agent, there, *self._question.symmetry.representative(there))

    def add(self, profile: Profile, other: Profile) -> None:
        """Link two related profiles from now on, both ways."""
        for here, there in (profile, other), (other, profile):
            representative, renaming = self._question.symmetry.representative(here)
            if (there := renaming.profile(there)) != representative:
                added = self._added.setdefault(representative, {})
                added[there] = self.to(there, representative)

    def of(self, profile: Profile) -> Sequence[ProfileLink]:
        if (profile, None) not in self._links:
            if len(self._links) > _MOST_LISTS_KEPT:
                self._links.clear()
            question = self._question
            renamed = (other for _, other in question.renamed(profile, question.symmetry))
            for other in (*question.few_related(profile), *renamed):
                self.add(profile, other)
            self._links[profile, None] = [self.to(p, profile) for p in question.neighbours(profile)]
        return self._with_added(profile, self._links[profile, None])

    def into(self, profile: Profile, among: Collection[Profile]) -> list[ProfileLink]:
        """Those that lead to some representatives, by any one misreport or an added link."""
        if profile not in self._by_outline:
            self.of(profile)
            outlines = self._by_outline.setdefault(profile, {})
            for there in MISREPORT.reports(profile, self._question.domain.choices):
                outlines.setdefault(_outline(there), []).append(there)
        links = list[ProfileLink]()
        for outline in {_outline(each) for each in among} & self._by_outline[profile].keys():
            if (profile, outline) not in self._links:
                others = self._by_outline[profile][outline]
                self._links[profile, outline] = [self.to(there, profile) for there in others]
            links += self._links[profile, outline]
        return sorted(k for k in self._with_added(profile, links) if k.representative in among)

    def facts(self, profile: Profile, link: ProfileLink) -> Iterator[tuple[Fact, bool]]:
        """Each fact about the two outcomes, and whether its outcome 0 is the one here."""
        question = self._question
        for first, second, here in (profile, link.there, True), (link.there, profile, False):
            facts = question.link_facts(first, second)
            for renaming, other in question.renamed(first, question.symmetry):
                facts += question.renaming_facts(renaming) if other == second else ()
            yield from ((fact, here) for fact in without_parameter(question, facts))

    def is_like_others(self, profile: Profile, link: ProfileLink) -> bool:
        """Whether its facts are those of every link on which its agent has these two rankings."""
        question, ends = self._question, (profile, link.there)
        return (
            question.depends_on_own_rankings(*ends)
            and question.depends_on_own_rankings(*ends[::-1])
            and all(
                other != link.there for _, other in question.renamed(profile, question.symmetry)
            )
        )

    def carry(self, profile: Profile, link: ProfileLink) -> Carry:
        if link.agent == NO_ONE_AGENT:
            return _NOTHING_CARRIES
        truth, stated = profile[link.agent], link.there[link.agent]
        alike = self._question.symmetry.first_alike(link.agent), truth, stated
        if (carry := self._carries.get(alike) or self._carries.get((profile, link.there))) is None:
            vectors = self.vectors(profile, link)
            linear = frozenset(filter(None, vectors))
            inward = self._sums_of(linear)
            outward = self._sums_of(frozenset(tuple(-f for f in vector) for vector in linear))
            images = self._quantities.images(_house_order(profile, link))
            sums = {int(images[number]): each for number, each in inward.items()}
            slots = np.array(list(sums), np.intp), images[list(outward)]
            carry = Carry(*slots, None in vectors, sums)
            if len(self._carries) > _MOST_CARRIES_KEPT:
                self._carries.clear()
            self._carries[
                alike if self.is_like_others(profile, link) else (profile, link.there)
            ] = carry
        return carry

    def vectors(
        self, profile: Profile, link: ProfileLink
    ) -> dict[Vector | None, tuple[Fact, bool]]:
        """The link's facts by their vectors. One of those that have none is under None."""
        order = _house_order(profile, link)
        return {
            self._vector(fact, here, link.agent, order): (fact, here)
            for fact, here in self.facts(profile, link)
        }

    def _with_added(self, profile: Profile, links: list[ProfileLink]) -> list[ProfileLink]:
        if added := self._added.get(profile):
            return list(({link.there: link for link in links} | added).values())
        return links

    def _vector(self, fact: Fact, here: bool, agent: int, order: Sequence[int]) -> Vector | None:
        """None unless the fact is one comparison of the same sum of the agent's two rows."""
        if len(fact.options) != 1 or fact.options[0].strict:
            return None
        market, form = self._question.domain.market, fact.options[0].form
        cells = [(market.agents[agent], market.houses[h]) for h in order]
        near, far = ([form.get((side, *cell), 0) for cell in cells] for side in (1 - here, +here))
        plain = len(form) == 2 * sum(map(bool, near)) and near == [-factor for factor in far]
        return tuple(near) if plain else None

    def _sums_of(self, vectors: frozenset[Vector]) -> dict[int, Carried]:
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
                    sums[number] = Carried(
                        weights.pop(denial), {offered[k]: w for k, w in weights.items()}
                    )
        return self._sums[vectors]


def without_parameter(question: Question, facts: Iterable[Fact]) -> Iterable[Fact]:
    """A lemma holds at every value of a parameter, so it uses no fact that has one."""
    return (fact for fact in facts if not fact.parameters()) if question.objective else facts


def _house_order(profile: Profile, link: ProfileLink) -> tuple[int, ...]:
    """The order of the houses in a vector. It makes the vectors of most links the same."""
    truth, stated = profile[link.agent], link.there[link.agent]
    return tuple(sorted(range(len(truth)), key=lambda h: (truth[h], stated[h])))


def _outline(profile: Profile) -> Profile:
    """What no renaming changes, and is much quicker to find than the profile's orbit."""
    return tuple(sorted(map(tuple, map(sorted, zip(*profile, strict=True)))))


def _difference(vector: Sequence[Number], strict: bool = False) -> HalfSpace:
    return HalfSpace(tuple(range(2 * len(vector))), (*vector, *(-f for f in vector)), 0, strict)
