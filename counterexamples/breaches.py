"""Two related markets whose outcomes break an axiom of a mechanism, and the search for them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

from checkers.language.axiom import Axiom
from checkers.language.domain import PreferenceDomain
from checkers.language.facts import Fact, clause_form
from checkers.language.relation import (
    AGENT_RENAMING,
    GROUP_MISREPORT,
    HOUSE_RENAMING,
    MISREPORT,
    Link,
    Relation,
    misreporters,
)
from checkers.language.seat_moves import gains
from fttc_exact import Assignment, Market, Preference
from fttc_exact.deadline import check_time
from fttc_exact.formats.json_layout import json_text
from fttc_exact.mechanisms.domains import OutsideDomainError
from fttc_exact.model.wording import bundle_text, listed, printable, ranking_text
from fttc_exact.views.blocks import Block, Lines, Matrix, Table, Text
from fttc_exact.views.result import Json


@dataclass(frozen=True)
class Breach:
    """The outcomes in `market` and in the one that `link` leads to break the clause `broken`."""

    axiom: Axiom
    market: Market
    truthful: Assignment
    link: Link
    related_assignment: Assignment
    broken: Fact

    # Whether the first versions of the formats have keys for it.
    fits_version_1 = False

    @property
    def related_market(self) -> Market:
        return self.link.other

    def to_dict(self) -> Json:
        """Its keys in a document."""
        return {
            "assignment": self.truthful.to_dict(),
            "related_market": self.related_market.to_dict(),
            "related_assignment": self.related_assignment.to_dict(),
            **self._given_clause(),
        }

    def outline(self) -> Iterator[Block]:
        yield Matrix("Assignment", self.market, self.truthful)
        if changes := _changes(self.market, self.related_market):
            yield Lines(["In the related market:", *(f"  {change}" for change in changes)])
        elif self.related_market == self.market:
            yield Text("The related market is this one.")
        else:
            yield Text("The related market is:")
            yield Lines(json_text(self.related_market.to_dict(), levels=2).split("\n"))
        yield Text("The outcome there is:")
        yield Matrix("In the related market", self.related_market, self.related_assignment)
        yield self._broken_clause()

    def _given_clause(self) -> Json:
        return {"clause": clause_form(self.broken.options)} if self.axiom.given else {}

    def _broken_clause(self) -> Block:
        """What the axiom asks of the two outcomes, and the numbers that break it."""
        axiom = self.axiom
        first, *rest = axiom.failure_lines(self.broken, self.truthful, self.related_assignment)
        return Lines([f"{axiom.name}: {axiom.sentence}.", first[:1].upper() + first[1:], *rest])

    def _reports_and_shares(self, agent: str) -> Block:
        rows = [
            [
                label,
                ranking_text(market.preferences[agent]),
                self.market.bundle_text(agent, outcome.held[agent], full=True),
            ]
            for label, market, outcome in (
                ("truthful", self.market, self.truthful),
                ("manipulated", self.related_market, self.related_assignment),
            )
        ]
        return Table([f"agent {agent}", "reports", "gets"], rows)


class Misreport(Breach):
    """One agent states another ranking."""

    fits_version_1 = True

    @property
    def agent(self) -> str:
        return self.link.fields["agent"]

    @property
    def stated(self) -> Preference:
        return self.related_market.preferences[self.agent]

    @property
    def manipulated(self) -> Assignment:
        return self.related_assignment

    def to_dict(self) -> Json:
        return {
            "agent": self.agent,
            "prefers": self.stated.to_list(),
            "truthful": self.truthful.to_dict(),
            "manipulated": self.manipulated.to_dict(),
            **self._given_clause(),
        }

    def outline(self) -> Iterator[Block]:
        market, agent = self.market, self.agent
        truth = market.preferences[agent]
        honest, gained = self.truthful.held[agent], self.manipulated.held[agent]
        yield self._reports_and_shares(agent)
        if gains(market, agent, gained, honest):
            more = (
                "is strictly better"
                if truth.sd_better(gained, honest)
                else "gives more of some top set"
            )
            yield Text(f"By its true ranking, the second row {more}.")
        elif not truth.sd_at_least(honest, gained):
            yield Text("Only unacceptable houses make the difference, and those are no gain.")
        # An axiom that only forbids gains has been explained by now.
        if not self.axiom.allows or truth.sd_at_least(honest, gained):
            yield self._broken_clause()


class GroupMisreport(Breach):
    """Agents misreport together. The member who gains may tell the truth."""

    @property
    def group(self) -> list[str]:
        liars = misreporters(self.market, self.related_market)
        gainer = self.broken.fields.get("agent")
        return [i for i in self.market.agents if i in liars or i == gainer]

    def to_dict(self) -> Json:
        return {"group": self.group, **super().to_dict()}

    def outline(self) -> Iterator[Block]:
        x, y = self.truthful.held, self.related_assignment.held
        for agent in self.group:
            yield self._reports_and_shares(agent)
            yield Text("")
        gainers = [i for i in self.group if self.market.preferences[i].sd_better(y[i], x[i])]
        text = f"By the true rankings, the second row is strictly better for {_agents(gainers)}"
        if others := [i for i in self.group if i not in gainers]:
            text += f", and as good for {_agents(others)}"
        yield Text(f"{text}.")


class RenamingBreach(Breach):
    """Agents, or houses, take the new `names`, and the outcome does not follow."""

    fits_version_1 = True

    @property
    def names(self) -> Mapping[str, str]:
        names: Mapping[str, str] = self.link.arguments[0]
        return names

    @property
    def renamed(self) -> str:
        return "agents" if self.axiom.relation is AGENT_RENAMING else "houses"

    def to_dict(self) -> Json:
        return {
            "assignment": self.truthful.to_dict(),
            "renaming": {self.renamed: dict(self.names)},
            "renamed_assignment": self.related_assignment.to_dict(),
        }

    def outline(self) -> Iterator[Block]:
        yield Matrix("Assignment", self.market, self.truthful)
        changes = [f"{old} to {new}" for old, new in self.names.items() if old != new]
        yield Text(f"Rename the {self.renamed}, {listed(changes)}. The outcome is then:")
        yield Matrix("After renaming", self.related_market, self.related_assignment)
        yield self._broken_clause()


_BREACHES: Mapping[Relation | None, type[Breach]] = {
    MISREPORT: Misreport,
    GROUP_MISREPORT: GroupMisreport,
    AGENT_RENAMING: RenamingBreach,
    HOUSE_RENAMING: RenamingBreach,
}


@dataclass
class Trials:
    """Runs a rule on related markets, and counts those that it accepts."""

    rule: Callable[[Market], Assignment]
    domain: PreferenceDomain
    tried: int = 0

    def first_breach(self, axioms: Iterable[Axiom], market: Market, x: Assignment) -> Breach | None:
        """The first related market whose outcome, beside x, breaks one of the axioms."""
        for axiom in axioms:
            axiom.require_meaning(market)
            for link in axiom.relation.links(market, self.domain) if axiom.relation else ():
                check_time()
                try:
                    y = self.rule(link.other)
                except OutsideDomainError:
                    continue
                broken = axiom.broken_by(market, x, link, y)
                self.tried += 1
                if broken is not None:
                    breach = _BREACHES.get(axiom.relation, Breach)
                    return breach(axiom, market, x, link, y, broken)
        return None


def _agents(names: list[str]) -> str:
    return f"agent{'s' * (len(names) > 1)} {listed(names)}"


def _changes(market: Market, other: Market) -> list[str]:
    """Who ranks or owns otherwise. Nothing, if the markets differ in any other way."""
    if any(
        getattr(market, key) != getattr(other, key)
        for key in ("agents", "houses", "limits", "priorities")
    ):
        return []
    changes = []
    for agent in market.agents:
        if (ranking := other.preferences[agent]) != market.preferences[agent]:
            changes.append(f"agent {printable(agent)} ranks {ranking_text(ranking)}")
        if (owns := other.endowment.held[agent]) != market.endowment.held[agent]:
            changes.append(f"agent {printable(agent)} owns {bundle_text(owns)}")
    return changes
