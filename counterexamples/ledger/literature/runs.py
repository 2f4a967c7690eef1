"""The ways to run one statement of a published result, and the commands that do the same."""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from checkers.axioms.balanced import balanced
from checkers.axioms.ir import ir
from checkers.language.axiom import Axiom
from counterexamples.existence import exists
from counterexamples.ledger.claims import ReplayContext
from counterexamples.ledger.findings import FOUND, NONE, Evidence, Finding, Role
from counterexamples.ledger.samples import Sample
from counterexamples.ledger.statements import OUTSIDE_OPTION, Kind, MarketClass, Statement
from counterexamples.ledger.stored import stored_proof
from counterexamples.ledger.trials import Test, Trial
from counterexamples.prover.proving import prove
from counterexamples.search import search
from fttc_exact.model.wording import counted

_PREFERENCE_FLAGS = {"strict": [], "ties": ["--ties"], "single-peaked": ["--single-peaked"]}
_ANSWERS = {
    Kind.IMPOSSIBLE: "proved",
    Kind.POSSIBLE: "possible",
    Kind.OPTIMUM: "optimum",
    Kind.UNIQUE: "unique",
}


@dataclass(frozen=True)
class Proof:
    """`prove`, from equal division or from a packaged `market`.

    A slow one is `stored` under that name, and is made again only on request. An `aside` is no
    part of the published result. `example` is the mechanism that the source gives.
    """

    statement: Statement
    market: str | None = None
    stored: str | None = None
    aside: bool = False
    example: str | None = None

    def size(self) -> str:
        return size_of(self.statement)

    def command(self) -> list[str]:
        where = [_path(self.market)] if self.market else _size_flags(self.statement)
        flags = [part for pair in self._asked().items() for part in (f"--{pair[0]}", pair[1])]
        flags += ["--try", self.example] if self.example else []
        flags += ["--every-size"] * self.statement.every_size
        return ["prove", *where, "--axioms", _sources(self._axioms()), *flags]

    def finding(self, context: ReplayContext) -> Finding:
        statement, stored = self.statement, None if context.afresh else self.stored
        evidence = stored_proof(stored) if stored else self._prove(context)
        expects = {"answer": _ANSWERS[statement.kind]}
        expects |= {"value": statement.value} if statement.value else {}
        names = ", ".join(axiom.name for axiom in self._axioms())
        says = f"{self._subject()} has {names}, with {size_of(statement)}"
        # A mechanism for one endowment refutes nothing where the statement allows others.
        role = Role.NOTE if self.aside else Role.ARGUMENT if self._is_one_of_many() else Role.CLAIM
        return Finding(role, says, expects, evidence, command=_line(self))

    def _subject(self) -> str:
        statement = self.statement
        if statement.mechanism:
            return f"only {statement.mechanism.name}"
        if statement.value:
            best = (
                f"greatest {statement.maximize}"
                if statement.maximize
                else f"least {statement.minimize}"
            )
            return f"{statement.value} is the {best} for which a mechanism"
        return "some mechanism" if statement.kind is Kind.POSSIBLE else "no mechanism"

    def _asked(self) -> dict[str, Any]:
        """The arguments of `prove` whose flags have the same names."""
        statement = self.statement
        asked = {
            "characterize": statement.mechanism and statement.mechanism.name,
            "maximize": statement.maximize,
            "minimize": statement.minimize,
        }
        return {name: value for name, value in asked.items() if value}

    def _prove(self, context: ReplayContext) -> Evidence:
        market = context.market(self.market) if self.market else None
        return prove(
            market,
            self._axioms(),
            **({} if market else _size_arguments(self.statement)),
            **self._asked(),
            try_=self.example,
            every_size=self.statement.every_size,
            time_limit=None,
        )

    def _axioms(self) -> list[Axiom]:
        """`--agents` takes `balanced` for granted, and `--outside-option` `ir` too."""
        assumed = [] if self.market else [balanced, *[ir] * _has_outside_option(self.statement)]
        return [axiom for axiom in self.statement.axioms if axiom not in assumed]

    def _is_one_of_many(self) -> bool:
        return _domain(self.statement).endowment not in ("equal", "own house", OUTSIDE_OPTION)


@dataclass(frozen=True)
class OneMarket:
    """`exists`, where no assignment of a packaged market has the axioms."""

    statement: Statement
    market: str

    def size(self) -> str:
        return size_of(self.statement)

    def command(self) -> list[str]:
        return ["exists", _path(self.market), "--axioms", _sources(self.statement.axioms)]

    def finding(self, context: ReplayContext) -> Finding:
        evidence = exists(context.market(self.market), self.statement.axioms, time_limit=None)
        says = f"no assignment has the axioms in a market of {size_of(self.statement)}"
        return Finding(Role.ARGUMENT, says, NONE, evidence, command=_line(self))


@dataclass(frozen=True)
class Sweep:
    """`search`, over every market of the statement's size, or over a `sample` of so many."""

    statement: Statement
    sample: int | None = None

    def size(self) -> str:
        sample = f"{self.sample} markets of " if self.sample else ""
        return sample + size_of(self.statement)

    def command(self, seed: int = 0) -> list[str]:
        assert self.statement.mechanism
        flags = [
            "--mechanism",
            self.statement.mechanism.name,
            "--axioms",
            _sources(self.statement.axioms),
        ]
        flags += [*_size_flags(self.statement), *["--equal-division"] * self._is_equal()]
        if self.sample is None:
            return ["search", *flags, "--exhaustive"]
        flags += ["--markets", str(self.sample), *["--seed", str(seed)] * bool(seed)]
        return ["search", *flags]

    def finding(self, context: ReplayContext) -> Finding:
        statement = self.statement
        assert statement.mechanism
        result = search(
            statement.mechanism,
            statement.axioms,
            **_size_arguments(statement),
            equal_division=self._is_equal(),
            exhaustive=self.sample is None,
            markets=self.sample,
            seed=context.seed,
            time_limit=None,
        )
        command = shlex.join(["fttc", *self.command(context.seed)])
        names = ", ".join(axiom.name for axiom in statement.axioms)
        subject = f"{statement.mechanism.name} {statement.kind} {names}"
        says = f"{subject}, with {size_of(statement)}" + ", in a sample" * bool(self.sample)
        if statement.kind is Kind.LACKS:
            return Finding(Role.ARGUMENT, says, FOUND, result, command=command)
        if result.answer == "unknown" and result.tested == self.sample:
            owned = "equal division" if self._is_equal() else "one unit each"
            trial = Trial("none", f"{size_of(statement)} and {owned}", context.seed, result.tested)
            return Finding(Role.CLAIM, says, NONE, trial, tries=statement, command=command)
        return Finding(Role.CLAIM, says, NONE, result, command=command)

    def _is_equal(self) -> bool:
        return _domain(self.statement).endowment == "equal"


@dataclass(frozen=True)
class Sampled:
    """A trial that no other command makes. A statement in words needs a `test`."""

    statement: Statement
    says: str
    sample: Sample
    count: int
    test: Test | None = None

    def size(self) -> str:
        return f"{self.count} markets of {self.sample.description.partition(',')[0]}"

    def finding(self, context: ReplayContext) -> Finding:
        return context.trial(self.says, self.statement, self.sample, self.count, test=self.test)


Run = Proof | OneMarket | Sweep | Sampled


def size_of(statement: Statement) -> str:
    domain = _domain(statement)
    assert domain.agents
    assert domain.houses
    size = counted(domain.agents, "agent") + " or more" * statement.every_size
    return size + f" and {domain.houses} houses" * (domain.houses != domain.agents)


def _domain(statement: Statement) -> MarketClass:
    assert statement.domain
    return statement.domain


def _has_outside_option(statement: Statement) -> bool:
    return _domain(statement).endowment == OUTSIDE_OPTION


def _size_arguments(statement: Statement) -> dict[str, Any]:
    """The statement's markets, as `prove` and `search` both take them."""
    domain = _domain(statement)
    return {
        "agents": domain.agents,
        "houses": domain.houses,
        "preferences": domain.preferences,
        "domain": domain.rankings,
        "outside_option": _has_outside_option(statement),
    }


def _size_flags(statement: Statement) -> list[str]:
    preferences, _, agents, houses, rankings = _domain(statement)
    flags = ["--agents", str(agents), *["--houses", str(houses)] * (houses != agents)]
    flags += ["--domain", "; ".join(rankings)] if rankings else []
    flags += ["--outside-option"] * _has_outside_option(statement)
    return flags + _PREFERENCE_FLAGS[preferences]


def _sources(axioms: Iterable[Axiom]) -> str:
    """The axioms as `--axioms` takes them."""
    return ",".join(axiom.source or axiom.name for axiom in axioms)


def _path(market: str) -> str:
    return f"counterexamples/markets/{market}.json"


def _line(run: Proof | OneMarket) -> str:
    return shlex.join(["fttc", *run.command()])
