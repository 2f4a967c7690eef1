"""Looks for an agent who gains by misreporting its preferences."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from checkers.axioms.sp import sp
from checkers.axioms.weak_sp import weak_sp
from checkers.language.domain import PreferenceDomain
from checkers.mechanisms import Rule, find_mechanism
from counterexamples.breaches import Misreport, Trials
from fttc_exact import Assignment, InputError, Market, Preference, deadline
from fttc_exact.errors import unknown_name
from fttc_exact.model.wording import counted
from fttc_exact.views.blocks import Block, Heading, Text
from fttc_exact.views.result import Json, Result

MANIPULATION_FORMAT = "fttc-manipulation/1"

_KINDS = {
    "strict": "strict ranking",
    "ties": "ranking, with or without ties",
    "0-1": "0-1 report",
    "single-peaked": "single-peaked ranking",
}


@dataclass(frozen=True, eq=False, repr=False)
class Manipulation(Result):
    """`answer` is "found" (with a `misreport`), "none" or "unknown" (see `covered`)."""

    answer: str
    market: Market
    mechanism: str
    strong: bool
    tried: int
    misreport: Misreport | None = None
    covered: str | None = None

    @property
    def agent(self) -> str | None:
        return self.misreport.agent if self.misreport else None

    @property
    def prefers(self) -> Preference | None:
        """The ranking that the agent states."""
        return self.misreport.stated if self.misreport else None

    @property
    def truthful(self) -> Assignment | None:
        return self.misreport.truthful if self.misreport else None

    @property
    def manipulated(self) -> Assignment | None:
        return self.misreport.manipulated if self.misreport else None

    assignment = truthful

    def _document(self) -> Json:
        return {
            "format": MANIPULATION_FORMAT,
            "market": self.market.to_dict(),
            "mechanism": self.mechanism,
            "strong": self.strong,
            "answer": self.answer,
            **(
                self.misreport.to_dict()
                if self.misreport
                else {"covered": self.covered, "tried": self.tried}
            ),
        }

    def outline(self) -> Iterator[Block]:
        if self.misreport:
            yield Heading(f"found: agent {self.agent} can manipulate {self.mechanism}")
            yield from self.misreport.outline()
        else:
            yield Heading(f"{self.answer}: no report that was tried gains")
            yield Text(f"Covered: {self.covered} ({self.tried:,} in all).")


def manipulate(
    market: Market,
    mechanism: str | Rule = "fttc",
    *,
    strong: bool = False,
    reports: str = "ties",
    time_limit: float | None = deadline.DEFAULT_SECONDS,
) -> Manipulation:
    """Find a misreport that gains, or try every one.

    A misreport counts if the agent strictly SD-prefers its outcome; with `strong`, unless the
    truth is SD at least as good. `reports` is "ties" (any ranking), "strict", "0-1" or
    "single-peaked".
    """
    if reports not in _KINDS:
        raise InputError(unknown_name("kind of reports", reports, _KINDS))
    rule = find_mechanism(mechanism)
    result = partial(Manipulation, market=market, mechanism=rule.name, strong=strong)
    trials = Trials(rule, PreferenceDomain(reports))
    try:
        with deadline.time_limit(time_limit):
            found = trials.first_breach(sp if strong else weak_sp, market, rule(market))
    except deadline.LimitReachedError as error:
        covered = f"{error} after {counted(trials.tried, 'report')}, nearest the truth first"
        return result("unknown", tried=trials.tried, covered=covered)
    if isinstance(found, Misreport):
        return result("found", tried=trials.tried, misreport=found)
    covered = f"each agent tried every {_KINDS[reports]} that {rule.name} accepts"
    return result("none", tried=trials.tried, covered=covered)
