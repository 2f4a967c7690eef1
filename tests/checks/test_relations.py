"""Relations, domains and parameters, each against its obvious definition."""

import pickle
from fractions import Fraction
from itertools import combinations, islice, permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checkers import axiom, check, example_axioms, parameter, relation_axiom
from checkers.axioms import AXIOMS
from checkers.language.axiom import built_in
from checkers.language.domain import PreferenceDomain, preference_domain
from checkers.language.facts import clause_form, named
from checkers.language.outside_option import (
    outside_option_market,
    with_unassigned,
    without_unassigned,
)
from checkers.language.relation import (
    GROUP_MISREPORT,
    HOUSE_RENAMING,
    MISREPORT,
    Link,
    users_relation,
)
from counterexamples import manipulate, search
from fttc_exact import Assignment, InputError, Market, Preference
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.random_markets import RANKING_KINDS, random_market

STRICT = PreferenceDomain()


def equal_division(*rankings):
    agents = {str(i): {"prefers": ranking} for i, ranking in enumerate(rankings, 1)}
    return Market.from_dict(
        {"houses": sorted(Preference.parse(rankings[0]).rank), "agents": agents}
    )


THREE = equal_division("a>b>c", "a>c>b", "b>a>c")


def every_ranking(houses):
    for levels in product(range(len(houses)), repeat=len(houses)):
        tiers = ([h for h, at in zip(houses, levels, strict=True) if at == k] for k in range(5))
        yield Preference(tuple(filter(None, tiers)))


@pytest.mark.parametrize("kind", RANKING_KINDS)
@pytest.mark.parametrize("outside_option", [False, True])
def test_a_domain_lists_once_each_ranking_that_it_allows(kind, outside_option):
    domain, houses = PreferenceDomain(kind, outside_option), "abc"
    houses = (*houses, *[NOTHING] * outside_option)
    listed = list(domain.rankings(houses))
    assert len(listed) == len(set(listed))
    assert set(listed) == {r for r in every_ranking(houses) if domain.allows(r, houses)}


def test_with_an_outside_option_three_houses_give_sixteen_rankings():
    assert len(list(PreferenceDomain(outside_option=True).rankings("abc"))) == 16


def test_a_list_is_completed_as_in_a_file_and_a_function_filters():
    def rankings(domain, **options):
        return list(map(str, preference_domain("strict", domain, **options).rankings("abc")))

    assert rankings("b; c > a ~ b; b > a ~ c") == ["b > a ~ c", "c > a ~ b"]
    assert rankings([["b"], "(nothing)"], outside_option=True) == [
        "b > (nothing) > a ~ c",
        "(nothing) > a ~ b ~ c",
    ]
    assert rankings(lambda p: p.rank["c"] == 2) == ["a > b > c", "b > a > c"]


@pytest.mark.parametrize(("relation", "most"), [(MISREPORT, 1), (GROUP_MISREPORT, 3)])
def test_misreports_reach_each_other_profile_once_and_small_groups_first(relation, most):
    truth, rankings = tuple(THREE.preferences.values()), list(STRICT.rankings("abc"))

    def liars(profile):
        return sum(a != b for a, b in zip(profile, truth, strict=True))

    wanted = [p for p in product(rankings, repeat=3) if 0 < liars(p) <= most]
    links = list(relation.links(THREE, STRICT))
    linked = [tuple(link.other.preferences.values()) for link in links]
    for profiles in linked, list(relation.reports(truth, lambda agent: rankings)):
        assert (len(profiles), set(profiles)) == (len(wanted), set(wanted))
        assert profiles == sorted(profiles, key=liars)
    assert all(relation.between(THREE, link.other, STRICT) == link for link in links)
    assert relation.between(THREE, THREE, STRICT) is None
    assert pickle.loads(pickle.dumps(relation)) is relation


def test_a_groups_misreports_are_generated_lazily():
    market = equal_division(*["a>b>c>d>e>f>g>h>i>j>k>l"] * 12)
    assert len(list(islice(GROUP_MISREPORT.links(market, STRICT), 50))) == 50


@pytest.mark.parametrize("rankings", [("a>b>c>d", "b>a>c>d"), ("b>c>a>d", "c>b>d>a")])
def test_neutrality_binds_every_renaming_that_stays_on_the_line(rankings):
    market, line = equal_division(*rankings), PreferenceDomain("single-peaked")
    allowed = set(line.rankings("abcd"))
    renamings = [dict(zip("abcd", new, strict=True)) for new in permutations("abcd")][1:]
    wanted = [r for r in renamings if {*market.renamed(houses=r).preferences.values()} <= allowed]
    found = [link.arguments[0] for link in HOUSE_RENAMING.links(market, line)]
    assert sorted(found, key=str) == wanted
    assert len(wanted) > 1


def some_outcome(market, random):
    rows = {i: {h: Fraction(random.randrange(2)) for h in market.houses} for i in market.agents}
    return Assignment(market.houses, {i: {h: a for h, a in rows[i].items() if a} for i in rows})


@pytest.mark.parametrize("name", ["group-sp", "weak-group-sp"])
def test_a_group_axiom_allows_just_what_no_group_gains_by(name):
    answers, needed = set(), all if name == "weak-group-sp" else any

    @settings(max_examples=150)
    @given(st.randoms(use_true_random=True))
    def agree(random):
        market, told = (random_market(random, 3, preferences="ties") for _ in range(2))
        stated = {i: told.preferences[i] for i in random.sample(market.agents, 2)}
        other, truth = market.with_preferences(stated), market.preferences
        if (link := GROUP_MISREPORT.between(market, other, STRICT)) is None:
            return
        x, y = some_outcome(market, random), some_outcome(market, random)
        allowed = not any(
            all(truth[i] == other.preferences[i] for i in market.agents if i not in group)
            and all(truth[i].sd_at_least(y[i], x[i]) for i in group)
            and needed(truth[i].sd_better(y[i], x[i]) for i in group)
            for size in (1, 2, 3)
            for group in combinations(market.agents, size)
        )
        answers.add(allowed)
        assert all(fact.holds(x, y) for fact in AXIOMS[name].link_facts(market, link)) == allowed
        assert AXIOMS[name].allows(market, x, other, y) == allowed

    agree()
    assert answers == {True, False}


def test_waste_is_found_just_where_a_clause_is_broken_and_the_definition_says_so():
    answers, domain = set(), list(PreferenceDomain("ties", True).rankings("ab"))

    @settings(max_examples=200)
    @given(st.randoms(use_true_random=True))
    def agree(random):
        market = outside_option_market("12", "ab")
        market = market.with_preferences({i: random.choice(domain) for i in "12"})
        rows = {i: dict.fromkeys(market.houses, 0) for i in market.agents}
        for house in "a", "b", NOTHING, NOTHING:
            rows[random.choice(market.agents)][house] += 1
        x = market.assignment(rows)
        wasteful = any(
            any(x[i][g] and rank[g] > rank[h] for g in market.houses)
            or (sum(x[i].values()) < 1 and rank[h] < rank[NOTHING])
            for h in x.held[UNASSIGNED]
            for i in "12"
            for rank in [market.preferences[i].rank]
        )
        answers.add(wasteful)
        report = check(market, x, "non-wasteful")
        assert bool(report.failed()) == wasteful
        assert report.explain("non-wasteful").lines
        assert all(f.holds(x) for f in AXIOMS["non-wasteful"].facts(market)) != wasteful

    agree()
    assert answers == {True, False}


def test_the_market_without_its_holder_of_leftovers_keeps_its_supply_and_can_be_undone():
    market = outside_option_market("12", "abc")
    seen = pickle.loads(pickle.dumps(without_unassigned(market)))
    assert (seen.agents, seen.supply) == (("1", "2"), market.supply)
    report = Preference.parse("c > (nothing)")
    assert with_unassigned(seen.with_preference("1", report)) == market.with_preference("1", report)


def test_a_built_in_condition_may_come_to_any_number_of_clauses():
    @built_in("all equal")
    def all_equal(market, x):
        yield named((x["1"]["a"] == x["2"]["a"]) & (x["2"]["a"] == x["3"]["a"]))

    assert [fact.fields for fact in all_equal.facts(THREE)] == [{"case": k} for k in range(4)]


def test_a_parameter_stays_unknown_or_takes_a_value():
    apart = equal_division("a>b", "b>a")
    free = example_axioms.sure_of_first_choice.with_parameters({"sure": None})
    assert clause_form(next(free.facts(apart)).options) == [
        {"terms": [["1", "a", "1"]], "parameters": {"sure": "-1"}, "at_least": "0"}
    ]
    verdicts = [
        check(apart, apart.endowment, free.with_parameters({"sure": value})).failed()
        for value in (Fraction(1, 2), Fraction(2, 3))
    ]
    assert verdicts == [[], ["sure-of-first-choice"]]


def test_a_users_docstring_keeps_its_capitals():
    @axiom
    def mine(market, x):
        """Pareto's test holds for Ana."""
        yield True

    assert check(THREE, THREE.endowment, mine).to_dict()["given"] == {
        "mine": "Pareto's test holds for Ana"
    }


def test_a_market_that_is_related_to_itself_has_one_outcome():
    @relation_axiom(lambda market, rankings: [market])
    def mirrored(market, x, other, y):
        yield x["1"]["a"] >= y["2"]["a"]

    (fact,) = mirrored.link_facts(THREE, Link(THREE, (THREE,)))
    assert {variable[0] for variable in fact.options[0].form} == {0}


def test_a_relation_over_groups_may_repeat_what_their_subgroups_gave(monkeypatch):
    def groups(market, rankings):
        for group in [["2", "3"], ["1", "2", "3"]]:
            for reports in product(rankings, repeat=len(group)):
                yield market.with_preferences(dict(zip(group, reports, strict=True)))

    monkeypatch.setattr("checkers.language.relation._MOST_REPEATS_IN_A_ROW", 5)
    assert len(list(users_relation(groups).links(THREE, STRICT))) == 6**3


RULES = """\
from fractions import Fraction
from itertools import count
from checkers import *
gain = parameter("gain")
def empty(preference):
    return False
def silent(preference):
    preference.rank["a"] == 0
def again(market, rankings):
    while True:
        yield market.with_preference("1", rankings[0])
def ever_new(market, rankings):
    for k in count(1):
        yield market.with_endowment({"1": {"h1": k}})
def no_markets(market, rankings):
    yield from rankings
def anything(market, x, other, y):
    yield True
repeats, endless, wrong = (relation_axiom(r)(anything) for r in (again, ever_new, no_markets))
@axiom
def product(market, x):
    yield gain * x["1"]["h1"] >= 0
@axiom
def valueless(market, x):
    yield x["1"]["h1"] >= gain
"""


@pytest.mark.parametrize(
    ("option", "name", "message"),
    [
        ("domain", "empty", "line 5: the domain is empty"),
        ("domain", "silent", "line 7: .* must return True or False"),
        ("axioms", "repeats", "line 11: in again, the relation never ends"),
        ("axioms", "endless", "line 14: in ever_new, the relation never ends"),
        ("axioms", "wrong", "line 16: .* is not a market"),
        ("axioms", "product", "line 22: .*a parameter times an amount"),
        ("axioms", "valueless", "line 25: .*--maximize gain"),
    ],
)
def test_a_mistake_names_the_users_line(option, name, message, tmp_path, monkeypatch):
    monkeypatch.setattr("checkers.language.relation._MOST_BEYOND_RANKINGS", 50)
    monkeypatch.setattr("checkers.language.relation._MOST_REPEATS_IN_A_ROW", 50)
    (file := tmp_path / "rules.py").write_text(RULES)
    with pytest.raises(InputError, match=rf"rules\.py, {message}"):
        search("endowment", **{"axioms": "ir", option: f"{file}:{name}"}, agents=2)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: relation_axiom(lambda market, x, other, y: []), r"function of \(market, rankings"),
        (lambda: relation_axiom(lambda a, b: [])(lambda market, x: []), "wrong arguments"),
        (lambda: parameter("two words"), "one word"),
        (lambda: preference_domain("strict", " ; "), "the domain is empty"),
        (lambda: manipulate(THREE, axioms="ir"), "axiom of one assignment"),
        (lambda: search("ps", "core", outside_option=True), "no meaning with an outside option"),
    ],
)
def test_a_misuse_is_refused(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()
