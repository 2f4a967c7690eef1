"""The sweeps behind the open problems of docs/findings.md. Every answer is verified."""

import json
import lzma
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, permutations, product
from random import Random

from benchmarks.measuring import ROOT, Rows, agree
from checkers import check, verify
from counterexamples import paper_market, prove
from counterexamples.prover.profiles.domain import changed
from counterexamples.prover.proving import prove_on
from counterexamples.prover.settings import domain_of_market
from fttc_exact import Market, Preference


def endowments(agents, houses, parts):
    """The ways to share out unit houses in steps of 1/parts, up to renaming, as numerators."""
    shares = [each for each in product(range(parts + 1), repeat=agents) if sum(each) == parts]
    forms = {
        max(tuple(sorted(zip(*order, strict=True), reverse=True)) for order in permutations(each))
        for each in combinations_with_replacement(shares, houses)
    }
    return sorted(forms, reverse=True)


def market_of(rows, parts):
    houses = list("abcdef"[: len(rows[0])])
    owned = ({h: Fraction(a, parts) for h, a in zip(houses, row, strict=True)} for row in rows)
    agents = {str(i): {"prefers": houses, "owns": owns} for i, owns in enumerate(owned, 1)}
    return Market.from_dict({"houses": houses, "agents": agents})


def three_agents() -> Rows:
    answers = "proved", "possible", "unknown"
    yield ["steps", "totals", "endowments", *answers]
    for parts in 2, 3:
        found = {}
        for rows in endowments(3, 3, parts):
            result = prove(market_of(rows, parts), "ir,efficiency,sp")
            agree(result.answer == "unknown" or verify(result), rows)
            found.setdefault(_totals(rows), Counter())[result.answer] += 1
        for totals, counts in found.items():
            yield [f"1/{parts}", totals, counts.total(), *(counts[each] for each in answers)]


def _totals(rows):
    totals = list(map(sum, rows))
    if len(set(totals)) == 1:
        return "one unit each"
    return "one agent owns everything" if max(totals) == sum(totals) else "any other"


def corollary_5() -> Rows:
    """A grid of outcomes suggests the profiles, and the prover decides them for all outcomes."""
    yield ["profiles", "answer"]
    market = paper_market("two-agents")
    domain, axioms = domain_of_market(market, "ties"), "core,efficiency,weak-sp"
    grid = _grid(domain, parts=4)
    conflicts = {tuple(_conflict(domain, grid, Random(seed))) for seed in range(30)}
    for profiles in sorted(sorted(conflicts), key=len):
        markets = list(map(domain.market_at, profiles))
        result = prove_on(markets[0], axioms, markets)
        yield ["; ".join(map(_text, markets)), result.answer]
        if result.answer == "proved":
            agree(verify(result), "the proof")
            return


def corollary_5_frontier() -> Rows:
    """The proof for four agents, without `balanced`, and with its ties broken in every way."""
    yield ["agent 4's rankings", "axioms", "answer"]
    market, axioms = paper_market("corollary-5-four-agents"), "core,efficiency,weak-sp"
    tied, strict = ("a~c>b~d", "a>b~c>d"), ("a>c>b>d", "a>c>d>b", "c>a>b>d", "c>a>d>b", "a>b>c>d")
    for rankings, more in (tied, ",balanced"), (tied, ""), (strict, ",balanced"):
        markets = [
            market.with_preferences({"3": Preference.parse(third), "4": Preference.parse(fourth)})
            for third, fourth in product(("a>c>d>b", "a>c>b>d"), rankings)
        ]
        result = prove_on(markets[0], axioms + more, markets)
        agree(verify(result), "the proof")
        yield ["; ".join(rankings), axioms + more, result.headline()]


def certificates() -> Rows:
    """The tests recheck only the small ones."""
    yield ["certificate", "answer", "valid"]
    for path in sorted((ROOT / "findings" / "certificates").iterdir()):
        stored = path.read_bytes()
        document = json.loads(lzma.decompress(stored) if path.suffix == ".xz" else stored)
        yield [path.name, document.get("answer", ""), "yes" if verify(document) else "NO"]


def _text(market):
    return ", ".join(map(str, market.preferences.values()))


def _grid(domain, parts):
    """At each profile of two agents, the efficient core outcomes in steps of 1/parts."""
    outcomes = {
        (row, other): domain.market.assignment(
            [[Fraction(amount, parts) for amount in each] for each in (row, other)]
        )
        for row in product(range(parts + 1), repeat=len(domain.market.houses))
        for other in [tuple(parts - amount for amount in row)]
    }
    grid = {}
    for profile in product(domain.rankings, repeat=2):
        market = domain.market_at(profile)
        grid[profile] = [
            rows
            for rows, x in outcomes.items()
            if check(market, x, "efficiency") and check(market, x, "core")
        ]
    return grid


def _conflict(domain, grid, random):
    """Profiles that leave one of them no outcome of the grid, and of which none can be spared."""
    profiles = random.sample(list(grid), len(grid))
    profiles = _emptying(domain, grid, profiles)
    for profile in random.sample(profiles, len(profiles)):
        profiles = _emptying(domain, grid, [p for p in profiles if p != profile]) or profiles
    return profiles


def _emptying(domain, grid, profiles):
    """Strike each outcome that fits none of a neighbour's. Gives the profiles that empty one."""
    left, causes = {p: grid[p] for p in profiles}, {p: {p} for p in profiles}
    queue = list(profiles)
    for here in queue:
        for agent, ranks in product(range(2), domain.rankings):
            if (there := changed(here, agent, ranks)) == here or there not in left:
                continue
            kept = [
                x
                for x in left[there]
                if not all(
                    _gains(ranks, x[agent], y[agent]) or _gains(here[agent], y[agent], x[agent])
                    for y in left[here]
                )
            ]
            if len(kept) < len(left[there]):
                left[there], causes[there] = kept, causes[there] | causes[here]
                if not kept:
                    return sorted(causes[there])
                queue.append(there)
    return None


@cache
def _gains(ranks, row, other):
    gains = [
        sum(b - a for rank, a, b in zip(ranks, row, other, strict=True) if rank <= top)
        for top in ranks
    ]
    return min(gains) >= 0 < max(gains)
