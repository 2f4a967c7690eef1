"""Damaged input gives a result or a clear error, within caps. FTTC_FUZZ multiplies the rounds."""

import json
import os
import random
import signal
import tracemalloc
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from fttc_exact import InputError, Market, read_assignment, read_market
from fttc_exact.model.amounts import parse_amount
from tests.support import MARKETS
from tests.tables.test_kinds import READ, table

pytestmark = [
    pytest.mark.filterwarnings("ignore::fttc_exact.errors.ReadingNote"),
    pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="the cap on time needs a timer"),
]

ROUNDS = int(100 * float(os.environ.get("FTTC_FUZZ", 1)))
CAP_SECONDS, CAP_BYTES = 10, 300_000_000
SAMPLES = Path(__file__).with_name("samples")
PIECES = [
    *",;\t|\n\"'[]{}()>~:#/%.-= \0\ufeff\r@²½٣",
    *("", "0", "1", "-1", "1e999999", "1/0", "9" * 5000, "NaN", "1st", "choice 1", "rank", "yes"),
    *("Name", "Total", "capacity", "Timestamp", "3/4/2025 9:01", "project", "Art", "null", "\n\n"),
]
FLAGS = [
    *[{}] * 8,
    *({"prefs": kind} for kind in ("ranks", "scores", "choices", "long")),
    *({flag: f"#{k}"} for flag in ("agent_column", "columns", "ignore") for k in (1, 2, 3)),
    *({"transpose": True}, {"scale": "1>2>3"}, {"never": "1"}, {"filler": "Art"}, {"keep": "last"}),
    *({"agent_column": ""}, {"columns": "#2,#3"}, {"supply_column": "#2"}),
    *({"no_headings": True}, {"headings": True}, {"priorities": "#2"}, {"seats_each": "#2"}),
]
TABLES = [table(text) for cases in READ.values() for text, _ in cases] + [
    path.read_text("utf-8") for path in sorted(SAMPLES.glob("*alone*/table.csv"))
]
SIDES = [path.read_text() for path in sorted(SAMPLES.glob("*/seats.csv"))] + [
    "Art,Bio,Chem\n2,1,3\n",
    "agent,house,amount\nAna,Art,1\nBo,Bio,1/2\nBo,Chem,0.5\n",
    "agent,Art,Bio,Chem\nAna,1,0,0.5\nBo,0,1,1/2\n",
    "name,agents,houses,per,min,max,or none\na,Ana; Bo,Art,Year,1,2,yes\nb,Year=2,,,,GPA,\n",
    "rank   Art  Bio\nAna    1    2\n# late\nBo          1\n",
]
PREFLIB = [
    "# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 3\n# ALTERNATIVE NAME 1: a\n2: 3,{2,1}\n1: 1\n",
    "3\n1,a\n2,b\n3,c\n3,3,2\n2,3,{1,2}\n1,{1,2,3}\n",
]


def damaged(text, dice):
    for _ in range(dice.randint(1, 4)):
        start = dice.randrange(len(text) + 1)
        end = start + dice.choice([0, 0, 1, 3, 10, 40])
        other = dice.randrange(len(text) + 1)
        text = text[:start] + dice.choice([*PIECES, *[text[other : other + 12]] * 9]) + text[end:]
    return text


@contextmanager
def capped(what, memory=True):
    """Stops a parser that hangs. The clock is the process's own, so a busy machine is no cause."""

    def stop(*_):
        pytest.fail(f"no answer to {what!r:.300}")

    before = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, CAP_SECONDS)
    if memory:
        tracemalloc.start()
    try:
        with suppress(InputError):
            yield
        assert tracemalloc.get_traced_memory()[1] < CAP_BYTES
    except Exception as error:
        error.add_note(f"The input was {what!r:.600}")
        raise
    finally:
        tracemalloc.stop()
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def test_damaged_amounts_and_rankings_are_read_or_refused():
    dice = random.Random(1)
    for _ in range(ROUNDS):
        with capped(text := damaged(dice.choice(["1 1/2", "2.5e-3", "25%"]), dice)):
            assert parse_amount(text) >= 0
        with capped(text := damaged("a > b ~ c", dice)):
            market = Market.from_dict({"houses": list("abc"), "agents": {"1": {"prefers": text}}})
            assert sorted(market.preferences["1"].rank) == list("abc")


@pytest.mark.parametrize(
    ("name", "seeds"),
    [("m.toi", PREFLIB), ("m.json", [p.read_text() for p in sorted(MARKETS.glob("*.json"))])],
    ids=["preflib", "json"],
)
def test_a_damaged_market_file_is_read_or_refused(saved, name, seeds):
    dice = random.Random(2)
    for _ in range(ROUNDS):
        with capped(text := damaged(dice.choice(seeds), dice)):
            market = read_market(saved(text, name))
            assert Market.from_dict(json.loads(json.dumps(market.to_dict()))) == market


def test_a_damaged_table_is_read_or_refused(saved):
    dice = random.Random(3)
    for _ in range(2 * ROUNDS):
        text, flags = damaged(dice.choice(TABLES), dice), dice.choice(FLAGS) | dice.choice(FLAGS)
        with capped((text, flags)):
            encoding = dice.choice(["utf-8", "utf-8", "utf-8", "utf-16", "cp1252"])
            assert read_market(saved(text.encode(encoding, "replace")), **flags).agents


def test_a_damaged_side_file_or_assignment_is_read_or_refused(saved):
    dice, choices = random.Random(4), saved(TABLES[0])
    market = read_market(choices, endow="seat")
    for _ in range(ROUNDS):
        side = saved(text := damaged(dice.choice(SIDES), dice), "side.csv")
        with capped(text):
            role = dice.choice(["supply", "supply", "endowments", "limits", "priorities"])
            assert read_market(choices, **{role: side}).agents == ("Ana", "Bo")
        with capped(text):
            x = read_assignment(side, market)
            assert market.assignment(x.held) == x


def test_a_damaged_workbook_is_read_or_refused(tmp_path):
    dice = random.Random(5)
    for _ in range(ROUNDS // 2):
        with zipfile.ZipFile(dice.choice(sorted(SAMPLES.glob("*/*.xlsx")))) as archive:
            parts = {name: archive.read(name).decode() for name in archive.namelist()}
        name = dice.choice([name for name in parts if "sheet" in name or "book" in name])
        pieces = parts[name].replace(">", '">"').replace("<", '"<"').split('"')
        changed = dice.choice([piece for piece in pieces if 0 < len(piece) < 12])
        parts[name] = parts[name].replace(changed, dice.choice(PIECES), dice.randint(1, 3))
        with zipfile.ZipFile(tmp_path / "b.xlsx", "w") as archive:
            for part, text in parts.items():
                archive.writestr(part, text)
        with capped(parts[name][-600:]):
            assert read_market(tmp_path / "b.xlsx").agents


@pytest.mark.parametrize("unit", [" ", "1", "a", "1 ", "[", "a - ", "rank ", "(", "a~", "-", "{"])
def test_no_pattern_backtracks_on_a_long_run(saved, unit):
    run = unit * (120_000 // len(unit)) + "!"
    for name, text in [
        ("t.csv", f"rank,x{run},b\ns1,1,2\n"),
        ("t.csv", f"rank,a,b\ns1,1,1{run}\ns2,1,2\n"),
        ("t.csv", f"who,ranking\n1{run},a{run}\ns2,b\n"),
        ("m.toi", f"# ALTERNATIVE NAME 1: a\n1: 1,{run}}}\n"),
        ("m.toi", f"# ALTERNATIVE NAME 1: a\n1: 1{run}{{\n"),
        ("m.json", f"```{run}\n```"),
    ]:
        with capped(text, memory=False):
            assert read_market(saved(text, name)).agents
    with capped(run, memory=False):
        assert parse_amount("1" + run[-19_000:]) >= 0
