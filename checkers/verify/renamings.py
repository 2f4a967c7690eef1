"""New names for the agents and the houses of a market."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from .answer import require
from .kernel.market import Setting


class Renaming(NamedTuple):
    """The new name of each agent and of each house."""

    agents: dict[str, str]
    houses: dict[str, str]

    @classmethod
    def read(cls, s: Setting, fields: Any) -> "Renaming":
        maps = []
        for key, old in ("agents", s.agents), ("houses", s.houses):
            new = fields.get(key, old)
            require(sorted(new) == sorted(old), "a renaming must use each name once")
            maps.append(dict(zip(old, new, strict=True)))
        return cls(*maps)

    def moved(self) -> set[str]:
        """The sides on which some name changes."""
        return {side for side, new in self._asdict().items() if [*new] != [*new.values()]}

    def rows(self, rows: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
        return {self.agents[i]: {self.houses[h]: rows[i][h] for h in rows[i]} for i in rows}

    def market(self, s: Setting) -> Setting:
        """All that the market holds moves with the names, but for the orders that break ties."""
        agent, house, owns = self.agents.__getitem__, self.houses.__getitem__, self.rows(s.owns)
        return replace(
            s,
            owns={i: owns[i] for i in s.agents},
            ranked={agent(i): [[*map(house, tier)] for tier in s.ranked[i]] for i in s.agents},
            unacceptable={agent(i): {*map(house, row)} for i, row in s.unacceptable.items()},
            limits=[
                limit._replace(
                    agents=frozenset(map(agent, limit.agents)),
                    houses=frozenset(map(house, limit.houses)),
                )
                for limit in s.limits
            ],
            priorities={
                house(h): {agent(i): s.priority(h, i) for i in s.agents} for h in s.priorities
            },
        )

    def turns(self, old: Setting, new: Setting) -> bool:
        """Whether it turns the rankings of one market into those of another."""
        return all(
            old.ranks(i) == tuple([new.rank(j, h) for h in self.houses.values()])
            for i, j in self.agents.items()
        )
