"""Looks in one market for a gainful misreport, or for a breach of another axiom of mechanisms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from checkers.axioms import Axioms, find_axioms
from checkers.axioms.sp import sp
from checkers.axioms.weak_sp import weak_sp
from checkers.language.axiom import Axiom, given_form
from checkers.language.domain import Allowed, PreferenceDomain, RankingTest, preference_domain
from checkers.language.relation import MISREPORT
from checkers.mechanisms import Rule, find_mechanism
from counterexamples.breaches import Breach, Misreport, Trials
from fttc_exact import Assignment, InputError, Market, Preference, deadline
from fttc_exact.errors import quoted, unknown_name
from fttc_exact.model.wording import counted
from fttc_exact.views.blocks import Block, Heading, Text
from fttc_exact.views.result import Json, Result

_KINDS = {
    "strict": "strict ranking",
    "ties": "ranking, with or without ties",
    "0-1": "0-1 report",
    "single-peaked": "single-peaked ranking",
}


@dataclass(frozen=True, eq=False, repr=False)
class Manipulation(Result):
    """`answer` is "found" (with a `breach`), "none" or "unknown" (see `covered`).

    `axioms` are those that were asked for by name, in place of `strong`.
    """

    answer: str
    market: Market
    mechanism: str
    strong: bool
    tried: int
    breach: Breach | None = None
    covered: str | None = None
    axioms: tuple[Axiom, ...] = ()

    @property
    def misreport(self) -> Misreport | None:
        return self.breach if isinstance(self.breach, Misreport) else None

    @property
    def agent(self) -> str | None:
        return self.misreport.agent if self.misreport else None

    @property
    def prefers(self) -> Preference | None:
        """The ranking that the agent states."""
        return self.misreport.stated if self.misreport else None

    @property
    def truthful(self) -> Assignment | None:
        return self.breach.truthful if self.breach else None

    @property
    def manipulated(self) -> Assignment | None:
        return self.breach.related_assignment if self.breach else None

    @property
    def related_market(self) -> Market | None:
        """The market whose outcome is `manipulated`."""
        return self.breach.related_market if self.breach else None

    assignment = truthful

    def _document(self) -> Json:
        asked: Json = {"strong": self.strong}
        if self.axioms:
            asked = {"axioms": [axiom.name for axiom in self.axioms], **given_form(self.axioms)}
            asked |= {"axiom": self.breach.axiom.name} if self.breach else {}
        return {
            "format": "fttc-manipulation/2" if self.axioms else self.market.format("manipulation"),
            "market": self.market.to_dict(),
            "mechanism": self.mechanism,
            **asked,
            "answer": self.answer,
            **(
                self.breach.to_dict()
                if self.breach
                else {"covered": self.covered, "tried": self.tried}
            ),
        }

    def outline(self) -> Iterator[Block]:
        if self.breach is None:
            names = " or ".join(axiom.name for axiom in self.axioms)
            what = (
                f"nothing that was tried breaks {names}"
                if names
                else "no report that was tried gains"
            )
            yield Heading(f"{self.answer}: {what}")
            yield Text(f"Covered: {self.covered} ({self.tried:,} in all).")
            return
        if self.axioms:
            yield Heading(f"found: {self.mechanism} fails {self.breach.axiom.name}")
        else:
            yield Heading(f"found: agent {self.agent} can manipulate {self.mechanism}")
        yield from self.breach.outline()


def manipulate(
    market: Market,
    mechanism: str | Rule = "fttc",
    *,
    strong: bool = False,
    axioms: Axioms | None = None,
    reports: str = "ties",
    domain: Allowed = None,
    time_limit: deadline.Seconds = deadline.DEFAULT_SECONDS,
) -> Manipulation:
    """Find a misreport that gains, or try every one.

    A misreport counts if the agent strictly SD-prefers its outcome; with `strong`, unless the
    truth is SD at least as good. `axioms` names other axioms of mechanisms to try here instead.
    `reports` is "ties" (any ranking), "strict", "0-1" or "single-peaked", and `domain` restricts
    them, as in `search`.
    """
    if reports not in _KINDS:
        raise InputError(unknown_name("kind of reports", reports, _KINDS))
    named = () if axioms is None else _of_mechanisms(axioms, strong)
    rule = find_mechanism(mechanism)
    result = partial(Manipulation, market=market, mechanism=rule.name, strong=strong, axioms=named)
    trials = Trials(rule, preference_domain(reports, domain))
    try:
        with deadline.time_limit(time_limit):
            found = trials.first_breach(named or [sp if strong else weak_sp], market, rule(market))
    except deadline.LimitReachedError as error:
        covered = f"{error} after {counted(trials.tried, 'report')}, nearest the truth first"
        return result("unknown", tried=trials.tried, covered=covered)
    if found:
        return result("found", tried=trials.tried, breach=found)
    return result("none", tried=trials.tried, covered=_everything(named, trials.domain, rule.name))


def _of_mechanisms(axioms: Axioms, strong: bool) -> tuple[Axiom, ...]:
    if strong:
        raise InputError("--strong means --axioms sp, so give one or the other")
    if not (named := tuple(find_axioms(axioms, of_mechanisms=True))):
        raise InputError("there is no axiom to try")
    for axiom in named:
        if axiom.relation is None:
            raise InputError(f"{quoted(axiom.name)} is an axiom of one assignment. Use fttc run.")
    return named


def _everything(axioms: Sequence[Axiom], domain: PreferenceDomain, mechanism: str) -> str:
    """What was tried, where nothing was left out."""
    kind = "listed ranking" if domain.named_houses else _KINDS[domain.kind]
    if isinstance(domain.restriction, RankingTest):
        kind += f" allowed by {domain.restriction.text}"
    if all(axiom.relation is MISREPORT for axiom in axioms):
        return f"each agent tried every {kind} that {mechanism} accepts"
    return f"every related market that {mechanism} accepts was tried, with every {kind}"
