"""Controlled consuming: the leximin of all cumulative shares over the IR assignments.

A level rises from zero. Each agent is due, of each top set, the level or what it owns there,
whichever is more. When a set of houses can no longer cover the top sets inside it, those that are
at the level stay there, and the rest go on rising. Newton's method on a flow finds each such set.
"""

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from operator import or_

from fttc_exact.deadline import check_time
from fttc_exact.integers.bitsets import members
from fttc_exact.integers.lattice import Lattice
from fttc_exact.integers.transport import Transport
from fttc_exact.mechanisms.class_amounts import fill_classes
from fttc_exact.mechanisms.keeping import kept
from fttc_exact.mechanisms.mechanism import Mechanism
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market


@dataclass
class _Consumer:
    """`due[k]` units of `top_sets[k]`: final for the first `settled`, else what it owns."""

    top_sets: list[int]
    due: list[int]
    settled: int = 0

    def last_inside(self, houses: int) -> int:
        return bisect_left(self.top_sets, 1, key=(~houses).__and__) - 1


def cc(market: Market) -> Assignment:
    """The outcome of controlled consuming."""
    lattice = Lattice(market)
    supply, denominator = lattice.supply(), lattice.denominator
    consumers = []
    for preference, owns in zip(
        market.preferences.values(), lattice.rows(market.endowment), strict=True
    ):
        check_time()
        classes = list(map(lattice.house_set, preference.classes))
        owned = (sum(owns.get(lattice.position[h], 0) for h in tier) for tier in preference.classes)
        consumers.append(_Consumer(list(accumulate(classes, or_)), list(accumulate(owned))))

    while any(consumer.settled < len(consumer.due) for consumer in consumers):
        bottleneck = (1 << len(supply)) - 1
        level = _highest_level(consumers, supply, bottleneck)
        while overdemanded := _overdemanded(consumers, supply, level):
            bottleneck = overdemanded
            level = _highest_level(consumers, supply, bottleneck)
        # Finer units keep the level a whole number.
        denominator *= level.denominator
        supply = [units * level.denominator for units in supply]
        for consumer in consumers:
            consumer.due = [units * level.denominator for units in consumer.due]
            last = consumer.last_inside(bottleneck)
            while consumer.settled <= last and consumer.due[last] <= level.numerator:
                consumer.due[consumer.settled] = level.numerator
                consumer.settled += 1

    steps = (enumerate(pairwise([0, *consumer.due])) for consumer in consumers)
    amounts = ({k: Fraction(b - a, denominator) for k, (a, b) in row if b > a} for row in steps)
    return kept(market, fill_classes(market, dict(zip(market.agents, amounts, strict=True))), "cc")


def _highest_level(consumers: list[_Consumer], supply: list[int], houses: int) -> Fraction:
    """The highest level at which `houses` cover the top sets inside them."""
    stock, floors = sum(supply[house] for house in members(houses)), []
    for consumer in consumers:
        if (last := consumer.last_inside(houses)) >= 0:
            stock -= consumer.due[last]
            if last >= consumer.settled:
                floors.append(consumer.due[last])
    raised = accumulate(sorted(floors))
    return min(Fraction(stock + owned, count) for count, owned in enumerate(raised, start=1))


def _overdemanded(consumers: list[_Consumer], supply: list[int], level: Fraction) -> int:
    height, scale = level.numerator, level.denominator
    demands = Counter[int]()
    for consumer in consumers:
        check_time()
        before = 0
        for k, (top_set, units) in enumerate(zip(consumer.top_sets, consumer.due, strict=True)):
            due = units * scale if k < consumer.settled else max(units * scale, height)
            if due > before:
                demands[top_set] += due - before
                before = due
    flow = Transport([units * scale for units in supply])
    for top_set in sorted(demands, key=int.bit_count):
        flow.serve(top_set, demands[top_set])
    return flow.overdemanded


CC = Mechanism("cc", cc, anonymous=True, neutral=True)
