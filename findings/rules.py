"""A mechanism that shows four axioms to be compatible among three agents; see docs/findings.md."""

from fractions import Fraction

from fttc_exact import Market, fttc, lottery

Rows = dict[str, dict[str, Fraction]]


def ttc_lottery(market: Market) -> Rows:
    """Draw a whole endowment whose mean is the market's, and let FTTC trade from it."""
    mean = {agent: dict.fromkeys(market.houses, Fraction()) for agent in market.agents}
    for chance, drawn in lottery(market.endowment):
        for agent, row in fttc(market.with_endowment(drawn)).held.items():
            for house, amount in row.items():
                mean[agent][house] += chance * amount
    return mean
