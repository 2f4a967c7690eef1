"""The shapes of the certificates and clauses that depend on a market's limits."""

from .fields import BOUND, HOLDING
from .shapes import COUNT, SIGNED, TEXT, Either

_SPLITS = {"split": BOUND}, {"cell": (TEXT, TEXT), "at": COUNT}
_MULTIPLIER = Either((*BOUND, SIGNED), (*BOUND, TEXT, TEXT, SIGNED))  # of a bound, or of its cut
_LEAF = {"prices?": {TEXT: SIGNED}, "multipliers?": [_MULTIPLIER], "rows?": {TEXT: SIGNED}}

STEPS = [Either(*_SPLITS, {**_LEAF, "totals?": {TEXT: SIGNED}, "empty?": True})]
CASES = {"cases": [Either(*_SPLITS, {"utilities": {TEXT: [SIGNED]}, **_LEAF})]}
_PRICED = {
    "utilities": {TEXT: [SIGNED]},
    "prices?": {TEXT: SIGNED},
    "multipliers?": [(*BOUND, SIGNED)],
}
COALITIONS = {"coalitions": [Either({"agent": TEXT}, {"cases": [Either(*_SPLITS, _PRICED)]})]}
CHANGES = {"changes": {TEXT: {TEXT: SIGNED}}}
BLOCKING_PAIR = {**HOLDING, "holder": TEXT, "gives?": TEXT}
