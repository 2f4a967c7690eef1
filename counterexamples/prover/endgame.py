"""What is left to do when lemmas have reached every profile and found no contradiction."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from checkers.language.facts import Fact
from checkers.mechanisms import Mechanism
from counterexamples.prover import examples
from counterexamples.prover.findings import Finding, Possible, Unique
from counterexamples.prover.lemmas.arguing import argue
from counterexamples.prover.lemmas.claims import Argument, Claim
from counterexamples.prover.lemmas.handover import Handover
from counterexamples.prover.lemmas.quantities import exact
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.lemmas.writing import Writer
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.proof import Proof
from counterexamples.prover.profiles.renaming import Symmetry
from counterexamples.prover.tables import Table, can_list, classes, tabulate
from counterexamples.prover.uniqueness import Pin, is_shown, pins, uniqueness
from fttc_exact import Assignment
from fttc_exact.deadline import LimitReachedError

if TYPE_CHECKING:
    from counterexamples.prover.block_search import BlockSearch
    from counterexamples.prover.construction import Construction

_FOUND = "found by search"
_MOST_PROFILES_AT_ONCE = 1000


class Endgame:
    """`table` is the target's, if the target has the axioms and ignores names.

    `refute` asks z3 about every profile, with no renaming.
    """

    def __init__(
        self,
        search: LemmaSearch,
        target: Mechanism | None,
        table: Table | None,
        refute: Callable[[], Proof | None],
    ) -> None:
        self._search, self._target, self._table = search, target, table
        self._question, self._refute = search.context.question, refute
        self._handover = Handover(search)
        self._constructions: dict[Symmetry, Construction] = {}

    def decide(self) -> Finding:
        if self._table:
            return self._unique_or_not(self._table)
        tabulates = self._question.can_be_tabulated and can_list(self._question.symmetry)
        symmetries = self._symmetries() if tabulates else []
        shortened = [each for each in symmetries if each.most_renamings() > 1]
        if tabulates and (table := self._settled() or self._constructed(shortened[:1])):
            return self._possible(table)
        if proof := self._by_blocks():
            return proof
        if table := self._constructed(shortened[1:]):
            return self._possible(table)
        if proof := self._refute():
            return proof
        if table := self._constructed(symmetries[len(shortened) :]):
            return self._possible(table)
        raise LimitReachedError("no table of a mechanism could be made")

    def _possible(self, table: Table) -> Possible:
        if self._target is None:
            return Possible(table, _FOUND)
        difference = examples.difference(table, self._target)
        if difference is None:
            raise LimitReachedError(f"no mechanism was found that differs from {self._target.name}")
        return Possible(table, _FOUND, difference)

    def _settled(self) -> Table | None:
        """The one table that the bounds leave, if they leave no more."""
        search, market = self._search, self._question.domain.market
        if len(search.settled) < len(search.visits):
            return None

        def outcome(profile: Profile) -> Assignment:
            lows, _ = search.context.quantities.lows_and_highs(search.bounds(profile))
            return market.assignment([list(map(exact, row)) for row in lows.tolist()])

        table = tabulate(self._question, self._question.symmetry, outcome)
        return table if isinstance(table, Table) else None

    def _constructed(
        self, symmetries: Sequence[Symmetry], wish: tuple[Fact, Profile] | None = None
    ) -> Table | None:
        from counterexamples.prover.construction import Construction  # loads z3

        for symmetry in symmetries:
            if symmetry not in self._constructions:
                made = Construction(self._question, symmetry, self._handover.known)
                self._constructions[symmetry] = made
            if table := self._constructions[symmetry].table(wish):
                return table
        return None

    def _symmetries(self) -> list[Symmetry]:
        """Those that a table might respect, the shortest tables first."""
        sides = (True, True), (True, False), (False, True), (False, False)
        every = [self._question.symmetry_with(*each) for each in sides]
        by_size = {each.most_renamings(): each for each in reversed(every)}
        return [by_size[size] for size in sorted(by_size, reverse=True) if can_list(by_size[size])]

    def _unique_or_not(self, table: Table) -> Finding:
        search, symmetries = self._search, self._symmetries()
        wanted, tried_cubes = list(pins(search.context, table)), False
        for pin in wanted:
            if is_shown(search, pin):
                continue
            pin = pin._replace(slot=int(search.context.at(pin.profile).firsts[pin.slot]))
            wish = search.context.denial(pin.slot, pin.bound), pin.profile
            if other := self._constructed(symmetries[:1], wish):
                return self._possible(other)
            if not tried_cubes:
                self._blocks.through_cubes()
                tried_cubes = True
            if not is_shown(search, pin):
                if other := self._constructed(symmetries[1:], wish):
                    return self._possible(other)
                self._show(pin)
        assert self._target
        if inexact := examples.difference(table, self._target, exactly=True):
            if (own := examples.own_table(self._question, self._target)) is None:
                return Possible(table, f"made from {self._target.name} by renaming", inexact)
            table = own
        return Unique(table, uniqueness(search, table, self._jointly))

    def _show(self, pin: Pin) -> None:
        """By z3 on every profile. The lemmas then go on from it."""
        from counterexamples.prover.joint import JointProblem

        search, joint = self._search, JointProblem(self._question, self._handover.known)
        joint.add([pin.profile, *(p for p in self._every_profile if p != pin.profile)])
        joint.problem.add_facts([search.context.denial(pin.slot, pin.bound)], 0)
        if (conflict := joint.conflict()) is None:
            raise LimitReachedError(
                "another mechanism has the axioms, but no table could be certified"
            )
        search.assume(*pin, [joint.profiles[k] for k in sorted(conflict)])
        search.run()

    def _by_blocks(self) -> Proof | None:
        """For a domain that z3 cannot take whole."""
        search = self._search
        if self._question.domain.size() <= _MOST_PROFILES_AT_ONCE:
            return None
        self._blocks.through_cubes()
        self._blocks.through_planes()
        if search.contradiction is None:
            return None
        arguments = argue(search, [Claim(search.contradiction)], True, self._jointly)
        return Writer(search.context, arguments).proof

    def _jointly(self, claim: Claim) -> Argument:
        from counterexamples.prover.joint import argued_jointly

        return argued_jointly(self._search, claim)

    @cached_property
    def _blocks(self) -> "BlockSearch":
        from counterexamples.prover.block_search import BlockSearch  # loads z3

        return BlockSearch(self._search)

    @cached_property
    def _every_profile(self) -> list[Profile]:
        plain = Symmetry(self._question.domain, agents=False, houses=False)
        if not can_list(plain):
            raise LimitReachedError(
                "no mechanism that respects renamings was found, and the others are too many"
            )
        return list(classes(plain))
