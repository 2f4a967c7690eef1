"""Runs a sweep's batches on Dask. A batch whose worker dies is simply computed again."""

import logging
import signal
import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import Any

from counterexamples.search.checkpoint import Progress
from counterexamples.search.sweep import Runner, Task, run_batch
from fttc_exact import InputError
from fttc_exact.deadline import OutOfTimeError, check_time, seconds_left
from fttc_exact.errors import quoted

_BATCHES_AHEAD_PER_THREAD = 4
_CONNECTION_SECONDS = 10
# Dask's monitors wake often, and each time take the interpreter lock from the search.
_QUIET_WORKERS = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "5s",
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.nanny.pre-spawn-environ": {"OMP_NUM_THREADS": 1, "OPENBLAS_NUM_THREADS": 1},
}


@contextmanager
def on_cluster(workers: int | None, scheduler: str | None) -> Iterator[Runner]:
    """A runner on a new local cluster of `workers` processes, or on the one at `scheduler`."""
    try:
        import distributed
        from dask import config
    except ImportError:
        raise InputError(
            'workers need Dask. Install this package with its "dask" extra, or run '
            'pip install "dask[distributed]".'
        ) from None
    dask: Any = distributed
    with ExitStack() as stack:
        if scheduler is None:
            stack.enter_context(config.set(_QUIET_WORKERS))
            with _deaf_children():
                local = dask.LocalCluster(
                    n_workers=workers,
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address="127.0.0.1:0",
                    silence_logs=logging.CRITICAL,
                )
            client = stack.enter_context(dask.Client(stack.enter_context(local)))
        else:
            try:
                client = stack.enter_context(dask.Client(scheduler, timeout=_CONNECTION_SECONDS))
            except (OSError, ValueError) as error:
                raise InputError(
                    f"cannot reach the scheduler {quoted(scheduler)}: {error}"
                ) from None

        def run(task: Task, batches: Iterable[range]) -> Generator[Progress, None, None]:
            waiting, running = iter(batches), deque[tuple[range, Any]]()
            ahead = _BATCHES_AHEAD_PER_THREAD * max(2, sum(client.nthreads().values()))
            while True:
                check_time()
                for batch in islice(waiting, ahead - len(running)):
                    future = client.submit(run_batch, task, batch, seconds_left(), pure=False)
                    running.append((batch, future))
                if not running:
                    return
                batch, future = running.popleft()
                try:
                    yield future.result(timeout=min(seconds_left(), 1e6))
                except TimeoutError:
                    raise OutOfTimeError("the time limit was reached") from None
                except dask.KilledWorker:
                    raise InputError(
                        f"every worker that tried markets {batch.start} to {batch.stop - 1} died"
                    ) from None

        yield run


@contextmanager
def _deaf_children() -> Iterator[None]:
    """Processes started here ignore Ctrl-C, so that this one can close them in good order."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
