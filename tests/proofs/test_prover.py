import json
from functools import cache
from itertools import permutations, product

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from checkers import check, verify
from checkers.verify import examine
from counterexamples import prove
from counterexamples.prover.profiles.renaming import Renaming
from fttc_exact import InputError, Market
from fttc_exact.mechanisms import ps, ttc
from tests.checks import own_axioms
from tests.support import paper_market
from tests.twins.all_profiles import every_market, some_mechanism
from tests.twins.listed_domains import agrees, every_ranking

TWIN_AXIOMS = [
    *("ir", "proportional", "efficiency", "equal-treatment", "envy-free", "weak-envy-free"),
    *("weak-sp", "sp", "upper-invariance", "lower-invariance"),
]


@cache
def proved(axioms, agents, **options):
    return prove(axioms=axioms, agents=agents, time_limit=None, **options)


def twins_answer(market, axioms, target=None):
    if not some_mechanism(every_market(market), axioms):
        return "proved"
    other = not target or some_mechanism(every_market(market), axioms, other_than=target)
    return "possible" if other else "unique"


@pytest.mark.parametrize(
    ("axioms", "agents", "options", "answer", "most_profiles"),
    [
        ("efficiency,equal-treatment,sp", 4, {}, "proved", 7),
        ("efficiency,proportional,sp", 4, {}, "proved", 9),
        ("efficiency,envy-free,sp", 3, {}, "proved", 3),
        ("efficiency,equal-treatment,sp", 4, {"preferences": "single-peaked"}, "proved", 9),
        ("efficiency,anonymity,neutrality,weak-sp", 2, {"houses": 4}, "proved", 4),
        ("efficiency,equal-treatment,sp", 3, {}, "possible", 0),
        ("envy-free,sp", 3, {"preferences": "ties"}, "possible", 0),
        ("efficiency,envy-free,sp", 3, {"preferences": "0-1"}, "possible", 0),
        ("efficiency,sp,non-bossiness,neutrality", 3, {}, "possible", 0),
        ("efficiency,envy-free,weak-sp", 3, {"characterize": "ps"}, "unique", 10),
        ("ex-post,equal-treatment,sp", 3, {"characterize": "rsd"}, "unique", 10),
        ("efficiency,weak-envy-free,sp", 3, {"characterize": "rsd"}, "unique", 10),
        ("efficiency,envy-free", 3, {"characterize": "ps"}, "possible", 0),
        ("efficiency,equal-treatment,sp", 3, {"characterize": "ps"}, "possible", 0),
        ("efficiency,sp", 2, {"characterize": "serial-dictatorship"}, "possible", 0),
    ],
)
def test_known_results_come_from_their_axioms_alone(axioms, agents, options, answer, most_profiles):
    result = proved(axioms, agents, **options)
    assert result.answer == answer
    assert len(result.profiles) <= most_profiles
    assert examine(json.loads(json.dumps(result))).unchecked == []
    assert answer in result._repr_html_()


def test_three_agents_agree_with_trying_all_profiles():
    theorem, axioms = "efficiency,envy-free,sp", "efficiency,envy-free,upper-invariance"
    assert agrees(proved(theorem, 3), every_ranking("abc"), theorem.split(","))
    result = proved(axioms, 3, characterize=ps)
    assert result.answer == twins_answer(result.market, [*axioms.split(","), "balanced"], ps)


@example([[0, 2, 0], [0, 2, 0]], {"balanced", "weak-sp"}, ps)
@settings(max_examples=25)
@given(
    st.lists(st.lists(st.integers(0, 2), min_size=3, max_size=3), min_size=2, max_size=2),
    st.sets(st.sampled_from([*TWIN_AXIOMS, "balanced"]), min_size=2, max_size=5),
    st.sampled_from([None, ps]),
)
def test_any_endowment_and_axioms_agree_with_trying_all_profiles(owned, axioms, target):
    agents = {
        i: {"prefers": "a > b > c", "owns": dict(zip("abc", row, strict=True))}
        for i, row in enumerate(owned, start=1)
    }
    market = Market.from_dict({"houses": list("abc"), "agents": agents, "public": {}})
    result = prove(market, sorted(axioms), characterize=target, time_limit=None)
    assert result.answer == twins_answer(market, sorted(axioms), target)
    assert verify(result)


def test_the_profiles_of_a_proof_conflict_with_no_help_from_its_lemmas():
    result = proved("efficiency,envy-free,sp", 3)
    renamings = [Renaming(a, h) for a in permutations(range(3)) for h in permutations(range(3))]
    orbits = {each.profile(p) for p in result.proof.profiles for each in renamings}
    assert len(orbits) < 216 / 2
    assert not some_mechanism(
        map(result.domain.market_at, orbits), ["efficiency", "envy-free", "sp"]
    )


@pytest.mark.parametrize(
    ("market", "axioms"),
    [
        (paper_market("example-1"), "ir,efficiency,sp"),
        (paper_market("example-1"), "ir,efficiency,swap-monotonicity,lower-invariance"),
        (paper_market("example-1"), "ir,sp"),
        (None, "efficiency,envy-free,weak-sp,dl-sp,upper-invariance,anonymity,neutrality"),
    ],
)
def test_nothing_is_proved_where_ttc_or_ps_has_the_axioms(market, axioms, without_examples):
    without_examples()
    result = prove(market, axioms, agents=None if market else 3, time_limit=None)
    assert result.answer == "possible"
    assert verify(result)


def test_ttc_alone_is_rational_efficient_and_strategyproof():
    result = prove(paper_market("example-1"), "ir,efficiency,sp", characterize=ttc)
    assert result.answer == "unique"
    assert examine(result).unchecked == []
    assert all(result.mechanism(each) == ttc(each) for each in every_market(result.market))


def test_a_table_that_search_found_has_the_axioms_at_every_profile():
    result = proved("efficiency,envy-free", 3, characterize="ps")
    outcomes = {each: result.mechanism(each) for each in every_market(result.market)}
    assert all(check(each, x, "efficiency,envy-free") for each, x in outcomes.items())
    assert any(x != ps(each) for each, x in outcomes.items())


def test_an_axiom_that_heeds_the_names_of_agents_has_only_houses_renamed():
    """Serial dictatorship has these, but renamed lemmas would give a house to two agents."""
    result = prove(axioms=[own_axioms.first_agent_first, own_axioms.sp], agents=2)
    assert (result.answer, result["table"]["renames"]) == ("possible", ["houses"])
    assert verify(result)
    forged = json.loads(json.dumps(result))
    forged["table"]["renames"] = ["agents", "houses"]
    assert not verify(forged)


def test_neutrality_binds_all_renamings_that_stay_single_peaked():
    asked = {"houses": 4, "preferences": "single-peaked"}
    theorem = proved("efficiency,anonymity,neutrality,weak-sp", 2, **asked)
    result = proved("efficiency,neutrality,sp", 2, **asked)
    assert (theorem.answer, verify(theorem), verify(result)) == ("proved", True, True)
    for profile, order in product(result.domain.profiles(), permutations(range(4))):
        if (other := (renaming := Renaming((0, 1), order)).profile(profile)) in result.domain:
            x, y = (result.mechanism(result.domain.market_at(p)) for p in (profile, other))
            assert renaming.assignment(x) == y


def test_an_axiom_that_the_proof_does_without_is_named():
    result = proved("efficiency,equal-treatment,envy-free,non-bossiness,sp", 3)
    assert result.unneeded == result["unneeded"] == ["equal-treatment", "non-bossiness"]
    assert "no mechanism has efficiency, envy-free, sp" in examine(result).statements[0]


def test_z3_proves_what_floats_cannot_resolve():
    form = paper_market("two-agents").to_dict()
    for entry in form["agents"].values():
        entry["owns"] = dict.fromkeys(entry["owns"], "1e-30")
    result = prove(Market.from_dict(form), "ir,efficiency,weak-sp")
    assert (result.answer, result["format"]) == ("proved", "fttc-impossibility/1")
    assert verify(result)
    assert "That leaves no case" in result._repr_html_()


def test_a_stopped_search_goes_on_from_its_checkpoint_on_workers(tmp_path):
    file, asked = tmp_path / "visits.json", {"axioms": "efficiency,envy-free,weak-sp", "agents": 3}
    assert prove(**asked, characterize="ps", checkpoint=file).answer == "unique"
    lines = file.read_text().splitlines(keepends=True)
    file.write_text("".join(lines[:4]) + lines[4][:9])
    again = prove(**asked, characterize="ps", checkpoint=file, workers=2)
    assert again.answer == "unique"
    assert verify(again)
    saved = file.read_text()
    assert saved.startswith("".join(lines[:4]))
    with pytest.raises(InputError, match="not a checkpoint of this question"):
        prove(axioms="sp", agents=3, checkpoint=file)
    assert file.read_text() == saved


def test_a_checkpoint_that_lies_proves_nothing(tmp_path):
    file, asked = tmp_path / "visits.json", {"axioms": "efficiency,equal-treatment,sp", "agents": 3}
    prove(**asked, checkpoint=file)
    head, first, *_ = file.read_text().splitlines()
    file.write_text(f"{head}\n{json.dumps([[json.loads(first)[0][0], None, False]])}\n")
    assert prove(**asked, checkpoint=file, time_limit=2).answer != "proved"


def test_unknown_says_what_was_covered():
    result = prove(axioms="ir,efficiency,weak-sp", market=paper_market("example-1"), rings=1)
    assert result.answer == "unknown"
    assert "the nearest 7 profiles" in result.reason


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"agents": 9}, r"about 10\^50 profiles"),
        ({"agents": 10**30, "preferences": "ties"}, "too many to try"),
        ({"agents": 0}, "at least one agent"),
        ({}, "give a market, or --agents"),
        ({"market": paper_market("ties"), "agents": 3}, "either a market"),
        ({"market": paper_market("ties"), "preferences": "single-peaked"}, "is not among"),
        ({"agents": 3, "whole": True}, "only whole houses"),
        ({"agents": 3, "characterize": "ttc"}, "ttc needs"),
    ],
)
def test_a_question_that_cannot_be_asked_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        prove(axioms="sp", **options)
