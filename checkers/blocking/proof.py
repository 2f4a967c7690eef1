"""A tree of prices as it is written: the case in hand, those that wait, and the steps so far.

Only steps that `Valuation` confirms are written, so the proof is right whatever is suggested.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from typing import NotRequired, TypedDict

from checkers.blocking.candidates import BlockingQuestion, Label
from checkers.blocking.prices import Valuation
from fttc_exact.model.amounts import format_amount

Case = frozenset[int]


class PriceStep(TypedDict):
    """One step in JSON form; docs/certificates.md defines them."""

    step: str
    agents: NotRequired[list[Label]]
    prices: NotRequired[list[str]]
    ranges: NotRequired[list[dict[str, int | list[str]]]]


class PriceTree:
    """The case in hand is the coalitions with all of `sure`, and any of `free`."""

    def __init__(self, question: BlockingQuestion) -> None:
        self.question = question
        self.sure: Case = frozenset()
        self.free: Case = frozenset(range(len(question.candidates)))
        self.waiting: list[tuple[Case, Case]] = []
        self.steps: list[PriceStep] = []

    def copy(self) -> "PriceTree":
        other = copy(self)
        other.waiting, other.steps = list(self.waiting), list(self.steps)
        return other

    def next_case(self) -> bool:
        """Move on from a case that is done, and say whether any is left."""
        while not self.sure and not self.free and self.waiting:
            self.sure, self.free = self.waiting.pop()
        return bool(self.sure or self.free)

    def apply(self, prices: Sequence[int]) -> bool:
        """Record all that `prices` prove about this case, and say whether that is anything."""
        valuation = Valuation(self.question, prices, self.sure | self.free)
        before = len(self.steps)
        while self.sure or self.free:
            if valuation.slack(self.sure, self.free) < 0:
                self.steps.append({"step": "close"})
                self.sure = self.free = frozenset()
            elif dropped := valuation.hopeless(self.sure, self.free):
                self._record("drop", dropped)
                self.free -= set(dropped)
            elif kept := self.question.one_each(valuation.indispensable(self.sure, self.free)):
                self._record("keep", kept)
                self._admit(kept)
            else:
                break
        if len(self.steps) == before:
            return False
        spelled = {price: format_amount(price) for price in set(prices)}
        self.steps[before]["prices"] = [
            spelled[price] for price in prices
        ]  # later steps reuse them
        return True

    def close_by_size(self, ranges: Iterable[tuple[int, Sequence[int]]]) -> None:
        """End this case with prices for each range of sizes, which are known to rule it out."""
        self.steps.append(
            {
                "step": "sizes",
                "ranges": [{"up_to": n, "prices": list(map(format_amount, p))} for n, p in ranges],
            }
        )
        self.sure = self.free = frozenset()

    def split(self, candidate: int) -> None:
        """Go on with `candidate` as a member. The case without it waits."""
        self._record("split", [candidate])
        self.waiting.append((self.sure, self.free - {candidate}))
        self._admit([candidate])

    def _admit(self, admitted: Sequence[int]) -> None:
        candidates = self.question.candidates
        agents = {candidates[j].agent for j in admitted}
        self.sure |= set(admitted)
        self.free = frozenset(j for j in self.free if candidates[j].agent not in agents)

    def _record(self, kind: str, chosen: Sequence[int]) -> None:
        labels = [self.question.candidates[j].label for j in chosen]
        self.steps.append({"step": kind, "agents": labels})
