"""Hands a search's lemmas to the solvers of many profiles, and takes their refutations back."""

from collections.abc import Sequence
from math import inf

from checkers.existence.refutation import Refutation
from checkers.language.facts import Fact
from checkers.language.linear import Variable
from counterexamples.prover.lemmas.deductions import (
    Argument,
    Citation,
    Deduction,
    NoArgumentError,
    Premise,
    cite_across,
)
from counterexamples.prover.lemmas.quantities import NOISE, Bounds, exact
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.together.encoding import Known, Lemmas, Wish
from counterexamples.prover.together.joint import refutation_on


class Handover:
    """The lemmas about any profile, from the visits that are numbered below `before`."""

    def __init__(self, search: LemmaSearch, before: float = inf) -> None:
        self._search, self._before = search, before

    def bounds(self, profile: Profile) -> Bounds:
        search, link = self._search, self._search.context.links.to(profile)
        return search.bounds(link.representative, self._before)[search.context.slots_there(link)]

    def known(self, profile: Profile) -> Known:
        context, bounds = self._search.context, self.bounds(profile)
        facts = []
        for slot in context.quantities.telling(bounds).tolist():
            options = (context.bound(slot, bounds[slot]).inequality(),)
            facts.append(Fact("lemma", {"slot": slot, "bound": bounds[slot]}, options, ""))
        lows, highs = context.quantities.lows_and_highs(bounds)
        ranges = zip(context.cells, lows.flat, highs.flat, strict=True)
        return Known(facts, {cell: exact(low) for cell, low, high in ranges if high - low < NOISE})

    def known_in_block(self, block: Sequence[Profile]) -> Lemmas:
        """As `known`. A cell that carries both ways between two of these is one unknown."""
        from networkx.utils import UnionFind

        context, number = self._search.context, {profile: k for k, profile in enumerate(block)}
        market, known = context.question.domain.market, list(map(self.known, block))
        same: UnionFind[Variable] = UnionFind()
        for profile, k in number.items():
            for there in filter(number.__contains__, context.question.steps(profile)):
                link = context.links.to(there, profile)
                carried, agent = context.links.carry(profile, link).sums, market.agents[link.agent]
                for h, house in enumerate(market.houses):
                    if h in carried and h + len(market.houses) in carried:
                        same.union((k, agent, house), (number[there], agent, house))
        amounts = {same[k, *c]: a for k, each in enumerate(known) for c, a in each.settled.items()}

        def in_block(profile: Profile) -> Known:
            shared = {cell: same[number[profile], *cell] for cell in context.cells}
            settled = {cell: amounts[v] for cell, v in shared.items() if v in amounts}
            return Known(known[number[profile]].facts, settled, shared)

        return in_block

    def argument(self, refutation: Refutation, profiles: Sequence[Profile]) -> Argument:
        """`profiles` are those that the refutation's numbers stand for."""
        premises, links = [], self._search.context.links
        for placed in refutation.facts:
            where = tuple(links.to(profiles[number]) for number in placed.profiles)
            what: Fact | Citation | None = placed.fact
            if placed.fact.kind == "lemma":
                slot, bound = placed.fact.fields.values()
                assert isinstance(slot, int)
                assert isinstance(bound, float)
                what = cite_across(self._search, where[0], slot, bound)
            premises.append(Premise(None if placed.fact.kind == "denial" else what, where))
        return Argument(premises, refutation.steps)


def argued_on_block(search: LemmaSearch, claim: Deduction) -> Argument:
    """The argument for a claim from its block of profiles, and the lemmas known before it."""
    context, visit = search.context, claim.visit
    handover = Handover(search, before=visit.number)
    wish = (
        None if claim.slot is None else Wish(context.denial(claim.slot, claim.bound), visit.profile)
    )
    if (found := refutation_on(context.question, visit.block, handover.known, wish)) is None:
        raise NoArgumentError
    return handover.argument(*found)
