"""From how much of each class the agents get, to the houses themselves."""

from collections.abc import Mapping
from fractions import Fraction

from fttc_exact.integers.lattice import Lattice
from fttc_exact.integers.transport import Transport
from fttc_exact.model.amounts import common_denominator
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market


def fill_classes(market: Market, amounts: Mapping[str, Mapping[int, Fraction]]) -> Assignment:
    """An assignment that gives agent i `amounts[i][k]` of its class k. There must be one."""
    every = [
        *market.supply.values(),
        *(amount for row in amounts.values() for amount in row.values()),
    ]
    lattice = Lattice(market, common_denominator(every))
    flow, owners = Transport(lattice.supply()), []
    for agent, (name, preference) in enumerate(market.preferences.items()):
        for k, amount in amounts.get(name, {}).items():
            if amount:
                units = amount.numerator * (lattice.denominator // amount.denominator)
                flow.serve(lattice.house_set(preference.classes[k]), units)
                owners.append(agent)
    assert not flow.overdemanded
    return lattice.assignment(flow.rows(owners, len(market.agents)))
