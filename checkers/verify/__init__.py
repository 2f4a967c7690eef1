"""Rechecks a JSON document by arithmetic alone, and says what it proves and what it only asserts.

This folder imports only the standard library and shares no code with the checkers, so it can be
audited, or copied out and run, on its own. docs/certificates.md specifies what it accepts. Truth
rests on `kernel/`. Around it, from `documents.py` on, each format is a shape and a check that
yields a line for all that it asserts.
"""

from typing import Any

from .answer import Answer, InvalidError, SpelledOut

__all__ = ["Answer", "InvalidError", "examine", "recheck", "spell_out", "unchecked_in", "verify"]

_MALFORMED = TypeError, AttributeError, LookupError, ValueError, ArithmeticError, RecursionError


def verify(document: Any) -> bool:
    """Whether a report, or any JSON that `fttc` prints, is valid. `examine` says what it proves."""
    try:
        examine(document)
    except InvalidError:
        return False
    return True


def recheck(document: Any) -> list[str]:
    """One line for each thing proved. Raises `InvalidError`, with the cause, if one is not."""
    return examine(document).rechecked


def examine(document: Any, market: Any = None) -> Answer:
    """The `statements` and the `unchecked` of a valid document. Otherwise raises `InvalidError`.

    The document must be about `market`, if that is given: a market, or a report that holds one.
    """
    from .documents import answer_for

    plain = [each.to_dict() if hasattr(each, "to_dict") else each for each in (document, market)]
    try:
        return answer_for(*plain)
    except KeyError as error:
        raise InvalidError(f"{error!s:.80} is missing or unknown") from error
    except _MALFORMED as error:
        raise InvalidError(f"the document is malformed ({error!s:.120})") from error


def unchecked_in(document: Any) -> list[str]:
    """What `examine` would leave unchecked in an answer of `prove`. This rechecks nothing."""
    from .mechanisms.independence import of_answer
    from .mechanisms.labels import taken_on_trust
    from .mechanisms.question import Question
    from .statements import users_axioms

    on_trust = taken_on_trust(document, Question(document)) if "domain" in document else ()
    own = [line.sentence for line in (*on_trust, *users_axioms(document))]
    answers = document.get("without", {}).items()
    inner = ((line, name) for name, answer in answers for line in unchecked_in(answer))
    return own + [of_answer(line, name) for line, name in inner if line not in own]


def spell_out(document: Any) -> SpelledOut:
    """Recheck a document's proof, and give the inequalities that its clauses stand for."""
    from .spelling import spelled_out

    return spelled_out(document)
