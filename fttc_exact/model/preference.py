"""Rankings with ties, and stochastic dominance (SD) between bundles."""

from collections.abc import Iterator, Mapping
from dataclasses import FrozenInstanceError, dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from operator import ge

from fttc_exact.errors import InputError, quoted
from fttc_exact.model.amounts import ZERO
from fttc_exact.model.pickles import PublicClass
from fttc_exact.model.read_only import ReadOnly

Bundle = Mapping[str, Fraction]


@dataclass(frozen=True, eq=False, repr=False)
class Preference:
    """Classes of equally liked houses, best first.

    In a `Market` the classes cover every house, and each is in the market's order of houses.
    """

    classes: tuple[tuple[str, ...], ...]

    def __post_init__(self) -> None:
        if type(self.classes) is not tuple or not {tuple}.issuperset(map(type, self.classes)):
            object.__setattr__(self, "classes", tuple(map(tuple, self.classes)))

    def __deepcopy__(self, memo: object) -> "Preference":
        return self

    def __reduce__(self) -> tuple[object, ...]:
        return PublicClass("Preference"), (self.classes,)

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update({key: value for key, value in state.items() if key != "rank"})

    def __eq__(self, other: object) -> bool:
        return self.classes == other.classes if isinstance(other, Preference) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.classes)

    def __repr__(self) -> str:
        return f"Preference(classes={self.classes!r})"

    @classmethod
    def parse(cls, text: str) -> "Preference":
        """Read a ranking such as "c > a ~ b"."""
        if not text.strip():
            return cls(())
        classes = tuple(tuple(map(str.strip, tier.split("~"))) for tier in text.split(">"))
        if any("" in tier for tier in classes):
            raise InputError(f"a house is missing beside > or ~ in {quoted(text)}")
        return cls(classes)

    @cached_property
    def rank(self) -> Mapping[str, int]:
        """Each house's class, counting from 0 for the best."""
        return ReadOnly({house: k for k, tier in enumerate(self.classes) for house in tier})

    @property
    def depth(self) -> int:
        """The number of classes."""
        return len(self.classes)

    def best_first(self) -> Iterator[tuple[str, ...]]:
        """The classes, for a mechanism that may need only the first few."""
        return iter(self.classes)

    def by_class(self, bundle: Bundle) -> list[Fraction]:
        """How much `bundle` gives of each class."""
        totals = [ZERO] * len(self.classes)
        for house, amount in bundle.items():
            totals[self.rank[house]] += amount
        return totals

    def cumulative(self, bundle: Bundle) -> list[Fraction]:
        """How much `bundle` gives of the best class, the best two, and so on."""
        return list(accumulate(self.by_class(bundle)))

    def sd_at_least(self, mine: Bundle, other: Bundle) -> bool:
        """Whether `mine` gives as much as `other` of every top set of houses.

        >>> Preference.parse("a > b").sd_at_least({"a": 1}, {"b": 1})
        True
        """
        return all(map(ge, self.cumulative(mine), self.cumulative(other)))

    def sd_better(self, mine: Bundle, other: Bundle) -> bool:
        """Whether `mine` is at least `other`, and gives more of some top set.

        >>> Preference.parse("a ~ b").sd_better({"a": 1}, {"b": 1})
        False
        """
        return self.sd_at_least(mine, other) and self.by_class(mine) != self.by_class(other)

    def to_list(self) -> list[str | list[str]]:
        """The JSON form: a name for a house on its own, a list for a tie."""
        return [tier[0] if len(tier) == 1 else list(tier) for tier in self.classes]

    def __str__(self) -> str:
        return " > ".join(" ~ ".join(tier) for tier in self.classes)


class LongRanking(Preference):
    """A strict ranking whose classes are made on demand, as that takes longer than FTTC does.

    `alone` has each house's class of one, which all of a market's rankings share.
    """

    order: tuple[str, ...]
    alone: Mapping[str, tuple[str, ...]]

    def __init__(self, order: tuple[str, ...], alone: Mapping[str, tuple[str, ...]]) -> None:
        vars(self).update(order=order, alone=alone)

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(f"cannot assign to field {name!r}")

    def __delattr__(self, name: str) -> None:
        raise FrozenInstanceError(f"cannot delete field {name!r}")

    @cached_property
    def classes(self) -> tuple[tuple[str, ...], ...]:
        return tuple(self.best_first())

    @property
    def depth(self) -> int:
        return len(self.order)

    def best_first(self) -> Iterator[tuple[str, ...]]:
        return map(self.alone.__getitem__, self.order)
