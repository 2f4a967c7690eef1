"""What makes a list best: some counts of its seats, each as small as those before it allow."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import Enum
from itertools import count
from typing import NamedTuple

from checkers.best_lists.problem import LEFT_OUT
from checkers.programs.linear_program import Leaf, Split

GOALS = ("total", "worst", "first")

Tally = Mapping[int, int]  # a list's seats, by choice


class Counted(Enum):
    SEATS = "seats"  # each counts minus one, since more are better
    LEFT_OUT = "left out"
    STEPS_DOWN = "steps down"  # from a first choice
    THIS_CHOICE_OR_WORSE = "choice"


class SeatCount(NamedTuple):
    """A sum over a list's seats."""

    what: Counted
    choice: int = 0

    @property
    def name(self) -> str:
        """What a proof calls it."""
        return self.what.value + f" {self.choice}" * bool(self.choice)

    @property
    def is_least_at_zero(self) -> bool:
        return self.what is not Counted.SEATS

    def cost(self, choice: int) -> int:
        """What a seat at this choice adds."""
        match self.what:
            case Counted.SEATS:
                return -1
            case Counted.LEFT_OUT:
                return int(choice == LEFT_OUT)
            case Counted.STEPS_DOWN:
                return max(choice - 1, 0)
            case Counted.THIS_CHOICE_OR_WORSE:
                return int(choice >= self.choice)

    def of(self, tally: Tally) -> int:
        return sum(self.cost(choice) * seats for choice, seats in tally.items())


class Stage(NamedTuple):
    """A proof that bounds the goal's next `counts`, taken as the digits of one number."""

    steps: Sequence[Split | Leaf]
    counts: int = 1
    base: int = 1


def counts(goal: str, worst_choice: Callable[[], int]) -> Iterator[SeatCount]:
    """The counts of a goal, in order, down to the first that `worst_choice` makes zero.

    That is asked again before each count, so that a search skips those that its list has settled.
    Once the number of listed seats is fixed, the most first choices are the fewest of the rest.

    >>> [each.choice for each in counts("worst", lambda: 3)]
    [0, 0, 4, 3, 2]
    """
    yield SeatCount(Counted.SEATS)
    yield SeatCount(Counted.LEFT_OUT)
    if goal == "first":
        for choice in count(2):
            if choice > worst_choice() + 1:
                return
            yield SeatCount(Counted.THIS_CHOICE_OR_WORSE, choice)
    if goal == "total":
        yield SeatCount(Counted.STEPS_DOWN)
    choice = worst_choice() + 1
    while choice > 1:
        yield SeatCount(Counted.THIS_CHOICE_OR_WORSE, choice)
        choice = min(choice - 1, worst_choice() + 1)
