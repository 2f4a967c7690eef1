"""The renamings of agents and houses that keep a domain, and one profile to stand for each class.

A renamed mechanism has the same built-in axioms, so what is proved of all mechanisms at one
profile holds at each of its renamings. That assumes neither anonymity nor neutrality.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product
from typing import NamedTuple

from checkers.language.facts import Fact, facts_of, named, unknowns
from counterexamples.prover.profiles.domain import Domain, Profile, Ranks
from fttc_exact import Assignment, Market

_MOST_HOUSES_TO_RENAME = 6

Permutation = tuple[int, ...]
Standing = tuple[int, Ranks]  # which endowment an agent has, and its ranking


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

    def __init__(
        self, domain: Domain, agents: bool = True, houses: bool = True, within_domain: bool = True
    ) -> None:
        self.domain, self.moves_agents, self.moves_houses = domain, agents, houses
        rows = list(map(tuple, domain.market.endowment.rows()))
        kinds = {row: k for k, row in enumerate(dict.fromkeys(rows))}
        self._kind = [kinds[row] for row in rows]
        self._seats = sorted(range(len(rows)), key=self._kind.__getitem__)
        order = tuple(range(len(rows[0])))
        self.identity = Renaming(tuple(range(len(rows))), order)

        # Each order of the houses that is allowed, with what it turns each kind of endowment into.
        self._orders: list[tuple[Permutation, Permutation, list[int]]] = []
        kind = domain.kind if within_domain else "strict"
        for new in _house_orders(order, kind) if houses else [order]:
            old = _inverse(new)
            after = [kinds.get(tuple(map(row.__getitem__, old)), -1) for row in kinds]
            if self._arranged([after[k] for k in self._kind]) == self._arranged(self._kind):
                self._orders.append((new, old, after))
        self._images: dict[Standing, tuple[list[Standing], Standing, list[int]]] = {}
        self._chosen: dict[Profile, tuple[Profile, Renaming]] = {}

    def stands_for(self, profile: Profile) -> tuple[Profile, Renaming]:
        """The profile that stands for this one's class, and the renaming that leads to it."""
        least, renaming = self._least(profile)
        if least not in self._chosen:
            return least, renaming
        chosen, onward = self._chosen[least]
        return chosen, self.identity if chosen == profile else renaming.then(onward)

    def choose(self, profile: Profile) -> None:
        """Let this profile stand for its class, unless one has been chosen."""
        least, renaming = self._least(profile)
        self._chosen.setdefault(least, (profile, renaming.inverse()))

    def keeping(self, profile: Profile) -> list[Renaming]:
        """Renamings from which all follow that turn the profile into itself."""
        standings = list(zip(self._kind, profile, strict=True))
        images, found = [self._image(each)[0] for each in standings], []
        back = self._seated(standings, self.identity.houses).inverse()
        for k in range(1, len(self._orders)):
            renamed = [image[k] for image in images]
            if self._arranged(renamed) == self._arranged(standings):
                found.append(self._seated(renamed, self._orders[k][0]).then(back))
        for i, j in combinations(range(len(profile)), 2) if self.moves_agents else ():
            if standings[i] == standings[j]:
                swapped = tuple({i: j, j: i}.get(k, k) for k in range(len(profile)))
                found.append(Renaming(swapped, self.identity.houses))
        return found

    def of_houses(self) -> Iterator[Renaming]:
        """One renaming for each order of the houses."""
        for new, _, after in self._orders:
            yield self._seated([(after[kind], ()) for kind in self._kind], new)

    def most_renamings(self) -> int:
        """No class has more profiles than this."""
        count = len(self._orders)
        for k, kind in enumerate(self._kind) if self.moves_agents else ():
            count *= self._kind[: k + 1].count(kind)
        return count

    def _least(self, profile: Profile) -> tuple[Profile, Renaming]:
        images = list(map(self._image, zip(self._kind, profile, strict=True)))
        # The least profile begins with the least that any one agent can become.
        leaders = images if self.moves_agents else images[:1]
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
        return [*sorted(values)] if self.moves_agents else [*values]

    def _seated(self, standings: Sequence[Standing], houses: Permutation) -> Renaming:
        """Sorts the agents of each kind of endowment by their rankings."""
        if not self.moves_agents:
            return Renaming(self.identity.agents, houses)
        places = _inverse(sorted(range(len(standings)), key=standings.__getitem__))
        return Renaming(tuple(map(self._seats.__getitem__, places)), houses)


def renaming_facts(market: Market, renaming: Renaming, grounds: Sequence[str]) -> Iterator[Fact]:
    """The outcome at the renamed profile is this one's, renamed, as the axioms `grounds` demand."""
    x, y = unknowns(market), unknowns(market, 1)
    agents, houses = market.agents, market.houses
    for i, h in product(range(len(agents)), range(len(houses))):
        same = x[agents[i]][houses[h]] == y[agents[renaming.agents[i]]][houses[renaming.houses[h]]]
        each = named(same, **renaming.names(market), agent=agents[i], house=houses[h])
        yield from facts_of("renaming", each, " and ".join(grounds), *grounds)


def _house_orders(order: Permutation, kind: str) -> Sequence[Permutation]:
    if kind == "single-peaked":
        return list(dict.fromkeys([order, order[::-1]]))
    return list(permutations(order)) if len(order) <= _MOST_HOUSES_TO_RENAME else [order]


def _inverse(permutation: Sequence[int]) -> Permutation:
    return tuple(sorted(range(len(permutation)), key=permutation.__getitem__))
