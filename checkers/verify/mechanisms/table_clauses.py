"""That a table meets the clauses which a document spells out for the user's axioms."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ..amounts import Number, plain
from ..answer import about, require
from ..given import CLAUSE, USERS_VERDICTS, inequality, parameter
from ..kernel.market import Ranks
from ..kernel.records import Profile
from ..shapes import RANKING, TEXT, fit
from .question import Question
from .table_axioms import misreports
from .tables import MechanismTable, Rankings

MISREPORTS = [{"axiom": TEXT, "agent": TEXT, "prefers": RANKING, "clauses": [CLAUSE]}]
_RANKINGS = {TEXT: RANKING}
RELATED = [{"axiom": TEXT, "where": _RANKINGS, "report": _RANKINGS, "clauses": [CLAUSE]}]


class _Option(NamedTuple):
    """A term is the places of an outcome, an agent and a house, and then its factor."""

    terms: list[tuple[int, int, int, Number]]
    constants: list[Number]  # by table, with its value of the parameter
    strict: bool


class GivenClauses:
    """After the table may come the limit that it approaches, where > is read as >=."""

    def __init__(
        self, question: Question, tables: Sequence[MechanismTable], values: Sequence[Fraction]
    ) -> None:
        self._question, self._tables, self._values = question, tables, values
        self._s = tables[0].s
        self._profiles = [Profile(self._s, k, False, {}) for k in (0, 1)]

    def recheck(self, form: Any) -> None:
        entries, given = form["entries"], self._question.given
        of_relations = given - entries[0]["checks"].keys()
        related = self._index(form.get("related", ()), of_relations)
        for number, (written, entry) in enumerate(
            zip(entries, self._tables[0].entries, strict=True)
        ):
            with about(f"entry {number}"):
                require(
                    written["checks"].keys() == entries[0]["checks"].keys(), "a check is missing"
                )
                for axiom in given - of_relations:
                    assert USERS_VERDICTS.holds is not None
                    fit(
                        listed := written["checks"][axiom]["certificate"],
                        USERS_VERDICTS.holds.shape,
                    )
                    self._require(axiom, self._read(listed["clauses"], 1), entry.rankings)
                self._recheck_misreports(
                    written, number, set() if "related" in form else of_relations
                )
                for places, items in related.items():
                    for axiom, report, clauses in items.get(
                        tuple(entry.rankings[k] for k in places), ()
                    ):
                        told = tuple(report.get(k, ranks) for k, ranks in enumerate(entry.rankings))
                        self._require(axiom, clauses, entry.rankings, told)

    def _recheck_misreports(self, written: Any, number: int, axioms: set[str]) -> None:
        """The entry lists the clauses of each of these axioms for every misreport."""
        entry, listed = self._tables[0].entries[number], {}
        for each in written.get("misreports", ()):
            key = each["axiom"], each["agent"], self._question.domain.ranks(each["prefers"])
            require(key not in listed, "a misreport is repeated")
            listed[key] = each["clauses"]
        for k, told in misreports(self._question, entry) if axioms else ():
            for axiom in axioms:
                clauses = self._read(listed.pop((axiom, self._s.agents[k], told[k])), 2)
                self._require(axiom, clauses, entry.rankings, told)
        require(not listed, "a misreport is none of the domain's")

    def _index(self, items: Any, axioms: set[str]) -> dict[tuple[int, ...], dict[Any, list[Any]]]:
        """By the agents whose rankings an item is about, and then by those rankings."""
        index: dict[tuple[int, ...], dict[Any, list[Any]]] = defaultdict(lambda: defaultdict(list))
        for item in items:
            require(item["axiom"] in axioms, "a related profile is of no axiom that relates two")
            where, report = self._by_place(item["where"]), self._by_place(item["report"])
            listed = item["axiom"], report, self._read(item["clauses"], 2)
            index[tuple(where)][tuple(where.values())].append(listed)
        return index

    def _by_place(self, prefers: Any) -> dict[int, Ranks]:
        domain = self._question.domain
        ranks = {i: domain.ranks(ranking) for i, ranking in prefers.items()}
        inside = all(i in domain.reporters and ranks[i] in domain for i in ranks)
        require(inside, "a related profile is outside the domain")
        return {k: ranks[i] for k, i in enumerate(self._s.agents) if i in ranks}

    def _read(self, clauses: Any, outcomes: int) -> list[list[_Option]]:
        return [[self._option(option, outcomes) for option in clause] for clause in clauses]

    def _option(self, option: Any, outcomes: int) -> _Option:
        s, names = self._s, self._question.parameters
        form, strict = inequality(option, *self._profiles[:outcomes], parameters=names)
        constant = form.pop(None, 0)
        slope = sum(form.get(next(iter(parameter(name))), 0) for name in names)
        cells = ((*cell, factor) for cell, factor in form.items() if cell and cell[0] >= 0)
        terms = [
            (k, s.agents.index(i), s.houses.index(h), plain(Fraction(f))) for k, i, h, f in cells
        ]
        return _Option(
            terms, [plain((constant + slope * v) * s.scale) for v in self._values], strict
        )

    def _require(self, axiom: str, clauses: list[list[_Option]], *profiles: Rankings) -> None:
        outcomes = [[table.at(rankings) for rankings in profiles] for table in self._tables]

        def holds(option: _Option) -> bool:
            excess, *in_the_limit = (
                constant + sum(factor * x[k][i][h] for k, i, h, factor in option.terms)
                for x, constant in zip(outcomes, option.constants, strict=True)
            )
            return (excess > 0 or not option.strict) and min([excess, *in_the_limit]) >= 0

        require(all(any(map(holds, clause)) for clause in clauses), f"{axiom!r:.60} fails")
