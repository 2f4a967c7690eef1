"""What every built-in mechanism keeps to: a market's limits, and its seats."""

from collections.abc import Callable
from dataclasses import replace

from fttc_exact.mechanisms.domains import OutsideDomainError
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market
from fttc_exact.model.seating import has_seats, one_seat_each, seated, with_room_to_go_without

Rule = Callable[[Market], Assignment]


def kept(market: Market, x: Assignment, mechanism: str) -> Assignment:
    """The outcome x, if it meets the limits. Otherwise the mechanism refuses the market."""
    if not market.limits:
        return x
    for bound, total in market.possible.broken(x):
        raise cannot_keep(mechanism, f"in its outcome {bound.broken_by(total)}", market)
    return replace(x, limits=market.limits)


def cannot_keep(mechanism: str, cause: str, market: Market) -> OutsideDomainError:
    others = (
        "ps, serial-dictatorship and best" if has_seats(market) else "ps and serial-dictatorship"
    )
    return OutsideDomainError(
        f"{mechanism} cannot keep this market's limits: {cause}. The mechanisms {others} keep any "
        "that can be met."
    )


def handed_out(market: Market, textbook: Rule, within_limits: Rule) -> Assignment:
    """The outcome of a rule that pools the supply.

    In a market of one seat each, the textbook's rule lets anybody go without. Where the market has
    too little `(nothing)` for that, its supply is a limit like any other.
    """
    if market.limits:
        return within_limits(market)
    if not one_seat_each(market):
        return textbook(market)
    wider, x = seated(market, textbook(with_room_to_go_without(market)).held)
    return x if wider is market else within_limits(market)
