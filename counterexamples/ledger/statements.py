"""What a claim says, in terms that the verifier holds its evidence to."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NamedTuple

from checkers.axioms import Axioms, find_axioms
from checkers.language.axiom import Axiom, given_form
from checkers.mechanisms import Mechanism, find_mechanism
from fttc_exact import Market
from fttc_exact.views.result import Json

Amounts = Mapping[str, Mapping[str, str]]


class Kind(StrEnum):
    HAS = auto()  # the mechanism has the axioms in all the markets
    LACKS = auto()  # it fails one of them in some market
    IMPOSSIBLE = auto()  # no mechanism has them in all the markets
    POSSIBLE = auto()  # some mechanism has
    OPTIMUM = auto()  # the best value of a parameter for which some mechanism has
    UNIQUE = auto()  # the mechanism has them, and no other does
    EQUALS = auto()  # two mechanisms agree in all the markets
    GIVES = auto()  # the mechanism's outcome in one market
    WORDS = auto()  # none of these can say it


class MarketClass(NamedTuple):
    """A set of markets. docs/certificates.md defines the words."""

    preferences: str = "ties"
    endowment: str = "any"
    agents: int | None = None
    houses: int | None = None
    rankings: tuple[str, ...] | None = None  # if only some are allowed

    def to_dict(self) -> Json:
        form = self._asdict() | {"rankings": self.rankings and list(self.rankings)}
        return {key: value for key, value in form.items() if value is not None}


ALL_MARKETS = MarketClass()
OUTSIDE_OPTION = "outside option"  # in place of an endowment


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
    every_size: bool = False  # also with more agents, and as many houses
    maximize: str | None = None
    minimize: str | None = None
    value: str | None = None

    @property
    def fits_version_2(self) -> bool:
        """Whether `fttc-replay/2` can say it."""
        domain = self.domain or ALL_MARKETS
        return not (
            self.kind in (Kind.POSSIBLE, Kind.OPTIMUM)
            or self.every_size
            or any(axiom.given for axiom in self.axioms)
            or domain.rankings
            or domain.endowment == OUTSIDE_OPTION
        )

    def to_dict(self) -> Json:
        form = {
            "kind": self.kind.value,
            "mechanism": self.mechanism and self.mechanism.name,
            "other": self.other and self.other.name,
            "axioms": [axiom.name for axiom in self.axioms],
            **given_form(self.axioms),
            "domain": self.domain and self.domain.to_dict(),
            "whole": self.whole,
            "market": self.market and self.market.to_dict(),
            "assignment": self.assignment,
            "says": self.words,
            "every_size": self.every_size,
            "maximize": self.maximize,
            "minimize": self.minimize,
            "value": self.value,
        }
        return {key: value for key, value in form.items() if value}


def has(
    mechanism: str, axioms: Axioms, domain: MarketClass = ALL_MARKETS, whole: bool = False
) -> Statement:
    return Statement(Kind.HAS, find_mechanism(mechanism), _found(axioms), domain, whole)


def lacks(mechanism: str, axioms: Axioms, domain: MarketClass = ALL_MARKETS) -> Statement:
    return Statement(Kind.LACKS, find_mechanism(mechanism), _found(axioms), domain)


def impossible(
    axioms: Axioms, domain: MarketClass = ALL_MARKETS, every_size: bool = False
) -> Statement:
    return Statement(Kind.IMPOSSIBLE, None, _found(axioms), domain, every_size=every_size)


def possible(axioms: Axioms, domain: MarketClass) -> Statement:
    return Statement(Kind.POSSIBLE, None, _found(axioms), domain)


def greatest(parameter: str, value: str, axioms: Axioms, domain: MarketClass) -> Statement:
    return Statement(Kind.OPTIMUM, None, _found(axioms), domain, maximize=parameter, value=value)


def least(parameter: str, value: str, axioms: Axioms, domain: MarketClass) -> Statement:
    return Statement(Kind.OPTIMUM, None, _found(axioms), domain, minimize=parameter, value=value)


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
