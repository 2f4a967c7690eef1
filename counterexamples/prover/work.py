"""Work that can be shared out, and that is counted so that no answer depends on a machine's speed.

A long computation is a generator. It yields the work that it has done since it last yielded, and
returns its value. One unit is about one small linear program.
"""

from collections.abc import Generator
from typing import TypeVar

Value = TypeVar("Value")
Steps = Generator[float, None, Value]


def finish(steps: Steps[Value], most_work: float = float("inf")) -> Value:
    """The value, with no pause. Raises `OutOfWorkError` once more than `most_work` is done."""
    limited = within(steps, most_work)
    try:
        while True:
            next(limited)
    except StopIteration as end:
        value: Value = end.value
        return value


def within(steps: Steps[Value], most_work: float) -> Steps[Value]:
    """The same steps, which raise `OutOfWorkError` once more than `most_work` is done."""
    while most_work >= 0:
        try:
            work = next(steps)
        except StopIteration as end:
            value: Value = end.value
            return value
        most_work -= work
        yield work
    raise OutOfWorkError


class OutOfWorkError(Exception):
    """A computation used up the work that it was allowed."""
