"""A proof's profiles and inequalities, from which its text is written."""

from typing import Any

from .answer import SpelledOut
from .kernel.refutation import Theory, recheck_refutation
from .marks import setting_of
from .mechanisms.domains import read_profiles
from .mechanisms.lemmas import Lemmas
from .mechanisms.question import Question
from .proofs import theory_of


def spelled_out(document: Any) -> SpelledOut:
    axioms = [name for name in document["axioms"] if name not in document.get("unneeded", ())]
    theory: Theory
    if "domain" in document:
        theory = Lemmas(document, Question(document), axioms)
        if "steps" in document["proof"]:
            theory.recheck_ending(document)
        clauses = theory.clauses_used
    else:
        s = setting_of(document)
        markets = read_profiles(document, s) if "profiles" in document else [s]
        theory = theory_of(markets, axioms, document.get("within"), document.get("given", ()))
        clauses = [recheck_refutation(theory, document["proof"])]
    profiles = [{i: at.s.classes(i) for i in at.s.agents} for at in theory.profiles]
    return SpelledOut(profiles, clauses, {c.kind: r.name for c, r in reversed(theory.kinds)})
