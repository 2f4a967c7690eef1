import json
from pathlib import Path

from openpyxl import load_workbook

from tests.cli.conftest import WORKSHOPS
from tests.cli.test_seats import market_file, rows

SEED = "--seed", 7


def test_the_list_is_the_same_in_every_file_and_the_document_serves_as_a_report(fttc):
    assert fttc("seats", *WORKSHOPS, *SEED, "-o", "s.json", "--seats", "s.csv").code == 0
    assert fttc("seats", "s.json", "-o", "s.xlsx").code == 0
    assert list(map(list, load_workbook("s.xlsx")["seats"].values)) == rows("s.csv")
    drawn = json.loads(Path("s.json").read_text())["draw"]["assignment"]
    assert all(drawn[agent] == {house: "1"} for agent, house, _ in rows("s.csv")[1:])
    for flags in ["--endow", "seat"], []:
        assert fttc("verify", "s.json", "--market", *WORKSHOPS, *flags).code == 0
    assert fttc("verify", "s.json", "--market", *WORKSHOPS, "--seats-each", 2).code == 1
    for market, x in (["s.json"], "s.csv"), ([*WORKSHOPS, "--endow", "seat"], "s.json"):
        assert fttc("check", market[0], x, *market[1:], "--axioms", "rank-efficiency").code == 0
    assert fttc("lottery", "s.json", "--draw").code == 0


def test_a_form_is_verified_with_the_minimums_that_seats_found_in_its_supply(fttc):
    rows = "Workshop,Seats,Minimum", "Pottery,2,1", "Robotics,2,1", "Film,2,1", "Choir,3,3"
    Path("supply.csv").write_text("\n".join(rows))
    form = WORKSHOPS[0], "--supply", "supply.csv"
    assert fttc("seats", *form, *SEED, "-o", "s.json").code == 0
    assert fttc("verify", "s.json", "--market", *form).code == 0
    assert fttc("verify", "s.json", "--market", *WORKSHOPS).code == 1


def test_a_house_left_out_is_no_choice_also_through_a_report(fttc):
    market = market_file(dict.fromkeys("abc", 1), x="a", y="a", z=[])
    fttc("run", market, "--endow", "seat", "--axioms", "none", "-o", "report.json")
    for source in market, "report.json":
        said = fttc("seats", source, *SEED, "-o", "s.csv").out
        assert "3 seats taken: first choice 1, not listed 1, no answer 1." in said
        assert sorted(rank for _, _, rank in rows("s.csv")[1:]) == ["1", "no answer", "not listed"]
        assert "can be gamed" in said
        assert "endow" not in said.partition("can be gamed")[0]
    assert "Without a seat (2): " in fttc("seats", market, "--only-listed").out


def test_the_document_does_not_grow_with_the_houses_left_out(fttc):
    houses = {f"house {k}": 1 for k in range(60)}
    market = market_file(houses, **{f"s{i}": [f"house {i % 50}"] for i in range(70)})
    for flags in [], ["--only-listed"]:
        assert fttc("seats", market, *flags, "--json").out.count('"house 59"') < 20


def test_limits_that_conflict_are_named_and_no_list_is_written(fttc):
    Path("limits.csv").write_text(
        "name,agents,houses,at least,at most\n"
        "wish,Ana,Film,1,\nidle,,Choir,,3\nsiblings,Ben; Dara,Film,2,\n"
    )
    result = fttc("seats", *WORKSHOPS, "--limits", "limits.csv", "-o", "c.json", "--seats", "s.csv")
    assert (result.code, Path("s.csv").exists()) == (1, False)
    assert [word in result.out for word in ("wish", "idle", "siblings")] == [True, False, True]
    assert "those of Film (2)" in result.out
    assert 'meets all of "wish", "siblings"' in fttc("verify", "c.json").out


def test_a_published_list_may_name_one_who_has_left_but_no_unknown_house(fttc):
    Path("old.csv").write_text("agent,house\nAna,Choir\nBen,Film\nZed,Pottery\n")
    kept = fttc("seats", *WORKSHOPS, "--after", "old.csv", "--json").json["assignment"]
    moved = fttc("seats", *WORKSHOPS, "--endowments", "old.csv", "--json").json["assignment"]
    assert (kept["Ana"], "Choir" in moved["Ana"]) == ({"Choir": "1"}, False)
    Path("old.csv").write_text("agent,house\nAna,Choir\nBen,Flim\n")
    result = fttc("seats", *WORKSHOPS, "--after", "old.csv")
    assert result.code == 2
    assert 'old.csv, row 3: unknown house "Flim"' in result.err


def test_why_tells_of_the_draw_the_chain_and_the_limit(fttc):
    def why(agent, *flags):
        return fttc("seats", *WORKSHOPS, *SEED, *flags, "--why", agent).out

    assert "Dara had a chance of 1/2 (50.0%), and lost the draw" in why("Dara")
    assert "Ben would move from Pottery to Choir (third choice). That would make the" in why("Hana")
    Path("limits.csv").write_text("name,houses,at most\nkiln,Pottery,0\n")
    assert 'would break the limit "kiln"' in why("Hana", "--limits", "limits.csv")
    assert 'Did you mean "Hana"?' in fttc("seats", *WORKSHOPS, "--why", "Hanna").err


def test_the_rule_can_be_gamed(fttc):
    found = fttc("manipulate", *WORKSHOPS, "--endow", "seat", "--mechanism", "best", "--json")
    assert found.json["answer"] == "found"
