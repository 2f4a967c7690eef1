"""What a claim says, in terms that the verifier holds its evidence to."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NamedTuple

from checkers.axioms import Axioms, find_axioms
from checkers.language.axiom import Axiom
from checkers.mechanisms import Mechanism, find_mechanism
from fttc_exact import Market
from fttc_exact.views.result import Json

Amounts = Mapping[str, Mapping[str, str]]


class Kind(StrEnum):
    HAS = auto()  # the mechanism has the axioms in all the markets
    LACKS = auto()  # it fails one of them in some market
    IMPOSSIBLE = auto()  # no mechanism has them in all the markets
    UNIQUE = auto()  # the mechanism has them, and no other does
    EQUALS = auto()  # two mechanisms agree in all the markets
    GIVES = auto()  # the mechanism's outcome in one market
    WORDS = auto()  # none of these can say it


class MarketClass(NamedTuple):
    """A set of markets. docs/paper.md defines the words."""

    preferences: str = "ties"
    endowment: str = "any"
    agents: int | None = None
    houses: int | None = None

    def to_dict(self) -> Json:
        return {key: value for key, value in self._asdict().items() if value is not None}


ALL_MARKETS = MarketClass()


@dataclass(frozen=True)
class Statement:
    """One assertion. With `whole`, only whole houses may be traded or assigned."""

    kind: Kind
    mechanism: Mechanism | None = None
    axioms: tuple[Axiom, ...] = ()
    domain: MarketClass | None = None
    whole: bool = False
    other: Mechanism | None = None
    market: Market | None = None
    assignment: Amounts | None = None
    words: str | None = None

    def to_dict(self) -> Json:
        form = {
            "kind": self.kind.value,
            "mechanism": self.mechanism and self.mechanism.name,
            "other": self.other and self.other.name,
            "axioms": [axiom.name for axiom in self.axioms],
            "domain": self.domain and self.domain.to_dict(),
            "whole": self.whole,
            "market": self.market and self.market.to_dict(),
            "assignment": self.assignment,
            "says": self.words,
        }
        return {key: value for key, value in form.items() if value}


def has(
    mechanism: str, axioms: Axioms, domain: MarketClass = ALL_MARKETS, whole: bool = False
) -> Statement:
    return Statement(Kind.HAS, find_mechanism(mechanism), _found(axioms), domain, whole)


def lacks(mechanism: str, axioms: Axioms, domain: MarketClass = ALL_MARKETS) -> Statement:
    return Statement(Kind.LACKS, find_mechanism(mechanism), _found(axioms), domain)


def impossible(axioms: Axioms, domain: MarketClass = ALL_MARKETS) -> Statement:
    return Statement(Kind.IMPOSSIBLE, None, _found(axioms), domain)


def unique(mechanism: str, axioms: Axioms, domain: MarketClass) -> Statement:
    return Statement(Kind.UNIQUE, find_mechanism(mechanism), _found(axioms), domain)


def equals(mechanism: str, other: str, domain: MarketClass) -> Statement:
    first, second = find_mechanism(mechanism), find_mechanism(other)
    return Statement(Kind.EQUALS, first, domain=domain, other=second)


def gives(mechanism: str, market: Market, assignment: Amounts) -> Statement:
    return Statement(Kind.GIVES, find_mechanism(mechanism), market=market, assignment=assignment)


def in_words(words: str) -> Statement:
    return Statement(Kind.WORDS, words=words)


def _found(axioms: Axioms) -> tuple[Axiom, ...]:
    return tuple(find_axioms(axioms, of_mechanisms=True))
