"""A user's axiom is renamed just where it is seen to ignore names."""

from collections import defaultdict
from copy import copy, deepcopy
from functools import partial
from itertools import combinations, pairwise, permutations, product
from operator import eq

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checkers import axiom, incentive_axiom, relation_axiom, verify
from checkers.language.domain import PreferenceDomain
from counterexamples import prove
from counterexamples.prover.profiles.observation import Observation
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import SIDES
from counterexamples.prover.settings import domain_of_size
from fttc_exact import Preference
from fttc_exact.worker import Worker
from tests.proofs import users_axioms as own

ODD = "c > a > b", "b > c > a", "c > b > a"


def written(market):
    return tuple(map(str, market.preferences.values()))


@pytest.mark.parametrize(
    ("built_in", "twins", "target"),
    [
        ("envy-free,sp", [own.no_envy, own.truthful], None),
        ("envy-free,weak-sp", [own.no_envy, own.weakly_truthful], "ps"),
        ("equal-treatment,sp", [own.equals_alike, own.truthful_by_relation], None),
    ],
)
def test_twins_of_our_axioms_get_the_same_answer_from_as_few_profiles(built_in, twins, target):
    ours = prove(axioms=["efficiency", built_in], agents=3, characterize=target)
    theirs = prove(axioms=["efficiency", *twins], agents=3, characterize=target)
    assert (theirs.answer, len(theirs.profiles)) == (ours.answer, len(ours.profiles))
    if ours.table:
        assert len(theirs.table.entries) == len(ours.table.entries) == 10
        assert "ignore the names of agents and houses" in theirs._repr_html_()
    assert verify(theirs)


def test_a_demand_at_one_profile_is_not_lost_in_a_table():
    @axiom
    def at_one_profile(market, x):
        if written(market) == ODD:
            yield x["1"]["a"] >= 1

    result = prove(axioms=[at_one_profile, "sp"], agents=3, time_limit=None)
    assert (result.answer, result["table"]["renames"]) == ("possible", [])
    markets = map(result.domain.market_at, result.domain.profiles())
    assert result.mechanism(next(m for m in markets if written(m) == ODD))["1"]["a"] == 1
    assert verify(result)


def test_a_demand_at_one_profile_is_not_renamed_into_a_proof():
    """Its renamings would give house a to both agents, where they agree."""

    @axiom
    def at_the_start(market, x):
        if written(market) == ("a > b > c > d",) * 2:
            yield x["1"]["a"] >= 1

    @axiom
    def at_a_far_profile(market, x):
        if written(market) == ("d > c > a > b",) * 2:
            yield x["1"]["d"] >= 1

    for each in at_the_start, at_a_far_profile:
        assert prove(axioms=[each, "efficiency"], agents=2, houses=4).answer == "possible"


@pytest.mark.parametrize("suggested", [None, "serial-dictatorship"])
def test_a_demand_on_one_misreport_is_not_lost_in_a_table(suggested):
    @incentive_axiom
    def on_one_misreport(market, x, agent, report, y):
        if (agent, str(market.preferences[agent]), str(report)) == ("2", *ODD[:2]):
            yield y["2"]["b"] >= 1

    result = prove(axioms=on_one_misreport, agents=2, houses=3, try_=suggested)
    assert (result.answer, verify(result)) == ("possible", True)
    told = (m for m in map(DOMAIN.market_at, PROFILES) if written(m)[1] == ODD[1])
    assert all(result.mechanism(market)["2"]["b"] == 1 for market in told)


def test_a_renamed_dictatorship_serves_an_axiom_that_heeds_names():
    result = prove(axioms=["efficiency", "sp", own.second_gets_c], agents=3)
    assert "with the agents in the order 2 " in result.conclusion.mechanism
    assert verify(result)


@pytest.mark.parametrize("start_method", [None, "spawn"], indirect=True)
@pytest.mark.parametrize("odd", ["", "c > b > a, b > c > a"])
def test_a_worker_that_observes_meanwhile_changes_no_answer(monkeypatch, start_method, odd):
    @axiom
    def no_envy_but_once(market, x):
        if ", ".join(map(str, market.preferences.values())) != odd:
            yield from own.no_envy(market, x)

    axioms = ["efficiency", no_envy_but_once]
    ask = partial(prove, axioms=axioms, agents=2, houses=3, characterize="ps")
    alone = ask()
    monkeypatch.setattr("counterexamples.prover.prover._PROFILES_WORTH_A_WORKER", 1)
    awaited, wait = [], Worker.wait
    monkeypatch.setattr(Worker, "wait", lambda *a, **k: awaited.append(a) or wait(*a, **k))
    assert ask() == alone
    assert awaited
    assert bool(alone.get("ignores_names")) == (not odd)


def test_anonymity_binds_beside_an_axiom_that_heeds_names():
    @axiom
    def first_gets_its_best(market, x):
        yield x["1"][market.preferences["1"].classes[0][0]] >= 1

    assert prove(axioms=["anonymity", first_gets_its_best], agents=2).answer == "proved"
    result = prove(axioms=["neutrality", own.second_gets_c], agents=2, houses=3)
    assert (result.answer, verify(result)) == ("possible", True)


DOMAIN = domain_of_size(2, 3, PreferenceDomain())
PROFILES = list(DOMAIN.profiles())


def heeding(kind, odd):
    """An axiom that ignores names, but for saying nothing at some profiles."""

    def of_outcome(market, x):
        if DOMAIN.profile_of(market) not in odd:
            yield from own.no_envy(market, x)

    def of_misreport(market, x, agent, report, y):
        if DOMAIN.profile_of(market) not in odd:
            yield from own.truthful(market, x, agent, report, y)

    def of_own_ranking(market, x, agent, report, y):
        truth = DOMAIN.ranks_of(market.preferences[agent])
        if (truth, DOMAIN.ranks_of(report)) not in odd:
            yield from own.truthful(market, x, agent, report, y)

    def related(market, rankings):
        if DOMAIN.profile_of(market) not in odd:
            yield from own.one_other_report(market, rankings)

    by_relation = relation_axiom(related)(own.truthful_by_relation.define)
    return [axiom(of_outcome), *map(incentive_axiom, [of_misreport, of_own_ranking]), by_relation][
        kind
    ]


def clauses(question, profile, other, cells):
    facts = (
        question.link_facts(profile, other)
        if question.of_links
        else question.outcome_facts(profile)
    )
    return {
        frozenset((v and (v[0], cells[v[1:]]), f) for v, f in fact.options[0].form.items())
        for fact in facts
    }


@settings(max_examples=12)
@given(
    st.integers(0, 3), st.sets(st.sampled_from(PROFILES), max_size=2), st.sampled_from(SIDES[:3])
)
def test_observation_agrees_with_comparing_under_every_renaming(kind, odd, sides):
    question = Question(DOMAIN, [heeding(kind, odd)], ignored=sides)
    same, pairs = question.symmetry.identity.cells(DOMAIN.market), permutations(PROFILES, 2)
    links = (
        [(p, q) for p, q in pairs if (p[0] == q[0] or p[1] == q[1])]
        if kind
        else [(p, p) for p in PROFILES]
    )
    heeds = any(
        clauses(question, p, q, each.cells(DOMAIN.market))
        != clauses(question, each.profile(p), each.profile(q), same)
        for each, (p, q) in product(question.symmetry.renamings(), links)
    )
    observation = Observation(question)
    assert (observation.offence(observation.everywhere()) is not None) == heeds


def offence_anywhere(define, agents, houses):
    domain = domain_of_size(agents, houses, PreferenceDomain())
    observation = Observation(Question(domain, [axiom(define)]))
    return observation.offence(observation.everywhere()), observation.calls


def alike_in_top_sets(market, x):
    for (i, mine), (j, theirs) in combinations(market.preferences.items(), 2):
        if mine.classes == theirs.classes:
            yield from map(eq, mine.cumulative(x[i]), mine.cumulative(x[j]))


@pytest.mark.parametrize("define", [own.equals_alike.define, alike_in_top_sets])
def test_an_axiom_that_compares_rankings_is_not_called_at_every_profile(define):
    offence, calls = offence_anywhere(define, 4, 4)
    assert offence is None
    assert calls < 24**4 / 100


@pytest.mark.parametrize(("most_bound", "heeds"), [(3, False), (2, True)])
def test_equations_may_be_put_in_any_way_that_says_the_same(most_bound, heeds):
    def as_the_first_alike(market, x):
        groups = defaultdict(list)
        for i, ranking in market.preferences.items():
            groups[ranking].append(i)
        for first, *others in groups.values():
            for i, house in product(others[: most_bound - 1], market.houses):
                yield x[i][house] == x[first][house]

    assert (offence_anywhere(as_the_first_alike, 3, 3)[0] is not None) == heeds


def test_inequalities_that_lean_on_the_first_of_equals_heed_names():
    def first_does_best(market, x):
        for i, j in pairwise(market.agents):
            if market.preferences[i] == market.preferences[j]:
                yield from (x[i][house] >= x[j][house] for house in market.houses)

    assert offence_anywhere(first_does_best, 2, 2)[0] is not None


def test_an_axiom_may_keep_the_rankings_that_it_was_given():
    remembered = []

    def alike_by_memory(market, x):
        rankings = list(market.preferences.values())
        if not (known := [clauses for each, clauses in remembered[-50:] if each == rankings]):
            known = [list(own.equals_alike(market, x))]
            remembered.append((rankings, known[0]))
        yield from known[0]

    assert offence_anywhere(alike_by_memory, 3, 3)[0] is None
    assert all(len({*rankings[0].rank}) == 3 for rankings, _ in remembered)


WAYS_TO_LOOK = {
    "==": lambda ranking, wanted: ranking == wanted,
    "reflected ==": lambda ranking, wanted: wanted == ranking,
    "!=": lambda ranking, wanted: (ranking != wanted) is False,
    "hash": lambda ranking, wanted: ranking in {wanted},
    "repr": lambda ranking, wanted: repr(wanted) in repr(ranking),
    "classes": lambda ranking, wanted: wanted.classes == ranking.classes,
    "order": lambda ranking, wanted: wanted.classes <= ranking.classes <= wanted.classes,
    "type": lambda ranking, wanted: isinstance(ranking.classes, tuple) and ranking == wanted,
    "rank": lambda ranking, wanted: ranking.rank == wanted.rank,
    "its own kind": lambda ranking, wanted: ranking == ranking.parse(str(wanted)),
    "a copy": lambda ranking, wanted: copy(ranking) == wanted,
    "a deep copy": lambda ranking, wanted: deepcopy(ranking.classes) == wanted.classes,
    "index": lambda ranking, wanted: all(
        ranking.classes.index(c) == k for k, c in enumerate(wanted.classes)
    ),
}


@pytest.mark.parametrize("way", WAYS_TO_LOOK)
def test_a_look_behind_a_mask_at_one_profile_is_seen(way):
    is_ranking, odd = WAYS_TO_LOOK[way], list(map(Preference.parse, ODD))

    def alike_but_once(market, x):
        first, second, third = market.preferences.values()
        if not (first == third and is_ranking(first, odd[0]) and is_ranking(second, odd[1])):
            yield from own.equals_alike(market, x)

    assert offence_anywhere(alike_but_once, 3, 3)[0] is not None


THREE = domain_of_size(3, 2, PreferenceDomain("ties"))
AGENTS = st.sampled_from(THREE.market.agents)
RANKINGS = st.sampled_from(list(map(THREE.preference, THREE.rankings)))


@settings(max_examples=40)
@given(st.lists(st.tuples(AGENTS, AGENTS | RANKINGS, st.booleans()), max_size=3), st.integers(0, 2))
def test_masked_calls_agree_with_calls_at_every_profile(conditions, side):
    @axiom
    def alike_unless(market, x):
        ranks = market.preferences
        if not all(
            (ranks[i] == (ranks[j] if isinstance(j, str) else j)) == equal
            for i, j, equal in conditions
        ):
            yield from own.equals_alike(market, x)

    question = Question(THREE, [alike_unless], ignored=SIDES[side])
    same = question.symmetry.identity.cells(THREE.market)
    heeds = any(
        clauses(question, p, p, each.cells(THREE.market))
        != clauses(question, each.profile(p), p, same)
        for each, p in product(question.symmetry.renamings(), THREE.profiles())
    )
    observation = Observation(question)
    assert (observation.offence(observation.everywhere()) is not None) == heeds
