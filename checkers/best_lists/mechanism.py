"""The chances among the best lists as a mechanism, to compare with others and to manipulate."""

from fttc_exact import Assignment, Market
from fttc_exact.deadline import out_of_time
from fttc_exact.mechanisms.domains import OutsideDomainError
from fttc_exact.mechanisms.mechanism import Mechanism


def best(market: Market) -> Assignment:
    """The chances of `fttc seats` under the goal `total`. Where a seed breaks ties, it is 0."""
    from checkers.best_lists.answer import completed
    from checkers.best_lists.conflicts import Conflict
    from checkers.best_lists.problem import seat_problem
    from checkers.best_lists.solving import solve
    from checkers.best_lists.wording import limit_text

    problem = seat_problem(market, {})
    outcome = solve(problem, "total", 0)
    if isinstance(outcome, Conflict):
        limits = "; ".join(limit_text(problem.limits[place]) for place in outcome.places)
        raise OutsideDomainError(f"best needs limits that a list can meet, but not these: {limits}")
    if outcome.open:
        raise out_of_time("proving a list best")
    x = completed(market, problem, outcome.chances)
    rows = x.held.values()
    if not all(h in market.supply and units > 0 for row in rows for h, units in row.items()):
        raise OutsideDomainError(
            "best leaves some agents without a seat here, which needs --endow seat"
        )
    return x


BEST = Mechanism("best", best, anonymous=True, neutral=True, pools_supply=True)
