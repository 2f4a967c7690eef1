"""Markets with an outside option, and how an axiom sees them.

Each agent owns one unit of `(nothing)`. `(unassigned)` owns the houses, ties them all, and holds
what is left over. So supplies are handed out exactly, as in any market. It is nobody, though: no
agent envies it, and a user's axiom does not see it.

>>> seen = without_unassigned(outside_option_market(["1", "2"], ["a"]))
>>> seen.agents, seen.houses, seen.supply["a"]
(('1', '2'), ('a', '(nothing)'), Fraction(1, 1))
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

from fttc_exact import Assignment, Market, Preference
from fttc_exact.model.amounts import ZERO
from fttc_exact.model.assignment import pooled
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.preference import Bundle
from fttc_exact.model.read_only import ReadOnly

Classes = tuple[tuple[str, ...], ...]


def cut_after(accepted: Classes, houses: Sequence[str]) -> Classes:
    """The ranking that accepts just these classes."""
    named = {NOTHING}.union(*accepted)
    refused = tuple(house for house in houses if house not in named)
    return (*accepted, (NOTHING,), *([refused] if refused else []))


def outside_option_market(agents: Sequence[str], houses: Sequence[str]) -> Market:
    """One unit of each house. Every agent accepts them all, in the order given."""
    entry = {"prefers": [*houses, NOTHING], "owns": {NOTHING: 1}}
    holder = {"prefers": [[*houses, NOTHING]], "owns": dict.fromkeys(houses, 1)}
    entries = {**dict.fromkeys(agents, entry), UNASSIGNED: holder}
    return Market.from_dict({"houses": [*houses, NOTHING], "agents": entries})


@dataclass(frozen=True, eq=False)
class MarketOfPeople(Market):
    """A market without `(unassigned)`, whose houses are `public` and still in the supply."""

    public: Bundle = field(default_factory=dict, repr=False, kw_only=True)

    @cached_property
    def supply(self) -> Bundle:
        units = pooled([*self.endowment.held.values(), self.public])
        return ReadOnly(dict.fromkeys(self.houses, ZERO) | units)

    def __reduce__(self) -> tuple[object, ...]:
        return without_unassigned, (with_unassigned(self),)


def without_unassigned(market: Market) -> Market:
    if UNASSIGNED not in market.preferences:
        return market
    preferences, owns = dict(market.preferences), dict(market.endowment.held)
    del preferences[UNASSIGNED]
    public = owns.pop(UNASSIGNED)
    return MarketOfPeople(**_fields(market, preferences, owns), public=public)


def with_unassigned(market: Market) -> Market:
    """Undo `without_unassigned`, keeping any changes made since."""
    if not isinstance(market, MarketOfPeople):
        return market
    preferences = {**market.preferences, UNASSIGNED: Preference((market.houses,))}
    return Market(
        **_fields(market, preferences, {**market.endowment.held, UNASSIGNED: market.public})
    )


def _fields(
    market: Market, preferences: Mapping[str, Preference], owns: Mapping[str, Bundle]
) -> dict[str, Any]:
    """All that the market holds, with these agents."""
    kept = {each.name: getattr(market, each.name) for each in fields(Market)}
    return kept | {"preferences": preferences, "endowment": Assignment(market.houses, owns)}
