"""The commands about one assignment: run, check, compare and lottery."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from itertools import islice

from checkers.axioms import find_axioms
from checkers.checking import require_whole, run_checks, solved_by, unknown
from checkers.language.axiom import Axiom
from checkers.mechanisms import (
    CORE,
    MECHANISMS,
    Mechanism,
    Proofs,
    find_mechanism,
    outcome_with_proofs,
)
from checkers.report import Report
from checkers.verdict import Check, Verdict
from checkers.verify import InvalidError, examine
from fttc_cli.commands.reading import load_market
from fttc_cli.console import Console
from fttc_cli.results import remarks
from fttc_cli.results.run import ON_CHANCES, Draw, NoOutcome, Run
from fttc_exact import Assignment, InputError, Market
from fttc_exact.deadline import LimitReachedError, keeping_back, off_the_clock
from fttc_exact.errors import located
from fttc_exact.formats import read_assignment_in
from fttc_exact.formats.json_text import read_json
from fttc_exact.lotteries.decomposition import draw, require_whole_supply, steps
from fttc_exact.mechanisms.rounds import Round
from fttc_exact.model.seating import (
    one_seat_each,
    people,
    seated,
    with_room_to_go_without,
)
from fttc_exact.model.shuffle import shuffled
from fttc_exact.views.blocks import Text, Trace

_MOST_ROUNDS_IN_A_PAGE = 201
_SHARE_OF_TIME_TO_RECHECK = 1 / 3
# The other axioms weigh chances against chances, and say nothing of one draw.
_OF_A_DRAW = "feasible", "efficiency", "rank-efficiency", "stable"
_UNKNOWN = 3
_NOT_VERIFIED = "Not verified: the time limit was reached. fttc verify rechecks a .json report."


def run(args: Namespace, console: Console) -> int:
    mechanism = find_mechanism(args.mechanism)
    if args.trace and not mechanism.rounds:
        raise InputError("--trace records the rounds of fttc, and of no other mechanism")
    seed, as_read = _seed(args), load_market(args)
    market, for_seats = _in_order(as_read, args), args.draw or args.endow == "seat"
    axioms = _axioms(args, market)
    _note(console, remarks.on_endowment(market, args.endow))
    _note(console, remarks.on_priorities(market, mechanism))
    try:
        with located(file=args.market), console.progress(f"running {mechanism.name}"):
            if args.draw:
                require_whole_supply(market.supply)
            market, x, proofs = _outcome(mechanism, market)
            if args.whole:
                require_whole(x, "gets")
    except LimitReachedError as error:
        if args.json:
            stopped = {axiom.name: unknown(axiom, error) for axiom in axioms}
            console.print_json(NoOutcome(market, mechanism.name, stopped, args.shuffle))
        raise
    report = Report(market, x, {}, args.whole, mechanism.name)
    result = Run(report, people(as_read), for_seats, args.shuffle)
    if seed is not None:
        console.keep(result._replace(as_list=False), code=_UNKNOWN)
        with located(file=args.market), console.progress("drawing"), _clock(bool(market.limits)):
            result = result._replace(draw=_draw(market, x, seed, axioms))
    console.keep(result, result.seats, _UNKNOWN)
    with keeping_back(_SHARE_OF_TIME_TO_RECHECK if for_seats else 0):
        checks = run_checks(
            market, x, axioms, args.whole, {} if args.whole or args.solver == "pulp" else proofs
        )
        result = _show_checks(result, axioms, checks, console)
    console.keep(result, result.seats)
    result = _conclude(result, mechanism, console)
    if mechanism.rounds and (args.trace or console.kind.startswith(".htm")):
        with console.progress("recording the rounds"):
            trace = _trace(market, mechanism.rounds, None if args.trace else _MOST_ROUNDS_IN_A_PAGE)
        result = result._replace(trace=trace)
        if args.trace:
            console.show([Text(""), trace])
    if for_seats:
        console.keep(result._replace(remarks=(*result.remarks, _NOT_VERIFIED)), result.seats)
        try:
            with console.progress("rechecking"):
                verified = _verified(result)
        except InvalidError as error:
            console.note(f"fttc: the verifier rejects this report, which is our fault: {error}")
            return 1
        result = _remark(result, [verified], console)
    console.finish(result, result.seats)
    return 0


def check(args: Namespace, console: Console) -> int:
    market, x = _load_assignment(args, args.assignment, load_market(args))
    axioms = _axioms(args, market)
    if args.whole:
        with located(file=args.assignment):
            require_whole(x, "gets")
    result = Run(Report(market, x, {}, args.whole), as_list=args.endow == "seat")
    result = _show_checks(result, axioms, run_checks(market, x, axioms, args.whole), console)
    result = _remark(result, remarks.on_list(result.report), console)
    console.finish(result, result.seats)
    if result.report.failed():
        return 1
    return (
        _UNKNOWN if any(each.verdict is Verdict.UNKNOWN for each in result.report.values()) else 0
    )


def compare(args: Namespace, console: Console) -> int:
    from checkers.comparison import compare as compare_mechanisms

    names = args.mechanism.split(",") if args.mechanism else MECHANISMS
    mechanisms = [find_mechanism(name.strip()) for name in names]
    market = _in_order(load_market(args), args)
    axioms = _axioms(args, market)
    _note(console, remarks.on_endowment(market, args.endow))
    with console.progress("comparing"):
        comparison = compare_mechanisms(market, mechanisms, axioms, args.whole)
    return console.present(replace(comparison, shuffle=args.shuffle))


def lottery(args: Namespace, console: Console) -> int:
    from fttc_cli.results.lottery import Lottery

    seed, market = _seed(args), load_market(args)
    with located(file=args.market):
        if args.assignment is None and not (
            args.market.lower().endswith(".json") and read_json(args.market).get("assignment")
        ):
            raise InputError(
                "there is no assignment here. Give the report that fttc run -o writes."
            )
        market, x = _load_assignment(args, args.assignment or args.market, market)
        with console.progress("building the lottery"):
            outcomes = list(steps(x))
    drawn = None if seed is None else draw(x, seed, outcomes)
    result = Lottery(market, x, outcomes, seed, drawn, as_list=args.endow == "seat")
    console.show(result.outline())
    console.finish(result, result.seats)
    return 0


def _outcome(mechanism: Mechanism, market: Market) -> tuple[Market, Assignment, Proofs]:
    """With the market that holds it: one with more `(nothing)`, if so many are left without."""
    with _clock(mechanism is CORE or any(limit.or_none for limit in market.limits)):
        if mechanism.pools_supply and one_seat_each(market):
            return *seated(market, mechanism(with_room_to_go_without(market)).held), {}
        return market, *outcome_with_proofs(mechanism, market)


def _clock(is_search: bool) -> AbstractContextManager[None]:
    """The default time limit is for searches. Other work is sure to end."""
    return nullcontext() if is_search else off_the_clock()


def _axioms(args: Namespace, market: Market) -> list[Axiom]:
    return solved_by(args.solver, find_axioms(args.axioms, market=market))


def _seed(args: Namespace) -> int | None:
    """The seed of the draw, if there is to be one."""
    if args.seed is not None and not args.draw:
        raise InputError("--seed is for --draw")
    if args.seed is None and args.draw:
        from secrets import randbits

        return randbits(48)
    return None if args.seed is None else int(args.seed)


def _in_order(market: Market, args: Namespace) -> Market:
    return market if args.shuffle is None else shuffled(market, args.shuffle)


def _load_assignment(args: Namespace, file: str, market: Market) -> tuple[Market, Assignment]:
    if args.precision is not None and not args.snap:
        raise InputError("--precision is for --snap")
    return read_assignment_in(
        file, market, snap=args.snap, precision=args.precision, encoding=args.encoding
    )


def _draw(market: Market, x: Assignment, seed: int, axioms: Sequence[Axiom]) -> Draw:
    """The same draw as `fttc lottery` makes from the report, whose rows are in order."""
    seats = draw(x.in_house_order(), seed).assignment
    checks = run_checks(market, seats, [axiom for axiom in axioms if axiom.source in _OF_A_DRAW])
    return Draw(seed, Report(market, seats, dict(checks)))


def _show_checks(
    empty: Run, axioms: Sequence[Axiom], checks: Iterator[tuple[str, Check]], console: Console
) -> Run:
    """Show the assignment at once, and then each verdict as it comes."""
    console.show(empty.heading())
    console.show(empty.report.shares())
    report, width = empty.report, max((len(axiom.name) for axiom in axioms), default=0)
    for axiom in axioms:
        caption = ON_CHANCES if empty.draw and not report.checks else ""
        with console.progress(f"checking {axiom.name}"):
            report = replace(report, checks={**report.checks, axiom.name: next(checks)[1]})
        console.show([report.verdicts([axiom.name], width, caption)])
    return empty._replace(report=report)


def _conclude(result: Run, mechanism: Mechanism, console: Console) -> Run:
    """Show the draw, and what else an organiser should know."""
    market, x = result.report.market, result.report.assignment
    result = _remark(result, remarks.on_blocking(result.report, mechanism), console)
    on_order = remarks.on_order(market, x, mechanism) if result.shuffle is None else ()
    if not result.as_list:
        _note(console, on_order)
        return result
    if result.draw:
        console.show([Text(""), *result.drawn()])
        result = _remark(result, remarks.on_repeating(mechanism), console)
    else:
        result = _remark(result, remarks.on_chances(x), console)
    return _remark(result, [*remarks.on_totals(market, x, mechanism), *on_order], console)


def _remark(result: Run, sentences: Iterable[str], console: Console) -> Run:
    for sentence in sentences:
        console.show([Text(""), Text(sentence)])
        result = result._replace(remarks=(*result.remarks, sentence))
    return result


def _note(console: Console, sentences: Iterable[str]) -> None:
    for sentence in sentences:
        console.note(f"note: {sentence}")


def _trace(market: Market, rounds: Callable[[Market], Iterator[Round]], most: int | None) -> Trace:
    recorded: list[Round] = []
    with suppress(LimitReachedError):
        recorded.extend(islice(rounds(market), most))
    return Trace(market, recorded, complete=bool(recorded) and not recorded[-1].cycles)


def _verified(result: Run) -> str:
    """What the verifier makes of the command's own document."""
    answer = examine(result._replace(trace=None).to_dict())
    seats = ", and that the drawn seats round the chances" * bool(result.draw)
    rest = f" It did not check: {'; '.join(answer.unchecked)}." * bool(answer.unchecked)
    return f"Verified: the verifier rechecked each certificate{seats}.{rest}"
