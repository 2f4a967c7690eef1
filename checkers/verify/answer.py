"""What verifying gives back, and how it refuses."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple


class Answer(NamedTuple):
    """What a valid document proves, what it asserts besides, and a short line for each part."""

    statements: list[str]
    unchecked: list[str]
    rechecked: list[str]


class SpelledOut(NamedTuple):
    """A proof as it was rechecked, for telling it to people."""

    profiles: list[dict[str, list[set[str]]]]  # each agent's classes, best first
    clauses: list[list[list[Any]]]  # of each lemma and then of the ending: a form, and if strict
    grounds: dict[str, str]  # for each kind of clause, a built-in axiom that it follows from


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
