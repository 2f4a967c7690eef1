"""The verdicts of a report, each rechecked by its axiom's record."""

from typing import Any

from .answer import InvalidError, require
from .axioms import ALL_RECORDS, record_of
from .given import USERS_VERDICTS
from .kernel.market import Rows, Setting
from .shapes import TEXT, Either, Shape, distinct, fit


def _certified(verdict: str) -> Shape:
    offered = filter(None, (getattr(r, verdict) for r in (*ALL_RECORDS, USERS_VERDICTS)))
    return {"verdict": verdict, "certificate": Either(*distinct(each.shape for each in offered))}


_UNKNOWN = {"verdict": "unknown", "reason?": Either(TEXT, None)}
CHECKS = {TEXT: Either(_certified("holds"), _certified("fails"), _UNKNOWN)}


def recheck_verdict(s: Setting, x: Rows, axiom: str, check: Any, given: bool) -> None:
    """Refuse a "holds" or a "fails" that its certificate does not show."""
    record = USERS_VERDICTS if given else record_of(axiom, s)
    test = {"holds": record.holds, "fails": record.fails}[check["verdict"]]
    if test is None:
        raise InvalidError("it is no axiom of one assignment")
    fit(check["certificate"], test.shape)
    require(test.shows(s, x, check["certificate"]) is not False, "the certificate shows nothing")
