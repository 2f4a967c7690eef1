"""The certified core verdict beside one floating-point mixed-integer program."""

from random import Random
from statistics import median

import highspy
import numpy as np

from benchmarks.forms import form_with_spare_seats
from benchmarks.measuring import DATA, Rows, agree, data_names, real_market, timed
from checkers import check, verify
from checkers.blocking.candidates import Gain, blocking_question
from checkers.blocking.flow_model import FlowModel
from fttc_exact import Assignment, Market, fttc, read_market
from fttc_exact.deadline import DEFAULT_SECONDS, Seconds
from fttc_exact.model.random_markets import random_market
from fttc_exact.model.shuffle import shuffled

_GAIN = 1e-4
_KINDS = {2: "halves", 3: "thirds", 5: "fifths", None: "equal division"}


def float_verdict(market: Market, x: Assignment) -> str:
    """Is there a coalition in which all gain 1e-4? It uses the checker's own sparse model."""
    question = blocking_question(market, x, Gain.EVERY)
    model = FlowModel(question, range(len(market.agents)))
    someone = model.add_row()
    for j, column in model.member.items():
        model.columns[column] |= {model.gain_row[j]: -_GAIN, someone: 1}
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", float(DEFAULT_SECONDS.seconds))
    for row in range(model.rows):
        highs.addRow(float(row == someone), np.inf, 0, [], [])
    for column in model.columns:
        highs.addCol(0, 0, np.inf, len(column), list(column), list(column.values()))
    for column in model.member.values():
        highs.changeColBounds(column, 0, 1)
        highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
    highs.run()
    status = highspy.HighsModelStatus
    return {status.kOptimal: "fails", status.kInfeasible: "holds"}.get(
        highs.getModelStatus(), "unknown"
    )


def certified(market: Market, limit: Seconds = DEFAULT_SECONDS) -> tuple[float, str]:
    x = fttc(market)
    seconds, report = timed(lambda: check(market, x, "core", time_limit=limit))
    agree(report["core"].verdict == "unknown" or verify(report), "the certificate")
    return seconds, report["core"].verdict.value


def both(market: Market) -> tuple[float, str, float, str]:
    x = fttc(market)
    theirs, guess = timed(lambda: float_verdict(market, x))
    ours, verdict = certified(market)
    agree(guess == verdict or "unknown" in (guess, verdict), "the core")
    return theirs, guess, ours, verdict


def real_files() -> Rows:
    yield ["market", "float program, s", "says", "certified, s", "verdict"]
    totals = np.zeros(2)
    for name in data_names():
        theirs, guess, ours, verdict = both(real_market(name))
        if "unknown" not in (guess, verdict):
            totals += theirs, ours
        yield [name, f"{theirs:.2f}", guess, f"{ours:.2f}", verdict]
    ratio = f"{totals[0] / totals[1]:.1f} times as fast"
    yield ["those that both decide", f"{totals[0]:.1f}", "", f"{totals[1]:.1f}", ratio]


def spare_seats() -> Rows:
    """Forms of 200 students, each checked within ten seconds."""
    yield ["forms", "holds", "fails", "unknown", "median, s", "longest, s"]
    families = {
        f"{courses} courses, {seats} seats a student": [
            form_with_spare_seats(Random(seed), 200, courses, seats) for seed in range(20)
        ]
        for courses, seats in ((20, 1.2), (20, 1.05), (20, 1.5), (10, 1.2), (40, 1.2))
    }
    if (folder := DATA.parent / "markets" / "spare-seats").is_dir():
        form = read_market(folder / "form.csv", supply=folder / "seats.csv", endow="seat")
        families = {"spare-seats": [form], **families}
    for name, forms in families.items():
        seconds, verdicts = zip(*(certified(shuffled(form, 1), 10) for form in forms), strict=True)
        counts = map(verdicts.count, ("holds", "fails", "unknown"))
        yield [name, *counts, f"{median(seconds):.2f}", f"{max(seconds):.1f}"]


def random_markets() -> Rows:
    yield [
        "agents",
        "endowments",
        "float: decided",
        "total, s",
        "certified: decided",
        "total, s",
        "median, s",
    ]
    for n, count in (20, 20), (50, 10), (100, 4):
        for parts, kind in _KINDS.items():
            results = [
                both(random_market(Random(seed), n, denominator=parts)) for seed in range(count)
            ]
            theirs, guesses, ours, verdicts = zip(*results, strict=True)
            decided = [
                f"{count - said.count('unknown')} of {count}" for said in (guesses, verdicts)
            ]
            yield [
                n,
                kind,
                decided[0],
                f"{sum(theirs):.1f}",
                decided[1],
                f"{sum(ours):.1f}",
                f"{median(ours):.2f}",
            ]
