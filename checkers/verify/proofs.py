"""A refutation as a document writes it, and the theory that it may use."""

from collections.abc import Collection, Sequence
from typing import Any

from .answer import require
from .axioms import ALL_RECORDS, records_of
from .given import inequality, users_records
from .kernel.market import Setting
from .kernel.records import SAME, Clause, Inequality, Profile, Record, exceeds
from .kernel.refutation import ANY_ASSIGNMENT, Theory
from .shapes import AMOUNT, COUNT, Either, distinct


def _outside(within: Any) -> Record:
    """That an assignment breaks one of some bounds."""

    def build(at: Profile) -> list[Inequality]:
        require(within, "there are no bounds to be outside of")
        return [exceeds({}, inequality(bound, at).form) for bound in within]

    return Record("", SAME, (Clause("outside", {}, build),))


_RECORDS = ANY_ASSIGNMENT, *ALL_RECORDS, _outside(None), *users_records(())
_NAMES = ({"kind": c.kind, **c.fields, "profile?": COUNT} for r in _RECORDS for c in r.clauses)
CLAUSE_NAME = Either(*distinct(_NAMES))
REFUTATION = {
    "clauses": [CLAUSE_NAME],
    "steps": [Either({"split": COUNT}, {"add": [(COUNT, AMOUNT)]})],
}


def records_for(
    s: Setting, axioms: Collection[str], given: Collection[str], parameters: Collection[str] = ()
) -> list[Record]:
    """The records of some axioms. A name in `given` is never the built-in axiom."""
    users = set(axioms) & set(given)
    return [*records_of(set(axioms) - users, s), *users_records(users, parameters)]


def theory_of(
    markets: Sequence[Setting],
    axioms: Collection[str],
    within: Any = None,
    given: Collection[str] = (),
) -> Theory:
    feasible = "feasible" in set(axioms) - set(given)
    require(feasible or not markets[0].limits, "a proof under limits must assume feasible")
    return Theory(markets, [*records_for(markets[0], axioms, given), _outside(within)])
