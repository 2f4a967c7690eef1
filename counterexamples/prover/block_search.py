"""Takes a lemma search further, by blocks of profiles, once single profiles show nothing more.

A cube lets every agent swap the same two houses, and may settle cells. A plane lets two agents
state anything, and may be a contradiction.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, product

import numpy as np

from checkers.existence.refutation import Placed
from counterexamples.prover.blocks import Block
from counterexamples.prover.lemmas.handover import Handover
from counterexamples.prover.lemmas.quantities import LEAST_GAIN, NOISE, Bounds
from counterexamples.prover.lemmas.search import LemmaSearch
from counterexamples.prover.profiles.domain import Profile, Ranks
from fttc_exact.deadline import OutOfTimeError, check_time, time_limit

Choices = Sequence[Sequence[Ranks]]  # what each agent may state in a block

_MOST_CUBES = 24
_MOST_PROFILES_IN_A_PLANE = 600
_SECONDS_FOR_A_BLOCK = 4  # z3 refutes one soon or not at all; a solution can take it far longer


class BlockSearch:
    """Adds visits to `search`, which goes on from them."""

    def __init__(self, search: LemmaSearch) -> None:
        self._search, self._question = search, search.context.question

    def through_cubes(self) -> None:
        """The cubes with the most symmetry are tried, since their profiles lean on each other."""
        for cube in self._cubes()[:_MOST_CUBES]:
            if self._search.contradiction is None and not self._is_settled(cube):
                with suppress(OutOfTimeError), time_limit(_SECONDS_FOR_A_BLOCK):
                    self._settle(cube)
                check_time()
                self._search.run()

    def through_planes(self) -> None:
        for plane in self._planes():
            if self._search.contradiction is None and self._is_refuted(_profiles(plane)):
                self._refute(self._fewest(plane))

    def _cubes(self) -> list[list[Profile]]:
        domain, cubes = self._question.domain, dict[frozenset[Profile], list[Profile]]()
        pairs = combinations(range(len(domain.market.houses)), 2)
        for (a, b), profile in product(pairs, self._search.visits):
            check_time()
            swapped = (_swapped(ranks, a, b) for ranks in profile)
            cube = _profiles(
                [
                    [old, new] if new in domain.nearby(old) else [old]
                    for old, new in zip(profile, swapped, strict=True)
                ]
            )
            if len(cube) > 2 and not self._is_settled(cube):
                cubes.setdefault(self._classes(cube), cube)
        order = sorted(cubes, key=lambda c: (len(c) / len(cubes[c]), sum(map(self._room, c))))
        return [cubes[classes] for classes in order]

    def _planes(self) -> Iterator[Choices]:
        """One for each way, up to renaming, to fix all agents but the last two."""
        domain, seen = self._question.domain, set()
        rankings, others = domain.rankings(), len(domain.market.agents) - 2
        if others > 0 and len(rankings) ** 2 <= _MOST_PROFILES_IN_A_PLANE:
            for fixed in product(rankings, repeat=others):
                plane = [*([each] for each in fixed), rankings, rankings]
                line = [*plane[:-1], [fixed[0]]]
                if (classes := self._classes(_profiles(line))) not in seen:
                    seen.add(classes)
                    yield plane

    def _settle(self, cube: list[Profile]) -> None:
        """Each cell that no solution takes below its value in the first has that as a bound."""
        search, context = self._search, self._search.context
        block = Block(search, cube)
        if (outcomes := block.outcomes()) is None:
            self._refute(cube)
            return
        first = least = self._values(outcomes)
        stands_for = self._question.symmetry.stands_for
        for k in {stands_for(profile)[0]: k for k, profile in enumerate(cube)}.values():
            for slot in np.flatnonzero(context.quantities.is_cell).tolist():
                value, known = first[k, slot], Handover(search).bounds(cube[k])[slot]
                if least[k, slot] > value - NOISE and value > known + LEAST_GAIN:
                    if outcomes := block.outcomes(Placed(context.denial(slot, value), k)):
                        least = np.minimum(least, self._values(outcomes))
                    else:
                        self._record(cube, cube[k], slot, value)

    def _record(self, cube: list[Profile], profile: Profile, slot: int, bound: float) -> None:
        """The claim is made in the names in which the search will cite it."""
        search, context = self._search, self._search.context
        standing, renaming = self._question.symmetry.stands_for(profile)
        slot = context.quantities.moved(renaming, slot)
        if orbit := context.at(standing).orbits.get(slot):
            slot, renaming = orbit[0], renaming.then(orbit[1].inverse())
        search.assume(standing, slot, bound, [*map(renaming.profile, cube)])

    def _refute(self, profiles: list[Profile]) -> None:
        standing, renaming = self._question.symmetry.stands_for(profiles[0])
        block = [*map(renaming.profile, profiles)]
        self._search.record(standing, self._search.bounds(standing), None, block)

    def _fewest(self, plane: Choices) -> list[Profile]:
        """Drop rankings, and then profiles, while the contradiction stays."""
        choices = list(plane)
        for agent, rankings in enumerate(plane):
            for ranks in reversed(rankings):
                fewer = [*choices]
                fewer[agent] = [each for each in choices[agent] if each != ranks]
                if fewer[agent] and self._is_refuted(_profiles(fewer)):
                    choices = fewer
        profiles = _profiles(choices)
        for profile in profiles:
            if self._is_refuted(others := [each for each in profiles if each != profile]):
                profiles = others
        return profiles

    def _is_refuted(self, profiles: list[Profile]) -> bool:
        block = Block(self._search, profiles)
        with suppress(OutOfTimeError), time_limit(_SECONDS_FOR_A_BLOCK):
            return block.outcomes() is None
        check_time()
        return False

    def _values(self, outcomes: Sequence[Bounds]) -> Bounds:
        """Every quantity at every profile."""
        quantities = self._search.context.quantities
        rows = np.array(outcomes).reshape(-1, quantities.houses)
        values: Bounds = (rows @ quantities.vectors.T).reshape(len(outcomes), -1)
        return values

    def _classes(self, profiles: Sequence[Profile]) -> frozenset[Profile]:
        return frozenset(self._question.symmetry.stands_for(each)[0] for each in profiles)

    def _is_settled(self, profiles: Sequence[Profile]) -> bool:
        return self._classes(profiles) <= self._search.settled

    def _room(self, standing: Profile) -> float:
        lows, highs = self._search.context.quantities.lows_and_highs(self._search.bounds(standing))
        return float((highs - lows).sum())


def _profiles(choices: Choices) -> list[Profile]:
    return list(product(*choices))


def _swapped(ranks: Ranks, a: int, b: int) -> Ranks:
    return tuple(ranks[{a: b, b: a}.get(house, house)] for house in range(len(ranks)))
