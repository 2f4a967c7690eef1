"""Best lists beside scripts that only find a list, and draws from the chances of FTTC."""

import csv
import re
import sys
from importlib import import_module
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.costs import cost
from benchmarks.growth import scaled_wpi
from benchmarks.measuring import FTTC, Rows, agree

_PEERS = Path(__file__).with_name("seat_peers.py")


def random_form(folder: Path, students: int, houses: int, seats: int) -> list[object]:
    """Three to six choices each. The most popular house is several times as wanted as the least."""
    random, names = Random(1), [f"Course {k}" for k in range(houses)]
    appeal = [(k + 3) ** -0.8 for k in range(houses)]
    form = [["Name", *(f"Choice {k}" for k in range(1, 7))]]
    for student in range(students):
        listed = list(dict.fromkeys(random.choices(names, appeal, k=20)))[: random.randint(3, 6)]
        form.append([f"Student {student}", *listed, *[""] * (6 - len(listed))])
    supply = [["Course", "Seats"], *([name, seats] for name in names)]
    for name, rows in ("form.csv", form), ("supply.csv", supply):
        with open(folder / name, "w", newline="") as stream:
            csv.writer(stream).writerows(rows)
    return [folder / "form.csv", "--supply", folder / "supply.csv"]


def best_lists() -> Rows:
    """Whole commands. Ours also finds the chances, draws and verifies."""
    for peer in "ortools", "scipy":
        import_module(peer)
    yield ["form", "peer", "peer, CPU s", "fttc seats, CPU s", "ours / peer's", "MB"]
    for name, peer, make in (
        ("wpi-2017", "ortools", lambda folder: scaled_wpi(folder, 1)),
        ("9,000 by 100", "ortools", lambda folder: random_form(folder, 9000, 100, 95)),
        ("20,000 by 400", "ortools", lambda folder: random_form(folder, 20_000, 400, 53)),
        ("wpi-2017 ten times over", "scipy", lambda folder: scaled_wpi(folder, 10)),
    ):
        with TemporaryDirectory() as folder:
            form, flag, supply = make(Path(folder))
            theirs = cost(sys.executable, _PEERS, peer, form, supply)
            ours = cost(FTTC, "seats", form, flag, supply, "--seed", 1, "-o", Path(folder, "l.csv"))
        total = re.findall(r"sum of choices, which is ([\d,]+)", ours.printed)[0].replace(",", "")
        agree(total == theirs.printed.strip(), "the least sum of choices")
        times = theirs.seconds, ours.seconds, ours.seconds / theirs.seconds
        yield [name, peer, *(f"{each:.2f}" for each in times), f"{ours.megabytes:.0f}"]


def houses_that_may_close() -> Rows:
    """250 students and 20 houses, with the proof and its rechecking."""
    yield ["seats", "minimum", *(f"{goal}, CPU s" for goal in ("total", "worst", "first"))]
    for seats, minimum in (16, 10), (20, 12), (25, 15), (30, 20):
        row: list[object] = [seats, minimum]
        for goal in "total", "worst", "first":
            with TemporaryDirectory() as folder:
                flags = "--minimum", minimum, "--may-close", "--goal", goal, "--seed", 1
                run = cost(FTTC, "seats", *random_form(Path(folder), 250, 20, seats), *flags)
            agree("Proved: no list is better" in run.printed, "whether the proof closes")
            row.append(f"{run.seconds:.1f}")
        yield row


def large_draws() -> Rows:
    yield ["agents", "run --draw, CPU s", "MB", "lottery --draw, CPU s", "MB"]
    with TemporaryDirectory() as folder:
        report, draw = Path(folder, "report.json"), ["--draw", "--seed", 7, "--seats"]
        ran, drew = Path(folder, "run.csv"), Path(folder, "lottery.csv")
        for times in 1, 10:
            market = *scaled_wpi(Path(folder), times), "--endow", "seat"
            run = cost(FTTC, "run", *market, "--axioms", "ir,efficiency", "-o", report, *draw, ran)
            lottery = cost(FTTC, "lottery", report, *draw, drew)
            agree(ran.read_text() == drew.read_text(), "the seats")
            costs = (f"{figure:.1f}" for each in (run, lottery) for figure in each[:2])
            yield [len(ran.read_text().splitlines()) - 1, *costs]
