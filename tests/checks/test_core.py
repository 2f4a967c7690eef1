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
from checkers.blocking.proof import PriceTree
from checkers.blocking.sizes import ruled_out_by_size
from checkers.blocking.tree import search
from fttc_exact import fttc
from fttc_exact.model.random_markets import random_market
from fttc_exact.model.shuffle import shuffled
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


def equal_division(seed):
    random = Random(seed)
    market = random_market(random, random.randint(3, 6), denominator=None)
    return market, fttc(market)


def by_size(market, x):
    """The report whose proof drops those who cannot gain, and then goes by size. Or None."""
    tree = PriceTree(blocking_question(market, x, Gain.EVERY))
    tree.apply([1] * len(market.houses))
    if not tree.free or not (ranges := ruled_out_by_size(tree.question, sorted(tree.free))):
        return None
    tree.close_by_size(ranges)
    document = check(market, x, "ir").to_dict()
    document["checks"] = {"core": {"verdict": "holds", "certificate": {"steps": tree.steps}}}
    return document


def test_sizes_rule_out_coalitions_only_where_none_blocks():
    proved = [case for case in map(equal_division, range(60)) if by_size(*case)]
    assert len(proved) >= 5
    for market, x in proved:
        assert definitions.holds(market, x, "core")
        assert verify(by_size(market, x))


def test_sizes_decide_a_form_on_which_plain_prices_need_a_thousand_splits():
    market = shuffled(form_with_spare_seats(Random(19)), 1)
    document = by_size(market, fttc(market))
    assert verify(document)
    ranges = document["checks"]["core"]["certificate"]["steps"][-1]["ranges"]
    for forged in ranges[:-1], ranges[-1:], [{**ranges[0], "up_to": 200}]:
        document["checks"]["core"]["certificate"]["steps"][-1]["ranges"] = forged
        assert not verify(document)
