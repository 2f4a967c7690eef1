"""Profiles in which some rankings are masked, so that one call of an axiom stands for many.

A masked ranking tells only which of the other agents share it. If the axiom gives its clauses with
no further look, it gives the same however the masks are filled in. Equal treatment then needs a few
dozen calls for four agents, where there are 331,776 profiles.
"""

from collections.abc import Callable, Sequence
from typing import NoReturn

from counterexamples.prover.profiles.domain import Profile, Ranks
from counterexamples.prover.profiles.quick_calls import RememberingPreference
from fttc_exact import Preference


class MaskLifted(BaseException):
    """An axiom needs the ranking behind a mask. A user's `except Exception` lets this pass."""

    def __init__(self, mask: Ranks) -> None:
        self.mask = mask


def masks_for(profile: Profile) -> dict[Ranks, Ranks]:
    """A mask for each distinct ranking: one negative rank throughout, which no renaming changes."""
    return {ranks: (~k,) * len(ranks) for k, ranks in enumerate(dict.fromkeys(profile))}


def masks_in(profile: Profile) -> list[Ranks]:
    return [ranks for ranks in profile if ranks and ranks[0] < 0]


class MaskedProfile:
    """The `preferences` to give an axiom. `lifted` has each mask that it tried to look behind."""

    def __init__(self, profile: Profile, preference: Callable[[Ranks], Preference]) -> None:
        self.lifted: list[Ranks] = []
        masked = {mask: _MaskedPreference(mask, self) for mask in masks_in(profile)}
        self.preferences: Sequence[Preference] = [
            masked[ranks] if ranks in masked else preference(ranks) for ranks in profile
        ]


class _MaskedPreference(RememberingPreference):
    """All that a `Preference` knows comes from `classes`, so that is the one place to watch.

    As a subclass of the others, it is asked first when it is on the right of `==` too.
    """

    _mask: Ranks
    _profile: MaskedProfile

    def __init__(self, mask: Ranks, profile: MaskedProfile) -> None:
        vars(self).update(_mask=mask, _profile=profile)

    @property
    def classes(self) -> NoReturn:
        self._profile.lifted.append(self._mask)
        raise MaskLifted(self._mask)

    def __eq__(self, other: object) -> bool:
        if any(other is each for each in self._profile.preferences):
            return self is other
        return super().__eq__(other)

    __hash__ = Preference.__hash__
