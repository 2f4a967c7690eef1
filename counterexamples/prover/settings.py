"""From what a user says of agents, houses and rankings to a domain of profiles."""

from math import log10
from string import ascii_lowercase

from checkers.language.domain import Allowed, PreferenceDomain, preference_domain
from checkers.language.outside_option import outside_option_market
from counterexamples.prover.profiles.domain import (
    MOST_CELLS,
    MOST_HOUSES,
    ProfileDomain,
    count_rankings,
    equal_division,
)
from fttc_exact import InputError, Market
from fttc_exact.mechanisms.domains import is_strict


def domain_of_market(market: Market, kind: str | None, rankings: Allowed = None) -> ProfileDomain:
    """Its endowment, with any profile. A ranking that `rankings` does not allow is exchanged."""
    market.require_plain("prove")
    allowed = preference_domain(kind or ("strict" if is_strict(market) else "ties"), rankings)
    stated = dict(market.preferences)
    for agent, ranking in stated.items() if allowed.restriction else ():
        if not allowed.allows(ranking, market.houses):
            stated[agent] = next(allowed.rankings(market.houses))
    return ProfileDomain(market.with_preferences(stated), allowed)


def domain_of_size(agents: int, houses: int | None, allowed: PreferenceDomain) -> ProfileDomain:
    """One unit of each house. They have letters, unless a list of rankings names them all."""
    named = allowed.named_houses or ()
    houses = (len(named) or agents) if houses is None else houses
    if agents < 1 or houses < 1:
        raise InputError("there must be at least one agent and one house")
    if houses > MOST_HOUSES or agents * houses > MOST_CELLS:
        raise InputError(
            f"{agents:,} agents and {houses:,} houses have {_size(agents, houses, allowed.kind)} "
            f"profiles, which is too many to try. The limit is {MOST_HOUSES} houses and "
            f"{MOST_CELLS} agent-house pairs."
        )
    names = named if len(named) == houses else tuple(ascii_lowercase[:houses])
    if not allowed.outside_option:
        return equal_division(agents, names, allowed)
    everyone = [str(i + 1) for i in range(agents)]
    market = outside_option_market(everyone, names)
    start = dict.fromkeys(everyone, next(allowed.rankings(market.houses)))
    return ProfileDomain(market.with_preferences(start), allowed, balanced=True)


def _size(agents: int, houses: int, kind: str) -> str:
    """As a power of ten. Past a hundred houses, counting the rankings would itself take long."""
    digits = min(agents, 10**9) * log10(count_rankings(min(houses, 100), kind))
    return f"{'over' if houses > 100 or agents > 10**9 else 'about'} 10^{digits:.0f}"
