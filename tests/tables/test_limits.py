"""Limits, seats, minimums, priorities and published lists, as flags and files give them."""

import json
import re
from fractions import Fraction

import pytest

from fttc_cli.commands.reading import load_form
from fttc_cli.main import main
from fttc_exact import InputError, read_assignment, read_market
from fttc_exact.errors import ReadingNote
from fttc_exact.formats import limit_tables, read_list
from tests.support import ROOT, real_data
from tests.tables.support import PARSER, market_of, rankings, refusals

pytestmark = pytest.mark.filterwarnings("ignore::fttc_exact.errors.ReadingNote")

FORM = """Name,Track,Wants,GPA,1st choice,2nd choice
Ana,evening,2,3.1,Art,Bio
Ben,day,1,3.9,Bio,
Cy,Evening,,3.1,Chem,Art
"""
SUPPLY = """house,seats,min,Period,Supervisor,Load
Art,2,1,Mon,Dr Rao,3
Bio,2,2,Mon; Tue,Dr Rao,
Chem,3,,Tue,Dr Wu,1
"""
HEADINGS = "name,agents,houses,per,at least,at most,or none\n"


@pytest.fixture
def read(saved):
    def market(form=FORM, **flags):
        for flag, text in flags.items():
            if isinstance(text, str) and ("\n" in text or text[:1] in "[{"):
                flags[flag] = saved(text, flag + (".json" if text[0] in "[{" else ".csv"))
        return read_market(saved(form), supply=saved(SUPPLY, "seats.csv"), **flags)

    return market


def said(market):
    return [f"{limit.name} | {limit}" for limit in market.limits]


@pytest.mark.parametrize(
    ("row", "meant"),
    [
        (
            "one each,,,agent + Period,,1,",
            [
                "one each: Mon | Art and Bio: at most 1 for each agent",
                "one each: Tue | Bio and Chem: at most 1 for each agent",
            ],
        ),
        (",,,supervisor,,Load,", ["Dr Rao | Art and Bio: at most 3", "Dr Wu | Chem: at most 1"]),
        ("late,Track=evening,,house,,2,", ["late | Ana and Cy: at most 2 for each house"]),
        ("both,Ana; ben,,house,2,,yes", ["both | Ana and Ben: at least 2, or none for each house"]),
        (
            'a,"Ana, Ben",Period=Tue & Supervisor=Dr Wu,,,0,no',
            ["a | Ana and Ben in Chem: at most 0"],
        ),
        ("a,Ben;Wants=2,Art,,1/2,1,", ["a | Ben and Ana in Art: at least 1/2 and at most 1"]),
        (
            "mix,,Art,Track,1,,",
            ["mix: evening | Ana and Cy in Art: at least 1", "mix: day | Ben in Art: at least 1"],
        ),
    ],
)
def test_a_row_of_limits_is_spelled_out_in_names(read, row, meant):
    assert said(read(limits=HEADINGS + row + "\n")) == meant


@pytest.mark.parametrize("wrap", [lambda value: value, lambda value: {"limits": value}])
def test_limits_in_json_are_those_of_the_table(read, wrap):
    limits = wrap([{"name": "a", "houses": ["Art", "Bio"], "at_most": 3}])
    assert read(limits=json.dumps(limits)) == read(limits="name;houses;max\na;Art, Bio;3\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADINGS + "a,Anna,,,,1,", 'row 2, column "agents": unknown agent "Anna". Did you'),
        (HEADINGS + "a,,Art; Gym,,,1,", 'row 2, column "houses": unknown house "Gym"'),
        (HEADINGS + "a,Trak=day,,,,1,", 'column "agents": unknown column "Trak". Did you mean'),
        (HEADINGS + "a,Track=night,,,,1,", 'column "agents": unknown value.*"night"'),
        (HEADINGS + "a,,,agent + Day,,1,", 'column "per": unknown column "Day"'),
        (HEADINGS + "a,,,,3,2,", 'row 2, column "at least": at_least is 3, which is above'),
        (HEADINGS + "a,,,,,many,", 'column "at most": "many" is not an amount'),
        (HEADINGS + "a,,,,,-1,", 'column "at most": .*negative'),
        (HEADINGS + "a,Ana,,,,,", "row 2.*needs a number"),
        (HEADINGS + "a,,,,1,,perhaps", 'column "or none": "perhaps" is not'),
        (HEADINGS + "a,,,,,Load,", '"Art" and "Chem" are in one limit, but have different'),
        ("name,huoses,at most\na,Art,1", 'row 1, column "huoses": unknown heading'),
        ("name,houses\na,Art", "row 1: expected a row of headings"),
        ('[{"houses": ["Gym"], "at_most": 1}]', 'limit 1, "houses": unknown house "Gym"'),
    ],
)
def test_a_bad_limit_is_refused_with_its_file_and_place(read, text, message):
    with pytest.raises(InputError, match=rf"limits\.\w+, .*{message}"):
        read(limits=text + "\n")


@pytest.mark.parametrize("per", ["agent + house", "Name + Period"])
def test_a_per_past_the_bound_is_refused(read, monkeypatch, per):
    monkeypatch.setattr(limit_tables, "MAX_BOUNDS", 5)
    with pytest.raises(InputError, match=r'row 2, column "per": .* over 5 limits'):
        read(limits=f"per,at least\n{per},1/9\n")


def test_a_column_that_a_flag_uses_is_no_house(saved):
    ranks = saved("rank,Wants,Lot,Art,Bio\nAna,2,2,1,2\nBen,1,1,2,1\n")
    market = market_of(ranks, "--seats-each", "Wants", "--priorities", "Lot")
    assert set(market.houses) == {"Art", "Bio", "(nothing)"}
    assert str(market.priorities["Bio"]) == "Ben > Ana"


@pytest.mark.parametrize(("given", "seats"), [(2, [2, 2, 2]), ("wants", [2, 1, 1])])
def test_seats_each_is_a_number_or_a_column(read, given, seats):
    held = read(seats_each=given).endowment.held
    assert [sum(held[agent].values()) for agent in ("Ana", "Ben", "Cy")] == seats


def test_seats_each_implies_seat_and_goes_with_no_other_rule(saved):
    assert PARSER.parse_args(["f.csv", "--seats-each", "2"]).endow == "seat"
    with pytest.raises(InputError, match="implies --endow seat"):
        market_of(saved(FORM), "--endow", "unit", "--seats-each", "2")
    with pytest.raises(InputError, match=r'table\.csv, row 2, column "GPA"'):
        market_of(saved(FORM), "--seats-each", "GPA")


def test_a_minimum_is_a_number_or_a_column(read):
    assert said(read(minimum=2)) == ["minimum size | all: at least 2 for each house"]
    assert said(read(minimum="min", may_close=True)) == [
        "minimum size | Art: at least 1, or none for each house",
        "minimum size | Bio: at least 2, or none for each house",
    ]
    assert read(may_close=True) == read(minimum="min", may_close=True)


def test_only_an_organiser_gets_the_supplys_minimums_unasked(saved):
    flags = [str(saved(FORM)), "--supply", str(saved(SUPPLY, "seats.csv")), "--endow", "seat"]
    assert not market_of(*flags).limits
    with pytest.warns(ReadingNote, match='"min" is read as the minimum'):
        form = load_form(PARSER.parse_args(flags))
    assert form.market == market_of(*flags, "--minimum", "min")
    assert '3 agents, named by the column "Name", and 3 houses with 7 seats' in form.account()[0]


@pytest.mark.parametrize(
    "text",
    [
        "rank,Art,Bio\nAna,2,1\nBen,1,\nCy,2,\n",
        "who,Art,Bio\nAna,2,1\nBen,1,-\nCy,2,\n",
        "who,Bio,Art\nana,0.9,0.25\nBen,,0.5\nCy,,0.25\n",
        "points,Ana,Ben,Cy\nArt,10,30,10\nBio,5,,\n",
        "house,1st,2nd\nArt,Ben,Ana ~ Cy\nBio,Ana,\n",
        "Art,Bio\nBen,Ana\nAna ~ Cy,\n",
        "school,ranking\nArt,Ben > Ana ~ Cy\nBio,Ana\n",
        "student,school,rank\nBen,Art,1\nAna,Art,2\nCy,Art,2\nAna,Bio,1\n",
        '{"Art": ["Ben", ["Ana", "Cy"]], "Bio": "Ana"}',
    ],
)
def test_priorities_come_in_the_layouts_of_preferences(read, text):
    priorities = {house: str(order) for house, order in read(priorities=text).priorities.items()}
    assert priorities == {"Art": "Ben > Ana ~ Cy", "Bio": "Ana > Ben ~ Cy"}


def test_times_rank_the_agents_unless_their_dates_can_be_read_two_ways(read):
    form = "Timestamp,Name,1st\n{} 9:01,Ana,Art\n2/3/2027 8:07,Ben,Art\n3/3/2027 8:07,Cy,Art\n"
    early = read(form.format("3/3/2027"), priorities="Timestamp")
    assert str(early.priorities["Art"]) == "Ben > Cy > Ana"
    with pytest.raises(InputError, match="cannot put these times in order"):
        read(form.format("2/4/2027"), priorities="Timestamp")


def test_a_heading_that_both_tables_have_must_say_which_is_meant(read):
    form = FORM.replace("Track", "Period")
    with pytest.raises(InputError, match=r"Write agent\.Period or house\.Period"):
        read(form, limits="per,max\nPeriod,2\n")
    limits = read(form, limits="per,max\nagent.Period,2\n").limits
    assert [limit.agents for limit in limits] == [("Ana", "Cy"), ("Ben",)]


def test_a_row_of_amounts_in_json_is_no_list_of_houses(saved):
    market = read_market(saved("1: 1,2,3\n", "m.soc"))
    with pytest.raises(InputError, match="expected 3 entries"):
        read_assignment(saved('{"1": [1, 0]}', "x.json"), market)


def test_a_column_ranks_the_agents_for_all_houses(read):
    assert set(map(str, read(priorities="gpa").priorities.values())) == {"Ben > Ana ~ Cy"}
    lowest = read(priorities="gpa", priorities_are="ranks")
    assert str(lowest.priorities["Art"]) == "Ana ~ Cy > Ben"
    with pytest.raises(InputError, match="--priorities-are ranks"):
        read(FORM.replace("GPA", "Km"), priorities="Km")
    with pytest.raises(InputError, match=r'priorities\.csv, row 3: unknown agent "Bem"'):
        read(priorities="rank,Art\nAna,1\nBem,2\n")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("t.csv", "who,1st,2nd\nAna,Art,Bio\nBen,Chem,\nCy,,\n"),
        ("t.csv", "rank,Art,Bio,Chem\nAna,1,2,\nBen,,0,1\nCy,,,\n"),
        ("t.csv", "score,Art,Bio,Chem\nAna,2,1,0\nBen,0,,3\nCy,0,0,0\n"),
        ("t.csv", "student,project,score\nAna,Art,2\nAna,Bio,1\nBen,Chem,4\nBen,Art,0\nCy,Art,0\n"),
        (
            "t.toc",
            "# MODIFICATION TYPE: imbued\n# ALTERNATIVE NAME 1: Art\n# ALTERNATIVE NAME 2: Bio\n"
            "# ALTERNATIVE NAME 3: Chem\n1: 1,2,3\n1: 3,{1,2}\n1: {1,2,3}\n",
        ),
    ],
)
def test_every_reader_says_what_was_left_out(saved, name, text):
    market, strict = (read_market(saved(text, name), only_listed=flag) for flag in (False, True))
    ana, ben, cy = market.agents
    assert (market.listed[ben], market.listed[cy]) == (1, 0)
    assert refusals(strict).get(ana) == (["Chem"] if name == "t.csv" else None)
    assert refusals(strict)[ben] == ["Art", "Bio"]
    assert rankings(strict) == rankings(market)


@pytest.mark.parametrize(
    "text",
    [
        "agent,house,rank\nAna,Art,1\nAna,Bio,2\nBen,Bio,1\nBen,(nothing),\n",
        "student,courses\nAna,Art; Bio\nBen,Bio\nCy,\n",
        "student,course 1,course 2\nAna,Art,Bio\nBen,Bio,\n",
        "Ana,Art,Bio\nBen,Bio\n",
        "Art,Bio\nAna,Ana\n,Ben\n",
        '{"Ana": ["Art", "Bio"], "Ben": "Bio", "Cy": []}',
    ],
)
def test_a_list_may_give_several_seats_each(read, saved, text):
    market, path = read(seats_each=2), saved(text, "list.json" if "{" in text else "list.csv")
    seats = {"Ana": {"Art": 1, "Bio": 1}, "Ben": {"Bio": 1}}
    assert read_list(path, market) == seats
    x = read_assignment(path, market)
    assert [dict(x.held[agent]) for agent in ("Ana", "Cy")] == [seats["Ana"], {"(nothing)": 2}]


@pytest.mark.parametrize("kind", ["csv", "xlsx", "json"])
def test_our_own_list_reads_after_a_student_has_left(saved, tmp_path, kind):
    out, supply = tmp_path / f"list.{kind}", saved(SUPPLY, "seats.csv")
    flags = ["--supply", str(supply), "--endow", "seat"]
    assert main(["run", str(saved(FORM)), *flags, "--draw", "--seed", "1", "-o", str(out)]) == 0
    later = saved(FORM.replace("Ben", "Di"), "later.csv")
    with pytest.warns(ReadingNote, match="no longer among the agents: Ben"):
        seats = read_list(out, market_of(later, *flags))
    assert seats == {"Ana": {"Art": 1}, "Cy": {"Chem": 1}}
    assert market_of(later, *flags, "--endowments", out).tenants == seats


@pytest.mark.parametrize("headings", ["agent,house", "Student,Club"])
def test_most_of_a_published_list_may_have_left(read, saved, headings):
    path = saved(f"{headings}\nDi,Art\nEd,Art\nAna,Bio\nFlo,Chem\n", "list.csv")
    assert read_list(path, read(endow="seat")) == {"Ana": {"Bio": 1}}


def test_a_published_list_with_an_unknown_house_is_refused(read, saved):
    with pytest.raises(InputError, match=r'list\.csv, row 2: unknown house "Gym"'):
        read_list(saved("agent,house\nAna,Gym\n", "list.csv"), read())


def test_a_name_that_lost_its_accent_is_not_one_who_has_left(read, saved):
    market = read(FORM.replace("Cy", "Zoë"))
    with pytest.raises(InputError, match='row 3: unknown agent "Zoe"'):
        read_list(saved("agent,house\nAna,Art\nZoe,Bio\n", "list.csv"), market)


@pytest.mark.parametrize(("total", "limits"), [(5, 2), (4, 3)])
def test_a_total_is_a_limit_unless_it_only_adds_up_the_others(read, total, limits):
    text = f"name,houses,min,max\na,Art,-,2\nb,Bio,,3\nTotal,,,{total}\n"
    assert len(read(limits=text).limits) == limits


def test_read_shows_limits_and_priorities(saved, capsys):
    flags = ["--supply", saved(SUPPLY, "seats.csv"), "--minimum", "1", "--priorities", "GPA"]
    assert main(["read", *map(str, [saved(FORM), *flags])]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "limits minimum size (all: at least 1 for each house)" in shown
    assert "priority Art, Bio and Chem: Ben > Ana ~ Cy" in shown


def test_glasgows_supervisors_and_wpis_priorities_are_read_as_they_are():
    bids = real_data("preflib/00038-00000007.soi")
    first = read_market(bids, limits=real_data("glasgow/00038-00000007.dat")).limits[0]
    assert (first.name, first.houses, first.at_most) == (
        "Supervisor 0",
        ("Project 142",),
        Fraction(1),
    )
    scores = real_data("wpi-2017/project_preference.csv")
    wpi = read_market(real_data("wpi-2017/student_preference.csv"), priorities=scores)
    assert wpi.priority("1", "1") < wpi.priority("1", "2")


def test_the_documented_conversion_states_ariels_courses():
    given = json.loads(real_data("ariel/ariel_5783_input.json").read_text("utf-8"))
    page = (ROOT / "docs/other-tools.md").read_text("utf-8")
    exec(re.search(r"# test_fairpyx.py\n.*?(?=```)", page, re.S)[0], names := {})
    market = names["market_of"](**given)
    held = market.endowment.held
    assert {i: sum(held[i].values()) for i in given["valuations"]} == given["agent_capacities"]
    assert not any(held[i].get(h) for i, hs in given["agent_conflicts"].items() for h in hs)
    course, (other, *_) = next(iter(given["item_conflicts"].items()))
    assert any(set(limit.houses or ()) == {course, other} for limit in market.limits)
