"""Workers on this machine.

`ProcessPoolExecutor` can neither stop a call that runs nor outlive the death of one worker, and a
Dask cluster takes seconds to start.
"""

from collections.abc import Callable, Generator, Iterable
from typing import Any, NamedTuple, TypeVar

from fttc_exact import InputError, deadline
from fttc_exact.worker import Reply, Worker, WorkerDiedError, with_messages

Item = TypeVar("Item")
Value = TypeVar("Value")

_MOST_AHEAD_PER_WORKER = 16  # batches that may finish while an earlier one still runs
_TRIES = 3
_SECONDS_TO_ANSWER = 0.5  # past the limit, for a worker to say how far it came


def map_on_processes(
    count: int, function: Callable[[Item], Value], items: Iterable[Item]
) -> Generator[Value, None, None]:
    """The values in order, from at most `count` processes, which end with the generator."""
    crew, waiting = _Crew(function), enumerate(items)
    due = drawn = 0
    try:
        while True:
            while len(crew.busy) < count and drawn - due < count * _MOST_AHEAD_PER_WORKER:
                if (entry := next(waiting, None)) is None:
                    break
                crew.hand_out(_Job(*entry))
                drawn += 1
            if due == drawn:
                return
            if due not in crew.answers:
                crew.collect()
                continue
            yield crew.answers.pop(due).result()
            due += 1
            if due not in crew.answers:
                deadline.check_time()
    finally:
        for worker in crew.workers:
            worker.end()


class _Job(NamedTuple):
    number: int
    item: object
    deaths: int = 0


class _Crew:
    def __init__(self, function: Callable[[Any], object]) -> None:
        self._function = function
        self._idle: list[Worker] = []
        self.workers: list[Worker] = []
        self.busy: dict[Worker, _Job] = {}
        self.answers: dict[int, Reply] = {}

    def hand_out(self, job: _Job) -> None:
        if not self._idle:
            self.workers.append(Worker(self._function))
        worker = self._idle.pop() if self._idle else self.workers[-1]
        self.busy[worker] = job
        worker.ask(job.item)

    def collect(self) -> None:
        """Wait until some worker is heard from, or dies."""
        for worker in with_messages(list(self.busy), _SECONDS_TO_ANSWER):
            try:
                if answer := worker.receive():
                    self.answers[self.busy.pop(worker).number] = answer
                    self._idle.append(worker)
            except WorkerDiedError:
                self._try_again(self.busy.pop(worker))

    def _try_again(self, job: _Job) -> None:
        if job.deaths + 1 < _TRIES:
            self.hand_out(job._replace(deaths=job.deaths + 1))
        else:
            cause = f"{_TRIES} workers in turn died on the same part of the work"
            self.answers[job.number] = Reply(error=InputError(cause))
