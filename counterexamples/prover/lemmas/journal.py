"""A lemma search's visits, kept in a file so that a stopped one can go on.

The file has a line of JSON that says which question it is for, and then a line for each batch of
visits. Its bounds are only leads: any that a proof uses is derived again, exactly.
"""

import json
import os
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from counterexamples.prover.lemmas.quantities import Bounds, Quantities, exact
from counterexamples.prover.profiles.domain import Profile
from counterexamples.prover.profiles.question import Question
from fttc_exact import InputError
from fttc_exact.formats.files import write_whole

JOURNAL_FORMAT = "fttc-prove-checkpoint/1"


class VisitRecord(NamedTuple):
    """The bounds after a visit. It is `stale` if news arrived while it was under way."""

    profile: Profile
    after: Bounds | None
    stale: bool


class Journal:
    """The checkpoint of a lemma search."""

    def __init__(self, file: str, question: Question, quantities: Quantities) -> None:
        self._file, self._quantities, domain = file, quantities, question.domain
        self._rankings, self._agents = {*domain.rankings, *domain.start}, len(domain.market.agents)
        self._head = {
            "format": JOURNAL_FORMAT,
            "market": domain.market.to_dict(),
            "domain": domain.to_dict(),
            "axioms": [axiom.source or axiom.name for axiom in question.axioms],
        }

    def load(self) -> Iterator[VisitRecord]:
        """Any other file at this path is refused, and left as it is."""
        if not os.path.exists(self._file):
            write_whole(self._file, json.dumps(self._head).encode() + b"\n")
        number = 1
        try:
            with open(self._file, "r+b") as stream:
                if json.loads(first := stream.readline()) != self._head:
                    raise InputError("this is not a checkpoint of this question", file=self._file)
                whole = len(first)
                for line in stream:
                    if line.endswith(b"\n"):  # the last may have been cut short
                        number, whole = number + 1, whole + len(line)
                        yield from list(map(self._result, json.loads(line)))
                stream.truncate(whole)
        except OSError as error:
            raise InputError(f"cannot use the file: {error.strerror}", file=self._file) from None
        except InputError:
            raise
        except (ValueError, TypeError, IndexError, ArithmeticError, RecursionError):
            cause = (
                "the checkpoint is damaged" if number > 1 else "this is not a checkpoint of prove"
            )
            raise InputError(cause, f"line {number}", self._file) from None

    def add(self, results: Sequence[VisitRecord]) -> None:
        try:
            with open(self._file, "a", encoding="ascii") as stream:
                stream.write(
                    json.dumps(list(map(self._form, results)), separators=(",", ":")) + "\n"
                )
        except OSError as error:
            raise InputError(f"cannot write the file: {error.strerror}", file=self._file) from None

    def _form(self, result: VisitRecord) -> object:
        profile, after, stale = result
        if after is None:
            return profile, None, stale
        slots = self._quantities.telling(after).tolist()
        return profile, [(slot, str(exact(after[slot]))) for slot in slots], stale

    def _result(
        self, form: tuple[list[list[int]], list[tuple[int, str]] | None, bool]
    ) -> VisitRecord:
        ranks, bounds, stale = form
        profile, quantities = tuple(map(tuple, ranks)), self._quantities
        if len(profile) != self._agents or not self._rankings.issuperset(profile):
            raise ValueError
        if bounds is None:
            return VisitRecord(profile, None, stale)
        after = quantities.trivial.copy()
        for slot, bound in bounds:
            after[slot] = Fraction(*map(int, str(bound).split("/")))
        closed = np.where(quantities.is_cell, after, np.maximum(after, quantities.implied(after)))
        return VisitRecord(profile, closed, stale)
