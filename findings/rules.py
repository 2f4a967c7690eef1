"""The mechanism, the axiom and the domain that docs/findings.md needs beside those that ship."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from checkers import axiom
from fttc_exact import Market, Preference, fttc, lottery
from fttc_exact.mechanisms import rsd

Rows = dict[str, dict[str, Fraction]]


def ttc_lottery(market: Market) -> Rows:
    """Draw a whole endowment whose mean is the market's, and let FTTC trade from it."""
    mean = {agent: dict.fromkeys(market.houses, Fraction()) for agent in market.agents}
    for chance, drawn in lottery(market.endowment):
        for agent, row in fttc(market.with_endowment(drawn)).held.items():
            for house, amount in row.items():
                mean[agent][house] += chance * amount
    return mean


@axiom
def as_good_as_rsd(market: Market, x: Any) -> Iterator[Any]:
    """Everyone gets as much of every top set as under rsd."""
    for i, row in rsd(market).held.items():
        top_sets = market.preferences[i].cumulative
        for ours, theirs in zip(top_sets(x[i]), top_sets(row), strict=True):
            yield ours >= theirs


def ties_only_last(ranking: Preference) -> bool:
    """Whether it ties no houses but its worst."""
    return all(len(tier) == 1 for tier in ranking.classes[:-1])
