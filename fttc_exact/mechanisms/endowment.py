"""The mechanism under which nobody trades."""

from fttc_exact.mechanisms.keeping import kept
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market


def endowment(market: Market) -> Assignment:
    """Everyone keeps what it owns."""
    return kept(market, market.endowment, "endowment")


ENDOWMENT = Mechanism("endowment", endowment, anonymous=True, neutral=True)
