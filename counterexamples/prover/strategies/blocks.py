"""Blocks of profiles for z3, in a domain that it cannot take whole.

A lemma cannot say that two unknown amounts are equal, which an axiom with cases may need. A cube
lets every agent swap the same two adjacent houses, and may settle cells. A plane lets two agents
state anything, and may be a contradiction.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, product

import numpy as np

from counterexamples.prover.lemmas.handover import Handover
from counterexamples.prover.lemmas.quantities import LEAST_GAIN, NOISE, Bounds
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.profiles.domain import Profile, ProfileDomain, Ranks
from counterexamples.prover.strategies.attempt import Attempt, Outcome
from counterexamples.prover.strategies.proofs import by_lemmas, from_conflict
from counterexamples.prover.together.encoding import Solution, Wish
from counterexamples.prover.together.joint import JointProblem
from counterexamples.prover.work import OutOfWorkError, Steps, within
from fttc_exact.deadline import check_time

_MOST_PROFILES_TAKEN_WHOLE = 1000
_MOST_CUBES = 24
_MOST_PROFILES_IN_A_PLANE = 600
# z3 refutes a block soon or not at all; a solution can take it far longer.
_WORK_FOR_A_CUBE, _WORK_FOR_A_PLANE = 20_000, 70_000


def by_blocks(attempt: Attempt) -> Outcome:
    """Cubes, and the lemmas that follow from them; then planes."""
    if not attempt.is_linked or attempt.question.domain.size() <= _MOST_PROFILES_TAKEN_WHOLE:
        return None
    return (yield from by_cubes(attempt)) or (yield from by_planes(attempt))


def by_planes(attempt: Attempt) -> Outcome:
    """The first plane that is a contradiction gives the proof."""
    if (search := attempt.search) is None:
        return None
    domain = attempt.question.domain
    for fixed in _planes(search):
        rankings = domain.rankings
        if (yield from _is_refuted(search, _plane(domain, fixed, rankings))):
            for ranks in reversed(rankings):  # drop rankings while the contradiction stays
                fewer = [each for each in rankings if each != ranks]
                if fewer and (yield from _is_refuted(search, _plane(domain, fixed, fewer))):
                    rankings = fewer
            return from_conflict(attempt, _plane(domain, fixed, rankings), uses_lemmas=True)
    return None


def by_cubes(attempt: Attempt) -> Outcome:
    """The cubes with the most symmetry are tried, since their profiles lean on each other."""
    if (search := attempt.search) is None:
        return None
    for cube in _cubes(search)[:_MOST_CUBES]:
        if not _orbits(search, cube) <= search.settled:
            with suppress(OutOfWorkError):
                if not (yield from within(_settle(search, cube), _WORK_FOR_A_CUBE)):
                    return from_conflict(attempt, cube, uses_lemmas=True)
            if proved := (yield from by_lemmas(attempt)):
                return proved
    return None


def _cubes(search: LemmaSearch) -> list[list[Profile]]:
    domain, cubes = search.context.question.domain, dict[frozenset[Profile], list[Profile]]()
    for (a, b), profile in product(
        combinations(range(len(domain.market.houses)), 2), search.visits
    ):
        check_time()
        swapped = (_swapped(ranks, a, b) for ranks in profile)
        choices = (
            [profile[i], new] if new in domain.steps(profile, i) else [profile[i]]
            for i, new in enumerate(swapped)
        )
        cube = list(product(*choices))
        if len(cube) > 2 and not (orbits := _orbits(search, cube)) <= search.settled:
            cubes.setdefault(orbits, cube)

    def room(representative: Profile) -> float:
        return search.context.quantities.room(search.bounds(representative))

    order = sorted(cubes, key=lambda c: (len(c) / len(cubes[c]), sum(map(room, sorted(c)))))
    return [cubes[orbits] for orbits in order]


def _planes(search: LemmaSearch) -> Iterator[Profile]:
    """The ways, up to renaming, to fix the rankings of all people but the last two."""
    domain, seen = search.context.question.domain, set()
    if domain.people > 2 and len(domain.rankings) ** 2 <= _MOST_PROFILES_IN_A_PLANE:
        for fixed in product(domain.rankings, repeat=domain.people - 2):
            line = [p for p in _plane(domain, fixed, domain.rankings) if p[len(fixed) + 1] == p[0]]
            if (orbits := _orbits(search, line)) not in seen:
                seen.add(orbits)
                yield fixed


def _plane(domain: ProfileDomain, fixed: Profile, rankings: Sequence[Ranks]) -> list[Profile]:
    return [fixed + pair + domain.start[domain.people :] for pair in product(rankings, repeat=2)]


def _settle(search: LemmaSearch, cube: list[Profile]) -> Steps[bool]:
    """Each cell that no solution takes below its value in the first has that as a bound.

    False if the cube has no solution.
    """
    context, handover = search.context, Handover(search)
    problem = yield from JointProblem(context.question, known=handover.known_in_block(cube)).add(
        cube
    )
    if (solution := (yield from problem.solve())) is None:
        return False
    first = least = _quantities(search, solution)
    representative = context.question.symmetry.representative
    for k in {representative(profile)[0]: k for k, profile in enumerate(cube)}.values():
        for slot in np.flatnonzero(context.quantities.is_cell).tolist():
            value, known = first[k, slot], handover.bounds(cube[k])[slot]
            if least[k, slot] > value - NOISE and value > known + LEAST_GAIN:
                if solution := (
                    yield from problem.solve(Wish(context.denial(slot, value), cube[k]))
                ):
                    least = np.minimum(least, _quantities(search, solution))
                else:
                    search.assume(cube[k], slot, value, cube)
    return True


def _is_refuted(search: LemmaSearch, block: list[Profile]) -> Steps[bool]:
    problem = JointProblem(search.context.question, known=Handover(search).known_in_block(block))
    yield from problem.add(block)
    with suppress(OutOfWorkError):
        return (yield from within(problem.solve(), _WORK_FOR_A_PLANE)) is None
    return False


def _quantities(search: LemmaSearch, solution: Solution) -> Bounds:
    """Every quantity at every profile."""
    rows = np.array([x.rows() for x in solution.outcomes.values()], float)
    values: Bounds = (rows @ search.context.quantities.vectors.T).reshape(len(rows), -1)
    return values


def _orbits(search: LemmaSearch, profiles: Sequence[Profile]) -> frozenset[Profile]:
    return frozenset(search.context.question.symmetry.representative(p)[0] for p in profiles)


def _swapped(ranks: Ranks, a: int, b: int) -> Ranks:
    return tuple(ranks[{a: b, b: a}.get(house, house)] for house in range(len(ranks)))
