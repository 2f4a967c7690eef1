"""What a format's check gives back: lines that say what it proved, and what it did not check."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from hashlib import sha256
from typing import Any, NamedTuple

from .answer import require
from .kernel.market import Setting
from .shapes import LIMITED_MARKET, MARKET, Either, Shape


class Line(NamedTuple):
    """`brief` is the line's short form in `rechecked`, if it has one."""

    is_proved: bool
    sentence: str
    brief: str = ""


Lines = Iterator[Line]
_MOST_NAMES = 3


class Format(NamedTuple):
    """`check` is given a document that has the shape."""

    shape: Shape
    check: Callable[[Any], Lines]


def second_version(shape: Shape, **further: Shape) -> Shape:
    """A format's /2, whose market may have limits and priorities, and which has `further` keys."""
    if isinstance(shape, Either):
        return Either(*(second_version(option, **further) for option in shape.options))
    market = LIMITED_MARKET if shape.get("market") is MARKET else Either(LIMITED_MARKET, None)
    changed = {"market": market} if "market" in shape else {}
    return {**shape, "format": shape["format"].replace("/1", "/2"), **changed, **further}


def proved(sentence: str, brief: str = "") -> Line:
    return Line(True, sentence, brief)


def unchecked(sentence: str, brief: str = "") -> Line:
    return Line(False, sentence, brief)


def uncertified(document: Any, sentence: str) -> Line:
    """The line of an answer that has no certificate."""
    brief = f"the answer is {document['answer']}, which has no certificate to recheck"
    return unchecked(sentence, brief)


def lines_of(document: Any, formats: Mapping[str, Format]) -> Lines:
    """The lines of a document whose shape has been checked."""
    yield from formats[document["format"]].check(document)
    yield from users_axioms(document)


def users_axioms(document: Any) -> Lines:
    for name, sentence in document.get("given", {}).items():
        yield unchecked(
            f"that the clauses taken as given for the user's axiom {quoted(name)} "
            f"say {quoted(sentence)}"
        )


def quoted(value: Any) -> str:
    """A document's own text. It must not pass for ours, nor hide or reorder it."""
    text = json.dumps(value, ensure_ascii=False, default=str)
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in text)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def where(s: Setting) -> str:
    """The conditions that every statement about a market carries."""
    size = f"{counted(len(s.agents), 'agent')} and {counted(len(s.houses), 'house')}"
    has = [_limits(s)] * bool(s.limits) + ["priorities"] * bool(s.priorities)
    has += ["whole houses only"] * s.whole
    return f"in the market of {size}" + f", with {' and '.join(has)}" * bool(has)


def _limits(s: Setting) -> str:
    named = list(dict.fromkeys(limit.name for limit in s.limits if limit.name))
    shown = [*map(quoted, named[:_MOST_NAMES]), *["..."] * (len(named) > _MOST_NAMES)]
    return counted(len(s.limits), "limit") + f" ({', '.join(shown)})" * bool(named)


def digest(value: Any) -> str:
    written = json.dumps(value, separators=(",", ":"), check_circular=False, default=str)
    return sha256(written.encode()).hexdigest()[:8]


def fingerprint(market: Any) -> str:
    """Tells apart the markets of different statements."""
    return f"(market {digest(market)})"


def place(s: Setting, document: Any) -> str:
    return f"{where(s)} {fingerprint(document['market'])}"


def axioms_named(names: Iterable[str], document: Any, built_in: Iterable[str]) -> str:
    """Some axioms in words. A name in the document's `given` is never the built-in one."""
    given, words = document.get("given", {}), list[str]()
    for name in names:
        require(name in given or name in built_in, f"unknown axiom {name!r:.60}")
        words.append(f"the user's axiom {quoted(name)} (taken as given)" if name in given else name)
    require(len(set(words)) == len(words), "an axiom is repeated")
    return ", ".join(words) or "no axioms"
