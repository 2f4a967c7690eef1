"""A best list of seats: it meets the limits, no list beats it, and its seed draws it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from hashlib import sha256
from typing import Any, NamedTuple

from . import statements as say
from .amounts import Number
from .answer import about, require
from .kernel.market import NOTHING, UNASSIGNED, Part, Rows
from .optimum_fields import STEPS
from .seat_draws import drawn_by
from .seat_forms import FORM, LEFT_OUT, SeatForm
from .shapes import COUNT, FLAG, ROWS, SEED, TEXT, Either
from .statements import Format, Lines
from .under_limits.optimum import BoundedSum, Region

_ASKED = {"format": "fttc-seats/1", "goal": {"total", "worst", "first"}, **FORM}
_CONFLICT = {"limits": [COUNT], "names": [TEXT], "least": FLAG, "steps": STEPS}
SEATS = Either(
    {
        **_ASKED,
        "answer": {"best", "unproved"},
        "assignment": ROWS,
        "ties": {"leximin", "partly leximin", "seed"},
        "draw": {"seed": SEED, "assignment": ROWS, "steps?": STEPS},
        "proof": [{"counts": COUNT, "base": COUNT, "steps": STEPS}],
        "why?": {TEXT: [TEXT]},
    },
    {**_ASKED, "answer": "conflict", "assignment": None, "conflict": _CONFLICT},
)


class Count(NamedTuple):
    """A sum over a list's seats, which is to be least. `costs` is by choice, from left out."""

    name: str
    costs: Sequence[int]

    def of(self, tally: Counter[int]) -> int:
        return sum(self.costs[choice] * seats for choice, seats in tally.items())


def _counts(goal: str, worst: int, depth: int) -> list[Count]:
    """The goal's counts in order. Those beyond the first that is zero would add nothing."""
    choices = range(depth + 1)
    from_choice = [
        Count(f"choice {k}", [int(choice >= k) for choice in choices]) for k in range(2, worst + 2)
    ]
    return [
        Count("seats", [-1 for _ in choices]),
        Count("left out", [int(choice == LEFT_OUT) for choice in choices]),
        *[Count("steps down", [max(choice - 1, 0) for choice in choices])] * (goal == "total"),
        *(from_choice if goal == "first" else reversed(from_choice)),
    ]


class _Rivals:
    """The lists that are as good as the document's by the counts kept so far."""

    def __init__(self, form: SeatForm, tally: Counter[int]) -> None:
        self.form, self._tally = form, tally
        self._kept: list[Count] = []

    def keep(self, counts: list[Count]) -> None:
        self._kept += counts

    def region(self) -> Region:
        """A count that is zero takes its cells away. Any other is a row."""
        zero = [count for count in self._kept if min(count.costs) >= 0 == count.of(self._tally)]
        barred = {choice for count in zero for choice, cost in enumerate(count.costs) if cost}
        rows = {
            count.name: BoundedSum(self.sum_of(count.costs), at_most=count.of(self._tally))
            for count in self._kept
            if count not in zero
        }
        return Region(self.form.setting, self.form.allowed(barred), rows, balanced=True, whole=True)

    def sum_of(self, costs: Sequence[int]) -> dict[Part, Number]:
        """Every real seat counts as one that was left out, and a listed one by the difference."""
        each = costs[LEFT_OUT]
        form: dict[Part, Number] = {(None, None): each, (UNASSIGNED, NOTHING): each}
        form |= {(None, NOTHING): -each, (UNASSIGNED, None): -each}
        more = [cost - each for cost in costs]
        for i, choices in self.form.choices.items():
            form |= {(i, h): more[choice] for h, choice in choices.items() if more[choice]}
        return form

    def least(self, costs: Sequence[int], steps: Any) -> Number:
        most = self.region().proved_bound(self.sum_of([-cost for cost in costs]), steps)
        require(most is not None, "the proof says that there is no list")
        return -(most or 0)


def _seats(document: Any) -> Lines:
    form = SeatForm(document)
    if document["answer"] == "conflict":
        yield from _conflict(document["conflict"], form)
        return
    with about("the list"):
        seats = form.checked(drawn := document["draw"]["assignment"])
        require(
            all(type(n) is int for row in seats.values() for n in row.values()), "it is not whole"
        )
    tally = form.tally(seats)
    counts = _counts(document["goal"], max(tally, default=0), form.depth)
    rivals = _Rivals(form, tally)
    bounds = list(_bounds(rivals, counts, tally, document["proof"]))
    is_best = bounds == [count.of(tally) for count in counts]
    require(is_best == (document["answer"] == "best"), "the proof does not give the stated answer")
    got = ", ".join(f"{tally[k]} at choice {k}" for k in sorted(tally) if k != LEFT_OUT)
    yield say.proved(
        f"{form.place}, the list {form.keeps}, and has {say.counted(tally.total(), 'seat')}: "
        + f"{got}, and " * bool(got)
        + f"{tally[LEFT_OUT]} in houses that were left out",
        "the list is possible",
    )
    if figures := [_figure(*each, tally) for each in zip(counts, bounds, strict=False)]:
        yield say.proved(
            f"no list that {form.keeps} beats these figures, of which each counts only where those "
            f"before it are equal: {'; '.join(figures)}",
            "no list is better" if is_best else "the figures proved hold",
        )
    if not is_best:
        yield say.unchecked(f"that no list is better for the goal {document['goal']}")
    with about("the chances"):
        chances = form.checked(document["assignment"])
        require(form.tally(chances) == tally, "they are not of lists as good as the one drawn")
        spare = (x.get(UNASSIGNED, {}).get(NOTHING) for x in (document["assignment"], drawn))
        require(len(set(spare)) == 1, f"they have another supply of {NOTHING} than the list")
    yield from _draw(document, rivals, chances, seats, is_best)
    if "why" in document:
        yield say.unchecked(f"the reasons given to {say.quoted(list(document['why']))}")


def _bounds(
    rivals: _Rivals, counts: list[Count], tally: Counter[int], proof: Any
) -> Iterator[Number]:
    """The least that each count can be, as far as the first that the list does not reach."""
    for stage in proof:
        number, base = stage["counts"], stage["base"]
        digits, counts = counts[:number], counts[number:]
        require(0 < number == len(digits), "the proof has more counts than the goal")
        # Then one more of a count outweighs any change in those that follow it.
        require(
            number == 1 or base > rivals.form.wanted * rivals.form.depth, "the base is too small"
        )
        costs, value = [0] * len(digits[0].costs), 0
        for count in digits:
            costs = [high * base + low for high, low in zip(costs, count.costs, strict=True)]
            value = value * base + count.of(tally)
        if (least := rivals.least(costs, stage["steps"])) < value:
            require(number == 1 and stage is proof[-1], "the proof does not reach the list")
            yield least
            return
        yield from (count.of(tally) for count in digits)
        rivals.keep(digits)


def _figure(count: Count, bound: Number, tally: Counter[int]) -> str:
    if count.name == "seats":
        return f"{-bound} seats taken"
    if count.name == "steps down":
        return f"a sum of choices of {bound + tally.total() - tally[LEFT_OUT]}"
    return f"{bound} " + (
        "in houses left out" if count.costs[LEFT_OUT] else f"at {count.name} or worse"
    )


def _draw(document: Any, rivals: _Rivals, chances: Rows, seats: Rows, is_best: bool) -> Lines:
    seed, form, steps = int(document["draw"]["seed"]), rivals.form, document["draw"].get("steps")
    if document["ties"] != "seed":
        require(
            steps is None and is_best, "chances are drawn only among lists that are proved best"
        )
        with about("the draw"):
            require(drawn_by(seed, chances, form.setting) == seats, "its seed gives another list")
        yield say.proved(
            f"the seed {seed} draws this list, by steps whose mean is the chances and which give a "
            "best list for every seed",
            "the seed draws it",
        )
        yield say.unchecked(f"that the chances are {document['ties']} among the best lists")
        return
    require(chances == seats, "where the seed breaks ties, the assignment must be the list")
    if steps is None:
        yield say.unchecked(f"that the seed {seed} picks this list from among the best")
        return
    require(is_best, "ties are broken only among lists that are proved best")
    region = rivals.region()
    weights: dict[Part, Number] = {
        (i, h): -int.from_bytes(sha256(f"{seed}:{i}:{h}".encode()).digest()[:3])
        for i in form.choices
        for h in region.allowed.get(i, form.setting.houses)
        if h != NOTHING
    }
    own = sum(weights[i, h] * units for i, row in seats.items() for h, units in row.items())
    require(region.proved_bound(weights, steps) == own, "the seed may pick another list")
    yield say.proved(f"no best list weighs less by the seed {seed}", "the seed picks it")


def _conflict(conflict: Any, form: SeatForm) -> Lines:
    places = conflict["limits"]
    region = Region(form.under(places), form.allowed(set()), balanced=True, whole=True)
    require(
        region.proved_bound({}, conflict["steps"]) is None, "the limits are not shown to conflict"
    )
    which = ", ".join(say.quoted(form.setting.limits[k].name or f"limit {k + 1}") for k in places)
    yield say.proved(
        f"{form.place}, no list of acceptable seats meets all of {which}", "the limits conflict"
    )
    yield say.unchecked(f"that those limits are described by {say.quoted(conflict['names'])}")
    if conflict["least"]:
        yield say.unchecked("that without any one of them the others can be met")


FORMATS = {"fttc-seats/1": Format(SEATS, _seats)}
