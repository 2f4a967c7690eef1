"""Workers on a Dask cluster that somebody else has started."""

import logging
import os
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from itertools import islice
from threading import get_ident
from typing import Any, TypeVar

from fttc_exact import InputError, deadline
from fttc_exact.errors import quoted
from fttc_exact.parcels import Parcel, parcel, pickled, unpickled

Item = TypeVar("Item")
Value = TypeVar("Value")

_BATCHES_AHEAD_PER_THREAD = 4
_CONNECTION_SECONDS = 5
_SECONDS_TO_ANSWER = 0.5  # past the limit, for a worker to say how far it came
_SECONDS_BETWEEN_LOOKS = 0.25
_MUST_MATCH = ("python", "distributed")


@contextmanager
def joined(address: str) -> Iterator["Cluster"]:
    """The cluster of the scheduler at `address`. Any trouble with it is an `InputError`."""
    with ExitStack() as stack:
        stack.enter_context(_undisturbed())
        try:
            import distributed
        except ImportError:
            raise InputError(
                'a scheduler needs Dask. Install this package with its "dask" extra, or run '
                'pip install "dask[distributed]".'
            ) from None
        dask: Any = distributed
        logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
        seconds = max(0.1, round(min(_CONNECTION_SECONDS, deadline.seconds_left()), 1))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # of versions, which are compared below
                client = dask.Client(address, timeout=seconds, set_as_default=False)
            stack.callback(_close, client)
            versions = client.get_versions()
        except (OSError, ValueError) as error:  # no answer, or no address
            raise InputError(
                f"cannot reach the scheduler {quoted(address)}: {_cause(error)}"
            ) from None
        except Exception as error:
            raise InputError(
                f"the scheduler {quoted(address)} answered, but not as Dask {dask.__version__} "
                f"expects ({_cause(error)}). Install the same version of distributed on both."
            ) from None
        _require_same_versions(address, versions)
        yield Cluster(client, address)


class Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address

    def map(
        self, function: Callable[[Item], Value], items: Iterable[Item]
    ) -> Generator[Value, None, None]:
        try:
            job = tuple(parcel(function))  # Dask would look inside a named tuple
        except Exception as error:
            raise InputError(f"the work cannot be sent to a worker: {_cause(error)}") from None
        waiting, running = iter(items), deque[Any]()
        with self._watched():
            ahead = _BATCHES_AHEAD_PER_THREAD * max(2, sum(self._client.nthreads().values()))
        while True:
            for item in islice(waiting, ahead - len(running)):
                limit = deadline.seconds_left(), deadline.current_deadline().firm
                with self._watched():
                    running.append(self._client.submit(_call, *job, [item], *limit, pure=False))
            if not running:
                return
            value, raised = unpickled(self._answer(running.popleft()))
            if raised:
                raise raised
            yield value

    def _answer(self, future: Any) -> Any:
        while True:
            with deadline.grace(_SECONDS_TO_ANSWER):
                deadline.check_time()
            with self._watched(), suppress(TimeoutError):
                if self._client.status != "running":
                    raise ConnectionError("the connection was lost")
                return future.result(timeout=_SECONDS_BETWEEN_LOOKS)

    @contextmanager
    def _watched(self) -> Iterator[None]:
        from asyncio import CancelledError

        try:
            yield
        except (Exception, CancelledError) as error:
            cause = _cause(error) if self._client.status == "running" else "the connection was lost"
            raise InputError(f"the cluster at {quoted(self._address)} failed: {cause}") from None


def _call(
    preparations: bytes, content: bytes, items: list[object], seconds: float, firm: bool
) -> bytes:
    """Our own errors come back as values, so that whatever Dask raises is the cluster's."""
    try:
        with deadline.time_limit(deadline.TimeLimit(seconds, firm)):
            return pickled((_opened(Parcel(preparations, content), get_ident())(*items), None))
    except (InputError, deadline.LimitReachedError) as error:
        return pickled((None, error))


@lru_cache(maxsize=64)
def _opened(job: Parcel, thread: int) -> Any:
    """Each thread has its own copy, and so its own caches."""
    return job.open()


def _require_same_versions(address: str, versions: Any) -> None:
    ours = versions["client"]["packages"]
    others = [("the scheduler", versions["scheduler"])]
    others += [("a worker of", worker) for worker in versions["workers"].values()]
    for who, theirs in others:
        for package in _MUST_MATCH:
            there, here = theirs["packages"].get(package), ours[package]
            if str(there).split(".")[:2] != str(here).split(".")[:2]:
                raise InputError(
                    f"{who} {quoted(address)} has {package} version {there}, but this process has "
                    f"{here}. Install the same version on both."
                )


def _close(client: Any) -> None:
    with suppress(Exception):
        client.close(timeout=0.5)


def _cause(error: BaseException) -> str:
    return " ".join((str(error) or type(error).__name__).split())[:300]


@contextmanager
def _undisturbed() -> Iterator[None]:
    """Dask logs tracebacks of what it then raises, and may edit the environment."""
    environment, log = dict(os.environ), logging.getLogger("distributed")
    level = log.level
    try:
        yield
    finally:
        log.setLevel(level)
        for name in os.environ.keys() - environment.keys():
            del os.environ[name]
        os.environ.update(environment)
