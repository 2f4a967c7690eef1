"""The answer to a question about all mechanisms, as a document and as an outline."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from checkers.language.axiom import Axiom, given_form
from counterexamples.prover.conclusions import (
    Conclusion,
    Optimum,
    Possible,
    Proved,
    Unique,
    renames,
)
from counterexamples.prover.document import fits_version_1, needs_version_3, table_form
from counterexamples.prover.profiles.domain import ProfileDomain
from counterexamples.prover.profiles.proof import Proof
from counterexamples.prover.profiles.question import Question
from counterexamples.prover.tables import MechanismTable
from fttc_exact import Assignment, Market
from fttc_exact.model.amounts import format_amount
from fttc_exact.model.wording import counted, listed
from fttc_exact.views.blocks import Block, Heading, Text
from fttc_exact.views.result import Json, Result

_FORMAT = "fttc-impossibility/{}"


@dataclass(frozen=True, eq=False, repr=False)
class Impossibility(Result):
    """`answer` is "proved", "possible", "unique", "optimum", or "unknown" (see `reason`).

    `target` is the mechanism to be characterised. The document has the oldest version of the format
    that can say the answer, but none older than `oldest_version`.
    """

    answer: str
    question: Question
    axioms: tuple[Axiom, ...]
    target: str | None = None
    conclusion: Conclusion | None = None
    reason: str | None = None
    notes: Sequence[str] = ()
    oldest_version: int = 2
    every_size: bool = False
    without: Mapping[str, "Impossibility"] = field(default_factory=dict)

    @property
    def domain(self) -> ProfileDomain:
        return self.question.domain

    @property
    def market(self) -> Market:
        """The endowment, with the profile that the search began at."""
        return self.domain.market

    @property
    def proof(self) -> Proof | None:
        found = self.conclusion
        return None if found is None or isinstance(found, Possible) else found.proof

    @property
    def table(self) -> MechanismTable | None:
        found = self.conclusion
        return None if found is None or isinstance(found, Proved) else found.table

    @property
    def profiles(self) -> list[Market]:
        """Those that the proof uses, one of each renaming."""
        return self.proof.markets() if self.proof else []

    @property
    def unneeded(self) -> list[str]:
        """The axioms that the proof does not use."""
        names = [axiom.name for axiom in self.axioms]
        used = self.proof.grounds() if self.proof else set(names)
        return [name for name in names if name not in used] if used <= set(names) else []

    @property
    def value(self) -> Fraction | None:
        """The parameter's best value."""
        return self.conclusion.value if isinstance(self.conclusion, Optimum) else None

    @property
    def reached(self) -> bool:
        """Whether a mechanism has the best value. If not, mechanisms come as near as one likes."""
        return isinstance(self.conclusion, Optimum) and self.conclusion.limits is None

    @property
    def cut_short(self) -> bool:
        """Whether the time limit came before the proof was as short as it could be made."""
        return isinstance(self.conclusion, Proved) and self.conclusion.cut_short

    def mechanism(self, market: Market) -> Assignment:
        """The outcome, in a market of the domain, of the mechanism that was found."""
        if self.table is None:
            raise ValueError(f"the answer is {self.answer}, so there is no mechanism")
        if (market.houses, market.endowment) != (self.market.houses, self.market.endowment):
            raise ValueError("the mechanism is defined for one endowment, and this is another")
        return self.table.outcome(ProfileDomain(market, self.domain.allowed).start)

    def files(self) -> Mapping[str, Callable[[], bytes]]:
        def coq() -> bytes:
            from counterexamples.coq import coq_text

            return coq_text(self.to_dict()).encode()

        return {".v": coq} if self.answer in ("proved", "optimum") else {}

    def _version(self) -> int:
        if self.every_size or self.without or needs_version_3(self.question, self.conclusion):
            return 3
        is_plain = self.conclusion is None or (
            isinstance(self.conclusion, Proved) and fits_version_1(self.conclusion.proof)
        )
        return max(self.oldest_version, 1 if is_plain else 2)

    def _document(self) -> Json:
        version, conclusion = self._version(), self.conclusion
        document = {"format": _FORMAT.format(version), **self._question_form(version)}
        document["answer"] = self.answer
        if conclusion is None:
            return document | {"reason": self.reason}
        if isinstance(conclusion, Optimum):
            document |= {"value": format_amount(conclusion.value), "reached": self.reached}
        if proof := self.proof:
            document["profiles"] = [market.to_dict() for market in self.profiles]
            document |= {"unneeded": self.unneeded} if version > 1 else {}
            document["proof"] = proof.to_dict()
        if isinstance(conclusion, Possible) and conclusion.mechanism and version > 2:
            document["mechanism"] = conclusion.mechanism
        if not isinstance(conclusion, Proved):
            return document | table_form(conclusion, version)
        labels = {"cut_short": self.cut_short, "every_size": self.every_size}
        document |= {key: True for key, is_so in labels.items() if is_so}
        if self.without:
            document["without"] = {name: each.to_dict() for name, each in self.without.items()}
        return document

    def _question_form(self, version: int) -> Json:
        question = self.question
        form: Json = {"market": self.market.to_dict(), "axioms": [a.name for a in self.axioms]}
        form |= given_form(self.axioms)
        if "given" in form and self.conclusion and renames(self.conclusion):
            form["ignores_names"] = question.ignored.names()
        if question.whole:
            form["whole"] = True
        if version > 1:
            form["domain"] = self.domain.to_dict()
        if self.target:
            form["characterize"] = self.target
        if question.objective:
            form[question.objective.verb] = question.objective.parameter
        return form

    def headline(self) -> str:
        """The answer in one sentence."""
        names = listed([axiom.name for axiom in self.axioms]) or "no axioms"
        conclusion, objective = self.conclusion, self.question.objective
        if isinstance(conclusion, Proved):
            says = f"no mechanism has {names}"
            says += f", for any value of {objective.parameter}" if objective else ""
            if self.every_size:
                says += f", for any number n >= {self.domain.people} of agents and as many houses"
            return f"proved: {says} ({counted(len(conclusion.proof.profiles), 'profile')})"
        if isinstance(conclusion, Possible):
            other = f", and is not {self.target}" if self.target else ""
            return f"possible: a mechanism has {names}{other}"
        if isinstance(conclusion, Unique):
            up_to = ", up to exchanges among houses that an agent ties" * self.domain.has_ties
            return f"unique: {self.target} is the only mechanism that has {names}{up_to}"
        if isinstance(conclusion, Optimum) and objective:
            value, best = (
                format_amount(conclusion.value),
                "greatest" if objective.sign > 0 else "least",
            )
            if self.reached:
                says = f"the {best} {objective.parameter} with which a mechanism has {names}"
                return f"optimum: {says} is {value}"
            return (
                f"optimum: mechanisms that have {names} bring {objective.parameter} as near to "
                f"{value} as one likes, but it is not reached"
            )
        return f"unknown: {self.reason}"

    def outline(self) -> Iterator[Block]:
        from checkers.verify import unchecked_in
        from counterexamples.prose.theorems import theorem_blocks

        conclusion = self.conclusion
        yield Heading(self.headline())
        if conclusion is None:
            return
        yield from map(Text, self.notes)
        yield from (
            Text(f"Not checked by the verifier: {line}.") for line in unchecked_in(self.to_dict())
        )
        if isinstance(conclusion, Possible) and conclusion.mechanism and "mechanism" not in self:
            yield Text(f"The example is {conclusion.mechanism}.")
        yield from theorem_blocks(self.to_dict())
