"""One time limit, shared by every phase of a command."""

from dataclasses import dataclass
from math import inf
from time import monotonic

from fttc_exact.errors import InputError

DEFAULT_SECONDS = 60


class OutOfTimeError(Exception):
    """The time limit passed before the work was done."""


@dataclass(frozen=True)
class Deadline:
    """A moment on the monotonic clock. The default never comes."""

    at: float = inf

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        """The deadline `seconds` from now; None sets no limit."""
        if seconds is not None and not seconds >= 0:
            raise InputError(f"the time limit must be zero or more seconds, not {seconds}")
        return cls() if seconds is None else cls(monotonic() + seconds)

    def remaining(self) -> float:
        """The seconds left, never below zero."""
        return max(0.0, self.at - monotonic())

    def check(self) -> None:
        """Raise `OutOfTimeError` once the deadline has passed."""
        if monotonic() >= self.at:
            raise OutOfTimeError

    def within(self, seconds: float) -> "Deadline":
        """The earlier of this deadline and `seconds` from now."""
        return Deadline(min(self.at, monotonic() + seconds))
