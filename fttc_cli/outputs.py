"""Which files a command may write. An output never replaces an input."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from itertools import combinations
from unicodedata import normalize

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats.files import require_writable

TABLE_KINDS = (".csv", ".tsv", ".xlsx")

_KINDS = (".json", ".html", ".htm", ".tex", *TABLE_KINDS, ".txt")
_INPUTS = (
    *("market", "assignment", "report", "supply", "endowments", "checkpoint"),
    *("limits", "priorities", "plan", "after"),
)
_CODE = ("mechanism", "axioms", "characterize", "domain", "try", "try_")


def kind_of(file: str) -> str:
    """The extension, in lower case."""
    return os.path.splitext(file)[1].lower()


def check_outputs(args: Namespace) -> None:
    """Refuse an output that cannot be written, or that is another of the command's files.

    A command whose result has formats of its own lists their extensions in `own_kinds`.
    """
    kinds = {
        "-o": _KINDS + getattr(args, "own_kinds", ()),
        "--seats": TABLE_KINDS,
        "--save-plan": (".json",),
    }
    outputs = output_files(args)
    for flag, file in outputs.items():
        _check_kind(file, kinds[flag])
        if any(_same_file(file, other) for other in _inputs(args)):
            raise InputError("this is also an input, so it is not overwritten", file=file)
        require_writable(file)
    for (flag, file), (other_flag, other) in combinations(outputs.items(), 2):
        # Neither need exist yet, so the file system cannot be asked whether it ignores case.
        if _same_file(file, other) or _folded(file) == _folded(other):
            raise InputError(f"{flag} and {other_flag} need files of different names", file=other)


def output_files(args: Namespace) -> dict[str, str]:
    """The files that the command is to write, by their flags."""
    names = {"-o": "output", "--seats": "seats", "--save-plan": "save_plan"}
    files = {flag: getattr(args, name, None) for flag, name in names.items()}
    return {flag: file for flag, file in files.items() if file is not None}


def users_modules(args: Namespace) -> list[str]:
    """The modules and files of a user's code that the flags name, as in `rules.py:f`."""
    values = [getattr(args, name, None) or "" for name in _CODE]
    texts = [text for value in values for text in ([value] if isinstance(value, str) else value)]
    places = (source.strip().rpartition(":")[0] for text in texts for source in text.split(","))
    return list(filter(None, places))


def _check_kind(file: str, kinds: Sequence[str]) -> None:
    if kind_of(file) not in kinds:
        raise InputError(
            f"cannot write {quoted(kind_of(file))} files. Use {' '.join(kinds)}.", file=file
        )


def _inputs(args: Namespace) -> Iterator[str]:
    """The files that the flags name, and those of users' code, which a link could point to."""
    yield from filter(None, (getattr(args, name, None) for name in _INPUTS))
    for module in users_modules(args):
        yield module if module.endswith(".py") else module.replace(".", os.sep) + ".py"
    for loaded in list(sys.modules.values()):
        if isinstance(file := getattr(loaded, "__dict__", {}).get("__file__"), str):
            yield file


def _same_file(one: str, other: str) -> bool:
    """The file system knows about links and case. A checkpoint may not exist yet."""
    if os.path.exists(one) and os.path.exists(other):
        return os.path.samefile(one, other)
    return not os.path.exists(one) and not os.path.exists(other) and _folded(one) == _folded(other)


def _folded(file: str) -> str:
    return normalize("NFC", os.path.realpath(file)).casefold()
