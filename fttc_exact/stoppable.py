"""Calls code that does not poll the time limit, such as a user's mechanism or axiom.

Under a firm limit the call is made in a worker, which is killed if it has not answered in time.
Arguments, values and errors are pickled on the way, so turn a user's exception into a message
inside the function, while it still has its traceback. Without a firm limit this is a plain call.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import count
from time import monotonic
from typing import Any, TypeVar

from fttc_exact import deadline
from fttc_exact.errors import InputError

Value = TypeVar("Value")

_SECONDS_TO_ANSWER = 0.3  # past the limit: it may call code that polls, which then says more
_SECONDS_PER_PORTION = 0.02

_numbers = count()
_under_way: dict[int, Iterator[Any]] = {}  # in a worker, the generators that have more to give


def stoppable(doing: str, function: Callable[..., Value], *arguments: object) -> Value:
    """The function's value, or `OutOfTimeError` saying what it was `doing`.

    One worker serves all calls of a function, or of a `partial` of it with the same objects.
    """
    if not _needs_a_worker(doing):
        return function(*arguments)
    value: Value = _in_worker(doing, function, arguments)
    return value


def stoppable_items(
    doing: str, function: Callable[..., Iterable[Value]], *arguments: object
) -> Iterator[Value]:
    """The same for a generator function, whose items come over in portions."""
    if not _needs_a_worker(doing):
        yield from function(*arguments)
        return
    portions, number, more = partial(_portion, function), next(_numbers), True
    request: tuple[object, ...] = number, arguments
    while more:
        items, more, error = _in_worker(doing, portions, request)
        yield from items
        if error:
            raise error
        request = number, None


def _needs_a_worker(doing: str) -> bool:
    """Not where this process is itself a worker that is killed at the limit."""
    if not deadline.current_deadline().firm:
        return False
    if tell := deadline.watcher.get():
        tell(doing)
    return tell is None


def _in_worker(doing: str, function: Callable[..., Any], arguments: tuple[object, ...]) -> Any:
    from fttc_exact.worker import NoWorkerError, Worker, WorkerDiedError

    with deadline.grace(_SECONDS_TO_ANSWER):
        deadline.check_time()
    helpers, key = deadline.helpers.get(), _Same(function)
    assert helpers is not None
    if key not in helpers:
        with suppress(NoWorkerError):
            helpers[key] = Worker(function)
    if not isinstance(worker := helpers.get(key), Worker):
        return function(*arguments)  # an answer that may be late is better than none
    answer = None
    try:
        worker.ask(*arguments)
        answer = worker.wait(_SECONDS_TO_ANSWER)
    except deadline.OutOfTimeError:
        raise deadline.out_of_time(worker.news or doing) from None
    except WorkerDiedError:
        raise InputError(f"the process died while {worker.news or doing}") from None
    finally:
        if answer is None:
            helpers.pop(key).end()
    return answer.result()


class _Same:
    """A key that is equal for the same function on the same objects, and keeps them alive."""

    def __init__(self, function: object) -> None:
        self._function, self._ids = function, self._identify(function)

    def _identify(self, part: object) -> object:
        if isinstance(part, partial):
            return tuple(map(self._identify, (part.func, *part.args, *part.keywords.values())))
        return id(part)

    def __hash__(self) -> int:
        return hash(self._ids)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and self._ids == other._ids


def _portion(
    function: Callable[..., Iterable[Value]], number: int, arguments: tuple[object, ...] | None
) -> tuple[list[Value], bool, Exception | None]:
    """The next items, whether there are more, and the error that came after them, if any."""
    rest = _under_way.pop(number) if arguments is None else iter(function(*arguments))
    items, until = [], monotonic() + _SECONDS_PER_PORTION
    try:
        for item in rest:
            items.append(item)
            if monotonic() > until:
                _under_way[number] = rest
                return items, True, None
    except (InputError, deadline.LimitReachedError) as error:
        return items, False, error
    return items, False, None
