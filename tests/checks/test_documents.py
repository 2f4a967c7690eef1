"""Whatever a document says is checked, or listed as unchecked, or asserts nothing."""

import json
from collections import defaultdict
from functools import cache, reduce
from operator import getitem
from random import Random

import pytest
from jsonschema import Draft202012Validator

from checkers import Report, check, seats, verify
from checkers.verify import InvalidError, examine
from checkers.verify.documents import HOMES
from counterexamples import exists, manipulate, prove, search
from fttc_cli.main import main
from fttc_exact import Market, fttc, snap
from tests import schemas
from tests.checks import own_axioms
from tests.support import MARKETS, ROOT, paper_market

STORED, FORGED = ROOT / "tests" / "stored", ROOT / "tests" / "forged"
# A certificate may be replaced by any other that is valid. It says no more than its verdict.
CERTIFICATES = {"certificate", "proof", "steps", "profiles", "clause", "pinned_by"}
ASSERTS_NOTHING = {"brief", "$schema"}
FORM = {"houses": ["a", "b"], "agents": {i: {"prefers": "a > b"} for i in "123"}}
JUNK = [None, True, -1, 0.5, "", "x", "1/0", "9" * 300, "1e999999999", [], {}, [[]], {"x": {}}]


def load(path):
    return json.loads(path.read_text("utf-8"))


def stored(name):
    return load(STORED / f"{name}.json")


def said(document):
    """The statements and the unchecked, or None if the document is refused."""
    try:
        return examine(document)[:2]
    except InvalidError:
        return None


def under_a_limit(document):
    """The second version of a document, with a limit that binds nobody and a priority."""
    market, (house, *_) = document["market"], document["market"]["houses"]
    limits = [{"name": "roomy", "per": ["agent"], "houses": [house], "at_most": "9"}]
    market = {**market, "limits": limits, "priorities": {house: list(market["agents"])}}
    kept = {key: value for key, value in document.items() if not key.startswith("trace")}
    if "proof" in kept:
        kept["axioms"] = [*kept["axioms"], "feasible"]
    if "checks" in kept:
        plain_only = "dl-efficiency", "ex-post", "unanimity"
        kept["checks"] = {k: v for k, v in kept["checks"].items() if k not in plain_only}
    return {**kept, "format": document["format"].replace("/1", "/2"), "market": market}


@cache
def samples():
    """Documents of every format and answer, by name."""
    two, three = paper_market("two-agents"), paper_market("theorem-4-three-agents")
    thirds = Market.from_dict({"houses": ["a"], "agents": {i: {"prefers": "a"} for i in "123"}})
    sampled = {"format": "fttc-trial/1", "space": "small markets", "seed": 0, "tested": 3}
    found, users = stored("manipulation-1"), [own_axioms.ir, own_axioms.first_agent_first]
    report, terms = stored("report-1-whole"), [["1", "a", "2"]]
    made = {
        "snapped": check(thirds, snap(thirds, [[0.333]] * 3), "ir,ex-post,unanimity,eene"),
        "given": check(three, fttc(three), users),
        "undecided": check(three, fttc(three), "core", time_limit=0),
        "no assignment": {**report, "assignment": None, "checks": {}},
        "marked and drawn": {
            **report,
            "unacceptable": {"1": ["a", "c"]},
            "draw": {"seed": 1, "assignment": report["assignment"], "checks": {}},
        },
        "exists": exists(two, "ir"),
        "exists outside": {**exists(two, "ir"), "within": [{"terms": terms, "at_least": "3"}]},
        "exists unknown": exists(three, "core", time_limit=0),
        "prove unknown": prove(two, "ir,sp", time_limit=0),
        "lemmas": prove(axioms="efficiency,envy-free,sp", agents=3),
        "unique": prove(axioms="efficiency,envy-free", agents=2, characterize="ps"),
        "possible": prove(axioms="envy-free,weak-sp", agents=2, characterize="ps"),
        "no manipulation": manipulate(two, "endowment"),
        "user's manipulation": {**found, "mechanism": "rules:mine"},
        "search none": search("endowment", "ir", 1, exhaustive=True),
        "search unknown": search("endowment", "ir", 2, markets=1),
        "search error": search("tests.paper.odd_rules:raises", "ir", 2),
        "search misreport": search("ps", "sp", 3, equal_division=True),
        "seats": seats(Market.from_dict(FORM, endow="seat"), seed=1),
        "trial none": {**sampled, "answer": "none"},
        "trial unknown": {"format": "fttc-trial/1", "answer": "unknown"},
        "trial found": {**sampled, "answer": "found", "market": found["market"]}
        | {"counterexample": found},
        "verified": {"format": "fttc-verification/1", "valid": True, **examine(found)._asdict()},
        "unfinished": {"format": "fttc-unfinished/1", "answer": "unknown", "reason": "no time"},
        "refused": {"format": "fttc-verification/1", "valid": False, "reason": "no format"},
    }
    plain = {n: json.loads(json.dumps(d, default=Report.to_dict)) for n, d in made.items()}
    for kind in "report", "lottery", "comparison", "existence", "manipulation", "search":
        plain[f"limited {kind}"] = under_a_limit(stored(f"{kind}-1"))
    claims = stored("replay-2")["claims"].items()
    shortest = min((c for c in claims if "fttc-trial" in str(c)), key=lambda c: len(str(c)))
    plain["replay 3"] = stored("replay-2") | {"format": "fttc-replay/3", "claims": dict([shortest])}
    plain["listed domain"] = plain["possible"] | {
        "format": "fttc-impossibility/3",
        "domain": {**plain["possible"]["domain"], "rankings": ["a > b", "b > a"], "source": "f"},
    }
    return plain | {p.stem: d for p in STORED.glob("*.json") if (d := load(p))["format"] in HOMES}


def fields(document, random):
    """A path to each field. Of those that differ only in names and positions, one is drawn."""
    alike = defaultdict(list)

    def walk(node, path, kind):
        alike[kind].append(path)
        if isinstance(node, dict | list):
            for key in node if isinstance(node, dict) else range(len(node)):
                walk(node[key], (*path, key), (*kind, key if len(str(key)) > 3 else "*"))

    walk(document, (), ())
    return [random.choice(paths) for paths in alike.values()]


def replaced(node, path, new):
    """A copy with one field replaced, or removed if `new` is `...`."""
    if not path:
        return new
    copy = node.copy()
    copy[path[0]] = replaced(node[path[0]], path[1:], new)
    if copy[path[0]] is ...:
        del copy[path[0]]
    return copy


def other_values(old):
    """Values of the same type that mean something else."""
    if isinstance(old, bool):
        return [not old]
    if isinstance(old, int):
        return [old + 1]
    if isinstance(old, str):
        words = ["holds", "fails", "unknown", "found", "none", "fttc", "ir", "a", "b", "1", "2"]
        return [old + "x", *words] if old in words else [old + "1"]
    return ["fttc"] if old is None else [old + old[:1]] if isinstance(old, list) else []


def test_there_is_a_sample_of_every_format():
    assert {document["format"] for document in samples().values()} == set(HOMES)


def is_last(document, path):
    return path[-1] == len(reduce(getitem, path[:-1], document)) - 1


def test_a_changed_field_is_refused_or_changes_the_answer_or_asserts_nothing():
    unnoticed = []
    for name, document in samples().items():
        before = said(document)
        assert before, name
        for path in fields(document, Random(name)):
            old = reduce(getitem, path, document)
            if isinstance(old, dict) and said(replaced(document, path, {**old, "Extra": []})):
                unnoticed.append((name, path, "an unknown key"))
            for new in [*other_values(old), ...] if path else ():
                if new is ... and (not old or (len(path) > 1 and path[-2] == "expects")):
                    continue  # left out, an empty field means the same
                if new is ... and "prefers" in path[-3:] and is_last(document, path):
                    continue  # left out, the last house still comes last
                excused = (CERTIFICATES | ASSERTS_NOTHING) & set(path)
                if new != old and not excused and said(replaced(document, path, new)) == before:
                    unnoticed.append((name, path, new))
    assert not unnoticed, "\n".join(map(str, unnoticed))


def test_junk_in_any_field_gives_an_answer_and_is_refused_where_the_schema_refuses_it():
    random, refused = Random(0), 0
    for document in samples().values():
        for path in fields(document, random):
            # A crash fails here. If it is valid, the fixture of conftest.py checks its schema.
            refused += not verify(replaced(document, path, random.choice(JUNK)))
    assert refused > 500


@pytest.mark.parametrize("name", schemas.SHAPES)
def test_the_shipped_schema_is_the_one_that_follows_from_the_shape(name):
    shipped = load(schemas.FOLDER / schemas.file_name(name))
    assert shipped == schemas.schema(name), "run python -m tests.schemas"
    Draft202012Validator.check_schema(shipped)
    assert not schemas.validator(name).is_valid({"format": name})


@pytest.mark.parametrize(
    ("name", "code", "text"),
    [
        ("not-fttc", 1, "not the outcome of fttc"),
        ("invented-manipulation", 1, "not the outcome of fttc"),
        ("misreport-is-the-truth", 1, "the misreport is the true ranking"),
        ("outside-no-bounds", 1, "has no bounds"),
        ("proof-for-another-market", 1, "not of the document's market"),
        ("found-without-counterexample", 1, "is missing"),
        ("misspelt-key", 1, "unknown key 'Checks'"),
        ("long-amount", 1, "at /assignment/1/b"),
        ("whole-houses-only", 0, "with whole houses only, core holds"),
        ("empty-ledger", 0, "nothing is proved"),
        ("evidence-for-another-claim", 0, 'NOT checked:\n  that "theorem-8"'),
    ],
)
def test_a_misleading_document_is_refused_or_told_for_what_it_is(name, code, text, capsys):
    assert main(["verify", str(FORGED / f"{name}.json")]) == code
    assert text in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "path", "new", "cause"),
    [
        ("report-1", ("agents",), {}, "unknown key"),  # the readers would take it for a market
        ("report-1", ("checks", "ir", "reason"), "not really", "unknown key"),
        ("report-1", ("checks", "ir", "certificate"), {"prices": ["1"]}, "unknown key"),
        ("report-1", ("checks", "Core"), {"verdict": "unknown"}, "unknown axiom"),
        ("report-1", ("mechanism",), "cc", "only the outcome of fttc has a trace"),
        ("report-1", ("trace", 2), ..., "trace_complete"),
        ("report-1", ("trace", 0, "pointers", 1), ..., "round 1"),
        ("report-1", ("given",), {"ir": "Mine."}, "unknown key 'by'"),
        ("report-1", ("shuffle",), {"seed": 0}, "the seed's order"),
        ("report-1", ("unacceptable",), {"1": ["a"]}, "unacceptable houses last"),
        ("report-1-whole", ("mechanism",), "serial-dictatorship", "not the outcome"),
        ("snapped", ("snapped", "largest_change"), "1", "past its precision"),
        ("comparison-1", ("axioms",), ["ir", "efficiency", "core", "nje"], "other axioms"),
        ("comparison-1", ("mechanisms", "fttc", "market"), {}, "unknown key"),
        ("lottery-1", ("draw", "seed"), 0, "that its seed picks"),
        ("lottery-1", ("mechanism",), "endowment", "not the outcome"),
        ("manipulation-1", ("mechanism",), "ttc", "ttc is not defined"),
        ("search-1", ("mechanism",), "ps", "not the outcome"),
        ("search-1", ("answer",), "none", "unknown key"),
        ("existence-1", ("given",), {"balanced": "Mine."}, "'balanced' is not assumed"),
        ("exists", ("axioms",), ["ir", "core"], "'core' is missing"),
        ("exists outside", ("within", 0, "terms"), [["1", "a", "0"]], "no terms"),
        ("exists outside", ("within", 0, "at_least"), "0", "within the bounds"),
        ("impossibility-1", ("given",), {"weak-sp": "Mine."}, "'weak-sp' is not assumed"),
        ("impossibility-1", ("market", "agents", "2", "owns", "c"), "2", "owns something else"),
        ("trial found", ("market", "agents", "2", "prefers"), ["b"], "in another market"),
    ],
)
def test_parts_that_disagree_are_refused(name, path, new, cause):
    document = samples()[name]
    parent = reduce(getitem, path[:-1], document)
    if isinstance(parent, dict) and path[-1] not in parent:
        path, new = path[:-1], {**parent, path[-1]: new}
    with pytest.raises(InvalidError, match=cause):
        examine(replaced(document, path, new))


def test_a_stored_checkpoint_fits_its_schema():
    schemas.validator("fttc-checkpoint/1").validate(stored("checkpoint-1"))


def test_an_honest_fttc_report_has_nothing_unchecked():
    statements, unchecked = said(stored("report-1"))
    assert unchecked == []
    assert (
        "in the market of 3 agents and 3 houses, the assignment is the outcome of fttc"
        in statements
    )


@pytest.mark.parametrize("label", ["FTTC", "fttc ", "cc", 'x"\n  core holds'])
def test_a_label_that_is_not_confirmed_is_quoted_among_the_unchecked(label):
    statements, unchecked = said({**load(FORGED / "not-fttc.json"), "mechanism": label})
    assert unchecked == [f"that the assignment is the outcome of {json.dumps(label)}"]
    assert not any("outcome" in line for line in statements)


def test_a_users_axiom_never_passes_for_the_built_in_one_of_its_name():
    vacuous = {"core": {"verdict": "holds", "certificate": {"clauses": []}}}
    answer = examine({**stored("report-1"), "given": {"core": "Stable."}, "checks": vacuous})
    assert answer.statements[-1].endswith('the user\'s axiom "core" (taken as given) holds')
    assert not any("core holds" in line for lines in answer for line in lines)
    assert '"Stable."' in answer.unchecked[0]


@pytest.mark.parametrize(
    ("key", "bound", "holds"),
    [("at_least", "-1/2", True), ("more_than", "-1/2", False), ("at_least", "0", False)],
)
def test_a_given_clause_is_judged_exactly(key, bound, holds):
    clause = [{"terms": [["1", "a", "1"], ["1", "c", "-2"]], key: bound}]
    for verdict in "holds", "fails":
        checks = {"mine": {"verdict": verdict, "certificate": {"clauses": [clause]}}}
        document = {**stored("report-1"), "given": {"mine": ""}, "checks": checks}
        assert verify(document) == (holds == (verdict == "holds"))


def test_a_statement_spells_out_the_bounds_of_within():
    statements, _ = said(samples()["exists outside"])
    assert statements[-1].endswith('breaks one of the bounds 2 x["1", "a"] >= 3')


def test_a_lottery_must_round_each_amount():
    market = {
        "houses": ["a", "b"],
        "agents": {i: {"prefers": "a", "owns": {"a": 1, "b": 1}} for i in "12"},
    }
    halves = [{"1": {h: 2}, "2": {g: 2}} for h, g in ("ab", "ba")]
    document = {
        **stored("lottery-1"),
        "market": market,
        "assignment": {i: {"a": 1, "b": 1} for i in "12"},
        "lottery": [{"probability": "1/2", "assignment": y} for y in halves],
    }
    with pytest.raises(InvalidError, match="rounded"):
        examine(replaced(document, ("draw",), ...))


def test_market_ties_a_document_to_the_readers_file(tmp_path, capsys):
    def run(*arguments):
        return main(list(map(str, arguments))), "".join(capsys.readouterr())

    ranks, seats = (ROOT / f"examples/seminar-{name}.csv" for name in ("ranks", "seats"))
    report, flags = tmp_path / "report.json", ["--supply", seats, "--endow", "unit"]
    run("run", ranks, *flags, "--axioms", "ir", "-o", report)
    code, text = run("verify", report, "--market", ranks, *flags)
    assert (code, "the document's market is yours" in text) == (0, True)
    code, text = run("verify", report, "--market", ranks, *flags[:2])
    assert (code, "another market" in text) == (1, True)
    assert run("verify", STORED / "replay-1.json", "--market", MARKETS / "ties.json")[0] == 1
    assert run("verify", report, *flags)[0] == 2


def test_a_report_marks_only_the_houses_that_the_readers_market_does():
    marked = samples()["marked and drawn"]
    assert examine(marked, {"market": marked["market"], "unacceptable": {"1": ["c", "a"]}})
    with pytest.raises(InvalidError, match="marks other houses"):
        examine(marked, {"market": marked["market"]})


def test_coq_is_written_for_a_valid_proof_alone(tmp_path):
    file = tmp_path / "proof.v"
    assert main(["verify", str(FORGED / "proof-for-another-market.json"), "-o", str(file)]) == 1
    assert main(["verify", str(STORED / "report-1.json"), "-o", str(file)]) == 2
    assert not file.exists()
    assert main(["verify", str(STORED / "impossibility-1.json"), "-o", str(file)]) == 0
    assert "Theorem" in file.read_text("utf-8")


def test_asking_for_coq_where_the_axioms_can_hold_says_why_there_is_none(tmp_path, capsys):
    file = tmp_path / "proof.v"
    assert main(["prove", "--agents", "2", "--axioms", "envy-free,sp", "-o", str(file)]) == 2
    assert "only a proof that the axioms cannot all hold" in capsys.readouterr().err
    assert not file.exists()


def test_a_market_is_the_same_however_it_is_written_but_not_in_another_order():
    document = stored("manipulation-1")
    first, second = (
        {"prefers": "c > a", "owns": {"b": 1, "a": "100%"}},
        document["market"]["agents"]["2"],
    )
    assert examine(document, {"houses": ["a", "b", "c"], "agents": {"1": first, "2": second}})
    with pytest.raises(InvalidError, match="another order"):
        examine(document, {"houses": ["a", "b", "c"], "agents": {"2": second, "1": first}})
    with pytest.raises(InvalidError, match="another ranking"):
        examine(
            document,
            paper_market("two-agents").to_dict()
            | {"agents": {"1": {**first, "prefers": "c"}, "2": second}},
        )


def test_the_text_shows_every_line_of_the_json_and_a_repeated_key_is_refused(tmp_path, capsys):
    ledger = stored("replay-1")
    ledger["claims"] = {f"claim {k}": ledger["claims"]["conjecture"] for k in range(60)}
    file = tmp_path / "ledger.json"
    file.write_text(json.dumps(ledger))
    main(["verify", str(file), "--json"])
    answer = json.loads(capsys.readouterr().out)
    main(["verify", str(file)])
    lines = [line.strip() for line in capsys.readouterr().out.splitlines()]
    assert lines == ["valid", *answer["statements"], "NOT checked:", *answer["unchecked"]]
    file.write_text(json.dumps(ledger).replace('"seed": 0', '"seed": 1, "seed": 0', 1))
    assert main(["verify", str(file)]) == 2


@pytest.mark.parametrize("unseen", ["\u202e", "\u2028", "\x85", "\x9b", "\u200b", "\ud800"])
def test_a_documents_text_cannot_hide_or_reorder_a_line(unseen):
    _, unchecked = said({**load(FORGED / "not-fttc.json"), "mechanism": f"é{unseen}"})
    assert unchecked == [f'that the assignment is the outcome of "é\\u{ord(unseen):04x}"']


def test_shares_that_count_every_house_are_not_said_to_count_acceptable_ones():
    """Else a comparison could leave out the reader's marks, and claim to heed them."""
    statements, _ = said(stored("comparison-1"))
    shares = [line for line in statements if "first three choices" in line]
    assert shares
    assert all(line.endswith("counting every house") for line in shares)


def test_cases_of_ex_post_cannot_outnumber_the_steps_that_are_left():
    report = stored("report-1")
    steps = [{"cycle": ["a", "b", "c"]}, {"cycle": ["a", "a"]}]
    certificate = {"weights": {}, "at_most": "-1", "steps": steps}
    report["market"]["agents"] = {"1": {"prefers": "a", "owns": dict.fromkeys("abc", 1)}}
    document = {key: report[key] for key in ("format", "market")} | {
        "assignment": {"1": dict.fromkeys("abc", 1)},
        "checks": {"ex-post": {"verdict": "fails", "certificate": certificate}},
    }
    with pytest.raises(InvalidError, match="left open"):
        examine(document)
