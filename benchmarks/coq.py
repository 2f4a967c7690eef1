"""What Coq takes to check the proofs of some known theorems."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import FTTC, ROOT, Rows, agree, run

_THEOREM_8 = "counterexamples/markets/theorem-8.json"
_QUESTIONS = (
    f"{_THEOREM_8} --axioms ir,efficiency,weak-sp",
    "--agents 3 --axioms efficiency,envy-free,sp",
    "--agents 4 --axioms efficiency,equal-treatment,sp",
    "--agents 4 --axioms efficiency,equal-treatment,sp --every-size",
    "--agents 4 --axioms efficiency,proportional,sp",
    "--agents 5 --axioms efficiency,equal-treatment,sp",
    "--agents 3 --axioms efficiency,equal-treatment,sp,weak-group-sp",
    "--agents 4 --houses 3 --outside-option --axioms non-wasteful,equal-treatment,sp",
    "--agents 3 --axioms efficiency,envy-free,checkers.example_axioms:nearly_sp --minimize gain",
)


def compiling() -> Rows:
    if shutil.which("coqc") is None:
        raise FileNotFoundError("coqc is not installed")
    yield ["fttc prove", "lines of definitions", "lines in all", "coqc, s"]
    with TemporaryDirectory() as folder:
        file = Path(folder) / "Proof.v"
        for question in _QUESTIONS:
            arguments = [ROOT / word if word == _THEOREM_8 else word for word in question.split()]
            made, checked = run(FTTC, "prove", *arguments, "-o", file), run("coqc", file)
            agree(made.code == checked.code == 0, question)
            text = file.read_text("ascii")
            definitions = text.split("(** * The claim")[0]
            lines = (sum(map(bool, part.splitlines())) for part in (definitions, text))
            yield [f"`{question}`", *lines, f"{checked.seconds:.1f}"]
