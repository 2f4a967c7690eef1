"""Works back from what is to be shown to every claim that it needs."""

from collections.abc import Iterable, Mapping
from heapq import heappop, heappush

from checkers.existence.refutation import Absurd
from checkers.language.facts import Fact
from counterexamples.prover.lemmas.deductions import (
    Argument,
    Deduction,
    NoArgumentError,
    Premise,
    cite_across,
)
from counterexamples.prover.lemmas.derivation import Derivation
from counterexamples.prover.lemmas.handover import argued_on_block
from counterexamples.prover.lemmas.links import ProfileLink, Vector
from counterexamples.prover.lemmas.quantities import NOISE
from counterexamples.prover.lemmas.search import LemmaSearch, Visit
from counterexamples.prover.profiles.domain import Profile
from fttc_exact.deadline import check_time

Arguments = Mapping[Deduction, Argument]


def argue(search: LemmaSearch, goals: Iterable[Deduction], careful: bool = False) -> Arguments:
    """An exact argument for each goal, and for each claim that those cite."""
    arguments: dict[Deduction, Argument] = {}
    wanted: dict[Visit, list[Deduction]] = {}
    queue: list[tuple[int, Visit]] = []  # no two visits have one number
    used: set[Profile] = set()

    def want(claim: Deduction) -> None:
        if claim.visit not in wanted:
            heappush(queue, (-claim.visit.number, claim.visit))
            used.add(claim.visit.profile)
        wanted.setdefault(claim.visit, []).append(claim)

    for goal in goals:
        want(goal)
    carrier = _Carrier(search, used)
    while queue:  # the latest visit first, so that each is prepared once
        visit, derivation = heappop(queue)[1], None
        for claim in wanted[visit]:
            check_time()
            if claim in arguments:
                continue
            if visit.block:
                arguments[claim] = argued_on_block(search, claim)
            elif claim.carried:
                arguments[claim] = carrier.argument(claim)
            else:
                derivation = derivation or Derivation(search, visit, careful)
                arguments[claim] = derivation.argument(claim)
            for cited in arguments[claim].cited():
                want(cited)
    return arguments


def profiles_of(arguments: Arguments) -> set[Profile]:
    """Each profile that the arguments speak of, by the one that stands for it."""
    across = (link for each in arguments.values() for p in each.premises for link in p.where)
    return {claim.visit.profile for claim in arguments} | {k.representative for k in across if k}


class _Carrier:
    """Shows a carried bound, from a profile that is already `used` where it can."""

    def __init__(self, search: LemmaSearch, used: set[Profile]) -> None:
        self._search, self._used = search, used

    def argument(self, claim: Deduction) -> Argument:
        search, visit, slot = self._search, claim.visit, claim.slot
        assert slot is not None
        quantities, links = search.context.quantities, search.context.links
        agent, number = divmod(slot, quantities.count)
        offers = []
        for link in search.links(visit.profile):
            if link.agent == agent and link.representative in search.visits:
                bound = search.bounds(link.representative, visit.number)[
                    quantities.moved(link.renaming, slot)
                ]
                if bound > claim.bound - NOISE and number in links.carry(visit.profile, link).sums:
                    offers.append((link, cite_across(search, link, slot, claim.bound)))
        if not offers:  # an axiom that was taken to ignore names does not
            raise NoArgumentError
        link, citation = min(
            offers,
            key=lambda o: (
                o[0].representative not in self._used,
                o[0].there != o[0].representative,
                o[1].claim.visit.number,
            ),
        )
        scale, vectors = links.carry(visit.profile, link).sums[number]
        parts = [(Premise(None), scale), (Premise(citation, (link,)), scale)]
        facts = links.vectors(visit.profile, link)
        for vector, weight in vectors.items():
            parts += ((premise, weight) for premise in self._saying(link, vector, facts))
        premises, weights = zip(*parts, strict=True)
        return Argument(premises, [Absurd(dict(enumerate(weights)))])

    def _saying(
        self, link: ProfileLink, vector: Vector, facts: Mapping[Vector | None, tuple[Fact, bool]]
    ) -> list[Premise]:
        """The fact with this vector, or else the agent's totals here and there."""
        context = self._search.context
        if vector in facts:
            fact, here = facts[vector]
            return [Premise(fact, (None, link) if here else (link, None))]
        if len(set(vector)) > 1 or not context.question.balanced:
            raise NoArgumentError
        at_least, at_most = context.question.totals[2 * link.agent :][:2]
        near, far = (at_least, at_most) if vector[0] > 0 else (at_most, at_least)
        return [Premise(near), Premise(far, (link,))]
