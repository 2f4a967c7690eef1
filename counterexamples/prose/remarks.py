"""The step from one size to every size, and whether each axiom is needed."""

from collections.abc import Iterator
from typing import Any

from counterexamples.prose.names import Names, capital, joined
from fttc_exact.model.wording import counted, printable
from fttc_exact.views.blocks import Paragraph
from fttc_exact.views.markup import number, sign, title

_GETS_THE_NEW_HOUSE = {
    "efficiency": "By efficiency the new agent gets all of it, or else it and an old agent would "
    "both gain by a trade",
    "ex-post": "In an efficient matching the new agent has it, or else it and an old agent would "
    "both gain by a swap",
}
_WHY_KEPT = {
    "efficiency": "an improvement among them would improve the larger outcome",
    "ex-post": "an efficient matching stays so without the new agent and house",
    "equal-treatment": "equal rankings stay equal",
    **dict.fromkeys(("envy-free", "weak-envy-free"), "they compare their shares as before"),
    **dict.fromkeys(("sp", "weak-sp"), "a misreport, with the new house last, gains what it did"),
    **dict.fromkeys(
        ("upper-invariance", "lower-invariance"),
        "a swap of adjacent old houses is still one, with the same old houses above and below",
    ),
}
_KNOWN = {
    "ps": "probabilistic serial",
    "rsd": "random serial dictatorship",
    "serial-dictatorship": "serial dictatorship",
    "endowment": "giving everyone its endowment",
    "ttc": "top trading cycles",
}


def lifting(document: Any) -> Paragraph:
    axioms = [name for name in document["axioms"] if name not in document["unneeded"]]
    source = next(name for name in _GETS_THE_NEW_HOUSE if name in document["axioms"])
    axioms = list(dict.fromkeys([*axioms, source]))
    names, kept = Names(document), dict[str, list[str]]()
    for axiom in axioms:
        kept.setdefault(_WHY_KEPT[axiom], []).append(names.cited(axiom))
    n = sign("n")
    reasons = "; ".join(f"{joined(titles)}, as {why}" for why, titles in kept.items())
    return Paragraph(
        f"{title('More agents.')} A mechanism for {n}{sign('+')}{number(1)} agents gives one for "
        f"{n}. To a profile, add an agent who ranks a new house strictly first, and let the old "
        f"agents rank it strictly last. {_GETS_THE_NEW_HOUSE[source]}. So the old agents share the "
        f"old houses, and that is the smaller outcome. It keeps {reasons}. By induction there is "
        f"no mechanism for any {n}{sign('>=')}{number(len(names.all_agents))}."
    )


def independence(document: Any) -> Iterator[Paragraph]:
    names, sentences = Names(document), []
    for axiom, answer in document["without"].items():
        without = f"Without {names.title(axiom)}"
        if answer["answer"] == "possible":
            label = answer.get("mechanism")
            entries = counted(len(answer["table"]["entries"]), "profile")
            example = (
                _KNOWN.get(label, label) or f"the mechanism in the certificate's table of {entries}"
            )
            sentences.append(f"{without}, {printable(example)} has the others.")
        elif answer["answer"] == "proved":
            others = joined(map(names.title, answer["axioms"]))
            sizes = " for any of these sizes" * ("every_size" in answer)
            only = " with this many agents" * ("every_size" in document and not sizes)
            sentences.append(
                f"{capital(names.title(axiom))} is not needed: no mechanism satisfies {others}"
                f"{sizes}{only}, as the certificate also proves."
            )
        else:
            sentences.append(f"{without}, the answer is unknown: {printable(answer['reason'])}.")
    size = f" Take {counted(len(names.all_agents), 'agent')}." * ("every_size" in document)
    yield Paragraph(f"{title('Independence of the axioms.')}{size} {' '.join(sentences)}")
