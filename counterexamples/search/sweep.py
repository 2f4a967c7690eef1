"""Tests a space's markets in batches, and takes the results in order, whoever computed them."""

from collections.abc import Callable, Generator, Iterable
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import count, takewhile
from typing import Any

from checkers import Report, Verdict
from checkers.axioms import MECHANISM_AXIOMS
from checkers.checking import run_checks
from checkers.mechanisms import Mechanism, MechanismError
from counterexamples.manipulation import find_manipulation
from counterexamples.search.checkpoint import Checkpoint, Progress
from counterexamples.search.space import Space
from fttc_exact import Market
from fttc_exact.deadline import OutOfTimeError, check_time, seconds_left, time_limit

_BATCH = 50


@dataclass(frozen=True)
class Task:
    """What to test, and where."""

    mechanism: Mechanism
    axioms: tuple[str, ...]
    whole: bool
    space: Space

    def describe(self) -> dict[str, Any]:
        """What a checkpoint must match."""
        subject = {
            "mechanism": self.mechanism.name,
            "axioms": list(self.axioms),
            "whole": self.whole,
        }
        return subject | {"space": str(self.space)}

    def finding(self, market: Market) -> dict[str, Any] | None:
        """The JSON form of what is wrong in this market, if anything is."""
        try:
            return self._failure(market)
        except MechanismError as error:
            return {"answer": "error", "market": market.to_dict(), "error": str(error)}

    def _failure(self, market: Market) -> dict[str, Any] | None:
        x = self.mechanism(market)
        of_outcome = [axiom for axiom in self.axioms if axiom not in MECHANISM_AXIOMS]
        for axiom, check in run_checks(market, x, of_outcome, self.whole):
            if check.verdict is Verdict.UNKNOWN:
                raise OutOfTimeError(check.reason)
            if check.verdict is Verdict.FAILS:
                report = Report(market, x, {axiom: check}, self.whole).to_dict()
                del report["format"], report["mechanism"]
                return {"answer": "found", "axiom": axiom, **report}
        for axiom in (axiom for axiom in self.axioms if axiom in MECHANISM_AXIOMS):
            found = find_manipulation(market, self.mechanism, axiom == "sp", self.space.preferences)
            if found:
                return {"answer": "found", "axiom": axiom, "market": market.to_dict(), **found}
        return None


Runner = Callable[[Task, Iterable[range]], Generator[Progress, None, None]]


def sweep(task: Task, end: int | None, run: Runner, checkpoint: Checkpoint) -> Progress:
    """Go on from the checkpoint to the first finding, to `end`, or to the time limit."""
    progress = checkpoint.load()
    if progress.found:
        return progress
    starts = takewhile(lambda start: end is None or start < end, count(progress.next, _BATCH))
    batches = (range(s, s + _BATCH if end is None else min(s + _BATCH, end)) for s in starts)
    try:
        with closing(run(task, batches)) as results, suppress(OutOfTimeError):
            for batch in results:
                cut_short = batch.next < progress.next + _BATCH
                progress = batch._replace(tested=progress.tested + batch.tested)
                if cut_short:
                    break
                checkpoint.save_now_and_then(progress)
    finally:
        checkpoint.save(progress)
    return progress


def in_process(task: Task, batches: Iterable[range]) -> Generator[Progress, None, None]:
    """Run the batches here, one after another."""
    return (run_batch(task, batch, seconds_left()) for batch in batches)


def run_batch(task: Task, numbers: range, seconds: float) -> Progress:
    """Test markets until one fails or the time is up."""
    tested = 0
    with time_limit(seconds):
        for number in numbers:
            try:
                check_time()
                if (market := task.space.market(number)) is not None:
                    if task.finding(market):
                        return Progress(number, tested + 1, found=True)
                    tested += 1
            except OutOfTimeError:
                return Progress(number, tested)
    return Progress(numbers.stop, tested)
