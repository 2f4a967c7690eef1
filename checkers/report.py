"""The verdicts on one assignment."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from checkers.axioms import AXIOMS
from checkers.language.explanations import proof_text
from checkers.verdict import Check, Verdict, checks_form, given_in
from fttc_exact import Assignment, Market
from fttc_exact.model.amounts import format_amount
from fttc_exact.model.wording import short_amount
from fttc_exact.views.blocks import (
    Block,
    Explanation,
    Heading,
    Matrix,
    Text,
    VerdictRow,
    Verdicts,
    size,
)
from fttc_exact.views.result import Rows, notebook_html
from fttc_exact.views.seats import choices, choices_text


@dataclass(frozen=True, eq=False)
class Report(Mapping[str, Check]):
    """The checks of one assignment, by axiom. It is true when they all hold."""

    market: Market = field(repr=False)
    assignment: Assignment = field(repr=False)
    checks: Mapping[str, Check]
    whole: bool = False
    mechanism: str | None = None

    def __getitem__(self, axiom: str) -> Check:
        return self.checks[axiom]

    def __iter__(self) -> Iterator[str]:
        return iter(self.checks)

    def __len__(self) -> int:
        return len(self.checks)

    def __bool__(self) -> bool:
        return not self.failed() and all(self.checks.values())

    def failed(self) -> list[str]:
        """The axioms that fail."""
        return [axiom for axiom, check in self.items() if check.verdict is Verdict.FAILS]

    def explain(self, axiom: str) -> Explanation:
        """Why the verdict is what it is, in the user's own names and in numbers."""
        check = self[axiom]
        if check.certificate is None:
            return Explanation(
                check.lines or [f"{check.reason}; a longer --time-limit may decide it"]
            )
        sentence = AXIOMS[axiom].sentence if check.given is None else check.given
        if check.verdict is Verdict.HOLDS:
            return Explanation([sentence + proof_text(check.certificate)])
        if check.given is None and (explain := AXIOMS[axiom].explain):
            return explain(self.market, self.assignment, check.certificate)
        return Explanation(check.lines or [f"it is not so that {sentence}"])

    def verdicts(
        self, axioms: Sequence[str] | None = None, width: int = 0, caption: str = ""
    ) -> Verdicts:
        """The block that shows some of the verdicts, or all."""
        shown = self if axioms is None else axioms
        rows = [VerdictRow(a, self[a].verdict.value, self.explain(a)) for a in shown]
        return Verdicts(self.market, self.assignment, rows, width, caption)

    def heading(self) -> Iterator[Block]:
        """The blocks that say what was checked."""
        subject = f"Outcome of {self.mechanism}" if self.mechanism else "Assignment"
        yield Heading(f"{subject}: {size(self.market)}{', whole houses only' * self.whole}")
        if snapped := self.assignment.snapped:
            change = short_amount(snapped.largest_change, longest=9)
            yield Text(
                f"Snapped to exact amounts: the largest change is {change}, "
                f"within a precision of {short_amount(snapped.precision, longest=9)}. "
                "The verdicts are about the snapped assignment."
            )
            yield Text("")

    def shares(self, title: str = "Assignment") -> Iterator[Block]:
        """The blocks that say who gets how much."""
        yield Matrix(title, self.market, self.assignment)
        yield Text(choices_text(choices(self.market, self.assignment)))
        yield Text("")

    def verdict_rows(self, brief: bool = False) -> list[list[str]]:
        """The verdicts as a sheet."""
        rows = [
            [axiom, verdict, why.brief if brief and why.brief else why.sentence]
            for axiom, verdict, why in self.verdicts().rows
        ]
        if snapped := self.assignment.snapped:
            change = format_amount(snapped.largest_change)
            rows.append(["snapped", "", f"the largest change is {change}"])
        return [["axiom", "verdict", "why"], *rows]

    def tables(self) -> dict[str, Rows]:
        """The sheets of a workbook that reads back as the assignment, and as the market."""
        from fttc_exact.formats.table_writers import amount_rows, rank_rows

        return {
            "assignment": amount_rows(self.assignment),
            "verdicts": self.verdict_rows(brief=True),
            "preferences": rank_rows(self.market),
            "endowments": amount_rows(self.market.endowment),
        }

    def to_dict(self) -> dict[str, Any]:
        """The self-contained JSON document that `verify` rechecks."""
        return {
            "format": self.market.format("report"),
            **self.market.in_document(),
            "mechanism": self.mechanism,
            "assignment": self.assignment.to_dict(),
            **({"whole": True} if self.whole else {}),
            **({"snapped": snapped.to_dict()} if (snapped := self.assignment.snapped) else {}),
            **given_in(self.checks),
            "checks": checks_form(self.checks),
        }

    def _repr_html_(self) -> str:
        return notebook_html([self.verdicts(), Matrix("Assignment", self.market, self.assignment)])
