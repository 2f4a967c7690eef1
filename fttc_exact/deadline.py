"""One time limit, shared by every phase of a command.

The limit lives in a context variable, so a mechanism stays a plain function of its market. Our own
code polls it with `check_time`. A limit that the user chose is also firm: code that does not poll
then runs in a worker process, which is killed at the limit (see `stoppable.py`). The default limit
is not firm, and ends only searches and solvers.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from math import inf
from time import monotonic
from typing import NamedTuple, Protocol

from fttc_exact.errors import InputError


class TimeLimit(NamedTuple):
    """So many seconds, and whether they also bind code that does not poll."""

    seconds: float
    firm: bool = False


# What a `time_limit=` argument takes. A number is a firm limit, and None adds no limit.
Seconds = float | TimeLimit | None

DEFAULT_SECONDS = TimeLimit(60)


class LimitReachedError(Exception):
    """The work stopped at a limit of size or of time, so its answer is unknown."""


class OutOfTimeError(LimitReachedError, TimeoutError):
    """The time limit passed before the work was done."""


class Deadline(NamedTuple):
    """When a limit ends, by `time.monotonic`, which the processes of one machine share."""

    moment: float = inf
    firm: bool = False


class Helper(Protocol):
    """A process that serves for as long as a firm limit is in force."""

    def end(self) -> None: ...


class CtrlC:
    """Whether the command was interrupted. A `KeyboardInterrupt` can be lost, but this cannot."""

    pressed = False


_NEVER = Deadline()
_deadline = ContextVar("deadline", default=_NEVER)
helpers = ContextVar[dict[object, Helper] | None]("helpers", default=None)
# In a worker: tells the process that may kill it what it is doing.
watcher = ContextVar[Callable[[object], None] | None]("watcher", default=None)


def as_limit(seconds: Seconds) -> TimeLimit:
    """The limit that a `time_limit=` argument states.

    >>> as_limit(60).firm, as_limit(DEFAULT_SECONDS).firm, as_limit(inf).firm
    (True, False, False)
    """
    if isinstance(seconds, TimeLimit):
        return seconds
    if seconds is None:
        return TimeLimit(inf)
    if not seconds >= 0:
        raise InputError(f"the time limit must be zero or more seconds, not {seconds}")
    return TimeLimit(seconds, firm=seconds < inf)


@contextmanager
def time_limit(seconds: Seconds) -> Iterator[None]:
    """Allow the block `seconds` at most, within any limit around it. None adds no limit."""
    limit, around = as_limit(seconds), _deadline.get()
    # Inner limits share out the outermost one, and are as firm as it is.
    firm = limit.firm if around.moment == inf else around.firm
    with ending_at(Deadline(min(around.moment, monotonic() + limit.seconds), firm)):
        yield


@contextmanager
def grace(seconds: float) -> Iterator[None]:
    """Let the block run `seconds` past the limit."""
    moment, firm = _deadline.get()
    with ending_at(Deadline(moment + seconds, firm)):
        yield


def keeping_back(share: float) -> AbstractContextManager[None]:
    """End the block early enough to leave this share of a firm limit's time to what follows."""
    return time_limit(seconds_left() * (1 - share) if _deadline.get().firm else None)


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Work that is sure to end: the default limit neither stops it nor counts its time."""
    (moment, firm), began = _deadline.get(), monotonic()
    with ending_at(Deadline(moment if firm else inf, firm)):
        yield
    if not firm:
        _deadline.set(Deadline(moment + monotonic() - began))


def seconds_left() -> float:
    """The time until the limit: never negative, and infinite without one."""
    return max(0.0, _deadline.get().moment - monotonic())


def check_time() -> None:
    """Raise `OutOfTimeError` once the limit has passed, and `KeyboardInterrupt` after Ctrl-C."""
    if CtrlC.pressed:
        raise KeyboardInterrupt
    if monotonic() >= _deadline.get().moment:
        raise out_of_time()


def out_of_time(doing: str = "") -> OutOfTimeError:
    """The error, saying what was cut short."""
    return OutOfTimeError("the time limit was reached" + (f" while {doing}" if doing else ""))


def current_deadline() -> Deadline:
    """The deadline in force, which a worker takes up with `ending_at`."""
    return _deadline.get()


@contextmanager
def ending_at(deadline: Deadline) -> Iterator[None]:
    """Run the block under this deadline. The outermost firm one ends the helpers of them all."""
    token, outermost = _deadline.set(deadline), deadline.firm and helpers.get() is None
    started: dict[object, Helper] = {}
    if outermost:
        helpers.set(started)
    try:
        yield
    finally:
        _deadline.reset(token)
        if outermost:
            helpers.set(None)
        for helper in started.values():
            helper.end()
