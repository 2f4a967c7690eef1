"""What can be wrong with a mechanism in one market, beside a `Breach`."""

from collections.abc import Iterator
from dataclasses import dataclass

from checkers.language.axiom import Axiom
from checkers.report import Report
from checkers.verdict import checks_form
from counterexamples.breaches import Breach
from fttc_exact import Assignment, Market
from fttc_exact.views.blocks import Block, Matrix
from fttc_exact.views.result import Json


@dataclass(frozen=True)
class FailedCheck:
    """The outcome lacks an axiom of assignments."""

    axiom: Axiom
    market: Market
    report: Report

    @property
    def truthful(self) -> Assignment:
        return self.report.assignment

    def to_dict(self) -> Json:
        """Its keys in a document."""
        whole = {"whole": True} if self.report.whole else {}
        checks = checks_form(self.report.checks)
        return {"assignment": self.truthful.to_dict(), **whole, "checks": checks}

    def outline(self) -> Iterator[Block]:
        yield Matrix("Assignment", self.market, self.truthful)
        yield self.report.verdicts()


@dataclass(frozen=True)
class Fault:
    """The mechanism raised, or gave no feasible assignment."""

    market: Market | None
    error: str

    def to_dict(self) -> Json:
        """Its keys in a document."""
        return {"error": self.error}

    def outline(self) -> Iterator[Block]:
        yield from ()


Counterexample = FailedCheck | Breach | Fault
