"""Runs a long lemma search in batches, on workers, and keeps a journal of it."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property

from counterexamples.prover.lemmas.journal import Journal, VisitRecord
from counterexamples.prover.lemmas.quantities import Bounds
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.lemmas.situation import LemmaContext, Neighbour
from counterexamples.prover.lemmas.tightening import BoundTightening
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.question import Question
from counterexamples.workers import Workers

_LARGEST_BATCH = 40

Task = tuple[Profile, Bounds, Sequence[Neighbour], Sequence[float] | None]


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
        tighten = _Tightener(question)

        def batches() -> Iterator[list[Task]]:
            while not search.finished and search.work < end:
                # Early visits build on each other, so batches grow with the search.
                size, batch = min(_LARGEST_BATCH, 1 + search.made // 30), list[Task]()
                while len(batch) < size and not search.finished:
                    profile = search.agenda.pop()
                    known, neighbours = search.known(profile), search.neighbours(profile)
                    batch.append((profile, known, neighbours, search.amounts(profile)))
                yield batch

        while not search.finished and search.work < end:
            with closing(self._workers.map(tighten, batches())) as done:
                for batch, runs in done:
                    results = [VisitRecord(p, after, p in search.agenda) for p, after in batch]
                    search.work += runs
                    if self._journal:
                        self._journal.add(results)
                    for result in results:
                        search.take(*result)
                    if search.contradiction:
                        return


@dataclass
class _Tightener:
    """Tightens the bounds of a batch of profiles, in any process."""

    question: Question

    def __call__(self, batch: Sequence[Task]) -> tuple[list[tuple[Profile, Bounds | None]], int]:
        tightenings = [BoundTightening(self._context, *task) for task in batch]
        found = [(task[0], each.bounds()) for task, each in zip(batch, tightenings, strict=True)]
        return found, sum(each.work for each in tightenings)

    @cached_property
    def _context(self) -> LemmaContext:
        return LemmaContext(self.question)
