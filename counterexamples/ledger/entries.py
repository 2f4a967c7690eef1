"""A ledger and its entries: each claim with its findings, and the status that follows from them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from counterexamples.ledger.claims import Claim, Scope
from counterexamples.ledger.findings import Finding, Role
from counterexamples.ledger.statements import Statement
from fttc_exact.views.blocks import Block, Heading, Section, Table, Text, market_table
from fttc_exact.views.result import Json, Result, Rows

_IF_ALL_AGREE = {Scope.FINITE: "proved", Scope.GENERAL: "tested", Scope.OPEN: "open"}


def status_of(scope: Scope, findings: Sequence[Finding]) -> str:
    """Proved, tested, repaired, refuted or open."""
    instances, arguments, repairs = (
        [finding.agrees for finding in findings if finding.role is role]
        for role in (Role.CLAIM, Role.ARGUMENT, Role.REPAIR)
    )
    if False in instances:
        return "refuted"
    if {*instances, *arguments} == {True}:
        return _IF_ALL_AGREE[scope]
    return "repaired" if False in arguments and set(repairs) == {True} else "open"


@dataclass(frozen=True, eq=False, repr=False)
class Entry(Result):
    """A claim's `status`, with the `findings` behind it, or the `reason` that it is open.

    `confirmed` and `unchecked` are what the verifier said of it.
    """

    status: str
    name: str
    claim: Claim
    statement: Sequence[Statement]
    findings: Sequence[Finding]
    reason: str | None = None
    confirmed: Sequence[str] = ()
    unchecked: Sequence[str] = ()

    @property
    def says(self) -> str:
        """The claim in words, with any caveat."""
        claim = self.claim
        caveat = claim.caveat or ("stored certificate" if self.stored and not claim.size else None)
        return f"{claim.says} ({caveat})" if caveat else claim.says

    @property
    def stored(self) -> bool:
        """Whether the status rests on a stored certificate, which this run did not make."""
        return any(each.stored and each.role is not Role.NOTE for each in self.findings)

    @property
    def size(self) -> str | None:
        """The markets on which a result from the literature was shown."""
        size = self.claim.size
        return f"{size} (stored certificate)" if size and self.stored else size

    def _document(self) -> Json:
        claim = self.claim
        optional = {
            "reason": self.reason,
            "caveat": claim.caveat,
            "source": claim.source,
            "size": claim.size,
        }
        return {
            "says": claim.says,
            "scope": claim.scope.value,
            "status": self.status,
            **{key: text for key, text in optional.items() if text},
            "statement": [part.to_dict() for part in self.statement],
            "findings": [finding.to_dict() for finding in self.findings],
        }

    def outline(self) -> Iterator[Block]:
        """The claim's story: its markets, its argument and its witnesses."""
        source = self.claim.source
        yield Heading(f"{self.name} is {self.status}. It says: {self.says}.")
        if source:
            yield Text(f"Source: {source}. Run on: {self.size}.")
        if self.reason:
            yield Text(f"It is open because {self.reason}.")
        last_market = None
        for finding in self.findings:
            yield (Text if finding.brief else Heading)(finding.headline)
            if finding.command:
                yield Text(f"The command: {finding.command}")
            market = finding.evidence.market
            if not finding.brief and market is not None and market != last_market:
                yield market_table(last_market := market)
                yield Text("")
            yield from finding.details()
        yield Section("The verifier confirms", map(Text, self.confirmed))
        yield Section("The verifier leaves unchecked", map(Text, self.unchecked))


@dataclass(frozen=True, eq=False, repr=False)
class Ledger(Result):
    """The entry of each claim that was replayed, by name, in `claims`."""

    claims: Mapping[str, Entry]
    seed: int
    title: str

    def _document(self) -> Json:
        return ledger_form(self.seed, self.claims)

    def table(self) -> Table:
        """One row for each claim."""
        entries = self.claims.values()
        if not any(entry.size for entry in entries):
            rows = [[e.name, e.status, e.says] for e in entries]
            return Table(["claim", "status", "says"], rows, whole=True)
        rows = [[e.name, e.status, e.says, e.size or "", e.claim.source or ""] for e in entries]
        return Table(["claim", "status", "says", "size", "source"], rows, whole=True)

    def tables(self) -> Mapping[str, Rows]:
        table = self.table()
        return {"claims": [table.header, *table.rows]}

    def outline(self) -> Iterator[Block]:
        if len(self.claims) == 1:
            yield from next(iter(self.claims.values())).outline()
            return
        yield Heading(self.title)
        yield self.table()
        for name, entry in self.claims.items():
            yield Section(f"{name}: {entry.status}", entry.outline())


def ledger_form(seed: int, entries: Mapping[str, Entry]) -> Json:
    claims = {name: entry.to_dict() for name, entry in entries.items()}
    parts = (part for entry in entries.values() for part in entry.statement)
    version = 2 if all(part.fits_version_2 for part in parts) else 3
    return {"format": f"fttc-replay/{version}", "seed": seed, "claims": claims}
