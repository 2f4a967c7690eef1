"""The built-in axioms by name. One without a record here is refused."""

from collections.abc import Collection

from .answer import InvalidError, require
from .kernel import ex_post, improvements, misreports, shares
from .kernel.market import Setting
from .kernel.records import SAME, Record
from .under_limits import coalitions, dominance, stability

# Where two records offer one kind of clause, a proof is given the later one's.
_RECORDS = (
    *shares.RECORDS,
    *dominance.RECORDS,
    *improvements.RECORDS,
    *coalitions.RECORDS,
    stability.STABLE,
    ex_post.EX_POST,
    *misreports.RECORDS,
)
AXIOMS = {record.name: record for record in _RECORDS}
OF_ASSIGNMENTS = [record.name for record in _RECORDS if record.relation is None]
# With those that stand in under limits.
ALL_RECORDS = (*_RECORDS, *(r.under_limits for r in _RECORDS if isinstance(r.under_limits, Record)))


def record_of(name: str, s: Setting) -> Record:
    """What an axiom means in a market."""
    require(name in AXIOMS, f"unknown axiom {name!r:.60}")
    record = AXIOMS[name]
    if not s.limits or record.under_limits == SAME:
        return record
    if not isinstance(record.under_limits, Record):
        raise InvalidError(f"{name} has no meaning under limits")
    return record.under_limits


def records_of(names: Collection[str], s: Setting) -> list[Record]:
    return [record_of(name, s) for name in sorted(names, key=list(AXIOMS).index)]
