"""What a document says, beside its market, of how that market was made."""

from hashlib import sha256
from typing import Any

from . import statements as say
from .amounts import names
from .answer import require
from .kernel.market import UNASSIGNED, Setting
from .markets import read_market
from .shapes import COUNT, ROWS, SEED, TEXT
from .statements import Lines

MARKS = {
    "shuffle?": {"seed": SEED},
    "unacceptable?": {TEXT: [TEXT]},
    "listed?": {TEXT: COUNT},
    "tenants?": ROWS,
}


def setting_of(document: Any) -> Setting:
    """A document's market, in units that make its assignment whole."""
    rows, marks = document.get("assignment") or {}, document.get("unacceptable")
    s = read_market(document["market"], document.get("whole", False), rows.values(), marks)
    s.listed = document.get("listed", {})
    return s


def shuffled(agents: list[str], seed: Any) -> list[str]:
    return sorted(agents, key=lambda i: (i == UNASSIGNED, sha256(f"{seed}:{i}".encode()).digest()))


def recheck_marks(document: Any, s: Setting) -> Lines:
    if "shuffle" in document:
        seed = document["shuffle"]["seed"]
        require(s.agents == shuffled(s.agents, seed), "the agents are not in the seed's order")
        yield say.proved(f"the agents are in the order that the seed {seed} gives")
    if marked := document.get("unacceptable"):
        for i, houses in marked.items():
            depth = min((s.rank(i, h) for h in names(houses)), default=len(s.houses))
            below = {h for tier in s.classes(i)[depth:] for h in tier}
            require(below == set(houses), f"agent {i!r:.60} does not rank unacceptable houses last")
        yield say.proved(
            f"with {say.counted(sum(map(len, marked.values())), 'mark')} of unacceptable "
            "taken as given, each is on a house that its agent ranks below all others"
        )
    if listed := document.get("listed"):
        s.require_known(listed)
        require(all(k <= len(s.ranked[i]) + 1 for i, k in listed.items()), "too many are listed")
        yield say.proved(
            f"for {say.counted(len(listed), 'agent')}, it is taken as given how many classes they "
            f"listed (counts {say.digest(listed)})"
        )
    if (tenants := document.get("tenants")) is not None:
        s.require_known(tenants)
        for i, row in tenants.items():
            require(s.at_least(i, s.owns[i], s.bundle(row)), f"tenant {i!r:.60} has lost a house")
        holdings = say.counted(sum(map(len, tenants.values())), "holding")
        yield say.proved(f"the tenants' {holdings}, taken as given, are kept in the endowment")
