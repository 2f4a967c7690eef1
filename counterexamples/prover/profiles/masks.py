"""Profiles in which some rankings are masked, so that one call of an axiom stands for many.

A masked ranking tells only which of the other agents share it. If the axiom gives its clauses with
no further look, it gives the same however the masks are filled in. Equal treatment then needs a few
dozen calls for four agents, where there are 331,776 profiles.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from checkers.language.outside_option import Classes
from counterexamples.prover.profiles.domain import Profile, Ranks
from fttc_exact import Preference


def masks_for(profile: Profile) -> dict[Ranks, Ranks]:
    """A mask for each distinct ranking: one negative rank throughout, which no renaming changes."""
    return {ranks: (~k,) * len(ranks) for k, ranks in enumerate(dict.fromkeys(profile))}


def masks_in(profile: Profile) -> list[Ranks]:
    return [ranks for ranks in profile if ranks and ranks[0] < 0]


class MaskedProfile:
    """The `preferences` to give an axiom. `lifted` has each mask that it looked behind.

    Behind each is one of the `fillings`, so the axiom gets a true profile whatever it does.
    """

    def __init__(
        self, profile: Profile, fillings: Iterable[Ranks], preference: Callable[[Ranks], Preference]
    ) -> None:
        self.lifted: set[Ranks] = set()
        unused = (ranks for ranks in fillings if ranks not in profile)
        masked = {
            mask: _with_classes(_MaskedClasses(preference(next(unused)).classes, mask, self))
            for mask in dict.fromkeys(masks_in(profile))
        }
        self.preferences: Sequence[Preference] = [
            masked[ranks] if ranks in masked else preference(ranks) for ranks in profile
        ]


class _MaskedClasses:
    """Stands in for a ranking's `classes`, from which a `Preference` works out all that it says.

    It can be compared with the other rankings of its profile. Any other use lifts the mask, or
    raises a `TypeError`.
    """

    def __init__(self, classes: Classes, mask: Ranks, profile: MaskedProfile) -> None:
        self._classes, self._mask, self._profile = classes, mask, profile

    def _look(self) -> Classes:
        self._profile.lifted.add(self._mask)
        return self._classes

    def __eq__(self, other: object) -> bool:
        if any(other is each.classes for each in self._profile.preferences):
            return self is other
        return self._look() == other

    def __hash__(self) -> int:
        return hash(self._look())

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        return iter(self._look())

    def __len__(self) -> int:
        return len(self._look())

    def __getitem__(self, index: int) -> tuple[str, ...]:
        return self._look()[index]

    def __repr__(self) -> str:
        return repr(self._look())

    def __getattr__(self, name: str) -> object:
        return getattr(self._look(), name)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self._look(),)

    __class__ = property(lambda self: type(self._look()))  # `isinstance` asks for it


def _with_classes(classes: _MaskedClasses) -> Preference:
    preference = object.__new__(Preference)
    vars(preference).update(classes=classes)
    return preference
