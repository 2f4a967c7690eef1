"""Loads a user's mechanism or axiom, named as "module:name" or "path/file.py:name".

Python keeps one module of each name, but two folders may each have a `rules.py`, and a file may
be called `random.py`. So each folder is a private package, and an `import` in one of its modules
looks among that module's siblings first.
"""

import builtins
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from functools import partial
from importlib import import_module, invalidate_caches
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from operator import attrgetter
from types import ModuleType
from typing import Any

from fttc_exact.deadline import OutOfTimeError
from fttc_exact.errors import InputError, quoted, unknown_name

_PACKAGE = "_fttc_folder_"

_added_to_path: set[str] = set()

# A module must be loaded in this very process, so only a command's supervisor can stop that.
while_loading = ContextVar[Callable[[str], AbstractContextManager[object]]](
    "while_loading", default=nullcontext
)


def load_object(source: str, kind: str) -> object:
    """What `source` names. `kind` is "mechanism" or "axiom", for the message of an error."""
    place, _, name = source.rpartition(":")
    failure = f"cannot load the {kind} {quoted(source)}"
    if not place or not name:
        raise InputError(f"{failure}: write module:name or file.py:name")
    if place.endswith(".py") and not os.path.isfile(place):
        raise InputError(f"{failure}: there is no file {quoted(place)}")
    try:
        load = _from_file if place.endswith(".py") else _from_name
        with while_loading.get()(f"loading {place}"):
            module = load(place)
    except OutOfTimeError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"{failure}: {describe_error(error)}") from error
    try:
        found: object = attrgetter(name)(module)
    except AttributeError:
        known = [key for key, value in vars(module).items() if callable(value) and key[0] != "_"]
        raise InputError(f"{failure}: {unknown_name('name', name, known)}") from None
    return found


def describe_error(error: BaseException) -> str:
    """An exception of a user's code, with the file and line that raised it."""
    from traceback import extract_tb

    text = f"{type(error).__name__}: {error}"
    frames = [
        frame
        for frame in extract_tb(error.__traceback__)
        if frame.filename != __file__ and not frame.filename.startswith("<frozen")
    ]
    if isinstance(error, SyntaxError | ImportError) or not frames:
        return text
    return f"{text} ({os.path.basename(frames[-1].filename)}, line {frames[-1].lineno})"


def _from_file(path: str) -> ModuleType:
    folder, file = os.path.split(os.path.abspath(path))
    folder = os.path.realpath(folder)
    stem, path = file.removesuffix(".py"), os.path.join(folder, file)
    for module in list(sys.modules.values()):
        known = isinstance(module, ModuleType) and module.__dict__.get("__file__")
        if isinstance(known, str) and os.path.basename(known) == file and _same(known, path):
            return module
    invalidate_caches()
    if stem.isidentifier() and _python_finds(stem, path):
        return import_module(stem)
    name = f"{_package(folder)}.{stem.replace('.', '_dot_')}"
    _FINDER.files[name] = path
    return import_module(name)


def _from_name(name: str) -> ModuleType:
    """The working folder comes first, though only a plain file there outranks a reserved name."""
    invalidate_caches()
    folder, top = os.path.realpath(os.getcwd()), name.partition(".")[0]
    file = os.path.join(folder, f"{name}.py")
    if name == top and os.path.isfile(file):
        return _from_file(file)
    return import_module(f"{_package(folder)}.{name}" if _is_private(top, folder) else name)


def _is_private(name: str, folder: str) -> bool:
    """Whether `name` is a module in the folder that a plain import would miss."""
    if _is_reserved(name) or (sibling := PathFinder.find_spec(name, [folder])) is None:
        return False
    if sibling.origin is None:  # a bare folder, which any real module outranks
        return name not in sys.modules and PathFinder.find_spec(name, _own_path()) is None
    return not _python_finds(name, sibling.origin)


def _is_reserved(name: str) -> bool:
    from fttc_exact.parcels import OUR_PACKAGES

    return name in OUR_PACKAGES or name in sys.stdlib_module_names


def _python_finds(name: str, file: str) -> bool:
    if name in sys.modules:
        found = getattr(sys.modules[name], "__file__", None)
    else:
        spec = None if _is_reserved(name) else PathFinder.find_spec(name, _own_path())
        found = spec and spec.origin
    return isinstance(found, str) and _same(found, file)


def _own_path() -> list[str]:
    return [entry for entry in sys.path if entry and entry not in _added_to_path]


def _same(one: str, other: str) -> bool:
    return os.path.realpath(one) == os.path.realpath(other)


def _package(folder: str) -> str:
    """The name of the folder's package, which is the same in every process."""
    from hashlib import sha256

    from fttc_exact.parcels import preparations

    name = _PACKAGE + sha256(os.fsencode(folder)).hexdigest()[:16]
    if name not in _FINDER.folders:
        _FINDER.folders[name] = folder
        preparations.append(partial(_package, folder))
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
    if folder not in sys.path:  # last, for imports by name such as `import_module("helpers")`
        sys.path.append(folder)
        _added_to_path.add(folder)
    return name


class _Finder:
    """Finds the private packages and their modules."""

    def __init__(self) -> None:
        self.folders: dict[str, str] = {}
        self.files: dict[str, str] = {}

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.partition(".")[0] not in self.folders:
            return None
        if name in self.folders:
            package = ModuleSpec(name, None, is_package=True)
            package.submodule_search_locations = [self.folders[name]]
            return package
        if name in self.files:
            from importlib.util import spec_from_file_location

            spec = spec_from_file_location(name, self.files[name])
        else:
            spec = PathFinder.find_spec(name, path)
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _SiblingsFirst(name, spec.loader.path)
        return spec


class _SiblingsFirst(SourceFileLoader):
    """Gives a module an `import` of its own, which also serves the imports in its functions."""

    def exec_module(self, module: ModuleType) -> None:
        package, _, own_name = self.name.partition(".")
        folder = _FINDER.folders[package]
        # A file named like a library that it imports means the library.
        private = {own_name: False} if not self.is_package(self.name) else {}

        def import_(
            name: str,
            globals: Mapping[str, object] | None = None,
            locals: Mapping[str, object] | None = None,
            fromlist: Sequence[str] | None = (),
            level: int = 0,
        ) -> Any:
            top = name.partition(".")[0]
            if level == 0 and top not in private:
                private[top] = _is_private(top, folder)
            if level or not private[top]:
                return builtins.__import__(name, globals, locals, fromlist or (), level)
            sibling = builtins.__import__(f"{package}.{name}", globals, locals, fromlist or ())
            return sibling if fromlist else sys.modules[f"{package}.{top}"]

        module.__dict__["__builtins__"] = vars(builtins) | {"__import__": import_}
        super().exec_module(module)


_FINDER = _Finder()
