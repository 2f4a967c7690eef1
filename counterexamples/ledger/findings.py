"""A finding: what a source leads one to expect, beside the evidence of what is so."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cached_property
from typing import Protocol

from checkers import Report
from checkers.axioms import Axioms, find_axioms
from checkers.checking import run_checks
from checkers.mechanisms import Mechanism, find_mechanism
from counterexamples.ledger.statements import Amounts, Statement
from counterexamples.ledger.stored import StoredProof
from fttc_exact import Assignment, Market
from fttc_exact.views.blocks import Block, Heading, Matrix, Section, Table, Text
from fttc_exact.views.result import Json

NONE = {"answer": "none"}
FOUND = {"answer": "found"}
PROVED = {"answer": "proved"}


class Role(StrEnum):
    """What a finding means for its claim."""

    CLAIM = auto()  # an instance of it: if this fails, the claim is refuted
    ARGUMENT = auto()  # a step of its proof: if this fails, there is only a gap
    REPAIR = auto()  # another proof, to fill that gap
    NOTE = auto()  # counts for nothing


class Answered(Protocol):
    """The result of a research function, or of a trial."""

    @property
    def answer(self) -> str: ...

    @property
    def market(self) -> Market | None: ...

    def outline(self) -> Iterator[Block]: ...

    def to_dict(self) -> Json: ...


Evidence = Report | Answered

_OUTCOMES = {True: "True", False: "False", None: "Not settled"}
_ROLES = {Role.ARGUMENT: "the paper's argument", Role.NOTE: "aside"}
_WITH_PROOF = ("none", "proved", "unique", "optimum")


@dataclass(frozen=True, eq=False)
class Finding:
    """`expects` has the "answer", "value", "assignment" or some verdicts that the source predicts.

    A trial names the statement that it `tries`. Where the evidence is another theorem's proof,
    `step` maps each axiom of that proof to the claim's axiom that implies it.
    """

    role: Role
    says: str
    expects: Mapping[str, str | Amounts]
    evidence: Evidence
    tries: Statement | None = None
    step: Mapping[str, str] | None = None
    matrix: Amounts | None = None
    command: str | None = None
    brief: bool = False

    @property
    def stored(self) -> bool:
        return isinstance(self.evidence, StoredProof)

    @cached_property
    def agrees(self) -> bool | None:
        """Whether the evidence is as expected; None where it is unknown."""
        shown: dict[str, object]
        if isinstance(self.evidence, Report):
            shown = {axiom: check.verdict.value for axiom, check in self.evidence.items()}
            shown["assignment"] = self.evidence.assignment.to_dict()
        else:
            shown = {"value": "unknown", **self.evidence.to_dict()}
        unexpected = [shown[key] for key, value in self.expects.items() if shown[key] != value]
        if not unexpected:
            return True
        return None if all(value == "unknown" for value in unexpected) else False

    def to_dict(self) -> Json:
        optional = {
            "tries": self.tries and self.tries.to_dict(),
            "step": self.step,
            "matrix": self.matrix,
            "command": self.command,
            "stored": self.stored,
            "brief": self.brief,
        }
        return {
            "role": self.role.value,
            "says": self.says,
            "expects": dict(self.expects),
            "agrees": self.agrees,
            "evidence": self.evidence.to_dict(),
            **{key: value for key, value in optional.items() if value},
        }

    @property
    def headline(self) -> str:
        return f"{_OUTCOMES[self.agrees]} ({_ROLES.get(self.role, self.role)}): {self.says}."

    def details(self) -> Iterator[Block]:
        """What is shown under the market."""
        if self.matrix is not None and (market := self.evidence.market) is not None:
            rows = [
                [agent, *(row.get(house, "0") for house in market.houses)]
                for agent, row in self.matrix.items()
            ]
            yield Table(["", *market.houses], rows)
        if self.step:
            steps = (f"{new} implies {old}" for old, new in self.step.items() if new != old)
            yield from (Text(f"The step: {step}.") for step in steps)
        yield from evidence_blocks(self.evidence, self.brief)


def evidence_blocks(evidence: Evidence, brief: bool = False) -> Iterator[Block]:
    """Its outline, under a finding's heading. A proof is folded away."""
    if isinstance(evidence, Report):
        if not brief:
            yield Matrix("Assignment", evidence.market, evidence.assignment)
            yield evidence.verdicts()
        return
    blocks = (Text(b.text) if isinstance(b, Heading) else b for b in evidence.outline())
    if evidence.market is not None and evidence.answer in _WITH_PROOF:
        if not brief:
            yield Text("Proved; --full prints the proof.")
        yield Section("The proof", blocks)
    elif not brief:
        yield from blocks


def report(
    market: Market, outcome: str | Mechanism | Assignment, axioms: Axioms = (), whole: bool = False
) -> Report:
    """The report on an assignment, or on the outcome of a mechanism."""
    x, name = outcome, None
    if not isinstance(x, Assignment):
        mechanism = find_mechanism(x)
        x, name = mechanism(market), mechanism.name
    return Report(market, x, dict(run_checks(market, x, find_axioms(axioms), whole)), whole, name)
