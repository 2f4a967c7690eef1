"""The shapes of certificates and of the names of clauses, which the axioms' records refer to."""

from .shapes import AMOUNT, COUNT, ROWS, SIGNED, TEXT, Either

SIDE = {"at least", "at most"}
BOUND = COUNT, Either(TEXT, None), Either(TEXT, None)  # a limit's number, its agent and its house

INSPECTION = {"by": "inspection"}
AGENT = {"agent": TEXT}
HOLDING = {**AGENT, "house": TEXT}
PAIR = {**AGENT, "other": TEXT}
ALLOCATION = {"allocation": ROWS}

SHORTFALL = {**AGENT, "down_to": TEXT}
BROKEN_LIMIT = {"limit": COUNT, "agent?": TEXT, "house?": TEXT}
PRICES = {"prices": [AMOUNT]}
_LABELS = [Either(TEXT, (TEXT, Either(TEXT, None)))]
_STEP = Either(
    {"step": "close", "prices?": [AMOUNT]},
    {"step": {"drop", "keep"}, "agents": _LABELS, "prices?": [AMOUNT]},
    {"step": "split", "agents": _LABELS},
    {"step": "sizes", "ranges": [{"up_to": COUNT, "prices": [AMOUNT]}]},
)
TREE = {"steps": [_STEP]}
UNANIMOUS = Either(INSPECTION, {"overdemanded": [TEXT]})
NOT_UNANIMOUS = {**AGENT, **ALLOCATION}
DRAWS_BOUND = {"weights": {TEXT: {TEXT: SIGNED}}, "at_most": SIGNED}
EX_POST = Either(PRICES, {"lottery": [{"probability": AMOUNT, "assignment": ROWS, **PRICES}]})
_CASES = [Either({"cycle": [TEXT]}, {"prices": {TEXT: SIGNED}})]
NOT_EX_POST = Either({"house": TEXT}, {**DRAWS_BOUND, "steps": _CASES})

HOUSE_SIDE = {"house": TEXT, "bound": SIDE}
TOTAL = {**AGENT, "bound": SIDE}
WHOLE = {**HOLDING, "at_most": AMOUNT}
SIDE_OF_A_LIMIT = {**BROKEN_LIMIT, "bound": SIDE}
WASTE = {**HOLDING, "lacks": {"better", "units"}}
ENVY = {**PAIR, "house": TEXT}
CYCLE = {"trades": [(TEXT, TEXT)]}
GAINS = {"gains": {TEXT: Either(TEXT, None)}}
RELATED = {"report": COUNT}
MISREPORT = {**AGENT, **RELATED}
TOP_SET = {**MISREPORT, "house": TEXT}
UNCHANGED = {**MISREPORT, **HOUSE_SIDE}
MOVED = {**MISREPORT, "moved": TEXT}
UNMOVED = {**MOVED, **HOUSE_SIDE}
NOT_BOSSED = {**UNCHANGED, "other": TEXT}
