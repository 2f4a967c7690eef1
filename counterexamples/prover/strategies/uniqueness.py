"""That every mechanism with the axioms agrees with the target, or one that does not.

If lemmas give every agent at least the target's amount of each class, nothing is left over, so any
mechanism agrees with it. Each such bound that is still open is denied: z3 then finds another
mechanism, or shows the bound.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from checkers.existence.refutation import Placed
from counterexamples.prover.conclusions import Possible, Unique
from counterexamples.prover.lemmas.arguing import argue
from counterexamples.prover.lemmas.deductions import cite_across
from counterexamples.prover.lemmas.quantities import NOISE
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.lemmas.writing import ProofWriter
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.renaming import Symmetry
from counterexamples.prover.strategies.attempt import Attempt, Outcome
from counterexamples.prover.strategies.blocks import by_cubes
from counterexamples.prover.strategies.proofs import by_lemmas
from counterexamples.prover.strategies.rings import rings
from counterexamples.prover.strategies.targets import as_answer, own_table
from counterexamples.prover.strategies.whole_domain import (
    certified,
    symmetries_and_none,
    whole_problem,
)
from counterexamples.prover.tables import MechanismTable
from counterexamples.prover.together.encoding import Wish
from counterexamples.prover.together.joint import JointProblem
from counterexamples.prover.work import Steps
from fttc_exact.deadline import LimitReachedError


class Pin(NamedTuple):
    """A bound that every mechanism must be shown to meet."""

    profile: Profile
    slot: int
    bound: float


def by_pinning(attempt: Attempt) -> Outcome:
    reference, search, target = attempt.reference, attempt.search, attempt.target
    assert reference
    assert target
    if search is None:
        raise LimitReachedError("a characterisation needs lemmas, which this market does not allow")
    pinning = _Pinning(attempt, search)
    for pin in _pins(search, reference.table, list(search.visits)):
        if other := (yield from pinning.decide(pin)):
            return other
    if reference.difference is None:
        return _unique(search, reference.table)
    if own := (yield from own_table(attempt, target)):
        return _unique(search, own)
    attempt.notes.append(f"{target.name} does not have the axioms.")
    return reference


class _Pinning:
    """Decides pins by the cheapest means that will, and keeps its problems for the next."""

    def __init__(self, attempt: Attempt, search: LemmaSearch) -> None:
        self._attempt, self._search, self._tried_cubes = attempt, search, False
        self._symmetries = symmetries_and_none(attempt)
        self._problems: dict[Symmetry, JointProblem] = {}

    def decide(self, pin: Pin) -> Steps[Possible | None]:
        """A mechanism that breaks the pin; or None, once the lemmas have it."""
        if self._is_shown(pin):
            return None
        wish = Wish(self._search.context.denial(pin.slot, pin.bound), pin.profile)
        if (yield from self._show_on(pin, wish, [pin.profile])):
            return None
        for symmetry in self._symmetries:
            if symmetry not in self._problems:
                self._problems[symmetry] = yield from whole_problem(self._attempt, symmetry)
            problem = self._problems[symmetry]
            if solution := (yield from problem.solve(wish)):
                table = yield from certified(problem, solution)
                return (yield from as_answer(self._attempt, Possible(table)))
            if symmetry.order == 1:
                yield from self._assume(pin, problem.conflict())
            elif not self._tried_cubes:
                self._tried_cubes = True
                yield from by_cubes(self._attempt)
            if self._is_shown(pin):
                return None
        for profiles in rings(self._attempt.question, pin.profile):
            if (yield from self._show_on(pin, wish, profiles)):
                return None
        raise LimitReachedError("another mechanism has the axioms, but its table is too long")

    def _is_shown(self, pin: Pin) -> bool:
        return bool(self._search.bounds(pin.profile)[pin.slot] > pin.bound - NOISE)

    def _show_on(self, pin: Pin, wish: Wish, profiles: list[Profile]) -> Steps[bool]:
        problem = JointProblem(self._attempt.question, known=self._attempt.known, explains=True)
        if (yield from (yield from problem.add(profiles)).solve(wish)):
            return False
        yield from self._assume(pin, problem.conflict())
        return True

    def _assume(self, pin: Pin, conflict: list[Profile]) -> Steps[None]:
        self._search.assume(*pin, list(dict.fromkeys([pin.profile, *conflict])))
        yield from by_lemmas(self._attempt)


def _pins(search: LemmaSearch, table: MechanismTable, profiles: Iterable[Profile]) -> Iterator[Pin]:
    houses, quantities = table.question.domain.market.houses, search.context.quantities
    for profile in profiles:
        rows = table.outcome(profile).held.values()
        for agent, (ranks, row) in enumerate(zip(profile, rows, strict=True)):
            for rank in sorted({ranks[h] for h, house in enumerate(houses) if house in row}):
                tier = tuple(h for h, r in enumerate(ranks) if r == rank)
                rest = tuple(h for h, r in enumerate(ranks) if r != rank)
                # With fixed totals, an upper bound on the other houses serves too.
                for chosen, sign in (tier, 1), (rest, -1):
                    if (slot := quantities.slot(agent, chosen, sign)) is not None:
                        amount = sum(row.get(houses[h], 0) for h in chosen)
                        yield Pin(profile, slot, sign * float(amount))
                        break


def _unique(search: LemmaSearch, table: MechanismTable) -> Unique:
    """The proof, once every pin is shown."""
    pins = list(_pins(search, table, table.entries))
    links = {profile: search.context.links.to(profile) for profile in table.entries}
    citations = [cite_across(search, links[pin.profile], pin.slot, pin.bound) for pin in pins]
    arguments = argue(search, (citation.claim for citation in citations))
    writer = ProofWriter(
        search.context, arguments, (link.representative for link in links.values())
    )
    numbers = {profile: writer.number_across(link) for profile, link in links.items()}
    placed: dict[Profile, list[Placed]] = {profile: [] for profile in table.entries}
    for pin, citation in zip(pins, citations, strict=True):
        placed[pin.profile].append(Placed(writer.citing(citation), numbers[pin.profile]))
    return Unique(table, writer.proof, placed)
