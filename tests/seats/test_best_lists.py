from random import Random

import pytest

from checkers import seats
from checkers.best_lists.goals import GOALS
from checkers.verify import examine
from fttc_exact import Market
from tests.seats.jobs import KINDS, market_of, random_job, real_rows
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
    for seed, goal in enumerate(GOALS * 2):
        job, after = random_job(random, [kind, *random.sample(KINDS, seed // 3)])
        assert_matches_the_twin(job, after, goal, seed)
