"""The parts of a market under new names, or among fewer agents."""

from collections.abc import Callable, Collection, Mapping

from fttc_exact.errors import InputError
from fttc_exact.model.amounts import ZERO
from fttc_exact.model.limits import Limit, Possible
from fttc_exact.model.preference import Preference


def renaming(names: tuple[str, ...], new: Mapping[str, str] | None) -> dict[str, str]:
    """Each old name with its new one, in the order that the new names will have."""
    renamed = {name: (new or {}).get(name, name) for name in names}
    old = {name: before for before, name in renamed.items()}
    if len(old) < len(names) or not renamed.keys() >= (new or {}).keys():
        raise InputError("a renaming gives known agents or houses a different name each")
    return {old[name]: name for name in names} if old.keys() == renamed.keys() else renamed


def ranking_in(names: Mapping[str, str]) -> Callable[[Preference], Preference]:
    """Rewrites a ranking in these new names and their order. Whatever has none drops out."""
    place = {name: k for k, name in enumerate(names)}

    def rewritten(ranking: Preference) -> Preference:
        tiers = (
            sorted(filter(place.__contains__, t), key=place.__getitem__) for t in ranking.classes
        )
        return Preference(tuple(tuple(map(names.__getitem__, tier)) for tier in tiers if tier))

    return rewritten


def limit_among(limit: Limit, agents: Collection[str], possible: Possible) -> Limit | None:
    """What is left of a limit when only these agents are. None if nothing is."""
    everyone = possible.cells(limit)[0]
    inside = tuple(agent for agent in everyone if agent in agents)
    if len(inside) < len(everyone) and "agent" not in limit.per:
        limit = limit._replace(at_least=ZERO, or_none=False)
    if not inside or (not limit.at_least and limit.at_most is None):
        return None
    return limit if limit.agents is None else limit._replace(agents=inside)


def limit_renamed(limit: Limit, agents: Mapping[str, str], houses: Mapping[str, str]) -> Limit:
    return limit._replace(
        agents=limit.agents and tuple(agents.get(agent, agent) for agent in limit.agents),
        houses=limit.houses and tuple(houses.get(house, house) for house in limit.houses),
    )
