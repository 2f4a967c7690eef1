"""Observes users' axioms at every profile of a large domain, while the search goes on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial

from counterexamples.prover.profiles.observation import Observation, Use
from fttc_exact.errors import InputError

Look = Callable[[], Use | None]


@contextmanager
def looking_everywhere(observation: Observation, meanwhile: bool) -> Iterator[Look]:
    """Gives a function that finds a use at which names matter, or shows that there is none.

    With `meanwhile` a worker starts on that at once. The answer is the same either way.
    """
    look = partial(_offence_anywhere, observation)
    with _started_in_a_worker(look) if meanwhile else nullcontext(look) as finish:
        yield finish


def _offence_anywhere(observation: Observation) -> Use | None:
    return observation.offence(observation.everywhere())


@contextmanager
def _started_in_a_worker(look: Look) -> Iterator[Look]:
    from fttc_exact.worker import NoWorkerError, Worker, WorkerDiedError

    def awaited() -> Use | None:
        try:
            answer = worker.wait(slack=0)
        except WorkerDiedError:
            raise InputError(
                f"the process died while {worker.news or 'running an axiom'}"
            ) from None
        offence: Use | None = answer.result()
        return offence

    try:
        worker = Worker(look)
    except NoWorkerError:
        yield look
        return
    try:
        worker.ask()
        yield awaited
    finally:
        worker.end()
