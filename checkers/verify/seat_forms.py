"""The form in a document of seats, as a market in which a list is an assignment.

Each agent owns `(nothing)` for each of its seats, and `(unassigned)` owns the houses. What tenants
own, and the seats kept from a published list, are limits that follow those of the form.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from . import statements as say
from .amounts import Number, amount, names
from .answer import require
from .kernel.market import NOTHING, UNASSIGNED, Rows, Setting, total
from .markets import read_market, read_ranking
from .shapes import AMOUNT, COUNT, LIMITED_MARKET, RANKING, TEXT

LEFT_OUT = 0  # in place of a choice

_ANSWER = {
    "prefers": RANKING,
    "listed?": COUNT,
    "unacceptable?": [TEXT],
    "owns?": {TEXT: AMOUNT},
    "seats?": COUNT,
}
_RULES = {key: LIMITED_MARKET[key] for key in ("limits?", "priorities?")}
FORM = {
    "endow": "seat",
    "only_listed?": True,
    "market": {"houses": [TEXT], "public": {TEXT: AMOUNT}, "agents": {TEXT: _ANSWER}, **_RULES},
    "after?": {TEXT: [TEXT]},
}


class SeatForm:
    """`choices` says which choice each listed house is. `accepted` has those who refuse some."""

    def __init__(self, document: Any) -> None:
        market, kept = document["market"], document.get("after", {})
        answers, self._houses = market["agents"], names(market["houses"])
        require(NOTHING not in self._houses and UNASSIGNED not in answers, "a name is reserved")
        require(kept.keys() <= answers.keys(), "an unknown agent keeps a seat")
        self.choices: dict[str, dict[str, int]] = {}
        self._accepted: dict[str, set[str]] = {}
        self._seats = {i: answers[i].get("seats", 1) for i in sorted(answers)}
        limits = list(market.get("limits", ()))
        for limit in limits:
            reserved = UNASSIGNED in limit.get("agents", ()) or NOTHING in limit.get("houses", ())
            require(not reserved, "a limit names what is no agent or no house")
        stated = len(limits)
        for i in self._seats:
            limits += self._read_answer(i, answers[i], "only_listed" in document)
        tenants = len(limits) > stated
        for i in sorted(kept):
            if i in self._accepted:
                self._accepted[i].update(kept[i])
            for h in sorted(names(kept[i])):
                name = f"{i} keeps its seat in {h}"
                limits.append({"name": name, "agents": [i], "houses": [h], "at_least": 1})
        if max(self._seats.values(), default=0) > 1:
            limits.append({"per": ["agent", "house"], "at_most": 1})

        owned = (answer["owns"] for answer in answers.values() if "owns" in answer)
        supply = total({h: amount(v) for h, v in row.items()} for row in (market["public"], *owned))
        require(supply.keys() <= self._houses, "an unknown house has seats")
        agents = {i: {"prefers": [], "owns": {NOTHING: n}} for i, n in self._seats.items()}
        agents[UNASSIGNED] = {"prefers": [], "owns": {h: str(n) for h, n in supply.items()}}
        houses = [*market["houses"], NOTHING]
        self.setting = read_market(
            {"houses": houses, "agents": agents, "limits": limits, "public": {}}
        )
        require(self.setting.scale == 1, "a supply is not whole")
        self.wanted = sum(self._seats.values())
        self.depth = max((k for row in self.choices.values() for k in row.values()), default=1)

        size = f"{say.counted(len(answers), 'agent')} and {say.counted(len(self._houses), 'house')}"
        self.place = f"in the form of {size} {say.fingerprint([market, kept] if kept else market)}"
        keeps = ["gives only acceptable seats"]
        keeps += [f"meets its {say.counted(stated, 'limit')}"] * bool(stated)
        keeps += ["leaves no tenant worse off in whole seats"] * tenants
        keeps += [f"keeps {say.counted(sum(map(len, kept.values())), 'published seat')}"] * bool(
            kept
        )
        self.keeps = " and ".join(keeps)

    def checked(self, rows: Any) -> Rows:
        """The real seats of an assignment that meets the limits, and hands out the real houses."""
        require(rows.keys() <= self.setting.owns.keys(), "it names an unknown agent")
        x: dict[str, dict[str, Number]] = {}
        for i in self.setting.agents:
            x[i] = row = dict(self.setting.bundle(rows.get(i, {})))
            if i != UNASSIGNED:
                require(sum(row.values()) == self._seats[i], "an agent has other than its seats")
            row.pop(NOTHING, None)
            require(i not in self._accepted or self._accepted[i] >= row.keys(), "a seat is refused")
        supply = self.setting.owns[UNASSIGNED]
        require(total(x.values()) == supply, "it does not hand out the supply")
        del x[UNASSIGNED]
        require(self.setting.keeps_limits(x), "it breaks a limit")
        return x

    def tally(self, x: Rows) -> Counter[int]:
        """The seats at each choice, which must be whole numbers."""
        sums = total({self.choices[i].get(h, LEFT_OUT): n} for i in x for h, n in x[i].items())
        require(all(seats.denominator == 1 for seats in sums.values()), "a count is not whole")
        return Counter({choice: int(seats) for choice, seats in sums.items()})

    def allowed(self, barred: Collection[int]) -> dict[str, set[str]]:
        """The houses that agents may hold, where not all, if no seat is at these choices."""
        allowed = {}
        for i in self.choices if barred else self._accepted:
            choices = self.choices[i]
            houses = choices if LEFT_OUT in barred else self._accepted.get(i, self._houses)
            allowed[i] = {h for h in houses if choices.get(h, LEFT_OUT) not in barred} | {NOTHING}
        return allowed

    def under(self, places: list[int]) -> Setting:
        """The market with only these limits, and one seat in a house."""
        limits = self.setting.limits
        require(
            len(set(places)) == len(places) and set(places) <= set(range(len(limits))),
            "no such limits",
        )
        kept = {*places, len(limits) - 1} if max(self._seats.values()) > 1 else set(places)
        fewer = [
            one if k in kept else one._replace(at_least=0, at_most=None)
            for k, one in enumerate(limits)
        ]
        return replace(self.setting, limits=fewer)

    def _read_answer(self, agent: str, answer: Any, only_listed: bool) -> Iterator[Any]:
        """Note what an agent lists and accepts, and give its limits as a tenant."""
        classes = read_ranking(answer["prefers"], self._houses)
        listed = answer.get("listed", len(classes))
        require(listed <= len(classes), "an agent lists more classes than it ranks")
        choices = {h: k for k, tier in enumerate(classes[:listed], start=1) for h in tier}
        self.choices[agent], accepted = choices, self._houses
        if only_listed or "unacceptable" in answer:
            refused = names(answer.get("unacceptable", []))
            require(
                refused <= self._houses - choices.keys(), "a refused house is listed or unknown"
            )
            accepted = self._accepted[agent] = set(choices) if only_listed else accepted - refused
        owns = {h: amount(units) for h, units in answer.get("owns", {}).items()}
        top_set, owned = set[str](), 0
        for tier in [*classes, self._houses] if owns else ():
            fresh = accepted.intersection(tier) - top_set
            top_set |= fresh
            if (whole := int(sum(owns[h] for h in owns if h in top_set))) > owned:
                own, owned = [h for h in fresh if owns.get(h)], whole
                name = f"{agent} keeps {min(own)} or moves up"
                yield {"name": name, "agents": [agent], "houses": list(top_set), "at_least": owned}
