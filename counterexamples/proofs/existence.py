"""Is there an assignment with these axioms in this market?"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from checkers import Verdict
from checkers.axioms import axiom_names
from checkers.checking import require_whole, run_checks
from checkers.mechanisms import MECHANISMS
from checkers.report import checks_form
from fttc_exact import Assignment, InputError, Market, deadline

EXISTENCE_FORMAT = "fttc-existence/1"

# z3 holds every unknown at once; past this many it would fill the memory before it timed out.
MOST_UNKNOWNS = 5_000


def exists(
    market: Market,
    axioms: str | Iterable[str],
    *,
    whole: bool = False,
    time_limit: float | None = deadline.DEFAULT_SECONDS,
) -> dict[str, Any]:
    """A JSON document whose "answer" is "found", "none" (with a proof) or "unknown"."""
    names = axiom_names(axioms)
    if whole:
        require_whole(market.endowment, "owns")
    with deadline.time_limit(time_limit):
        return existence(market, names, whole)


def existence(
    market: Market, axioms: list[str], whole: bool = False, within: Any = None
) -> dict[str, Any]:
    """As `exists`. With `within`, a list of linear bounds, the assignment must break one."""
    document: dict[str, Any] = {
        "format": EXISTENCE_FORMAT,
        "market": market.to_dict(),
        "axioms": axioms,
    }
    document |= {"whole": True} if whole else {}
    document |= {} if within is None else {"within": within}
    try:
        for x in _ready_made(market, axioms) if within is None else ():
            with suppress(InputError), deadline.time_limit(deadline.seconds_left() / 3):
                if found := _certified(market, x, axioms, whole):
                    return document | found
        return document | _solved(market, axioms, whole, within)
    except deadline.OutOfTimeError as error:
        return document | {"answer": "unknown", "reason": str(error)}


def _ready_made(market: Market, axioms: list[str]) -> Iterator[Assignment]:
    """Mechanisms' outcomes, which settle many large markets that z3 could not."""
    for name in ("fttc", "endowment", "cc", "ps", *(["core"] if "core" in axioms else [])):
        deadline.check_time()
        try:
            with deadline.time_limit(deadline.seconds_left() / 3):
                x = MECHANISMS[name](market)
        except deadline.OutOfTimeError:
            continue
        yield x


def _certified(
    market: Market, x: Assignment, axioms: list[str], whole: bool
) -> dict[str, Any] | None:
    checks = {}
    for axiom, check in run_checks(market, x, axioms, whole):
        if check.verdict is not Verdict.HOLDS:
            return None
        checks[axiom] = check
    return {"answer": "found", "assignment": x.to_dict(), "checks": checks_form(checks)}


def _solved(market: Market, axioms: list[str], whole: bool, within: Any) -> dict[str, Any]:
    from checkers.existence.problem import Problem

    if len(market.agents) * len(market.houses) > MOST_UNKNOWNS:
        reason = (
            f"no mechanism gave one, and the search stops at {MOST_UNKNOWNS:,} agent-house pairs"
        )
        return {"answer": "unknown", "reason": reason}
    problem = Problem(axioms, whole, within)
    problem.add_market(market)
    if within is not None:
        problem.add_clauses(0, [{"kind": "outside"}])
    outcomes = problem.solve([0])
    if outcomes is None:
        return {"answer": "none", "proof": problem.proof()[1]}
    found = _certified(market, outcomes[0], axioms, whole)
    if found is None:
        deadline.check_time()
    return found or {"answer": "unknown", "reason": "the assignment found could not be certified"}
