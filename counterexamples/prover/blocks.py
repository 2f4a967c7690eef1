"""Several profiles at once, in z3, for what bounds on one at a time cannot show.

Where an axiom has cases, an argument may need that two amounts are equal, whatever they are. A
block keeps such relations. It only searches: what it finds is argued afresh, in joint.py.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from networkx.utils import UnionFind

from checkers.existence.refutation import Placed
from checkers.existence.z3_clauses import ClauseSolver
from checkers.language.facts import Fact
from checkers.language.linear import Form, Inequality, Variable, weighted
from counterexamples.prover.lemmas.handover import Handover
from counterexamples.prover.lemmas.quantities import NOISE, Bounds, exact
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.profiles.domain import Profile


class Block:
    """The outcomes at some profiles, within the lemmas, and linked where they are a step apart."""

    def __init__(self, search: LemmaSearch, profiles: Sequence[Profile]) -> None:
        self._context, self._handover = search.context, Handover(search)
        self._number = {profile: k for k, profile in enumerate(profiles)}
        self._solver, self._required = ClauseSolver(), set[object]()
        self._meaning = self._fewest_unknowns()
        for profile, k in self._number.items():
            self._require(self._facts_at(profile, k))

    def outcomes(self, wish: Placed | None = None) -> list[Bounds] | None:
        """The cells at each profile in some solution, or None if there is none."""
        wishes = [self._solver.add(self._options(wish))] if wish else []
        while self._solver.solve(wishes):
            amounts: dict[Variable | None, float] = {None: 1}
            amounts.update((v, float(a)) for v, a in self._solver.solution().items())
            cells = [
                sum(f * amounts.get(v, 0) for v, f in m.items()) for m in self._meaning.values()
            ]
            points = np.array(cells, float).reshape(len(self._number), -1)
            if not self._require(
                Placed(fact, k)
                for profile, k in self._number.items()
                for fact in self._ruling_out(profile, points[k])
            ):
                return list(points)
        return None

    def _fewest_unknowns(self) -> dict[Variable, Form]:
        """Cells that must be equal share an unknown, and those that are settled need none."""
        context, settled = self._context, {}
        same: UnionFind[Variable] = UnionFind()
        houses = context.question.domain.market.houses
        for profile, k in self._number.items():
            lows, highs = context.quantities.lows_and_highs(self._handover.bounds(profile))
            for cell, low, high in zip(context.cells, lows.flat, highs.flat, strict=True):
                if high - low < NOISE:
                    settled[k, *cell] = exact(low)
            for link in context.links.of(profile, far=False):
                if link.there in self._number:
                    carried = context.links.carry(profile, link).sums
                    agent = context.question.domain.market.agents[link.agent]
                    for h, house in enumerate(houses):
                        if h in carried and h + len(houses) in carried:
                            same.union((k, agent, house), (self._number[link.there], agent, house))
        known = {same[variable]: amount for variable, amount in settled.items()}
        every = ((k, *cell) for k in self._number.values() for cell in context.cells)
        return {v: {None: known[same[v]]} if same[v] in known else {same[v]: 1} for v in every}

    def _facts_at(self, profile: Profile, k: int) -> Iterable[Placed]:
        context = self._context
        situation = context.at(profile)
        own = (each.fact for each in (*situation.plain, *situation.cases) if each.copies == (0,))
        _, highs = context.quantities.lows_and_highs(self._handover.bounds(profile))
        likely = [each.fact for each in situation.against_pairs(np.flatnonzero(highs > NOISE))]
        yield from (Placed(fact, k) for fact in (*own, *self._handover.known(profile), *likely))
        for link in context.links.of(profile, far=False):
            if link.there in self._number:
                facts = context.question.misreport_facts(
                    profile, link.agent, link.there[link.agent]
                )
                yield from (Placed(fact, k, self._number[link.there]) for fact in facts)

    def _ruling_out(self, profile: Profile, point: Bounds) -> list[Fact]:
        return [each.fact for each in self._context.at(profile).against_support(point.tolist())]

    def _require(self, facts: Iterable[Placed]) -> bool:
        """Whether any of them was new."""
        before = len(self._required)
        for options in map(self._options, facts):
            key = tuple((frozenset(form.items()), strict) for form, strict in options)
            trivial = any(option.holds(lambda _: 0) for option in options if not any(option.form))
            if not trivial and key not in self._required:
                self._required.add(key)
                self._solver.require(options)
        return len(self._required) > before

    def _options(self, placed: Placed) -> list[Inequality]:
        at, meaning = placed.profiles, self._meaning
        one: Form = {None: 1}
        return [
            Inequality(
                weighted(
                    (factor, meaning[at[v[0]], v[1], v[2]] if v else one)
                    for v, factor in form.items()
                ),
                strict,
            )
            for form, strict in placed.fact.options
        ]
