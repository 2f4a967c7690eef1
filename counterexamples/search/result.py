"""What a search comes to."""

from collections.abc import Iterator
from dataclasses import dataclass

from checkers.language.axiom import Axiom, given_form
from counterexamples.breaches import Breach, Misreport
from counterexamples.search.counterexample import Counterexample, Fault
from counterexamples.search.space import Space
from fttc_exact import Assignment, Market
from fttc_exact.formats.json_layout import json_text
from fttc_exact.model.wording import counted, listed
from fttc_exact.views.blocks import Block, Heading, Lines, Text, size
from fttc_exact.views.result import Json, Result


@dataclass(frozen=True, eq=False, repr=False)
class Search(Result):
    """`answer` is "found" or "error" (with a `finding`), "none", or "unknown" (see `reason`).

    An unknown one was either `cut_short` by a limit, or a sample that came to its end.
    """

    answer: str
    mechanism: str
    axioms: tuple[Axiom, ...]
    space: Space
    tested: int
    finding: Counterexample | None = None
    reason: str | None = None
    cut_short: bool = False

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
    def related_market(self) -> Market | None:
        """The other market, where an axiom of a mechanism fails."""
        return self.finding.related_market if isinstance(self.finding, Breach) else None

    @property
    def related_assignment(self) -> Assignment | None:
        return self.finding.related_assignment if isinstance(self.finding, Breach) else None

    @property
    def error(self) -> str | None:
        return self.finding.error if isinstance(self.finding, Fault) else None

    def _document(self) -> Json:
        document: Json = {"format": f"fttc-search/{self._version()}", "mechanism": self.mechanism}
        document |= {"axioms": [axiom.name for axiom in self.axioms], **given_form(self.axioms)}
        document |= {"space": str(self.space), "tested": self.tested, "answer": self.answer}
        if self.space.outside_option:
            document["outside_option"] = True
        if self.axiom:
            document["axiom"] = self.axiom
        if self.finding:
            return document | {
                "market": self.market and self.market.to_dict(),
                **self.finding.to_dict(),
            }
        return document | ({"reason": self.reason} if self.reason else {})

    def _size(self, market: Market) -> str:
        if not self.space.outside_option:
            return size(market)
        agents, houses = len(market.agents) - 1, len(market.houses) - 1
        return f"{counted(agents, 'agent')}, {counted(houses, 'house')} and an outside option"

    def _version(self) -> int:
        new_keys = isinstance(self.finding, Breach) and not self.finding.fits_version_1
        has_limits = self.market is not None and not self.market.is_plain
        return 2 if new_keys or has_limits or self.space.outside_option else 1

    def outline(self) -> Iterator[Block]:
        if self.axiom and self.market:
            yield Heading(f"found: {self.mechanism} fails {self.axiom} ({self._size(self.market)})")
        elif cause := self.error or self.reason:
            yield Heading(f"{self.answer}: {cause}")
        else:
            wanted = listed([axiom.name for axiom in self.axioms])
            yield Heading(f"none: {self.mechanism} has {wanted} throughout")
        is_all = self.answer == "none" and self.space.exhaustive
        how_many = f"all {self.tested:,}" if is_all else f"{self.tested:,} of the"
        yield Text(f"Tested {how_many} {str(self.space).removeprefix('all ')}.")
        if self.finding and self.market:
            yield Text("")
            yield Lines(json_text(self.market.to_dict(), levels=2).split("\n"))
            yield Text("")
            yield from self.finding.outline()
