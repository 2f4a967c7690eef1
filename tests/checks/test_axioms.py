from contextlib import suppress
from fractions import Fraction
from itertools import product
from random import Random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checkers import Verdict, check, verify
from checkers.axioms import AXIOMS, OF_ASSIGNMENTS, find_axioms
from checkers.blocking import price_program
from checkers.blocking.trade_graph import ordering_prices
from checkers.existence.problem import Problem
from checkers.inspection import improvement, pairs
from checkers.language.axiom import built_in
from checkers.language.facts import named
from checkers.testing import markets
from checkers.verify import InvalidError
from checkers.verify.markets import read_market as read_setting
from checkers.verify.proofs import theory_of
from fttc_exact import InputError, Market, fttc, read_market
from fttc_exact.integers.bitsets import members
from fttc_exact.mechanisms import cc, ps
from fttc_exact.model.random_markets import random_market
from tests.support import ROOT, assignments, paper_form, paper_market, real_data, small_markets
from tests.twins import definitions

# The coalition that blocks FTTC, the strict core's verdict, and who has justified envy of whom.
KNOWN = {
    "example-1": (None, "holds", []),
    "example-2": (None, "holds", []),
    "example-3": (None, "fails", ["53"]),
    "theorem-4-three-agents": (["2", "3"], "fails", ["31"]),
    "theorem-4-every-priority": (["2", "4"], "fails", []),
    "theorem-7-paper": (None, "holds", ["32"]),
    "theorem-7-repaired": (None, "holds", ["31", "42"]),
    "theorem-7-strong-nje": (None, "holds", ["12", "13"]),
    "theorem-8": (None, "holds", []),
    "ties": (None, "holds", []),
    "tiny-gain": (["2", "3"], "fails", []),
}


def assert_as_defined(market, x, axioms="all", whole=False):
    report = check(market, x, axioms, whole=whole)
    assert verify(report)
    for axiom, result in report.items():
        assert bool(result) == definitions.holds(market, x, axiom, whole), axiom
        assert report.explain(axiom).lines
    return report


def beside_private_houses(market, scale):
    """The market scaled down, with each agent's unit made up by a house that it alone wants."""
    form = market.to_dict()
    for agent, entry in form["agents"].items():
        form["houses"].append(f"own {agent}")
        entry["prefers"].insert(0, f"own {agent}")
        entry["owns"] = {house: Fraction(a) * scale for house, a in entry["owns"].items()}
        entry["owns"][f"own {agent}"] = 1 - scale
    return Market.from_dict(form)


@pytest.mark.parametrize("name", KNOWN)
def test_the_known_verdicts_are_reproduced(name):
    market, (coalition, strict_core, envy) = paper_market(name), KNOWN[name]
    report = assert_as_defined(market, fttc(market))
    assert report["ir"].verdict == report["efficiency"].verdict == "holds"
    assert (list(report["core"].certificate.get("allocation", [])) or None) == coalition
    assert report["strict-core"].verdict == strict_core
    nje = report["nje"].certificate
    assert nje["agent"] + nje["other"] in envy if envy else report["nje"]


@pytest.mark.parametrize("exponent", [7, 14, 400])
@pytest.mark.parametrize("name", ["theorem-4-three-agents", "theorem-8"])
def test_scale_changes_no_verdict(name, exponent):
    scale, form = Fraction(1, 10**exponent), paper_form(name)
    for entry in form["agents"].values():
        entry["owns"] = {house: Fraction(amount) * scale for house, amount in entry["owns"].items()}
    for market in Market.from_dict(form), beside_private_houses(paper_market(name), scale):
        report = check(market, fttc(market))
        assert verify(report)
        assert (list(report["core"].certificate.get("allocation", [])) or None) == KNOWN[name][0]


def test_tiny_amounts_among_many_agents_need_no_enumeration():
    plain = random_market(Random(1), 30, denominator=3)
    market = beside_private_houses(plain, Fraction(1, 10**50))
    report = check(market, fttc(market), "core")
    assert verify(report)
    assert report["core"].verdict == check(plain, fttc(plain))["core"].verdict == "holds"


@pytest.mark.parametrize("mechanism", [ps, cc])
def test_long_denominators_are_decided(mechanism):
    market = random_market(Random(2), 25, denominator=None)
    report = check(market, mechanism(market), "core")
    assert verify(report)
    assert report["core"].verdict != "unknown"


@given(small_markets(max_agents=5))
def test_verdicts_on_fttc_agree_with_enumeration(market):
    report = assert_as_defined(market, fttc(market))
    assert report["ir"].verdict == report["efficiency"].verdict == "holds"


@settings(max_examples=200)
@given(st.data(), small_markets())
def test_verdicts_on_any_assignment_agree_with_enumeration(data, market):
    assert len(assert_as_defined(market, data.draw(assignments(market)))) == 15


@settings(max_examples=150)
@given(st.data(), st.sampled_from(["whole", "uneven"]))
def test_verdicts_with_whole_houses_agree_with_enumeration(data, owned):
    market = data.draw(markets(min_agents=2, endowments=owned, max_denominator=1))
    x = data.draw(assignments(market, parts=[1]))
    assert assert_as_defined(market, x, "efficiency,core,strict-core", whole=True).whole


def test_verdicts_with_splits_agree_with_enumeration():
    random, splits = Random(0), 0
    for _ in range(10):
        market = random_market(random, 6, denominator=random.choice([4, None]))
        steps = assert_as_defined(market, fttc(market), "core")["core"].certificate.get("steps", [])
        splits += sum(step["step"] == "split" for step in steps)
    assert splits > 3


@given(st.data(), small_markets(), st.integers())
def test_solvers_that_talk_nonsense_change_no_verdict(data, market, seed):
    random = Random(seed)

    def relaxation(self, sure, free):
        prices = [random.choice([0, 1, random.random()]) for _ in market.houses]
        share = {j: random.choice([0, 0.5, 1]) for j in (*sure, *free)}
        return random.choice([None, price_program.Relaxation(prices, share, True)])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(price_program.PriceProgram, "solve", relaxation)
        patch.setattr(improvement, "propose_improvement", lambda _: [{0: 1} for _ in market.agents])
        assert assert_as_defined(
            market, data.draw(assignments(market)), "efficiency,core,strict-core"
        ).checks


@given(st.data(), small_markets(max_agents=5))
def test_no_member_can_leave_a_blocking_coalition(data, market):
    x = data.draw(assignments(market))
    coalition = list(check(market, x, "core")["core"].certificate.get("allocation", []))
    for leaving in coalition if len(coalition) > 1 else ():
        rest = [agent for agent in coalition if agent != leaving]
        assert not definitions.can_improve(market, x, rest, all_gain=True)


def test_the_improvement_shown_is_itself_efficient():
    market = random_market(Random(0), 8, denominator=None)
    better = check(market, market.endowment)["efficiency"].certificate["allocation"]
    assert check(market, better, "efficiency")


@given(st.lists(st.integers(0, 127), min_size=7, max_size=7))
def test_prices_follow_the_strongly_connected_components(edges):
    graph = nx.DiGraph({house: list(members(targets)) for house, targets in enumerate(edges)})
    prices = ordering_prices(edges)
    assert all(prices[h] <= prices[g] for h, g in graph.edges)
    components = list(nx.strongly_connected_components(graph))
    assert sorted(price for c in components for price in {prices[h] for h in c}) == list(
        range(1, len(components) + 1)
    )


@settings(max_examples=40)
@given(st.data(), small_markets(), st.integers(2, 4), st.sampled_from([1, 255, 10**40]))
def test_rows_compared_all_at_once_give_the_first_envious_pair(data, small, copies, scale):
    form = small.to_dict()
    for entry in form["agents"].values():
        entry["owns"] = {house: Fraction(units) * scale for house, units in entry["owns"].items()}
    form["agents"] = {f"{i}-{k}": e for k in range(copies) for i, e in form["agents"].items()}
    market = Market.from_dict(form)
    x = data.draw(assignments(market))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pairs, "_FEWEST_IN_COLUMNS", 2)
        patch.setattr(pairs, "_BLOCK", 3)
        report = check(market, x, "eene,envy-free,weak-envy-free,nje,strong-nje,equal-treatment")
    assert verify(report)
    for axiom, result in report.items():
        first = next(definitions.offences(market, x, axiom), None)
        assert bool(result) == (first is None)
        if first and axiom != "equal-treatment":
            assert (result.certificate["agent"], result.certificate["other"]) == first


@pytest.mark.parametrize(
    ("rankings", "outcome", "certificate"),
    [
        (["a > b", "a > b"], [[1, 0], [0, 1]], {"overdemanded": ["a"]}),
        (["a ~ b", "a > b"], [[0, 1], [1, 0]], {"by": "inspection"}),
        (
            ["a ~ b", "a > b"],
            [[1, 0], [0, 1]],
            {"agent": "1", "allocation": {"0": {"b": "1"}, "1": {"a": "1"}}},
        ),
    ],
)
def test_unanimity_has_a_certificate_for_each_way_that_it_can_go(rankings, outcome, certificate):
    agents = {str(i): {"prefers": ranking} for i, ranking in enumerate(rankings)}
    market = Market.from_dict({"houses": ["a", "b"], "agents": agents})
    report = assert_as_defined(market, market.assignment(outcome), "unanimity")
    assert report["unanimity"].certificate == certificate


@given(small_markets())
def test_the_verifier_accepts_just_the_clauses_that_unanimity_yields(market):
    theory, accepted = theory_of([read_setting(market.to_dict())], ["unanimity"]), []
    for agent, house in product(market.agents, market.houses):
        with suppress(InvalidError):
            theory.clause({"kind": "unanimity", "agent": agent, "house": house})
            accepted.append({"agent": agent, "house": house})
    assert accepted == [fact.fields for fact in OF_ASSIGNMENTS["unanimity"].facts(market)]


def test_the_registry_lists_each_module_under_its_axioms_name_and_subject():
    modules = {path.stem for path in (ROOT / "checkers" / "axioms").glob("[a-z]*.py")}
    assert modules == {name.replace("-", "_") for name in AXIOMS}
    for name, axiom in AXIOMS.items():
        assert (axiom.name, axiom.relation is None) == (name, name in OF_ASSIGNMENTS)


@built_in("agent {agent} keeps half of its {house}")
def keeps_half(market, x):
    """Everyone keeps half of each house that it owns."""
    for i, owns in market.endowment.held.items():
        for house, units in owns.items():
            yield named(2 * x[i][house] >= units, agent=i, house=house)


def test_a_built_in_axiom_with_no_checker_works_from_its_clauses_alone(monkeypatch):
    monkeypatch.setattr("checkers.report.AXIOMS", {**AXIOMS, "keeps-half": keeps_half})
    agents = {"1": {"prefers": "b > a", "owns": {"a": 1}}, "2": {"prefers": "a", "owns": {"b": 1}}}
    market = Market.from_dict({"houses": ["a", "b"], "agents": agents})
    kept, traded = (check(market, x, keeps_half) for x in (market.endowment, fttc(market)))
    assert kept["keeps-half"].certificate == {"by": "inspection"}
    assert kept.explain("keeps-half").lines == ["everyone keeps half of each house that it owns"]
    assert traded["keeps-half"].certificate == {"agent": "1", "house": "a"}
    assert "2 x[1: a] >= 1, but it is 0" in traded.explain("keeps-half").lines[-1]
    for axioms, there_is in ([keeps_half, "envy-free"], True), ([keeps_half, "core"], False):
        problem = Problem(find_axioms(axioms), whole=False)
        assert bool(problem.solve([problem.add_market(market)])) == there_is


def test_a_cycle_of_2000_agents_runs():
    n = 2000
    agents = {
        f"{i}": {"prefers": [f"h{(i + 1) % n}", f"h{i}"], "owns": {f"h{i}": 1}} for i in range(n)
    }
    market = Market.from_dict({"houses": [f"h{i}" for i in range(n)], "agents": agents})
    x = fttc(market)
    assert all(x.held[f"{i}"] == {f"h{(i + 1) % n}": 1} for i in range(n))
    traded, kept = check(market, x), check(market, market.endowment, "efficiency")
    assert traded
    assert kept.failed() == ["efficiency"]
    assert verify(traded)
    assert verify(kept)


def test_running_out_of_time_gives_unknown_which_is_neither_true_nor_false():
    market = paper_market("theorem-8")
    report = check(market, fttc(market), time_limit=0)
    assert report["core"].verdict == "unknown"
    assert verify(report)
    for undecided in report, report["core"], Verdict.UNKNOWN:
        with pytest.raises(ValueError, match="unknown"):
            bool(undecided)
    assert not Verdict.FAILS


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"axioms": ["cor"]}, 'Did you mean "core"'),
        ({"axioms": ["sp"]}, '"sp" is an axiom of a mechanism'),
        ({"whole": True}, "only whole houses"),
        ({"time_limit": float("nan")}, "time limit"),
    ],
)
def test_a_question_that_does_not_apply_is_refused(options, message):
    market = paper_market("ties")
    with pytest.raises(InputError, match=message):
        check(market, market.endowment, **options)


@pytest.mark.parametrize(
    ("name", "failed"),
    [
        ("preflib/00009-00000001.soc", ["core"]),
        ("preflib/00012-00000001.soc", ["core"]),
        ("preflib/00038-00000001.soi", []),
        ("preflib/00039-00000001.cat", []),
        ("preflib/00037-00000002.cat", []),
        ("wpi-2017/student_preference.csv", []),
        ("wpi-2019/student_preference.csv", ["core"]),
    ],
)
def test_real_markets_are_decided(name, failed):
    path = real_data(name)
    market = read_market(
        path, supply=path.with_name("project_capacity.csv") if "wpi" in name else None
    )
    report = check(market, fttc(market), time_limit=None)
    assert report.failed() == failed
    assert verify(report)
