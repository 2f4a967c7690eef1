"""Why each agent has its seat, and who would move into each house next.

To let an agent into a full house, someone must leave it for another, and so on, until a move ends
at a free seat or at the agent's own. The gentlest such chain is a shortest path between houses.
The proof's prices make its steps' costs positive. Whatever chain that finds, we then make the
moves and report what they really do: break a limit, or make the list worse.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property
from heapq import heappop, heappush
from itertools import takewhile
from typing import NamedTuple, cast

from checkers.best_lists.goals import Counted, counts
from checkers.best_lists.problem import SeatProblem
from checkers.best_lists.solving import BestLists, Ties
from checkers.best_lists.wording import choice_text, loads
from checkers.programs.linear_program import Leaf
from fttc_exact.model.limits import NOTHING, Bound, Rows
from fttc_exact.model.wording import counted, listed, short_amount
from fttc_exact.views.seats import ordinal, percent

_FREE_SEAT = ""  # a stop on a chain, between the seat that it fills and the one that it empties
_MOST_NAMES = 6


class Move(NamedTuple):
    agent: str
    old: str
    new: str


class Reasons:
    """Sentences about one list."""

    def __init__(self, problem: SeatProblem, goal: str, solution: BestLists) -> None:
        self._problem, self._goal, self._solution = problem, goal, solution
        self._seats, self._loads = solution.drawn, loads(solution.drawn)
        self._holders: dict[str, list[str]] = defaultdict(list)
        self._limits_of: dict[str | None, list[int]] = defaultdict(list)
        for agent in problem.applicants:
            for house in self._places(agent):
                self._holders[house].append(agent)
        for place, limit in enumerate(problem.possible.limits):
            for whose in [None] if limit.agents is None else limit.agents:
                self._limits_of[whose].append(place)
        self._houses_of = [set(problem.possible.cells(each)[1]) for each in problem.possible.limits]
        self._total = cache(
            lambda *name: int(problem.possible.bound(*name).total(cast("Rows", self._seats)))
        )
        self._chains_from = cache(self._shortest_paths)
        self._filled_by = cache(self._filled_by_text)
        self._price, self._cost = _prices_and_costs(problem, goal, solution)

    def of(self, agent: str, most_houses: int | None = None) -> list[str]:
        """The agent's seats, its chances, and what kept it out of each house that it preferred."""
        applicant, own = self._problem.applicants[agent], self._seats[agent]
        has = [f"{house} ({choice_text(applicant, house)})" for house in applicant.best_first(own)]
        sentences = [f"{agent} has {listed(has) or 'no seat'}.", self._chances_text(agent)]
        worst = applicant.depth(self._places(agent)[0]) if applicant.seats else 0
        preferred = [h for tier in applicant.choices[:worst] for h in tier if h not in own]
        for house in preferred[:most_houses]:
            obstacle = self._obstacle(agent, house)
            sentences.append(f"{house} ({choice_text(applicant, house)}): {obstacle}")
        if most_houses is not None and len(preferred) > most_houses:
            sentences.append(
                f"--why tells of {counted(len(preferred) - most_houses, 'more house')}."
            )
        if not preferred:
            asked = "nothing better" if applicant.choices else "no house"
            sentences.append(f"{agent} asked for {asked}.")
        return sentences

    def next_in(self, house: str) -> list[str]:
        """Those whose move would make the most of one more seat in a house."""
        emptied, gains = self._chains_from(_FREE_SEAT), defaultdict(list)
        for move in self._wishes.get(house, ()):
            refilled = emptied[move.old][0] - self._price.get(move.old, 0)
            gains[self._change(move) + refilled].append(move.agent)
        return list(dict.fromkeys(gains[min(gains)])) if gains else []

    def _obstacle(self, agent: str, house: str) -> str:
        applicant = self._problem.applicants[agent]
        depth = applicant.depth(house)
        moves = [Move(agent, old, house) for old in self._places(agent)]
        moves = [move for move in moves if applicant.depth(move.old) > depth]
        move = next((move for move in moves if self._may(move)), moves[0])
        is_full = self._loads[house] >= self._problem.supply[house]
        filled = self._filled_by(house) if is_full else ""
        direct = f"Moving {agent} there {self._effect([move])}."
        if 0 < (chance := self._solution.chances[agent].get(house, 0)) < 1:
            lost = f"{agent} had a chance of {_chance_text(Fraction(chance))}, and lost the draw."
            return f"{lost} {filled or direct}"
        if not self._may(move) or not is_full:
            return f"{filled} {direct}".strip()
        if not self._problem.supply[house]:
            return filled
        if not (chain := self._chain(house, move.old)):
            return f"{filled} The limits, or the seats that they keep, let none of them move."
        moves = [step for step in chain if step]
        making_room = len(list(takewhile(bool, chain)))
        text = f"{filled} To make room, {self._moves_text(moves[:making_room])}."
        if refilling := moves[making_room:]:
            text += f" To use the seat that {agent} leaves, {self._moves_text(refilling[::-1])}."
        return f"{text} That {self._effect([move, *moves])}."

    def _effect(self, moves: Sequence[Move]) -> str:
        if broken := self._broken(moves, own_only=False):
            return self._broken_text(*broken)
        change = Counter[int]()
        for agent, old, new in moves:
            for house, sign in (old, -1), (new, 1):
                if house != NOTHING:
                    change[self._problem.applicants[agent].choice(house)] += sign
        for count in counts(self._goal, lambda: max(change)):
            if (worse := count.of(change)) < 0:
                return "would make a better list, which the time limit left unfound"
            if worse:
                return "would make the list worse: " + self._worse_text(
                    count.what, count.choice, worse
                )
        by = "seed" if self._solution.ties is Ties.SEED else "sharing of chances, and the draw,"
        return f"would make an equally good list, but the {by} chose this one"

    def _worse_text(self, what: Counted, choice: int, by: int) -> str:
        match what:
            case Counted.SEATS:
                return f"{counted(by, 'more seat')} would be missing"
            case Counted.LEFT_OUT:
                return f"{counted(by, 'more seat')} would be in a house that was not asked for"
            case Counted.STEPS_DOWN:
                return f"the sum of everybody's choices would rise by {by}"
        if self._goal == "first":
            return f"there would be {counted(by, f'fewer {ordinal(choice - 1)} choice')}"
        return f"there would be {counted(by, f'more {ordinal(choice)} choice')}"

    def _broken_text(self, bound: Bound, total: int) -> str:
        if bound.limit >= self._problem.stated:
            return f"would break the rule that {bound.name}"
        if bound.at_most is not None and total > bound.at_most:
            side = f"allows at most {short_amount(bound.at_most)}"
        else:
            side = f"needs at least {short_amount(bound.at_least)}" + " or none" * bound.or_none
        return f'would break the limit "{bound.title}", which {side}, and would have {total}'

    def _moves_text(self, moves: Sequence[Move]) -> str:
        return listed([self._move_text(move) for move in moves])

    def _move_text(self, move: Move) -> str:
        agent, old, new = move
        applicant = self._problem.applicants[agent]
        if new == NOTHING:
            return f"{agent} would lose the seat in {old}"
        leaves = "take a seat in" if old == NOTHING else f"move from {old} to"
        return f"{agent} would {leaves} {new} ({choice_text(applicant, new)})"

    def _filled_by_text(self, house: str) -> str:
        holders, applicants = self._holders[house], self._problem.applicants
        if not holders:
            return "It has no seats."
        seats = counted(self._problem.supply[house], "seat")
        names = listed(holders[:_MOST_NAMES], among=len(holders))
        first = sum(applicants[agent].choice(house) == 1 for agent in holders)
        who = "who put it first" if first == len(holders) else f"of whom {first:,} put it first"
        return f"Its {seats} went to {names}{f', {who}' * bool(first)}."

    def _chances_text(self, agent: str) -> str:
        if self._solution.ties is Ties.SEED:
            return "There were no chances: the seed broke any ties among the best lists."
        applicant, row = self._problem.applicants[agent], self._solution.chances[agent]
        if not row:
            return "There was no chance of a seat."
        parts = [f"{_chance_text(row[house])} of {house}" for house in applicant.best_first(row)]
        if applicant.seats == 1 and (lack := 1 - sum(row.values(), Fraction(0))):
            parts.append(f"{_chance_text(lack)} of no seat")
        return f"The chances were {', '.join(parts)}."

    def _places(self, agent: str) -> list[str]:
        """Where the agent's seats are, worst first. One that it lacks is in `(nothing)`."""
        own = self._seats[agent]
        lacks = sum(own.values()) < self._problem.applicants[agent].seats
        return [NOTHING] * lacks + self._problem.applicants[agent].best_first(own)[::-1]

    def _broken(self, moves: Sequence[Move], own_only: bool) -> tuple[Bound, int] | None:
        """A bound that the moves break, with its sum. `own_only` skips those on all agents."""
        limits, changes = (
            self._problem.possible.limits,
            Counter[tuple[int, str | None, str | None]](),
        )
        for agent, old, new in moves:
            for place in self._limits_of[agent] + self._limits_of[None]:
                per = limits[place].per
                if own_only and limits[place].agents is None and "agent" not in per:
                    continue
                for house, sign in (old, -1), (new, 1):
                    if house in self._houses_of[place]:
                        part = agent if "agent" in per else None, house if "house" in per else None
                        changes[place, *part] += sign
        for name, change in changes.items():
            bound = self._problem.possible.bound(*name)
            if change and not bound.allows(total := self._total(*name) + change):
                return bound, total
        return None

    def _may(self, move: Move) -> bool:
        return not self._broken([move], own_only=True)

    def _change(self, move: Move) -> int:
        """What a move adds to the list's cost."""
        choice = self._problem.applicants[move.agent].choice
        old, new = (0 if house == NOTHING else self._cost(choice(house)) for house in move[1:])
        return new - old

    @cached_property
    def _wishes(self) -> dict[str, list[Move]]:
        """By house, the moves into it that agents would like and their own limits allow."""
        wishes = defaultdict(list)
        for agent, applicant in self._problem.applicants.items():
            for old in self._places(agent):
                for tier in applicant.choices[: applicant.depth(old)]:
                    for move in (
                        Move(agent, old, new) for new in tier if new not in self._seats[agent]
                    ):
                        if self._may(move):
                            wishes[move.new].append(move)
        return wishes

    @cached_property
    def _steps(self) -> dict[str, dict[str, tuple[int, Move | None]]]:
        """From each house, the least costly move to each other."""
        problem, price = self._problem, self._price
        roomy = [house for house in problem.supply if self._has_room(house)]
        steps: dict[str, dict[str, tuple[int, Move | None]]] = {}
        for old in *problem.supply, NOTHING:
            best = steps[old] = {_FREE_SEAT: (0, None)} if old in roomy or old == NOTHING else {}
            for move in self._moves_out_of(old, roomy):
                cost = max(0, self._change(move) + price.get(move.new, 0) - price.get(old, 0))
                if (move.new not in best or cost < best[move.new][0]) and self._may(move):
                    best[move.new] = cost, move
        steps[_FREE_SEAT] = {house: (price.get(house, 0), None) for house in steps}
        return steps

    def _moves_out_of(self, old: str, roomy: list[str]) -> Iterator[Move]:
        """To a listed house, to none, or to one that was left out and has room."""
        for agent in self._holders[old]:
            applicant, own = self._problem.applicants[agent], self._seats[agent]
            listed_ones = [house for tier in applicant.choices for house in tier]
            unlisted = (h for h in roomy if any(h in tier for tier in applicant.others))
            for new in *listed_ones, next(unlisted, NOTHING), NOTHING:
                if new != old and new not in own:
                    yield Move(agent, old, new)

    def _has_room(self, house: str) -> bool:
        """Whether one more may join it, as far as the limits on everybody together go."""
        possible = self._problem.possible
        for place in self._limits_of[None]:
            per = possible.limits[place].per
            if "agent" not in per and house in self._houses_of[place]:
                name = place, None, house if per else None
                if not possible.bound(*name).allows(self._total(*name) + 1):
                    return False
        return self._loads[house] < self._problem.supply[house]

    def _shortest_paths(self, start: str) -> dict[str, tuple[int, str]]:
        """Each stop's distance, and the stop before it. Of equal chains, the shortest is taken."""
        reached: dict[str, tuple[int, str]] = {}
        queue, best = [(0, 0, start, start)], {start: (0, 0)}
        while queue:
            cost, length, stop, before = heappop(queue)
            if stop not in reached:
                reached[stop] = cost, before
                for onward, (more, move) in self._steps[stop].items():
                    further = cost + more, length + (move is not None)
                    if onward not in best or further < best[onward]:
                        best[onward] = further
                        heappush(queue, (*further, onward, stop))
        return reached

    def _chain(self, start: str, end: str) -> list[Move | None]:
        """The moves in order. None is a step to a free seat, or on from one."""
        reached, chain = self._chains_from(start), []
        while end != start and end in reached:
            chain.append(self._steps[reached[end][1]][end][1])
            end = reached[end][1]
        return chain[::-1]


def _prices_and_costs(
    problem: SeatProblem, goal: str, solution: BestLists
) -> tuple[dict[str, int], Callable[[int], int]]:
    """Each house's price, which only a flow has, and the cost of a seat at each choice."""
    worst = max(problem.tally(solution.drawn), default=0)
    digits = list(counts(goal, lambda: worst))[::-1]
    prices, base = {}, 1 + problem.wanted * len(problem.supply)
    if solution.ties is not Ties.SEED:
        ((leaf,), _, base) = solution.proof[0]
        assert isinstance(leaf, Leaf)
        prices = {name[1]: int(m) for name, m in leaf.multipliers.items() if name[0] == "supply"}
    return prices, cache(lambda choice: sum(c.cost(choice) * base**k for k, c in enumerate(digits)))


def _chance_text(chance: Fraction) -> str:
    if chance.denominator == 1:
        return "100%"
    return f"{chance} ({percent(chance)})" if chance.denominator < 100 else percent(chance)
