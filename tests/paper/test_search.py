import json
import subprocess
import sys
import time
from itertools import permutations

import pytest

from checkers import verify
from counterexamples import search
from counterexamples.search.space import Space
from fttc_exact import InputError, Market
from tests.paper import odd_rules
from tests.support import ROOT

RARE = {"axioms": "core", "agents": 3, "denominator": 2, "seed": 3}


@pytest.mark.parametrize("seed", range(20))
def test_theorem_4_is_refuted_with_no_hint_and_shrunk_to_three_agents(seed):
    document = search("fttc", "core", 6, seed=seed)
    assert (document["answer"], len(document["market"]["agents"])) == ("found", 3)
    assert verify(document)


def test_denominators_shrink_too():
    document = search("endowment", "efficiency", 5, denominator=6)
    market = Market.from_dict(document)
    assert (len(market.agents), market.denominator) == (2, 1)


def test_only_an_exhaustive_search_says_none():
    assert search("ttc", "ir,strict-core,sp", 3, exhaustive=True)["answer"] == "none"
    sample = search("ttc", "ir", 3, markets=70)
    assert (sample["answer"], sample["tested"]) == ("unknown", 70)
    assert search("ttc", "ir", 3, exhaustive=True, time_limit=0)["answer"] == "unknown"


def test_a_misreport_is_a_counterexample():
    document = search("ps", "sp", 3, equal_division=True, exhaustive=True)
    assert (document["answer"], document["axiom"]) == ("found", "sp")
    assert verify(document)


@pytest.mark.parametrize(
    "endowments", [{"denominator": 1}, {"denominator": 3}, {"equal_division": True}]
)
@pytest.mark.parametrize(("anonymous", "neutral"), [(True, True), (True, False), (False, True)])
def test_renaming_loses_no_market(endowments, anonymous, neutral):
    def orbits(space):
        same, any_order = [range(3)], list(permutations(range(3)))
        for market in filter(None, map(space.market, range(space.size()))):
            cells = [
                [(int(market.endowment[i][h] * 3), p.rank[h]) for h in market.houses]
                for i, p in market.preferences.items()
            ]
            yield min(
                tuple(cells[i][j] for i in rows for j in columns)
                for rows in (any_order if anonymous else same)
                for columns in (any_order if neutral else same)
            )

    everything = list(orbits(Space(3, exhaustive=True, **endowments)))
    reduced = list(
        orbits(Space(3, exhaustive=True, anonymous=anonymous, neutral=neutral, **endowments))
    )
    assert set(reduced) == set(everything)
    assert len(reduced) < len(everything) / 2


@pytest.mark.parametrize(
    ("rule", "agents", "cause"),
    [
        (odd_rules.raises, 2, "ZeroDivisionError"),
        (odd_rules.keeps_houses_back, 1, "less than the supply"),
    ],
)
def test_a_faulty_mechanism_is_reported_with_a_small_market(rule, agents, cause):
    document = search(rule, "ir", 4)
    assert (document["answer"], len(document["market"]["agents"])) == ("error", agents)
    assert cause in document["error"]


def test_a_sweep_goes_on_from_its_checkpoint_and_keeps_its_finding(tmp_path):
    straight, file = search("fttc", **RARE), tmp_path / "sweep.json"
    assert straight["tested"] > 60
    assert search("fttc", **RARE, markets=60, checkpoint=file)["answer"] == "unknown"
    assert json.loads(file.read_text())["next"] == 60
    assert search("fttc", **RARE, checkpoint=file) == straight
    assert search("fttc", **RARE, checkpoint=file, markets=1) == straight
    saved = file.read_text()
    with pytest.raises(InputError, match="another search"):
        search("cc", **RARE, checkpoint=file)
    assert file.read_text() == saved


def test_a_killed_sweep_leaves_a_checkpoint_to_go_on_from(tmp_path):
    file = tmp_path / "sweep.json"
    command = [sys.executable, "-m", "fttc_cli", "search", "--axioms", "ir", "--checkpoint", file]
    with subprocess.Popen(command, cwd=ROOT) as sweep:
        while not file.exists() and sweep.poll() is None:
            time.sleep(0.05)
        sweep.kill()
    done = json.loads(file.read_text())["next"]
    assert done > 0
    assert search("fttc", "ir", checkpoint=file, markets=done + 7)["tested"] == done + 7


def test_a_cluster_that_loses_a_worker_gives_the_same_answer(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    fuse, rule = tmp_path / "fuse", "tests.paper.odd_rules:dies_once"
    monkeypatch.setenv("FUSE", str(fuse))
    alone = search(rule, **RARE)
    assert alone["answer"] == "found"
    fuse.touch()
    assert search(rule, **RARE, workers=2) == alone
    assert not fuse.exists()
    with distributed.LocalCluster(
        n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        assert search(rule, **RARE, scheduler=cluster.scheduler_address) == alone
