"""Runs the checkers on an assignment, within one time limit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from checkers.axioms import DEFAULT_AXIOMS, Axioms, find_axioms
from checkers.language.axiom import Axiom
from checkers.lists import as_assignment
from checkers.report import Report
from checkers.verdict import Check, Verdict
from fttc_exact import Assignment, InputError, Market, deadline
from fttc_exact.errors import quoted, unknown_name
from fttc_exact.model.amounts import format_amount

# The polynomial checks still get this long when a slow mechanism has used up the time.
_GRACE_SECONDS = 0.5
_SOLVERS = "auto", "pulp"
_CORES = "core", "strict-core"


def check(
    market: Market,
    assignment: object,
    axioms: Axioms = DEFAULT_AXIOMS,
    *,
    whole: bool = False,
    solver: str = "auto",
    time_limit: deadline.Seconds = deadline.DEFAULT_SECONDS,
) -> Report:
    """Decide each axiom for an `Assignment`, nested dicts, rows, a numpy array or a sympy matrix.

    A list will do too: a dict of each agent's house, or houses. Seats that it leaves are empty.
    With `whole`, only whole houses may be traded or assigned. `solver="pulp"` skips every fast
    path for efficiency and the cores. What is not decided within `time_limit` seconds is "unknown".

    >>> swap = Market.from_dict({"houses": ["a", "b"], "agents": {
    ...     "1": {"prefers": "b > a", "owns": {"a": 1}},
    ...     "2": {"prefers": "a > b", "owns": {"b": 1}}}})
    >>> check(swap, swap.endowment).failed()
    ['efficiency', 'core']
    """
    market, x = as_assignment(market, assignment)
    chosen = solved_by(solver, find_axioms(axioms, market=market))
    with deadline.time_limit(time_limit):
        return Report(market, x, dict(run_checks(market, x, chosen, whole)), whole)


def solved_by(solver: str, axioms: Sequence[Axiom]) -> list[Axiom]:
    """The axioms as they are with "auto"; with "pulp", each is decided by its linear program."""
    if solver not in _SOLVERS:
        raise InputError(unknown_name("solver", solver, _SOLVERS))
    if solver == "auto":
        return list(axioms)
    return [replace(axiom, checker=axiom.by_program or axiom.checker) for axiom in axioms]


def run_checks(
    market: Market,
    x: Assignment,
    axioms: Sequence[Axiom],
    whole: bool = False,
    known: Mapping[str, Check] | None = None,
) -> Iterator[tuple[str, Check]]:
    """Each verdict as it is reached, for an assignment that is known to hand out the supply."""
    if whole:
        if not market.limits:
            require_whole(market.endowment, "owns")
        elif market.denominator > 1 and any(axiom.name in _CORES for axiom in axioms):
            raise InputError(
                "a coalition trades what it owns, and the endowments here are not whole. "
                "With --whole, leave out the cores, as in --axioms feasible,efficiency."
            )
        require_whole(x, "gets")
    searches_left = sum(axiom.searches for axiom in axioms)
    decided: dict[object, Check] = {}  # two axioms may have one checker
    for axiom in axioms:
        if axiom.searches:
            allowance = deadline.time_limit(deadline.seconds_left() / searches_left)
            searches_left -= 1
        else:
            allowance = deadline.grace(_GRACE_SECONDS)
        if known and axiom.name in known and not axiom.given:
            yield axiom.name, known[axiom.name]
            continue
        try:
            with allowance:
                if (work := axiom.checker or axiom) not in decided:
                    decided[work] = axiom.check(market, x, whole)
                result = decided[work]
        except deadline.LimitReachedError as error:
            result = unknown(axiom, error)
        yield axiom.name, result


def unknown(axiom: Axiom, error: deadline.LimitReachedError) -> Check:
    """The verdict where a limit stopped the work."""
    # More time is no help against a limit of size.
    lines = () if isinstance(error, TimeoutError) else (str(error),)
    given = axiom.sentence if axiom.given else None
    return Check(Verdict.UNKNOWN, reason=str(error), given=given, lines=lines)


def require_whole(x: Assignment, verb: str) -> None:
    """Refuse a fraction where only whole houses are allowed."""
    for agent, row in x.held.items():
        for house, amount in row.items():
            if amount.denominator != 1:
                raise InputError(
                    f"agent {quoted(agent)} {verb} {format_amount(amount)} of house "
                    f"{quoted(house)}, but --whole allows only whole houses"
                )
