"""Serial dictatorship, for any supplies and with ties."""

from fttc_exact.integers.lattice import Lattice
from fttc_exact.integers.transport import Transport
from fttc_exact.mechanisms.keeping import handed_out
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.mechanisms.within_limits import StillPossible, dictate
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market


def serial_dictatorship(market: Market) -> Assignment:
    """In the market's order, each agent takes the best that is left, as many units as it owns.

    An agent takes an amount of a class, not given houses, so later agents may move it within it.
    """
    return handed_out(market, _textbook, _within_limits)


def _within_limits(market: Market) -> Assignment:
    return dictate(StillPossible(market, balanced=True), market.possible.people)


def _textbook(market: Market) -> Assignment:
    lattice = Lattice(market)
    flow, owners = Transport(lattice.supply()), []
    turns = zip(market.preferences.values(), lattice.rows(market.endowment), strict=True)
    for agent, (preference, owns) in enumerate(turns):
        wanted, classes = sum(owns.values()), preference.best_first()
        while wanted:
            if available := lattice.house_set(next(classes)) & ~flow.overdemanded:
                wanted = flow.serve(available, wanted)
                owners.append(agent)
    return lattice.assignment(flow.rows(owners, len(market.agents)))


SERIAL_DICTATORSHIP = Mechanism(
    "serial-dictatorship", serial_dictatorship, neutral_if_strict=True, pools_supply=True
)
