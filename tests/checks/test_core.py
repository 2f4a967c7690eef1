"""How a blocking coalition is found and chosen, in markets without limits."""

from itertools import combinations
from random import Random

import pulp
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.forms import form_with_spare_seats
from checkers import check, verify
from checkers.blocking import proposal
from checkers.blocking.candidates import Gain, blocking_question
from checkers.blocking.coalition import Blocking, judge
from checkers.blocking.tree import search
from fttc_exact import fttc
from tests.support import assignments, paper_market, small_markets
from tests.twins import definitions


def members(report, axiom="core"):
    return list(report[axiom].certificate.get("allocation", ()))


@pytest.mark.parametrize("gain", [Gain.EVERY, Gain.SOME])
def test_the_program_proposes_a_coalition_only_where_one_blocks(gain):
    blocked, stable = (
        blocking_question(market, fttc(market), gain)
        for market in map(paper_market, ["theorem-4-three-agents", "theorem-7-paper"])
    )
    assert isinstance(judge(blocked, proposal.propose_coalition(blocked, range(3))), Blocking)
    assert proposal.propose_coalition(stable, range(3)) == []


@pytest.mark.parametrize("axiom", ["core", "strict-core"])
def test_pulp_is_asked_where_a_core_fails_and_not_where_it_holds(axiom, monkeypatch):
    solved, solve = [], pulp.LpProblem.solve
    monkeypatch.setattr(
        pulp.LpProblem, "solve", lambda self, *how: solved.append(self.name) or solve(self, *how)
    )
    stable, blocked = map(paper_market, ["theorem-7-paper", "theorem-4-three-agents"])
    assert check(stable, fttc(stable), axiom)
    assert solved == []
    assert members(check(blocked, fttc(blocked), axiom), axiom) == ["2", "3"]
    assert solved == ["coalition"]


@given(st.data(), small_markets(max_agents=5), st.sampled_from(["core", "strict-core"]))
def test_no_smaller_coalition_blocks_than_the_one_shown(data, market, axiom):
    x = data.draw(assignments(market))
    shown = members(check(market, x, axiom), axiom)
    smaller = (c for size in range(1, len(shown)) for c in combinations(market.agents, size))
    assert not any(definitions.can_improve(market, x, c, axiom == "core") for c in smaller)


def test_a_proposal_that_does_not_block_is_not_shown(monkeypatch):
    monkeypatch.setattr(proposal, "propose_coalition", lambda *_, **__: [0])
    market = paper_market("theorem-4-three-agents")
    assert members(check(market, fttc(market), "core")) == ["2", "3"]


def test_a_form_with_spare_seats_is_found_blocked_within_few_splits():
    market = form_with_spare_seats(Random(0))
    x = fttc(market)
    assert isinstance(search(blocking_question(market, x, Gain.EVERY), most_splits=50), Blocking)
    report = check(market, x, "core")  # whose program stops at its limit of nodes
    assert report["core"].verdict == "fails"
    assert verify(report)
