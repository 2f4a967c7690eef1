import json
import shutil
from itertools import combinations
from pathlib import Path
from random import Random

import pytest

from fttc_cli.views.page import html_page
from fttc_exact.model.random_markets import random_market
from fttc_exact.views.blocks import Edge, Graph, Node
from tests.cli.conftest import HOSTILE, WORKSHOPS
from tests.support import MARKETS, ROOT

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")


@pytest.fixture
def opened(fttc):
    """Runs a command and opens its page. The page may load nothing else, and raise nothing."""
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        page, events = driver.chromium.launch(executable_path=CHROMIUM).new_page(), []
        for kind in "pageerror", "dialog":
            page.on(kind, lambda event: events.append(event))
        page.on("request", lambda r: r.url.endswith("page.html") or events.append(r))

        def open_page(*arguments):
            if arguments:
                assert fttc(*arguments, "-o", "page.html").code == 0
            page.goto(Path("page.html").resolve().as_uri())
            return page

        yield open_page
        assert events == []


def test_verdicts_come_first_and_rounds_step_by_keyboard(opened):
    page = opened("run", MARKETS / "theorem-4-three-agents.json")
    assert "✗ fails" in page.locator("table").first.inner_text()
    assert page.locator(".charts svg .gain").count() == 2
    assert page.locator(".heat").first.locator("td").all_inner_texts()[:3] == ["1/2", "", "1/2"]
    for _ in range(10):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.type") == "range":
            break
    shown = page.locator(".round:visible figcaption")
    assert shown.inner_text().startswith("Round 1")
    page.keyboard.press("ArrowRight")
    assert shown.inner_text().startswith("Round 2")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert shown.inner_text().startswith("At the end")


def test_names_stay_text(opened, hostile_market):
    for command in "run", "compare":
        page = opened(command, hostile_market, "--axioms", "all")
        assert page.locator("script").count() == 1
        assert all(name in page.locator("main").text_content() for name in HOSTILE[:4])


def test_a_thousand_agents_fit_on_a_few_screens(opened):
    Path("large.json").write_text(
        json.dumps(random_market(Random(0), 1000, denominator=1).to_dict())
    )
    page = opened("run", "large.json", "--axioms", "ir")
    assert page.locator(".bundles").first.locator("tbody tr").count() == 1000
    width, height = page.evaluate("[document.body.scrollWidth, document.body.scrollHeight]")
    assert width <= page.viewport_size["width"]
    assert height < 5 * page.viewport_size["height"]


def test_the_ledger_unfolds_each_claim(opened):
    page = opened("replay")
    assert "refuted" in page.locator("tr", has_text="theorem-4").first.inner_text()
    page.locator("summary", has_text="theorem-4").press("Enter")
    assert page.locator("details[open] .charts").first.is_visible()


def test_a_page_of_900_agents_opens_with_the_choices_and_finds_an_agent_or_a_house(opened):
    random, houses = Random(0), [f"Lab {k}" for k in range(1, 31)]
    agents = {f"Zoë {i}": {"prefers": random.choices([houses[:9], houses])[0]} for i in range(900)}
    for entry in agents.values():
        entry["prefers"] = random.sample(entry["prefers"], 4)
    form = {"houses": houses, "agents": agents, "public": dict.fromkeys(houses, 31)}
    Path("m.json").write_text(json.dumps(form))
    flags = "--endow", "seat", "--axioms", "ir", "--draw", "--seed", 1, "--seats", "seats.csv"
    page = opened("run", "m.json", *flags)
    seats = [line.split(",") for line in Path("seats.csv").read_text("utf-8").splitlines()[1:]]
    for part in ".verdicts", ".choices", ".houses", ".search":
        assert page.locator(part).first.bounding_box()["y"] < page.viewport_size["height"]
    firsts = sum(rank == "1" for _, _, rank in seats)
    assert page.locator(".choices dl").inner_text().split()[:3] == ["first", "choice", str(firsts)]

    def found(query, table):
        page.get_by_label("Find an agent or a house").fill(query)
        shown = page.locator(f"{table} tbody tr:visible").all_inner_texts()
        return [[cell.strip() for cell in row.split("\t")] for row in shown]

    in_lab_1 = [seat for seat in seats if seat[1] == "Lab 1"]
    demand = sum(entry["prefers"][0] == "Lab 1" for entry in agents.values())
    assert found("zoe 17", ".seats") == [seats[17]]
    assert found("Lab 1", ".seats") == in_lab_1
    assert found("Lab 1", ".houses") == [["Lab 1", "31", str(demand), str(len(in_lab_1))]]
    assert len(found("oë 89", ".seats")) == 11
    assert len(found("", ".seats")) == 900


def test_a_best_list_shows_each_agents_reasons_who_is_next_and_the_limits(opened):
    limits = "--limits", ROOT / "examples/workshop-fixed.csv"
    page = opened("seats", *WORKSHOPS, *limits, "--seed", 7)
    assert page.locator(".houses").bounding_box()["y"] < page.viewport_size["height"]
    assert "Ben" in page.locator(".houses tr", has_text="Robotics").locator(".next").inner_text()
    assert "✓ met" in page.locator("tr", has_text="scholarship").last.inner_text()
    page.get_by_label("Find an agent or a house").fill("ben")
    page.locator(".seats tr:visible summary").press("Enter")
    assert "went to Dara and Hana" in page.locator(".seats tbody tr:visible").inner_text()

    market = {"houses": HOSTILE[:2], "agents": {i: {"prefers": HOSTILE[:1]} for i in HOSTILE[2:]}}
    market["limits"] = [{"name": HOSTILE[0], "houses": HOSTILE[1:2], "at_most": 0}]
    market["priorities"] = {HOSTILE[0]: HOSTILE[3:4]}
    Path("m.json").write_text(json.dumps(market))
    for command in ["seats"], ["run", "--mechanism", "endowment"], ["compare", "--axioms", "ir"]:
        page = opened(*command, "m.json", "--endow", "seat")
        assert page.locator("script").count() == 1
        assert (
            "at most 0"
            in page.locator("tr", has_text=HOSTILE[0]).filter(has_text="all together").inner_text()
        )
        assert HOSTILE[3] in page.locator("details", has_text="highest first").text_content()


def test_no_text_of_a_graph_of_30_nodes_overlaps(opened):
    random = Random(1)
    nodes = [Node(f"P{k}", [HOSTILE[0], "2: a > b > c"], k == 7) for k in range(30)]
    edges = [Edge(f"P{random.randrange(k // 2 + 1)}", f"P{k // 2 + 1}", "sp") for k in range(58)]
    Path("page.html").write_text(html_page([Graph("The proof", nodes, edges)]), "utf-8")
    page = opened()
    boxes = page.evaluate(
        "[...document.querySelectorAll('.graph g')].map(g => g.getBoundingClientRect().toJSON())"
    )
    assert (len(boxes), page.locator(".graph .marked").count()) == (88, 1)
    for a, b in combinations(boxes, 2):
        apart = max(a["left"], b["left"]) >= min(a["right"], b["right"])
        assert apart or max(a["top"], b["top"]) >= min(a["bottom"], b["bottom"])
