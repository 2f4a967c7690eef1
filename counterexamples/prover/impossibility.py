"""The answer to a question about all mechanisms, as a document and as an outline."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from checkers.language.axiom import Axiom, given_form
from counterexamples.prose.paragraphs import proof_blocks
from counterexamples.prover.findings import Finding, Possible, Unique
from counterexamples.prover.profiles.domain import KINDS, Domain
from counterexamples.prover.profiles.proof import Proof
from counterexamples.prover.tables import Table as MechanismTable
from counterexamples.prover.uniqueness import agree
from fttc_exact import Assignment, Market
from fttc_exact.model.wording import bundle_text, counted, listed, ranking_text, short_amount
from fttc_exact.views.blocks import Block, Heading, Matrix, Section, Table, Text, market_table, size
from fttc_exact.views.result import Json, Result

_FORMAT = "fttc-impossibility/{}"
_MOST_LEMMAS_TOLD = 1500


@dataclass(frozen=True, eq=False, repr=False)
class Impossibility(Result):
    """`answer` is "proved", "possible", "unique", or "unknown" (see `reason`).

    `target` is the mechanism to be characterised. One that is `as_released` asks nothing that
    version 1 of the format could not, and keeps that version where its answer allows.
    """

    answer: str
    domain: Domain
    axioms: tuple[Axiom, ...]
    whole: bool = False
    target: str | None = None
    finding: Finding | None = None
    reason: str | None = None
    as_released: bool = False

    @property
    def market(self) -> Market:
        """The endowment, with the profile that the search began at."""
        return self.domain.market

    @property
    def proof(self) -> Proof | None:
        if isinstance(self.finding, Unique):
            return self.finding.uniqueness.proof
        return self.finding if isinstance(self.finding, Proof) else None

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

    def mechanism(self, market: Market) -> Assignment:
        """The outcome, in a market of the domain, of the mechanism that was found."""
        if not isinstance(self.finding, Possible | Unique):
            raise ValueError(f"the answer is {self.answer}, so there is no mechanism")
        if (market.houses, market.endowment) != (self.market.houses, self.market.endowment):
            raise ValueError("the mechanism is defined for one endowment, and this is another")
        return self.finding.table.outcome(Domain(market, self.domain.kind).start)

    def files(self) -> Mapping[str, Callable[[], bytes]]:
        def coq() -> bytes:
            from counterexamples.coq import coq_text

            return coq_text(self.to_dict()).encode()

        return {".v": coq} if self.answer == "proved" else {}

    def _document(self) -> Json:
        proof, finding = self.proof, self.finding
        plain = finding is None or (isinstance(finding, Proof) and self._fits_version_1(finding))
        version = 1 if plain and self.as_released else 2
        version = 3 if self._needs_version_3() else version
        document: Json = {"format": _FORMAT.format(version), "market": self.market.to_dict()}
        document |= {"axioms": [axiom.name for axiom in self.axioms], **given_form(self.axioms)}
        if self.whole:
            document["whole"] = True
        if version > 1:
            document["domain"] = {"preferences": self.domain.kind, "balanced": self.domain.balanced}
        if self.target:
            document["characterize"] = self.target
        document["answer"] = self.answer
        if finding is None:
            return document | {"reason": self.reason}
        if proof:
            document["profiles"] = [market.to_dict() for market in self.profiles]
            document |= {"unneeded": self.unneeded} if version > 1 else {}
            document["proof"] = proof.to_dict()
        return document if isinstance(finding, Proof) else document | _table_form(finding)

    def _needs_version_3(self) -> bool:
        neutral = any(axiom.name == "neutrality" and not axiom.given for axiom in self.axioms)
        if neutral and self.domain.kind == "single-peaked":  # version 2 meant reversal only
            return True
        if isinstance(finding := self.finding, Possible) and finding.difference:
            profile, outcome = finding.difference
            return agree(self.domain.market_at(profile), finding.table.outcome(profile), outcome)
        return False

    def _fits_version_1(self, proof: Proof) -> bool:
        known = ("sp", "weak-sp", "given")
        facts = (placed for each in proof.refutations() for placed in each.facts)
        links = (placed.fact.kind in known for placed in facts if placed.other is not None)
        return not proof.lemmas and not proof.renamed and all(links)

    def outline(self) -> Iterator[Block]:
        names, finding = listed([axiom.name for axiom in self.axioms]) or "no axioms", self.finding
        if finding is None:
            yield Heading(f"unknown: {self.reason}")
        elif isinstance(finding, Proof):
            needed = counted(len(finding.profiles), "profile")
            yield Heading(f"proved: no mechanism has {names} ({needed})")
            yield from self._setting()
            yield from proof_blocks(finding, self.axioms)
        elif isinstance(finding, Possible):
            other = f", and is not {self.target}" if self.target else ""
            yield Heading(f"possible: a mechanism has {names}{other}")
            yield from self._setting()
            yield from self._difference(finding)
            yield from _listing(finding.table, finding.origin)
        else:
            up_to = ", up to exchanges among houses that an agent ties" * self.domain.has_ties
            yield Heading(f"unique: {self.target} is the only mechanism that has {names}{up_to}")
            yield from self._setting()
            yield from _listing(finding.table, f"the outcomes of {self.target}")
            proof = finding.uniqueness.proof
            yield Text("")
            yield Text(
                f"{counted(len(proof.lemmas), 'lemma')} give each agent as much of each of its "
                "classes under every such mechanism, which leaves nothing over."
            )
            if len(proof.lemmas) <= _MOST_LEMMAS_TOLD:
                yield Section("The lemmas", proof_blocks(proof, self.axioms))

    def _setting(self) -> Iterator[Block]:
        market, kind = self.market, KINDS[self.domain.kind]
        yield Text(f"{size(market)}, {kind}{', whole houses only' * self.whole}.")
        if self.domain.balanced:
            owned = short_amount(Fraction(len(market.houses), len(market.agents)))
            yield Text(f"There is one unit of each house, and each agent gets {owned} in all.")
        else:
            owns = market.endowment.held.items()
            yield Table(["agent", "owns"], [[i, bundle_text(row, full=True)] for i, row in owns])
        if self.unneeded:
            yield Text(f"The proof does not need {listed(self.unneeded)}.")

    def _difference(self, finding: Possible) -> Iterator[Block]:
        if finding.difference:
            profile, outcome = finding.difference
            market = self.domain.market_at(profile)
            yield Text(f"It differs from {self.target} here:")
            yield market_table(market)
            yield Text(f"It gives the first of these, and {self.target} gives the second:")
            yield Matrix("Its outcome", market, finding.table.outcome(profile))
            yield Matrix(f"The outcome of {self.target}", market, outcome)


def _listing(table: MechanismTable, origin: str) -> Iterator[Block]:
    domain, rows = table.question.domain, []
    renames = table.renames() if table.symmetry.most_renamings() > 1 else []
    yield Text(
        f"This table ({origin}) covers all {domain.size():,} profiles in {len(table.entries):,} "
        f"rows{', up to renaming ' * bool(renames)}{listed(renames)}."
    )
    yield Text("")
    for profile, entry in table.entries.items():
        pairs = zip(map(domain.preference, profile), entry.assignment.held.values(), strict=True)
        rows.append([f"{ranking_text(p)}: {bundle_text(row, p, full=True)}" for p, row in pairs])
    yield Table([f"agent {agent} ranks: gets" for agent in domain.market.agents], rows)


def _table_form(finding: Possible | Unique) -> Json:
    table, difference = finding.table, getattr(finding, "difference", None)
    entries = list(table.entry_forms(difference and difference.profile))
    form: Json = {"table": {"renames": table.renames(), "entries": entries}}
    if isinstance(finding, Unique):
        for entry, pins in zip(entries, finding.uniqueness.pins.values(), strict=True):
            entry["pinned_by"] = [pin.fact.name(pin.profile) for pin in pins]
    elif finding.difference:
        profile, outcome = finding.difference
        form["differs"] = {
            "entry": list(table.entries).index(table.symmetry.stands_for(profile)[0]),
            "outcome": outcome.to_dict(),
        }
    return form
