"""Coq accepts the proofs, from definitions that can be met, and rejects wrong ones."""

import json
from copy import deepcopy
from fractions import Fraction
from pathlib import Path

import pytest

from checkers import axiom
from checkers.axioms import AXIOMS
from checkers.existence import problem
from checkers.language.linear import Inequality
from counterexamples import exists, prove
from counterexamples.coq import coq_text
from counterexamples.coq.claim import DOMAINS, read_claim
from counterexamples.coq.library import stored
from counterexamples.coq.theorem import IMPORTS, Theorem
from counterexamples.existence import existence
from fttc_exact import InputError, Market, Preference, fttc
from tests.checks import own_axioms
from tests.paper.coq_support import (
    assert_accepted,
    assert_rejected,
    comparison,
    needs_coq,
    prover_clauses,
    run_coq,
)
from tests.support import paper_market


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


def theorem(text):
    return " ".join(text[text.index("Theorem main") :].split("Proof.")[0].split())


@pytest.fixture(scope="module")
def nesterov():
    return prove(axioms="efficiency,proportional,sp", agents=4, time_limit=600).to_dict()


@needs_coq
def test_coq_accepts_theorem_8(tmp_path):
    proof = prove(paper_market("theorem-8"), "ir,efficiency,weak-sp", time_limit=600)
    assert theorem(assert_accepted(proof, tmp_path)) == (
        r"Theorem main : ~ exists f : mechanism, "
        r"individually_rational f /\ efficient f /\ weakly_strategyproof f."
    )


@needs_coq
def test_coq_accepts_nesterovs_theorem_with_its_renamed_lemmas(nesterov, tmp_path):
    text = assert_accepted(nesterov, tmp_path)
    assert "By (after_renaming lemma_" in text
    assert theorem(text).endswith(r"proportional f /\ efficient f /\ strategyproof f.")


def test_the_definitions_fit_a_page_and_name_no_profile_or_other_axiom(nesterov):
    page = coq_text(nesterov).split("(** * The claim")[0]
    assert len([line for line in page.splitlines() if line]) < 70
    assert not any(word in page for word in ("profile_0", "Lemma", "envy", "renaming"))


@needs_coq
def test_coq_rejects_a_proof_with_one_bound_changed(nesterov, tmp_path):
    changed = deepcopy(nesterov)
    lemma = changed["proof"]["lemmas"][0]
    side, tighter = ("at_least", 1) if "at_least" in lemma else ("at_most", -1)
    lemma[side] = str(Fraction(lemma[side]) + Fraction(tighter, 1000))
    assert_rejected(changed, tmp_path)


@needs_coq
def test_coq_rejects_a_lemma_under_a_renaming_that_gives_another_profile(nesterov, tmp_path):
    changed = deepcopy(nesterov)
    cited = next(clause for clause in read_claim(changed).clauses() if clause["kind"] == "lemma")
    cited["houses"] = cited.get("houses", changed["market"]["houses"])[::-1]
    assert_rejected(changed, tmp_path)


@needs_coq
def test_coq_accepts_a_stored_proof_of_the_first_format(tmp_path):
    files = sorted((Path(__file__).parent.parent / "stored").rglob("*.json"))
    documents = (json.loads(file.read_text("utf-8")) for file in files)
    first = next(d for d in documents if d.get("format") == "fttc-impossibility/1" and "proof" in d)
    assert "exists f : mechanism" in theorem(assert_accepted(first, tmp_path))


@needs_coq
def test_coq_accepts_that_no_assignment_in_the_core_is_free_of_justified_envy(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(problem, "_LESSONS_BEFORE_THOROUGH", 0)
    document = exists(paper_market("theorem-7-repaired"), "core,nje,ir", time_limit=600)
    assert "coalition" in kinds(document)
    assert theorem(assert_accepted(document, tmp_path)) == (
        r"Theorem main : ~ exists x : allocation, assignment x /\ "
        r"individually_rational_at profile_0 x /\ no_justified_envy_at profile_0 x /\ "
        r"in_core_at profile_0 x."
    )


@needs_coq
def test_coq_accepts_whole_houses_under_names_that_look_like_code(tmp_path):
    house, other = '*) Axiom no : False. (* "', "Admitted.\n\né"
    agents = {
        "(*": {"prefers": [house, other], "owns": {house: 1}},
        'Parameter "': {"prefers": [house, other], "owns": {other: 1}},
    }
    market = Market.from_dict({"houses": [house, other], "agents": agents})
    document = exists(market, "proportional", whole=True)
    assert "whole" in kinds(document)
    assert "Inductive house : Set := H_1 | H_2." in assert_accepted(document, tmp_path)


@needs_coq
def test_coq_accepts_a_users_axiom_and_bounds_as_they_are_stated(tmp_path):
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
    text = assert_accepted(document, tmp_path)
    assert r"x A_1 H_a > 1/3 \/ - x A_1 H_a >= 0" in text
    assert "3 * x A_2 H_a > 2" in text
    assert "efficient" not in text


@needs_coq
def test_coq_accepts_a_users_axiom_of_misreports(tmp_path):
    axioms = ["ir", "efficiency", own_axioms.sp]
    document = prove(paper_market("two-agents"), axioms, time_limit=600)
    assert theorem(assert_accepted(document, tmp_path)).endswith("given_1 f.")


@needs_coq
def test_coq_accepts_one_agent_and_one_house_with_an_empty_clause_and_an_unused_axiom(tmp_path):
    @axiom
    def never(market, x):
        yield False

    axioms = [never, own_axioms.half_of_the_best, "strict-core"]
    text = assert_accepted(exists(divided_equally("a"), axioms), tmp_path)
    assert "list Prop := [\n  False]." in text


def renaming_both(market):
    """Two agents trade places, and so do two houses: agent 1 gets of a what agent 2 gets of b."""
    names = {"agents": ["2", "1"], "houses": ["b", "a"], "profile": 0, "report": 0}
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


@needs_coq
def test_the_theorem_says_so_if_agents_and_houses_can_only_be_renamed_at_once(tmp_path):
    in_turn = renaming_both(divided_equally("a > b", "b > a"))
    at_once = renaming_both(market_of("ab", ("a > b", {"a": 1}), ("b > a", {"b": 1})))
    assert "ignores_names" not in assert_accepted(in_turn, tmp_path)
    assert theorem(assert_accepted(at_once, tmp_path)).endswith(r"/\ ignores_names f.")


@needs_coq
def test_coq_derives_every_kind_of_clause_that_the_prover_makes(tmp_path):
    market = divided_equally("a > b > c > d", "a > b > c > d", "c ~ d > b > a", "b > a > d > c")
    profiles = [market, stating(market, "1", "a > c > b > d")]
    outcomes = [market.endowment, fttc(stating(market, "3", "a > b > c > d"))]
    clauses = prover_clauses(profiles, outcomes, AXIOMS, balanced=True)
    made = {placed.fact.kind for placed in clauses}
    by_cycles_or_names = {"efficiency", "dl-efficiency", "anonymity", "neutrality", "unanimity"}
    assert made == set(AXIOMS) - by_cycles_or_names | {"supply", "cycle", "coalition"}
    assert_accepted(comparison(profiles, AXIOMS, clauses), tmp_path)


@needs_coq
@pytest.mark.parametrize(
    ("axioms", "whole"),
    [(["strict-core", "unanimity"], True), (["dl-efficiency", "core", "ex-post"], False)],
)
def test_coq_derives_the_clauses_with_several_units_and_free_totals(axioms, whole, tmp_path):
    agents = ("b > c > a", {"a": 2}), ("a ~ c > b", {"b": 2}), ("a > b > c", {"c": 1})
    market = market_of("abc", *agents)
    clauses = prover_clauses([market], [market.endowment], axioms, whole)
    assert {"coalition", "cycle", axioms[-1]} <= {placed.fact.kind for placed in clauses}
    assert_accepted(comparison([market], axioms, clauses, whole=whole), tmp_path)


@needs_coq
def test_coq_rejects_a_clause_between_profiles_that_differ_in_two_rankings(tmp_path):
    market = divided_equally("a > b", "a > b")
    told = stating(market, "1", "b > a")
    clauses = [one for one in prover_clauses([market, told], [], ["sp"]) if one.other]
    assert_rejected(comparison([market, stating(told, "2", "b > a")], ["sp"], clauses), tmp_path)


def library_for(market, axioms, preferences="strict", whole=False, balanced=False):
    document = {
        "format": "fttc-impossibility/2",
        "market": market.to_dict(),
        "axioms": list(axioms),
        "whole": whole,
        "domain": {"preferences": preferences, "balanced": balanced},
        "answer": "proved",
        "proof": {"clauses": []},
    }
    return Theorem(read_claim(document)).library


def assert_compiles(library, text, folder):
    done = run_coq("\n\n".join([IMPORTS, *library.take(text), text]), folder)
    assert (done.returncode, done.stderr) == (0, "")


@needs_coq
def test_the_definitions_can_be_met(tmp_path):
    text = (Path(__file__).parent / "satisfiable.v").read_text()
    assert_compiles(library_for(divided_equally("a > b", "b > a"), AXIOMS), text, tmp_path)


@needs_coq
def test_a_renamed_mechanism_keeps_every_axiom(tmp_path):
    market = market_of("ab", ("a > b", {"a": 1}), ("a > b", {"b": 1}))
    assert_compiles(library_for(market, AXIOMS, whole=True), "Check @after_renaming.", tmp_path)


@needs_coq
@pytest.mark.parametrize(
    ("preferences", "inside", "outside", "reversal_only"),
    [
        ("strict", "[[H_a]; [H_c]; [H_b]]", "[[H_a; H_c]; [H_b]]", False),
        ("0-1", "[[H_a; H_c]; [H_b]]", "[[H_a]; [H_c]; [H_b]]", False),
        ("single-peaked", "[[H_b]; [H_c]; [H_a]]", "[[H_a]; [H_c]; [H_b]]", True),
    ],
)
def test_a_domain_has_its_own_rankings_and_renamings(
    preferences, inside, outside, reversal_only, tmp_path
):
    text = f"""
    Goal allowed (ranked {inside}). now apply is_allowed_true. Qed.
    Goal is_allowed (ranked {outside}) = false. reflexivity. Qed.
    Goal renaming id (new_house [H_c; H_b; H_a]). now apply is_renaming_true. Qed.
    Goal is_renaming id (new_house [H_b; H_a; H_c]) = negb {str(reversal_only).lower()}. easy. Qed.
    """
    library = library_for(divided_equally("a > b > c"), [], preferences)
    assert_compiles(library, text, tmp_path)


@pytest.mark.parametrize("name", AXIOMS)
def test_every_built_in_axiom_has_a_definition_and_clauses_in_coq(name):
    paragraphs = stored("axioms", name)
    defined = paragraphs[0].defines[-1]
    under_renaming = defined[:-3] + "_moved" if defined.endswith("_at") else defined + "_twin"
    assert any(under_renaming in paragraph.defines for paragraph in paragraphs)
    assert any(paragraph.text.startswith("(* Clause ") for paragraph in paragraphs)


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
    ],
)
def test_anything_but_a_proof_is_refused_with_the_cause(nesterov, change, cause):
    changed = deepcopy(nesterov)
    change(changed)
    with pytest.raises(InputError, match=cause):
        coq_text(changed)
