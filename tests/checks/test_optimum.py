"""The exact optimum of a program, and the verifier's recheck of its bound."""

from fractions import Fraction
from itertools import count
from random import Random

import pytest

from checkers.programs import optimum, suggestions
from checkers.programs.linear_program import BasicSolution
from checkers.programs.optimum import Constraint, Program, maximize
from checkers.programs.possible import assignment_of, possible_program, proof_form
from checkers.verify import InvalidError
from checkers.verify.markets import read_market
from checkers.verify.under_limits.optimum import Region
from fttc_exact import Market
from fttc_exact.deadline import OutOfTimeError
from tests.support import alterations
from tests.twins.limits import is_feasible, random_case
from tests.twins.optimum import slow_maximum


def random_program(random):
    """Some of them differ from another by less than floats can see."""
    dust = random.choice([0, Fraction(1, 10**25)])

    def number(least, most):
        return Fraction(random.randint(least, most), random.choice([1, 1, 2, 19])) + dust

    variables, constraints = range(random.randint(0, 6)), {}
    for name in range(random.randint(0, 5)):
        or_none, least = random.random() < 0.4, number(0, 3)
        constraints[name] = Constraint(
            {v: number(0 if or_none else -2, 3) for v in variables if random.random() < 0.7},
            least if or_none or random.random() < 0.4 else None,
            random.choice([None, least, least + 1, least + 4]),
            or_none,
        )
    program = Program({v: number(0, 4) for v in variables}, constraints, random.random() < 0.4)
    return program, {v: number(-3, 5) for v in variables}


def may_close(seed, students=12):
    """A market whose houses need four or none, and the objective of least total rank."""
    random, houses = Random(seed), list("abcde")
    agents = {f"s{k}": {"prefers": random.sample(houses, 5)} for k in range(students)}
    limits = [{"per": ["house"], "at_least": 4, "or_none": True}]
    form = {"houses": houses, "agents": agents, "limits": limits}
    market = Market.from_dict(form, endow="seat", supply=dict.fromkeys(houses, 5))
    return market, {(i, h): -k for i in agents for h, k in market.preferences[i].rank.items()}


def rechecked(market, objective, steps, **options):
    s = read_market(market.to_dict())
    bound = Region(s, **options).proved_bound(objective, steps)
    return None if bound is None else Fraction(bound, s.scale)


@pytest.mark.parametrize("floats", ["sound", "asked at once", "silent", "nonsense"])
def test_the_optimum_is_z3s_whatever_the_floats_suggest(floats, monkeypatch):
    random = Random(floats)

    def nonsense(relaxation):
        def some(count):
            return {k: Fraction(random.randint(-9, 9), 2) for k in range(count)}

        form = relaxation._form
        return BasicSolution(random.choice([None, some(len(form.low))]), some(len(form.rows)))

    if floats == "asked at once":
        monkeypatch.setattr(optimum, "_CASES_BEFORE_ASKING", 2)
    elif floats != "sound":
        suggest = nonsense if floats == "nonsense" else lambda relaxation: None
        monkeypatch.setattr(suggestions.FloatRelaxation, "vertex", suggest)
    answers = set()
    for _ in range(40):
        program, objective = random_program(random)
        best = maximize(program, objective)
        assert best.finished
        assert best.value == best.bound == slow_maximum(program, objective)
        answers.add((best.value is None, len(best.steps) > 1))
    assert answers >= {(True, False), (False, False), (False, True)}


def test_the_verifier_proves_the_same_bound_under_random_limits():
    random, bounds = Random(0), []
    for number in range(60):
        market, _ = random_case(random, whole=True)
        options = {"balanced": number % 2 == 0, "whole": number % 3 == 0}
        program = possible_program(market, **options)
        objective = {(i, h): random.randint(-3, 3) for i in market.agents for h in market.houses}
        best = maximize(program, objective)
        assert rechecked(market, objective, proof_form(best.steps), **options) == best.value
        assert best.solution is None or is_feasible(market, assignment_of(market, best.solution))
        bounds.append(best.bound)
    assert 0 < bounds.count(None) < 30


def test_no_altered_proof_shows_a_bound_that_is_too_low():
    market, objective = may_close(3, students=5)
    best = maximize(possible_program(market, balanced=True, whole=True), objective)
    steps, refused = proof_form(best.steps), 0
    assert any(len(each) == 6 for step in steps for each in step.get("multipliers", ()))  # a cut
    for altered in alterations(steps, lambda old: ["-9", "9"] * isinstance(old, str)):
        try:
            assert rechecked(market, objective, altered, balanced=True, whole=True) >= best.value
        except (InvalidError, LookupError, TypeError, ValueError):
            refused += 1
    assert refused


def test_a_cut_needs_a_cell_that_holds_at_most_one():
    market = Market.from_dict({
        "houses": ["a"],
        "agents": {"1": {"prefers": "a", "owns": {"a": 2}}},
        "limits": [{"at_least": 2, "or_none": True}],
    })  # fmt: skip
    leaf = {"empty": True, "prices": {"a": "-1"}, "multipliers": [[0, None, None, "1", "a", "-1"]]}
    with pytest.raises(InvalidError, match="no such cut"):
        rechecked(market, {}, [leaf])


def test_a_search_that_is_cut_short_proves_the_bound_that_it_reached(monkeypatch):
    market, objective = may_close(1)
    program = Program(**vars(possible_program(market, balanced=True)) | {"with_cuts": False})
    full, calls = maximize(program, objective), count()

    def three_cases_only():
        if next(calls) == 3:
            raise OutOfTimeError

    monkeypatch.setattr(optimum, "check_time", three_cases_only)
    short = maximize(program, objective)
    assert not short.finished
    assert rechecked(market, objective, proof_form(short.steps), balanced=True) == short.bound
    assert short.bound > full.value
