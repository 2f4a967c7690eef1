"""A question's facts about some profiles, as clauses over as few unknowns as will do.

Under a symmetry, a profile's outcome is its representative's, renamed, so they share their
unknowns. A cell that lemmas have settled needs none. Each clause remembers the fact that it came
from.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from checkers.existence.refutation import Placed, signed_unknown
from checkers.language.axiom import Cell
from checkers.language.facts import Fact
from checkers.language.linear import PARAMETER, Clause, Form, Inequality, Variable
from counterexamples.prover.offences import LinkCheck
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import Renaming, Symmetry
from counterexamples.prover.work import Steps
from fttc_exact import Assignment
from fttc_exact.deadline import LimitReachedError, check_time

MOST_UNKNOWNS = 50_000

_FACTS_IN_A_UNIT_OF_WORK = 4


class Known(NamedTuple):
    """The lemmas about one profile, and the amounts that they settle.

    `shared` names one unknown for cells of several members that the axioms make equal.
    """

    facts: Sequence[Fact] = ()
    settled: Mapping[Cell, Fraction] = {}
    shared: Mapping[Cell, Variable] = {}


class Wish(NamedTuple):
    """A further fact about one profile, which a solution is to have."""

    fact: Fact
    profile: Profile


class Solution(NamedTuple):
    """An outcome at each of an encoding's members, and the parameter's value if there is one."""

    outcomes: Mapping[Profile, Assignment]
    value: Fraction | None
    amounts: Mapping[Variable, Fraction]  # of the unknowns, where they are not zero


Lemmas = Callable[[Profile], Known]


class Encoding:
    """The `members` are the representatives that have unknowns. Facts are placed by `profiles`.

    `clauses[k]` says `facts[k]`. Repeats, and facts that the unknowns make true, are left out.
    """

    def __init__(self, question: Question, symmetry: Symmetry, known: Lemmas | None = None) -> None:
        self.question, self.symmetry, self._known = question, symmetry, known
        self.members: dict[Profile, dict[Cell, Form]] = {}
        self.profiles: list[Profile] = []
        self.facts: list[Placed] = []
        self.clauses: list[Clause] = []
        self.is_fully_linked = False
        self._cells = list(product(question.domain.market.agents, question.domain.market.houses))
        self._number: dict[Profile, int] = {}
        self._meaning: list[dict[Cell, Form]] = []
        self._stated: set[object] = set()
        self._waiting: dict[Profile, list[tuple[Profile, Profile, Renaming | None]]] = {}
        self._unknowns = self._seen = 0

    def add(self, profiles: Iterable[Profile]) -> Steps[None]:
        """Make these representatives members, linked to their neighbours among the members."""
        for profile in profiles:
            check_time()
            if profile not in self.members:
                self._add(profile)
                yield self._take_work()

    def require(
        self, facts: Iterable[Fact], profile: Profile, other: Profile | None = None
    ) -> None:
        """Add facts about any profiles whose representatives are members."""
        numbers = [self.number(each) for each in (profile, other) if each is not None]
        for fact in facts:
            self._seen += 1
            clause = self.clause(fact, *numbers)
            options = frozenset((frozenset(form.items()), strict) for form, strict in clause)
            key = options, len(fact.options) == 1
            if key not in self._stated and not any(map(_is_true, clause)):
                self._stated.add(key)
                self.facts.append(Placed(fact, *numbers))
                self.clauses.append(clause)

    def number(self, profile: Profile) -> int:
        if profile not in self._number:
            representative, renaming = self.symmetry.representative(profile)
            own, cells = self.members[representative], renaming.cells(self.question.domain.market)
            self._number[profile] = len(self.profiles)
            self.profiles.append(profile)
            self._meaning.append({cell: own[image] for cell, image in cells.items()})
        return self._number[profile]

    def clause(self, fact: Fact, *numbers: int) -> Clause:
        """A fact about numbered profiles, in the unknowns. Options that are false are left out."""
        meanings, options = [self._meaning[number] for number in numbers], []
        for form, strict in fact.options:
            total: Form = {}
            for variable, factor in form.items():
                if variable is None:
                    meaning: Form = {None: 1}
                elif variable[0] == PARAMETER:
                    meaning = signed_unknown(variable[1])
                else:
                    meaning = meanings[variable[0]][variable[1:]]
                for unknown, weight in meaning.items():
                    total[unknown] = total.get(unknown, 0) + weight * factor
            option = Inequality({v: factor for v, factor in total.items() if factor}, strict)
            if any(option.form) or _is_true(option):
                options.append(option)
        return tuple(options)

    def solution(self, amounts: Mapping[Variable, Fraction]) -> Solution:
        """What these amounts of the unknowns mean. One that is left out is zero."""

        def amount(form: Form) -> Fraction:
            return Fraction(sum(f * amounts.get(v, 0) if v else f for v, f in form.items()))

        market, outcomes, objective = self.question.domain.market, {}, self.question.objective
        for profile, meaning in self.members.items():
            rows: dict[str, dict[str, Fraction]] = {agent: {} for agent in market.agents}
            for (agent, house), form in meaning.items():
                if units := amount(form):
                    rows[agent][house] = units
            outcomes[profile] = Assignment(market.houses, rows)
        return Solution(
            outcomes, amount(signed_unknown(objective.parameter)) if objective else None, amounts
        )

    def link_offenders(
        self, solution: Solution, among: Iterable[Profile] | None = None
    ) -> Steps[None]:
        """Add the facts of each link that a solution breaks: among some members, or all."""
        members = dict.fromkeys(self.members if among is None else among)
        is_table = self.symmetry.order > 1
        check = LinkCheck(
            self.question,
            self.symmetry,
            solution.outcomes.__getitem__,
            solution.value,
            None if is_table else members,
        )
        for profile in members:
            for offence in check.offences(profile):
                self.require(*offence)
            yield check.take_work() + self._take_work()

    def link_all(self) -> Steps[None]:
        """Add every link's facts. The members must be the whole domain's."""
        for profile, clauses in product(self.members, self.question.of_links):
            for other in clauses.related(profile):
                self.require(clauses.between(profile, other), profile, other)
            yield self._take_work()
        self.is_fully_linked = True

    def _add(self, profile: Profile) -> None:
        question, known = self.question, self._known(profile) if self._known else Known()
        self.members[profile] = self._unknowns_at(profile, known)
        own = *question.supply, *question.totals, *question.outcome_facts(profile), *known.facts
        self.require(own, profile)
        self.require(question.facts_with_itself(profile), profile, profile)
        links = [(other, None) for other in question.neighbours(profile) if question.of_links]
        renamed = [
            (other, renaming) for renaming, other in question.renamed(profile, self.symmetry)
        ]
        for other, renaming in (*links, *renamed):
            representative = self.symmetry.representative(other)[0]
            if representative in self.members:
                self._link(profile, other, renaming)
            else:
                self._waiting.setdefault(representative, []).append((profile, other, renaming))
        for link in self._waiting.pop(profile, ()):
            self._link(*link)

    def _link(self, profile: Profile, other: Profile, renaming: Renaming | None) -> None:
        question = self.question
        facts = (
            question.renaming_facts(renaming) if renaming else question.link_facts(profile, other)
        )
        self.require(facts, profile, other)

    def _unknowns_at(self, profile: Profile, known: Known) -> dict[Cell, Form]:
        """Cells that a renaming of the profile to itself exchanges share one."""
        same, number = self.same_cells(profile), len(self.profiles)
        self._unknowns += len(self._cells) - len(same.keys() | known.settled.keys())
        if self._unknowns > MOST_UNKNOWNS:
            raise LimitReachedError(f"the search stops at {MOST_UNKNOWNS:,} unknowns")

        def meaning(cell: Cell) -> Form:
            if cell in known.settled:
                return {None: known.settled[cell]}
            first = same[cell][0] if cell in same else cell
            return {known.shared.get(cell, (number, *first)): 1}

        return {cell: meaning(cell) for cell in self._cells}

    def same_cells(self, profile: Profile) -> dict[Cell, tuple[Cell, Renaming]]:
        """Each cell of a member that shares an earlier one's unknown, with the renaming from it."""
        market = self.question.domain.market
        return self.symmetry.orbits(profile, self._cells, lambda by, cell: by.cells(market)[cell])

    def _take_work(self) -> float:
        seen, self._seen = self._seen, 0
        return seen / _FACTS_IN_A_UNIT_OF_WORK


def _is_true(option: Inequality) -> bool:
    """Whether it has no unknown, and holds."""
    return not any(option.form) and option.holds(lambda _: 0)
