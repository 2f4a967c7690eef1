"""The field's theorems from their axioms alone, each as a whole command within its time limit."""

import json
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from benchmarks.measuring import FTTC, ROOT, Rows, agree, run, timed
from checkers import verify
from counterexamples import prove
from tests.twins.listed_domains import agrees, every_ranking


class _Theorem(NamedTuple):
    """In `flags`, example: and own: stand for files of axioms that a user might have written."""

    flags: str
    answer: str
    limit: int = 10
    most_profiles: int | None = None
    value: str | None = None


_PLACES = {
    "example:": "checkers.example_axioms:",
    "own:": f"{ROOT / 'tests' / 'proofs' / 'users_axioms.py'}:",
    "tenants": str(ROOT / "counterexamples" / "markets" / "example-1.json"),
}
_EFFICIENT_AND_SP = "--axioms efficiency,equal-treatment,sp"
_SURE = "--axioms envy-free,sp,example:sure_of_first_choice --maximize sure"
_FAIR = "--axioms example:ordinal_fairness --characterize ps"
_BOUNDED = "--axioms efficiency,envy-free,example:bounded_invariance --characterize ps"
_THEOREMS = (
    _Theorem(f"--agents 4 {_EFFICIENT_AND_SP}", "proved", most_profiles=8),
    _Theorem("--agents 4 --axioms efficiency,proportional,sp", "proved", most_profiles=9),
    _Theorem(f"--agents 5 {_EFFICIENT_AND_SP}", "proved", most_profiles=12),
    _Theorem("--agents 3 --axioms efficiency,envy-free,sp", "proved", most_profiles=3),
    _Theorem(f"--agents 3 {_EFFICIENT_AND_SP}", "possible"),
    _Theorem("--agents 3 --axioms efficiency,envy-free,weak-sp --characterize ps", "unique"),
    _Theorem("--agents 3 --axioms efficiency,envy-free --characterize ps", "possible"),
    _Theorem(f"--agents 4 --single-peaked {_EFFICIENT_AND_SP}", "proved"),
    _Theorem(
        "--agents 4 --axioms efficiency,equal-treatment,upper-invariance,lower-invariance", "proved"
    ),
    _Theorem("--agents 4 --axioms ex-post,equal-treatment,sp --characterize rsd", "unique", 15),
    _Theorem(
        "--agents 4 --houses 3 --outside-option --axioms non-wasteful,equal-treatment,sp", "proved"
    ),
    _Theorem(f"--agents 3 {_EFFICIENT_AND_SP},weak-group-sp", "proved"),
    _Theorem("tenants --axioms ir,efficiency,group-sp", "possible"),
    _Theorem(f"--agents 4 --domain own:a_and_b_first {_EFFICIENT_AND_SP}", "possible"),
    _Theorem(f"--agents 4 --domain own:d_last {_EFFICIENT_AND_SP}", "proved"),
    _Theorem(f"--agents 3 {_SURE}", "optimum", value="2/3"),
    _Theorem(f"--agents 4 {_SURE}", "optimum", 60, value="1/2"),
    _Theorem(
        "--agents 3 --axioms efficiency,envy-free,example:nearly_sp --minimize gain",
        "optimum",
        value="1/12",
    ),
    _Theorem(f"--agents 3 {_FAIR}", "unique"),
    _Theorem(f"--agents 4 {_FAIR}", "unique", 60),
    _Theorem(f"--agents 3 {_BOUNDED}", "unique"),
    _Theorem(f"--agents 4 {_BOUNDED}", "unique", 60),
    _Theorem("--agents 3 --axioms example:popularity,sp", "proved"),
    _Theorem("--agents 3 --axioms example:popularity,envy-free", "proved"),
    _Theorem("--agents 5 --axioms example:popularity,weak-envy-free", "proved"),
    _Theorem("--agents 3 --axioms efficiency,sp,own:second_gets_c", "possible"),
)
_TWINS = {
    "equal-treatment": "own:equals_alike",
    "envy-free": "own:no_envy",
    "sp": "own:truthful",
    "weak-sp": "own:weakly_truthful",
}
_WITH_TWINS = (
    ("--agents 4", "efficiency,equal-treatment,sp"),
    ("--agents 5", "efficiency,equal-treatment,sp"),
    ("--agents 3 --characterize ps", "efficiency,envy-free,weak-sp"),
    ("--agents 4", "equal-treatment,sp"),
)
# The axioms, and whether there are two houses and an outside option, or else three houses.
_OF_GROUPS = (
    ("efficiency,envy-free,weak-group-sp", False),
    ("efficiency,equal-treatment,weak-group-sp", False),
    ("efficiency,equal-treatment,group-sp", False),
    ("efficiency,group-sp", False),
    ("envy-free,group-sp", False),
    ("efficiency,equal-treatment,weak-group-sp", True),
    ("efficiency,group-sp", True),
    ("non-wasteful,envy-free,sp,group-sp", True),
)


def theorems() -> Rows:
    yield ["fttc prove", "answer", "profiles", "lemmas", "limit, s", "prove, s", "verify, s"]
    for flags, answer, limit, most_profiles, value in _THEOREMS:
        document, proving, verifying = _proved(flags, limit)
        profiles, lemmas = document.get("profiles", ()), document.get("proof", {}).get("lemmas", ())
        agree((document["answer"], document.get("value")) == (answer, value), flags)
        agree(most_profiles is None or len(profiles) <= most_profiles, f"the length of {flags}")
        counts, said = (len(profiles) or "", len(lemmas) or ""), f"{answer} {value or ''}".strip()
        yield [f"`{flags}`", said, *counts, limit, f"{proving:.1f}", f"{verifying:.1f}"]


def users_twins() -> Rows:
    """Built-in axioms against the same ones as a user writes them: the best of five turns."""
    yield ["fttc prove", "answer", "built in, s", "a user's, s", "ratio"]
    for size, axioms in _WITH_TWINS:
        twins = ",".join(_TWINS.get(axiom, axiom) for axiom in axioms.split(","))
        runs = [_proved(f"{size} --axioms {each}", 60) for each in [axioms, twins] * 5]
        answers = {document["answer"] for document, _, _ in runs}
        agree(len(answers) == 1, axioms)
        built_in, users = (min(seconds for _, seconds, _ in runs[k::2]) for k in (0, 1))
        times = (f"{seconds:.2f}" for seconds in (built_in, users, users / built_in))
        yield [f"`{size} --axioms {axioms}`", *answers, *times]


def slow_twins() -> Rows:
    """Axioms of groups, for three agents and all rankings, against z3 with no renaming."""
    yield ["axioms", "houses", "answer", "prove, s", "the twin, s"]
    for axioms, outside in _OF_GROUPS:
        houses = "ab" if outside else "abc"
        asked = partial(prove, axioms=axioms, agents=3, houses=len(houses), outside_option=outside)
        proving, result = timed(asked)
        question = every_ranking(houses, outside), axioms.split(","), houses, outside
        trying, is_agreed = timed(partial(agrees, result, *question))
        agree(is_agreed and verify(result), axioms)
        setting = "two, and an outside option" if outside else "three"
        yield [axioms, setting, result.answer, f"{proving:.1f}", f"{trying:.0f}"]


def _proved(flags: str, limit: int) -> tuple[Any, float, float]:
    """The verified document, and the seconds taken to make it and to verify it."""
    words = flags.split()
    for short, place in _PLACES.items():
        words = [word.replace(short, place) for word in words]
    with TemporaryDirectory() as folder:
        file = Path(folder) / "answer.json"
        proving = run(FTTC, "prove", *words, "--time-limit", limit, "-o", file)
        verifying = run(FTTC, "verify", file)
        agree(verifying.code == 0, f"the certificate of {flags}")
        return json.loads(file.read_text()), proving.seconds, verifying.seconds
