"""Profiles in which some rankings are masked, so that one call of an axiom stands for many.

A masked ranking tells only which of the other agents share it. If the axiom gives its clauses with
no further look, it gives the same however the masks are filled in. Equal treatment then needs a few
dozen calls for four agents, where there are 331,776 profiles.
"""

from collections.abc import Callable, Sequence
from typing import NoReturn

from counterexamples.prover.profiles.domain import Profile, Ranks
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
        masked = {mask: _masked(_MaskedClasses(mask, self)) for mask in masks_in(profile)}
        self.preferences: Sequence[Preference] = [
            masked[ranks] if ranks in masked else preference(ranks) for ranks in profile
        ]


class _MaskedClasses:
    """Stands in for a ranking's `classes`, from which a `Preference` works out all that it says.

    It can be compared with the other rankings of its profile. Any other use lifts the mask, or
    raises a `TypeError`.
    """

    def __init__(self, mask: Ranks, profile: MaskedProfile) -> None:
        self._mask, self._profile = mask, profile

    def __eq__(self, other: object) -> bool:
        if not any(other is each.classes for each in self._profile.preferences):
            self._lift()
        return self is other

    def _lift(self, *_: object) -> NoReturn:
        self._profile.lifted.append(self._mask)
        raise MaskLifted(self._mask)

    __iter__ = __len__ = __getitem__ = __hash__ = __repr__ = __getattr__ = __reduce_ex__ = _lift
    __class__ = property(_lift)  # `isinstance` asks for it


def _masked(classes: _MaskedClasses) -> Preference:
    preference = object.__new__(Preference)
    vars(preference).update(classes=classes)
    return preference
