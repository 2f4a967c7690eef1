"""What a document asks of all mechanisms on a domain, and which renamings keep the question."""

from typing import Any

from ..amounts import names
from ..answer import require
from ..axioms import AXIOMS, record_of
from ..kernel.market import NOTHING, UNASSIGNED
from ..marks import setting_of
from ..renamings import Renaming
from .domains import MarketDomain

SIDES = [{"agents", "houses"}]
# With an outside option `(unassigned)` owns the houses, so these would be about its property.
_NOT_WITH_AN_OUTSIDE_OPTION = {"proportional", "nje", "strong-nje", "core", "strict-core"}


class Question:
    """`given` are the user's axioms among those asked for, and `built_in` the rest."""

    def __init__(self, document: Any) -> None:
        self.domain = MarketDomain(document["domain"], setting_of(document))
        self.s = self.domain.s
        self.given = set(document["axioms"]) & set(document.get("given", ()))
        self.built_in = set(document["axioms"]) - self.given
        records = [record_of(name, self.s) for name in self.built_in]
        refused = self.built_in & _NOT_WITH_AN_OUTSIDE_OPTION if self.s.outside_option else ()
        require(not refused, f"{min(refused, default='')} has no meaning with an outside option")

        goals = [key for key in ("characterize", "maximize", "minimize") if key in document]
        require(len(goals) <= 1, "a question has one goal")
        self.parameters = [document[key] for key in goals if key != "characterize"]
        self.ignored = names(document.get("ignores_names", []))
        require(self.given or not self.ignored, "only a user's axiom is said to ignore names")
        self._placeholders_stay = self.s.outside_option or any(
            record.depends_on == "placeholders" for record in records
        )

    def of_relation(self, relation: str | None) -> list[str]:
        return sorted(name for name in self.built_in if AXIOMS[name].relation == relation)

    def stays(self, name: str) -> bool:
        """`(unassigned)` and `(nothing)` keep their names wherever those have a meaning."""
        return self._placeholders_stay and name in (UNASSIGNED, NOTHING)

    def keeps_endowment(self, new: Renaming) -> bool:
        moves = (*new.agents.items(), *new.houses.items())
        allowed = all(old == name or not self.stays(old) for old, name in moves)
        return allowed and new.rows(self.s.owns) == self.s.owns
