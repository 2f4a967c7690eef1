"""Pickles work for a process that shares no memory with this one.

Plain pickle sends a function by its name, which fails for a lambda, a notebook's function or a
decorated one. cloudpickle sends those whole. The constants of this project's modules, such as the
built-in axioms, go by name instead, so that each is still the one object where it arrives.
"""

import pickle
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from io import BytesIO
from typing import Any, NamedTuple

OUR_PACKAGES = "fttc_exact", "checkers", "counterexamples", "fttc_cli"  # the lowest first

# What another process must call before it can import the modules that this one has.
preparations: list[Callable[[], object]] = []

_CACHED_FUNCTION = type(cache(len))


class Parcel(NamedTuple):
    """A pickled value, which is not unpickled until it is opened."""

    preparations: bytes
    content: bytes

    def open(self) -> Any:
        for prepare in pickle.loads(self.preparations):
            prepare()
        return pickle.loads(self.content)


def parcel(value: object) -> Parcel:
    """The value, with whatever functions and classes it needs.

    >>> parcel(lambda n: n + 1).open()(2)
    3
    """
    from cloudpickle import Pickler  # type: ignore[import-untyped]

    constants = _constants()

    class ConstantsByName(Pickler):  # type: ignore[misc]
        def reducer_override(self, part: Any) -> Any:
            if id(part) in constants:
                return _constant, constants[id(part)]
            if isinstance(part, _CACHED_FUNCTION) and not _has_its_name(part):
                return cache, (part.__wrapped__,)  # it starts empty
            return super().reducer_override(part)

    ConstantsByName(content := BytesIO()).dump(value)
    return Parcel(pickle.dumps(preparations), content.getvalue())


def pickled(message: object) -> bytes:
    """Plain pickle is several times faster than a parcel, and serves for nearly all messages."""
    try:
        return pickle.dumps(message)
    except (pickle.PicklingError, AttributeError, TypeError):
        return pickle.dumps(parcel(message))


def unpickled(content: bytes) -> Any:
    """The message that `pickled` was given."""
    message = pickle.loads(content)
    return message.open() if isinstance(message, Parcel) else message


def _constants() -> dict[int, tuple[str, str]]:
    """The module and name of each object of ours that a module of ours holds, by its id.

    Of several such modules the one in the lowest package counts, as it has the least to load.
    """
    ours = [(name, module) for name, module in list(sys.modules.items()) if _is_ours(name)]
    ours.sort(key=lambda each: -OUR_PACKAGES.index(each[0].partition(".")[0]))
    return {
        id(value): (module_name, name)
        for module_name, module in ours
        for name, value in vars(module).items()
        if _is_ours(type(value).__module__)
    }


def _constant(module: str, name: str) -> object:
    return getattr(import_module(module), name)


def _is_ours(module: object) -> bool:
    return str(module).partition(".")[0] in OUR_PACKAGES


def _has_its_name(function: Any) -> bool:
    """Whether another process finds this function by importing its module."""
    module, name = function.__module__, getattr(function, "__qualname__", "")
    return module != "__main__" and getattr(sys.modules.get(module), name, None) is function
