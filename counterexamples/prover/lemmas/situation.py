"""The facts at one profile as rows over numbered unknowns, and the clause that a point breaks.

The first unknowns are the outcome there. Where an axiom has cases, a copy follows for each
neighbour, of which only the lemmas are known.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from checkers.language.facts import Fact
from checkers.language.linear import Number
from checkers.programs.inequalities import HalfSpace
from counterexamples.prover.lemmas.links import (
    NO_ONE_AGENT,
    ProfileLink,
    ProfileLinks,
    without_parameter,
)
from counterexamples.prover.lemmas.quantities import NOISE, Bounds, Quantities, Slots, exact
from counterexamples.prover.lemmas.splitting import Splitter, Stated
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.proof import AmountBound
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import Renaming

_MOST_PROFILES_KEPT = 5000


class Neighbour(NamedTuple):
    """What is known across a link, in the names on this side."""

    link: ProfileLink
    bounds: Bounds


class LemmaContext:
    """What all visits under one question share. One that is `like` it lends what it can."""

    def __init__(self, question: Question, like: "LemmaContext | None" = None) -> None:
        self.question, market = question, question.domain.market
        self.quantities = Quantities(market, question.balanced)
        self.links: ProfileLinks = ProfileLinks(
            question, self.quantities, like.links if like else None
        )
        self.cells = list(product(market.agents, market.houses))
        self._place = {cell: k for k, cell in enumerate(self.cells)}
        self.basics = [self.stated(fact, 0) for fact in (*question.supply, *question.totals)]
        self._situations: dict[Profile, Situation] = {}
        self._across: dict[object, list[Stated]] = {}

    def stated(self, fact: Fact, *copies: int) -> Stated:
        place, size = self._place, len(self.cells)
        rows = []
        for form, strict in fact.options:
            terms: dict[int, Number] = {}
            for variable, factor in form.items():
                if variable:
                    unknown = copies[variable[0]] * size + place[variable[1:]]
                    terms[unknown] = terms.get(unknown, 0) + factor
            rows.append(HalfSpace(tuple(terms), tuple(terms.values()), form.get(None, 0), strict))
        return Stated(fact, copies, tuple(rows))

    def at(self, profile: Profile) -> "Situation":
        if profile not in self._situations:
            if len(self._situations) == _MOST_PROFILES_KEPT:
                self._situations.clear()
            self._situations[profile] = Situation(self, profile)
        return self._situations[profile]

    def bound(self, slot: int, bound: float) -> AmountBound:
        market, (agent, houses, sign) = self.question.domain.market, self.quantities.quantity(slot)
        names = tuple(market.houses[house] for house in houses)
        return AmountBound(market.agents[agent], names, sign > 0, sign * exact(bound))

    def denial(self, slot: int, bound: float) -> Fact:
        return Fact(
            "denial", {}, (self.bound(slot, bound).inequality(denied=True),), "the opposite"
        )

    def bound_row(self, slot: int, bound: float, copy: int = 0) -> HalfSpace:
        agent, houses, sign = self.quantities.quantity(slot)
        first = copy * len(self.cells) + agent * self.quantities.houses
        return HalfSpace(tuple(first + h for h in houses), (sign,) * len(houses), -exact(bound))

    def across(self, profile: Profile, link: ProfileLink, copy: int) -> list[Stated]:
        """The facts that join this outcome to a neighbour's, and the totals there."""
        key = link.agent, profile[link.agent], link.there[link.agent], copy
        if link.agent == NO_ONE_AGENT or (facts := self._across.get(key)) is None:
            distinct: dict[object, Stated] = {}
            for fact, here in self.links.facts(profile, link):
                each = self.stated(fact, *((0, copy) if here else (copy, 0)))
                distinct.setdefault(frozenset(map(_unordered, each.rows)), each)
            rows = self.rows_used(list(distinct.values()), copy)
            totals = self.question.totals
            facts = [*distinct.values()]
            facts += (self.stated(f, copy) for i in rows for f in totals[2 * i : 2 * i + 2])
            if self.links.is_like_others(profile, link):
                self._across[key] = facts
        return facts

    def rows_used(self, facts: Sequence[Stated], copy: int) -> list[int]:
        """The agents of whom these facts speak in a copy."""
        agents, houses = self.quantities.agents, self.quantities.houses
        lines = {
            unknown // houses for each in facts for row in each.rows for unknown in row.unknowns
        }
        return sorted(line % agents for line in lines if line // agents == copy)

    def slots_there(self, link: ProfileLink) -> Slots:
        """For each slot of a neighbour, the slot of the profile that stands for it."""
        images, count = self.quantities.images(link.renaming.houses), self.quantities.count
        slots: Slots = np.add.outer(np.array(link.renaming.agents) * count, images).ravel()
        return slots


class Situation:
    """The facts about one profile's outcome."""

    def __init__(self, context: LemmaContext, profile: Profile) -> None:
        self._context, self.profile = context, profile
        question = context.question
        own, looped = question.outcome_facts(profile), question.facts_with_itself(profile)
        listed = [context.stated(fact, 0) for fact in without_parameter(question, own)]
        listed += (context.stated(fact, 0, 0) for fact in without_parameter(question, looped))
        distinct = {each.rows: each for each in listed}.values()
        self.plain = [*context.basics, *(each for each in distinct if len(each.rows) == 1)]
        self.cases = [each for each in distinct if len(each.rows) != 1]
        self._learners = [
            learn for each in question.of_outcomes if (learn := each.axiom.learn_from_support)
        ]
        self._learnt: dict[tuple[int, ...], Splitter | None] = {}
        self._known: dict[object, Stated] = {}

    def against_support(self, point: Sequence[float]) -> Splitter | None:
        """The unlisted clauses, if any, that rule out holding all that a point holds."""
        if not self._learners:
            return None
        held = tuple(k for k in range(len(self._context.cells)) if point[k] > NOISE)
        if held not in self._learnt:
            learnt = self._learn(held)
            self._learnt[held] = Splitter(learnt) if learnt else None
        return self._learnt[held]

    @cached_property
    def orbits(self) -> dict[int, tuple[int, Renaming]]:
        """Each slot that only renames an earlier one, with that one and the renaming from it."""
        quantities, symmetry = self._context.quantities, self._context.question.symmetry
        return symmetry.orbits(self.profile, range(len(quantities.trivial)), quantities.moved)

    @cached_property
    def firsts(self) -> Slots:
        """For each slot, the first that it renames."""
        firsts = np.arange(len(self._context.quantities.trivial))
        firsts[list(self.orbits)] = [first for first, _ in self.orbits.values()]
        return firsts

    def symmetric(self, bounds: Bounds) -> Bounds:
        """Each bound raised to the best among its renamings."""
        if not self.orbits:
            return bounds
        best = bounds.copy()
        np.maximum.at(best, self.firsts, bounds)
        return best[self.firsts]

    def _learn(self, held: Sequence[int]) -> list[Stated]:
        context = self._context
        market, cells = (
            context.question.domain.market_at(self.profile),
            [context.cells[k] for k in held],
        )
        learnt = []
        for fact in next(filter(None, (learn(market, cells) for learn in self._learners)), ()):
            key = frozenset(fact.zeros())
            if key not in self._known:
                self._known[key] = context.stated(fact, 0)
            learnt.append(self._known[key])
        return learnt


def _unordered(row: HalfSpace) -> object:
    return frozenset(zip(row.unknowns, row.factors, strict=True)), row.constant, row.strict
