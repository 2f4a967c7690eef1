"""Runs a long lemma search in batches, on workers, and keeps a journal of it."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property

from checkers.axioms import find_axioms
from checkers.language.axiom import Axiom
from counterexamples.prover.lemmas.journal import Journal, Result
from counterexamples.prover.lemmas.narrowing import Narrowing
from counterexamples.prover.lemmas.quantities import Bounds
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.lemmas.situation import Context, Neighbour
from counterexamples.prover.profiles.domain import Domain, Profile
from counterexamples.prover.profiles.question import Question
from counterexamples.workers import Workers

_LARGEST_BATCH = 40

Task = tuple[Profile, Bounds, Sequence[Neighbour]]


class Sweep:
    """Calling it does so much more work on a search, as `LemmaSearch.run` does."""

    def __init__(self, workers: Workers, checkpoint: str | None) -> None:
        self._workers, self._checkpoint = workers, checkpoint
        self._journal: Journal | None = None

    def __call__(self, search: LemmaSearch, work: float) -> None:
        question, end = search.context.question, search.work + work
        if self._checkpoint is not None and self._journal is None:
            self._journal = Journal(self._checkpoint, question, search.context.quantities)
            for result in self._journal.load():
                search.take(*result)
        narrow = _Narrower(question.domain, [each.source or each for each in question.axioms])

        def batches() -> Iterator[list[Task]]:
            while not search.finished and search.work < end:
                # Early visits build on each other, so batches grow with the search.
                size, batch = min(_LARGEST_BATCH, 1 + search.made // 30), list[Task]()
                while len(batch) < size and not search.finished:
                    profile = search.next_profile()
                    batch.append((profile, search.known(profile), search.neighbours(profile)))
                yield batch

        while not search.finished and search.work < end:
            with closing(self._workers.map(narrow, batches())) as done:
                for batch, runs in done:
                    results = [Result(p, after, search.is_waiting(p)) for p, after in batch]
                    search.work += runs
                    if self._journal:
                        self._journal.add(results)
                    for result in results:
                        search.take(*result)
                    if search.contradiction:
                        return


@dataclass
class _Narrower:
    """Built from what any process can rebuild the question from."""

    domain: Domain
    axioms: Sequence[str | Axiom]

    def __call__(self, batch: Sequence[Task]) -> tuple[list[tuple[Profile, Bounds | None]], int]:
        narrowings = [Narrowing(self._context, *task) for task in batch]
        found = [(task[0], each.bounds()) for task, each in zip(batch, narrowings, strict=True)]
        return found, sum(each.work for each in narrowings)

    @cached_property
    def _context(self) -> Context:
        return Context(Question(self.domain, find_axioms(self.axioms, of_mechanisms=True)))
