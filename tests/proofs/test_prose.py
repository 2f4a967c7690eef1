"""A proof for people: it is true, each claim cites earlier ones, and it goes into a paper."""

import json
import re
import shutil
import subprocess

import pytest

from counterexamples.prose.claims import Claims
from counterexamples.prose.phrases import Phrases
from counterexamples.prose.reading import WrittenProof
from counterexamples.prose.theorems import theorem_blocks
from fttc_cli.main import main
from fttc_cli.views.latex import latex_document
from fttc_cli.views.tex_theorem import BEGIN, END
from fttc_cli.views.text import text_lines
from fttc_exact import Preference
from fttc_exact.mechanisms import rsd
from fttc_exact.views.blocks import Heading, Paragraph
from fttc_exact.views.markup import Mark, spans
from tests.proofs.test_wider_forgeries import document
from tests.support import ROOT

STORED = ROOT / "tests" / "stored"
PROOFS = "every-size", "theorem-8", "users-axiom", "group-proof", "neutrality", "optimum"
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def stored(name):
    return json.loads((STORED / f"{name}.json").read_text("utf-8"))


def told(proof, full=False):
    return " ".join(" ".join(text_lines(theorem_blocks(proof), full)).split())


def tex(proof, full=False):
    return latex_document([Heading("proved"), *theorem_blocks(proof)], full)


def pages(text, folder):
    (folder / "x.tex").write_text(text)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "x.tex"]
    log = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    assert "Output written" in log, log
    assert "Overfull" not in log
    return int(re.search(r"\((\d+) pages?,", log)[1])


@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize("name", PROOFS)
def test_each_claim_has_one_label_and_cites_only_earlier_ones(name, full):
    theorem, labels = next(theorem_blocks(document(name))), []
    for part in (theorem.every_step if full else theorem.proof)():
        for mark, text in spans(part.text) if isinstance(part, Paragraph) else ():
            assert mark is not Mark.CITATION or text in labels[:-1] or text == labels[-1]
            labels += [text] * (mark is Mark.LABEL)
    assert len(set(labels)) == len(labels) > 0
    assert not full or len(labels) >= len(document(name)["proof"]["lemmas"])


def test_every_bound_that_is_told_is_true_of_the_mechanism_that_has_the_axioms():
    """Among them are those of equals and of renamings, which no lemma states."""
    proof = WrittenProof(stored("impossibility-2-unique"))
    claims = Claims(Phrases(proof), full=False)
    for k, lemma in enumerate(proof.lemmas):
        list(claims.paragraphs(lemma.bound.profile, [k], set()))
    bounds = {bound for each in claims.known.values() for bound in each}
    assert bounds - {lemma.bound for lemma in proof.lemmas}
    for profile, agent, houses, at_least, amount, _ in bounds:
        rankings = {i: Preference(tuple(map(tuple, r))) for i, r in proof.profiles[profile].items()}
        gets = sum(rsd(proof.market.with_preferences(rankings))[agent][h] for h in houses)
        assert gets >= amount if at_least else gets <= amount


def test_the_short_story_says_exactly_once_and_cites_in_the_names_of_the_profile_at_hand():
    short, full = told(document("every-size")), told(document("every-size"), full=True)
    assert "Theorem. With n >= 4 agents, n houses and strict rankings, no mechanism" in short
    assert "agent 4 gets at least 1/4 of a and exactly 1/4 of d" in short
    assert "profile 6 up to names, with a and b exchanged, where it is agent 2" in short
    assert "By induction there is no mechanism for any n >= 4." in short
    assert "is handed out" in full
    assert "is handed out" not in short


@pytest.mark.parametrize("name", ["theorem-8", "group-proof"])
def test_no_case_is_a_weighted_sum(name):
    short = told(document(name))
    assert "top set" in short.partition("Theorem.")[2]
    assert "× x" not in short


def test_independence_names_examples_and_the_stronger_theorem():
    example = stored("impossibility-2-possible")
    answers = {
        "efficiency": example | {"mechanism": "ps"},
        "equal-treatment": {"answer": "proved", "axioms": ["efficiency", "sp"], "every_size": True},
        "sp": {"answer": "unknown", "reason": "no time"},
    }
    short = told(document("every-size") | {"without": answers})
    assert "Without efficiency, probabilistic serial has the others." in short
    assert "not needed: no mechanism satisfies efficiency and strategyproofness for any" in short
    assert "Without strategyproofness, the answer is unknown: no time." in short


@needs_latex
@pytest.mark.parametrize(("name", "most"), [("every-size", 3), ("theorem-8", 2)])
def test_a_theorem_fits_its_pages_of_the_standard_article(name, most, tmp_path):
    assert pages(tex(document(name)), tmp_path) <= most


@needs_latex
def test_the_marked_parts_go_into_one_paper_that_loads_only_amsmath_and_amsthm(tmp_path):
    text = json.dumps(document("users-axiom")).replace("popularity", r"\\input{x}_%$&#^~")
    hostile = json.loads(re.sub(r'"([ab])"', r'"\\\\\1 }_%"', text))
    proofs = [
        hostile,
        document("approached"),
        stored("existence-1"),
        stored("impossibility-2-unique"),
    ]
    parts = [tex(proof).partition(BEGIN)[2].partition(END)[0] for proof in proofs]
    paper = r"\documentclass{article}\usepackage{amsmath,amsthm}\newtheorem{theorem}{Theorem}"
    assert pages("\n".join([paper, r"\begin{document}", *parts, r"\end{document}"]), tmp_path)
    assert r"\input{x}" not in parts[0]


def test_verify_typesets_a_stored_proof_if_it_is_valid(tmp_path):
    for suffix, start in (".tex", r"\begin{theorem}"), (".html", "<h2>Theorem</h2>"):
        file = tmp_path / f"proof{suffix}"
        assert main(["verify", str(STORED / "impossibility-2-proved.json"), "-o", str(file)]) == 0
        assert start in file.read_text("utf-8")
        forged = ROOT / "tests" / "forged" / "proof-for-another-market.json"
        assert main(["verify", str(forged), "-o", str(file)]) == 1
        assert "NOT valid" in file.read_text("utf-8")
        assert "Theorem" not in file.read_text("utf-8")
