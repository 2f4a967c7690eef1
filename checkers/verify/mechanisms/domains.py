"""A domain: one endowment, with every profile of some rankings."""

from dataclasses import replace
from functools import cached_property
from itertools import product
from math import perm
from typing import Any

from .. import statements as say
from ..answer import require
from ..kernel.market import NOTHING, UNASSIGNED, Ranks, Setting
from ..markets import difference, read_market, stating
from ..renamings import Renaming
from ..shapes import FLAG, RANKING, TEXT

KINDS = {
    "strict": "strict rankings",
    "ties": "rankings with ties",
    "0-1": "0-1 rankings",
    "single-peaked": "rankings that are single-peaked on the order of the houses",
}
OF_A_KIND = {"preferences": set(KINDS), "balanced": FLAG}
ANY_DOMAIN = {**OF_A_KIND, "rankings?": [RANKING], "source?": TEXT, "outside_option?": True}
_MOST_SPELLED_OUT = 12


def belongs(ranks: Ranks, kind: str) -> bool:
    if kind in ("ties", "0-1"):
        return kind == "ties" or max(ranks) <= 1
    peak = ranks.index(0)
    peaked = all(list(slope) == sorted(slope) for slope in (ranks[peak::-1], ranks[peak:]))
    return len(set(ranks)) == len(ranks) and (kind == "strict" or peaked)


def read_profiles(document: Any, s: Setting) -> list[Setting]:
    profiles = [read_market(market, s.whole) for market in document["profiles"]]
    for profile in profiles:
        differs = difference(s, profile, rankings=False)
        require(not differs, f"a profile is not of the document's market: {differs}")
    return [replace(profile, outside_option=s.outside_option) for profile in profiles]


class MarketDomain:
    """The rankings are those of a kind, or are listed. Each of `reporters` may have any of them."""

    def __init__(self, form: Any, s: Setting) -> None:
        self.form, self.kind = form, form["preferences"]
        self.s = replace(s, outside_option="outside_option" in form)
        self.reporters = [i for i in s.agents if i != UNASSIGNED or not self.s.outside_option]
        self.assumed = ["balanced"] * form["balanced"] + ["ir"] * self.s.outside_option
        self.listed: set[Ranks] | None = None
        if "rankings" in form:
            self.listed = set(map(self.ranks, form["rankings"]))
            require(len(self.listed) == len(form["rankings"]), "a ranking is listed twice")
        require(self.listed or "source" not in form, "only listed rankings have a source")
        if self.s.outside_option:
            self._require_an_outside_option()
        self.require_inside(s, "the market")

    def ranks(self, prefers: Any) -> Ranks:
        return stating(self.s, {self.s.agents[0]: prefers}).ranks(self.s.agents[0])

    def __contains__(self, ranks: Ranks) -> bool:
        return belongs(ranks, self.kind) if self.listed is None else ranks in self.listed

    @cached_property
    def rankings(self) -> list[Ranks]:
        if self.listed is not None:
            return sorted(self.listed)
        every = product(range(len(self.s.houses)), repeat=len(self.s.houses))
        return [ranks for ranks in every if len(set(ranks)) == max(ranks) + 1 and ranks in self]

    @property
    def is_strict(self) -> bool:
        if self.listed is None:
            return self.kind in ("strict", "single-peaked")
        return all(belongs(ranks, "strict") for ranks in self.listed)

    def require_inside(self, s: Setting, what: str) -> None:
        indifferent = not self.s.outside_option or not any(s.ranks(UNASSIGNED))
        inside = indifferent and all(s.ranks(i) in self for i in self.reporters)
        require(inside, f"{what} is outside the domain")

    def is_kept_by(self, new: Renaming) -> bool:
        """Whether the new names of the houses turn its rankings into its rankings."""
        order = list(map(self.s.houses.index, new.houses.values()))
        if self.listed is not None:
            return all(tuple(ranks[k] for k in order) in self.listed for ranks in self.listed)
        return self.kind != "single-peaked" or sorted(order) in (order, order[::-1])

    def words(self, document: Any) -> str:
        """The conditions of every statement about the domain."""
        if self.s.outside_option:
            size = (
                say.counted(len(self.reporters), "agent"),
                say.counted(self._real_houses, "house"),
            )
            place = f"for {' and '.join(size)}{', with whole houses only' * self.s.whole} "
            place += f"{say.fingerprint(document['market'])}, with an outside option and "
            return f"{place}{self._rankings_in_words()}, where nobody gets an unacceptable house"
        place = f"{say.place(self.s, document)}, with its endowment and {self._rankings_in_words()}"
        return place + ", where each agent gets as many units as it owns" * bool(self.assumed)

    def _rankings_in_words(self) -> str:
        if self.listed is None:
            return f"all {KINDS[self.kind]}"
        m, count = self._real_houses, len(self.listed)
        strict_down_to_nothing = all(
            ranks.count(k) == 1 for ranks in self.listed for k in range(ranks[-1] + 1)
        )
        every = count == sum(perm(m, k) for k in range(m + 1))
        if self.s.outside_option and every and strict_down_to_nothing:
            return "all strict rankings of the houses that an agent accepts"
        if count > _MOST_SPELLED_OUT:
            return f"the {count} listed rankings (list {say.digest(self.rankings)})"
        return f"only the rankings {', '.join(map(say.quoted, self.form['rankings']))}"

    @property
    def _real_houses(self) -> int:
        return len(self.s.houses) - self.s.outside_option

    def _require_an_outside_option(self) -> None:
        """Each agent owns one `(nothing)`, and `(unassigned)` one of each house."""
        s, houses = self.s, dict.fromkeys(self.s.houses[:-1], self.s.scale)
        owns = {i: {NOTHING: s.scale} for i in self.reporters} | {UNASSIGNED: houses}
        require(s.owns == owns and s.houses[-1] == NOTHING, "the market has no outside option")
        require(self.listed and self.form["balanced"], "an outside option lists its rankings")
        cut = all(max(ranks) <= ranks[-1] + 1 for ranks in self.listed or ())
        require(cut, "unacceptable houses must be one class")
