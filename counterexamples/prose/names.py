"""Agents, houses, rankings and axioms, as a paper names them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from checkers.axioms import AXIOMS
from counterexamples.prose.reading import has_outside_option
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.wording import printable
from fttc_exact.views.markup import house, sign, term

_ABBREVIATIONS = {"ir": "IR", "sp": "SP", "weak-sp": "weak SP", "nje": "NJE", "eene": "EENE"}


class Names:
    """With an outside option, the agent that holds what is left over is agent 0."""

    def __init__(self, document: Any) -> None:
        market, self._given = document["market"], document.get("given", {})
        self.all_agents: list[str] = list(market["agents"])
        self.all_houses: list[str] = market["houses"]
        self.outside_option = has_outside_option(document)

    def name(self, agent: str) -> str:
        is_zero = self.outside_option and agent == UNASSIGNED and "0" not in self.all_agents
        return "0" if is_zero else printable(agent)

    def agents(self, agents: Collection[str]) -> str:
        """As "agent 1", or "agents 1 and 2"."""
        names = [self.name(i) for i in self.all_agents if i in agents]
        return f"agent{'s' * (len(names) > 1)} {joined(names)}"

    def who(self, agents: Collection[str]) -> str:
        """The subject and the verb: "agent 1 gets", or "agents 1 and 2 each get"."""
        return f"{self.agents(agents)} {'gets' if len(agents) == 1 else 'each get'}"

    def houses(self, houses: Collection[str]) -> str:
        """As "a" or "{a, b}"."""
        names = sign(",").join(house(h) for h in self.all_houses if h in houses)
        return names if len(houses) == 1 else sign("{") + names + sign("}")

    def of(self, houses: Collection[str]) -> str:
        """As "of {a, b}", or "in all"."""
        everything = len(houses) == len(self.all_houses) > 1
        return "in all" if everything else f"of {self.houses(houses)}"

    def ranking(self, classes: Sequence[Collection[str]]) -> str:
        """With an outside option, it ends at `(nothing)`."""
        tiers = []
        for tier in classes:
            tiers.append(sign("ties").join(house(h) for h in self.all_houses if h in tier))
            if self.outside_option and NOTHING in tier:
                break
        return sign("prefers").join(tiers)

    def new_houses(self, renaming: Mapping[str, Any]) -> str:
        """What a renaming does to the houses, as "a and b exchanged". It may be empty."""
        pairs = zip(self.all_houses, renaming.get("houses", self.all_houses), strict=True)
        moves = {house(old): house(new) for old, new in pairs if old != new}
        if len(moves) == 2:
            return f"{joined(moves)} exchanged"
        return f"{', '.join(moves)} renamed {', '.join(moves.values())}" * bool(moves)

    def title(self, axiom: str) -> str:
        if axiom in self._given or axiom not in AXIOMS:
            return term(axiom.replace("_", " "))
        return (AXIOMS[axiom].title or axiom).replace(",", "")  # it stands in lists

    def cited(self, axiom: str) -> str:
        """The title, or its usual abbreviation."""
        built_in = axiom not in self._given
        return _ABBREVIATIONS[axiom] if built_in and axiom in _ABBREVIATIONS else self.title(axiom)


def joined(parts: Iterable[str], conjunction: str = "and") -> str:
    """As "1, 2 and 3". Unlike a message, a proof leaves none out."""
    listed = list(parts)
    return f" {conjunction} ".join(filter(None, [", ".join(listed[:-1]), *listed[-1:]]))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
