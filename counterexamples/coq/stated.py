"""Hypotheses that a document spells out: a user's axioms, `within`, and a better parameter."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from counterexamples.coq.claim import ImpossibilityClaim, Json, ParameterBound
from counterexamples.coq.hypotheses import Hypothesis
from counterexamples.coq.library import Library
from counterexamples.coq.spelling import Spelling, comment, rational, remark, sequence, wrapped
from fttc_exact import InputError
from fttc_exact.errors import quoted
from fttc_exact.model.amounts import format_amount, parse_number


class _Cell(NamedTuple):
    profile: int
    agent: str
    house: str


class _Comparison(NamedTuple):
    """Some unknowns, each with a factor, add up to at least, or over, a bound.

    The unknown None is the parameter.
    """

    terms: Sequence[tuple[_Cell | None, Fraction]]
    strict: bool
    bound: Fraction


class StatedHypotheses:
    """Adds such hypotheses to a library, with a lemma for each of their clauses."""

    def __init__(self, claim: ImpossibilityClaim, spelling: Spelling, library: Library) -> None:
        self._claim, self._spelling, self._library = claim, spelling, library
        self._lemmas: dict[str, str] = {}

    def add_given(self, axiom: str) -> Hypothesis:
        """Add one of a user's axioms, as those of its clauses that the proof uses."""
        used = {
            _key(clause): self._options(clause)
            for clause in self._claim.clauses()
            if clause["kind"] == "given" and clause["axiom"] == axiom
        }
        name = f"given_{list(self._claim.given).index(axiom) + 1}"
        says = f"The clauses used of {remark(axiom)}: {remark(self._claim.given[axiom])}."
        if self._claim.parameter is not None:
            says += f" The number [sought] is {remark(self._claim.parameter)}."
        return self._add(name, says, used)

    def add_outside(self, within: Sequence[Json]) -> Hypothesis:
        """Add that one of some bounds is broken."""
        broken = [
            _Comparison(
                [(_Cell(0, i, h), -parse_number(factor)) for i, h, factor in bound["terms"]],
                True,
                -parse_number(bound["at_least"]),
            )
            for bound in within
        ]
        return self._add("outside", "One of the stated bounds is broken.", {"outside": broken})

    def add_beyond(self, bound: ParameterBound) -> Hypothesis:
        """Add that the parameter is better than the theorem allows."""
        sides = ["Sought", f"(Const {rational(bound.value)})"]
        greater, lesser = sides if "<" in bound.relation else sides[::-1]
        opposite = f"{'Gt' if '=' in bound.relation else 'Ge'} {greater} {lesser}"
        hypothesis = Hypothesis("beyond")
        self._lemmas["better"] = "beyond_clause"
        self._library.write(
            f"Definition beyond (f : mechanism) : Prop := ~ {within_bound(bound)}.",
            *hypothesis.paragraphs(),
            hypothesis.twin("easy."),
            f"Lemma beyond_clause : valid [{opposite}].\n"
            "Proof. intros f G%has_beyond. unfold beyond in G. by_arithmetic. Qed.",
        )
        return hypothesis

    def lemma(self, clause: Json) -> str | None:
        """The lemma for a clause, if it is one of these."""
        if clause["kind"] not in ("given", "outside", "better"):
            return None
        if _key(clause) not in self._lemmas:
            raise InputError(f"a clause of the kind {quoted(clause['kind'])} is not assumed")
        return self._lemmas[_key(clause)]

    def _options(self, clause: Json) -> list[_Comparison]:
        options = []
        for option in clause["options"]:
            terms: list[tuple[_Cell | None, Fraction]] = [
                (_Cell(self._claim.profile_number(clause.get(place, 0)), i, h), parse_number(k))
                for key, place in (("terms", "profile"), ("report_terms", "report"))
                for i, h, k in option.get(key, ())
            ]
            for name, factor in option.get("parameters", {}).items():
                if name != self._claim.parameter:
                    raise InputError(f"the parameter {quoted(name)} is not the one that is sought")
                terms.append((None, parse_number(factor)))
            strict = "at_least" not in option
            bound = parse_number(option["more_than" if strict else "at_least"])
            options.append(_Comparison(terms, strict, bound))
        return options

    def _add(self, name: str, says: str, clauses: Mapping[str, list[_Comparison]]) -> Hypothesis:
        claim = self._claim
        hypothesis = Hypothesis(name, claim.domain is None, claim.parameter is not None)
        parts = ";\n".join(
            wrapped(" \\/ ".join(map(self._in_reals, options)) or "False", "  ")
            for options in clauses.values()
        )
        if claim.domain is None:
            head, binders = f"{name}_at (P : profile)", "(x : allocation)"
            body, known = f"all_of ({name}_clauses x)", f"has_{name} f H 0"
        else:
            head, binders = name, "(sought : R) " * hypothesis.has_parameter + "(f : mechanism)"
            listed = hypothesis._replace(name=f"{name}_clauses")
            body, known = f"all_of ({listed.of('f')})", f"has_{name} f H"
            if claim.ignored_names:
                body = f"\n  under_any_names (fun g => all_of ({listed.of('g')})) f"
                known = f"under_own_names _ f ({known})"
                self._library.write(hypothesis.twin("apply under_any_names_twin."))
        self._library.write(
            f"{comment(says)}\nDefinition {name}_clauses {binders} : list Prop := [\n{parts}].\n"
            f"Definition {head} {binders} : Prop := {body}.".replace(" \n", "\n"),
            *hypothesis.paragraphs(),
        )
        for number, (key, options) in enumerate(clauses.items()):
            self._lemmas[key] = lemma = f"{name}_clause_{number}"
            statement = f"Lemma {lemma} : valid {sequence(map(self._as_term, options))}."
            self._library.write(
                f"{wrapped(statement)}\nProof.\n"
                f"  intros f H. pose proof (one_of {number} _ ({known})) as G.\n"
                f"  cbv [nth {name}_clauses] in G. by_arithmetic.\nQed."
            )
        return hypothesis

    def _in_reals(self, comparison: _Comparison) -> str:
        parts = []
        for cell, factor in comparison.terms:
            times = "" if abs(factor) == 1 else f"{format_amount(abs(factor))} * "
            unknown = "sought"
            if cell is not None:
                outcome = "x" if self._claim.domain is None else f"f profile_{cell.profile}"
                unknown = f"{outcome} {self._names(cell)}"
            parts.append(f"{'-' if factor < 0 else '+'} {times}{unknown}")
        total = " ".join(parts).removeprefix("+ ") or "0"
        return f"{total} {'>' if comparison.strict else '>='} {format_amount(comparison.bound)}"

    def _as_term(self, comparison: _Comparison) -> str:
        terms = sequence(
            f"Times {rational(factor)} "
            + ("Sought" if cell is None else f"(Cell {cell.profile} {self._names(cell)})")
            for cell, factor in comparison.terms
        )
        bound = rational(comparison.bound)
        return f"{'Gt' if comparison.strict else 'Ge'} (Sum {terms} id) (Const {bound})"

    def _names(self, cell: _Cell) -> str:
        return f"{self._spelling.agent(cell.agent)} {self._spelling.house(cell.house)}"


def within_bound(bound: ParameterBound) -> str:
    """What the theorem says of the parameter."""
    return f"sought {bound.relation} {format_amount(bound.value)}"


def _key(clause: Json) -> str:
    return repr(clause) if clause["kind"] == "given" else str(clause["kind"])
