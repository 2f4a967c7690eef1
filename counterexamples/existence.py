"""Is there an assignment with these axioms in this market?"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from checkers import Report, Verdict
from checkers.axioms import Axioms, find_axioms
from checkers.axioms.balanced import balanced
from checkers.axioms.core import core
from checkers.checking import require_whole, run_checks
from checkers.existence.refutation import Refutation
from checkers.language.axiom import Axiom, given_form
from checkers.language.facts import Fact, clause_form
from checkers.language.linear import Inequality, weighted
from checkers.mechanisms import MECHANISMS
from checkers.verdict import checks_form
from counterexamples.prose.refutations import narrate
from fttc_exact import Assignment, InputError, Market, deadline
from fttc_exact.model.amounts import joint_denominator
from fttc_exact.model.wording import listed
from fttc_exact.views.blocks import Block, Heading, Lines, Matrix
from fttc_exact.views.result import Json, Result

# z3 holds every unknown at once; past this many it would fill the memory before it timed out.
MOST_UNKNOWNS = 5_000
_READ_MARKS = "rank-efficiency", "stable", "non-wasteful"


@dataclass(frozen=True, eq=False, repr=False)
class Existence(Result):
    """`answer` is "found" (with a `report`), "none" (with a `proof`) or "unknown" (see `reason`).

    With `within`, the question is about assignments that break one of those bounds.
    """

    answer: str
    market: Market
    axioms: tuple[Axiom, ...]
    whole: bool = False
    within: Sequence[Inequality] | None = None
    report: Report | None = None
    proof: Refutation | None = None
    reason: str | None = None

    @property
    def assignment(self) -> Assignment | None:
        return None if self.report is None else self.report.assignment

    def files(self) -> Mapping[str, Callable[[], bytes]]:
        def coq() -> bytes:
            from counterexamples.coq import coq_text

            return coq_text(self.to_dict()).encode()

        return {".v": coq} if self.proof else {}

    def _document(self) -> Json:
        document: Json = {"format": self.market.format("existence"), **self._market_keys()}
        document |= {"axioms": [axiom.name for axiom in self.axioms], **given_form(self.axioms)}
        if self.whole:
            document["whole"] = True
        if self.within is not None:
            document["within"] = clause_form(tuple(self.within))
        document["answer"] = self.answer
        if self.report is not None:
            x, checks = self.report.assignment, self.report.checks
            return document | {"assignment": x.to_dict(), "checks": checks_form(checks)}
        return document | (
            {"proof": self.proof.to_dict()} if self.proof else {"reason": self.reason}
        )

    def _market_keys(self) -> Json:
        """Marks beside the market are written only where an axiom reads them."""
        if any(axiom.name in _READ_MARKS for axiom in self.axioms):
            return self.market.in_document()
        return {"market": self.market.to_dict()}

    def outline(self) -> Iterator[Block]:
        wanted = listed([axiom.name for axiom in self.axioms]) or "no axioms"
        kind = "whole assignment" if self.whole else "assignment"
        kind += " outside the bounds" * (self.within is not None)
        if self.report is not None:
            yield Heading(f"found: this {kind} has {wanted}")
            yield Matrix("Assignment", self.market, self.report.assignment)
            yield self.report.verdicts()
        elif self.proof:
            yield Heading(f"none: no {kind} has {wanted}")
            yield Lines(list(narrate(self.proof)))
        else:
            yield Heading(f"unknown: {self.reason}")


def exists(
    market: Market,
    axioms: Axioms,
    *,
    whole: bool = False,
    time_limit: deadline.Seconds = deadline.DEFAULT_SECONDS,
) -> Existence:
    """Find an assignment that has the axioms and meets any limits, or prove that there is none."""
    if whole:
        require_whole(market.endowment, "owns")
    with deadline.time_limit(time_limit):
        return existence(market, axioms, whole)


def existence(
    market: Market, axioms: Axioms, whole: bool = False, within: Sequence[Inequality] | None = None
) -> Existence:
    """As `exists`. With `within`, the assignment must break one of those bounds."""
    chosen = tuple(find_axioms(axioms, market=market))
    if market.limits:
        chosen = tuple(find_axioms([*chosen, "feasible"]))
    result = partial(Existence, market=market, axioms=chosen, whole=whole, within=within)
    try:
        for x in _ready_made(market, chosen, whole) if within is None else ():
            with deadline.time_limit(deadline.seconds_left() / 3):
                if (report := _certified(market, x, chosen, whole)) is not None:
                    return result("found", report=report)
        solved = _solved(market, chosen, whole, within)
        if isinstance(solved, Refutation):
            return result("none", proof=solved)
        if (report := _certified(market, solved, chosen, whole)) is not None:
            return result("found", report=report)
        deadline.check_time()
        return result("unknown", reason="the assignment found could not be certified")
    except deadline.LimitReachedError as error:
        return result("unknown", reason=str(error))


def _ready_made(market: Market, axioms: Sequence[Axiom], whole: bool) -> Iterator[Assignment]:
    """Mechanisms' outcomes, which settle many large markets that z3 could not."""
    names = ["fttc", "endowment", "cc", "ps", *["core"] * (core in axioms)]
    if not market.is_plain:
        names += [name for name in ("da", "serial-dictatorship") if name in MECHANISMS]
    for name in names:
        deadline.check_time()
        x = None
        # A mechanism refuses a market whose limits it cannot keep.
        with (
            suppress(deadline.LimitReachedError, InputError),
            deadline.time_limit(deadline.seconds_left() / 3),
        ):
            x = MECHANISMS[name](market)
        if x is not None and not (whole and joint_denominator(x.held.values()) > 1):
            yield x


def _certified(
    market: Market, x: Assignment, axioms: Sequence[Axiom], whole: bool
) -> Report | None:
    checks = {}
    for axiom, check in run_checks(market, x, axioms, whole):
        if check.verdict is not Verdict.HOLDS:
            return None
        checks[axiom] = check
    return Report(market, x, checks, whole)


def _solved(
    market: Market, axioms: Sequence[Axiom], whole: bool, within: Sequence[Inequality] | None
) -> Assignment | Refutation:
    from checkers.existence.problem import Problem  # loads z3

    if len(market.agents) * len(market.houses) > MOST_UNKNOWNS:
        raise deadline.LimitReachedError(
            f"no mechanism gave one, and the search stops at {MOST_UNKNOWNS:,} agent-house pairs"
        )
    problem = Problem(axioms, whole, balanced in axioms)
    problem.add_market(market)
    if within is not None:
        broken = tuple(Inequality(weighted([(-1, bound.form)]), True) for bound in within)
        problem.add_facts([Fact("outside", {}, broken, "the assignment is outside the bounds")], 0)
    outcomes = problem.solve([0])
    return problem.refutation() if outcomes is None else outcomes[0]
