"""What a search comes to."""

from collections.abc import Iterator
from dataclasses import dataclass

from checkers.language.axiom import Axiom, given_form
from counterexamples.breaches import Misreport
from counterexamples.search.findings import Fault, Finding
from counterexamples.search.space import Space
from fttc_exact import Assignment, Market
from fttc_exact.formats.json_layout import json_text
from fttc_exact.model.wording import listed
from fttc_exact.views.blocks import Block, Heading, Lines, Text, size
from fttc_exact.views.result import Json, Result

SEARCH_FORMAT = "fttc-search/1"


@dataclass(frozen=True, eq=False, repr=False)
class Search(Result):
    """`answer` is "found" or "error" (with a `finding`), "none", or "unknown" (see `reason`)."""

    answer: str
    mechanism: str
    axioms: tuple[Axiom, ...]
    space: Space
    tested: int
    finding: Finding | None = None
    reason: str | None = None

    @property
    def market(self) -> Market | None:
        return self.finding.market if self.finding else None

    @property
    def axiom(self) -> str | None:
        """The name of the axiom that fails."""
        return None if isinstance(self.finding, Fault | None) else self.finding.axiom.name

    @property
    def assignment(self) -> Assignment | None:
        """The mechanism's outcome in `market`."""
        return None if isinstance(self.finding, Fault | None) else self.finding.truthful

    @property
    def agent(self) -> str | None:
        """Who misreports, where an incentive axiom fails."""
        return self.finding.agent if isinstance(self.finding, Misreport) else None

    @property
    def error(self) -> str | None:
        return self.finding.error if isinstance(self.finding, Fault) else None

    def _document(self) -> Json:
        document: Json = {"format": SEARCH_FORMAT, "mechanism": self.mechanism}
        document |= {"axioms": [axiom.name for axiom in self.axioms], **given_form(self.axioms)}
        document |= {"space": str(self.space), "tested": self.tested, "answer": self.answer}
        if self.axiom:
            document["axiom"] = self.axiom
        if self.finding:
            return document | {
                "market": self.market and self.market.to_dict(),
                **self.finding.to_dict(),
            }
        return document | ({"reason": self.reason} if self.reason else {})

    def outline(self) -> Iterator[Block]:
        if self.axiom and self.market:
            yield Heading(f"found: {self.mechanism} fails {self.axiom} ({size(self.market)})")
        elif cause := self.error or self.reason:
            yield Heading(f"{self.answer}: {cause}")
        else:
            wanted = listed([axiom.name for axiom in self.axioms])
            yield Heading(f"none: {self.mechanism} has {wanted} throughout")
        yield Text(f"Tested {self.tested:,} of the {str(self.space).removeprefix('all ')}.")
        if self.finding and self.market:
            yield Text("")
            yield Lines(json_text(self.market.to_dict(), levels=2).split("\n"))
            yield Text("")
            yield from self.finding.outline()
