"""Domains of profiles, their steps and their renamings."""

from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from checkers.language.domain import preference_domain
from checkers.testing import markets
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.profiles.renaming import BOTH, NEITHER, SIDES, Renaming, Symmetry
from counterexamples.prover.settings import domain_of_market, domain_of_size
from counterexamples.prover.tables import representatives
from tests.proofs import users_axioms

ALLOWED = [
    *map(preference_domain, ["strict", "ties", "0-1", "single-peaked"]),
    preference_domain(outside_option=True),
    preference_domain(domain=users_axioms.a_and_b_first),
    preference_domain(domain="a>b>c>d; d>c>b>a; b~c>a>d"),
]


@given(markets(max_agents=3), st.sampled_from(SIDES), st.randoms(use_true_random=False))
def test_renamed_profiles_and_no_others_have_one_representative(market, sides, random):
    domain, order = domain_of_market(market, "ties"), range(len(market.agents))
    symmetry = Symmetry(domain, sides)
    allowed = [
        renaming
        for a in (permutations(order) if sides.agents else [tuple(order)])
        for h in (permutations(order) if sides.houses else [tuple(order)])
        if (renaming := Renaming(a, h)).assignment(market.endowment) == market.endowment
    ]
    representative, renaming = symmetry.representative(domain.start)
    assert renaming in allowed
    assert renaming.profile(domain.start) == representative
    assert (
        symmetry.representative(random.choice(allowed).profile(domain.start))[0] == representative
    )
    assert symmetry.order == len(allowed)
    assert sorted(symmetry.renamings()) == allowed
    for each in symmetry.stabiliser(domain.start):
        assert each in allowed
        assert each.profile(domain.start) == domain.start
    generated = [symmetry.identity]
    for each in generated:
        generated += {each.then(step) for step in symmetry.generators()}.difference(generated)
    assert sorted(generated) == allowed


@pytest.mark.parametrize("allowed", ALLOWED)
def test_steps_reach_the_whole_domain_and_can_be_taken_back(allowed):
    question = Question(domain := domain_of_size(1, 4, allowed), [])
    reached = list(representatives(question, Symmetry(domain, NEITHER)))
    assert sorted(reached) == list(domain.profiles())
    assert len(reached) == domain.size()
    assert all(old in question.steps(new) for old in reached for new in question.steps(old))


@pytest.mark.parametrize(
    ("allowed", "renamings"), [*zip(ALLOWED, [24, 24, 24, 2, 24, 4, 1], strict=True)]
)
def test_only_renamings_that_keep_the_domain_are_used(allowed, renamings):
    assert Symmetry(domain_of_size(1, 4, allowed), BOTH).order == renamings
