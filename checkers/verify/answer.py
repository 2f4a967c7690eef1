"""The two ways in which verifying ends."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple


class Answer(NamedTuple):
    """What a valid document proves, what it asserts besides, and a short line for each part."""

    statements: list[str]
    unchecked: list[str]
    rechecked: list[str]


class InvalidError(Exception):
    """A document that does not prove what it says."""


def require(condition: object, cause: str) -> None:
    if not condition:
        raise InvalidError(cause)


@contextmanager
def about(name: str) -> Iterator[None]:
    """Put a name before the cause of any refusal."""
    try:
        yield
    except InvalidError as error:
        raise InvalidError(f"{name:.60}: {error}") from None
