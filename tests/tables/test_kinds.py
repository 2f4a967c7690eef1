"""Harder siblings of the samples. In a table, "/" with spaces around it ends a row."""

# ruff: noqa: E501

import pytest

from fttc_exact import InputError
from fttc_exact.errors import ReadingNote
from fttc_exact.formats.options import UnclearTableError
from tests.tables.support import market_of, rankings, refusals

pytestmark = pytest.mark.filterwarnings("ignore::fttc_exact.errors.ReadingNote")

TWO = {"Ana": "Art > Bio > Chem", "Bo": "Chem > Art > Bio"}
TIED = {"Ana": "Art > Bio > Chem", "Bo": "Chem > Art ~ Bio"}
TICKED = {"Ana": "Art ~ Bio > Chem", "Bo": "Chem > Art ~ Bio"}
NUMBERED = {"Ana": "1 > 2 > 3", "Bo": "3 > 1 > 2"}
T1, T2, T3 = "3/4/2025 9:01:00", "3/4/2025 9:05:00", "3/4/2025 10:00:00"


def table(text):
    return text.replace(" / ", "\n") + "\n"


def under(header, ana="", bo="", cells=("Art,Bio,Chem", "Chem,Art,Bio"), after=("", "")):
    """Ana's and Bo's rows, with other cells between the name and the preferences."""
    return f"{header} / Ana,{ana}{cells[0]}{after[0]} / Bo,{bo}{cells[1]}{after[1]}"


def form(header, *rows):
    stamped = (f"{time},{row}" for time, row in zip((T1, T2, T3), rows, strict=False))
    return " / ".join([header, *stamped])


RANKS, SCORES = ("1,2,3", "2,3,1"), ("9,6,3", "5,2,8")
GRID = "Rank them [Art],Rank them [Bio],Rank them [Chem]"

READ = {
    "choices": [
        (under("Name,GPA,Year,1st,2nd,3rd", "3.4,2,", "3.9,1,"), TWO),
        (under("Name,1. Wahl,2. Wahl,3. Wahl"), TWO),
        (under("Name,Klasse,Erstwunsch,Zweitwunsch,Drittwunsch", "7a,", "7b,"), TWO),
        (under("Nom,Vœu 1,Vœu 2,Vœu 3"), TWO),
        (under("Nombre,Primera opción,Segunda opción,Tercera opción"), TWO),
        (under("氏名,学年,第1希望,第2希望,第3希望", "2,", "3,"), TWO),
        (under("氏名,第一志望,第二志望,第三志望"), TWO),
        (under("Öğrenci,1. Tercih,2. Tercih,3. Tercih"), TWO),
        (under("שם,בחירה ראשונה,בחירה שנייה,בחירה שלישית"), TWO),
        (under("Jina,Chaguo 1,Chaguo 2,Chaguo 3"), TWO),
        (under("Jina,Alama,Kwanza,Pili,Tatu", "71,", "64,"), TWO),
        (under("who,1,2,3"), TWO),
        (under(",0,1,2"), TWO),
        (under("Pupil,Top pick,Runner-up,If all else fails"), TWO),
        (under("Pupil,Mark,Favourite,Backup,Last resort,Notes", "71,", "64,", after=(",late", ",")), TWO),
        (under("Name,First choice,Second choice,Reserve"), TWO),
        (under("Name,Favourite,2nd choice,3rd choice"), TWO),
        (under("Name,choice 1,choice 2,choice 3,Allocated", after=(",Art", ",Bio")), TWO),
        (under("Name,choices,,"), TWO),
        ("Name,choice 3,choice 1,choice 2 / Ana,Chem,Art,Bio / Bo,Bio,Chem,Art", TWO),
        (",name,c1,c2,c3 / 0,Ana,Art,Bio,Chem / 1,Bo,Chem,Art,Bio", TWO),
        ("Ana,71,Art,Bio,Chem / Bo,64,Chem,Art,Bio", TWO),
        ("Bo,Chem / Ana,Art,Bio,Chem", TIED),
        (
            "Name,Choice 1,Supervisor 1,Choice 2,Supervisor 2,Choice 3,Supervisor 3"
            " / Ana,Art,v1,Bio,v2,Chem,v1 / Bo,Chem,v1,Art,v1,Bio,v2",
            TWO,
        ),
        (
            "First name,Last name,First choice,Why is it your first choice?,Second choice"
            " / Ana,Li,Art,I like to draw,Bio / Ana,Ng,Bio,Art,Art",
            {"Ana Li": "Art > Bio", "Ana Ng": "Bio > Art"},
        ),
        (under("id,mark,pref_1,pref_2,pref_3", "3,", "1,", ("1,2,3", "3,1,2")), NUMBERED),
    ],
    "no headings": [
        ("Ana,Room 2,Room 1,Hall / Bo,Hall,Room 2", {"Ana": "Room 2 > Room 1 > Hall", "Bo": "Hall > Room 2 > Room 1"}),
        ("```csv / Ana,Art,Bio,Chem / Bo,Chem,Art,Bio / ```", TWO),
    ],
    "other spellings": [
        (under("who,1st,2nd", cells=("1 - Top gear,2 - Art", "2 - Art,1 - Top gear")), {"Ana": "1 - Top gear > 2 - Art", "Bo": "2 - Art > 1 - Top gear"}),
        (under("who,Favourite,Backup,Last resort", cells=("1,2,3", "3,1,2")), NUMBERED),
        (under("who,1st,2nd,3rd", cells=("Art,Bio,Chem", "Chem,x,x")), TIED),
        (under("who,1st,2nd,3rd", cells=("Art,Bio,TBD", "Chem,-- select --,no")), TIED),
        (under("who,Art,Bio,Chem", cells=("Art,Bio,", ",,Chem")), TICKED),
        (under("score,Mean,Art,Bio,Chem", "6,", "5,", SCORES), TWO),
        (under("score,Art,Bio,Chem,avg. (rounded)", cells=("9,6,4,6", "5,2,9,5")), TWO),
        (under("rank,Morning,Morning,Evening / name,Art,Bio,Chem", cells=RANKS), TWO),
        (under("Name,Q1_1,Q1_2,Q1_3 / Who are you?,Rank: - Art,Rank: - Bio,Rank: - Chem", cells=RANKS), TWO),
        ("who,what,rank / Ana,Art,1 / Ana,Bio,2 / Bo,Chem,1 / Cy,Chem,1", TIED | {"Cy": TIED["Bo"]}),
        ("rank,Art,Bio / s1,1,2 / s2,1,2 / (unassigned),1,1", {"s1": "Art > Bio", "s2": "Art > Bio", "(unassigned)": "Art ~ Bio"}),
        *(
            (form("Aikaleima,Kuka olet?,Kerhot [Art],Kerhot [Bio],Kerhot [Chem]", f"Ana,{a},{b},{c}", f"Bo,{b},{c},{a}"), TWO)
            for a, b, c in [("1. toive", "2. toive", "3. toive"), ("#1", "#2", "#3"), ("Top choice", "Second choice", "Last choice")]
        ),
    ],
    "fillers": [
        *(
            (under("Name,1st,2nd,3rd", cells=("Art,Bio,Chem", f"Chem,{a},{b}")), TIED)
            for a, b in [("0", "0"), ("-", "--"), ("n.a.", "NULL"), ("No preference", "#N/A"), ("keine", "—"), ("Chem", "chem")]
        ),
        (under("Name,1st,2nd,3rd", cells=("1,2,3", "3,0,0")), {"Ana": "1 > 2 > 3", "Bo": "3 > 1 ~ 2"}),
        (under("Name,1st,2nd,3rd", cells=("1,2,3", "3,1,-1")), NUMBERED),
        (under("Name,1st,2nd,3rd", cells=("0,1,2", "2,1,0")), {"Ana": "0 > 1 > 2", "Bo": "2 > 1 > 0"}),
        (under("rank,Art,Bio,Chem", cells=("1,2,3", "-,none,1")), TIED),
        (under("rank,Art,Bio,Chem", cells=("1,2,3", "0,0,1")), TIED),
        (under("rank,Art,Bio,Chem", cells=("0,1,2", "1,2,0")), TWO),
        (under("rank,Art,Bio,Chem", cells=("1,2,99", "2,99,1")), TWO),
        (under("score,Art,Bio,Chem", cells=("9,6,N/A", "5,-,8")), TWO),
    ],
    "forms": [
        (form(f"Timestamp,Email Address,Name,Year,{GRID},Comments", "a@x.org,Ana,2,1,2,3,", "b@x.org,Bo,1,2,3,1,5"), TWO),
        (form(f"Zeitstempel,Wie heißt du?,{GRID}", "Ana,1. Wahl,2. Wahl,3. Wahl", "Bo,2. Wahl,3. Wahl,1. Wahl"), TWO),
        (form("Timestamp,Name,Clubs [Art],Clubs [Bio],Clubs [Chem]", "Ana,First,Second,Not interested", "Bo,Second,,First"), TWO),
        (form("Timestamp,Name,Clubs [1st choice],Clubs [2nd choice],Clubs [3rd choice]", "Ana,Art,Bio,Chem", "Bo,Chem,Art,Bio"), TWO),
        (form("Timestamp,Name,Rank [Project 1],Rank [Project 2]", "Ana,2,1", "Bo,1,2"), {"Ana": "Project 2 > Project 1", "Bo": "Project 1 > Project 2"}),
        (form("Timestamp,Name,Rank them (3 = best) [Art],Rank them (3 = best) [Bio],Rank them (3 = best) [Chem]", "Ana,3,2,1", "Bo,2,1,3"), TWO),
        (form("Timestamp,Name,Clubs [Art],Clubs [Bio],Clubs [Chem]", "Ana,1 - Most preferred,2,3 - Least preferred", "Bo,2,3 - Least preferred,1 - Most preferred"), TWO),
        (form("Timestamp,Name,Rate [Art],Rate [Bio],Rate [Chem]", "Ana,5,4,1", "Bo,3,1,5"), TWO),
        (form("Timestamp,Name,Keen? [Art],Keen? [Bio],Keen? [Chem]", "Ana,Very interested,Somewhat interested,Not interested", "Bo,Not interested,Not interested,Very interested"), TIED),
        (form(f"Timestamp,Name,Can you come [Mon],Can you come [Tue],{GRID}", "Ana,Yes,No,1,2,3", "Bo,No,No,2,3,1"), TWO),
        (form("Timestamp,Name,Rank the clubs [First aid],Rank the clubs [Second life]", "Ana,2,1", "Bo,1,2"), {"Ana": "Second life > First aid", "Bo": "First aid > Second life"}),
        (form("Timestamp,Q1. Your name,Q2. Your first choice?,Q3. And your second choice?,Q4. Which were you in before?", "Ana,Art,Bio,Chem", "Bo,Chem,Art,Art"), TWO),
        (form("Timestamp,Name,Which club do you want most?,And after that?,And last?,Do you need a bus?", "Ana,Art,Bio,Chem,Yes", "Bo,Chem,Art,Bio,No"), TWO),
        (form("Timestamp,Email Address,1st,2nd", "a@x.org,Art,Bio", "b@x.org,Bio,Art"), {"a@x.org": "Art > Bio", "b@x.org": "Bio > Art"}),
        (form("Timestamp,Year,1st,2nd", "9,Art,Bio", "9,Bio,Art"), {"row 2": "Art > Bio", "row 3": "Bio > Art"}),
        (form("Timestamp,Name,1st,2nd,3rd,Anything else?", 'Ana,Art,Bio,Chem,"Hi,\nand thanks, all"', "Bo,Chem,Art,Bio,"), TWO),
        (f"ID,Start time,Completion time,Email,Name,Your name,Art,Bio,Chem / 1,{T1},{T1},anonymous,,Ana,1st,2nd,3rd / 2,{T2},{T2},anonymous,,Bo,2nd,3rd,1st", TWO),
        (f"Id;Startzeit;Fertigstellungszeit;E-Mail;Name;Bitte ordnen / 1;{T1};{T1};a@x.de;Ana;\"Art;Bio;Chem;\" / 2;{T2};{T2};b@x.de;Bo;\"Chem;Art;Bio;\"", TWO),
    ],
    "questions": [
        (form("Timestamp,Name,Clubs [Art],Clubs [Bio],Clubs [Chem]", "Ana,1,2,3", "Bo,2,3,1"), TWO),
        (form("Timestamp,Name,How would you rank Art?,How would you rank Bio?,How would you rank Chem?", "Ana,1,2,3", "Bo,2,3,1"), TWO),
        (form("Timestamp,Name,Rank the clubs.Art,Rank the clubs.Bio,Rank the clubs.Chem", "Ana,1,2,3", "Bo,2,3,1"), TWO),
        (form("Timestamp,Name,Pick your top 3 choices - Art,Pick your top 3 choices - Bio,Pick your top 3 choices - Chem", "Ana,1st,2nd,3rd", "Bo,2nd,3rd,1st"), TWO),
        (form("Timestamp,Name,Your top 3 choices", "Ana,Art;Bio;Chem", "Bo,Chem;Art"), TWO),
        (form("Timestamp,Name,Your first three choices", 'Ana,"Art, Bio, Chem"', 'Bo,"Chem, Art"'), TWO),
        (form("Timestamp,Name,Which do you want most?,Second choice,Third choice (note: optional)", "Ana,Art,Bio,Chem", "Bo,Chem,Art,"), TWO),
        (form("Timestamp,Name,Your first choice,If your first choice is full?", "Ana,Art,Bio", "Bo,Chem,Art"), TWO),
        (form("Timestamp,Name,Mon 9 - 11,Mon 9 - 12", "Ana,Yes,No", "Bo,No,Yes"), {"Ana": "Mon 9 - 11 > Mon 9 - 12", "Bo": "Mon 9 - 12 > Mon 9 - 11"}),
    ],
    "second answers": [
        (form("Timestamp,Name,1st,2nd,3rd", "Ana,Bio,Art,Chem", "Bo,Chem,Art,Bio", "Ana,Art,Bio,Chem"), TWO),
        (form(f"Timestamp,Name,{GRID}", "ana,3,2,1", "Bo,2,3,1", "Ana,1,2,3"), TWO),
        (form("Timestamp,Name,Rank them", "Ana,Bio;Art;Chem", "Bo,Chem;Art;Bio", "Ana,Art;Bio;Chem"), TWO),
        (form("Timestamp,Name,Art,Bio,Chem", "Ana,3rd,2nd,1st", "Bo,2nd,3rd,1st", "Ana,1st,2nd,3rd"), TWO),
        ("Timestamp,Name,1st,2nd / 45720.6,Ana,Art,Bio / 45720.4,Ana,Bio,Art", {"Ana": "Art > Bio"}),
        ("Timestamp,Name,1st,2nd / 3/14/2025 1:00 PM,Ana,Art,Bio / 3/14/2025 9:00 AM,Ana,Bio,Art", {"Ana": "Art > Bio"}),
        (form("Timestamp,Email,Name,1st,2nd", "a@x.org,Ana,Art,Bio", "b@x.org,Ana,Bio,Art"), {"a@x.org": "Art > Bio", "b@x.org": "Bio > Art"}),
    ],
    "lists": [
        *(
            (under(f"who,{heading}", cells=cells), TWO)
            for heading, cells in [
                ("ranking", ("Art; Bio; Chem", "Chem; Art; Bio")),
                ("clubs", ("Art|Bio|Chem", "Chem|Art|Bio")),
                ("Wünsche", ('"Art,Bio,Chem"', '"Chem,Art"')),
                ("prefs", ("\"['Art', 'Bio', 'Chem']\"", "\"['Chem', 'Art', 'Bio']\"")),
                ("order", ('"1. Art\n2. Bio\n3. Chem"', '"1. Chem\n2. Art"')),
                ("preferences", ("Art Bio Chem", "Chem Art Bio")),
            ]
        ),
        (under("who,gpa,preferences", "3.1,", "3.5,", ('"1, 2, 3"', '"3, 1, 2"')), NUMBERED),
        (under("who,preferences", cells=('"1,2"', '"3,1"')), NUMBERED),
        (under("who,preferences", cells=("1 2 3", "3 1 2")), NUMBERED),
        ('Ana,"Art, Bio, Chem" / Bo,"Chem, Art, Bio"', TWO),
        (form("Timestamp,Name,Tick all that you like", 'Ana,"Art, Bio"', "Bo,Chem"), TICKED),
        ('who,choice / Ana,"Lab, north" / Bo,"Lab, south"', {"Ana": "Lab, north > Lab, south", "Bo": "Lab, south > Lab, north"}),
        (under("who,ranking", cells=('"Art, craft;Bio;"', '"Bio;Art, craft;"')), {"Ana": "Art, craft > Bio", "Bo": "Bio > Art, craft"}),
    ],
    "long": [
        *(
            (f"{header} / Ana,Art,{a} / Ana,Bio,{b} / Bo,Chem,{a} / Bo,Art,{b}", TWO)
            for header, a, b in [
                ("Schüler,Kurs,Rang", 1, 2),
                ("user,item,rating", 5, 3),
                ("tutor,club,preference", 1, 2),
                ("member,paper,bid", 70, 30),
                ("mtu,kitu,nafasi", "1st", "2nd"),
                ("reviewer,submission,bid", "yes", "maybe"),
                ("student,choice,rank", 1, 2),
            ]
        ),
        ("rank,project,student / 1,Art,Ana / 1,Chem,Bo / 2,Art,Bo / 2,Bio,Ana", TWO),
        ("id,student,year,project,teacher,rank / 1,Ana,9,Art,v1,1 / 2,Ana,9,Bio,v2,2 / 3,Bo,8,Chem,v1,1 / 4,Bo,8,Art,v1,2", TWO),
        ("student,project,rank / Ana,Art,1 / ,Bio,2 / Bo,Chem,1 / ,Art,2", TWO),
        ("student,project_id,rank / Ana,1,1 / Ana,2,2 / Bo,3,1 / Bo,1,2", NUMBERED),
        ("Ana,Art,1st / Ana,Bio,2nd / Bo,Chem,1st / Bo,Art,2nd", TWO),
        ("student,project,score / Ana,Art,2 / Ana,Chem,-1 / Bo,Chem,1 / Bo,Bio,0", TIED),
        (form("Timestamp,student,project,rank", "Ana,Art,2", "Ana,Bio,2", "Ana,Art,1"), {"Ana": "Art > Bio"}),
    ],
    "across": [
        ("room,Ana,Bo / Art,1st,2nd / Bio,2nd,3rd / Chem,3rd,1st", TWO),
        (",Ana,Bo / 1st choice,Art,Chem / 2nd choice,Bio,Art / 3rd choice,Chem,Bio", TWO),
        ("choice,Ana,Bo / 1,Art,Chem / 2,Bio,Art / 3,Chem,Bio", TWO),
        ("Ranks / project,seats,Ana,Bo / Art,5,1,2 / Bio,1,2,3 / Chem,2,3,1", TWO),
        ("Ranks / " + under("project,Art,Bio,Chem", cells=RANKS), TWO),
    ],
    "two rows of headings": [
        (under("Name,Rank the clubs,, / ,Art,Bio,Chem", cells=RANKS), TWO),
        (under("Name,Year,Ranks,Ranks,Ranks / ,,Art,Bio,Chem", "9,", "8,", RANKS), TWO),
        (under("rank,Art,Bio,Chem / teacher,Ms Li,Mr Ng,Dr Oh", cells=RANKS), TWO),
        (under("Name,Choices,, / ,1st,2nd,3rd"), TWO),
        (under("Name,First choice,Second choice,Third choice / ,Response,Response,Response"), TWO),
        (under("Q1,Q2,Q3,Q4 / Your name,First choice,Second choice,Third choice"), TWO),
        (under("Name,Ranks,, / ,1,2,3", cells=RANKS), NUMBERED),
        (
            "StartDate,Progress,ResponseId,Q1,Q2_1,Q2_2,Q2_3 / Start Date,Progress,Response ID,Your name,"
            + ",".join(f"Order these - best first - {house}" for house in ("Art", "Bio", "Chem"))
            + " / " + ",".join(f'"{{""ImportId"":""{k}""}}"' for k in range(7))
            + f" / {T1},100,R_1,Ana,1,2,3 / {T2},100,R_2,Bo,2,3,1",
            TWO,
        ),
    ],
    "numbers that are no preferences": [
        (under("rank,Age,Student ID,Art,Bio,Chem", "19,4711,", "20,4712,", RANKS), TWO),
        (under("rank,Year,Art,Bio,Chem", "2,", "1,", RANKS), TWO),
        (under("rank,Art,Bio,Chem,GPA", cells=RANKS, after=(",3.5", ",2.9")), TWO),
        (under("score,Art,Bio,Chem,Total,Mean", cells=SCORES, after=(",18,6", ",15,5")), TWO),
        (under("score,Art,Bio,Chem", cells=SCORES) + " / Average,7,4,5.5", TWO),
        (under("score,Year,Art,Bio,Chem", "2024,", "2025,", SCORES), TWO),
        (under("rank,Form,Art,Bio,Chem", "7a,", "7b,", RANKS), TWO),
        (under("Name,Year,Art_rank,Bio_rank,Chem_rank", "2,", "1,", RANKS), TWO),
        (under("rank,Student,Name,Mark", cells=RANKS), {"Ana": "Student > Name > Mark", "Bo": "Mark > Student > Name"}),
        (under("rank,Year 1,Year 2", cells=("1,2", "2,1")), {"Ana": "Year 1 > Year 2", "Bo": "Year 2 > Year 1"}),
        ("rank,Art,Bio / ann,1,2 / max,2,1", {"ann": "Art > Bio", "max": "Bio > Art"}),
        (under("rank,Art,Bio,Count", cells=RANKS), {"Ana": "Art > Bio > Count", "Bo": "Count > Art > Bio"}),
        (under("points,Art,Bio,Chem", cells=("90,7,3", "80,15,5")), dict.fromkeys(TWO, "Art > Bio > Chem")),
    ],
    "ticks and words": [
        *(
            (under("who,Art,Bio,Chem", cells=(f"{y},{y},{n}", f"{n},{n},{y}")), TICKED)
            for y, n in [("x", ""), ("✓", "x"), ("✔", "✗"), ("TRUE", "FALSE"), ("Ja", "Nein"), ("Y", "-"), ("1", "0"), ("○", "×")]
        ),
        (under("who,Art,Bio,Chem", cells=("yes,maybe,no", "maybe,no,yes")), TWO),
        (under("who,Year,Art,Bio,Chem", "9,", "8,", ("High,Medium,Low", "Low,Low,High")), TIED),
        (under("who,Chair,Reviewer", cells=("yes,no", "no,yes")), {"Ana": "Chair > Reviewer", "Bo": "Reviewer > Chair"}),
        ("| rank | Art | Bio | Chem | / |---|---|---|---| / | Ana | 1 | 2 | 3 | / | Bo | 2 | 3 | 1 |", TWO),
    ],
    "quotes": [
        ('who,1st,2nd / Ana,13" laptop,Pad / Bo,Pad,13" laptop', {"Ana": '13" laptop > Pad', "Bo": 'Pad > 13" laptop'}),
        ('who,1st,2nd / Ana,"Art, craft" ,Bio / Bo,Bio,"Art, craft"', {"Ana": "Art, craft > Bio", "Bo": "Bio > Art, craft"}),
    ],
}  # fmt: skip


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        pytest.param(*case, id=f"{kind} {k}")
        for kind, cases in READ.items()
        for k, case in enumerate(cases)
    ],
)
def test_a_table_as_people_make_it_needs_no_flag(saved, text, meant):
    assert rankings(market_of(saved(table(text)))) == meant


UNCLEAR = [
    (under("who,Art,Bio,Chem", cells=RANKS), "--prefs", TWO),
    (under("who,p1,p2,p3", cells=("1,2,3", "3,1,2")), "--prefs", NUMBERED),
    (under("rank,Kohorte,Art,Bio,Chem", "11,", "12,", RANKS), "--ignore", TWO),
    (under("score,Year,Art,Bio,Chem", "2,", "1,", SCORES), "--ignore", TWO),
    (under("score,Art,Bio,Chem,Ø", cells=SCORES, after=(",6", ",5")), "--ignore", TWO),
    (under("score,slots,Art,Bio,Chem", "2,", "1,", SCORES), "--ignore", TWO),
    (under("rank,Level,Art,Bio,Chem", "2,", "1,", RANKS), "--ignore", TWO),
    (under("score,Art,Bio,Chem,max", cells=SCORES, after=(",9", ",8")), "--ignore", TWO),
    (under("who,Art,Bio,Chem", cells=("***,**,*", "**,*,***")), "--scale", TWO),
    (form("Timestamp,Name,Clubs [Art],Clubs [Bio],Clubs [Chem]", "Ana,Gold,Silver,Tin", "Bo,Silver,Tin,Gold"), "--scale", TWO),
    ("rank,Art,Bio / How many fit,2,1 / s1,1,2 / s2,1,2", "--supply-column", {"s1": "Art > Bio", "s2": "Art > Bio"}),
    ("score,student 1,student 2 / Art,9,5 / Bio,6,2", "--transpose", {"student 1": "Art > Bio", "student 2": "Art > Bio"}),
    (under("score,Alama,Art,Bio,Chem", "71,", "64,", SCORES), "--ignore", TWO),
    (under("rank,Art,Bio,Chem / Größe,20,12,8", cells=RANKS), "--supply-column", TWO),
    (under("rank,Art,Bio,Chem", cells=("1,2,x", "2,x,1")), "--never", TWO),
    (under("who,Art,Bio,Chem", cells=("Gut,Mittel,Mies", "Mies,Mies,Gut")), "--scale", TIED),
    (under("who,Art,Bio,Chem", cells=("A,B,C", "C,C,A")), "--scale", TIED),
    (under("who,Art,Bio,Chem", cells=("yes,,no", "maybe,no,yes")), "--scale", TWO),
    ("rank,Ana,Bo / Art,1,2 / Bio,2,3 / Chem,3,1", "--transpose", TWO),
    ("Ratings / room,Ana,Bo / Art,9,5 / Bio,6,2 / Chem,3,8", "--transpose", TWO),
    ("who,1st,2nd,3rd / Ana,Bio,Art,Chem / Bo,Chem,Art,Bio / Ana,Art,Bio,Chem", "--keep", TWO),
    ("who,1st,2nd,3rd / Ana,Art,Bio,Chem / Bo,Chem,zilch,zilch / Cy,Bio,zilch,zilch", "--filler", TIED | {"Cy": "Bio > Art ~ Chem"}),
    (under("who,1st,2nd,3rd", cells=("1,2,3", "3,1,0")), "--filler", NUMBERED),
    ("student,project / Ana,Art / Ana,Bio / Bo,Chem / Bo,Art", "--prefs", TWO),
    ("a,b,c / Ana,Art,1 / Ana,Bio,2 / Bo,Chem,1 / Bo,Art,2", "--prefs", TWO),
    ("student,project,rank,score / Ana,Art,1,3 / Ana,Bio,2,4 / Bo,Chem,1,5 / Bo,Art,2,1", "--columns", TWO),
    (form("Timestamp,Name,Clubs", 'Ana,"Art, Bio"', 'Bo,"Bio, Chem"'), "--prefs", {"Ana": "Art ~ Bio > Chem", "Bo": "Bio ~ Chem > Art"}),
    (under("who,Autumn choice 1,Autumn choice 2,Spring choice 1,Spring choice 2", cells=("Art,Bio,Ski,Run", "Chem,Art,Run,Ski")), "--columns", TWO),
    (form(f"Timestamp,Name,Rank days [Mon],Rank days [Tue],{GRID}", "Ana,1,2,1,2,3", "Bo,2,1,2,3,1"), "--columns", TWO),
]  # fmt: skip


@pytest.mark.parametrize(("text", "flag", "meant"), UNCLEAR, ids=range(len(UNCLEAR)))
def test_a_table_with_two_readings_is_refused_with_flags_that_give_each(saved, text, flag, meant):
    path = saved(table(text))
    with pytest.raises(UnclearTableError, match=flag) as refusal:
        market_of(path)
    markets = [market_of(path, *way.flags) for way in refusal.value.ways]
    assert meant in map(rankings, markets)
    assert len({(market, *market.unacceptable) for market in markets}) > 1


@pytest.mark.parametrize(
    ("text", "flags", "meant"),
    [
        (under("id,Nick,1st,2nd,3rd", "a,", "b,"), ["--agent-column", "id"], TWO),
        (under("x,a,b,c,d", "Bio,", "Art,"), ["--columns", "b,c,d"], TWO),
        (under("x,a,b,c,d", "Bio,", "Art,"), ["--ignore", "A"], TWO),
        ("x,a,b,c / Ana,Chem,Bio,Art / Bo,Bio,Art,Chem", ["--columns", "c,b,a"], TWO),
        (under('rank,"If so, why?",Art,Bio,Chem', "1,", "2,", RANKS), ["--ignore", "If so, why?"], TWO),
        (under("rank,Art,Bio,Chem / sample,1,1,1", cells=RANKS), ["--ignore", "sample"], TWO),
        ("Ana,Bio,Art,Bio,Chem / Bo,Art,Chem,Art,Bio", ["--ignore", "#2"], TWO),
        (under("who,Art,Bio,Chem", cells=("hi,mid,lo", "MID,,ok")), ["--scale", "hi ~ ok > mid > lo"], TWO),
        (under("who,Art,Bio,Chem", cells=("7,0,3", "0,3,7")), ["--scale", "7>0>3"], TWO),
        ("a,b,c / Ana,Art,x / Ana,Bio,y / Bo,Chem,x", ["--prefs", "long", "--scale", "x>y"], TIED),
        ("a,b,c / Ana,Art,1 / Ana,Bio,2 / Bo,Chem,1", ["--prefs", "long"], TIED),
        ("a,b,c / Ana,Art,9 / Ana,Bio,2 / Bo,Chem,4", ["--prefs", "scores"], TIED),
        ("x,Ana,Bo / Art,9,5 / Bio,6,2 / Chem,3,8", ["--transpose", "--prefs", "scores"], TWO),
        ("x,Ana,Bo / one,Art,Chem / two,Bio,Art / three,Chem,Bio", ["--transpose"], TWO),
    ],
)  # fmt: skip
def test_flags_settle_a_table(saved, text, flags, meant):
    assert rankings(market_of(saved(table(text)), *flags)) == meant


@pytest.mark.parametrize(
    ("text", "never"),
    [
        (under("rank,Art,Bio,Chem", cells=("1,,X", "2,3,1")), "x"),
        (under("score,Art,Bio,Chem", cells=("4,2,-1", "2,0,9")), "-1"),
        (under("rank,Art,Bio,Chem", cells=("1,2,0", "2,3,1")), "0"),
        (under("who,Art,Bio,Chem", cells=("yes,maybe,no", "maybe,,yes")), "no"),
        ("who,project,rank / Ana,Art,1 / Ana,Chem,veto / Bo,Chem,1 / Bo,Art,2 / Bo,Bio,3", "veto"),
    ],
)
def test_never_marks_a_house_unacceptable(saved, text, never):
    market = market_of(saved(table(text)), f"--never={never}")
    assert (rankings(market), refusals(market)) == (TWO, {"Ana": ["Chem"]})


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ('who,1st,2nd / Ana,"13 laptop,15" laptop / Bo,Pad,Pen', [], "row 2: a quote is not closed"),
        ('who,1st,2nd / Ana,Pad,"13 laptop / Bo,Pad,13 laptop"', [], "row 2: a quote is not closed"),
        ('who,1st / Ana,"13 laptop / Bo,15" laptop / Cy,Pad', [], "row 2: a quote is not closed"),
        (under("who,1st,2nd", cells=("Art,#REF!", "Bio,Art")), [], 'row 2, column "2nd".*failed'),
        (under("score,Art,Bio", cells=("2-Jan,1", "2-Jan,0")), [], 'row 2, column "Art".*date'),
        (under("who,1st,2nd,3rd"), ["--ignore", "Yaer"], 'unknown column "Yaer"'),
        (under("who,Art,Bio,Chem", cells=("a,b,c", "c,c,a")), ["--scale", "a>b"], 'row 2, column "Chem": "c" is not on'),
        ("student,mark,1st,2nd / ,71,Art,Bio / ,64,Bio,Art", [], "row 2.*should name the agent"),
        (under("who,1st,2nd,3rd"), ["--sheet", "x"], "no sheets"),
        (under("who,1st,2nd,3rd"), ["--supply-column", "x"], "there is none"),
    ],
)  # fmt: skip
def test_a_damaged_table_or_a_wrong_flag_is_refused_with_its_place(saved, text, flags, message):
    with pytest.raises(InputError, match=message):
        market_of(saved(table(text)), *flags)


def test_every_column_that_is_left_out_is_named(saved):
    text = form(f"Timestamp,Email,Name,Year,{GRID},Comments", "a@x.org,Ana,2,1,2,3,hi")
    with pytest.warns(ReadingNote, match='left out: "Timestamp".*"Email".*"Year".*"Comments"'):
        market_of(saved(table(text)))


SEATS = {"Art": 2, "Bio": 1, "Chem": 3}


@pytest.mark.parametrize(
    "text",
    [
        under("rank,Art,Bio,Chem", cells=RANKS) + " / Places,2,1,3",
        under("Max. students,2,1,3 / rank,Art,Bio,Chem", cells=RANKS),
        under("rank,Art,Bio,Chem / min,1,1,1 / max,2,1,3", cells=RANKS),
        under("score,Art,Bio,Chem / Plätze,2,1,3", cells=SCORES),
        under("Name,Art,Bio,Chem / No. of seats,2,1,3", cells=("1st,2nd,3rd", "2nd,3rd,1st")),
        "Ranks / project,Ana,Bo,capacity / Art,1,2,2 / Bio,2,3,1 / Chem,3,1,3",
    ],
)
def test_a_row_of_capacities_is_the_supply(saved, text):
    market = market_of(saved(table(text)))
    assert (rankings(market), market.supply) == (TWO, SEATS)


@pytest.mark.parametrize(
    "preferences", [under("who,1st,2nd,3rd"), under("rank,Art,Bio,Chem", cells=RANKS)]
)
@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("Kurs;Höchstzahl / Art;2 / Bio;1 / Chem;3", []),
        ("id,title,min,max / 1,Art,1,2 / 2,Bio,0,1 / 3,Chem,1,3", []),
        ("Max students,Room,Name / 2,101,Art / 1,102,Bio / 3,103,Chem", []),
        ("Clubs in spring / club,teacher,n / Art,v1,2 / Bio,v2,1 / Chem,v1,3 / Total,,6", []),
        ("Art,v1,2 / Bio,v2,1 / Chem,v1,3", []),
        ("club,Art,Bio,Chem / teacher,v1,v2,v1 / seats,2,1,3", []),
        ("club,Art,Bio,Chem / seats,2,1,3", []),
        ("club,a,b / Art,7,2 / Bio,8,1 / Chem,9,3", ["--supply-column", "B"]),
    ],
)
def test_a_supply_may_have_any_headings_and_more_columns(saved, preferences, text, flags):
    market = market_of(saved(table(preferences)), "--supply", saved(table(text), "s.csv"), *flags)
    assert (rankings(market), market.supply) == (TWO, SEATS)


@pytest.mark.parametrize(
    "text",
    ["Lab A / Lab B / Lab C", "Räume / Lab A / Lab B / Lab C", "Lab A,Lab B,Lab C", "lab,head / Lab A,v1 / Lab B,v2 / Lab C,v1"],
)  # fmt: skip
def test_a_supply_of_names_gives_each_house_one_unit(saved, text):
    choices = saved("who,1st,2nd\nAna,Lab B,Lab A\n")
    supply = market_of(choices, "--supply", saved(table(text), "s.csv")).supply
    assert supply == {"Lab A": 1, "Lab B": 1, "Lab C": 1}


@pytest.mark.parametrize("header", ["club,a,b", "club,room,year"])
def test_a_supply_with_no_plain_column_of_units_is_refused(saved, header):
    supply = saved(table(f"{header} / Art,7,2 / Bio,8,1 / Chem,9,3"), "s.csv")
    with pytest.raises(UnclearTableError, match=r"s\.csv.*--supply-column"):
        market_of(saved(table(under("who,1st,2nd,3rd"))), "--supply", supply)


def test_the_supply_tells_a_house_from_a_filler(saved):
    choices = saved("who,1st,2nd\nAna,1,0\nBo,None,1\n")
    named = market_of(choices, "--supply", saved("0,1\n1,1\nNone,1\n", "s.csv"))
    unnamed = market_of(choices, "--supply", saved("1,1\n2,1\n3,1\n", "s.csv"))
    assert rankings(named) == {"Ana": "1 > 0 > None", "Bo": "None > 1 > 0"}
    assert rankings(unnamed) == dict.fromkeys(TWO, "1 > 2 ~ 3")


@pytest.mark.parametrize(
    ("text", "flags", "note"),
    [
        (under("rank,Art,Bio,Chem", cells=RANKS), ["--never", "nevr"], "no cell has the word"),
        (under("rank,Art,Bio,Chem,Section two", cells=RANKS), [], "all empty: Section two"),
        (under("who,1st", cells=("Art", "Art.")), [], '"Art" and "Art." are read as different'),
        ("Spring,draft / " + under("rank,Art,Bio,Chem", cells=RANKS), [], "row 1: left out"),
    ],
)
def test_what_may_be_a_slip_gets_a_note(saved, text, flags, note):
    with pytest.warns(ReadingNote, match=note):
        market_of(saved(table(text)), *flags)


def test_flags_for_tables_are_not_ignored_beside_another_file(saved):
    with pytest.raises(InputError, match="for tables only"):
        market_of(saved("1: 1,2\n", "m.soc"), "--never", "2")


def test_numbered_agents_who_list_numbered_houses_are_not_read_across(tmp_path):
    (tmp_path / "t.csv").write_text("id,preferences\n1,3;1;2\n2,2;3;1\n")
    (tmp_path / "s.csv").write_text("house,seats\n1,1\n2,1\n3,1\n")
    market = market_of(tmp_path / "t.csv", "--supply", tmp_path / "s.csv")
    assert rankings(market) == {"1": "3 > 1 > 2", "2": "2 > 3 > 1"}


def test_a_first_answer_of_only_na_is_no_row_of_headings(tmp_path):
    (tmp_path / "t.csv").write_text("s1,NA,\ns2,APAC,EU\ns3,EU,NA\ns4,NA,APAC\n")
    assert rankings(market_of(tmp_path / "t.csv", "--prefs", "choices"))["s1"] == "NA > APAC ~ EU"


@pytest.mark.parametrize("flags", [[], ["--scale", "yes>maybe>no"]])
def test_a_question_in_the_words_of_the_scale_is_no_house(saved, flags):
    rows = "Ana,Yes,yes,maybe,no", "Bo,No,maybe,no,yes"
    path = saved(table(form("Timestamp,Name,Do you need a bus?,Art,Bio,Chem", *rows)))
    assert rankings(market_of(path, *flags)) == TWO


def test_a_column_of_grades_is_a_house_though_numbers_under_its_heading_would_be_doubted(saved):
    market = market_of(saved(table("Name,Judo,Dance,Form / Ana,High,Low,Low / Bo,Low,Low,High")))
    assert rankings(market) == {"Ana": "Judo > Dance ~ Form", "Bo": "Form > Dance ~ Judo"}
