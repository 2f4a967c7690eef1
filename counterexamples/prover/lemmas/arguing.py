"""Works back from what is to be shown to every claim that it needs."""

from collections.abc import Callable, Iterable, Mapping
from heapq import heappop, heappush

from checkers.existence.refutation import Absurd
from counterexamples.prover.lemmas.claims import Argument, Claim, Premise, cite_across
from counterexamples.prover.lemmas.derivation import Derivation
from counterexamples.prover.lemmas.links import Link, Vector
from counterexamples.prover.lemmas.quantities import NOISE
from counterexamples.prover.lemmas.search import LemmaSearch, Visit
from counterexamples.prover.profiles.domain import Profile
from fttc_exact.deadline import check_time

Arguments = Mapping[Claim, Argument]
Jointly = Callable[[Claim], Argument]


def argue(
    search: LemmaSearch,
    goals: Iterable[Claim],
    careful: bool = False,
    jointly: Jointly | None = None,
) -> Arguments:
    """An exact argument for each goal, and for each claim that those cite.

    `jointly` argues the claims that were found on a block of profiles.
    """
    arguments: dict[Claim, Argument] = {}
    wanted: dict[Visit, list[Claim]] = {}
    queue: list[tuple[int, Visit]] = []  # no two visits have one number
    used: set[Profile] = set()

    def want(claim: Claim) -> None:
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
            if jointly and visit.block:
                arguments[claim] = jointly(claim)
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
    return {claim.visit.profile for claim in arguments} | {k.standing for k in across if k}


class _Carrier:
    """Shows a carried bound, from a profile that is already `used` where it can."""

    def __init__(self, search: LemmaSearch, used: set[Profile]) -> None:
        self._search, self._used = search, used

    def argument(self, claim: Claim) -> Argument:
        search, visit, slot = self._search, claim.visit, claim.slot
        assert slot is not None
        quantities, links = search.context.quantities, search.context.links
        agent, number = divmod(slot, quantities.count)
        offers = []
        for link in search.links(visit.profile):
            if link.agent == agent and link.standing in search.visits:
                bound = search.bounds(link.standing, visit.number)[
                    quantities.moved(link.renaming, slot)
                ]
                if bound > claim.bound - NOISE and number in links.carry(visit.profile, link).sums:
                    offers.append((link, cite_across(search, link, slot, claim.bound)))
        link, citation = min(
            offers,
            key=lambda o: (
                o[0].standing not in self._used,
                o[0].there != o[0].standing,
                o[1].claim.visit.number,
            ),
        )
        scale, vectors = links.carry(visit.profile, link).sums[number]
        parts = [(Premise(None), scale), (Premise(citation, (link,)), scale)]
        for vector, weight in vectors.items():
            parts += ((premise, weight) for premise in self._saying(visit.profile, link, vector))
        premises, weights = zip(*parts, strict=True)
        return Argument(premises, [Absurd(dict(enumerate(weights)))])

    def _saying(self, profile: Profile, link: Link, vector: Vector) -> list[Premise]:
        """The fact with this vector, or else the agent's totals here and there."""
        context = self._search.context
        if (found := context.links.carry(profile, link).facts.get(vector)) is not None:
            index, here = found
            ends = (profile, link.there) if here else (link.there, profile)
            fact = context.question.misreport_facts(ends[0], link.agent, ends[1][link.agent])[index]
            return [Premise(fact, (None, link) if here else (link, None))]
        at_least, at_most = context.question.totals[2 * link.agent :][:2]
        near, far = (at_least, at_most) if vector[0] > 0 else (at_most, at_least)
        return [Premise(near), Premise(far, (link,))]
