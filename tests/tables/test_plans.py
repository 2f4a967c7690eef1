"""Plans that are saved, shown and used again. In a table, "/" with spaces around it ends a row."""

import json
from pathlib import Path

import pytest

from fttc_cli.main import main
from fttc_exact import InputError, read_market
from fttc_exact.formats import market_and_reading
from fttc_exact.formats.options import UnclearTableError
from fttc_exact.formats.plans.saved_plans import read_plan, write_plan
from tests.tables.support import market_of, rankings, refusals
from tests.tables.test_kinds import READ, TWO, form, table

pytestmark = pytest.mark.filterwarnings("ignore::fttc_exact.errors.ReadingNote")

LAST_YEAR = "who,Year,Art,Bio,Chem,Notes / Ana,2,1,2,3,hi / Bo,1,2,3,1,"
FLAGS = ["--prefs", "ranks", "--ignore", "Year"]


@pytest.fixture
def plan_for(saved, tmp_path):
    def save(text=LAST_YEAR, flags=FLAGS):
        plan = tmp_path / "plan.json"
        earlier = saved(table(text), "earlier.csv")
        assert main(["read", str(earlier), *flags, "--save-plan", str(plan)]) == 0
        return plan

    return save


@pytest.mark.parametrize("kind", READ)
def test_a_saved_plan_gives_the_market_that_was_guessed(saved, tmp_path, kind):
    for text, _ in READ[kind]:
        path = saved(table(text))
        market, reading = market_and_reading(str(path), {})
        write_plan(str(tmp_path / "plan.json"), reading.job.plan)
        assert read_plan(str(tmp_path / "plan.json")) == reading.job.plan
        again = read_market(path, plan=tmp_path / "plan.json")
        assert (again, again.listed) == (market, market.listed)


def test_a_plan_of_the_first_format_still_reads(saved):
    plan = Path(__file__).parent.parent / "stored" / "plan-1.json"
    assert rankings(read_market(saved(table(LAST_YEAR)), plan=plan)) == TWO


@pytest.mark.parametrize(
    "text",
    [
        "who,Year,Art,Bio,Chem,Notes / Ana,3,1,2,3, / Bo,3,2,3,1,5",
        "Autumn, final / " + LAST_YEAR,
        "Notes,chem,Bio,Art,Year,Who / ,3,2,1,1,Ana / ,1,3,2,2,Bo",
        "who,Year,Art,Bio,Chem / Ana,2,1,2,N/A / Bo,1,2,3,1 / Total,3,3,5,1",
    ],
)
def test_a_plan_reads_next_years_table_with_no_flag(plan_for, saved, text):
    assert rankings(market_of(saved(table(text)), "--plan", plan_for())) == TWO


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LAST_YEAR.replace("Bio", "Biology"), 'row 1: .*plan: "Bio".*this table: "Biology"'),
        ("who,Year,Art,Bio,Notes / Ana,1,1,2,", 'Only in the plan: "Chem"'),
        (LAST_YEAR.replace("Notes", "Notes,Gym"), 'this table: "Gym". Say --ignore Gym'),
        (LAST_YEAR.replace("2,1,2,3", "2,0,1,2"), 'row 2, column "Art": 0 is not a rank'),
        (LAST_YEAR.replace("2,1,2,3", "2,1,2,no"), 'column "Chem": "no" is not a rank'),
    ],
)
def test_a_plan_guesses_nothing_and_says_what_has_changed(plan_for, saved, text, message):
    with pytest.raises(InputError, match=message):
        market_of(saved(table(text)), "--plan", plan_for())


def test_a_plan_keeps_the_scale_the_refusals_and_the_fillers(plan_for, saved):
    flags = ["--scale", "hi>lo", "--never", "ugh", "--filler", "pass"]
    plan = plan_for("who,Art,Bio,Chem / Cy,hi,lo,lo", flags)
    market = market_of(saved(table("who,Art,Bio,Chem / Ana,hi,pass,ugh")), "--plan", plan)
    assert (rankings(market), refusals(market)) == ({"Ana": TWO["Ana"]}, {"Ana": ["Chem"]})


def test_a_plan_without_headings_takes_longer_rankings(plan_for, saved):
    plan = plan_for("Cy,Art,Bio / Di,Bio,Art", [])
    later = saved(table("Ana,Art,Bio,Chem / Bo,Chem,Art"))
    assert rankings(market_of(later, "--plan", plan)) == TWO


def test_a_plan_does_not_merge_next_years_namesakes(plan_for, saved):
    header = "Timestamp,Email,Name,1st"
    plan = plan_for(form(header, "a@x.org,Ana,Art", "b@x.org,Bo,Bio"), [])
    later = saved(table(form(header, "a@x.org,Ana,Art", "c@x.org,Ana,Bio")))
    with pytest.raises(UnclearTableError, match="two addresses") as refusal:
        market_of(later, "--plan", plan)
    assert len(market_of(later, "--plan", plan, *refusal.value.ways[0].flags).agents) == 2


def test_flags_edit_a_plan_or_are_refused(plan_for, saved):
    path, plan = saved(table(LAST_YEAR)), plan_for()
    edited = market_of(path, "--plan", plan, "--prefs", "scores", "--ignore", "Bio,Bo")
    assert rankings(edited) == {"Ana": "Chem > Art"}
    for flags in ["--transpose"], ["--no-headings"], ["--prefs", "choices"]:
        with pytest.raises(InputError, match=f"{flags[0]} cannot go with this plan"):
            market_of(path, "--plan", plan, *flags)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "fttc-plan/2"}, "plan.json: this is no fttc-plan/1"),
        ({"layuot": "long"}, 'plan.json: unknown key "layuot"'),
        ({"values": "rank"}, 'plan.json, "values": .*Did you mean "ranks"'),
        ({"frame": {"title_rows": -1}}, 'plan.json, "frame", "title_rows"'),
        ({"columns": [{"heading": 3, "role": "agent"}]}, 'column 1, "heading": expected text'),
        ({"layout": "long"}, 'the layout "long" needs'),
        ({"frame": {"units": "Seats"}}, 'the plan has a row "Seats"'),
    ],
)
def test_a_damaged_plan_is_refused_with_its_place(plan_for, saved, change, message):
    plan = plan_for()
    plan.write_text(json.dumps(json.loads(plan.read_text()) | change))
    with pytest.raises(InputError, match=message):
        market_of(saved(table(LAST_YEAR)), "--plan", plan)


def test_read_shows_each_columns_role_above_the_first_rows(saved, capsys):
    assert main(["read", str(saved(table(LAST_YEAR))), *FLAGS]) == 0
    shown = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    top = shown.index("agent left out house Art house Bio house Chem")
    assert shown[top + 1 : top + 3] == ["who Year Art Bio Chem", "Ana 2 1 2 3"]


def test_a_plan_is_for_tables_and_replaces_no_input(saved, tmp_path, capsys):
    market = saved("1: 1,2\n", "m.soc")
    assert main(["read", str(market), "--save-plan", str(tmp_path / "plan.json")]) == 2
    assert "for tables only" in capsys.readouterr().err
    supply = saved('{"Art": 1}', "supply.json")
    flags = ["--supply", str(supply), "--save-plan", str(supply)]
    assert main(["read", str(saved("who,1st\nAna,Art\n")), *flags]) == 2
    assert supply.read_text() == '{"Art": 1}'
