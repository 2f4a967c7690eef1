"""The cores of markets with limits: both routes, their proofs, the core rule and existence."""

from copy import deepcopy
from itertools import product
from random import Random

import pytest

from checkers import check, verify
from checkers.blocking import verdict
from checkers.core_selection import core_rule
from counterexamples import exists
from fttc_exact import InputError, Market, fttc
from tests.support import paper_form
from tests.twins.coalitions import blocks, is_in_core
from tests.twins.limits import is_feasible, random_case

CORES = "core", "strict-core"


def swap(*limits):
    """Each of two agents wants the other's house."""
    agents = {
        "1": {"prefers": "b > a", "owns": {"a": 1}},
        "2": {"prefers": "a > b", "owns": {"b": 1}},
        "3": {"prefers": "c", "owns": {"c": 1}},
    }
    return Market.from_dict({"houses": list("abc"), "agents": agents, "limits": list(limits)})


def efficient_case(seed):
    """A random case, improved for as long as it can be, so that its core often holds."""
    market, x = random_case(Random(seed), whole := seed % 2 == 0, most_agents=3)
    whole = whole and market.denominator == 1
    while "allocation" in (
        found := check(market, x, "efficiency", whole=whole)["efficiency"].certificate
    ):
        x = market.assignment(found["allocation"])
    return market, x, whole


def test_both_routes_agree_with_trying_every_coalition():
    kinds = set()
    for seed, axiom in product(range(30), CORES):
        market, x, whole = efficient_case(seed)
        holds = is_in_core(market, x, axiom == "strict-core", whole)
        for solver in "auto", "pulp":
            report = check(market, x, axiom, whole=whole, solver=solver)
            assert bool(report) == holds, (seed, axiom, solver)
            assert verify(report)
            kinds.add((solver, *report[axiom].certificate))
    by_program = set(product(["auto", "pulp"], ["allocation", "coalitions"]))
    assert kinds == by_program | {("auto", "steps")}


@pytest.mark.parametrize("solver", ["auto", "pulp"])
@pytest.mark.parametrize(
    ("limit", "in_parts", "in_whole_houses"),
    [
        ({"agents": ["1"], "houses": ["b"], "at_most": 0}, "holds", "holds"),
        ({"agents": ["1", "3"], "houses": ["b"], "at_most": 0}, "holds", "holds"),
        ({"agents": ["1"], "houses": ["b"], "at_most": "1/2"}, "fails", "holds"),
        ({"agents": ["1"], "houses": ["a"], "at_least": 1}, "holds", "holds"),
        # It binds no coalition without agent 3, who cannot gain.
        ({"agents": ["1", "3"], "houses": ["a"], "at_least": 1}, "fails", "fails"),
        ({"agents": ["1"], "houses": ["b"], "at_least": 2, "or_none": True}, "holds", "holds"),
        ({"agents": ["1"], "houses": ["a"], "at_least": 1, "or_none": True}, "fails", "fails"),
    ],
)
def test_a_coalition_keeps_the_limits_that_bind_it(limit, in_parts, in_whole_houses, solver):
    market = swap(limit)
    for whole, expected in (False, in_parts), (True, in_whole_houses):
        report = check(market, market.endowment, "core", whole=whole, solver=solver)
        assert report["core"].verdict == expected
        assert verify(report)


def test_the_solver_pulp_takes_no_fast_path(monkeypatch):
    monkeypatch.delattr(verdict, "search")
    market = swap()
    assert check(market, market.endowment, CORES, solver="pulp").failed() == list(CORES)
    assert verify(report := check(market, fttc(market), CORES, solver="pulp"))
    assert report


@pytest.mark.parametrize("axiom", CORES)
def test_a_proof_that_rests_on_a_limit_is_refused_with_less_of_either(axiom):
    market = swap({"agents": ["1"], "houses": ["a"], "at_least": 1})
    document = check(market, market.endowment, axiom).to_dict()
    assert verify(document)
    steps = document["checks"][axiom]["certificate"]["coalitions"]
    for k in range(len(steps)):
        shorter = deepcopy(document)
        del shorter["checks"][axiom]["certificate"]["coalitions"][k]
        assert not verify(shorter)
    for change in {"at_least": "1/2"}, {"or_none": True}:
        looser = deepcopy(document)
        looser["market"]["limits"][0] |= change
        assert not verify(looser)


def test_a_large_market_is_unknown_once_its_programs_are_spent(monkeypatch):
    monkeypatch.setattr(verdict, "_MOST_AGENTS_TO_EXHAUST", 2)
    monkeypatch.setattr(verdict, "_MOST_CELLS_BEYOND", 10)
    market = swap({"agents": ["1"], "houses": ["b"], "at_most": 0})
    assert "too many coalitions" in check(market, market.endowment, "core")["core"].reason


def test_the_core_rule_keeps_the_limits_or_refuses():
    form = paper_form("theorem-4-three-agents")
    market = Market.from_dict({**form, "limits": [{"per": ["agent", "house"], "at_most": "3/4"}]})
    assert blocks(market, fttc(market), ["2", "3"], strict=False)
    x = core_rule(market)
    assert is_feasible(market, x)
    assert is_in_core(market, x, strict=False)
    assert check(market, x, "ir,efficiency")
    with pytest.raises(InputError, match="core cannot keep this market's limits"):
        core_rule(swap({"agents": ["1", "3"], "houses": ["a"], "at_least": 1}))


@pytest.mark.parametrize("axiom", CORES)
def test_existence_knows_which_coalitions_a_limit_binds(axiom):
    alone, together = (
        swap({"agents": agents, "houses": ["a"], "at_least": 1}) for agents in (["1"], ["1", "3"])
    )
    for market, there_is in (alone, True), (together, False):
        answer = exists(market, ["feasible", "ir", axiom])
        assert (answer.assignment is not None) == there_is
        assert verify(answer)
