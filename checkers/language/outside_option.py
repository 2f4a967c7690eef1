"""Markets with an outside option, and how an axiom sees them.

Each agent owns one unit of `(nothing)`. `(unassigned)` owns the houses, ties them all, and holds
what is left over. So supplies are handed out exactly, as in any market. It is nobody, though: no
agent envies it, and a user's axiom does not see it.

>>> seen = without_unassigned(outside_option_market(["1", "2"], ["a"]))
>>> seen.agents, seen.houses, seen.supply["a"]
(('1', '2'), ('a', '(nothing)'), Fraction(1, 1))
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from fttc_exact import Assignment, Market, Preference
from fttc_exact.model.amounts import ZERO
from fttc_exact.model.assignment import pooled
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.preference import Bundle
from fttc_exact.model.read_only import ReadOnly


def outside_option_market(agents: Sequence[str], houses: Sequence[str]) -> Market:
    """One unit of each house. Every agent accepts them all, in the order given."""
    every = (*houses, NOTHING)
    preferences = dict.fromkeys(agents, Preference(tuple((house,) for house in every)))
    owns = {agent: {NOTHING: Fraction(1)} for agent in agents}
    return _with_public(every, preferences, owns, dict.fromkeys(houses, Fraction(1)))


@dataclass(frozen=True, eq=False)
class MarketOfPeople(Market):
    """A market without `(unassigned)`, whose houses are `public` and still in the supply."""

    public: Bundle = field(default_factory=dict, repr=False, kw_only=True)

    @cached_property
    def supply(self) -> Bundle:
        units = pooled([*self.endowment.held.values(), self.public])
        return ReadOnly(dict.fromkeys(self.houses, ZERO) | units)


def without_unassigned(market: Market) -> Market:
    if UNASSIGNED not in market.preferences:
        return market
    preferences, owns = dict(market.preferences), dict(market.endowment.held)
    del preferences[UNASSIGNED]
    public = owns.pop(UNASSIGNED)
    return MarketOfPeople(
        market.houses, preferences, Assignment(market.houses, owns), public=public
    )


def with_unassigned(market: Market) -> Market:
    """Undo `without_unassigned`, keeping any changes made since."""
    if not isinstance(market, MarketOfPeople):
        return market
    return _with_public(market.houses, market.preferences, market.endowment.held, market.public)


def _with_public(
    houses: tuple[str, ...],
    preferences: Mapping[str, Preference],
    owns: Mapping[str, Bundle],
    public: Bundle,
) -> Market:
    endowment = Assignment(houses, {**owns, UNASSIGNED: public})
    return Market(houses, {**preferences, UNASSIGNED: Preference((houses,))}, endowment)
