"""The built-in axioms, one module each, and the way from what a user wrote to axioms."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, ForwardRef

from fttc_exact import InputError, Market
from fttc_exact.errors import quoted, unknown_name

if TYPE_CHECKING:
    from checkers.language.axiom import Axiom
else:  # the flags read the names here without loading the language, and type hints still resolve
    Axiom = ForwardRef("Axiom", module="checkers.language.axiom")

# Quick ones first: checks run, and are shown, in this order.
_OF_ASSIGNMENTS = (
    "feasible",
    "ir",
    "balanced",
    "proportional",
    "efficiency",
    "dl-efficiency",
    "rank-efficiency",
    "stable",
    "unanimity",
    "equal-treatment",
    "eene",
    "envy-free",
    "weak-envy-free",
    "nje",
    "strong-nje",
    "non-wasteful",
    "ex-post",
    "core",
    "strict-core",
)
_OF_MECHANISMS = (
    "weak-sp",
    "sp",
    "dl-sp",
    "weak-group-sp",
    "group-sp",
    "upper-invariance",
    "lower-invariance",
    "swap-monotonicity",
    "non-bossiness",
    "anonymity",
    "neutrality",
)
DEFAULT_AXIOMS = ("default",)
_DEFAULT = "ir", "efficiency", "core"  # and feasible, where there are limits
# Without limits or priorities, "all" leaves these out.
_ONLY_BY_NAME = "feasible", "rank-efficiency", "stable", "non-wasteful"

Axioms = str | Axiom | Iterable[str | Axiom]


class _Registry(Mapping[str, Axiom]):
    """Axioms by name. A module loads when its axiom is asked for, so that commands start fast."""

    def __init__(self, *names: str) -> None:
        self._names = names

    def __getitem__(self, name: str) -> Axiom:
        if name not in self._names:
            raise KeyError(name)
        return _loaded(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


@cache
def _loaded(name: str) -> Axiom:
    module = name.replace("-", "_")
    axiom: Axiom = getattr(import_module(f"{__name__}.{module}"), module)
    return axiom


AXIOMS = _Registry(*_OF_ASSIGNMENTS, *_OF_MECHANISMS)
OF_ASSIGNMENTS = _Registry(*_OF_ASSIGNMENTS)
_PLACE = {name: place for place, name in enumerate(AXIOMS)}


def find_axioms(
    axioms: Axioms, of_mechanisms: bool = False, market: Market | None = None
) -> list[Axiom]:
    """The axioms meant by "a,b", "default", "all", "none", "rules.py:name", objects, or a list.

    The built-in ones come first, in their own order. One that has no meaning in the `market`
    is refused, or left out of "all".

    >>> find_axioms("core, IR")
    [<axiom ir>, <axiom core>]
    """
    chosen: dict[str, Axiom] = {}
    for entry in [axioms] if isinstance(axioms, str) or callable(axioms) else axioms:
        for part in entry.split(",") if isinstance(entry, str) else [entry]:
            for axiom in _meant(part, AXIOMS if of_mechanisms else OF_ASSIGNMENTS, market):
                if market is not None:
                    axiom.require_meaning(market)
                if axiom.relation is not None and not of_mechanisms:
                    raise InputError(
                        f"{quoted(axiom.name)} is an axiom of a mechanism, not of one assignment. "
                        "Use fttc manipulate, fttc search or fttc prove."
                    )
                if chosen.setdefault(axiom.name, axiom).define is not axiom.define:
                    raise InputError(
                        f"two different axioms are both named {quoted(axiom.name)}. "
                        "Rename your function."
                    )
    last = len(_PLACE)
    return sorted(chosen.values(), key=lambda a: last if a.given else _PLACE.get(a.name, last))


def _meant(entry: object, choices: Collection[str], market: Market | None) -> Iterable[Axiom]:
    from checkers.language.axiom import Axiom

    if isinstance(entry, Axiom):
        return [entry]
    if callable(entry):
        raise _not_an_axiom(getattr(entry, "__name__", entry))
    text = str(entry).strip()
    if ":" in text:
        from checkers.user_code import load_object

        if not isinstance(loaded := load_object(text, "axiom"), Axiom):
            raise _not_an_axiom(text)
        return [replace(loaded, source=text) if loaded.given else loaded]
    if (name := text.lower()) in AXIOMS:
        return [AXIOMS[name]]
    if name == "default":
        return map(_loaded, [*_DEFAULT, *["feasible"] * bool(market and market.limits)])
    if name not in ("all", "none"):
        cause = unknown_name("axiom", name, choices)
        raise InputError(f"{cause} (for your own, write rules.py:name)")
    return _all_in(market) if name == "all" else ()


def _all_in(market: Market | None) -> list[Axiom]:
    if market is None or market.is_plain:
        return [_loaded(name) for name in OF_ASSIGNMENTS if name not in _ONLY_BY_NAME]
    return [a for a in OF_ASSIGNMENTS.values() if not (a.refuses and a.refuses(market))]


def _not_an_axiom(what: object) -> InputError:
    return InputError(
        f"{quoted(what)} is not an axiom. Put @axiom, @incentive_axiom or @relation_axiom(...) "
        "above it."
    )
