"""Tables without headings or names, other separators, supplies, and the advice that is given."""

# ruff: noqa: E501

import re

import pytest

from fttc_exact import InputError
from fttc_exact.errors import ReadingNote
from fttc_exact.formats.options import UnclearTableError
from tests.tables.support import market_of, rankings
from tests.tables.test_kinds import (
    GRID,
    NUMBERED,
    RANKS,
    SCORES,
    TIED,
    TWO,
    UNCLEAR,
    form,
    table,
    under,
)

pytestmark = pytest.mark.filterwarnings("ignore::fttc_exact.errors.ReadingNote")

ROWS = {"row 1": "1 > 2 > 3", "row 2": "3 > 1 > 2"}
LABS = {"Ana Diaz": "Lab A > Lab B > Lab C", "Bo": "Lab C > Lab A > Lab B"}
CODES = {"Ana": "EU > NA > UK", "Bo": "NA > UK > EU"}
DAYS = "2027-03-01", "2027-03-02"
HOURS = "1/3/2027 9:00", "1/3/2027 9:30"


def both_orders(a, b):
    return {"Ana": f"{a} > {b}", "Bo": f"{b} > {a}"}


@pytest.mark.parametrize(
    ("text", "flags", "meant"),
    [
        ("1,2,3 / 2,3,1", "--no-headings --prefs ranks", ROWS),
        ("9 6 3 / 5 2 8", "--no-headings --prefs scores", ROWS),
        ("Ana,1,2,3 / Bo,2,3,1", "--no-headings --prefs ranks", NUMBERED),
        ("Ana,yes,maybe,no / Bo,maybe,no,yes", "--no-headings", NUMBERED),
        ("7,1,2,3 / 8,2,3,1", "--no-headings --prefs ranks", {"7": "1 > 2 > 3", "8": "3 > 1 > 2"}),
        ("1,,2 / 2,,1", "--no-headings --prefs ranks", {"row 1": "1 > 3 > 2", "row 2": "3 > 1 > 2"}),
        ("1,, / 2,3,1", "--no-headings --prefs ranks", ROWS | {"row 1": "1 > 2 ~ 3"}),
        ("Art,Bio,Chem / Chem,Art,Bio", "", {"row 1": TWO["Ana"], "row 2": TWO["Bo"]}),
        ("Ana,Art,Bio / Bo,Chem,Gym", "--no-headings", {"Ana": "Art > Bio > Chem ~ Gym", "Bo": "Chem > Gym > Art ~ Bio"}),
        ("Art,Bio,Chem / 1,2,3 / 2,3,1", "--prefs ranks", {"row 2": TWO["Ana"], "row 3": TWO["Bo"]}),
        ("Art,Bio / 1,2 / 2,1", "--prefs ranks", {"row 2": "Art > Bio", "row 3": "Bio > Art"}),
        ("Art,Bio,Chem,who / 1,2,3,Ana / 2,3,1,Bo / 3,1,2,Cy", "--prefs ranks", TWO | {"Cy": "Bio > Chem > Art"}),
        ("Ranks of pairs / 1 2 3 / 2 3 1", "--no-headings --prefs ranks", {"row 2": NUMBERED["Ana"], "row 3": NUMBERED["Bo"]}),
        ("    1  2  3 / Ana 1  2  3 / Bo1 2  3  1", "--prefs ranks", {"Ana": NUMBERED["Ana"], "Bo1": NUMBERED["Bo"]}),
        ("Group,Art,Bio,Chem / 1,1,2,3 / 1,2,3,1", "--prefs ranks --agent-column=", {"row 2": TWO["Ana"], "row 3": TWO["Bo"]}),
        ("who,1st,2nd,3rd / Ana,Art,Bio,Chem / #late ones, by mail / Bo,Chem,Art", "", TWO),
        ("Ana,9:00 / Bo,10:00 / Cy,9:00", "", both_orders("9:00", "10:00") | {"Cy": "9:00 > 10:00"}),
        ("Ana;Bo / 1;3 / 2;1 / 3;2", "--transpose --no-headings --prefs choices", NUMBERED),
        ("# spring, by hand / rank,Art,Bio,Chem / Ana,1,2,3 / # late: \"Bo, Cy / Bo,2,3,1 / #end", "", TWO),
        ("// ranks / who,Art,Bio,Chem / Ana,1,2,3 / % Cy,3,2,1 / Bo,2,3,1", "", TWO),
        ("# rank,Art,Bio,Chem / Ana,1,2,3 / Bo,2,3,1", "", TWO),
        ("#,Name,1st,2nd,3rd / #1,Ana,Art,Bio,Chem / #2,Bo,Chem,Art,Bio", "", TWO),
        ("rank,Art,Bio,Chem;; / Ana,1,2,3;; / Bo,2,3,1;;", "", TWO),
        ("rank,Art,Bio,Chem / Ana,1,2,3; / Bo,2,3,1;", "", TWO),
        ("rank;Art;Bio;Chem, / Ana;1;2;3, / Bo;2;3;1,", "", TWO),
        ("rank Art Bio Chem; / Ana 1 2 3; / Bo 2 3 1;", "", TWO),
        ("rank,Art,Bio,Chem| / Ana,1,2,3| / Bo,2,3,1|", "", TWO),
        ("     Art  Bio  Chem / Ana    1    2     3 / Bo     2    3     1", "--prefs ranks", TWO),
        ("rank      Lab A  Lab B  Lab C / Ana Diaz  1      2      3 / Bo        2      3      1", "", LABS),
        ("Ranks for spring / who  Art  Bio  Chem / Ana  1    2    3 / Bo             1", "", TIED),
        ("    Art Bio Chem / Ana   1   2    3 / Bo             1", "--prefs ranks", TIED),
        ("name      choice 1  choice 2  choice 3 / Ana Diaz  Lab A     Lab B     Lab C / Bo        Lab C     Lab A", "", LABS),
        ("Ana  Art Bio Chem / Bo   Chem Art", "", TWO),
        ("Bo Chem Art / Ana Art Bio Chem", "", TWO),
        (under("rank,Art,Bio,Chem", cells=("0,1,2", ",,0")) + " / Cy,0,0,1", "", TIED | {"Cy": "Art ~ Bio > Chem"}),
        (under("who,1st,2nd", cells=("EU,NA", "NA,UK")), "", CODES),
        (under("who,ranking", cells=("EU;NA", "NA;UK")), "", CODES),
        ("who,region,rank / Ana,EU,1 / Ana,NA,2 / Bo,NA,1 / Bo,UK,2", "", CODES),
        (under("who,1st,2nd,3rd", cells=("CS,EE,ME", "ME,NA,NA")), "", {"Ana": "CS > EE > ME", "Bo": "ME > CS ~ EE"}),
        *(
            (f"{header}Ana,{a},{b} / Bo,{b},{a}", "", both_orders(a, b))
            for a, b in (DAYS, HOURS, ("2-Jan", "3-Jan"))
            for header in ("", "who,Slot 1,Slot 2 / ", "who,Best,Otherwise / ")
        ),
        (under("rank,Email,Phone,Mobile", cells=("1,,2", "2,1,")), "", {"Ana": "Email > Mobile > Phone", "Bo": "Phone > Email > Mobile"}),
        ("score,Art,Bio / s1,3,1 / s2,1,2 / Guests,2,1", "", {"s1": "Art > Bio", "s2": "Bio > Art", "Guests": "Art > Bio"}),
        (under("score,Gruppen,E-Mail,Art,Bio,Chem", ",a@x.org,", ",b@x.org,", ("9,6,3", "5,2,8")), "", TWO),
        ("who,club,rank / Ana,Art,1 / ANA,Bio,2 / Bo,Chem,1 / Bo.,Art,2", "", TWO),
        ("who,club,rank / Ana,Art,1 / ANA,Art,1", "", {"Ana": "Art", "ANA": "Art"}),
        (form("Timestamp,Name,1st,2nd", "Ana.,Bio,Art", "Ana,Art,Bio"), "", {"Ana": "Art > Bio"}),
        (under("who,Bus,Lunch,Photos,Club 1,Club 2,Club 3", "yes,no,no,", "no,no,yes,"), "", TWO),
        (under("who,x,y,z,c1,c2,c3", "4,5,6,", "6,4,5,"), "--prefs choices", TWO),
        ("Judge,1,2,3 / Ana,1,2,3 / Bo,2,3,1", "--prefs ranks", NUMBERED),
        ("who  ranking / Ana  Art;Bio;Chem; / Bo   Chem;Art;Bio;", "", TWO),
        ("who,1st / Ana  Li,Art / Bea  Wu,Art", "", {"Ana Li": "Art", "Bea Wu": "Art"}),
        ("      Art  Bio  Chem / No 1  2         1 / No 2       1    2", "--prefs ranks", {"No 1": "Chem > Art > Bio", "No 2": "Bio > Chem > Art"}),
        (under("who,1st,2nd,3rd") + " / Cy,noprefs", "", TWO | {"Cy": "Art ~ Bio ~ Chem"}),
        (under("who,Allergies,Art,Bio,Chem", "none,", ",", RANKS), "--prefs ranks", TWO),
        (under("score,Art,Bio,Chem,Maths mark,Latin mark", cells=SCORES, after=(",71,64", ",58,80")), "", TWO),
        (under("score,Track,Judo", cells=("3,1", "1,2")), "", both_orders("Track", "Judo")),
        ("score,Art,Bio / s1,9,1 / s2,1,2 / Guests,10,1", "", {"s1": "Art > Bio", "s2": "Bio > Art", "Guests": "Art > Bio"}),
        (",Student,Art,Bio / 0,4711,1,2 / 1,4712,2,1", "--prefs ranks", {"4711": "Art > Bio", "4712": "Bio > Art"}),
        ("rank,Art,Bio,Chem,Gym,Ski / Ana,1,2,3,4,0 / Bo,0,0,0,0,1", "", {"Ana": "Art > Bio > Chem > Gym > Ski", "Bo": "Ski > Art ~ Bio ~ Chem ~ Gym"}),
        ("choice,s1,s2 / P1,Art,Bio / P2,Bio,Art", "", {"s1": "Art > Bio", "s2": "Bio > Art"}),
        (form(f"Timestamp,Name,Language 1,Language 2,{GRID}", "Ana,en,de,1,2,3", "Bo,de,en,2,3,1"), "", TWO),
        (form("Timestamp,Name,Bus?,Lunch?,Photos?,Favourite,Backup", "Ana,Yes,No,No,Art,Bio", "Bo,No,No,Yes,Chem,Art"), "", TWO),
        (form(f"Timestamp,Name,1st,2nd,3rd,{GRID}", "Ana,Art,Bio,Chem,1,2,3", "Bo,Chem,Art,Bio,2,3,1"), "", TWO),
    ],
)  # fmt: skip
def test_a_new_shape_is_read(saved, text, flags, meant):
    assert rankings(market_of(saved(table(text)), *flags.split())) == meant


@pytest.mark.parametrize(
    "text", ["3,1,2 / 1,2,3 / 2,3,1", "s1,1,2,3 / s2,2,3,1", "Ana,3,1,2 / Bo,2,3,1", "Ana,1,2,3 / Bo,2,3,1", "Ana,x,,x / Bo,,x,x"]
)  # fmt: skip
def test_an_answer_does_not_pass_for_the_headings(saved, text):
    with pytest.raises(UnclearTableError, match="row 1") as refusal:
        market_of(saved(table(text)), "--prefs", "ranks")
    assert "--no-headings" in refusal.value.ways[0].flags


def test_a_first_agent_who_chooses_in_the_houses_order_is_not_lost(saved):
    path = saved(table("Ana,1,2,3 / Bo,3,1,2"))
    with pytest.raises(UnclearTableError, match="row 1") as refusal:
        market_of(path, "--prefs", "choices")
    assert rankings(market_of(path, "--prefs", "choices", *refusal.value.ways[0].flags)) == NUMBERED


RIVALS = [
    form(f"Timestamp,Name,1st,2nd,{GRID}", "Ana,Ski,Run,1,2,3", "Bo,Run,Ski,2,3,1"),
    form("Timestamp,Name,1st,2nd,Rank the clubs", "Ana,Ski,Run,Art;Bio;Chem", "Bo,Run,Ski,Chem;Art;Bio"),
    form("Timestamp,Name,Sports,Art,Bio,Chem", "Ana,Ski;Run,1,2,3", "Bo,Run;Ski,2,3,1"),
    under("Name,Sports,Art,Bio,Chem", "Ski;Run,", "Run;Ski,", ("yes,maybe,no", "maybe,no,yes")),
    under("score,Rate [Ski],Rate [Run],Art,Bio,Chem", "5,1,", "2,4,", SCORES),
    under("rank,Sport 1,Sport 2,Art,Bio,Chem", "Ski,Run,", "Run,Ski,", RANKS),
    under("Name,Rate [Ski],Rate [Run],Favourite,Backup", "5,1,", "2,4,", ("Art,Bio", "Chem,Art")),
]  # fmt: skip


@pytest.mark.parametrize("text", RIVALS)
def test_two_plans_that_give_different_markets_are_both_shown(saved, text):
    path = saved(table(text))
    with pytest.raises(UnclearTableError, match="two ways") as refusal:
        market_of(path)
    found = [rankings(market_of(path, *way.flags)) for way in refusal.value.ways]
    assert sorted(found, key=str) == [TWO, both_orders("Ski", "Run")]


@pytest.mark.parametrize("text", RIVALS)
def test_the_supply_settles_which_of_two_plans_is_meant(saved, text):
    path = saved(table(text))
    for houses, meant in ("Art / Bio / Chem", TWO), ("Ski / Run", both_orders("Ski", "Run")):
        assert rankings(market_of(path, "--supply", saved(table(houses), "s.csv"))) == meant


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (",Ana,Bo / P1,Art,Art / P2,Bio,Bio / P3,Chem,", dict.fromkeys(TWO, TWO["Ana"])),
        ("1;2;3;4;5;6 / 7;7;7;7;7;7 / 8;8;8;8;8;8 / 9;9;9;9;9;9", dict.fromkeys("123456", "7 > 8 > 9")),
        (form("Timestamp,Name,Art,Bio,Chem", "Ana,1,2,", "Bo,1,,"), {"Ana": TWO["Ana"], "Bo": "Art > Bio ~ Chem"}),
    ],
)  # fmt: skip
def test_the_advice_has_agents_across_and_a_house_that_nobody_ranked(saved, text, meant):
    path = saved(table(text))
    with pytest.raises(UnclearTableError) as refusal:
        market_of(path)
    assert meant in (rankings(market_of(path, *way.flags)) for way in refusal.value.ways)


GROUPS = "Track,Art,Bio / DAY,1,2 / DAY,2,1 / EVE,2,1 / DAY,1, / EVE,,1"


@pytest.mark.parametrize("text", [GROUPS, "4,1,3,2 / 2,3,1,4 / 2,1,4,3", *(c[0] for c in UNCLEAR)])
def test_each_way_that_is_suggested_reads_as_it_says_and_the_fullest_is_first(saved, text):
    path = saved(table(text))
    with pytest.raises(UnclearTableError) as refusal:
        market_of(path)
    markets = [market_of(path, *way.flags) for way in refusal.value.ways]
    sizes = [(len(market.agents), len(market.houses)) for market in markets]
    said = re.findall(r"(\d+) agents?, (\d+) house", str(refusal.value))
    assert sizes == [(int(agents), int(houses)) for agents, houses in said]
    assert sizes[0][0] == max(sizes)[0]


def test_the_reading_without_names_comes_before_one_that_drops_rows(saved):
    with pytest.raises(UnclearTableError, match=r'Say --agent-column "" \(.*5 agents.*--keep last'):
        market_of(saved(table(GROUPS)), "--prefs", "ranks")


def test_no_flag_is_suggested_that_only_leads_to_another_fault(saved):
    supply = saved("Art,1\nBio,1\nGym,1\n", "s.csv")
    with pytest.raises(InputError, match=r'another fault: .*"Gym"') as refusal:
        market_of(saved(table(under("who,Art,Bio,Chem", cells=RANKS))), "--supply", supply)
    assert "--prefs" not in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        under("rank,Year,Art,Bio,Chem,Gym", "2,", "1,", RANKS, (",4", ",")),
        form(f"Timestamp,Name,Rank them [Gym],{GRID}", "Ana,1,2,3,4", "Bo,4,2,3,1"),
    ],
)
def test_a_column_that_the_supply_lacks_is_left_out_with_a_note(saved, text):
    supply = saved("Art,1\nBio,1\nChem,1\n", "s.csv")
    with pytest.warns(ReadingNote, match=r'Gym\]?" \(not in the supply\)'):
        assert rankings(market_of(saved(table(text)), "--supply", supply)) == TWO


@pytest.mark.parametrize(
    ("preferences", "supply", "flags", "message"),
    [
        (under("rank,Art,Bio,Chem", cells=RANKS), "Art,1 / Boi,1 / Chem,1", [], 's.csv, row 2: .*supply: "Boi". Only in the preferences: "Bio"'),
        (under("rank,Art,Bio,Chem", cells=RANKS), "A,1 / B,1", [], 'supply: "A" and "B". Only in the preferences: "Art", "Bio" and "Chem"'),
        (under("who,1st,2nd,3rd"), "Art,1 / Biology,1 / Chem,1", [], 'choices: "Bio". Only in the supply: "Biology"'),
        (under("rank,Art,Bio,Chem", cells=RANKS), "Art,1 / Bio,1", ["--columns", "Art,Bio,Chem"], 'no row for "Chem"'),
        (under("who,1st,2nd,3rd"), "Art,1 / Bio,1 / Art,2", [], "row 3: .*already has row 1. .*add up their units"),
    ],
)  # fmt: skip
def test_a_supply_that_does_not_match_is_refused(saved, preferences, supply, flags, message):
    with pytest.raises(InputError, match=message):
        market_of(saved(table(preferences)), "--supply", saved(table(supply), "s.csv"), *flags)


def test_a_stray_full_stop_does_not_take_a_tenants_seat(saved):
    held = saved("agent,house\nAna,Art\nAna.,Chem\nBo,Bio\n", "held.csv")
    with pytest.raises(InputError, match=r'row 3: .*Did you mean "Ana"'):
        market_of(saved(table(under("who,1st,2nd,3rd"))), "--endowments", held)


@pytest.mark.parametrize("top", ["", "house / ", "List of rooms / ", "trees / ", "Trees: / ", "# trees, 2027 / "])  # fmt: skip
@pytest.mark.parametrize("names", ["Oak / Elm / Ash / Fir", "Red oak / Elm / Ash / Mountain fir"])
def test_a_bare_list_of_names_loses_none_to_a_heading(saved, top, names):
    supply = saved(table(top + names), "s.csv")
    market = market_of(saved("who,1st,2nd\nAna,Ash,Elm\n"), "--supply", supply)
    assert market.houses == tuple(names.split(" / "))
