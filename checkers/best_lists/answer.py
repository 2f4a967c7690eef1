"""`seats`, which does an organiser's whole job, and its answer as a document and in words."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import chain
from typing import TYPE_CHECKING

from checkers.best_lists import wording
from checkers.best_lists.conflicts import Conflict
from checkers.best_lists.form import form_in_document
from checkers.best_lists.goals import GOALS
from checkers.best_lists.problem import SeatProblem, seat_problem
from checkers.best_lists.published import kept_seats
from checkers.best_lists.solving import BestLists, solve
from checkers.programs.possible import proof_form
from fttc_exact import Assignment, InputError, Market, deadline
from fttc_exact.errors import quoted, unknown_name
from fttc_exact.model.amounts import ZERO, format_amount
from fttc_exact.model.assignment import pooled
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.preference import Bundle
from fttc_exact.model.seating import people, with_room_to_go_without
from fttc_exact.model.wording import counted, listed
from fttc_exact.views.blocks import Block, Heading, Lines, ListDetails, Overview, Table, Text
from fttc_exact.views.result import Json, Result, Rows

if TYPE_CHECKING:
    from checkers.best_lists.reasons import Reasons

SEATS_FORMAT = "fttc-seats/1"

_MOST_HOUSES_EXPLAINED_IN_A_PAGE = 8
_MOST_CELLS_OF_A_MATRIX = 100_000  # workbooks are slow to write


@dataclass(frozen=True, eq=False, repr=False)
class BestList(Result):
    """`answer` is "best", "unproved" if time ran out, or "conflict", which has no list.

    `assignment` has the chances and `drawn` the list, both in `market`.
    """

    answer: str
    market: Market
    goal: str
    seed: int
    assignment: Assignment | None
    drawn: Assignment | None
    _problem: SeatProblem
    _outcome: BestLists | Conflict

    def why(self, agent: str) -> list[str]:
        """Why an agent has its seat, in sentences that can be sent to it."""
        if agent not in self._problem.applicants:
            raise InputError(unknown_name("agent", agent, self._problem.applicants))
        return self._reasons.of(agent)

    def seat_table(self) -> Table:
        """A row for each seat, in the order of the form."""
        return self._seat_table

    @cached_property
    def _seat_table(self) -> Table:
        rows = []
        for agent in people(self.market):
            applicant, own = self._problem.applicants[agent], self._solution.drawn[agent]
            for house in applicant.best_first(own):
                rank = applicant.choice(house) or wording.choice_text(applicant, house)
                rows.append([agent, house, str(rank)])
            rows += [[agent, NOTHING, ""]] * (not own)
        return Table(["agent", "house", "rank"], rows)

    def outline(self, full: bool = False) -> Iterator[Block]:
        problem, outcome = self._problem, self._outcome
        if isinstance(outcome, Conflict):
            yield from self._conflict_outline(outcome)
            return
        who, houses = wording.people_text(len(problem.applicants)), len(problem.supply)
        best = "The best list" if self.answer == "best" else "The best list found in time"
        yield Heading(f"{best} for {who} and {counted(houses, 'house')}")
        yield from map(Text, wording.outcome_sentences(problem, outcome.drawn, full))
        yield from map(Text, wording.rule_sentences(problem, self.market, outcome.drawn))
        yield Text("")
        yield from map(Text, wording.proof_sentences(problem, self.goal, outcome))
        assert self.drawn is not None
        yield Overview("The list", self.market, self.drawn, self.seat_table(), True, self._details)
        yield Heading("How it was chosen")
        yield Text(wording.ties_sentence(outcome, self.seed))
        yield from map(Text, [*self._left_aside(), wording.CAN_BE_GAMED])

    def tables(self) -> Mapping[str, Rows]:
        """No sheet is called "assignment", so that the workbook reads back as the list."""
        from fttc_exact.formats.table_writers import amount_rows, rank_rows

        assert self.assignment is not None
        blocks = self.outline()
        said = ([each.text] for each in blocks if isinstance(each, Text) and each.text)
        if len(self.market.agents) * len(self.market.houses) <= _MOST_CELLS_OF_A_MATRIX:
            sheets: dict[str, Rows] = {
                "preferences": rank_rows(self.market),
                "endowments": amount_rows(self.market.endowment),
                "chances": amount_rows(self.assignment),
            }
        else:
            held = self.assignment.held
            cells = ([i, h, format_amount(a)] for i in held for h, a in held[i].items())
            sheets = {"chances": chain([["agent", "house", "amount"]], cells)}
        return {
            "seats": self.seat_table().with_header(),
            "verdicts": chain([["what was found"]], said),
            **sheets,
            "seeds": [["flag", "seed"], ["--seed", str(self.seed)]],
        }

    def _document(self) -> Json:
        problem, outcome = self._problem, self._outcome
        document: Json = {"format": SEATS_FORMAT, "answer": self.answer, "goal": self.goal}
        document |= form_in_document(self.market, problem)
        if problem.kept:
            document["after"] = {
                agent: sorted(problem.kept[agent]) for agent in sorted(problem.kept)
            }
        if isinstance(outcome, Conflict):
            names = [wording.limit_text(problem.limits[place]) for place in outcome.places]
            conflict = {"limits": outcome.places, "names": names, "least": outcome.least}
            proof = {"steps": proof_form(outcome.steps)}
            return document | {"assignment": None, "conflict": conflict | proof}
        assert self.assignment is not None
        assert self.drawn is not None
        draw: Json = {"seed": self.seed, "assignment": self.drawn.to_dict()}
        if outcome.tie_break:
            draw["steps"] = proof_form(outcome.tie_break)
        return document | {
            "assignment": self.assignment.to_dict(),
            "ties": outcome.ties.value,
            "draw": draw,
            "proof": [
                {"counts": counts, "base": base, "steps": proof_form(steps)}
                for steps, counts, base in outcome.proof
            ],
        }

    @property
    def _solution(self) -> BestLists:
        if isinstance(self._outcome, Conflict):
            raise InputError("there is no list, since the limits conflict")
        return self._outcome

    @cached_property
    def _reasons(self) -> "Reasons":
        from checkers.best_lists.reasons import Reasons

        return Reasons(self._problem, self.goal, self._solution)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "_reasons"}

    def _conflict_outline(self, conflict: Conflict) -> Iterator[Block]:
        yield Heading("No list can meet all the limits")
        if len(conflict.places) == 1:
            yield Text("This one cannot be met, even by itself:")
        elif conflict.least:
            yield Text("These conflict. Without any one of them, the rest of these can be met:")
        else:
            yield Text("These conflict. The time ran out while seeking fewer that do:")
        *limits, seats = wording.conflict_lines(self._problem, conflict)
        yield from (Lines(limits), Text(seats))

    def _left_aside(self) -> Iterator[str]:
        if self.market.priorities:
            yield "The priorities play no part in this list. fttc run --mechanism da follows them."
        tenants = self.market.tenants
        if parts := [
            i for i, row in tenants.items() if any(a.denominator > 1 for a in row.values())
        ]:
            yield f"The parts of seats owned by {listed(parts)} are rounded down."

    def _details(self) -> ListDetails:
        problem, seats, reasons = self._problem, self._solution.drawn, self._reasons
        taken = wording.loads(seats)
        demand = Counter(
            h for each in problem.applicants.values() for t in each.choices[:1] for h in t
        )
        houses = [
            (house, problem.supply[house], demand[house], taken[house], reasons.next_in(house))
            for house in self.market.houses
            if house != NOTHING
        ]
        why = {i: reasons.of(i, _MOST_HOUSES_EXPLAINED_IN_A_PAGE)[1:] for i in problem.applicants}
        return ListDetails(wording.labelled_tally(problem, seats), houses, why)


def seats(
    market: Market,
    *,
    goal: str = "total",
    seed: int | None = None,
    after: Mapping[str, Collection[str]] | None = None,
    time_limit: deadline.Seconds = deadline.DEFAULT_SECONDS,
) -> BestList:
    """The best list for a market read with `endow="seat"`, drawn with fair chances, and proved.

    `goal` is "total", "worst" or "first". Without a `seed`, one is picked. Those who are in
    `after`, a published list of each agent's houses, keep their seats.

    >>> form = {"houses": ["a", "b"], "agents": dict.fromkeys("12", {"prefers": "a > b"})}
    >>> best = seats(Market.from_dict(form, endow="seat"), seed=1)
    >>> best.answer, best["assignment"]["1"], best["draw"]["assignment"]["1"]
    ('best', {'a': '1/2', 'b': '1/2'}, {'a': '1'})
    """
    if goal not in GOALS:
        raise InputError(unknown_name("goal", goal, GOALS))
    if seed is None:
        from secrets import randbits

        seed = randbits(48)
    elif type(seed) is not int:
        raise InputError(f"a seed is a whole number, not {quoted(seed)}")
    problem = seat_problem(market, kept_seats(market, {} if after is None else after))
    _require_one_seat_in_a_house(problem)
    with deadline.time_limit(time_limit):
        outcome = solve(problem, goal, seed)
    if isinstance(outcome, Conflict):
        return BestList("conflict", market, goal, seed, None, None, problem, outcome)
    seats_taken = sum(sum(row.values()) for row in outcome.drawn.values())
    if problem.wanted - seats_taken > market.supply.get(NOTHING, 0):
        market = with_room_to_go_without(market)
    chances, drawn = (completed(market, problem, x) for x in (outcome.chances, outcome.drawn))
    answer = "unproved" if outcome.open else "best"
    return BestList(answer, market, goal, seed, chances, drawn, problem, outcome)


def completed(
    market: Market, problem: SeatProblem, x: Mapping[str, Mapping[str, Fraction | int]]
) -> Assignment:
    """Real seats, with `(nothing)` for what agents lack and the empty seats for `(unassigned)`."""

    @cache
    def bundle(seats: int, *real: tuple[str, Fraction | int]) -> Bundle:
        row = {**dict(real), NOTHING: seats - sum(units for _, units in real)}
        return {house: Fraction(units) for house, units in row.items() if units}

    held = {i: bundle(problem.applicants[i].seats, *x[i].items()) for i in people(market)}
    if UNASSIGNED in market.preferences:
        taken = pooled(held.values())
        left = {house: units - taken.get(house, ZERO) for house, units in market.supply.items()}
        held[UNASSIGNED] = {house: units for house, units in left.items() if units}
    return Assignment(market.houses, {i: held[i] for i in market.agents}, limits=market.limits)


def _require_one_seat_in_a_house(problem: SeatProblem) -> None:
    """Equal shares of twice as many seats as agents must not pass for two seats each."""
    for agent, applicant in problem.applicants.items():
        if applicant.seats > 1:
            caps = problem.possible.caps[agent]
            if len(caps) < len(problem.supply) or max(caps.values()) > 1:
                raise InputError(
                    f"agent {quoted(agent)} owns {applicant.seats} units, which are not seats. "
                    'Read the market with endow="seat".'
                )
