"""Observes users' axioms at every profile of a large domain, while the search goes on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from counterexamples.prover.profiles.observation import Observation, Use
from fttc_exact.errors import InputError
from fttc_exact.worker import NoWorkerError, Worker, WorkerDiedError


@contextmanager
def looking_everywhere(
    observation: Observation, meanwhile: bool
) -> Iterator[Callable[[], Use | None]]:
    """Gives a function that finds a use at which names matter, or shows that there is none.

    With `meanwhile` a worker starts on that at once. The answer is the same either way.
    """
    look = partial(_offence_anywhere, observation)
    try:
        worker = Worker(look) if meanwhile else None
    except NoWorkerError:
        worker = None
    if worker is None:
        yield look
        return
    try:
        worker.ask()
        yield partial(_awaited, worker)
    finally:
        worker.end()


def _offence_anywhere(observation: Observation) -> Use | None:
    return observation.offence(observation.everywhere())


def _awaited(worker: Worker) -> Use | None:
    try:
        answer = worker.wait(slack=0)
    except WorkerDiedError:
        raise InputError(f"the process died while {worker.news or 'running an axiom'}") from None
    offence: Use | None = answer.result()
    return offence
