"""Proofs in which earlier lemmas, under any allowed renaming, serve as clauses.

A lemma holds of every mechanism with the axioms. A renaming that keeps the endowment, the domain
and the axioms turns one such mechanism into another, so the renamed lemma holds too.
"""

from collections.abc import Collection
from fractions import Fraction
from typing import Any, NamedTuple

from ..amounts import amount, names, signed
from ..answer import InvalidError, about, require
from ..axioms import record_of
from ..fields import SIDE
from ..given import parameter
from ..kernel.market import Rows, Setting
from ..kernel.records import Form, Inequality, bounded, covers, exceeds
from ..kernel.refutation import Theory, recheck_refutation
from ..proofs import CLAUSE_NAME, REFUTATION, records_for
from ..renamings import Renaming
from ..shapes import AMOUNT, COUNT, TEXT, Either
from .domains import read_profiles
from .question import Question

_RENAMING = {"agents?": [TEXT], "houses?": [TEXT]}
CITATION = {"kind": "lemma", "lemma": COUNT, "profile": COUNT, **_RENAMING}
_PAIR = {"profile": COUNT, "report": COUNT, "agent": TEXT, "house": TEXT}
_NAME = Either(
    *CLAUSE_NAME.options,
    CITATION,
    {"kind": "denial", "profile": COUNT},
    {"kind": "renaming", **_PAIR, "bound": SIDE, **_RENAMING},
    {"kind": "better", "profile?": COUNT},
)
CLAUSE_NAMES = [_NAME]
ENDING = {**REFUTATION, "clauses": CLAUSE_NAMES}
_LEMMA = {"profile": COUNT, "agent": TEXT, "houses": [TEXT], **ENDING}
LEMMAS = {
    "renamed?": [{"profile": COUNT, **_RENAMING}],
    "lemmas?": [Either({**_LEMMA, "at_least": AMOUNT}, {**_LEMMA, "at_most": AMOUNT})],
}
_AXIOM_OF = {"agents": "anonymity", "houses": "neutrality"}


class _Lemma(NamedTuple):
    """At a profile, an agent gets at least, or at most, so much of some houses."""

    profile: int
    agent: str
    houses: set[str]
    at_least: bool
    bound: Fraction

    def sides(self) -> tuple[Form, Form]:
        """The greater side, and the lesser."""
        gets: Form = {(self.profile, self.agent, house): 1 for house in self.houses}
        return (gets, {None: self.bound}) if self.at_least else ({None: self.bound}, gets)


class Lemmas(Theory):
    """Rechecks a document's lemmas in turn, from `axioms` alone, and offers them as clauses."""

    def __init__(self, document: Any, question: Question, axioms: Collection[str]) -> None:
        self._question, s = question, question.s
        self._built_in = question.built_in.intersection(axioms)
        self._ignored = question.ignored if question.given.intersection(axioms) else {*_AXIOM_OF}
        self._renamings: dict[str, tuple[Renaming, bool]] = {}
        self._built: dict[str, list[Inequality]] = {}
        self._proved: list[_Lemma] = []
        self._supposed: dict[tuple[str, int], Inequality] = {}  # what is being refuted
        self._averaged = False
        self.clauses_used: list[list[list[Inequality]]] = []  # by each lemma, and by the ending

        markets = read_profiles(document, s)
        for each in document["proof"].get("renamed", ()):
            require(each["profile"] < len(document["profiles"]), "only a listed profile is renamed")
            markets.append(self._renaming(each)[0].market(markets[each["profile"]]))
        for market in markets:
            question.domain.require_inside(market, "a profile")
        records = records_for(s, axioms, question.given, question.parameters)
        super().__init__(markets, [*records, *(record_of(a, s) for a in question.domain.assumed)])

        for number, lemma in enumerate(document["proof"].get("lemmas", ())):
            with about(f"lemma {number}"):
                self._recheck(lemma)

    def clause(self, name: Any) -> list[Inequality]:
        if name["kind"] in ("denial", "better"):
            supposed = name["kind"], name.get("profile", 0)
            if supposed not in self._supposed:
                raise InvalidError("nothing is denied")
            return [self._supposed[supposed]]
        if (key := str(name)) not in self._built:
            own = {"lemma": self._lemma_clause, "renaming": self._renaming_clause}
            self._built[key] = own.get(name["kind"], super().clause)(name)
        return self._built[key]

    def recheck_ending(self, document: Any) -> None:
        """No mechanism has the axioms; or, for an optimum, none with a better value."""
        proof = document["proof"]
        if document["answer"] == "optimum":
            value: Form = {None: signed(document["value"])}
            sides = parameter(*self._question.parameters), value
            better = exceeds if document["reached"] else covers
            self._supposed = {("better", 0): better(*sides[:: 1 if "maximize" in document else -1])}
        if "averaged" in proof:
            # The renamings of a mechanism all meet a clause with no cases, and so does their mean.
            self._averaged = True
            linear = all(len(self.clause(name)) == 1 for name in proof["clauses"])
            require(linear, "the mean of the renamings need not meet a clause with cases")
        self.clauses_used.append(recheck_refutation(self, proof))

    def recheck_pinned(self, citations: Any, s: Setting, x: Rows) -> None:
        """Lemmas give each agent at least x's amount of each class. That uses up the supply."""
        fixed, everything = self.profiles[0].balanced, set(s.houses)
        least = [(i, everything, s.size(i)) for i in s.agents if fixed]
        for p, i, houses, at_least, bound in map(self._cited, citations):
            same = all(s.ranks(j) == self.profiles[p].s.ranks(j) for j in s.agents)
            require(same, "a lemma is about another profile")
            require(at_least or fixed, "totals are not fixed")
            if at_least:
                least.append((i, houses, bound * s.scale))
            else:  # the rest of its total is of the other houses
                least.append((i, everything - houses, s.size(i) - bound * s.scale))
        for i in s.agents:
            for tier in s.classes(i):
                due = sum(x[i].get(house, 0) for house in tier)
                shown = any((j, houses) == (i, tier) and units >= due for j, houses, units in least)
                require(shown or not due, f"the outcome of agent {i!r:.60} is not pinned")

    def _recheck(self, stated: Any) -> None:
        p, i, houses = stated["profile"], stated["agent"], names(stated["houses"])
        self.profiles[p].s.require_known([i], houses)
        at_least = "at_least" in stated
        lemma = _Lemma(
            p, i, houses, at_least, amount(stated["at_least" if at_least else "at_most"])
        )
        self._supposed = {("denial", p): exceeds(*lemma.sides()[::-1])}
        self.clauses_used.append(recheck_refutation(self, stated))
        self._proved.append(lemma)
        self._supposed = {}

    def _cited(self, name: Any) -> _Lemma:
        require(name["lemma"] < len(self._proved), "only an earlier lemma may be cited")
        p, i, houses, at_least, bound = self._proved[name["lemma"]]
        new, keeps_domain = self._renaming(name)
        require(keeps_domain, "a renaming leaves the domain")
        require(new.moved() <= self._ignored, "a user's axiom may heed names")
        self._require_turns(new, p, name["profile"])
        houses = {new.houses[house] for house in houses}
        return _Lemma(name["profile"], new.agents[i], houses, at_least, bound)

    def _lemma_clause(self, name: Any) -> list[Inequality]:
        return [covers(*self._cited(name).sides())]

    def _renaming_clause(self, name: Any) -> list[Inequality]:
        p, q, i, h = name["profile"], name["report"], name["agent"], name["house"]
        new, keeps_domain = self._renaming(name)
        self._require_turns(new, p, q)
        if not (self._averaged and keeps_domain and new.moved() <= self._ignored):
            for axiom in map(_AXIOM_OF.__getitem__, sorted(new.moved())):
                require(axiom in self._built_in, f"{axiom} is not assumed")
        return [bounded({(p, i, h): 1}, name["bound"], {(q, new.agents[i], new.houses[h]): 1})]

    def _require_turns(self, new: Renaming, p: int, q: int) -> None:
        require(
            new.turns(self.profiles[p].s, self.profiles[q].s), "a renaming gives another profile"
        )

    def _renaming(self, fields: Any) -> tuple[Renaming, bool]:
        """One that keeps the endowment, and whether it keeps the domain too."""
        if (key := str((fields.get("agents"), fields.get("houses")))) not in self._renamings:
            new = Renaming.read(self._question.s, fields)
            require(self._question.keeps_endowment(new), "a renaming changes the endowment")
            self._renamings[key] = new, self._question.domain.is_kept_by(new)
        return self._renamings[key]
