"""Coq accepts the proofs, from definitions that can be met, and rejects wrong ones."""

import json
import re
from copy import deepcopy
from fractions import Fraction
from importlib.resources import files
from pathlib import Path

import pytest

from checkers import axiom
from checkers.axioms import AXIOMS
from checkers.existence import problem
from checkers.language.linear import Inequality
from counterexamples import exists, prove
from counterexamples.coq import coq_text
from counterexamples.coq.claim import DOMAINS, read_claim
from counterexamples.coq.library import stored, stored_names
from counterexamples.coq.theorem import IMPORTS, CoqTheorem
from counterexamples.existence import existence
from fttc_exact import InputError, Market, fttc
from tests.checks import own_axioms
from tests.paper.coq_support import (
    assert_accepted,
    assert_compiles,
    assert_file_accepted,
    assert_rejected,
    comparison,
    divided_equally,
    kinds,
    market_of,
    needs_coq,
    prover_clauses,
    stating,
    theorem,
)
from tests.support import paper_market

IN_COQ = [name for name in AXIOMS if name in stored_names("axioms")]


@pytest.fixture(scope="module")
def nesterov():
    return prove(axioms="efficiency,proportional,sp", agents=4, time_limit=600).to_dict()


@needs_coq
def test_coq_accepts_nesterovs_theorem_with_its_renamed_lemmas(nesterov, tmp_path):
    text = coq_text(nesterov)
    assert_file_accepted(text, tmp_path)
    assert "By (after_renaming lemma_" in text
    assert theorem(nesterov).endswith(r"proportional f /\ efficient f /\ strategyproof f.")


def test_the_definitions_fit_a_page_and_name_no_profile_or_other_axiom(nesterov):
    page = coq_text(nesterov).split("(** * The claim")[0]
    assert len([line for line in page.splitlines() if line]) < 70
    assert not any(word in page for word in ("profile_0", "Lemma", "envy", "renaming"))


def under_a_renaming_that_gives_another_profile(document):
    changed = deepcopy(document)
    cited = next(clause for clause in read_claim(changed).clauses() if clause["kind"] == "lemma")
    cited["houses"] = cited.get("houses", changed["market"]["houses"])[::-1]
    return changed


def between_profiles_that_differ_in_two_rankings():
    market = divided_equally("a > b", "a > b")
    told = stating(market, "1", "b > a")
    clauses = [one for one in prover_clauses([market, told], [], ["sp"]) if one.other]
    return comparison([market, stating(told, "2", "b > a")], ["sp"], clauses)


@needs_coq
def test_coq_rejects_a_wrong_renaming_and_a_misreport_by_two(nesterov, tmp_path):
    forged = [
        under_a_renaming_that_gives_another_profile(nesterov),
        between_profiles_that_differ_in_two_rankings(),
    ]
    assert_rejected(forged, tmp_path)


@needs_coq
def test_coq_accepts_the_papers_theorems_and_a_stored_proof_of_the_first_format(
    tmp_path, monkeypatch
):
    theorem_8 = prove(paper_market("theorem-8"), "ir,efficiency,weak-sp", time_limit=600)
    assert theorem(theorem_8) == (
        r"Theorem main : ~ exists f : mechanism, "
        r"individually_rational f /\ efficient f /\ weakly_strategyproof f."
    )

    monkeypatch.setattr(problem, "_LESSONS_BEFORE_THOROUGH", 0)
    theorem_7 = exists(paper_market("theorem-7-repaired"), "core,nje,ir", time_limit=600)
    assert "coalition" in kinds(theorem_7)
    assert theorem(theorem_7) == (
        r"Theorem main : ~ exists x : allocation, assignment x /\ "
        r"individually_rational_at profile_0 x /\ no_justified_envy_at profile_0 x /\ "
        r"in_core_at profile_0 x."
    )

    kept = sorted((Path(__file__).parent.parent / "stored").rglob("*.json"))
    documents = (json.loads(file.read_text("utf-8")) for file in kept)
    first = next(d for d in documents if d.get("format") == "fttc-impossibility/1" and "proof" in d)
    assert "exists f : mechanism" in theorem(first)
    assert_accepted([theorem_8, theorem_7, first], tmp_path)


def under_names_that_look_like_code():
    house, other = '*) Axiom no : False. (* "', "Admitted.\n\né"
    agents = {
        "(*": {"prefers": [house, other], "owns": {house: 1}},
        'Parameter "': {"prefers": [house, other], "owns": {other: 1}},
    }
    market = Market.from_dict({"houses": [house, other], "agents": agents})
    document = exists(market, "proportional", whole=True)
    assert "whole" in kinds(document)
    assert "Inductive house : Set := H_1 | H_2." in coq_text(document)
    return document


def with_a_users_axiom_and_bounds():
    @axiom
    def efficiency(market, x):
        """Agent 1 gets over a third of a, or none *) of it."""
        yield (x["1"]["a"] > Fraction(1, 3)) | (x["1"]["a"] <= 0)

    @axiom
    def some_of_a(market, x):
        yield x["1"]["a"] > 0

    market = divided_equally("a > b", "a > b")
    bounds = [Inequality({(0, "2", "a"): -3, None: 2})]
    document = existence(market, [efficiency, some_of_a], within=bounds)
    text = coq_text(document)
    assert r"x A_1 H_a > 1/3 \/ - x A_1 H_a >= 0" in text
    assert "3 * x A_2 H_a > 2" in text
    assert "efficient" not in text
    return document


def with_a_users_axiom_of_misreports():
    axioms = ["ir", "efficiency", own_axioms.sp]
    document = prove(paper_market("two-agents"), axioms, time_limit=600)
    assert theorem(document).endswith("given_1 f.")
    return document


def of_one_agent_with_an_empty_clause_and_an_unused_axiom():
    @axiom
    def never(market, x):
        yield False

    document = exists(divided_equally("a"), [never, own_axioms.half_of_the_best, "strict-core"])
    assert "list Prop := [\n  False]." in coq_text(document)
    return document


def renaming_both(market):
    """Two agents trade places, and so do two houses: agent 1 gets of a what agent 2 gets of b."""
    houses = ["b", "a", *market.houses[2:]]
    names = {"agents": ["2", "1"], "houses": houses, "profile": 0, "report": 0}
    more = {"terms": [["1", "a", "1"], ["2", "b", "-1"]], "more_than": "0"}
    return {
        "format": "fttc-impossibility/2",
        "market": market.to_dict(),
        "axioms": ["anonymity", "neutrality", "more"],
        "given": {"more": "agent 1 gets more of a than agent 2 of b"},
        "domain": {"preferences": "strict", "balanced": False},
        "answer": "proved",
        "profiles": [market.to_dict()],
        "proof": {
            "clauses": [
                {"kind": "renaming", **names, "agent": "1", "house": "a", "bound": "at most"},
                {"kind": "given", "axiom": "more", "profile": 0, "options": [more]},
            ],
            "steps": [{"add": [[0, "1"], [1, "1"]]}],
        },
    }


def with_agents_and_houses_renamed():
    # Swapping a and b is not a symmetry of the single-peaked rankings, and neutrality binds it.
    in_turn = renaming_both(divided_equally("a > b > c", "b > a > c"))
    in_turn["domain"]["preferences"] = "single-peaked"
    at_once = renaming_both(market_of("ab", ("a > b", {"a": 1}), ("b > a", {"b": 1})))
    assert "ignores_names" not in coq_text(in_turn)
    assert theorem(at_once).endswith(r"/\ ignores_names f.")
    return in_turn, at_once


@needs_coq
def test_coq_accepts_users_names_axioms_bounds_and_renamings_as_they_are_stated(tmp_path):
    documents = [
        under_names_that_look_like_code(),
        with_a_users_axiom_and_bounds(),
        with_a_users_axiom_of_misreports(),
        of_one_agent_with_an_empty_clause_and_an_unused_axiom(),
        *with_agents_and_houses_renamed(),
    ]
    assert_accepted(documents, tmp_path)


def every_kind_of_clause():
    market = divided_equally("a > b > c > d", "a > b > c > d", "c ~ d > b > a", "b > a > d > c")
    told = stating(market, "1", "a > c > b > d")
    profiles = [market, told, stating(told, "3", "d > a ~ b > c")]
    outcomes = [market.endowment, fttc(stating(market, "3", "a > b > c > d"))]
    clauses = prover_clauses(profiles, outcomes, IN_COQ, balanced=True, each=3)
    made = {placed.fact.kind for placed in clauses}
    by_cycles_or_names = {"efficiency", "dl-efficiency", "anonymity", "neutrality", "unanimity"}
    assert made == set(IN_COQ) - by_cycles_or_names | {"supply", "cycle", "coalition"}
    return comparison(profiles, IN_COQ, clauses)


def with_several_units_and_free_totals(axioms, whole):
    agents = ("b > c > a", {"a": 2}), ("a ~ c > b", {"b": 2}), ("a > b > c", {"c": 1})
    market = market_of("abc", *agents)
    clauses = prover_clauses([market], [market.endowment], axioms, whole)
    assert {"coalition", "cycle", *axioms[1:]} - {"core"} <= {each.fact.kind for each in clauses}
    return comparison([market], axioms, clauses, whole=whole)


@needs_coq
def test_coq_derives_every_kind_of_clause_that_the_prover_makes(tmp_path):
    documents = [
        every_kind_of_clause(),
        with_several_units_and_free_totals(["strict-core", "unanimity", "non-wasteful"], True),
        with_several_units_and_free_totals(["dl-efficiency", "core", "ex-post"], False),
    ]
    assert_accepted(documents, tmp_path)


def with_its_needs(text, market, axioms, preferences="strict", whole=False):
    document = {
        "format": "fttc-impossibility/2",
        "market": market.to_dict(),
        "axioms": list(axioms),
        "whole": whole,
        "domain": {"preferences": preferences, "balanced": False},
        "answer": "proved",
        "proof": {"clauses": []},
    }
    return "\n\n".join([*CoqTheorem(read_claim(document)).library.take(text), text])


@needs_coq
def test_the_definitions_can_be_met_and_a_renamed_mechanism_keeps_every_axiom(tmp_path):
    met = (Path(__file__).parent / "satisfiable.v").read_text()
    tenants = market_of("ab", ("a > b", {"a": 1}), ("a > b", {"b": 1}))
    texts = [
        with_its_needs(met, divided_equally("a > b", "b > a"), IN_COQ),
        with_its_needs("Check @after_renaming.", tenants, IN_COQ, whole=True),
    ]
    assert_compiles(texts, tmp_path)


def own_rankings_and_renamings(preferences, inside, outside, reversal_only):
    text = f"""
    Goal allowed (ranked {inside}). now apply is_allowed_true. Qed.
    Goal is_allowed (ranked {outside}) = false. reflexivity. Qed.
    Goal renaming id (new_house [H_c; H_b; H_a]). now apply is_renaming_true. Qed.
    Goal is_renaming id (new_house [H_b; H_a; H_c]) = negb {str(reversal_only).lower()}. easy. Qed.
    """
    return with_its_needs(text, divided_equally("a > b > c"), [], preferences)


@needs_coq
def test_a_domain_has_its_own_rankings_and_renamings(tmp_path):
    domains = [
        ("strict", "[[H_a]; [H_c]; [H_b]]", "[[H_a; H_c]; [H_b]]", False),
        ("0-1", "[[H_a; H_c]; [H_b]]", "[[H_a]; [H_c]; [H_b]]", False),
        ("single-peaked", "[[H_b]; [H_c]; [H_a]]", "[[H_a]; [H_c]; [H_b]]", True),
    ]
    assert_compiles([own_rankings_and_renamings(*each) for each in domains], tmp_path)


def test_the_text_avoids_what_rocq_9_moved_or_deprecated():
    """Lemmas move between the library's files, so none is named by its file."""
    folders = (each for each in files("counterexamples.coq").iterdir() if each.is_dir())
    sources = (file for folder in folders for file in folder.iterdir() if file.name.endswith(".v"))
    text = "\n".join(file.read_text("ascii") for file in sources)
    assert set(re.findall(r"\b([A-Z]\w*)\.\w", text)) <= {"N", "Nat", "Nat2Z", "Pos", "Z"}
    assert not re.search(r"FinFun|Notation |auto with \*|intuition *[.;|\]]", IMPORTS + text)


@pytest.mark.parametrize("name", IN_COQ)
def test_an_axioms_file_has_a_definition_and_clauses(name):
    paragraphs = stored("axioms", name)
    defined = paragraphs[0].defines[-1]
    under_renaming = defined[:-3] + "_moved" if defined.endswith("_at") else defined + "_twin"
    assert any(under_renaming in paragraph.defines for paragraph in paragraphs)
    assert any(paragraph.text.startswith("(* Clause ") for paragraph in paragraphs)


def test_only_axioms_of_limits_priorities_and_ranks_have_no_definition_and_are_refused(nesterov):
    assert set(AXIOMS) - set(IN_COQ) <= {"feasible", "stable", "rank-efficiency"}
    for name in set(AXIOMS) - set(IN_COQ):
        with pytest.raises(InputError, match=f"{name} has no definition for Coq"):
            coq_text(nesterov | {"axioms": [*nesterov["axioms"], name]})


def test_every_domain_has_a_definition_in_coq():
    for name in DOMAINS:
        assert any("allowed" in paragraph.defines for paragraph in stored("settings", name))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda d: d.update(answer="unknown"), 'but the answer is "unknown"'),
        (lambda d: d.update(format="fttc-report/1"), 'but this document is "fttc-report/1"'),
        (lambda d: d.pop("format"), "but this is not a document of either"),
        (lambda d: d.pop("proof"), '"proof" is missing'),
        (lambda d: d["axioms"].remove("sp"), '"sp" does not follow from the axioms'),
        (lambda d: d["axioms"].append("../theory/model"), "unknown axiom"),
        (lambda d: d["domain"].update(preferences="whole"), "unknown domain"),
        (lambda d: d["proof"]["lemmas"][0].update(agent="1). Abort"), "there is no agent"),
        (lambda d: d["proof"]["lemmas"][0].update(profile="0"), "there is no profile"),
        (lambda d: d["proof"]["lemmas"].reverse(), "there is no lemma"),
        (lambda d: d["proof"].update(steps=[{"split": "0]"}]), "there is no clause"),
        (lambda d: d["proof"].update(steps=7), "malformed"),
        (lambda d: d["profiles"][0]["agents"]["1"].update(owns={}), "more than its rankings"),
        (lambda d: d["market"].update(limits=[{"at_most": 4}]), "Coq .* a market with limits"),
        (lambda d: d["market"].update(priorities={"a": ["2"]}), "a market with priorities"),
    ],
)
def test_anything_but_a_proof_is_refused_with_the_cause(nesterov, change, cause):
    changed = deepcopy(nesterov)
    change(changed)
    with pytest.raises(InputError, match=cause):
        coq_text(changed)
