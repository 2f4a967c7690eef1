"""A theorem for n agents and n houses that holds for every greater n too.

Let f have the axioms for n + 1. Add to a profile for n an agent who ranks a new house first, and
let the others rank it last. Under efficiency, or ex-post, f gives that agent all of that house. So
the others share the old houses, which makes a mechanism for n. It keeps each axiom of `KEPT`: the
old agents compare their bundles as before, and their misreports and swaps are still such.
"""

from typing import Any

from .. import statements as say
from ..answer import require
from .domains import KINDS
from .question import Question

GIVE_THE_NEW_HOUSE = {"efficiency", "ex-post"}
KEPT = {*GIVE_THE_NEW_HOUSE, "equal-treatment", "envy-free", "weak-envy-free"}
KEPT |= {"sp", "weak-sp", "upper-invariance", "lower-invariance"}


def for_every_size(document: Any, question: Question) -> say.Line:
    """The general theorem, given that the document's own has been rechecked."""
    s, domain, n = question.s, document["domain"], len(question.s.agents)
    equal = all(s.owns[i].get(house, 0) * n == s.scale for i in s.agents for house in s.houses)
    require(
        equal and len(s.houses) == n and domain["balanced"] and not s.whole,
        "every size needs equal division of as many houses as agents, with one unit for each",
    )
    usual = domain.keys() == {"preferences", "balanced"} and domain["preferences"] in (
        "strict",
        "ties",
    )
    require(usual, "every size needs all strict rankings, or all with ties")
    lost = question.given | (question.built_in - KEPT)
    require(not lost, f"{min(lost, default='')!r:.60} is not known to carry over to every size")
    require(question.built_in & GIVE_THE_NEW_HOUSE, "every size needs efficiency or ex-post")
    none = f"no mechanism has {', '.join(document['axioms'])}"
    return say.proved(
        f"for every n >= {n}, with n agents, equal division of n houses, one unit for each agent "
        f"and all {KINDS[domain['preferences']]}, {none}",
        f"for every n >= {n}, {none}",
    )
