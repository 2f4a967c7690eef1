"""Decides a question about all mechanisms, by the cheapest means that will.

Lemmas and z3 on rings of profiles take turns at seeking a contradiction, and known mechanisms are
tried in between. Once lemmas have covered a whole domain, z3 decides what they leave open.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from time import monotonic

from checkers.mechanisms import Mechanism
from counterexamples.prover import examples
from counterexamples.prover.endgame import Endgame
from counterexamples.prover.findings import Finding, Possible, without_lemmas
from counterexamples.prover.lemmas.derivation import NoArgumentError
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.lemmas.shortening import short_proof
from counterexamples.prover.lemmas.situation import Context
from counterexamples.prover.profiles.domain import MOST_CELLS, MOST_HOUSES, Profile
from counterexamples.prover.profiles.proof import Proof
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.rings import Rings
from counterexamples.prover.tables import Table, can_list, tabulate
from fttc_exact.deadline import LimitReachedError, OutOfTimeError, check_time, time_limit
from fttc_exact.model.wording import counted

_FINEST_ENDOWMENT = 1000  # floats cannot tell much finer bounds apart
_FIRST_WORK = 1_500
_SECOND_WORK = 10_000

Runner = Callable[[LemmaSearch, float], object]


class Prover:
    """Raises `LimitReachedError` where it cannot decide; `covered` then says how far it came.

    `run` does so much work on a search, perhaps with workers or a checkpoint.
    """

    def __init__(
        self, question: Question, target: Mechanism | None = None, run: Runner = LemmaSearch.run
    ) -> None:
        self._question, self._target, self._run = question, target, run
        self._rings = Rings(question, [question.domain.start])
        self._rings_can_go_on = True
        self._search: LemmaSearch | None = None
        self._target_table: Table | None = None
        question.symmetry.choose(question.domain.start)
        market = question.domain.market
        small = (
            len(market.houses) <= MOST_HOUSES
            and len(market.agents) * len(market.houses) <= MOST_CELLS
        )
        self._context = (
            Context(question) if small and market.denominator <= _FINEST_ENDOWMENT else None
        )

    def covered(self) -> list[str]:
        """What is known so far, in words."""
        parts = []
        if self._search and self._search.contradiction:
            return ["lemmas met a contradiction, which was being made exact and short"]
        if self._target and self._target_table:
            parts.append(f"{self._target.name} agrees with a mechanism that has the axioms")
        if search := self._search:
            parts.append(
                f"lemmas found no contradiction on {counted(len(search.visits), 'profile')} and "
                f"their renamings, of {self._question.domain.size():,} in all, and settled the "
                f"outcome at {len(search.settled):,}"
            )
        if self._rings.covered:
            parts.append(
                f"the axioms can all hold on the nearest {counted(self._rings.covered, 'profile')}"
            )
        return parts

    def near(self, rings: int) -> Proof:
        """A proof on profiles that are at most so many steps from the start."""
        for ring in range(rings + 1):
            if ring and not self._rings.widen():
                break
            if proof := self._on_the_rings():
                return proof
        raise LimitReachedError("there are no further profiles to try")

    def among(self, profiles: Sequence[Profile]) -> Proof:
        """A proof on these profiles, by z3 alone, which is quicker than making lemmas short."""
        self._context = None
        self._rings.profiles = list(dict.fromkeys(profiles))
        return self.near(0)

    def decide(self) -> Finding:
        if self._context is None:
            return self._example() or self.near(rings=10**9)
        domain = self._question.domain
        self._search = search = LemmaSearch(self._context).begin_at([domain.start])
        for turn, work in enumerate(_turns()):
            began = monotonic()
            self._run(search, work)
            lemma_seconds = monotonic() - began
            if search.contradiction:
                return self._from_lemmas(search) or self.near(rings=10**9)
            if turn == 0 and (example := self._example()):
                return example
            if search.finished:
                break
            if turn and not self._target and (proof := self._rings_for(lemma_seconds / 2)):
                return proof
        return Endgame(search, self._target, self._target_table, self._on_every_ring).decide()

    def _example(self) -> Possible | None:
        """A known mechanism that answers the question. On the way, the target is tried."""
        question, target = self._question, self._target
        if not question.can_be_tabulated:
            return None
        if target and (example := self._try_target(target)):
            return example
        for example in examples.known_examples(question, besides=target):
            if target is None:
                return example
            if difference := examples.difference(example.table, target):
                return example._replace(difference=difference)
        return None

    def _try_target(self, target: Mechanism) -> Possible | None:
        """If the target has the axioms but heeds names, a renaming of it has them too."""
        question = self._question
        if not can_list(examples.symmetry_of(question, target)):
            return None
        if (table := examples.table_of(question, target)) is None:
            return None
        if renaming := examples.favouring(table):
            table = examples.renamed(table, renaming)
        if difference := examples.difference(table, target):
            return Possible(table, f"made from {target.name} by renaming", difference)
        if table.symmetry is question.symmetry:
            self._target_table = table
        elif isinstance(shorter := tabulate(question, question.symmetry, table.outcome), Table):
            self._target_table = shorter
        return None

    def _rings_for(self, seconds: float) -> Proof | None:
        conflict = None
        try:
            with time_limit(seconds):
                while self._rings_can_go_on and (conflict := self._rings.conflict()) is None:
                    self._rings_can_go_on = self._rings.widen()
        except OutOfTimeError:
            check_time()
        except LimitReachedError:
            self._rings_can_go_on = False
        return None if conflict is None else self._from_conflict(conflict)

    def _on_every_ring(self) -> Proof | None:
        """None if the axioms can all hold on the whole domain."""
        while (conflict := self._rings.conflict()) is None:
            if not self._rings.widen():
                return None
        return self._from_conflict(conflict)

    def _on_the_rings(self) -> Proof | None:
        rings = self._rings
        if not rings.has_example() and (proof := self._by_lemmas(rings.profiles)):
            return proof
        conflict = rings.conflict()
        return None if conflict is None else self._from_conflict(conflict)

    def _from_conflict(self, conflict: set[int]) -> Proof:
        """Lemmas make the better proof of what z3 found, if they can."""
        from counterexamples.prover.joint import JointProblem

        profiles, joint = self._rings.joint.fewest(conflict), JointProblem(self._question)
        return self._by_lemmas(profiles) or without_lemmas(
            self._question, joint.refutation(profiles), joint.profiles
        )

    def _by_lemmas(self, profiles: Sequence[Profile]) -> Proof | None:
        if self._context is None:
            return None
        among = dict.fromkeys(self._question.symmetry.stands_for(p)[0] for p in profiles)
        search = LemmaSearch(self._context, among).begin_at(among).run()
        return self._from_lemmas(search) if search.contradiction else None

    def _from_lemmas(self, search: LemmaSearch) -> Proof | None:
        with suppress(NoArgumentError):
            return short_proof(search)
        self._context = None  # floats have misled it, so only z3 is left
        return None


def _turns() -> Iterator[float]:
    yield _FIRST_WORK
    work = _SECOND_WORK
    while True:
        yield work
        work *= 2
