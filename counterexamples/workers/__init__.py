"""Maps a function over batches of work, in order: here, on local processes, or on Dask.

Every call runs within the caller's time limit, and `map` raises `OutOfTimeError` at that limit
whatever the workers are doing. A batch whose worker dies is computed again.
"""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from math import inf
from time import monotonic
from typing import Protocol, TypeVar

from fttc_exact import InputError
from fttc_exact.deadline import check_time
from fttc_exact.stoppable import stoppable

Item = TypeVar("Item")
Value = TypeVar("Value")

_MOST_WORKERS = 1024


class Workers(Protocol):
    def map(
        self, function: Callable[[Item], Value], items: Iterable[Item]
    ) -> Generator[Value, None, None]:
        """The values in order. Items are drawn a few ahead; close the generator to stop early.

        Each worker has one copy of `function` for the whole map, so what it caches is kept.
        """


class _Local:
    """Works in this process for `head_start` seconds, and then on `count` others."""

    def __init__(self, count: int, head_start: float) -> None:
        self._count, self._head_start = count, head_start

    def map(
        self, function: Callable[[Item], Value], items: Iterable[Item]
    ) -> Generator[Value, None, None]:
        waiting, until = iter(items), monotonic() + self._head_start
        for item in waiting:
            if monotonic() >= until:
                from counterexamples.workers.processes import map_on_processes

                yield from map_on_processes(self._count, function, chain([item], waiting))
                return
            check_time()
            yield function(item)


class _Stoppable:
    """One batch at a time, each as a call that a firm limit can stop."""

    def map(
        self, function: Callable[[Item], Value], items: Iterable[Item]
    ) -> Generator[Value, None, None]:
        for item in items:
            check_time()
            yield stoppable("searching", function, item)


@contextmanager
def open_workers(
    workers: int | None = None,
    scheduler: str | None = None,
    head_start: float = 0,
    users_code: bool = False,
) -> Iterator[Workers]:
    """So many local processes, or the Dask cluster at `scheduler`, or with neither this process.

    Work that ends within `head_start` seconds starts no local process. Work with `users_code` in it
    goes to the worker that a firm limit needs by the batch, which is faster than by the call.
    """
    if workers is not None and (workers < 1 or scheduler is not None):
        raise InputError("give either a number of workers, at least 1, or a scheduler")
    if workers is not None and workers > _MOST_WORKERS:
        raise InputError(f"the number of workers has a limit of {_MOST_WORKERS:,}")
    if scheduler is not None:
        from counterexamples.workers.cluster import joined

        with joined(scheduler) as cluster:
            yield cluster
    elif workers is None and users_code:
        yield _Stoppable()
    else:
        yield _Local(workers or 0, inf if workers is None else head_start)
