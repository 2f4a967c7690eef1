"""A document's lemmas and its last refutation, as lemmas of Coq."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from counterexamples.coq.claim import ImpossibilityClaim, Json, new_names, position
from counterexamples.coq.library import ClauseLemma
from counterexamples.coq.spelling import Spelling, rational, sequence, wrapped
from counterexamples.coq.stated import StatedHypotheses
from fttc_exact import InputError, Market
from fttc_exact.errors import quoted
from fttc_exact.integers.lattice import Lattice
from fttc_exact.integers.transport import Transport
from fttc_exact.model.amounts import (
    common_denominator,
    format_amount,
    parse_amount,
    parse_bundle,
    parse_number,
)
from fttc_exact.model.preference import Bundle

_LACKS = {"better": "Better", "units": "Units"}
_BOUNDS = {"at least": "AtLeast", "at most": "AtMost"}
_MOST_IN_A_LIST = 1_000  # Coq's stack overflows on a very long one
_WITNESSES = {"ideal"}  # what a lemma takes, but a clause does not state


class Refutations:
    """Each names its clauses by the lemmas that derive them, and has Coq check its steps."""

    def __init__(
        self,
        claim: ImpossibilityClaim,
        spelling: Spelling,
        lemmas: Sequence[ClauseLemma],
        stated: StatedHypotheses,
    ) -> None:
        self._claim, self._spelling, self._stated = claim, spelling, stated
        self._derivations = {
            (lemma.kind, frozenset(lemma.fields) - _WITNESSES): lemma for lemma in reversed(lemmas)
        }
        agent, house = spelling.agent, spelling.house
        self._fields: dict[str, Callable[[Any], str]] = {
            "profile": self._profile,
            "report": self._profile,
            "agent": agent,
            "other": agent,
            "house": house,
            "moved": house,
            "agents": agent.listed,
            "houses": house.listed,
            "bound": _BOUNDS.__getitem__,
            "lacks": _LACKS.__getitem__,
            "at_most": lambda text: rational(parse_number(str(text))),
            "trades": lambda trades: sequence(f"({agent(i)}, {house(h)})" for i, h in trades),
            "gains": lambda gains: sequence(
                f"({agent(i)}, {'None' if h is None else f'Some {house(h)}'})"
                for i, h in gains.items()
            ),
            "allocation": self._rows,
            "weights": self._rows,
        }

    def paragraphs(self) -> Iterator[str]:
        lemmas = self._claim.proof.get("lemmas", ())
        for number, lemma in enumerate(lemmas):
            side = "at least" if "at_least" in lemma else "at most"
            bound = rational(parse_number(str(lemma[side.replace(" ", "_")])))
            who = f"{self._profile(lemma['profile'])} {self._spelling.agent(lemma['agent'])}"
            houses = self._spelling.house.listed(lemma["houses"])
            says = f"always {who} {houses} {_BOUNDS[side]} {bound}"
            yield self._proved(f"lemma_{number}", says, lemma, number)
        if self._claim.proof.get("averaged"):
            yield self._averaged(self._claim.proof, len(lemmas))
        else:
            yield self._proved("last_case", "impossible", self._claim.proof, len(lemmas))

    def _proved(self, name: str, says: str, refutation: Json, earlier: int) -> str:
        reasons = [
            "Denial" if clause["kind"] == "denial" else f"By {self._derived(clause, earlier)}"
            for clause in refutation["clauses"]
        ]
        steps = [_step(step, len(reasons)) for step in refutation["steps"]]
        return (
            f"Lemma {name} : {says}.\nProof.\n"
            f"  apply (refutation {_long_list(reasons)} {_long_list(steps)}%N).\n"
            "  vm_compute. reflexivity.\nQed."
        )

    def _averaged(self, ending: Json, earlier: int) -> str:
        """An ending that is one sum, about the mean of a mechanism's renamings."""
        clauses, summands = ending["clauses"], []
        if len(ending["steps"]) != 1:
            raise InputError("a proof about the mean of a mechanism's renamings must be one sum")
        for number, weight in _whole_weights(ending["steps"][0], len(clauses)):
            clause = clauses[number]
            if clause["kind"] == "renaming" and self._derivation(self._stating(clause)) is None:
                cell = (self._fields[key](clause[key]) for key in ("agent", "house", "bound"))
                profiles = map(self._profile, (clause["profile"], clause["report"]))
                reason = " ".join(["evenly", *profiles, self._new_names(clause), *cell])
            else:
                reason = f"of_each {self._derived(clause, earlier)}"
            summands.append(f"Summand {weight} ({reason})")
        return (
            f"Lemma last_case : impossible.\nProof.\n  apply (averaged {_long_list(summands)}).\n"
            "  vm_compute. reflexivity.\nQed."
        )

    def _derived(self, clause: Json, earlier: int) -> str:
        """The proof that a clause is valid."""
        if (lemma := self._stated.lemma(clause)) is not None:
            return lemma
        kind, fields = clause["kind"], self._stating(clause)
        if kind == "lemma":
            return self._cited(fields, earlier)
        if (derivation := self._derivation(fields)) is None:
            raise InputError(f"a clause of the kind {quoted(kind)} does not follow from the axioms")
        arguments = (
            self._spelling.rows(_ideal(self._claim.profiles[fields["profile"]]))
            if field in _WITNESSES
            else self._fields[field](fields[field])
            for field in derivation.fields
        )
        return f"({derivation.name} {' '.join(arguments)})"

    def _derivation(self, fields: Json) -> ClauseLemma | None:
        return self._derivations.get((fields["kind"], frozenset(fields) - {"kind"}))

    def _stating(self, clause: Json) -> Json:
        """A clause with its profile, and with new names only for a side on which some change."""
        fields = {"profile": 0, **clause}
        for key, new in zip(
            ("agents", "houses"), new_names(self._claim.market, clause), strict=True
        ):
            if list(new.values()) == list(new):
                fields.pop(key, None)
        return fields

    def _cited(self, clause: Json, earlier: int) -> str:
        number = position(clause["lemma"], earlier, "lemma")
        renames = "agents" in clause or "houses" in clause
        if not renames and clause["profile"] == self._claim.proof["lemmas"][number]["profile"]:
            return f"lemma_{number}"
        if not renames:
            return f"(at_equal_profile lemma_{number} {self._profile(clause['profile'])})"
        profile = self._profile(clause["profile"])
        return f"(after_renaming lemma_{number} {profile} {self._new_names(clause)})"

    def _new_names(self, clause: Json) -> str:
        """Those of a renaming that must keep the hypotheses."""
        if self._claim.given and not self._claim.ignored_names:
            raise InputError("nothing can be renamed where a user's own axiom may heed names")
        agents, houses = clause.get("agents", ()), clause.get("houses", ())
        return f"{self._spelling.agent.listed(agents)} {self._spelling.house.listed(houses)}"

    def _profile(self, number: object) -> str:
        return str(self._claim.profile_number(number))

    def _rows(self, rows: Json) -> str:
        return self._spelling.rows({agent: parse_bundle(row) for agent, row in rows.items()})


def _step(step: Json, clauses: int) -> str:
    if "split" in step:
        return f"Split {position(step['split'], clauses, 'clause')}"
    return f"Add {sequence(f'({k}, {weight})' for k, weight in _whole_weights(step, clauses))}"


def _whole_weights(step: Json, clauses: int) -> list[tuple[int, str]]:
    """The clauses of a sum, with their weights made whole."""
    weights = [(position(k, clauses, "clause"), parse_amount(w)) for k, w in step["add"]]
    scale = common_denominator(weight for _, weight in weights)
    return [(k, format_amount(weight * scale)) for k, weight in weights if weight]


def _long_list(items: Sequence[str]) -> str:
    """One line for each item."""
    lines = [wrapped(item, "    ") for item in items]
    parts = (lines[k : k + _MOST_IN_A_LIST] for k in range(0, len(lines), _MOST_IN_A_LIST))
    return "([\n" + "] ++ [\n".join(";\n".join(part) for part in parts) + "])"


def _ideal(market: Market) -> dict[str, Bundle]:
    """Bundles of only their best houses, with the totals that the agents own, if there are such."""
    lattice = Lattice(market)
    flow = Transport(lattice.supply())
    for agent, preference in market.preferences.items():
        owned = sum(lattice.units(market.endowment.held[agent]).values())
        flow.serve(lattice.house_set(preference.classes[0]), owned)
    return dict(zip(market.agents, map(lattice.bundle, flow.taken), strict=True))
