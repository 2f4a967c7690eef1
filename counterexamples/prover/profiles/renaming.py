"""The renamings of agents and houses that keep a domain, and a representative of each orbit.

A renamed mechanism has the same axioms, if they ignore names. So what is proved of all mechanisms
at one profile holds at each of its renamings. That assumes neither anonymity nor neutrality.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import combinations, permutations, product
from typing import NamedTuple, TypeVar

from checkers.language.facts import Fact, facts_of, named, unknowns
from counterexamples.prover.profiles.domain import MOST_HOUSES, Profile, ProfileDomain, Ranks
from fttc_exact import Assignment, Market

_MOST_PROFILES_KEPT = 100_000

Item = TypeVar("Item", bound=Hashable)
Permutation = tuple[int, ...]
Standing = tuple[int, Ranks]  # which endowment an agent has, and its ranking


class Sides(NamedTuple):
    """Whose names are meant."""

    agents: bool
    houses: bool

    def __and__(self, other: "Sides") -> "Sides":
        return Sides(self.agents and other.agents, self.houses and other.houses)

    def __or__(self, other: "Sides") -> "Sides":
        return Sides(self.agents or other.agents, self.houses or other.houses)

    def names(self) -> list[str]:
        """The JSON form."""
        return [side for side, meant in zip(self._fields, self, strict=True) if meant]


BOTH, NEITHER = Sides(True, True), Sides(False, False)
SIDES = BOTH, Sides(True, False), Sides(False, True), NEITHER


class Renaming(NamedTuple):
    """The new position of each agent, and of each house."""

    agents: Permutation
    houses: Permutation

    def inverse(self) -> "Renaming":
        return Renaming(_inverse(self.agents), _inverse(self.houses))

    def then(self, later: "Renaming") -> "Renaming":
        return Renaming(
            tuple(map(later.agents.__getitem__, self.agents)),
            tuple(map(later.houses.__getitem__, self.houses)),
        )

    def profile(self, profile: Profile) -> Profile:
        agents, houses = self.inverse()
        return tuple(tuple(map(profile[i].__getitem__, houses)) for i in agents)

    def assignment(self, x: Assignment) -> Assignment:
        new = dict(zip(x.houses, map(x.houses.__getitem__, self.houses), strict=True))
        rows = [{new[house]: amount for house, amount in row.items()} for row in x.held.values()]
        moved = map(rows.__getitem__, _inverse(self.agents))
        return Assignment(x.houses, dict(zip(x, moved, strict=True)))

    def cells(self, market: Market) -> dict[tuple[str, str], tuple[str, str]]:
        """What each pair of an agent and a house becomes."""
        agents = map(market.agents.__getitem__, self.agents)
        houses = map(market.houses.__getitem__, self.houses)
        return dict(
            zip(product(market.agents, market.houses), product(agents, houses), strict=True)
        )

    def names(self, market: Market) -> dict[str, list[str]]:
        """The JSON form, which leaves out a side where nothing moves."""
        sides = ("agents", market.agents, self.agents), ("houses", market.houses, self.houses)
        return {
            side: [names[k] for k in new] for side, names, new in sides if new != tuple(sorted(new))
        }


class Symmetry:
    """The renamings that keep the endowment and the domain, of agents, of houses, or of both.

    Without `within_domain` it has those too that lead some profiles out of the domain.
    """

    def __init__(self, domain: ProfileDomain, sides: Sides, within_domain: bool = True) -> None:
        self.domain, self.sides = domain, sides
        rows = list(map(tuple, domain.market.endowment.rows()))
        kinds = {row: k for k, row in enumerate(dict.fromkeys(rows))}
        self._kind = [kinds[row] for row in rows]
        self._seats = sorted(range(len(rows)), key=self._kind.__getitem__)
        order = tuple(range(len(rows[0])))
        self.identity = Renaming(tuple(range(len(rows))), order)

        # Each order of the houses that is allowed, with what it turns each kind of endowment into.
        self._orders: list[tuple[Permutation, Permutation, list[int]]] = []
        for new in _house_orders(domain, within_domain) if sides.houses else [order]:
            old = _inverse(new)
            after = [kinds.get(tuple(map(row.__getitem__, old)), -1) for row in kinds]
            if self._arranged([after[k] for k in self._kind]) == self._arranged(self._kind):
                self._orders.append((new, old, after))
        self._images: dict[Standing, tuple[list[Standing], Standing, list[int]]] = {}
        self._chosen: dict[Profile, tuple[Profile, Renaming]] = {}
        self._least = lru_cache(_MOST_PROFILES_KEPT)(self._least_renaming)

    def representative(self, profile: Profile) -> tuple[Profile, Renaming]:
        """The profile that stands for this one's orbit, and the renaming that leads to it."""
        if self.order == 1:
            return profile, self.identity
        least, renaming = self._least(profile)
        if least not in self._chosen:
            return least, renaming
        chosen, onward = self._chosen[least]
        return chosen, self.identity if chosen == profile else renaming.then(onward)

    def choose(self, profile: Profile) -> None:
        """Let this profile represent its orbit, unless one has been chosen."""
        least, renaming = self._least(profile)
        self._chosen.setdefault(least, (profile, renaming.inverse()))

    def stabiliser(self, profile: Profile) -> list[Renaming]:
        """Renamings that generate all those that turn the profile into itself."""
        standings = list(zip(self._kind, profile, strict=True))
        images, found = [self._image(each)[0] for each in standings], []
        back = self._seated(standings, self.identity.houses).inverse()
        for k in range(1, len(self._orders)):
            renamed = [image[k] for image in images]
            if self._arranged(renamed) == self._arranged(standings):
                found.append(self._seated(renamed, self._orders[k][0]).then(back))
        return found + list(self._swaps(standings))

    def orbits(
        self, profile: Profile, items: Iterable[Item], move: Callable[[Renaming, Item], Item]
    ) -> dict[Item, tuple[Item, Renaming]]:
        """Each item that the stabiliser makes of an earlier one, with that one and the renaming."""
        renamings, found = self.stabiliser(profile), dict[Item, tuple[Item, Renaming]]()
        for first in items if renamings else ():
            queue = [] if first in found else [(first, self.identity)]
            for item, so_far in queue:
                for renaming in renamings:
                    if (image := move(renaming, item)) != first and image not in found:
                        found[image] = first, so_far.then(renaming)
                        queue.append((image, found[image][1]))
        return found

    def of_agents(self) -> Iterator[Renaming]:
        """The swaps of two agents who own the same."""
        return self._swaps(self._kind)

    def of_houses(self) -> Iterator[Renaming]:
        """One renaming for each order of the houses."""
        for new, _, after in self._orders:
            yield self._seated([(after[kind], ()) for kind in self._kind], new)

    def renamings(self) -> Iterator[Renaming]:
        """All of them, the identity first."""
        same = self.identity.agents
        for agents in permutations(same) if self.sides.agents else [same]:
            if all(self._kind[new] == kind for new, kind in zip(agents, self._kind, strict=True)):
                seated = Renaming(agents, self.identity.houses)
                yield from (renaming.then(seated) for renaming in self.of_houses())

    def generators(self) -> list[Renaming]:
        """A few renamings of which all are made."""
        found, reached = list[Renaming](), [self.identity.houses]
        for renaming in reversed(list(self.of_houses())):
            if renaming.houses not in reached:
                found.append(renaming)
                for order in reached:
                    images = {tuple(map(each.houses.__getitem__, order)) for each in found}
                    reached += images.difference(reached)
        for kind in set(self._kind) if self.sides.agents else ():
            alike = [i for i, each in enumerate(self._kind) if each == kind]
            for cycle in alike[:2], alike:
                new = dict(zip(cycle, cycle[1:] + cycle[:1], strict=True))
                agents = tuple(new.get(i, i) for i in self.identity.agents)
                found.append(Renaming(agents, self.identity.houses))
        return [each for each in dict.fromkeys(found) if each != self.identity]

    def first_alike(self, agent: int) -> int:
        """The first agent that can take this one's name while the houses keep theirs."""
        return self._kind.index(self._kind[agent]) if self.sides.agents else agent

    @cached_property
    def order(self) -> int:
        """How many renamings there are. No orbit has more profiles."""
        count = len(self._orders)
        for k, kind in enumerate(self._kind) if self.sides.agents else ():
            count *= self._kind[: k + 1].count(kind)
        return count

    def _swaps(self, marks: Sequence[object]) -> Iterator[Renaming]:
        for i, j in combinations(self.identity.agents, 2) if self.sides.agents else ():
            if marks[i] == marks[j]:
                swapped = tuple({i: j, j: i}.get(k, k) for k in self.identity.agents)
                yield Renaming(swapped, self.identity.houses)

    def _least_renaming(self, profile: Profile) -> tuple[Profile, Renaming]:
        images = list(map(self._image, zip(self._kind, profile, strict=True)))
        # The least profile begins with the least that any one agent can become.
        leaders = images if self.sides.agents else images[:1]
        first = min(least for _, least, _ in leaders)
        tried = {k for _, least, orders in leaders if least == first for k in orders}
        _, k = min((self._arranged([image[0][k] for image in images]), k) for k in tried)
        renamed = [image[0][k] for image in images]
        renaming = self._seated(renamed, self._orders[k][0])
        return tuple(renamed[i][1] for i in _inverse(renaming.agents)), renaming

    def _image(self, standing: Standing) -> tuple[list[Standing], Standing, list[int]]:
        """What each order turns it into, the least of those, and the orders that give that."""
        if (known := self._images.get(standing)) is None:
            kind, ranks = standing
            every = [
                (after[kind], tuple(map(ranks.__getitem__, old))) for _, old, after in self._orders
            ]
            least = min(every)
            known = every, least, [k for k, each in enumerate(every) if each == least]
            self._images[standing] = known
        return known

    def _arranged(self, values: Sequence[int] | Sequence[Standing]) -> list[object]:
        return [*sorted(values)] if self.sides.agents else [*values]

    def _seated(self, standings: Sequence[Standing], houses: Permutation) -> Renaming:
        """Sorts the agents of each kind of endowment by their rankings."""
        if not self.sides.agents:
            return Renaming(self.identity.agents, houses)
        places = _inverse(sorted(range(len(standings)), key=standings.__getitem__))
        return Renaming(tuple(map(self._seats.__getitem__, places)), houses)


def renaming_facts(market: Market, renaming: Renaming, grounds: Sequence[str]) -> Iterator[Fact]:
    """The outcome at the renamed profile is this one's, renamed, as the axioms `grounds` demand."""
    x, y = unknowns(market), unknowns(market, 1)
    for (i, house), (j, image) in renaming.cells(market).items():
        each = named(x[i][house] == y[j][image], **renaming.names(market), agent=i, house=house)
        yield from facts_of("renaming", each, " and ".join(grounds) or "symmetry", *grounds)


def _house_orders(domain: ProfileDomain, within_domain: bool) -> Iterator[Permutation]:
    """An outside option keeps its place, last. Of many houses, only the reversal is tried."""
    same = tuple(range(len(domain.market.houses)))
    count = len(same) - domain.allowed.outside_option
    if count > MOST_HOUSES:
        reverses = domain.allowed.kind == "single-peaked" and not domain.is_listed
        yield from [same, same[::-1]] if reverses else [same]
        return
    may_leave = domain.allowed.restriction or domain.allowed.kind == "single-peaked"
    rankings = domain.rankings if within_domain and may_leave else ()
    for order in permutations(same[:count]):
        order += same[count:]
        if all(domain.has(tuple(map(ranks.__getitem__, order))) for ranks in rankings):
            yield order


def _inverse(permutation: Sequence[int]) -> Permutation:
    return tuple(sorted(range(len(permutation)), key=permutation.__getitem__))
