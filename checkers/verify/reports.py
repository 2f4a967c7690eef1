"""Documents about assignments: reports, lotteries and comparisons."""

from collections import defaultdict
from fractions import Fraction
from itertools import accumulate
from math import lcm
from random import Random
from typing import Any

from . import statements as say
from .amounts import amount
from .answer import InvalidError, about, require
from .axioms import OF_ASSIGNMENTS
from .given import GIVEN
from .kernel.market import NOTHING, UNASSIGNED, Bundle, Rows, Setting, total
from .marks import MARKS, recheck_marks, setting_of
from .outcomes import fttc_rounds, is_outcome
from .shapes import AMOUNT, FLAG, MARKET, ROWS, SEED, TEXT, Either
from .statements import Format, Lines, second_version
from .verdicts import CHECKS, recheck_verdict

IN_MARKET = {"market": MARKET, "whole?": FLAG, **GIVEN}
CHECKED = {
    "assignment": ROWS,
    "snapped?": {"precision": AMOUNT, "largest_change": AMOUNT},
    "checks": CHECKS,
}
_REPORT = {**IN_MARKET, **MARKS, "mechanism?": Either(TEXT, None), **CHECKED}
OFFERS = [{"agent": TEXT, "gives": TEXT, "gets": TEXT}]
_ROUND = {"retired": [TEXT], "cycles": [{"amount": AMOUNT, "trades": OFFERS}], "pointers": OFFERS}
REPORT = {
    "format": "fttc-report/1",
    **_REPORT,
    "assignment": Either(ROWS, None),
    "trace?": [_ROUND],
    "trace_complete?": FLAG,
    "draw?": {"seed": SEED, "assignment": ROWS, "checks": CHECKS},
}
_OUTCOME = {"probability": AMOUNT, "assignment": ROWS}
LOTTERY = {
    "format": "fttc-lottery/1",
    **_REPORT,
    "lottery": [_OUTCOME],
    "draw?": {"seed": SEED, **_OUTCOME},
}
_COMPARED = {"choices": (AMOUNT, AMOUNT, AMOUNT), "assignment": ROWS, "checks": CHECKS}
COMPARISON = {
    "format": "fttc-comparison/1",
    **IN_MARKET,
    **MARKS,
    "axioms": [TEXT],
    "mechanisms": {TEXT: Either(_COMPARED, {"refused": TEXT})},
}


def report(document: Any, s: Setting) -> Lines:
    """The assignment, its mechanism, its trace and its verdicts."""
    mechanism, place = document.get("mechanism"), say.place(s, document)
    if document["assignment"] is None:
        verdicts = {check["verdict"] for check in document["checks"].values()}
        require(verdicts <= {"unknown"}, "there are verdicts, but no assignment")
        require(not {"snapped", "trace", "trace_complete", "draw"} & set(document), "no assignment")
        yield say.unchecked(
            f"that {say.quoted(mechanism)} gave no assignment {place}",
            "there is no assignment, and so nothing to recheck",
        )
        for line in _verdicts(document, s, {}, document["checks"], "that market"):
            yield line._replace(brief="")
        return
    x = s.assignment(document["assignment"])
    feasible = "the assignment hands out exactly the supply"
    yield say.proved(f"{place}, {feasible}", feasible)
    if s.limits and "feasible" not in document["checks"].keys() - document.get("given", ()):
        keeps = "keeps" if s.keeps_limits(x) else "does NOT keep"
        yield say.proved(f"{say.where(s)}, the assignment {keeps} the limits")
    if mechanism is not None and is_outcome(mechanism, s, x):
        yield say.proved(f"{say.where(s)}, the assignment is the outcome of {mechanism}")
    elif mechanism is not None:
        yield say.unchecked(f"that the assignment is the outcome of {say.quoted(mechanism)}")
    if snapped := document.get("snapped"):
        change, precision = snapped["largest_change"], snapped["precision"]
        require(amount(change) <= amount(precision), "snapping went past its precision")
        yield say.unchecked(
            f"that the assignment was snapped from rounded amounts, each moved by at most "
            f"{change}, within a precision of {precision}"
        )
    if "trace" in document or "trace_complete" in document:
        require(mechanism == "fttc", "only the outcome of fttc has a trace")
        yield from _trace(s, document["trace"], document["trace_complete"])
    yield from _verdicts(document, s, x, document["checks"], "that assignment")


def _verdicts(document: Any, s: Setting, x: Rows, checks: Any, subject: str) -> Lines:
    for axiom, check in checks.items():
        name, verdict = say.axioms_named([axiom], document, OF_ASSIGNMENTS), check["verdict"]
        if verdict == "unknown":
            said = f"{name} is unknown, for the reason {say.quoted(check.get('reason'))}"
            yield say.unchecked(f"for {subject}, {said}", f"{name} is unknown: nothing to recheck")
            continue
        with about(axiom):
            recheck_verdict(s, x, axiom, check, axiom in document.get("given", ()))
        yield say.proved(f"for {subject} {say.where(s)}, {name} {verdict}", f"{name} {verdict}")


def _report(document: Any) -> Lines:
    s = setting_of(document)
    yield from recheck_marks(document, s)
    yield from report(document, s)
    if drawn := document.get("draw"):
        x = s.assignment(document["assignment"])
        with about("the draw"):
            y = s.assignment(drawn["assignment"])
            require(all(_rounds(s, x[i], y[i]) for i in x), "it is not the assignment, rounded")
            yield say.proved("the draw is whole, and rounds the assignment's amounts and totals")
            yield from _within_limits(s, [y], "the draw")
            yield say.unchecked(f"that the seed {drawn['seed']} gives this draw, with fair chances")
            # A tree of prices counts in the units of the assignment that it is about.
            own = setting_of({**document, **drawn, "whole": False})
            y = own.assignment(drawn["assignment"])
            for line in _verdicts(document, own, y, drawn["checks"], "the draw"):
                yield line._replace(brief=f"the draw: {line.brief}")


def _trace(s: Setting, trace: Any, complete: bool) -> Lines:
    if s.limits:
        extent = f"{'all' if complete else 'the first'} {say.counted(len(trace), 'round')}"
        yield say.unchecked(f"that the trace is {extent} of fttc under the limits")
        return
    rounds, shown = fttc_rounds(s), 0
    for number, stated in enumerate(trace, start=1):
        retired, cycles, pointers = next(rounds, (None, None, None))
        trades = [(amount(c["amount"]) * s.scale, c["trades"]) for c in stated["cycles"]]
        same = (stated["retired"], trades) == (retired, cycles)
        require(same and stated["pointers"] in ([], pointers), f"round {number} is not fttc's")
        shown += bool(stated["pointers"])
    require(complete == (next(rounds, None) is None), '"trace_complete" is wrong')
    yield say.proved(
        f"{say.where(s)}, the trace is {'all' if complete else 'only the first'} "
        f"{say.counted(len(trace), 'round')} of fttc, with the pointers of {shown}"
    )


def _lottery(document: Any) -> Lines:
    s, outcomes = setting_of(document), document["lottery"]
    yield from recheck_marks(document, s)
    yield from report(document, s)
    chances = [amount(outcome["probability"]) for outcome in outcomes]
    require(all(chances) and sum(chances) == 1, "the probabilities do not add up to 1")
    tickets = lcm(*(chance.denominator for chance in chances))
    shares = [int(chance * tickets) for chance in chances]
    draws = [s.assignment(outcome["assignment"]) for outcome in outcomes]
    for i, row in s.assignment(document["assignment"]).items():
        share_of: dict[frozenset[Any], int] = defaultdict(int)
        for share, y in zip(shares, draws, strict=True):
            share_of[frozenset(y[i].items())] += share
        require(all(_rounds(s, row, dict(y)) for y in share_of), "a draw is not the mean, rounded")
        summed = total({h: share * units for h, units in y} for y, share in share_of.items())
        mean_is_row = summed == {h: tickets * units for h, units in row.items()}
        require(mean_is_row, "the lottery's mean is not the assignment")
    yield say.proved(
        f"{say.where(s)}, the assignment is the mean of the lottery over "
        f"{say.counted(len(draws), 'whole assignment')}, which round its amounts and totals",
        "the lottery's mean is the assignment",
    )
    yield from _within_limits(s, draws, "every outcome of the lottery")
    if drawn := document.get("draw"):
        random = Random(int(drawn["seed"]))
        while (ticket := random.getrandbits(tickets.bit_length())) >= tickets:
            pass
        k = sum(end <= ticket for end in accumulate(shares))
        stated = amount(drawn["probability"]), s.assignment(drawn["assignment"])
        require(stated == (chances[k], draws[k]), "the draw is not the one that its seed picks")
        yield say.proved(f"the draw is outcome {k + 1}, which the seed {drawn['seed']} picks")


def _within_limits(s: Setting, draws: list[Any], subject: str) -> Lines:
    if s.limits:
        require(all(map(s.keeps_limits, draws)), "a draw breaks a limit")
        yield say.proved(f"{say.where(s)}, {subject} keeps the limits")


def _rounds(s: Setting, row: Bundle, drawn: Bundle) -> bool:
    """Whether each amount of a drawn row, and its total, is the row's rounded up or down."""
    pairs = [(row.get(h, 0), drawn.get(h, 0)) for h in {*row, *drawn}]
    pairs.append((sum(row.values()), sum(drawn.values())))
    return all(got % s.scale == 0 and -s.scale < got - mean < s.scale for mean, got in pairs)


def _comparison(document: Any) -> Lines:
    axioms, s = say.axioms_named(document["axioms"], document, OF_ASSIGNMENTS), setting_of(document)
    yield from recheck_marks(document, s)
    for name, outcome in document["mechanisms"].items():
        if "refused" in outcome:
            yield say.unchecked(
                f"that {say.quoted(name)} has no outcome to check for {axioms}, "
                f"{say.place(s, document)}, because {say.quoted(outcome['refused'])}"
            )
            continue
        with about(name):
            require(set(outcome["checks"]) == set(document["axioms"]), "other axioms are checked")
            row = {**document, **outcome, "mechanism": name}
            own = setting_of(row)
            for is_proved, sentence, brief in (*report(row, own), _choices(row, own)):
                brief = brief and f"{name:.60}: {brief}"
                yield say.Line(is_proved, f"in the row {say.quoted(name)}: {sentence}", brief)


def _choices(row: Any, s: Setting) -> say.Line:
    x = {i: held for i, held in s.assignment(row["assignment"]).items() if i != UNASSIGNED}
    everything = sum(total(x.values()).values()) or 1

    def acceptable(i: str, h: str) -> bool:
        return h != NOTHING and s.accepts(i, h)

    for counting, counts in ("every house", lambda i, h: True), ("acceptable houses", acceptable):
        held = total({s.rank(i, h): units} for i in x for h, units in x[i].items() if counts(i, h))
        shares = [Fraction(held.get(k, 0), everything) for k in range(3)]
        if list(map(amount, row["choices"])) == shares:
            stated = "the shares of the first three choices are as stated"
            return say.proved(f"{stated}, counting {counting}")
    raise InvalidError("the shares of choices are off")


FORMATS = {
    "fttc-report/1": Format(REPORT, _report),
    "fttc-lottery/1": Format(LOTTERY, _lottery),
    "fttc-comparison/1": Format(COMPARISON, _comparison),
    "fttc-report/2": Format(second_version(REPORT), _report),
    "fttc-lottery/2": Format(second_version(LOTTERY), _lottery),
    "fttc-comparison/2": Format(second_version(COMPARISON), _comparison),
}
