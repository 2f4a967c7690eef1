"""What a document claims to be impossible, and the profiles that its proof is about."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from fttc_exact import InputError, Market, Preference
from fttc_exact.errors import quoted, unknown_name
from fttc_exact.mechanisms.domains import is_strict
from fttc_exact.model.amounts import parse_number

Json = Mapping[str, Any]

DOMAINS = ("strict", "ties", "0-1", "single-peaked")

_PROVING_ANSWERS = {
    "fttc-impossibility/1": ("proved",),
    "fttc-impossibility/2": ("proved",),
    "fttc-impossibility/3": ("proved", "optimum"),
    "fttc-existence/1": ("none",),
    "fttc-existence/2": ("none",),
}


class ParameterBound(NamedTuple):
    """No mechanism has the axioms unless the parameter stands in this relation to the value."""

    relation: str
    value: Fraction


@dataclass(frozen=True)
class ImpossibilityClaim:
    """No mechanism on `domain` has the axioms; or, with no domain, no assignment in one market.

    With a `parameter`, none has them for any value of it, or for any beyond `bound`.
    """

    profiles: Sequence[Market]
    axioms: Sequence[str]
    given: Mapping[str, str]  # the sentences of a user's own axioms
    ignored_names: Sequence[str]  # "agents" and "houses", if the user's axioms ignore those
    domain: str | None  # one of DOMAINS, or "listed"
    rankings: Sequence[Preference]  # those of a listed domain
    outside_option: bool
    whole: bool
    balanced: bool
    within: Sequence[Json] | None
    parameter: str | None
    bound: ParameterBound | None
    every_size: bool
    proof: Json

    @property
    def market(self) -> Market:
        return self.profiles[0]

    def clauses(self) -> Iterator[Json]:
        """Those of the lemmas, and of the last refutation."""
        for refutation in (*self.proof.get("lemmas", ()), self.proof):
            yield from refutation["clauses"]

    def profile_number(self, number: object) -> int:
        return position(number, len(self.profiles), "profile")


def position(number: object, count: int, what: str) -> int:
    """A number that the document gives for one of `count` things."""
    if type(number) is not int or not 0 <= number < count:
        raise InputError(f"there is no {what} {quoted(number)} at this point of the proof")
    return number


def read_claim(document: Any) -> ImpossibilityClaim:
    """Raises `InputError` unless the document has a proof of impossibility."""
    _require_proof(document)
    profiles, stated = _profiles(document), document.get("domain", {})
    return ImpossibilityClaim(
        profiles=profiles,
        axioms=list(dict.fromkeys(document["axioms"])),
        given={k: v for k, v in document.get("given", {}).items() if k in document["axioms"]},
        ignored_names=document.get("ignores_names", ()),
        domain=None if document["answer"] == "none" else _domain(stated, profiles),
        rankings=[_ranking(each) for each in stated.get("rankings", ())],
        outside_option=stated.get("outside_option") is True,
        whole=document.get("whole") is True,
        balanced=stated.get("balanced") is True,
        within=document.get("within"),
        parameter=document.get("maximize", document.get("minimize")),
        bound=_bound(document) if document["answer"] == "optimum" else None,
        every_size=document.get("every_size") is True,
        proof=document["proof"],
    )


def _require_proof(document: object) -> None:
    wanted = (
        'a Coq file needs the answer "proved" or "optimum" of fttc prove, or "none" of fttc exists'
    )
    if not isinstance(document, Mapping) or "format" not in document:
        raise InputError(f"{wanted}, but this is not a document of either")
    if document["format"] not in _PROVING_ANSWERS:
        raise InputError(f"{wanted}, but this document is {quoted(document['format'])}")
    if document["answer"] not in _PROVING_ANSWERS[document["format"]]:
        raise InputError(f"{wanted}, but the answer is {quoted(document['answer'])}")


def _domain(stated: Json, profiles: Sequence[Market]) -> str:
    if "rankings" in stated:
        return "listed"
    kind: str = stated.get("preferences", "strict" if all(map(is_strict, profiles)) else "ties")
    if kind not in DOMAINS:
        raise InputError(unknown_name("domain", kind, DOMAINS))
    return kind


def _ranking(classes: Sequence[str | Sequence[str]]) -> Preference:
    return Preference(tuple((each,) if isinstance(each, str) else tuple(each) for each in classes))


def _bound(document: Json) -> ParameterBound:
    relation = ("<" if "maximize" in document else ">") + ("=" if document["reached"] else "")
    return ParameterBound(relation, parse_number(document["value"]))


def _profiles(document: Json) -> list[Market]:
    market = _plain(document["market"])
    profiles = list(map(_plain, document.get("profiles", ()))) or [market]
    for profile in profiles:
        same = profile.houses == market.houses and profile.agents == market.agents
        if not same or profile.endowment != market.endowment:
            raise InputError("a profile differs from the market in more than its rankings")
    for renaming in document["proof"].get("renamed", ()):
        original = profiles[position(renaming["profile"], len(profiles), "profile")]
        agents, houses = new_names(market, renaming)
        profiles.append(original.renamed(agents=agents, houses=houses))
    return profiles


def _plain(form: Json) -> Market:
    market = Market.from_dict(form)
    market.require_plain("a proof for Coq")
    return market


def new_names(market: Market, renaming: Json) -> tuple[dict[str, str], dict[str, str]]:
    """The new name of each agent, and of each house."""
    agents, houses = renaming.get("agents", market.agents), renaming.get("houses", market.houses)
    if sorted(agents) != sorted(market.agents) or sorted(houses) != sorted(market.houses):
        raise InputError("a renaming must list every agent, or every house, once")
    return (
        dict(zip(market.agents, agents, strict=True)),
        dict(zip(market.houses, houses, strict=True)),
    )
