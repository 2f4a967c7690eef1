"""One unknown assignment for each of some markets, and the search for ones with given axioms."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from math import floor

from checkers.existence.refutation import Placed, Refutation
from checkers.existence.refute import refute
from checkers.existence.z3_clauses import ClauseSolver
from checkers.language.axiom import Axiom
from checkers.language.facts import Fact, supply_facts, unknowns
from checkers.language.linear import Inequality
from fttc_exact import Assignment, Market
from fttc_exact.model.amounts import format_amount

_LESSONS_BEFORE_THOROUGH = 6


class Learner:
    """Finds the clauses that axioms do not list, from the assignments that break them."""

    def __init__(self, axioms: Sequence[Axiom], whole: bool) -> None:
        self._axioms, self._whole = axioms, whole
        self._lessons = Counter[int]()
        self._sound: set[tuple[int, Assignment]] = set()

    def broken(self, profile: int, market: Market, x: Assignment) -> list[Fact]:
        """Some of those that `x` breaks in a numbered market, the cheapest to find first."""
        if (profile, x) in self._sound:
            return []
        if self._whole and (fractions := list(_whole_facts(market, x))):
            return fractions
        support = [(agent, house) for agent, row in x.held.items() for house in row]
        for axiom in self._axioms:
            if axiom.learn_from_support and (facts := axiom.learn_from_support(market, support)):
                return facts
        thorough = self._lessons[profile] >= _LESSONS_BEFORE_THOROUGH
        for axiom in self._axioms:
            if axiom.learn and (facts := axiom.learn(market, x, self._whole, thorough)):
                self._lessons[profile] += 1
                return facts
        self._sound.add((profile, x))
        return []


class Problem:
    """z3 proposes assignments; the axioms turn each fault into a clause, until either stops.

    `balanced` says that one of the axioms is `balanced`, which shortens some clauses.
    """

    def __init__(self, axioms: Sequence[Axiom], whole: bool, balanced: bool = False) -> None:
        self.markets: list[Market] = []
        self._axioms = [a for a in axioms if a.relation is None]
        self._learner, self._balanced = Learner(self._axioms, whole), balanced
        self._solver = ClauseSolver()
        self._facts: list[Placed] = []

    def add_market(self, market: Market) -> int:
        """Add a profile, and give its number."""
        profile = len(self.markets)
        self.markets.append(market)
        self.add_facts(supply_facts(market), profile)
        for axiom in self._axioms:
            self.add_facts(axiom.facts(market, self._balanced), profile)
        return profile

    def add_facts(self, facts: Iterable[Fact], profile: int, other: int | None = None) -> None:
        for fact in facts:
            self._add(Placed(fact, profile, other))

    def solve(self, profiles: Collection[int]) -> dict[int, Assignment] | None:
        """An assignment for each of these profiles that has all the axioms, or None if none can."""
        among = set(profiles)
        while self._solver.solve(
            k for k, placed in enumerate(self._facts) if among.issuperset(placed.profiles)
        ):
            held: dict[int, dict[str, dict[str, Fraction]]]
            held = {p: {agent: {} for agent in self.markets[p].agents} for p in profiles}
            for (p, agent, house), amount in self._solver.solution().items():
                if p in held:
                    held[p][agent][house] = amount
            outcomes = {p: Assignment(self.markets[p].houses, rows) for p, rows in held.items()}
            known = len(self._facts)
            for p, x in outcomes.items():
                self.add_facts(self._learner.broken(p, self.markets[p], x), p)
            if len(self._facts) == known:
                return outcomes
        return None

    def refutation(self) -> Refutation:
        """Why the last `solve` found nothing."""
        needed = self._fewest(self._solver.conflict())
        zeros = self._forced_zeros(needed)
        return refute(zeros + [self._facts[k] for k in needed], len(zeros), self._solver.context)

    def _fewest(self, conflict: list[int]) -> list[int]:
        """A smaller conflict has a shorter proof. z3 is slow beside unused clauses."""
        small = ClauseSolver(self._solver.context)
        needed = [small.add(self._facts[k].options()) for k in conflict]
        for k in reversed(list(needed)):
            if k in needed and not small.solve(other for other in needed if other != k):
                needed = small.conflict()
        return [conflict[k] for k in needed]

    def _add(self, placed: Placed) -> int:
        number = self._solver.add(placed.options())
        self._facts.append(placed)
        return number

    def _forced_zeros(self, needed: list[int]) -> list[Placed]:
        """Holdings that cycles rule out. Shown once, they spare later cases the repetition."""
        cycles = [k for k in needed if len(self._facts[k].fact.zeros()) > 1]
        facts = cycles + [k for k in needed if len(self._facts[k].fact.options) == 1]
        scratch, zeros = ClauseSolver(self._solver.context), []
        known = [scratch.add(self._facts[k].options()) for k in facts]
        if not scratch.solve(known):
            return []
        for cycle in map(self._facts.__getitem__, cycles):
            for agent, house in cycle.fact.zeros():
                holding = Placed(_holding(agent, house), cycle.profile)
                if not scratch.solve([*known, scratch.add(holding.options()[:1])]):
                    zeros.append(holding)
                    break
        return zeros


def _holding(agent: str, house: str) -> Fact:
    options = Inequality({(0, agent, house): 1}, True), Inequality({(0, agent, house): -1})
    wording = "agent {agent} has some of {house}, or none"
    return Fact("holding", {"agent": agent, "house": house}, options, wording)


def _whole_facts(market: Market, x: Assignment) -> Iterator[Fact]:
    unknown = unknowns(market)
    for agent, row in x.held.items():
        for house, amount in row.items():
            if amount.denominator != 1:
                has, below = unknown[agent][house], floor(amount)
                fields = {"agent": agent, "house": house, "at_most": format_amount(below)}
                (clause,) = ((has <= below) | (has >= below + 1)).clauses
                yield Fact("whole", fields, clause, "houses are whole")
