"""What a search tests in each market."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from checkers.checking import run_checks
from checkers.language.axiom import Axiom, given_form
from checkers.mechanisms import Mechanism, MechanismError
from checkers.report import Report
from checkers.verdict import Verdict
from counterexamples.breaches import Trials
from counterexamples.search.counterexample import Counterexample, FailedCheck, Fault
from counterexamples.search.outcomes import Outcomes
from counterexamples.search.space import Space
from fttc_exact import Assignment, Market
from fttc_exact.deadline import LimitReachedError
from fttc_exact.views.result import Json


@dataclass(frozen=True)
class Task:
    """What to test, and where."""

    mechanism: Mechanism
    axioms: tuple[Axiom, ...]
    whole: bool
    space: Space

    def describe(self) -> Json:
        """What a checkpoint must match."""
        names = [axiom.name for axiom in self.axioms]
        subject = {"mechanism": self.mechanism.name, "axioms": names, "whole": self.whole}
        return subject | {"space": str(self.space), **given_form(self.axioms)}

    def finding(self, market: Market) -> Counterexample | None:
        """What is wrong in this market, if anything is."""
        return self._finding(market, self.mechanism)

    def fails(self, number: int, market: Market) -> bool:
        """Whether the space's market fails, given that all the earlier ones pass."""
        if self._outcomes is None:
            return self.finding(market) is not None
        if self.space.is_strict and self.space.repeats_earlier(number):
            return False
        return self._finding(market, self._outcomes) is not None

    @cached_property
    def _outcomes(self) -> Outcomes | None:
        """Only markets that are tested against their neighbours share outcomes."""
        space = self.space
        if not space.exhaustive or not any(axiom.relation for axiom in self.axioms):
            return None
        strict = space.is_strict
        if any(axiom.relation and axiom.relation.given for axiom in self.axioms):
            return None  # its markets may have other agents and houses
        return Outcomes(self.mechanism, space.anonymous and strict, space.neutral and strict)

    def _finding(
        self, market: Market, rule: Callable[[Market], Assignment]
    ) -> Counterexample | None:
        latest = market

        def outcome(profile: Market) -> Assignment:
            nonlocal latest
            latest = profile
            return rule(profile)

        try:
            x = outcome(market)
            trials = Trials(outcome, self.space.reports)
            return self._failed_check(market, x) or trials.first_breach(self.axioms, market, x)
        except MechanismError as error:
            return Fault(latest, str(error))

    def _failed_check(self, market: Market, x: Assignment) -> FailedCheck | None:
        axioms = [axiom for axiom in self.axioms if axiom.relation is None]
        checks = run_checks(market, x, axioms, self.whole)
        for (name, check), axiom in zip(checks, axioms, strict=True):
            if check.verdict is Verdict.UNKNOWN:
                raise LimitReachedError(check.reason)
            if check.verdict is Verdict.FAILS:
                return FailedCheck(axiom, market, Report(market, x, {name: check}, self.whole))
        return None
