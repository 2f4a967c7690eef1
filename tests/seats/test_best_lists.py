import json
from collections import Counter
from math import sqrt
from random import Random

import pytest

from checkers import check, seats
from checkers.best_lists import chances, integer_program
from checkers.best_lists.crossing import leximin_of_sums
from checkers.best_lists.flow import flow_hierarchies
from checkers.best_lists.goals import GOALS
from checkers.best_lists.problem import seat_problem
from checkers.verify import examine
from fttc_exact import InputError, Market, read_market
from fttc_exact.deadline import out_of_time
from fttc_exact.lotteries.cycles import draw_within
from tests.seats.jobs import KINDS, form, market_of, random_job, real_rows
from tests.support import ROOT, real_data
from tests.twins import best_lists as twin


def drawn(best):
    return {agent: set(row) for agent, row in real_rows(best["draw"]["assignment"]).items()}


def assert_matches_the_twin(job, after, goal, seed):
    market = market_of(job)
    best, lists = (
        seats(market, goal=goal, seed=seed, after=after),
        twin.best_lists(job, goal, after),
    )
    examine(best)
    assert Market.from_dict(best) == market or after
    if not lists:
        assert best.answer == "conflict"
        assert_least_conflict(job, after, best["conflict"]["limits"])
        return
    assert best.answer == "best"
    assert drawn(best) in lists
    for agent in job["agents"]:
        assert "better list" not in " ".join(best.why(agent))
    if best["ties"] != "seed" and not after:
        assert twin.shares(job, real_rows(best["assignment"])) == twin.leximin_shares(job, lists)


def assert_least_conflict(job, after, places):
    if after or any("owns" in entry for entry in job["agents"].values()):
        return
    limits = [job["limits"][place] for place in places]
    assert not any(twin.all_lists(job | {"limits": limits}))
    for k in range(len(limits)):
        assert any(twin.all_lists(job | {"limits": limits[:k] + limits[k + 1 :]}))


@pytest.mark.parametrize("kind", KINDS)
def test_random_jobs_match_the_twin(kind):
    random = Random(kind)
    for seed, goal in enumerate(GOALS + GOALS[:1]):
        job, after = random_job(random, [kind, *random.sample(KINDS, seed // 3)])
        assert_matches_the_twin(job, after, goal, seed)


def crowded_job(seed, students=40, houses=6, seats_each=1, limits=()):
    random, names = Random(seed), [f"h{k}" for k in range(houses)]
    agents = {}
    for i in range(students):
        order = sorted(names, key=lambda house: int(house[1:]) + 4 * random.random())
        agents[f"s{i}"] = {
            "prefers": [[h] for h in order[: random.randint(0, 4)]],
            "seats": seats_each,
        }
    return form(dict.fromkeys(names, students * seats_each // houses), limits, **agents)


PERIODS = [{"per": ["agent"], "houses": [f"h{k}", f"h{k + 3}"], "at_most": 1} for k in range(3)]
LOAD = [{"houses": ["h0", "h1"], "at_most": 9}]
MAY_CLOSE = [{"per": ["house"], "at_least": 5, "or_none": True}]


@pytest.mark.parametrize("limits", [[], LOAD, MAY_CLOSE])
def test_the_order_of_the_rows_and_of_the_houses_changes_nothing(limits):
    job = crowded_job(1, limits=limits)
    reverse = job | {"agents": dict(reversed(job["agents"].items())), "houses": job["houses"][::-1]}
    one, other = (seats(market_of(each), seed=3) for each in (job, reverse))
    assert (one["assignment"], drawn(one)) == (other["assignment"], drawn(other))


def test_frequencies_over_many_seeds_match_the_chances_and_every_draw_is_best():
    job = crowded_job(2, students=12, seats_each=2, limits=[*PERIODS, {**LOAD[0], "at_most": 7}])
    problem = seat_problem(market := market_of(job), {})
    best, trees, seen, draws = seats(market, seed=0), flow_hierarchies(problem), Counter(), 2000
    expected = real_rows(best["assignment"])
    for seed in range(draws):
        rows = draw_within(expected, trees, seed)
        seen.update((agent, house) for agent, row in rows.items() for house in row)
        if seed < 100:
            assert all(twin.meets(job, limit, rows) for limit in job["limits"])
            assert twin.badness(job, "total", rows) == twin.badness(job, "total", drawn(best))
    cells = {(i, h): chance for i, row in expected.items() for h, chance in row.items()}
    assert seen.keys() == cells.keys()
    assert sum(chance < 1 for chance in cells.values()) > 8
    for cell, chance in cells.items():
        assert abs(seen[cell] / draws - chance) <= 4 * sqrt(chance * (1 - chance) / draws)


@pytest.mark.parametrize("name", ["seats-1", "seats-1-by-seed"])
def test_a_published_seed_still_gives_its_list(name):
    old = json.loads((ROOT / "tests" / "stored" / f"{name}.json").read_text("utf-8"))
    asked = {"goal": old["goal"], "seed": old["draw"]["seed"], "after": old.get("after")}
    new = seats(Market.from_dict(old), **asked)
    assert (new["assignment"], drawn(new)) == (old["assignment"], drawn(old))


def test_where_the_seed_breaks_ties_equal_agents_take_turns():
    pair = {"per": ["house"], "at_least": 2, "or_none": True}
    market = market_of(form({"a": 2, "b": 2}, [pair], **dict.fromkeys("wxyz", "a > b")))
    lists = [drawn(seats(market, seed=seed)) for seed in range(16)]
    assert {i for each in lists for i in each if each[i] == {"a"}} == set("wxyz")


def test_the_flow_and_the_linear_programs_give_one_leximin(monkeypatch):
    job = crowded_job(4, limits=LOAD)
    by_flow = seats(market_of(job), seed=0)["assignment"]

    def by_programs(arcs, shares):
        return leximin_of_sums(arcs, [([arc], share) for arc, share in shares.items()])

    monkeypatch.setattr(chances, "leximin", by_programs)
    by_program = seats(market_of(job), seed=0)["assignment"]
    shares = twin.shares(job, real_rows(by_flow))
    assert len(set(shares)) > 4
    assert shares == twin.shares(job, real_rows(by_program))


def job_with_periods(random):
    """Two seats each in two periods, with ties, so that top sets often cut across them."""
    agents = {}
    for name in "xyz":
        order, cut = random.sample("abcd", 4), random.choice([1, 2, 2])
        agents[name] = {"prefers": [order[:cut], order[cut : random.randint(3, 4)]], "seats": 2}
    periods = [{"per": ["agent"], "houses": list(each), "at_most": 1} for each in ("ab", "cd")]
    return form({house: random.randint(1, 2) for house in "abcd"}, periods, **agents)


def test_top_sets_that_cross_periods_count_unless_the_job_is_too_large(monkeypatch):
    jobs = [job_with_periods(Random(seed)) for seed in range(30)]
    with monkeypatch.context() as patch:
        patch.setattr(chances, "MOST_ARCS_TIMES_SUMS", 0)
        answers = [(job, seats(market_of(job), seed=0)) for job in jobs]
    crossing = [(job, best) for job, best in answers if best["ties"] == "partly leximin"]
    assert len(crossing) >= 3
    for job, best in crossing[:3]:
        assert "that the chances are partly leximin among the best lists" in examine(best).unchecked
        assert "not across them" in best._repr_html_()
        assert_matches_the_twin(job, {}, "total", 0)


def test_a_proof_that_does_not_close_leaves_the_list_and_a_bound(monkeypatch):
    def too_late(*_, **__):
        raise out_of_time()

    monkeypatch.setattr(integer_program, "maximize", too_late)
    pair = {"per": ["house"], "at_least": 2, "or_none": True}
    best = seats(market_of(form({"a": 3, "b": 3}, [pair], x="a > b", y="a > b", z="b > a")), seed=0)
    answer = examine(best)
    assert (best.answer, drawn(best)) == ("unproved", {i: {"b"} for i in "xyz"})
    assert answer.statements[1].endswith(
        "3 seats taken; 0 in houses left out; a sum of choices of 3"
    )
    assert "that no list is better for the goal total" in answer.unchecked
    assert (
        "Not proved in time: that this list is best, with a sum of choices of 5"
        in best._repr_html_()
    )


def test_a_seat_that_is_kept_stays_even_if_it_is_now_unacceptable():
    market = market_of(form({"a": 1, "b": 1}, x={"prefers": "a", "unacceptable": ["b"]}, y="b"))
    assert drawn(seats(market, after={"x": "b"})) == {"x": {"b"}, "y": {"a"}}
    with pytest.raises(InputError, match='agent "x": unknown house "c"'):
        seats(market, after={"x": "c"})
    with pytest.raises(InputError, match="no chances"):
        seats(market, after={"x": {"a": "1/2"}})


def test_two_halves_of_seats_are_worth_the_worse_of_them():
    halves = {"prefers": "a > b > c", "owns": {"a": "1/2", "b": "1/2"}}
    job = form({"a": "1/2", "b": "1/2", "c": 1}, x=halves, y="a > c", z="b > c")
    examine(best := seats(market_of(job), seed=0))
    assert "c" not in best["assignment"]["x"]


def test_equal_shares_do_not_pass_for_several_seats_each():
    for units, cause in (2, 'Read the market with endow="seat"'), (1, "owns 3/2 in all"):
        market = Market.from_dict(form({"a": 2, "b": units}, x="a", y="b"))
        with pytest.raises(InputError, match=cause):
            seats(market)


def test_the_chances_and_the_list_are_assignments_of_the_market():
    best = seats(market := market_of(crowded_job(5, limits=LOAD)), seed=0)
    for x in best.assignment, best.drawn, best["assignment"]:
        assert check(market, x, "feasible,efficiency")


@pytest.mark.parametrize(
    ("goal", "expected"),
    [("total", [21, 14, 5, 8, 3]), ("worst", [15, 18, 9, 6, 3]), ("first", [26, 7, 4, 6, 8])],
)
def test_glasgows_bids_with_their_supervisors(goal, expected):
    bids, loads = real_data("preflib/00038-00000007.soi"), real_data("glasgow/00038-00000007.dat")
    best = seats(read_market(bids, endow="seat", limits=loads), goal=goal)
    ranks = Counter(rank for _, _, rank in best.seat_table().rows)
    assert ranks == dict(zip("12345", expected, strict=True))
