"""What a document proves, as a theorem with its proof."""

import json
from collections.abc import Iterator
from functools import cache, partial
from hashlib import sha256
from typing import Any

from counterexamples.prose import definitions
from counterexamples.prose.names import Names, joined
from counterexamples.prose.profiles import profile_graph, proof_paragraphs
from counterexamples.prose.reading import WrittenProof
from counterexamples.prose.remarks import independence, lifting
from counterexamples.prose.tables import table_paragraphs
from fttc_exact.model.amounts import parse_number
from fttc_exact.model.wording import counted, printable
from fttc_exact.views.blocks import Block, Gallery, Grid, Paragraph, Theorem
from fttc_exact.views.markup import house, number

_MOST_LEMMAS_OF_UNIQUENESS = 1500


def theorem_blocks(document: Any) -> Iterator[Block]:
    """The theorem of a document that has a `proof` or a `table`, and a picture of its profiles."""
    written = cache(partial(WrittenProof, document))
    used = [name for name in document["axioms"] if name not in document.get("unneeded", ())]
    stated = used if document["answer"] in ("proved", "none") else document["axioms"]
    question = {key: document.get(key) for key in ("market", "axioms", "domain", "answer", "value")}

    def proof(full: bool) -> Iterator[Paragraph | Grid | Gallery]:
        lemmas = len(document.get("proof", {}).get("lemmas", ()))
        is_unique = document["answer"] == "unique"
        tells_lemmas = not is_unique or (full and lemmas <= _MOST_LEMMAS_OF_UNIQUENESS)
        if "table" in document:
            yield from table_paragraphs(document)
        if is_unique:
            yield Paragraph(
                f"Under any mechanism with the axioms, {counted(lemmas, 'lemma')} give each agent "
                "at least as much of each of its classes as the table does, which leaves nothing "
                f"over.{' They are in the certificate.' * (not tells_lemmas)}"
            )
        if "proof" in document and tells_lemmas:
            yield Paragraph(_opening(document, written()))
            yield from proof_paragraphs(written(), full)
        if document.get("every_size"):
            yield lifting(document)

    yield Theorem(
        key=sha256(json.dumps(question, default=str).encode()).hexdigest()[:6],
        setting=list(definitions.setting(document, stated)),
        statement=statement(document, stated),
        proof=partial(proof, False),
        every_step=partial(proof, True) if "proof" in document else None,
        remarks=list(_remarks(document)),
    )
    if document["answer"] == "proved" and len(document["profiles"]) > 1:
        yield profile_graph(written())


def statement(document: Any, axioms: list[str]) -> str:
    names, answer = Names(document), document["answer"]
    has = joined(map(names.title, axioms)) or "no axioms"
    target, parameter = printable(document.get("characterize", "")), _parameter(document)
    if answer == "none":
        claim = f"no assignment{' outside the bounds' * ('within' in document)} satisfies {has}"
    elif answer == "proved":
        claim = f"no mechanism satisfies {has}" + f", whatever {parameter} is" * bool(parameter)
    elif answer == "possible":
        claim = f"some mechanism {f'other than {target} ' * bool(target)}satisfies {has}"
    elif answer == "unique":
        up_to = ", up to exchanges among houses that an agent ties" * _has_ties(document, names)
        claim = f"{target} is the only mechanism that satisfies {has}{up_to}"
    else:
        best, value = "greatest" if "maximize" in document else "least", _value(document)
        claim = f"the {best} value of {parameter} with which a mechanism satisfies {has} is {value}"
        if not document["reached"]:
            bound = "supremum" if "maximize" in document else "infimum"
            claim = f"the values of {parameter} with which a mechanism satisfies {has} have the "
            claim += f"{bound} {value}, which is not reached"
    return f"{definitions.conditions(document)}, {claim}."


def _has_ties(document: Any, names: Names) -> bool:
    domain = document["domain"]
    tiers = (
        tier
        for ranking in domain.get("rankings", ())
        for tier in ranking[: -1 if names.outside_option else None]
    )
    listed = any(isinstance(tier, list) and len(tier) > 1 for tier in tiers)
    return listed if "rankings" in domain else domain["preferences"] in ("ties", "0-1")


def _parameter(document: Any) -> str:
    return "".join(house(document[goal]) for goal in ("maximize", "minimize") if goal in document)


def _value(document: Any) -> str:
    return number(parse_number(document["value"]))


def _opening(document: Any, proof: WrittenProof) -> str:
    """What is supposed, and how to read the grids and the renamings."""
    sentences = []
    if document.get("every_size"):
        sentences.append(f"First take {len(proof.market.agents)} agents.")
    if document["answer"] == "optimum":
        name = _parameter(document)
        side = "above" if "maximize" in document else "below"
        beyond = (
            f"{side} {_value(document)}" if document["reached"] else f"{_value(document)} or {side}"
        )
        sentences.append(f"Now suppose that a mechanism has the axioms with {name} {beyond}.")
    elif document["answer"] != "none":
        sentences.append("Take any mechanism with these axioms.")
    if proof.lemmas:
        sentences.append("Each table gives a profile, and what is then shown of the amounts.")
    renames = (
        p.name.keys() & {"agents", "houses"} for k in proof.lemmas for p in k.argument.citations()
    )
    equals = (len(proof.equals(k.bound.profile, k.bound.agent)) > 1 for k in proof.lemmas)
    ending = proof.ending.citations() if proof.ending else ()
    if any(equals) or any(renames) or any(p.name.keys() & {"agents", "houses"} for p in ending):
        sentences.append(
            "A renamed mechanism has the axioms too, so a claim holds under any renaming, and of "
            "all agents who are alike."
        )
    if "averaged" in document["proof"]:
        sentences.append(
            "The inequalities of the last step hold of every renaming of the mechanism, and so of "
            "their mean, whose outcomes follow renamings (symmetry). We argue about that mean."
        )
    return " ".join(sentences) or "Take any assignment with these axioms."


def _remarks(document: Any) -> Iterator[Paragraph]:
    names = Names(document)
    if unneeded := joined(map(names.title, document.get("unneeded", ()))):
        yield Paragraph(
            f"The {'bound' if 'value' in document else 'proof'} does not need {unneeded}."
        )
    if document.get("cut_short"):
        yield Paragraph("The time limit came before this proof was shortened.")
    if "without" in document:
        yield from independence(document)
