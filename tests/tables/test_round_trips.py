import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from xlsxwriter import Workbook

from fttc_exact import InputError, Market, read_market, sizes
from fttc_exact.formats import grids
from tests.tables import writers

pytestmark = pytest.mark.filterwarnings("ignore::fttc_exact.errors.ReadingNote")

HOUSES = [
    ["Art", "Bio", "Lab B", "Café", "Art, craft", '13" pad', "図書館", "Chair", "Reviewer"],
    [str(k) for k in range(1, 13)],
    [f"Project {k}" for k in range(1, 13)],
]
AGENTS = [
    ["Ana", "Bo", "Lee, Cy", "Max", "Zoë", "O'Neil", "田中", "Mark", "Di Wu", "Wu Di"],
    [str(k) for k in range(1, 13)],
    [f"s{k}" for k in range(1, 13)],
]


@st.composite
def profiles(draw):
    """Houses, and rankings with ties that may stop early. Somebody ranks every house."""
    pools = (draw(st.sampled_from(names)) for names in (HOUSES, AGENTS))
    houses, agents = (
        draw(st.lists(st.sampled_from(pool), min_size=2, max_size=8, unique=True)) for pool in pools
    )
    stated = {}
    for agent in agents:
        length = draw(st.integers(1, len(houses))) if stated else len(houses)
        stated[agent] = ranking = []
        for house in draw(st.permutations(houses))[:length]:
            if not ranking or draw(st.integers(0, 3)) < 3:
                ranking.append([])
            ranking[-1].append(house)
    return houses, stated


def save(rows, folder, kind):
    if kind == "xlsx":
        with Workbook(folder / "t.xlsx", {"in_memory": True}) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        return folder / "t.xlsx"
    with open(folder / "t.csv", "w", newline="", encoding="utf-8") as stream:
        csv.writer(stream, delimiter=kind).writerows(rows)
    return folder / "t.csv"


def classes(market):
    return [(i, list(map(set, p.classes))) for i, p in market.preferences.items()]


@pytest.mark.parametrize("layout", writers.LAYOUTS)
@settings(max_examples=25)
@given(profile=profiles(), kind=st.sampled_from([",", ";", "\t", "xlsx"]))
def test_a_market_written_in_any_layout_is_read_back(tmp_path_factory, layout, profile, kind):
    houses, stated = profile
    path = save(layout(houses, stated), tmp_path_factory.getbasetemp(), kind)
    meant = {"houses": houses, "agents": {i: {"prefers": r} for i, r in stated.items()}}
    read = read_market(path, **writers.flags_for(layout, houses))
    assert classes(read) == classes(Market.from_dict(meant))


@pytest.mark.parametrize("kind", [",", "xlsx"])
@pytest.mark.parametrize("layout", writers.LAYOUTS)
def test_every_layout_is_held_to_the_limit_on_pairs(tmp_path, monkeypatch, layout, kind):
    houses = [f"h{k}" for k in range(40)]
    stated = {f"s{k}": [[houses[k]], [houses[k - 1]]] for k in range(40)}
    path, flags = save(layout(houses, stated), tmp_path, kind), writers.flags_for(layout, houses)
    assert len(read_market(path, **flags).houses) == 40
    for module in sizes, grids:
        monkeypatch.setattr(module, "MAX_PAIRS", 40 * 40 - 1)
    with pytest.raises(InputError, match="limit of 1,599 agent-house pairs"):
        read_market(path, **flags)
