"""Runs a user's axiom, relation or domain. Whatever goes wrong is reported with the user's line."""

import inspect
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from types import CodeType
from typing import TypeVar

from fttc_exact import InputError
from fttc_exact.deadline import LimitReachedError, check_time
from fttc_exact.stoppable import stoppable_items

Item = TypeVar("Item")


class AxiomError(InputError):
    """A user's axiom, relation or domain raised, or gave something that it may not."""


class LanguageError(TypeError):
    """Something that axioms cannot say. Its text needs only the user's line in front."""


def require_arguments(name: str, function: object, what: str, *arguments: str) -> None:
    """Refuse a function that does not take just these arguments."""
    wanted = f"{what} is for a function of ({', '.join(arguments)})"
    if not callable(function):
        raise AxiomError(f"{wanted}, and {name} is no function")
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        cause = f"{name} takes the wrong arguments. {wanted}."
        raise AxiomError(cause, *place_of(function)) from None


def yielded_by(
    name: str,
    function: Callable[..., object],
    arguments: tuple[object, ...],
    read: Callable[[object], Iterable[Item]],
) -> Iterator[Item]:
    """What `read` makes of each thing that the function yields, or returns alone or in a list."""
    line, file = place_of(function)
    doing = f"running {name}" + f" ({file}, {line})" * bool(file)
    for each, at in stoppable_items(doing, partial(_with_lines, name, function), arguments):
        check_time()
        try:
            items = list(read(each))
        except LanguageError as error:
            raise AxiomError(f"in {name}, {error}", *place_of(function, line=at)) from error
        yield from items


def _with_lines(
    name: str, function: Callable[..., object], arguments: tuple[object, ...]
) -> Iterator[tuple[object, int | None]]:
    """Each thing that the function gives, with the line that yielded it. May run in a worker."""
    with blaming(name, function):
        if (given := function(*arguments)) is None:
            raise LanguageError("it gives nothing. Write yield before each thing that it gives")
        code, frame = _code_of(function), getattr(given, "gi_frame", None)
        for each in given if isinstance(given, Iterable) else [given]:
            yield each, frame.f_lineno if frame and frame.f_code is code else None


@contextmanager
def blaming(name: str, function: Callable[..., object]) -> Iterator[None]:
    """Turn an error in the block into one that names a line of the user's function."""
    try:
        yield
    except (LimitReachedError, MemoryError, AxiomError):
        raise
    except (Exception, SystemExit) as error:
        if isinstance(error, LanguageError):
            cause = f"in {name}, {error}"
        else:
            cause = f"{name} raised {type(error).__name__}: {error}"
        raise AxiomError(cause, *place_of(function, error)) from error


def place_of(
    function: Callable[..., object], error: BaseException | None = None, line: int | None = None
) -> tuple[str, str]:
    """The line and the file: of the error, or of the last yield, or of the function."""
    if (code := _code_of(function)) is None:
        return "", ""
    line, step = line or code.co_firstlineno, error.__traceback__ if error else None
    while step:
        if step.tb_frame.f_code.co_filename == code.co_filename:
            line = step.tb_lineno
        step = step.tb_next
    return f"line {line}", os.path.basename(code.co_filename)


def _code_of(function: Callable[..., object]) -> CodeType | None:
    return getattr(inspect.unwrap(function), "__code__", None)
