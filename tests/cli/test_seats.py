import csv
import json
import os
from fractions import Fraction
from hashlib import sha256
from pathlib import Path

import pytest
from openpyxl import load_workbook

from checkers.verify import InvalidError
from fttc_exact.model.endow import RULES
from tests.cli.conftest import HOSTILE, WORKSHOPS
from tests.support import MARKETS, real_data

SEATS = [*WORKSHOPS, "--endow", "seat"]
DRAW = ["--draw", "--seed", 7]


def rows(file):
    return list(csv.reader(Path(file).read_text("utf-8-sig").splitlines()))


def market_file(houses, **agents):
    entries = {i: e if isinstance(e, dict) else {"prefers": e} for i, e in agents.items()}
    form = {"houses": list(houses), "agents": entries, "public": houses}
    Path("m.json").write_text(json.dumps(form))
    return "m.json"


def checked(fttc, market, held, *flags):
    Path("x.json").write_text(json.dumps({"assignment": held}))
    return fttc("check", market, "x.json", *flags)


def test_one_command_goes_from_a_form_to_a_verified_list(fttc):
    code, out, _ = fttc("run", *SEATS, *DRAW, "-o", "seats.csv")
    header, *seats = rows("seats.csv")
    answers = {name: ranking for _, name, *ranking in rows(WORKSHOPS[0])[1:]}
    assert (code, header) == (0, ["agent", "house", "rank"])
    assert [agent for agent, _, _ in seats] == list(answers)
    assert all(answers[agent][int(rank) - 1] == house for agent, house, rank in seats)
    assert out.index("on the chances") < out.index("core") < out.index("on the drawn seats")
    assert "Verified" in out


def test_wpi_gets_a_seat_for_each_student_within_the_capacities(fttc):
    form, capacities = map(
        real_data, ["wpi-2017/student_preference.csv", "wpi-2017/project_capacity.csv"]
    )
    fttc("run", form, "--supply", capacities, "--endow", "seat", *DRAW, "-o", "seats.csv")
    houses = [house for _, house, _ in rows("seats.csv")[1:]]
    assert len(houses) == 928
    assert all(houses.count(house) <= int(units) for house, units in rows(capacities)[1:])
    assert houses[:10] == ["24", "17", "17", "35", "37", "15", "25", "33", "46", "37"]  # released


def test_no_list_is_written_if_the_verifier_rejects_the_report(fttc, monkeypatch):
    def reject(document):
        raise InvalidError("the sums are off")

    monkeypatch.setattr("fttc_cli.commands.assignments.examine", reject)
    code, out, err = fttc("run", *SEATS, *DRAW, "-o", "seats.csv")
    assert (code, os.listdir()) == (1, [])
    assert "the sums are off" in err
    assert "Verified" not in out


@pytest.mark.parametrize("seed", range(5))
def test_a_run_and_a_lottery_draw_the_same_seats(fttc, seed):
    draw = ["--draw", "--seed", seed]
    fttc("run", *SEATS, *draw, "-o", "report.json", "--seats", "run.csv")
    fttc("lottery", "report.json", *draw, "--seats", "lottery.csv", "-o", "released.csv")
    assert rows("run.csv") == rows("lottery.csv")
    assert rows("released.csv")[0] == ["outcome", "probability", "agent", "house", "units"]
    assert fttc("verify", "report.json").code == 0


def test_without_a_draw_the_list_has_chances_and_says_so(fttc):
    assert "add --draw" in fttc("run", *SEATS, "-o", "x.csv").out
    header, *held = rows("x.csv")
    assert header == ["agent", "house", "rank", "amount"]
    assert sum(Fraction(row[3]) for row in held) == 8
    fttc("run", *WORKSHOPS, "--endow", "unit", "-o", "x.csv")
    assert rows("x.csv")[0] == ["agent", "Pottery", "Robotics", "Film", "Choir"]


def test_a_workbook_opens_on_the_seats_and_says_what_each_verdict_is_about(fttc):
    fttc("run", *SEATS, *DRAW, "--shuffle", 3, "-o", "x.xlsx", "--seats", "x.csv")
    book = load_workbook("x.xlsx")
    assert book.sheetnames[0] == "seats"
    assert list(map(list, book["seats"].values)) == rows("x.csv")
    assert [row[3] for row in book["verdicts"].values][-2:] == ["the chances", "the drawn seats"]
    assert dict(book["seeds"].values) == {"flag": "seed", "--seed": "7", "--shuffle": "3"}


def test_names_in_a_list_stay_text(fttc, hostile_market):
    fttc("run", hostile_market, *DRAW, "-o", "x.xlsx", "--seats", "x.csv")
    assert "'" + HOSTILE[1] in [row[0] for row in rows("x.csv")]
    assert {c.data_type for row in load_workbook("x.xlsx")["seats"] for c in row} == {"s"}


def test_with_too_few_acceptable_seats_somebody_draws_nothing(fttc):
    only_art = {"prefers": "Art", "unacceptable": ["Bio"]}
    market = market_file({"Art": 1, "Bio": 3}, Ana=only_art, Ben=only_art, Cy="Art > Bio")
    assert "Without a seat: 1" in fttc("run", market, "--endow", "seat", *DRAW, "-o", "x.csv").out
    assert ["(nothing)", ""] in [row[1:] for row in rows("x.csv")]
    assert "Bio" not in [row[1] for row in rows("x.csv")[1:3]]


def test_the_default_hints_at_seat_only_where_agents_do_not_get_one_unit(fttc):
    assert "--endow seat" in fttc("run", *WORKSHOPS).err
    assert "--endow seat" not in fttc("run", market_file({"a": 1, "b": 1}, x="a", y="a")).err
    assert fttc("run", MARKETS / "ties.json").err == ""


def test_a_shuffle_is_recorded_and_the_list_keeps_the_order_of_the_form(fttc):
    assert "order of the rows" in fttc("run", *SEATS).out
    assert "order of the rows" in fttc("run", *WORKSHOPS).err
    assert "order of the rows" not in fttc("run", *SEATS, "--shuffle", 5).out
    report = fttc("run", *SEATS, *DRAW, "--shuffle", 5, "--json", "-o", "x.csv").json
    names = [row[1] for row in rows(WORKSHOPS[0])[1:]]
    order = sorted(names, key=lambda name: sha256(f"5:{name}".encode()).hexdigest())
    assert list(report["market"]["agents"]) == [*order, "(unassigned)"]
    assert report["shuffle"] == {"seed": 5}
    assert [row[0] for row in rows("x.csv")[1:]] == names


@pytest.mark.parametrize(
    ("bens_ranking", "words"),
    [
        ("Art > Bio", ["Ana and Ben would both gain by swapping:", "Ben has Bio and prefers Art"]),
        ("Art ~ Bio", ["Ana would gain by swapping, at no loss to Ben:", "is as happy with Art"]),
    ],
)
def test_a_swap_is_named_in_words(fttc, bens_ranking, words):
    market = market_file({"Art": 1, "Bio": 1}, Ana="Bio > Art", Ben=bens_ranking)
    code, out, _ = checked(fttc, market, {"Ana": {"Art": 1}, "Ben": {"Bio": 1}}, "--endow", "seat")
    assert code == 1
    assert all(part in out for part in [*words, "Ana has Art and prefers Bio"])


def test_an_empty_seat_is_named_in_words(fttc):
    market = market_file({"Art": 1, "Bio": 1}, Ana="Bio > Art")
    out = checked(fttc, market, [[1, 0], [0, 1]], "--endow", "seat").out
    assert "Ana would gain by taking an empty seat:" in out
    assert "Ana has Art and prefers Bio, which has an empty seat" in out


@pytest.mark.parametrize("rule", RULES)
def test_neither_nothing_nor_an_unacceptable_house_counts_as_a_choice(fttc, rule):
    only_a = {"prefers": "a > b", "unacceptable": ["b"]}
    market = market_file({"a": 1, "b": 1}, x=only_a, y=only_a)
    out = fttc("run", market, "--endow", rule, "-o", "report.json").out
    assert "First choices 50.0%, second 0.0%, third 0.0%. " in out
    compared = fttc("compare", "report.json", "--mechanism", "fttc", "--json").json
    assert compared["mechanisms"]["fttc"]["choices"] == ["1/2", "0", "0"]
    fttc("lottery", "report.json", *DRAW, "--seats", "x.csv")
    assert sorted(row[2] for row in rows("x.csv")[1:]) in (["", "1"], ["1", "unacceptable"])


def test_no_witness_shows_an_unacceptable_house_as_a_gain(fttc):
    market = market_file(
        {"a": 1, "b": 1},
        x={"prefers": "a > b", "unacceptable": ["a", "b"]},
        y={"prefers": "b > a", "unacceptable": ["a", "b"]},
    )
    axioms = "ir,proportional,efficiency,envy-free,weak-envy-free,nje,core,strict-core"
    for held in [[0, 1], [1, 0]], [[0, 0], [1, 1]]:
        out = checked(fttc, market, held, "--axioms", axioms, "-o", "x.html").out
        failures = [line for line in out.splitlines() if " fails " in line]
        assert len(failures) > 4
        assert all(line.rstrip(":;").endswith("those are no gain") for line in failures)
        assert 'class="gain"' not in Path("x.html").read_text()


def test_long_probabilities_are_marked_as_rounded(fttc):
    tiny = Fraction(1, 3**200)
    market = market_file({"a": 1}, x="a", y="a")
    Path("x.json").write_text(json.dumps([[str(tiny)], [str(1 - tiny)]]))
    assert "probability (~ is rounded)" in fttc("lottery", market, "x.json", "-o", "x.csv").out
    assert sum(Fraction(row[1]) for row in rows("x.csv")[1:]) == 1


@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize("flag", ["-o", "--seats"])
def test_an_output_never_replaces_an_input_under_another_name(fttc, link, flag):
    Path("rules.py").write_text("def keep(market):\n    return market.endowment\n")
    Path("supply.csv").write_bytes(WORKSHOPS[2].read_bytes())
    arguments = [WORKSHOPS[0], "--supply", "supply.csv", "--mechanism", "rules.py:keep"]
    for file in "supply.csv", "rules.py":
        before = Path(file).read_bytes()
        link(file, f"to-{file}.csv")
        code, _, err = fttc("run", *arguments, flag, f"to-{file}.csv")
        assert (code, Path(file).read_bytes()) == (2, before)
        assert "also an input" in err


def test_an_output_never_replaces_an_input_where_case_is_ignored(fttc, monkeypatch):
    market, stat = market_file({"a": 1}, x="a"), os.stat
    monkeypatch.setattr(os, "stat", lambda p, **k: stat("m.json" if p == "M.JSON" else p, **k))
    assert "also an input" in fttc("run", market, "-o", "M.JSON").err
    assert "different names" in fttc("run", market, "-o", "x.csv", "--seats", "X.csv").err


@pytest.mark.parametrize("file", ["x.csv", "x.xlsx"])
def test_a_written_list_reads_back_as_the_drawn_seats(fttc, file):
    drawn = fttc("run", *SEATS, *DRAW, "--json", "-o", file).json["draw"]["assignment"]
    back = fttc("check", WORKSHOPS[0], file, *SEATS[1:], "--axioms", "efficiency", "--json")
    assert (back.code, back.json["assignment"]) == (0, drawn)


def test_an_agent_left_out_of_a_list_is_offered_an_empty_seat_only_if_it_accepts_that(fttc):
    Path("x.csv").write_text("agent,house\nAna,Art\n")
    flags = "x.csv", "--endow", "seat", "--axioms", "efficiency", "-o", "report.json"
    market = market_file({"Art": 1, "Bio": 5}, Ana="Art", Ben="Art")
    assert (
        "Ben has no seat and prefers Bio, which has an empty" in fttc("check", market, *flags).out
    )
    market_file({"Art": 1, "Bio": 5}, Ana="Art", Ben={"prefers": "Art", "unacceptable": ["Bio"]})
    assert fttc("check", market, *flags).code == 0
    assert fttc("verify", "report.json").code == 0


def test_a_mechanism_that_does_not_give_one_seat_each_is_pointed_out(fttc):
    market = market_file({"a": 5}, x="a", y="a")
    Path("greedy.py").write_text("def rule(market):\n    return {'x': market.supply}\n")
    greedy = fttc("run", market, "--endow", "seat", "--mechanism", "greedy.py:rule")
    assert "Not everybody" in greedy.out
    assert "Not everybody" not in fttc("run", market, "--endow", "seat").out


def test_a_house_that_was_left_out_is_not_passed_off_as_a_second_choice(fttc):
    market = market_file({"a": 1, "b": 1, "c": 1}, x="a", y="a", z="b > c > a")
    assert "or left out: 1." in fttc("run", market, "--endow", "seat", *DRAW).out
