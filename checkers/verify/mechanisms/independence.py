"""Whether a theorem needs each of its axioms: for each, an answer about all the others."""

from collections.abc import Callable
from typing import Any

from .. import statements as say
from ..answer import about, require
from ..statements import Lines

_SETTING = "market", "domain", "whole", "unacceptable", "characterize", "maximize", "minimize"
_VERDICTS = {"possible": "needs", "proved": "does not need"}


def without_each(document: Any, check: Callable[[Any], Lines]) -> Lines:
    """`check` rechecks one of the answers, and gives its lines."""
    answers, axioms = document["without"], document["axioms"]
    require(answers.keys() == set(axioms), '"without" must have one answer for each axiom')
    for name in axioms:
        named = say.axioms_named([name], document, axioms)
        with about(f"without {name!r}"):
            _require_the_others(document, name, answers[name])
            for line in check(answers[name]):
                sentence = line.sentence if line.is_proved else of_answer(line.sentence, name)
                yield say.Line(
                    line.is_proved, sentence, line.brief and f"without {named}: {line.brief}"
                )
        if verdict := _VERDICTS.get(answers[name]["answer"]):
            size = say.counted(len(document["market"]["agents"]), "agent")
            where = f"for {size}, " * ("every_size" in document)
            yield say.proved(f"{where}the theorem {verdict} {named}")


def of_answer(unchecked: str, name: str) -> str:
    """Say which of the answers leaves something unchecked."""
    return f"{unchecked} (without {say.quoted(name)})"


def _require_the_others(document: Any, name: str, answer: Any) -> None:
    others = [each for each in document["axioms"] if each != name]
    require(answer["axioms"] == others, "the answer is not about the other axioms")
    ours, theirs = document.get("given", {}), answer.get("given", {})
    same = all(ours.get(each) == theirs.get(each) for each in others)
    require(same, "an axiom of the same name is another one")
    for key in _SETTING:
        require(answer.get(key) == document.get(key), f'the answer differs in "{key}"')
