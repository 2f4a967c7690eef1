"""A profile as a grid: each agent's ranking, and what is known of its amount of each house."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from counterexamples.prose.names import Names, capital
from counterexamples.prose.phrases import Phrases
from counterexamples.prose.reading import Classes, ShareBound
from fttc_exact.model.endow import UNASSIGNED
from fttc_exact.views.blocks import Grid
from fttc_exact.views.markup import house, number, sign, title

Cell = tuple[str, str]  # an agent and a house
_MOST_COLUMNS = 8


def profile_grid(
    names: Names, heading: str, rankings: Mapping[str, Classes], cells: Mapping[Cell, str]
) -> Grid:
    """Agents whose rows read alike share one. Without `cells`, it has only the rankings."""
    houses = names.all_houses if cells and len(names.all_houses) <= _MOST_COLUMNS else []
    alike: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for i, classes in rankings.items():
        ranking = (
            "left over" if names.outside_option and i == UNASSIGNED else names.ranking(classes)
        )
        alike[(ranking, *(cells.get((i, h), sign("unknown")) for h in houses))].append(
            names.name(i)
        )
    rows = [[", ".join(agents), *row] for row, agents in alike.items()]
    return Grid([heading and title(capital(heading)), "", *map(house, houses)], rows, labels=2)


def known_at(phrases: Phrases, profile: int, heading: str, bounds: Iterable[ShareBound]) -> Grid:
    low: dict[Cell, Fraction] = defaultdict(Fraction)
    high: dict[Cell, Fraction] = {}
    for bound in bounds:
        for cell in ((bound.agent, h) for h in bound.houses):
            if bound.at_least and len(bound.houses) == 1:
                low[cell] = max(low[cell], bound.amount)
            elif not bound.at_least and (len(bound.houses) == 1 or not bound.amount):
                high[cell] = min(high.get(cell, bound.amount), bound.amount)
    market = phrases.proof.market
    lines = [([(i, h) for i in market.agents], market.supply[h]) for h in market.houses]
    if phrases.proof.balanced:
        owns = market.endowment.held
        lines += [
            ([(i, h) for h in market.houses], sum(owns[i].values(), Fraction())) for i in owns
        ]
    for line, total in lines * 2:
        _settle(line, total, low, high)
    cells = {cell: _between(low[cell], high.get(cell)) for cell in {*low, *high}}
    known = {cell: text for cell, text in cells.items() if text}
    return profile_grid(phrases, heading, phrases.proof.profiles[profile], known)


def _settle(
    line: Sequence[Cell], total: Fraction, low: dict[Cell, Fraction], high: dict[Cell, Fraction]
) -> None:
    """Bounds that add up to a column's or a row's total are exact, as is its last open cell."""
    if any(low[cell] > high.get(cell, total) for cell in line):
        return
    if sum(low[cell] for cell in line) == total:
        high |= {cell: low[cell] for cell in line}
    elif high.keys() >= set(line) and sum(high[cell] for cell in line) == total:
        low |= {cell: high[cell] for cell in line}
    elif len(left := [cell for cell in line if low[cell] != high.get(cell)]) == 1:
        rest = total - sum(low[cell] for cell in line if cell != left[0])
        if low[left[0]] <= rest <= high.get(left[0], rest):
            low[left[0]] = high[left[0]] = rest


def _between(low: Fraction, high: Fraction | None) -> str:
    if low == high:
        return number(low)
    if high is None:
        return (sign("at least") + number(low)) * bool(low)
    if low > high:
        return sign("at least") + number(low) + sign(",") + sign("at most") + number(high)
    return number(low) + sign("to") + number(high) if low else sign("at most") + number(high)
