"""A proof's document as one file for Coq, with its definitions and a `Theorem main`.

The file trusts nothing here. It builds each clause again from its own definitions, and checks the
refutation with a checker that it proves sound. docs/coq.md says how to read one.
"""

from counterexamples.coq.claim import read_claim
from counterexamples.coq.every_size import GeneralTheorem
from counterexamples.coq.theorem import CoqTheorem
from fttc_exact import InputError
from fttc_exact.errors import quoted

__all__ = ["coq_text"]


def coq_text(document: object) -> str:
    """A Coq file for the answer "proved" or "optimum" of `prove`, or "none" of `exists`.

    Any other document is an `InputError`. The proof is not rechecked here: that is left to Coq.
    """
    try:
        claim = read_claim(document)
        return (GeneralTheorem(claim) if claim.every_size else CoqTheorem(claim)).text()
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"{quoted(error.args[0])} is missing or unknown in the proof") from error
    except (TypeError, AttributeError, IndexError, ValueError) as error:
        raise InputError(f"the proof is malformed ({error!s:.120})") from error
