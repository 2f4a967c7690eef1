"""A claim, and what its findings are made from."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum, auto
from random import Random

from counterexamples.ledger.findings import NONE, Finding, Role
from counterexamples.ledger.samples import Sample
from counterexamples.ledger.statements import Statement
from counterexamples.ledger.trials import Test, Trial, run_trial, trial_of
from counterexamples.paper_markets import paper_market
from counterexamples.prover.impossibility import Impossibility
from fttc_exact import Market


class Scope(StrEnum):
    """The most that running can do for a claim."""

    FINITE = auto()  # prove it
    GENERAL = auto()  # test it
    OPEN = auto()  # refute it


@dataclass(frozen=True)
class ReplayContext:
    """The inputs of one replay, and the evidence that several of its claims share."""

    markets: Mapping[str, Market]
    seed: int
    afresh: bool = False
    seconds_each: float | None = None
    proofs: dict[str, Impossibility] = field(default_factory=dict)
    _trials: dict[tuple[Statement, str, Sample, int], Trial] = field(default_factory=dict)

    def market(self, name: str) -> Market:
        return self.markets.get(name) or paper_market(name)

    def trial(
        self,
        says: str,
        statement: Statement,
        sample: Sample,
        count: int,
        role: Role = Role.CLAIM,
        test: Test | None = None,
    ) -> Finding:
        """Expects the statement to hold in `count` random markets. One in words needs a `test`."""
        if (key := (statement, says, sample, count)) not in self._trials:
            random = Random(f"{self.seed} {says}")
            markets = (sample.draw(random) for _ in range(count))
            test = test or trial_of(statement)
            self._trials[key] = run_trial(test, markets, sample.description, self.seed)
        return Finding(role, says, NONE, self._trials[key], tries=statement)


Findings = Callable[[ReplayContext], Iterable[Finding]]
# A statement about one market is a function, since `replay(markets=)` may replace the market.
Part = Statement | Callable[[ReplayContext], Statement]


@dataclass(frozen=True)
class Claim:
    """What a source says, in words and as a `statement` of some parts, and how to find out."""

    says: str
    scope: Scope
    statement: Sequence[Part]
    findings: Findings
    if_open: str = "the evidence does not settle it"
    caveat: str | None = None
    source: str | None = None
    size: str | None = None


def claim(
    says: str, scope: Scope, *statement: Part, if_open: str = Claim.if_open, caveat: str = ""
) -> Callable[[Findings], Claim]:
    """Turn a function that yields findings into a claim."""
    return lambda findings: Claim(says, scope, statement, findings, if_open, caveat or None)
