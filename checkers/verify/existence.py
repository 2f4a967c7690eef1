"""Documents that say whether some assignment of one market has some axioms."""

from typing import Any

from . import statements as say
from .amounts import signed
from .answer import require
from .axioms import OF_ASSIGNMENTS
from .given import TERMS, clause_holds
from .kernel.market import Setting
from .kernel.refutation import recheck_refutation
from .marks import MARKS, recheck_marks, setting_of
from .proofs import REFUTATION, theory_of
from .reports import IN_MARKET, report
from .shapes import ROWS, SIGNED, TEXT, Either
from .statements import Format, Lines, second_version
from .verdicts import CHECKS

_QUESTION = {"format": "fttc-existence/1", **IN_MARKET, **MARKS, "axioms": [TEXT]}
_QUESTION |= {"within?": [{"terms": TERMS, "at_least": SIGNED}]}
EXISTENCE = Either(
    {**_QUESTION, "answer": "found", "assignment": ROWS, "checks": CHECKS},
    {**_QUESTION, "answer": "none", "proof": REFUTATION},
    {**_QUESTION, "answer": "unknown", "reason": TEXT},
)


def _existence(document: Any) -> Lines:
    s, within = setting_of(document), document.get("within")
    axioms = say.axioms_named(document["axioms"], document, OF_ASSIGNMENTS)
    yield from recheck_marks(document, s)
    place, has = say.place(s, document), f"has {axioms}"
    if within is not None:
        require(within, '"within" has no bounds, so no assignment is outside them')
        has += f" and breaks one of the bounds {'; '.join(_bound(s, bound) for bound in within)}"
    if document["answer"] == "none":
        theory = theory_of([s], document["axioms"], within, document.get("given", ()))
        recheck_refutation(theory, document["proof"])
        outside = " outside the stated bounds" if within else ""
        yield say.proved(f"{place}, no assignment {has}", f"no assignment{outside} has {axioms}")
    elif document["answer"] == "found":
        yield from report(document, s)
        verdicts = {document["checks"][axiom]["verdict"] for axiom in document["axioms"]}
        require(verdicts <= {"holds"}, "an axiom does not hold")
        x = s.assignment(document["assignment"])
        inside = within and all(clause_holds([bound], (s, x)) for bound in within)
        require(not inside, "the assignment is within the bounds")
        yield say.proved(f"{place}, some assignment {has}")
    else:
        reason = say.quoted(document["reason"])
        yield say.uncertified(document, f"{place}, it is unknown if an assignment {has}: {reason}")


def _bound(s: Setting, bound: Any) -> str:
    s.require_known((i for i, _, _ in bound["terms"]), (h for _, h, _ in bound["terms"]))
    require(any(signed(factor) for *_, factor in bound["terms"]), "a bound has no terms")
    terms = (f"{f} x{say.quoted([i, h])}".removeprefix("1 ") for i, h, f in bound["terms"])
    return f"{' + '.join(terms)} >= {bound['at_least']}"


FORMATS = {
    "fttc-existence/1": Format(EXISTENCE, _existence),
    "fttc-existence/2": Format(second_version(EXISTENCE), _existence),
}
