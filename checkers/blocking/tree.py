"""The search for a tree of prices: each case is closed by prices, or split in two.

Floats suggest prices and coalitions; only `PriceTree` and `judge`, which are exact, act on them.
A case with nobody free is one coalition, which `judge` always settles, so the search is complete
whatever the solvers do.

Most cases go to the cut program, which is small. It cannot tell a gain from breaking even. The
price program can, but is large, so it runs only about as long as the cuts have, unless it helps.
Where the tree grows large, a walk seeks a coalition, and prices by size a shorter proof.
"""

from collections.abc import Mapping
from functools import cached_property
from itertools import accumulate, cycle
from math import ceil, inf, log
from random import Random
from typing import TYPE_CHECKING

from checkers.blocking.candidates import BlockingQuestion, Gain
from checkers.blocking.coalition import Blocking, judge
from checkers.blocking.proof import PriceStep, PriceTree
from fttc_exact.deadline import LimitReachedError, check_time

if TYPE_CHECKING:
    from checkers.blocking.cut_program import CutProgram, Estimate
    from checkers.blocking.price_program import PriceProgram

_MOST_WITHOUT_SOLVER = 8  # so few candidates are enumerated sooner than a program is built
_MOST_TO_AN_ENDOWMENT = 10  # on average, in a market whose endowments count as varied
_COLUMNS_TO_A_SPLIT = 100  # of the price program, which take about as long
_SPLITS_TO_A_TIE = 10  # a tie is the sign that the price program would help
# A tree this deep suggests a coalition. A walk then seeks one, and again whenever the tree has
# doubled in size. The walks take turns in the least part of the candidates that must join.
_DEPTH_OF_A_WALK = 6
_MOVES_TO_A_SPLIT = 24
_MOST_MOVES = 4000
_PARTS_TO_WALK_AMONG = 1 / 10, 1 / 4, 1 / 30, 1 / 6
_WORK_BEFORE_SIZES = 30_000  # splits times candidates
_WHOLE = 1e-6


def search(
    question: BlockingQuestion, most_splits: float = inf, first_walk: int = 0
) -> Blocking | list[PriceStep]:
    """A blocking coalition, or the steps that rule all out.

    `most_splits` gives up at the same point under any load, which a time limit would not. No walk
    starts before `first_walk` splits.
    """
    tree = _Search(question, in_a_hurry=most_splits < inf, first_walk=first_walk)
    small = len(tree.proof.free) <= _MOST_WITHOUT_SOLVER
    while tree.proof.next_case():
        check_time()
        if tree.splits > most_splits and not small:
            raise LimitReachedError("the proof would take too many steps")
        if found := (tree.by_flow() if small else tree.by_programs()):
            return found
    return tree.proof.steps


class _Search:
    """Ways to advance a proof. Each makes progress, or returns a blocking coalition."""

    def __init__(self, question: BlockingQuestion, in_a_hurry: bool, first_walk: int) -> None:
        self.question = question
        self.proof = PriceTree(question)
        self.proof.apply([1] * question.houses)  # drops those who have only their best houses
        self._root = self.proof.copy()
        self.splits = 0

        # One list of prices often settles a market whose endowments vary, and seldom another.
        candidates = [question.candidates[j] for j in self.proof.sure | self.proof.free]
        varied = len(candidates) <= _MOST_TO_AN_ENDOWMENT * len({id(c.owns) for c in candidates})
        columns = sum(c.needs[-1].accepts.bit_count() for c in candidates if c.needs)
        self._least_wait = self._last_wait = columns // _COLUMNS_TO_A_SPLIT + 1
        self._wait = 0 if varied or in_a_hurry else self._least_wait
        self._root_is_priced = False
        by_size = question.gain is Gain.EVERY and candidates
        self._sizes_are_due = _WORK_BEFORE_SIZES / len(candidates) if by_size else inf
        self._next_walk, self._parts = first_walk, cycle(_PARTS_TO_WALK_AMONG)

    def by_flow(self) -> Blocking | None:
        proof = self.proof
        outcome = judge(self.question, self.question.one_each(sorted(proof.sure | proof.free)))
        if isinstance(outcome, Blocking):
            return outcome
        if not proof.apply(outcome.prices):
            self._split(max(sorted(proof.free), key=self._demand.__getitem__))
        return None

    def by_programs(self) -> Blocking | None:
        if self._wait <= 0 and not self._root_is_priced:
            self._price_the_root()
            return None
        if self.splits >= self._sizes_are_due and self._close_by_size():
            return None
        proof = self.proof
        if not proof.free:
            return self.by_flow()
        if (prices := self._cuts.single_cut(proof.sure, proof.free)) and proof.apply(prices):
            return None
        if (estimate := self._cuts.solve(proof.sure, proof.free)) is None:
            return None if self._price(proof) else self.by_flow()
        if estimate.prices and proof.apply(estimate.prices):
            return None
        undecided = [j for j in sorted(proof.free) if _WHOLE < estimate.share[j] < 1 - _WHOLE]
        if not undecided:
            joining = [j for j in proof.free if estimate.share[j] > 0.5] or proof.free
            outcome = judge(self.question, self.question.one_each(sorted([*proof.sure, *joining])))
            if isinstance(outcome, Blocking):
                return outcome
            if proof.apply(outcome.prices):
                return None
        self._wait -= _SPLITS_TO_A_TIE if estimate.tied else 1
        if self._wait <= 0 and (not self._root_is_priced or self._price(proof)):
            return None
        is_deep = len(proof.waiting) >= _DEPTH_OF_A_WALK
        if is_deep and self.splits >= self._next_walk and (found := self._walk()):
            return found
        self._split(self._most_telling(undecided, estimate))
        return None

    def _price_the_root(self) -> None:
        """Start again if the price program helps with the first case, which holds all others."""
        self._root_is_priced = True
        if self._price(self._root):
            self.proof = self._root.copy()

    def _close_by_size(self) -> bool:
        """Start again, and end at once, if no size of coalition can block."""
        from checkers.blocking.sizes import ruled_out_by_size

        self._sizes_are_due = inf
        if ranges := ruled_out_by_size(self.question, sorted(self._root.sure | self._root.free)):
            self.proof = self._root.copy()
            self.proof.close_by_size(ranges)
        return bool(ranges)

    def _price(self, proof: PriceTree) -> bool:
        """Whether the price program helps with a case. Each failure in a row doubles the wait."""
        from checkers.blocking.exact_prices import rounded_prices, solved_prices

        found = self._prices.solve(proof.sure, proof.free)
        helped = found is not None and (
            proof.apply(rounded_prices(found.prices))
            or (
                found.promising
                and proof.apply(solved_prices(self.question, found.prices, proof.sure, proof.free))
            )
        )
        self._wait = self._last_wait = 0 if helped else max(self._least_wait, 2 * self._last_wait)
        return helped

    def _walk(self) -> Blocking | None:
        from checkers.blocking.local_search import walk

        cuts, self._next_walk = self._cuts.cuts, 2 * self.splits
        fewest = ceil(next(self._parts) * len(cuts.among))
        moves = min(_MOVES_TO_A_SPLIT * self.splits, _MOST_MOVES)
        return walk(self.question, cuts, fewest, moves, Random(self.splits))

    def _split(self, candidate: int) -> None:
        self.splits += 1
        self.proof.split(candidate)

    def _most_telling(self, undecided: list[int], estimate: "Estimate") -> int:
        """The candidate to split on: demanding, half in, and of weight in the cuts that bind."""
        demand, share = self._demand, estimate.share
        if not undecided or not self.proof.sure:
            return max(undecided or sorted(self.proof.free), key=demand.__getitem__)
        return max(
            undecided,
            key=lambda j: demand[j] + log(min(share[j], 1 - share[j]) * estimate.weight[j] + 1e-12),
        )

    @cached_property
    def _cuts(self) -> "CutProgram":
        from checkers.blocking.cut_program import CutProgram

        return CutProgram(self.question, sorted(self._root.sure | self._root.free))

    @cached_property
    def _prices(self) -> "PriceProgram":
        from checkers.blocking.price_program import PriceProgram

        return PriceProgram(self.question, sorted(self._root.sure | self._root.free))

    @cached_property
    def _demand(self) -> Mapping[int, float]:
        """The logarithm of the most that each candidate needs per house of a top set."""
        demand = {}
        for j in self._root.free:
            needs = self.question.candidates[j].needs
            totals = zip(accumulate(need.units for need in needs), needs, strict=True)
            densities = (log(total) - log(need.accepts.bit_count()) for total, need in totals)
            demand[j] = max(densities, default=-inf)
        return demand
