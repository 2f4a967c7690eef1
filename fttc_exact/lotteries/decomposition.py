"""An assignment as a lottery over whole assignments, after Birkhoff and von Neumann.

Each agent's total is topped up to a whole number from a dummy house, so that the fractional parts
add up to whole numbers along every row and column. Some choice of cells to round up has the same
sums; `rounding.py` finds one after another. Under limits, `nested.py` and `sought.py` take over.
"""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import starmap
from random import Random
from typing import NamedTuple

from fttc_exact.deadline import check_time
from fttc_exact.errors import InputError, quoted
from fttc_exact.lotteries.rounding import Cell, Rounding
from fttc_exact.model.amounts import ZERO, common_denominator, joint_denominator
from fttc_exact.model.assignment import Assignment, pooled
from fttc_exact.model.limits import Possible
from fttc_exact.model.preference import Bundle
from fttc_exact.model.read_only import ReadOnly
from fttc_exact.model.wording import short_amount


class Outcome(NamedTuple):
    """A whole assignment and its chance."""

    probability: Fraction
    assignment: Assignment


class Step(NamedTuple):
    """An outcome, as the rows that may differ from those of the one before. The first has all."""

    probability: Fraction
    rows: Mapping[str, Bundle]


def lottery(x: Assignment) -> list[Outcome]:
    """Whole assignments with mean `x`. Every amount and total in them is x's, rounded up or down.

    Each keeps the limits of x's market. If no such lottery exists, it raises `InputError`.

    >>> half = {"a": Fraction(1, 2)}
    >>> [str(chance) for chance, _ in lottery(Assignment(("a",), {"1": half, "2": half}))]
    ['1/2', '1/2']
    """
    return [Outcome(chance, _whole(x, held)) for chance, held in replayed(steps(x))]


def _whole(x: Assignment, held: Mapping[str, Bundle]) -> Assignment:
    return Assignment(x.houses, held, limits=x.limits)


def replayed(some: Iterable[Step]) -> Iterator[Step]:
    """Each outcome in full. Its rows are good until the next is asked for."""
    held: dict[str, Bundle] = {}
    for probability, rows in some:
        held.update(rows)
        yield Step(probability, held)


def draw(x: Assignment, seed: int, known: Iterable[Step] | None = None) -> Outcome:
    """The outcome that holds a uniform ticket. It needs only the steps up to that one.

    There are as many tickets as the probabilities' common denominator. Where they come from
    rounding, that is x's: they are multiples of its unit, and `x` is a sum of multiples of them.
    """
    known = steps(x) if known is None else known
    tickets, random = joint_denominator(x.held.values()), Random(seed)
    if isinstance(known, list):
        tickets = common_denominator(chance for chance, _ in known)
    while (ticket := random.getrandbits(tickets.bit_length())) >= tickets:
        pass
    for chance, held in replayed(known):
        ticket -= chance.numerator * (tickets // chance.denominator)
        if ticket < 0:
            return Outcome(chance, _whole(x, held))
    raise AssertionError("the probabilities add up to 1")


def require_whole_supply(supply: Bundle) -> None:
    """Refuse what no lottery can hand out."""
    for house, units in supply.items():
        if units.denominator != 1:
            raise InputError(
                f"house {quoted(house)} has a supply of {short_amount(units)}. A lottery hands "
                "out whole units in every draw, so each supply must be a whole number."
            )


def steps(x: Assignment) -> Iterable[Step]:
    """The outcomes of `lottery(x)`, each as a change from the last."""
    supply = dict.fromkeys(x.houses, ZERO) | pooled(x.held.values())
    require_whole_supply(supply)
    if not x.limits:
        return _free_steps(x)
    return _steps_within(x, Possible(tuple(x.held), supply, x.limits))


def _steps_within(x: Assignment, possible: Possible) -> Iterable[Step]:
    from fttc_exact.lotteries.nested import NestedRounding
    from fttc_exact.lotteries.sought import sought_lottery
    from fttc_exact.model.hierarchies import hierarchies

    for bound, total in possible.broken(x):
        if not bound.or_none or total > bound.at_least:  # the mean of none and many can be few
            raise InputError(f"no lottery keeps the limits, since {bound.broken_by(total)}")
    nests = hierarchies(possible)
    if nests and (flow := NestedRounding(x, possible, nests)).keeps_the_limits():
        return starmap(Step, flow.changes())
    if not (outcomes := sought_lottery(x, possible)):
        raise InputError(
            "no lottery over roundings of these amounts keeps the limits in every draw. "
            "fttc seats finds a whole list that keeps them."
        )
    return list(starmap(Step, outcomes))


def _free_steps(x: Assignment) -> Iterator[Step]:
    scale, agents = joint_denominator(x.held.values()), list(x.held)
    position = {house: index for index, house in enumerate(x.houses)}
    parts: dict[Cell, int] = {}
    sure: list[dict[int, int]] = []
    for i, row in enumerate(x.held.values()):
        units = {position[h]: a.numerator * (scale // a.denominator) for h, a in row.items()}
        sure.append({house: amount // scale for house, amount in units.items()})
        units[len(position)] = -sum(units.values())  # the dummy house
        parts |= {(i, house): part for house, amount in units.items() if (part := amount % scale)}

    rounding = Rounding(parts, scale)
    shared: dict[tuple[tuple[int, int], ...], Bundle] = {}

    def whole_row(i: int) -> Bundle:
        up = rounding.up[i]
        key = tuple((h, n) for h, units in sure[i].items() if (n := units + (h in up)))
        if key not in shared:
            shared[key] = ReadOnly({x.houses[house]: Fraction(units) for house, units in key})
        return shared[key]

    while rounding.mass:
        check_time()
        changed: Iterable[int] = rounding.choose()
        if rounding.mass == scale:
            changed = range(len(agents))
        rows = {agents[i]: whole_row(i) for i in changed}
        yield Step(Fraction(rounding.spend(), scale), rows)
