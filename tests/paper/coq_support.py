"""Running Coq, and documents that make it compare its clauses with the prover's."""

import shutil
import subprocess
from fractions import Fraction
from random import Random

import pytest

from checkers.axioms import AXIOMS
from checkers.existence.refutation import Placed
from checkers.language.domain import PreferenceDomain
from checkers.language.facts import clause_form, supply_facts
from checkers.language.linear import Inequality, weighted
from checkers.language.relation import GROUP_MISREPORT, MISREPORT
from counterexamples.coq import coq_text
from counterexamples.coq.claim import read_claim
from counterexamples.coq.theorem import IMPORTS
from fttc_exact import Market, Preference

needs_coq = pytest.mark.skipif(shutil.which("coqc") is None, reason="coqc is not installed")

OF_THE_REALS = {"sig_forall_dec", "sig_not_dec", "functional_extensionality_dep"}
_LAST_LINE = "Print Assumptions main.\n"


def market_of(houses, *agents):
    """Agents 1, 2, ..., each given by its ranking and what it owns."""
    rows = {str(k): {"prefers": p, "owns": owns} for k, (p, owns) in enumerate(agents, start=1)}
    return Market.from_dict({"houses": list(houses), "agents": rows})


def divided_equally(*rankings):
    houses = sorted(filter(str.isalpha, rankings[0]))
    share = dict.fromkeys(houses, Fraction(1, len(rankings)))
    return market_of(houses, *((ranking, share) for ranking in rankings))


def stating(market, agent, ranking):
    return market.with_preference(agent, Preference.parse(ranking))


def kinds(document):
    return {clause["kind"] for clause in read_claim(document).clauses()}


def theorem(document):
    text = coq_text(document)
    return " ".join(text[text.index("Theorem main") :].split("Proof.")[0].split())


def tightened(document):
    """The same proof, but for the bound of its first lemma."""
    first, *rest = document["proof"]["lemmas"]
    side, tighter = ("at_least", 1) if "at_least" in first else ("at_most", -1)
    first = first | {side: str(Fraction(first[side]) + Fraction(tighter, 1000))}
    return document | {"proof": document["proof"] | {"lemmas": [first, *rest]}}


def run_coq(text, folder, *flags):
    (folder / "Proof.v").write_text(text, encoding="ascii")
    return subprocess.run(
        ["coqc", "-noglob", *flags, "Proof.v"], cwd=folder, capture_output=True, text=True
    )


def assert_compiles(texts, folder, ending=""):
    """Each text is a module of one file, since starting Coq takes longer than most of them."""
    modules = (f"Module Text_{k}.\n{text}\nEnd Text_{k}." for k, text in enumerate(texts))
    done = run_coq("\n\n".join([IMPORTS, *modules, ending]), folder)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return done.stdout


def assert_file_accepted(text, folder):
    """Coq proves the file's theorem from nothing but the real numbers."""
    done = run_coq(text, folder)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    assert not list(folder.glob(".*.cache"))
    _assert_nothing_assumed(text, done.stdout)


def assert_accepted(documents, folder):
    """The same for several documents, in one run of Coq."""
    texts = [coq_text(each).replace(IMPORTS, "").removesuffix(_LAST_LINE) for each in documents]
    every = ", ".join(f"Text_{k}.main" for k in range(len(texts)))
    printed = assert_compiles(texts, folder, f"Definition main := ({every}).\n{_LAST_LINE}")
    _assert_nothing_assumed("".join(texts), printed)


def _assert_nothing_assumed(text, printed):
    heading, *lines = printed.splitlines()
    assumed = {line.split()[0].split(".")[-1] for line in lines if not line.startswith(" ")}
    assert heading == "Axioms:"
    assert assumed <= OF_THE_REALS
    assert not any(word in text.lower() for word in ("admit", "axiom", "parameter"))


def assert_rejected(documents, folder):
    """Each file is well formed up to a refutation that does not check.

    Coq stops at an error, so each is loaded under `Fail`, which prints the error and goes on.
    """
    for k, document in enumerate(documents):
        (folder / f"Wrong_{k}.v").write_text(coq_text(document).replace(IMPORTS, ""), "ascii")
    loads = [f"Fail Load Wrong_{k}." for k in range(len(documents))]
    done = run_coq("\n".join([IMPORTS, *loads]), folder, "-test-mode")
    assert done.returncode == 0, done.stderr
    assert (done.stdout + done.stderr).count('Unable to unify "true" with "false"') == len(loads)


def prover_clauses(profiles, outcomes, axioms, whole=False, balanced=False, each=4, outside=False):
    """A few clauses of each form that the prover makes, at the first profile.

    The other profiles are related to it by misreports. Clauses are learnt from `outcomes`.
    """
    market, forms = profiles[0], {}
    placed = [Placed(fact, 0) for fact in supply_facts(market)]
    for axiom in map(AXIOMS.get, axioms):
        axiom = axiom.with_outside_option() if outside else axiom
        if axiom.relation is None:
            facts = list(axiom.facts(market, balanced))
            for x in outcomes:
                for thorough in (False, True) if axiom.learn else ():
                    facts += axiom.learn(market, x, whole, thorough)
                if axiom.learn_from_support:
                    held = [(i, h) for i, row in x.held.items() for h in row]
                    facts += axiom.learn_from_support(market, held)
            placed += (Placed(fact, 0) for fact in facts)
        elif axiom.relation in (MISREPORT, GROUP_MISREPORT):
            domain = PreferenceDomain("ties", outside)
            for q, told in enumerate(profiles):
                if link := axiom.relation.between(market, told, domain):
                    placed += (Placed(fact, 0, q) for fact in axiom.link_facts(market, link))
    for one in placed:
        forms.setdefault((one.fact.kind, *one.fact.fields), []).append(one)
    sample = Random(0).sample
    return [one for form in forms.values() for one in sample(form, min(each, len(form)))]


def comparison(profiles, axioms, clauses, preferences="ties", whole=False, balanced=False):
    """A proof that checks only if Coq's clauses have the inequalities of these, in their order.

    It assumes the opposite of each inequality, and sets the two against each other in a lemma.
    """
    lemmas = []
    for fact, p, q in clauses:
        place = {"profile": p} if q is None else {"profile": p, "report": q}
        opposites = [
            clause_form((Inequality(weighted([(-1, form)]), not strict),))
            for form, strict in fact.options
        ]
        given = [{"kind": "given", "axiom": "opposite", **place, "options": o} for o in opposites]
        cases = [{"add": [[0, "1"], [k, "1"]]} for k in range(1, len(given) + 1)]
        proof = {"clauses": [fact.name(p, q), *given], "steps": [{"split": 0}, *cases]}
        lemmas.append({"profile": 0, "agent": profiles[0].agents[0], "houses": [], **proof})
    return {
        "format": "fttc-impossibility/2",
        "market": profiles[0].to_dict(),
        "axioms": [*axioms, "opposite"],
        "given": {"opposite": "every inequality of the clauses fails"},
        "whole": whole,
        "domain": {"preferences": preferences, "balanced": balanced},
        "answer": "proved",
        "profiles": [profile.to_dict() for profile in profiles],
        "proof": {"lemmas": [lemma | {"at_least": "1"} for lemma in lemmas], **proof},
    }
