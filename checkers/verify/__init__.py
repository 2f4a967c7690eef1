"""Rechecks the certificates in a JSON document, by arithmetic alone.

This folder imports only the standard library and shares no code with the checkers, so it can be
audited, or copied out and run, on its own. docs/certificates.md specifies what it accepts.
"""

from typing import Any

from .setting import InvalidError

__all__ = ["InvalidError", "recheck", "verify"]


def verify(document: Any) -> bool:
    """Whether every certificate in a report, or in any JSON that `fttc` prints, is valid."""
    try:
        recheck(document)
    except InvalidError:
        return False
    return True


def recheck(document: Any) -> list[str]:
    """One line for each thing proved. Raises `InvalidError`, with the cause, if one is not."""
    from .documents import recheck_document

    try:
        return recheck_document(document.to_dict() if hasattr(document, "to_dict") else document)
    except KeyError as error:
        raise InvalidError(f"{error!s:.80} is missing or unknown") from error
    except (TypeError, AttributeError, IndexError, ValueError, RecursionError) as error:
        raise InvalidError(f"the document is malformed ({error!s:.120})") from error
