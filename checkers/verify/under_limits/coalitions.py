"""The cores under limits. A case is the coalitions with all of `sure`, and any of `free`.

At a leaf's utilities, prices and multipliers, each member adds its own term to a bound on what a
coalition can gain. So the best of a case has just those free agents whose terms are positive.
"""

from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

from .. import fields as f
from ..amounts import Number, plain, signed
from ..answer import require
from ..kernel.improvements import CORE, STRICT_CORE
from ..kernel.market import Rows, Setting
from ..kernel.prices import recheck_tree
from ..kernel.records import Certificate
from ..optimum_fields import COALITIONS
from ..shapes import Either
from .optimum import Case, Form, Region


def _recheck_coalitions(s: Setting, x: Rows, certificate: Any, strict: bool) -> None:
    """The steps leave no case in which a coalition could block within the limits."""
    waiting = [(set[str](), set(s.agents))]
    for step in certificate["coalitions"]:
        require(waiting, "a step comes after the last case")
        sure, free = waiting.pop()
        if "agent" in step:
            rest = free - {step["agent"]}
            waiting += filter(any, [(sure, rest), (sure | {step["agent"]}, rest)])
            continue
        binds = ((k, "agent" in k.per or k.agents <= sure) for k in s.limits)
        limits = [k if in_full else k._replace(at_least=0) for k, in_full in binds]
        region = Region(replace(s, limits=limits), whole=s.whole)
        for case, leaf in region.leaves(step["cases"]):
            require(_closes(region, x, sure, free, case, leaf, strict), "a coalition may block")
    require(not waiting, "a case is left open")


def _closes(
    region: Region, x: Rows, sure: set[str], free: set[str], case: Case, leaf: Any, strict: bool
) -> bool:
    def highest(member: str | None, form: Form) -> Number:  # its own limits bind only if it joins
        own = [each for each in leaf.get("multipliers", ()) if each[1] in (None, member)]
        return region.highest(form, case, {"multipliers": own})

    region.s.require_known(leaf["utilities"])
    s, shared, least_step = region.s, highest(None, {}), {}
    excess, unit = shared, s.scale if s.whole else 0
    price = {h: plain(signed(leaf.get("prices", {}).get(h, "0"))) for h in s.houses}
    for i in sure | free:
        listed = [plain(signed(u)) for u in leaf["utilities"].get(i, ["0"] * len(s.houses))]
        least_step[i] = min(a - b for a, b in pairwise([*listed, 0]))
        require(least_step[i] >= 0, "a utility rises down a ranking, or is negative")
        utility = {h: listed[s.rank(i, h)] for h in s.houses}
        term = highest(i, {(i, h): utility[h] - price[h] for h in s.houses}) - shared
        term += sum(price[h] * s.owns[i].get(h, 0) - utility[h] * x[i].get(h, 0) for h in s.houses)
        term -= 0 if strict else least_step[i] * unit
        excess += term if i in sure else max(term, 0)
    step = min(least_step.values()) if strict else max(map(least_step.__getitem__, sure), default=0)
    return excess < (step * unit if strict else 0) or (not s.whole and step > 0 and excess == 0)


def _unblocked(s: Setting, x: Rows, proof: Any, strict: bool) -> None:
    """Limits only take options away, so a tree of prices holds good under them."""
    (recheck_tree if "steps" in proof else _recheck_coalitions)(s, x, proof, strict)


_PROOF = Either(f.TREE, COALITIONS)
RECORDS = (
    CORE._replace(holds=Certificate(_PROOF, partial(_unblocked, strict=False))),
    STRICT_CORE._replace(holds=Certificate(_PROOF, partial(_unblocked, strict=True))),
)
