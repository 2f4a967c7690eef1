"""Which mechanism a table is said to be, or to differ from; and all else that is taken on trust."""

from typing import Any

from .. import statements as say
from ..answer import require
from ..markets import stating
from ..outcomes import is_known, is_outcome
from ..statements import Lines
from .question import Question
from .tables import MechanismTable

# By their definitions, with strict rankings these give a market renamed so the renamed outcome.
_IGNORED = {name: {"agents", "houses"} for name in ("ps", "rsd", "ttc", "endowment")}
_IGNORED["serial-dictatorship"] = {"houses"}
# A mixture of two mechanisms that have one of these has it too.
KEPT_IN_MIXTURES = {"ir", "balanced", "proportional", "envy-free", "eene", "equal-treatment"}
KEPT_IN_MIXTURES |= {"sp", "upper-invariance", "lower-invariance", "anonymity", "neutrality"}
# These depend only on which houses each agent holds some of.
KEPT_WITH_THE_SUPPORT = {"efficiency", "dl-efficiency"}


def recheck_labels(document: Any, question: Question, table: MechanismTable, place: str) -> Lines:
    if (label := _label(document)) is not None and _can_confirm(document, question, label):
        require(
            all(is_outcome(label, entry.s, entry.x) for entry in table.entries), "it is unknown"
        )
        yield say.proved(f"{place}, the mechanism in the table is {label}")
    if document["answer"] == "possible" and document.keys() & {"differs", "characterize"}:
        require({"differs", "characterize"} <= {*document}, '"differs" goes with "characterize"')
        target, k = document["characterize"], document["differs"]["entry"]
        s, x = table.entries[k][:2]
        y = s.assignment(document["differs"]["outcome"])
        by_class = any(any(s.leads(i, x[i], y[i])) for i in s.agents)
        by_house = x != y and not document["format"].endswith("/2")
        require(by_class or by_house, "the outcomes do not differ")
        at = f"at entry {k}" + ", though only among tied houses" * (not by_class)
        if is_outcome(target, s, y):
            yield say.proved(f"the table differs from {target} {at}", f"it is not {target}")
        else:
            yield say.proved(f"the table differs from the stated outcome {at}")


def taken_on_trust(document: Any, question: Question) -> Lines:
    """What a document on a domain asserts, and we cannot check. This rechecks nothing."""
    if (label := _label(document)) is not None and not _can_confirm(document, question, label):
        yield say.unchecked(f"that the mechanism in the table is {say.quoted(label)}")
    if "differs" in document:
        target, entries = document["characterize"], document["table"]["entries"]
        s = stating(question.s, entries[document["differs"]["entry"]]["prefers"])
        if not is_outcome(target, s, s.assignment(document["differs"]["outcome"])):
            yield say.unchecked(f"that the stated outcome is that of {say.quoted(target)}")
    if (source := document["domain"].get("source")) is not None:
        yield say.unchecked(f"that the listed rankings are those of {say.quoted(source)}")
    if question.ignored:
        sides = " and ".join(sorted(question.ignored))
        yield say.unchecked(f"that the user's axioms ignore the names of {sides}")
    if "related" in document.get("table", ()):
        pairs = say.counted(len(document["table"]["related"]), "kind")
        yield say.unchecked(f"that the user's axioms relate no profiles but the {pairs} listed")
    others = question.built_in - KEPT_IN_MIXTURES - KEPT_WITH_THE_SUPPORT
    if others and not document.get("reached", True):
        kept = ", ".join(sorted(others))
        yield say.unchecked(
            f"that mixtures of the table and its limit keep {kept}, and so approach it"
        )


def _label(document: Any) -> Any:
    return document.get("characterize" if document["answer"] == "unique" else "mechanism")


def _can_confirm(document: Any, question: Question, label: str) -> bool:
    """Whether we know the mechanism, and its entries would show it at their renamings too."""
    stands_for_all = _IGNORED.get(label, set()).issuperset(document["table"]["renames"])
    return stands_for_all and question.domain.is_strict and is_known(label, question.s)
