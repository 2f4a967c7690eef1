"""Tries a general statement on many markets. This can refute it, and never proves it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from checkers import Verdict
from checkers.axioms.core import core
from checkers.axioms.sp import sp
from checkers.axioms.strict_core import strict_core
from checkers.blocking.verdict import unblocked
from checkers.checking import run_checks
from checkers.language.axiom import Axiom
from checkers.mechanisms import Mechanism
from counterexamples.ledger.findings import Evidence, evidence_blocks, report
from counterexamples.ledger.statements import Kind, Statement
from counterexamples.manipulation import manipulate
from fttc_exact import Assignment, Market
from fttc_exact.deadline import OutOfTimeError, check_time
from fttc_exact.model.wording import counted
from fttc_exact.views.blocks import Block, Text
from fttc_exact.views.result import Json, Result

TRIAL_FORMAT = "fttc-trial/1"

# What is wrong in a market: evidence of it, True where there can be none, or False.
Test = Callable[[Market], Evidence | bool]


@dataclass(frozen=True, eq=False, repr=False)
class Trial(Result):
    """`answer` is "none", "found" (in `market`) or "unknown"."""

    answer: str
    space: str | None = None
    seed: int = 0
    tested: int = 0
    market: Market | None = None
    counterexample: Evidence | None = None

    def _document(self) -> Json:
        document: Json = {"format": TRIAL_FORMAT}
        if self.space is not None:
            document |= {"space": self.space, "seed": self.seed, "tested": self.tested}
        document["answer"] = self.answer
        if self.market is not None:
            document["market"] = self.market.to_dict()
        if self.counterexample is not None:
            document["counterexample"] = self.counterexample.to_dict()
        return document

    def outline(self) -> Iterator[Block]:
        if self.space is not None:
            tested = counted(self.tested, "random market")
            yield Text(f"Tried on {tested} with {self.space} (seed {self.seed}).")
        if self.counterexample is not None:
            yield from evidence_blocks(self.counterexample)


def run_trial(test: Test, markets: Iterable[Market], space: str, seed: int) -> Trial:
    """Test the markets until one fails."""
    tested = 0
    for tested, market in enumerate(markets, start=1):
        check_time()
        if (wrong := test(market)) is not False:
            return Trial("found", space, seed, tested, market, None if wrong is True else wrong)
    return Trial("none", space, seed, tested)


def trial_of(statement: Statement) -> Test:
    """The test of a statement that a mechanism has some axioms, or equals another."""
    mechanism, other = statement.mechanism, statement.other
    assert mechanism is not None
    if other is not None:
        return lambda market: mechanism(market) != other(market)
    assert statement.kind is Kind.HAS
    assert statement.domain is not None
    if all(axiom.relation is None for axiom in statement.axioms):
        return partial(_failure, mechanism, statement.axioms, statement.whole)
    (incentive,) = statement.axioms
    return partial(_manipulation, mechanism, incentive is sp, statement.domain.preferences)


def holds(market: Market, x: Assignment, axiom: Axiom, whole: bool = False) -> bool:
    """The verdict on one axiom. An unknown one ends the claim."""
    if axiom in (core, strict_core):  # nobody reads the coalition, so it need not be the smallest
        return bool(unblocked(market, x, whole, strict=axiom is strict_core))
    _, check = next(run_checks(market, x, [axiom], whole))
    if check.verdict is Verdict.UNKNOWN:
        raise OutOfTimeError(check.reason)
    return bool(check)


def _failure(
    mechanism: Mechanism, axioms: Iterable[Axiom], whole: bool, market: Market
) -> Evidence | bool:
    x = mechanism(market)
    broken = [axiom for axiom in axioms if not holds(market, x, axiom, whole)]
    return report(market, mechanism, broken, whole) if broken else False


def _manipulation(
    mechanism: Mechanism, strong: bool, reports: str, market: Market
) -> Evidence | bool:
    attempt = manipulate(market, mechanism, strong=strong, reports=reports, time_limit=None)
    if attempt.answer == "unknown":
        raise OutOfTimeError("the time limit was reached")
    return attempt if attempt.answer == "found" else False
