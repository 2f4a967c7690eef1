"""Proofs that some clauses have no solution: a tree of cases, with a Farkas sum at each leaf."""

from collections.abc import Iterable, Sequence
from typing import Any

from .. import fields as f
from ..amounts import Number, amount, plain
from ..answer import require
from .market import Setting
from .misreports import liars
from .records import (
    SAME,
    Clause,
    Inequality,
    Profile,
    Record,
    add,
    bounded,
    combine,
    covers,
    exceeds,
)


def _supply(at: Profile, house: str, bound: str) -> list[Inequality]:
    handed_out = add(at.gets(i, [house]) for i in at.s.agents)
    return [bounded(handed_out, bound, at.known(at.s.supply)([house]))]


def _some_or_none(at: Profile, agent: str, house: str) -> list[Inequality]:
    return [exceeds(at.gets(agent, [house]), {}), covers({}, at.gets(agent, [house]))]


def _whole(at: Profile, agent: str, house: str, at_most: Any) -> list[Inequality]:
    has, below = at.gets(agent, [house]), amount(at_most)
    require(at.s.whole, "houses are not whole here")
    require(below.denominator == 1, "the bound is not whole")
    return [covers({None: below}, has), covers(has, {None: below + 1})]


_CASES = Clause("holding", f.HOLDING, _some_or_none), Clause("whole", f.WHOLE, _whole)
ANY_ASSIGNMENT = Record("", SAME, (Clause("supply", f.HOUSE_SIDE, _supply), *_CASES))


class Theory:
    """The clauses that some axioms imply, in markets that differ only in their rankings."""

    def __init__(self, markets: Sequence[Setting], records: Sequence[Record]) -> None:
        balanced, draws = any(r.name == "balanced" for r in records), dict[Setting, Any]()
        self.profiles = [Profile(s, p, balanced, draws) for p, s in enumerate(markets)]
        self.kinds = [(c, r) for r in (*records, ANY_ASSIGNMENT) for c in r.clauses]

    def clause(self, name: Any) -> list[Inequality]:
        fields = dict(name)
        kind, at = fields.pop("kind"), self.profiles[fields.pop("profile", 0)]
        offered = [(c, r) for c, r in self.kinds if c.kind == kind and _has(c.fields, fields)]
        require(offered, f"{kind!r} is not assumed")
        agents = [fields[key] for key in ("agent", "other") if key in fields]
        at.s.require_known(agents, [fields["house"]] if "house" in fields else [])
        clause, record = offered[-1]
        if "report" in fields:
            fields["report"] = self.profiles[fields["report"]]
            alone = set(liars(at.s, fields["report"].s)) <= {fields.get("agent")}
            require(alone or record.relation != "misreport", "more than one agent misreports")
        return clause.build(at, **fields)


def _has(shape: Iterable[str], fields: Any) -> bool:
    return {key.rstrip("?") for key in shape if key[-1] != "?" or key[:-1] in fields} == {*fields}


def recheck_refutation(theory: Theory, proof: Any) -> list[list[Inequality]]:
    """The steps, in depth-first order, end every case in a contradiction. It gives the clauses."""
    clauses = [theory.clause(name) for name in proof["clauses"]]
    assumed = {k: clause[0] for k, clause in enumerate(clauses) if len(clause) == 1}
    cases: list[tuple[int, list[Inequality]]] = []  # each open split, and its cases still to come
    finished = False
    for number, step in enumerate(proof["steps"], start=1):
        require(not finished, f"step {number} comes after the last case")
        if "split" in step:
            k = step["split"]
            require(k not in assumed, f"step {number} cannot split")
            cases.append((k, clauses[k][::-1]))
        else:
            used = [(plain(amount(weight)), assumed[k]) for k, weight in step["add"]]
            require(_absurd(used), f"step {number} is no contradiction")
        while cases and not cases[-1][1]:
            assumed.pop(cases.pop()[0], None)
        if cases:
            assumed[cases[-1][0]] = cases[-1][1].pop()
        finished = not cases
    require(finished, "a case is left open")
    return clauses


def _absurd(used: list[tuple[Number, Inequality]]) -> bool:
    """Whether the weighted sum cannot hold, since no amount is negative."""
    total = combine((weight, inequality.form) for weight, inequality in used)
    constant = total.pop(None, 0)
    strict = any(weight and inequality.strict for weight, inequality in used)
    falls_short = constant <= 0 if strict else constant < 0
    return falls_short and all(factor < 0 for factor in total.values())
