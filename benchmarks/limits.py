"""`feasible` and `efficiency` of lists under limits, beside a float LP of the same question."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.growth import scaled_wpi
from benchmarks.measuring import Rows, agree, market_arguments, timed
from checkers import check, verify
from fttc_exact import Assignment, Market, read_market

_PERIODS = 4


def _reviewers() -> Market:
    """Three reviewers a paper, and at most ten papers each."""
    (bids,) = market_arguments("preflib/00037-00000001.cat")
    papers = read_market(bids).houses
    return read_market(bids, supply=dict.fromkeys(papers, 3), seats_each=10, minimum=3)


def _students(times: int) -> Market:
    """Two seats each, in different periods, and twice the capacities."""
    with TemporaryDirectory() as folder:
        ratings, _, capacities = scaled_wpi(Path(folder), times)
        supply = read_market(ratings, supply=capacities).supply
        houses, periods = list(supply), Path(folder) / "periods.json"
        one_each = {"per": ["agent"], "at_most": 1}
        periods.write_text(
            json.dumps([{**one_each, "houses": houses[k::_PERIODS]} for k in range(_PERIODS)])
        )
        doubled = {house: 2 * units for house, units in supply.items()}
        return read_market(ratings, supply=doubled, seats_each=2, limits=periods)


class _FloatProgram:
    """The market's constraints as sparse matrices for scipy, a cell for each agent and house."""

    def __init__(self, market: Market) -> None:
        from scipy import sparse

        self.market, agents, houses = market, len(market.agents), len(market.houses)
        self.cells = np.arange(agents * houses).reshape(agents, houses)
        self.ranks = np.array(
            [[p.rank[h] for h in market.houses] for p in market.preferences.values()]
        )
        row, column = (
            {name: k for k, name in enumerate(names)} for names in (market.agents, market.houses)
        )
        self.caps = np.full((agents, houses), np.inf)
        self.rows: list[tuple[Any, float, float]] = [
            (self.cells[:, k], units, units) for k, units in enumerate(market.supply.values())
        ]
        for limit in market.limits:
            some, where = market.possible.cells(limit)
            block = np.ix_([row[i] for i in some], [column[h] for h in where])
            sides = limit.at_least, np.inf if limit.at_most is None else limit.at_most
            if limit.is_cap:
                self.caps[block] = float(sides[1])
            else:
                parts = self.cells[block] if "agent" in limit.per else self.cells[block].T
                self.rows += [(part, *sides) for part in parts]
        self._sparse = sparse

    def solve(self, gains: Any, more: list[tuple[Any, float, float]]) -> Any:
        from scipy.optimize import Bounds, LinearConstraint, milp

        parts, least, most = zip(*self.rows, *more, strict=True)
        starts, cells = np.cumsum([0, *map(len, parts)]), np.concatenate(parts)
        shape = len(parts), self.cells.size
        matrix = self._sparse.csr_array((np.ones(len(cells)), cells, starts), shape)
        rows = LinearConstraint(matrix, np.array(least, float), np.array(most, float))
        caps, options = Bounds(0, self.caps.ravel()), {"presolve": False}  # it only costs time here
        return milp(-gains.ravel(), constraints=rows, bounds=caps, options=options)


def _best_list(market: Market, noise: float) -> Assignment:
    """The least total rank, which is efficient; with enough noise in the ranks, it is not."""
    program, random = _FloatProgram(market), np.random.default_rng(0)
    sizes = (sum(row.values()) for row in market.endowment.held.values())
    totals = [(cells, size, size) for cells, size in zip(program.cells, sizes, strict=True)]
    found = program.solve(noise * random.random(program.ranks.shape) - program.ranks, totals)
    return market.assignment(np.rint(found.x).astype(int).reshape(program.cells.shape).tolist())


def _is_efficient_in_floats(market: Market, x: Assignment) -> bool:
    program, top_sets = _FloatProgram(market), []
    has = np.array([[float(row.get(h, 0)) for h in market.houses] for row in x.held.values()])
    for cells, ranks, row in zip(program.cells, program.ranks, has, strict=True):
        for k in np.unique(ranks[row > 0]):
            top_sets.append((cells[ranks <= k], row[ranks <= k].sum(), np.inf))
    worth = program.ranks.max(axis=1, keepdims=True) - program.ranks
    return bool(-program.solve(worth, top_sets).fun < (worth * has).sum() + 1e-6)


def _markets() -> Iterator[tuple[str, Market]]:
    yield "00037-00000001.cat", _reviewers()
    yield "wpi-2017", _students(1)
    yield "wpi-2017 ten times over", _students(10)


def beside_floats() -> Rows:
    yield ["list", "efficient", "float LP, s", "check, s", "ratio", "with pulp, s", "verify, s"]
    for name, market in _markets():
        for noise in 0, 2:
            x = _best_list(market, noise)
            theirs, efficient = timed(partial(_is_efficient_in_floats, market, x))
            asked = partial(check, market, x, "feasible,efficiency", time_limit=None)
            (ours, report), (general, same) = timed(asked), timed(partial(asked, solver="pulp"))
            rechecking, valid = timed(partial(verify, report.to_dict()))
            agree(valid and bool(report) == bool(same) == efficient, "the verdict")
            seconds = theirs, ours, ours / theirs, general, rechecking
            yield [name, "yes" if efficient else "no", *(f"{each:.2f}" for each in seconds)]
