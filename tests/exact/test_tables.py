import zipfile
from datetime import datetime
from fractions import Fraction

import pytest
from openpyxl import Workbook

from fttc_exact import InputError, Market, read_assignment, read_market
from fttc_exact.errors import ReadingNote
from tests.support import matrix, real_data

HOUSES = ["Café", "Lab B", "Zoë's"]
PREFERS = {"1": [HOUSES[1], HOUSES[0]], "2": [[HOUSES[0], HOUSES[2]]]}
MARKET = Market.from_dict(
    {"houses": HOUSES, "agents": {i: {"prefers": p} for i, p in PREFERS.items()}}
)
SHARES = matrix("1/2 1 0; 1/2 0 1")
CLEAN = "agent,Café,Lab B,Zoë's\n1,0.5,1,0\n2,0.5,0,1\n"


@pytest.fixture
def saved(tmp_path):
    def save(content, name="table.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        book = Workbook()
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("0.5", '"0,5"'),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "title": "Shares for spring\n\n" + CLEAN,
    "title with a comma": "Shares, spring\n" + CLEAN,
    "padded title": "Shares,,,\n,,,\n" + CLEAN,
    "empty rows and columns": "\n,,,\n"
    + "".join(f",{line.replace(',', ',,')},\n\n" for line in CLEAN.splitlines()),
    "stray spaces": CLEAN.replace(",", " ,\u00a0 ").replace("Lab B", "Lab  B"),
    "letter case": CLEAN.upper(),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "another order": ",Zoë's,Café,Lab B\n2,1,0.5,0\n1,0,0.5,1\n",
    "ids as floats": CLEAN.replace("\n1,", "\n1.0,").replace("\n2,", "\n2.0,"),
    "no names": "0.5,1,0\n0.5,0,1\n",
    "no names, as numpy saves it": "5.0e-01 1.0e+00 0.0e+00\n5.0e-01 0.0e+00 1.0e+00\n",
    "no column of agents": "Lab B,Café,Zoë's\n1,0.5,0\n0,0.5,1\n",
    "point, 3 decimals": "x;Café;Lab B;Zoë's\n1;0.500;1.000;0\n2;0.500;0;1.000\n",
    "comma, 3 decimals": "x\tCafé\tLab B\tZoë's\n1\t0,500\t1,000\t0\n2\t0,500\t0\t1,000\n",
    "vulgar fractions": CLEAN.replace("0.5", "½"),
    "fractions": CLEAN.replace("0.5", "1/2"),
    "percentages": CLEAN.replace("0.5", "50%"),
    "empty for zero": "agent,Café,Lab B,Zoë's\n1,0.5,1\n2,0.5,,1\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_an_assignment_as_people_save_it_is_the_clean_one(saved, form):
    assert read_assignment(saved(FORMS[form]), MARKET).rows() == SHARES


@pytest.mark.parametrize(
    "text",
    [
        "agent,Café,Lab B,Zoë's,Remarks\n1,0.5,1,0,late\n2,0.5,0,1,\n",
        "agent,Café,Lab B,Zoë's,Total\n1,0.5,1,0,1.5\n2,0.5,0,1,1.5\nTotal,1,1,1,3\n",
        "Timestamp,Café,Lab B,Zoë's,Student ID\n2026-01-02,0.5,1,0,1\n2026-01-03,0.5,0,1,2\n",
    ],
)
def test_remarks_and_totals_are_left_out_with_a_note(saved, text):
    with pytest.warns(ReadingNote, match="left out"):
        assert read_assignment(saved(text), MARKET).rows() == SHARES
    with pytest.warns(ReadingNote, match="left out"):
        market = read_market(saved(text))
    assert (market.agents, market.houses) == (("1", "2"), tuple(HOUSES))


def test_a_line_under_the_table_does_not_pass_for_an_agent_unnoticed(saved):
    with pytest.warns(ReadingNote, match="like all houses equally: Source: survey"):
        assert len(read_market(saved(CLEAN + "Source: survey\n")).agents) == 3


def test_a_stray_byte_in_utf_8_is_named_and_not_taken_for_a_code_page(saved):
    with pytest.raises(InputError, match="line 4: a byte is not valid utf-8"):
        read_market(saved(CLEAN.encode() + b"\xe9,1,0,0\n"))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Café", "Zoë", "Müller"]),
        ("cp1252", ["Bâtiment", "Hôtel", "Peña"]),
        ("cp1251", ["Библиотека", "Общежитие", "Столовая"]),
        ("cp1250", ["Łódź", "Kraków", "Gdańsk"]),
        ("cp932", ["図書館", "体育館", "としょかん"]),
    ],
)
def test_a_legacy_code_page_is_detected_and_said(saved, encoding, names):
    path = saved(f"rank,{','.join(names)}\n1,1,2,3\n".encode(encoding))
    with pytest.warns(ReadingNote, match="--encoding"):
        assert read_market(path).houses == tuple(names)
    assert read_market(path, encoding=encoding).houses == tuple(names)


@pytest.mark.parametrize(
    ("text", "prefs"),
    [
        ("rank,Café,Lab B,Zoë's\n1,2,1,\n2,1,3,1\n", None),
        ("who,Café,Lab B,Zoë's\n1,2nd,1st,3rd\n2,1st,,1st\n", None),
        ("who,Café,Lab B,Zoë's\n1,2,1,3\n2,1.5,3,1.5\n", "ranks"),
        ("who,Café,Lab B,Zoë's\n1,2,5,\n2,4,0,4\n", "scores"),
        ("Ratings\nwho,Café,Lab B,Zoë's\n1,2,5,1\n2,4,1,4\n", None),
        ("who;Café;Lab B;Zoë's\n1.0;0,5;1;0\n2.0;1;;1\n", None),
        ("who,choice 1,choice 2\n1,Lab B,Café\n2,café ~ Zoë's\n", None),
        ("second choice,first choice,student\nCafé,Lab B,1\n,Café ~ Zoë's,2\n", None),
        ("Spring\n1,Lab B,Café\n2,Zoë's ~ Café,lab b\n", None),
        ("who,ranking\n1,Lab B > Café\n2,Café ~ Zoë's\n", None),
    ],
)
def test_ranks_scores_and_choices_give_the_same_market(saved, text, prefs):
    assert read_market(saved(text), prefs=prefs) == MARKET


def test_numbered_choices_are_told_from_ranks_by_their_header(saved):
    market = read_market(saved("student,1st,2nd\nann,10,2\nbo,2,1\n"))
    assert (market.houses, str(market.preferences["ann"])) == (("1", "2", "10"), "10 > 2 > 1")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("who,a,b,c\n1,1,2,3\n2,3,1,2\n", "ranks or scores.*--prefs"),
        ("rank,a,Lab B\n1,1,2\n\n2,1,ask\n", 'row 4, column "Lab B": "ask" is not a rank'),
        ("rank,a,a\n1,1,2\n", 'row 1: house "a" is named twice'),
        ("rank,a,b\n1,1,2\n1.0,1,2\n", 'row 3: agent "1" already has row 2'),
        ("rank,a,b\n1,1,2,3\n", "row 2.*no name"),
        ("rank,a,b\n1,1,2\n,1,2\n", "row 3.*name the agent"),
        ('rank,a,b\n1,"1,2\n2,1,2\n', "row 2: a quote is not closed"),
        ("rank,a,b\n", "header"),
    ],
)
def test_an_unclear_table_is_refused_with_its_place(saved, text, message):
    with pytest.raises(InputError, match=rf"table\.csv.*{message}"):
        read_market(saved(text))


@pytest.mark.parametrize(
    "date", ["2-Jan", "Jan-02", "01/02/2026", "2026-01-02", "01. Feb", "1.2.2026"]
)
def test_a_fraction_that_became_a_date_is_named_as_such(saved, date):
    with pytest.raises(InputError, match=r'row 2, column "Café".*is a date'):
        read_assignment(saved(CLEAN.replace("0.5", date)), MARKET)


@pytest.mark.filterwarnings("ignore::fttc_exact.errors.ReadingNote")
@pytest.mark.parametrize(
    "text",
    [
        "house,seats\nCafé,2\nlab b,1/2\n",
        "Café,2\nLab B,0.5\n",
        "Seats\n\nLab B;Café;Zoë's\n0,5;2;1\n",
        "Café,Lab B\n2,50%\n",
        "seats,house,notes\n2,Café,new\n1/2,Lab B,\n",
    ],
)
def test_supplies_come_down_or_across(saved, text):
    market = read_market(
        saved("rank,Café,Lab B,Zoë's\n1,1,2,3\n"), supply=saved(text, "supply.csv")
    )
    # A column that the supply lacks is no house.
    assert list(market.supply.values()) == [2, Fraction(1, 2), *[1] * ("Zoë" in text)]


def test_thousands_that_could_be_decimals_are_refused(saved):
    with pytest.raises(InputError, match=r"supply\.csv, row 1.*thousands"):
        read_market(saved("rank,a\n1,1\n"), supply=saved('a,"1,000"\n', "supply.csv"))


def test_a_supply_lists_the_houses_that_choices_may_name(saved):
    supply = saved("c,1\nb,2\na,3\n", "supply.csv")
    assert read_market(saved("who,choice 1\n1,b\n"), supply=supply).supply == {
        "c": 1,
        "b": 2,
        "a": 3,
    }
    with pytest.raises(InputError, match='unknown house "d"'):
        read_market(saved("who,choice 1\n1,d\n"), supply=supply)


def test_endowments_come_from_a_table_of_their_own(saved):
    ranks = saved("rank,Café,Lab B,Zoë's\n1,2,1,\n2,1,3,1\n")
    assert read_market(ranks, endowments=saved(CLEAN, "owns.csv")).endowment.rows() == SHARES


def test_a_workbook_holds_a_whole_market_in_named_sheets(workbook):
    path = workbook(
        Ranks=[["Spring"], [], ["rank", *HOUSES], [1.0, 2, 1, None], [2, 1, 3, 1]],
        Endowments=[[None, None, *HOUSES], [None, 1, 0.5, 1], [None, 2, "1/2", None, 1]],
        Supply=[["house", "units"], [HOUSES[1], 3]],
    )
    with pytest.warns(ReadingNote, match="no units are given for Café and Zoë's"):
        market = read_market(path)
    assert market.preferences == MARKET.preferences
    assert market.endowment.rows() == matrix("1/2 2 0; 1/2 1 1")


@pytest.mark.parametrize(
    ("cell", "message"), [(datetime(2026, 1, 2), "is a date"), ("=1/2", "B2.*formula")]
)
def test_a_workbook_cell_that_is_no_amount_is_named(workbook, cell, message):
    with pytest.raises(InputError, match=message):
        read_assignment(workbook(Sheet1=[["agent", *HOUSES], [1, cell, 1, 0]]), MARKET)


def test_a_small_workbook_that_unpacks_past_the_limit_is_refused(tmp_path):
    with (
        zipfile.ZipFile(
            tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as part,
    ):
        for _ in range(21):
            part.write(bytes(10**7))
    with pytest.raises(InputError, match=r"unpacked.*200 MB"):
        read_market(tmp_path / "bomb.xlsx")


def test_the_wpi_files_are_read_as_they_are():
    market = read_market(
        real_data("wpi-2017/student_preference.csv"),
        supply=real_data("wpi-2017/project_capacity.csv"),
    )
    assert (len(market.agents), len(market.houses), market.supply["1"]) == (928, 46, 24)
    assert market.preferences["1"].classes[0][:2] == ("6", "20")
