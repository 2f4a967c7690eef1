"""Runs mechanisms on one market, side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from checkers.checking import require_whole, run_checks
from checkers.language.axiom import Axiom, given_form
from checkers.mechanisms import Mechanism, outcome_with_proofs
from checkers.report import Report
from checkers.verdict import Check, checks_form
from fttc_exact import Assignment, InputError, Market
from fttc_exact.deadline import LimitReachedError, seconds_left, time_limit
from fttc_exact.mechanisms.mechanism import sharing_outcomes
from fttc_exact.model.amounts import format_amount
from fttc_exact.model.shuffle import shuffle_form
from fttc_exact.views.blocks import Block, Heading, Matrix, Section, Table, Text, size
from fttc_exact.views.result import Json, Rows
from fttc_exact.views.seats import choices, percent


@dataclass(frozen=True)
class Comparison:
    """Each mechanism's report, or the reason that it has none."""

    market: Market
    axioms: Sequence[Axiom]
    whole: bool
    outcomes: Mapping[str, Report | str]
    shuffle: int | None = None

    def outline(self) -> Iterator[Block]:
        """The table, the refusals, and then each outcome."""
        yield Heading(f"Mechanisms compared: {size(self.market)}")
        yield self._table()
        yield Text("")
        yield Text("First, second and third are the expected shares of each choice.")
        for name, outcome in self.outcomes.items():
            if isinstance(outcome, str):
                yield Text(f"No row for {name}: {outcome.removesuffix('.')}.")
        for name, report in self._reports():
            yield Section(name, _outcome(report))

    def tables(self) -> Mapping[str, Rows]:
        """Mechanisms down, axioms across."""
        return {"comparison": self._table().with_header()}

    def to_dict(self) -> Json:
        """The JSON form."""
        return {
            "format": self.market.format("comparison"),
            **self.market.in_document(),
            "axioms": [axiom.name for axiom in self.axioms],
            **({"whole": True} if self.whole else {}),
            **given_form(self.axioms),
            **shuffle_form(self.shuffle),
            "mechanisms": {name: _form(outcome) for name, outcome in self.outcomes.items()},
        }

    def _reports(self) -> list[tuple[str, Report]]:
        return [(name, each) for name, each in self.outcomes.items() if isinstance(each, Report)]

    def _table(self) -> Table:
        names = [axiom.name for axiom in self.axioms]
        rows = [
            [
                name,
                *(report[axiom].verdict.value for axiom in names),
                *map(percent, choices(self.market, report.assignment).shares()),
            ]
            for name, report in self._reports()
        ]
        return Table(["mechanism", *names, "first", "second", "third"], rows, whole=True)


def compare(
    market: Market, mechanisms: Sequence[Mechanism], axioms: Sequence[Axiom], whole: bool
) -> Comparison:
    """Run and check each mechanism, within one time limit."""
    outcomes: dict[str, Report | str] = {}
    decided: dict[Assignment, dict[str, Check]] = {}  # mechanisms often agree

    def outcome(mechanism: Mechanism) -> Report | str:
        try:
            x, proofs = outcome_with_proofs(mechanism, market)
            if whole:
                require_whole(x, "gets")
        except (InputError, LimitReachedError) as error:
            return str(error)
        known = decided.setdefault(x, {})
        checks = dict(run_checks(market, x, axioms, whole, known if whole else {**known, **proofs}))
        known |= {axiom: check for axiom, check in checks.items() if check.certificate is not None}
        return Report(market, x, checks, whole, mechanism.name)

    with sharing_outcomes(market):
        for done, mechanism in enumerate(mechanisms):
            # Most finish at once, so each may use more than an even share of the time.
            with time_limit(seconds_left() / min(3, len(mechanisms) - done)):
                outcomes[mechanism.name] = outcome(mechanism)
    return Comparison(market, axioms, whole, outcomes)


def _outcome(report: Report) -> Iterator[Block]:
    yield report.verdicts()
    yield Matrix("Assignment", report.market, report.assignment)


def _form(outcome: Report | str) -> Json:
    if isinstance(outcome, str):
        return {"refused": outcome}
    return {
        "choices": list(map(format_amount, choices(outcome.market, outcome.assignment).shares())),
        "assignment": outcome.assignment.to_dict(),
        "checks": checks_form(outcome.checks),
    }
