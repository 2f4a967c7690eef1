import json
from collections import Counter

import pytest

from fttc_exact import InputError, Preference, fttc, read_assignment, read_market
from tests.support import MARKETS, paper_market, real_data

NAMES = "# NUMBER ALTERNATIVES: 3\n" + "".join(
    f"# ALTERNATIVE NAME {k}: {n}\n" for k, n in enumerate("abc", 1)
)


def market_text(agent, houses='["a", "b"]', more=""):
    return f'{{"houses": {houses}, "agents": {{"1": {agent}{more}}}}}'


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "m.json",
            market_text('{"prefers": "a", "owns": {"a": -1}}'),
            '"owns", house "a".*negative',
        ),
        ("m.json", market_text('{"prefers": "a > B"}'), 'agent "1", "prefers".*Did you mean "b"'),
        ("m.json", market_text('{"prefers": "a > b ~ a"}'), 'agent "1".*"a" is ranked twice'),
        ("m.json", market_text('{"prefer": "a"}'), 'agent "1".*Did you mean "prefers"'),
        ("m.json", market_text('{"prefers": "a >"}'), "a house is missing"),
        ("m.json", market_text("{}"), '"prefers" is missing'),
        ("m.json", market_text('{"prefers": [[["a"]]]}'), "not a name"),
        ("m.json", market_text('{"prefers": "a"}', '["a", "a"]'), '"houses".*named twice'),
        ("m.json", market_text("{}", more=', "1": {}'), '"agents": the key "1" is repeated'),
        ("m.json", market_text('{"prefers": "a", "owns": {"a": NaN}}'), "not an amount"),
        ("m.json", market_text('{"prefers": "a", "owns": {"a": 1e999999999}}'), "10,000 digits"),
        ("m.json", market_text('{"prefers": "a"}')[:-1], "line 1, column.*brace"),
        ("m.json", '{"houses": ["a",]}', "line 1, column.*comma"),
        ("m.json", "[" * 200_000, "nested deeper"),
        ("m.json", "[" * 30 + "]" * 30, "nested deeper"),
        ("m.json", "[]", "expected a market"),
        ("m.json", " \n", "empty"),
        ("m.pdf", "x", "cannot read"),
        ("m.toi", NAMES + "1: 1,{2,3\n", "line 5: a brace is not closed"),
        ("m.toi", NAMES + "1: 1,2,1\n", "line 5.*ranked twice"),
        ("m.toi", NAMES + "1: 1,4\n", 'line 5: unknown alternative "4"'),
        ("m.toi", NAMES + "1: 1,,2\n", "line 5.*out of place"),
        ("m.toi", NAMES + "-1: 1\n", "line 5.*whole number"),
        ("m.toi", NAMES + "1,2,3\n", "line 5: expected a count"),
        ("m.soc", NAMES + "1: 1,2\n", "line 5.*2 of 3"),
        ("m.soc", "# NUMBER VOTERS: 2\n1: 1,2\n", "line 1.*declares 2 voters"),
        ("m.soc", "99999999999: 1,2,3\n", "line 1.*25,000,000"),
        ("m.soi", "# NUMBER ALTERNATIVES: 99999999999\n1: 1\n", "25,000,000"),
        ("m.soi", NAMES.replace(": b", ": a") + "1: 1\n", 'both named "a"'),
    ],
    ids=lambda value: value[:40],
)
def test_bad_input_is_refused_with_the_file_the_place_and_the_cause(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read_market(tmp_path / name)


def test_a_missing_file_and_an_oversized_one_are_named(tmp_path):
    with pytest.raises(InputError, match=r"big\.json: cannot read"):
        read_market(tmp_path / "big.json")
    with open(tmp_path / "big.json", "wb") as sparse:
        sparse.truncate(201_000_000)
    with pytest.raises(InputError, match="200 MB"):
        read_market(tmp_path / "big.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_json_is_the_same_in_any_unicode(tmp_path, encoding):
    text = (MARKETS / "example-2.json").read_text().replace("\n", "\r\n")
    (tmp_path / "M.JSON").write_bytes(text.encode(encoding))
    assert read_market(tmp_path / "M.JSON") == paper_market("example-2")


def test_a_report_serves_as_a_market_and_as_an_assignment(tmp_path):
    market = paper_market("ties")
    report = {"market": market.to_dict(), "assignment": fttc(market).to_dict()}
    (tmp_path / "r.json").write_text(json.dumps(report))
    assert read_market(tmp_path / "r.json") == market
    assert read_assignment(tmp_path / "r.json", market) == fttc(market)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("m.toc", NAMES + "2: 3,{2,1}\n1: {1,2,3}\n"),
        ("m.toi", NAMES + "2: 3\n\n1: { 1, 2, 3 }"),
        ("m.cat", NAMES + "2: {},3,{1,2}\n1: {},{},{}\n"),
        ("m.toc", "3\n1,a \n2,b \n3,c \n3,3,2\n2,3,{1,2}\n1,{1,2,3}\n"),
    ],
)
def test_every_preflib_form_gives_the_same_market(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    first, indifferent = Preference.parse("c > a ~ b"), Preference.parse("a ~ b ~ c")
    assert read_market(tmp_path / name).preferences == {"1": first, "2": first, "3": indifferent}


@pytest.mark.parametrize(
    "names",
    [
        ("preflib/00038-00000001.soi", "preflib/00038-00000001.toc"),
        ("preflib-legacy/00009-00000001.soc", "preflib/00009-00000001.soc"),
    ],
)
def test_real_files_in_two_forms_agree_but_for_the_order_of_lines(names):
    one, other = (read_market(real_data(name)) for name in names)
    assert Counter(one.preferences.values()) == Counter(other.preferences.values())
