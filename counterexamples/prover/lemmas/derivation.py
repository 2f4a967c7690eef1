"""Exact arguments for what one visit found, each from what was known by then."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from math import inf

import numpy as np

from checkers.existence.cases import Choice, refute_by_cases
from checkers.existence.refutation import Absurd, Split, Step, trimmed
from checkers.programs.inequalities import MARGIN, Floats, HalfSpace, SumProgram
from counterexamples.prover.lemmas.deductions import (
    Argument,
    Citation,
    Deduction,
    NoArgumentError,
    Premise,
    cite,
    cite_across,
)
from counterexamples.prover.lemmas.quantities import NOISE
from counterexamples.prover.lemmas.search import LemmaSearch, Visit
from counterexamples.prover.lemmas.splitting import Splitter, Stated

_MOST_STEPS = 5000
_SHORT = 11  # an argument of this size is taken without seeking a shorter one


class Derivation:
    """The exact arguments for one visit's claims. If `careful`, their order keeps each small."""

    def __init__(self, search: LemmaSearch, visit: Visit, careful: bool) -> None:
        self._context = context = search.context
        self._visit, self._careful, self._situation = visit, careful, context.at(visit.profile)
        neighbours = search.neighbours(visit.profile, visit.number)
        self._links = [None, *(each.link for each in neighbours)]
        self._unknowns = len(self._links) * len(context.cells)
        self._sums = SumProgram(self._unknowns)
        self._premises: list[Premise] = []
        self._clauses: list[tuple[HalfSpace, ...]] = []
        self._numbers: list[list[int]] = []  # of each premise's options, in `_sums`
        self._owner: list[int] = []
        self._splits: dict[int, int] = {}
        self._cases = [*self._situation.cases]

        quantities = context.quantities
        self._known = list(map(self._state, self._situation.plain))
        for slot in quantities.telling(visit.before).tolist():
            self._known.append(self._cite(cite(search, visit.profile, slot, visit.before[slot])))
        for copy, (link, bounds) in enumerate(neighbours, start=1):
            facts = context.across(visit.profile, link, copy)
            self._cases += (each for each in facts if len(each.rows) != 1)
            supply = (context.stated(fact, copy) for fact in context.question.supply)
            self._known += (self._state(each) for each in (*facts, *supply) if len(each.rows) == 1)
            for slot in quantities.telling(bounds).tolist():
                self._known.append(self._cite(cite_across(search, link, slot, bounds[slot]), copy))
        self._seen: dict[Deduction, int] = {}  # how much was known before each claim
        self._arguments: dict[Deduction, Argument] = {}
        self._put_in_order()

    def argument(self, claim: Deduction) -> Argument:
        if claim not in self._arguments:
            known = self._known[: self._seen.get(claim)]
            self._arguments[claim] = self._argue(claim, known, _MOST_STEPS)
        return self._arguments[claim]

    def _put_in_order(self) -> None:
        """Zeros come first, since they spare the other claims their cases."""
        visit, quantities = self._visit, self._context.quantities
        after = visit.after
        if after is None:  # anything follows, and zeros make the best stepping stones
            if not self._careful:
                return
            after = np.where(quantities.is_cell, np.maximum(visit.before, 0), visit.before)
        slots = (s for s in quantities.telling(after).tolist() if s not in self._situation.orbits)
        waiting = [
            Deduction(visit, s, float(after[s]))
            for s in slots
            if after[s] > visit.before[s] + NOISE
        ]
        waiting.sort(key=lambda claim: (not quantities.is_cell[claim.slot], claim.bound != 0))
        if visit.after is None:
            waiting.insert(0, Deduction(visit))
        while waiting:
            cells = [c for c in waiting if c.slot is None or quantities.is_cell[c.slot]]
            claim = self._easiest(cells) if self._careful and cells else waiting[0]
            waiting.remove(claim)
            self._seen[claim] = len(self._known)
            if claim.slot is None:
                return
            identity = self._context.question.symmetry.identity
            self._known.append(self._cite(Citation(claim, identity, claim.slot)))
            for slot, (first, renaming) in self._situation.orbits.items():
                if first == claim.slot:
                    self._known.append(self._cite(Citation(claim, renaming, slot)))

    def _easiest(self, claims: Sequence[Deduction]) -> Deduction:
        """The first with a short argument, or else the one with the shortest."""
        best: tuple[Deduction, Argument] | None = None
        for most_steps in 1, 12, 150:
            for claim in claims:
                with suppress(NoArgumentError):
                    allowed = min(most_steps, best[1].size() // 3) if best else most_steps
                    argument = self._argue(claim, self._known, allowed)
                    if not best or argument.size() < best[1].size():
                        best = claim, argument
                    if argument.size() <= _SHORT:
                        break
            if best and (best[1].size() <= _SHORT or most_steps > 1):
                break
        if best:
            self._arguments[best[0]] = best[1]
        return best[0] if best else claims[0]

    def _argue(self, claim: Deduction, known: Iterable[int], most_steps: float) -> Argument:
        assumed, steps_made = list(known), 0
        if claim.slot is not None:
            unknowns, factors, constant, _ = self._context.bound_row(claim.slot, claim.bound)
            denial = HalfSpace(
                unknowns, tuple(-factor for factor in factors), -constant, strict=True
            )
            assumed.append(self._add(Premise(None), (denial,), cost=0))
        numbers = [self._numbers[k][0] for k in assumed]

        def judge(choice: Choice) -> Step:
            nonlocal steps_made
            steps_made += 1
            cases = [self._numbers[k][option] for k, option in choice.items()]
            rows, sums = numbers + cases, self._sums
            if weights := sums.clash(rows[-1], rows) or sums.solve(rows):
                weights = sums.fewest(weights) if self._careful and cases else weights
                return Absurd({self._owner[number]: w for number, w in weights.items()})
            if steps_made >= most_steps:
                raise NoArgumentError
            options = [self._clauses[k][0] for k in assumed]
            return self._split(options + [self._clauses[k][o] for k, o in choice.items()])

        used, steps = trimmed(refute_by_cases(self._clauses, judge))
        return Argument([self._premises[k] for k in used], steps)

    def _split(self, rows: list[HalfSpace]) -> Split:
        """On a clause that some point of these rows breaks, once they have no absurd sum."""
        if (point := self._sums.point()) is None:
            raise NoArgumentError
        splitter = self._situation.against_support(point) or self._splitter
        if (cases := splitter.cases(point, *self._ranges(rows))) is None:
            raise NoArgumentError
        if (key := id(cases.clause)) not in self._splits:
            self._splits[key] = self._state(cases.clause)
        return Split(self._splits[key])

    @cached_property
    def _splitter(self) -> Splitter:
        return Splitter(self._cases)

    def _ranges(self, rows: Sequence[HalfSpace]) -> tuple[Floats, Floats]:
        lows, highs = [0.0] * self._unknowns, [inf] * self._unknowns
        for unknowns, factors, constant, strict in rows:
            if factors in ((1,), (-1,)):
                cell, floor = unknowns[0], strict * MARGIN - float(constant)
                if factors[0] > 0:
                    lows[cell] = max(lows[cell], floor)
                else:
                    highs[cell] = min(highs[cell], -floor)
        return np.array(lows), np.array(highs)

    def _state(self, stated: Stated) -> int:
        where = tuple(self._links[copy] for copy in stated.copies)
        return self._add(Premise(stated.fact, where), stated.rows, 1 + 2 * any(stated.copies))

    def _cite(self, citation: Citation, copy: int = 0) -> int:
        row = self._context.bound_row(citation.slot, citation.claim.bound, copy)
        # Early claims rest on few profiles.
        cost = (
            1
            + len(row.unknowns) / 100
            + citation.claim.visit.number / (1 + self._visit.number) / 10
        )
        return self._add(Premise(citation, (self._links[copy],)), (row,), cost)

    def _add(self, premise: Premise, rows: tuple[HalfSpace, ...], cost: float) -> int:
        self._premises.append(premise)
        self._clauses.append(rows)
        self._numbers.append([self._sums.add(row, cost) for row in rows])
        self._owner += [len(self._premises) - 1] * len(rows)
        return len(self._premises) - 1
