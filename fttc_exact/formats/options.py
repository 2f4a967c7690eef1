"""What a user may say about a table, and the refusal that asks for it."""

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, NamedTuple

from fttc_exact.errors import InputError, unknown_name

NUMBERS = ("ranks", "scores")
LAYOUTS = (*NUMBERS, "choices", "long")
KEEP = ("first", "last")

_CHOICES = {
    "prefs": ("kind of preferences", LAYOUTS),
    "keep": ("answer to keep", KEEP),
    "priorities_are": ("kind of priorities", NUMBERS),
}
_FIRST = ("headings", "agent_column", "transpose")
_LISTS = frozenset(("columns", "ignore", "never", "filler"))

FilePath = str | PathLike[str]
Listed = str | Sequence[str]


class Options(NamedTuple):
    """The flags for a table. Each list is still as it was typed, since names may hold commas."""

    prefs: str | None = None
    agent_column: str | None = None
    columns: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    scale: str | None = None
    never: tuple[str, ...] = ()
    filler: tuple[str, ...] = ()
    keep: Literal["first", "last"] | None = None
    transpose: bool = False
    sheet: str | None = None
    supply_column: str | None = None
    headings: bool | None = None
    plan: FilePath | None = None
    attributes: tuple[str, ...] = ()  # headings that limits and other flags refer to


class Sources(NamedTuple):
    """The flags that add to a market of any kind. `finds_minimum` uses a column of minimums."""

    endow: str = "equal"
    supply: FilePath | Mapping[str, object] | None = None
    endowments: FilePath | None = None
    encoding: str | None = None
    limits: FilePath | None = None
    seats_each: int | str | None = None
    minimum: int | str | None = None
    may_close: bool = False
    only_listed: bool = False
    priorities: FilePath | None = None
    priorities_are: str | None = None
    finds_minimum: bool = False

    @property
    def has_rules(self) -> bool:
        """Whether some flag adds limits or priorities."""
        flags = self.limits, self.seats_each, self.minimum, self.priorities
        return self.may_close or any(flag is not None for flag in flags)


def parsed(flags: Mapping[str, Any]) -> tuple[Options, Sources]:
    """The flags of a command line, or the arguments of `read_market`, which have the same names."""
    given = {name: value for name, value in flags.items() if value is not None}
    for name in _LISTS.intersection(given):
        given[name] = _as_tuple(given[name])
    if "scale" in given:
        given["scale"] = ">".join(_as_tuple(given["scale"]))
    for name, (kind, choices) in _CHOICES.items():
        if name in given and given[name] not in choices:
            raise InputError(unknown_name(kind, given[name], choices))
    if "priorities_are" in given and "priorities" not in given:
        raise InputError("--priorities-are is for --priorities")
    if "seats_each" in given:
        if (endow := given.get("endow", "equal")) not in ("equal", "seat"):
            raise InputError(f"--seats-each implies --endow seat, so it cannot go with {endow}")
        given["endow"] = "seat"
    return (
        Options(**{name: given[name] for name in Options._fields if name in given}),
        Sources(**{name: given[name] for name in Sources._fields if name in given}),
    )


def _as_tuple(given: Listed) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(map(str, given))


class Way:
    """One way to read a table: what it means, and the flags that ask for it, by their arguments."""

    def __init__(self, meaning: str, **edits: str | bool) -> None:
        self.meaning, self.edits = meaning, edits

    @property
    def flags(self) -> list[str]:
        """The words of a command line."""
        flags = []
        for name, value in sorted(self.edits.items(), key=lambda edit: edit[0] not in _FIRST):
            flag = f"--{'no-' * (value is False)}{name.replace('_', '-')}"
            flags += [flag] if isinstance(value, bool) else [flag, value]
        return flags

    def allows(self, other: "Way") -> bool:
        """Whether another way adds to this one, and takes nothing back."""
        return _LISTS.issuperset(self.edits.keys() & other.edits.keys())

    def then(self, other: "Way") -> "Way":
        """Both ways at once."""
        edits = self.edits | other.edits
        for name in _LISTS.intersection(self.edits, other.edits):
            edits[name] = ",".join(filter(None, [str(self.edits[name]), str(other.edits[name])]))
        return Way(f"{self.meaning}, {other.meaning}", **edits)

    def applied_to(self, options: Options) -> Options:
        """The options of a command line that has these flags at its end."""
        edits: dict[str, Any] = dict(self.edits)
        for name in _LISTS.intersection(edits):
            edits[name] = (*getattr(options, name), edits[name])
        return options._replace(**edits)

    def __str__(self) -> str:
        typed = " ".join(k if re.fullmatch("--[a-z-]+", k) else _typed(k) for k in self.flags)
        return f"{typed.replace(' =', '=')} ({self.meaning})"


class UnclearTableError(InputError):
    """A table that leaves a `doubt`, and can be read in several `ways`."""

    doubt = ""
    ways: Sequence[Way] = ()


def unclear(doubt: str, *ways: Way, place: str = "") -> UnclearTableError:
    """The refusal that gives the flags for each reading.

    >>> print(unclear("cannot tell", Way("yes is best", scale="yes>no")))
    cannot tell. Say --scale "yes>no" (yes is best).
    """
    advice = f" Say {' or '.join(map(str, ways))}." * bool(ways)
    error = UnclearTableError(f"{doubt}{'.' * (doubt[-1] not in '.?')}{advice}", place)
    error.doubt, error.ways = doubt, ways
    return error


def _typed(value: str) -> str:
    """A value as a shell takes it. Double quotes work on Windows too."""
    import shlex  # only refusals need it

    value = " ".join(value.split())
    text = shlex.quote(value) if value else '""'
    if text != value and not set('"$`\\!') & set(value):
        text = f'"{value}"'
    return "=" + text if value.startswith("-") else text
