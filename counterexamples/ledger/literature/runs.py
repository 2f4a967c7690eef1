"""The ways to run one statement of a published result, and the commands that do the same."""

from dataclasses import dataclass

from checkers.axioms.balanced import balanced
from counterexamples.existence import exists
from counterexamples.ledger.claims import ReplayContext
from counterexamples.ledger.findings import FOUND, NONE, PROVED, Evidence, Finding, Role
from counterexamples.ledger.samples import Sample
from counterexamples.ledger.statements import Kind, MarketClass, Statement
from counterexamples.ledger.stored import stored_proof
from counterexamples.ledger.trials import Test, Trial
from counterexamples.prover.proving import prove
from counterexamples.search import search
from fttc_exact.model.wording import counted

_PREFERENCE_FLAGS = {"strict": [], "ties": ["--ties"], "single-peaked": ["--single-peaked"]}


@dataclass(frozen=True)
class Proof:
    """`prove`, from equal division or from a packaged `market`.

    A slow one is `stored` under that name, and is made again only on request. An `aside` is no
    part of the published result.
    """

    statement: Statement
    market: str | None = None
    stored: str | None = None
    aside: bool = False

    def size(self) -> str:
        return size_of(self.statement)

    def command(self) -> list[str]:
        mechanism = self.statement.mechanism
        where = [_path(self.market)] if self.market else _size_flags(self.statement)
        characterize = ["--characterize", mechanism.name] if mechanism else []
        return ["prove", *where, "--axioms", self._axioms(), *characterize]

    def finding(self, context: ReplayContext) -> Finding:
        stored = None if context.afresh else self.stored
        evidence = stored_proof(stored) if stored else self._prove(context)
        mechanism, size = self.statement.mechanism, size_of(self.statement)
        says = f"only {mechanism.name} has" if mechanism else "no mechanism has"
        says += f" {self._axioms().replace(',', ', ')}, with {size}"
        expects = {"answer": "unique"} if mechanism else PROVED
        # A mechanism for one endowment refutes nothing where the statement allows others.
        role = Role.NOTE if self.aside else Role.ARGUMENT if self._is_one_of_many() else Role.CLAIM
        return Finding(role, says, expects, evidence, command=_line(self))

    def _prove(self, context: ReplayContext) -> Evidence:
        domain, mechanism = _domain(self.statement), self.statement.mechanism
        if self.market:
            market = context.market(self.market)
            return prove(market, self._axioms(), characterize=mechanism, time_limit=None)
        return prove(
            None,
            self._axioms(),
            agents=domain.agents,
            houses=domain.houses,
            preferences=domain.preferences,
            characterize=mechanism,
            time_limit=None,
        )

    def _axioms(self) -> str:
        """Equal division takes `balanced` for granted."""
        axioms = self.statement.axioms
        return ",".join(a.name for a in axioms if self.market or a is not balanced)

    def _is_one_of_many(self) -> bool:
        return _domain(self.statement).endowment not in ("equal", "own house")


@dataclass(frozen=True)
class OneMarket:
    """`exists`, where no assignment of a packaged market has the axioms."""

    statement: Statement
    market: str

    def size(self) -> str:
        return size_of(self.statement)

    def command(self) -> list[str]:
        return ["exists", _path(self.market), "--axioms", _names(self.statement)]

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
        flags = ["--mechanism", self.statement.mechanism.name, "--axioms", _names(self.statement)]
        flags += [*_size_flags(self.statement), *["--equal-division"] * self._is_equal()]
        if self.sample is None:
            return ["search", *flags, "--exhaustive"]
        flags += ["--markets", str(self.sample), *["--seed", str(seed)] * bool(seed)]
        return ["search", *flags]

    def finding(self, context: ReplayContext) -> Finding:
        statement, domain = self.statement, _domain(self.statement)
        assert statement.mechanism
        assert domain.agents
        result = search(
            statement.mechanism,
            statement.axioms,
            domain.agents,
            houses=domain.houses,
            preferences=domain.preferences,
            equal_division=self._is_equal(),
            exhaustive=self.sample is None,
            markets=self.sample,
            seed=context.seed,
            time_limit=None,
        )
        command = " ".join(["fttc", *self.command(context.seed)])
        subject = f"{statement.mechanism.name} {statement.kind} {_names(statement, ', ')}"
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
    agents, houses = _domain(statement)[2:]
    assert agents
    assert houses
    return counted(agents, "agent") + f" and {houses} houses" * (houses != agents)


def _domain(statement: Statement) -> MarketClass:
    assert statement.domain
    return statement.domain


def _size_flags(statement: Statement) -> list[str]:
    preferences, _, agents, houses = _domain(statement)
    flags = ["--agents", str(agents), *["--houses", str(houses)] * (houses != agents)]
    return flags + _PREFERENCE_FLAGS[preferences]


def _names(statement: Statement, separator: str = ",") -> str:
    return separator.join(axiom.name for axiom in statement.axioms)


def _path(market: str) -> str:
    return f"counterexamples/markets/{market}.json"


def _line(run: Proof | OneMarket) -> str:
    return " ".join(["fttc", *run.command()])
