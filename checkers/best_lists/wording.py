"""A list in words, for an organiser who knows nothing of the theory."""

from collections import Counter
from collections.abc import Iterator

from checkers.best_lists.conflicts import Conflict
from checkers.best_lists.goals import Counted, SeatCount, Tally, counts
from checkers.best_lists.problem import LEFT_OUT, Applicant, SeatList, SeatProblem
from checkers.best_lists.solving import BestLists, Ties
from fttc_exact.model.limits import Limit
from fttc_exact.model.market import Market
from fttc_exact.model.wording import counted, listed, printable
from fttc_exact.views.seats import ordinal

NOT_LISTED, NO_ANSWER, NO_SEAT = "not listed", "no answer", "no seat"

CAN_BE_GAMED = (
    "This rule can be gamed: someone may gain by listing fewer houses, or in another order. "
    "Under a plain lottery for turns (rsd) nobody can, but its lists are often worse. "
    "For one, use fttc run --endow seat --mechanism serial-dictatorship --shuffle SEED."
)


def choice_text(applicant: Applicant, house: str) -> str:
    """Which choice a house is. One that was left out is none, however few were listed."""
    if (choice := applicant.choice(house)) != LEFT_OUT:
        return f"{ordinal(choice)} choice"
    return NOT_LISTED if applicant.choices else NO_ANSWER


def labelled_tally(problem: SeatProblem, seats: SeatList) -> dict[str, int]:
    """Every choice down to the last that anybody gets, and then the rest that anybody gets."""
    tally = problem.tally(seats)
    silent = sum(
        sum(seats[i].values()) for i, each in problem.applicants.items() if not each.choices
    )
    rest = {
        NOT_LISTED: tally[LEFT_OUT] - silent,
        NO_ANSWER: silent,
        NO_SEAT: problem.wanted - tally.total(),
    }
    ranked = {f"{ordinal(k)} choice": tally[k] for k in range(1, max(tally, default=0) + 1)}
    return ranked | {label: number for label, number in rest.items() if number}


def loads(seats: SeatList) -> Counter[str]:
    """How many seats of each house are taken."""
    taken = Counter[str]()
    for row in seats.values():
        for house, units in row.items():
            taken[house] += units
    return taken


def people_text(number: int) -> str:
    return "1 person" if number == 1 else f"{number:,} people"


def limit_text(limit: Limit) -> str:
    return f"{printable(limit.name)} ({limit})" if limit.name else str(limit)


def outcome_sentences(problem: SeatProblem, seats: SeatList, full: bool) -> Iterator[str]:
    """How many got each choice, who did badly, and which houses have room."""

    def some(names: list[str]) -> str:
        return ", ".join(map(printable, names)) if full else listed(names)

    tally, taken = labelled_tally(problem, seats), loads(seats)
    got = [f"{label} {number:,}" for label, number in tally.items() if number and label != NO_SEAT]
    yield f"{counted(taken.total(), 'seat')} taken: {', '.join(got) or 'none'}."
    without, short, unasked, silent = (list[str]() for _ in range(4))
    for agent, applicant in problem.applicants.items():
        if (units := sum(seats[agent].values())) < applicant.seats:
            short += [f"{agent} ({units} of {applicant.seats})"] * bool(units)
            without += [agent] * (not units)
        if houses := [house for house in seats[agent] if applicant.choice(house) == LEFT_OUT]:
            (unasked if applicant.choices else silent).append(f"{agent} ({', '.join(houses)})")
    closed = [house for house, units in problem.supply.items() if units and not taken[house]]
    roomy = [f"{h} ({taken[h]} of {n})" for h, n in problem.supply.items() if 0 < taken[h] < n]
    if not (without or short or unasked or silent):
        has = "a seat, in a house" if problem.wanted == len(seats) else "all their seats, in houses"
        yield f"Everybody has {has} that they asked for."
    for label, names in (
        ("Without a seat", without),
        ("Short of seats", short),
        ("In a house that they did not list", unasked),
        ("Seated, though they gave no answer", silent),
        ("Closed, with nobody in them", closed),
        ("Not full", roomy),
    ):
        if names:
            yield label + f" ({len(names):,})" * (len(names) > 1) + f": {some(names)}."


def rule_sentences(problem: SeatProblem, market: Market, seats: SeatList) -> Iterator[str]:
    """The limits that were met, and what became of those who had seats before."""
    if stated := problem.limits[: problem.stated]:
        names = dict.fromkeys(f'"{limit.name or limit}"' for limit in stated)
        yield f"It meets {counted(len(stated), 'limit')}: {listed(list(names))}."
    if problem.kept:
        yield f"Seats kept from the published list: those of {people_text(len(problem.kept))}."
    if tenants := [
        i for i, owns in market.tenants.items() if i in seats and min(owns.values(), default=0) >= 1
    ]:
        moved = [i for i in tenants if market.tenants[i].keys() - seats[i].keys()]
        yield (
            f"Of {people_text(len(tenants))} who had a seat before, {len(moved):,} changed it, for "
            "nothing worse."
        )


def proof_sentences(problem: SeatProblem, goal: str, solution: BestLists) -> Iterator[str]:
    """What no list can beat, and what is left open."""
    tally = problem.tally(solution.drawn)
    keeps = ["meet the limits"] * bool(problem.stated)
    keeps += ["respect the seats held before"] * problem.has_holders
    among = f", among those that {' and '.join(keeps)}" * bool(keeps)
    order = list(counts(goal, lambda: max(tally, default=0)))
    if solution.open is None:
        figures = "; ".join(_figure(each, each.of(tally), goal, tally) for each in order[:2])
        aim = _aim(goal, tally)
        yield f"Proved: no list is better{among}. What counts, in this order: {figures}; {aim}."
        return
    count, bound = solution.open
    settled = [(each, each.of(tally)) for each in order[: order.index(count)]]
    settled += [] if bound is None else [(count, bound)]
    if figures := "; ".join(_figure(each, value, goal, tally) for each, value in settled):
        yield f"Proved: no list beats these figures{among}, taken in order: {figures}."
    yield (
        f"Not proved in time: that this list is best, with "
        f"{_figure(count, count.of(tally), goal, tally)}. A longer --time-limit may prove it, or "
        "find a better one."
    )


def _figure(count: SeatCount, value: int, goal: str, tally: Tally) -> str:
    seats = sum(number for choice, number in tally.items() if choice != LEFT_OUT)
    match count.what:
        case Counted.SEATS:
            return f"{counted(-value, 'seat')} taken"
        case Counted.LEFT_OUT:
            return f"{value:,} of them in a house that was not asked for"
        case Counted.STEPS_DOWN:
            return f"a sum of choices of {seats + value:,}"
    if goal == "first":
        better = "first choice" if count.choice == 2 else f"top-{count.choice - 1} choice"
        return counted(seats - value, better)
    return f"{value:,} at a {ordinal(count.choice)} choice or worse"


def _aim(goal: str, tally: Tally) -> str:
    worst_first = "the fewest at the worst choice, then at the next worst, and so on"
    if goal == "total":
        total = sum(choice * seats for choice, seats in tally.items())
        return f"the least sum of choices, which is {total:,}; {worst_first}"
    return worst_first if goal == "worst" else "the most first choices, then second, and so on"


def ties_sentence(solution: BestLists, seed: int) -> str:
    """How this list was chosen from among the best."""
    if solution.ties is Ties.SEED:
        text = (
            f"These limits need an integer program, so there are no chances: --seed {seed} breaks "
            "the ties among the best lists, whatever the order of the rows."
        )
        cut_short = " The time limit cut that short, so another run may give another list."
        return text + cut_short * (not solution.tie_break)
    left_to_luck = sum(
        any(chance.denominator > 1 for chance in row.values()) for row in solution.chances.values()
    )
    how = "as evenly as they can be"
    if solution.ties is Ties.PARTLY_LEXIMIN:
        how = "evenly within each period or other limit of a person's, though not across them"
    elif not left_to_luck:
        return f"Nothing was left to chance, so --seed {seed} made no difference."
    return (
        f"Among the best lists, the seats of {people_text(left_to_luck)} were drawn with --seed "
        f"{seed}. The chances are shared {how}, and equal answers have equal chances."
    )


def conflict_lines(problem: SeatProblem, conflict: Conflict) -> Iterator[str]:
    """The limits that conflict, each with the parts of it that do, and the seats that they lack."""
    parts: dict[object, dict[str, None]] = {}
    houses = {}
    for kind, *name in conflict.cited():
        if kind == "limit":
            parts.setdefault(name[0], {})[" in ".join(str(n) for n in name[1:3] if n)] = None
        elif kind == "supply":
            houses[name[0]] = f"{name[0]} ({problem.supply[str(name[0])]:,})"
    for place in conflict.places:
        limit, which = problem.limits[place], [part for part in parts.get(place, ()) if part]
        text = limit_text(limit) if place < problem.stated else printable(limit.name)
        yield f"  {text}" + f", as it bears on {listed(which)}" * bool(which)
    wanted = f"{people_text(len(problem.applicants))} want {counted(problem.wanted, 'seat')}"
    short = f" The seats that run short are those of {listed(list(houses.values()))}."
    yield f"{wanted}, each only in houses that they accept.{short * bool(houses)}"
