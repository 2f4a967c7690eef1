"""From rankings as people write them to complete preferences over a market's houses."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from itertools import chain, filterfalse

from fttc_exact.errors import InputError, quoted, unknown_name
from fttc_exact.model.preference import LongRanking, Preference
from fttc_exact.model.read_only import ReadOnly

_LONG = 100


def parse_name(value: object, kind: str) -> str:
    """The name of an agent or a house: text, or a whole number read as its digits."""
    if isinstance(value, int | Decimal) and not isinstance(value, bool) and -1e18 < value < 1e18:
        return str(value)
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{quoted(value)} is not a name. Each {kind} needs some text.")
    if not value.isascii() and any("\ud800" <= letter <= "\udfff" for letter in value):
        raise InputError(f"the {kind} name {ascii(value)[:60]} is not valid Unicode")
    return value


class Rankings:
    """Builds the preferences of one market. Equal ones come back as one shared object.

    With `kind="agent"` it builds priorities, and the "houses" that it ranks are the agents.
    """

    def __init__(self, houses: Sequence[str], kind: str = "house") -> None:
        self._houses, self._kind = houses, kind
        self._position = {house: index for index, house in enumerate(houses)}
        self._alone: dict[str, tuple[str, ...]] = {house: (house,) for house in houses}
        self._all, self._read_only_alone = frozenset(houses), ReadOnly(self._alone)
        self._long: dict[tuple[str, ...], LongRanking] = {}
        self._shared: dict[tuple[object, ...], list[Preference]] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._position

    def member(self, value: object) -> str:
        """The house that `value` names."""
        if isinstance(value, str) and value in self._position:
            return value
        name = parse_name(value, self._kind)
        if name not in self._position:
            raise InputError(unknown_name(self._kind, name, self._houses))
        return name

    def parse(self, ranking: object) -> Preference:
        """Read "c > a ~ b" or ["c", ["a", "b"]]. Houses left out tie last."""
        return self.parse_listed(ranking)[0]

    def parse_listed(self, ranking: object) -> tuple[Preference, int | None]:
        """The same, with the number of classes that were listed if any house was left out."""
        if isinstance(ranking, str):
            ranking = self._split(ranking)
        if not isinstance(ranking, list | tuple):
            raise InputError(
                f'{quoted(ranking)} is not a ranking. Write "c > a ~ b" or ["c", ["a", "b"]].'
            )
        if len(ranking) == len(self._houses) >= _LONG and (long := self._permutation(ranking)):
            return long, None
        classes: tuple[tuple[str, ...], ...]
        unranked: Collection[str]
        try:  # the common strict ranking needs no loop in Python
            unranked = rest = self._alone.copy()
            classes = tuple(map(rest.pop, ranking))
        except (KeyError, TypeError):
            classes = tuple(filter(None, map(self._class, ranking)))
            ranked = set(chain.from_iterable(classes))
            if len(ranked) < sum(map(len, classes)):
                twice = first_repeat(list(chain.from_iterable(classes)))
                raise InputError(f"{self._kind} {quoted(twice)} is ranked twice") from None
            left_out = () if len(ranked) == len(self._houses) else self._houses
            unranked = tuple(filterfalse(ranked.__contains__, left_out))
        if unranked:
            return self._share((*classes, tuple(unranked))), len(classes)
        return self._share(classes), None

    def demote(self, preference: Preference, *groups: Collection[str]) -> Preference:
        """Move each group of houses to the bottom in turn, keeping the order within it."""
        classes = preference.classes
        for group in filter(None, groups):
            kept = [tuple(filterfalse(group.__contains__, tier)) for tier in classes]
            moved = [
                tuple(filter(group.__contains__, tier)) if rest else tier
                for tier, rest in zip(classes, kept, strict=True)
            ]
            classes = tuple(filter(None, kept + moved))
        return preference if classes is preference.classes else self._share(classes)

    def _permutation(self, ranking: Sequence[str]) -> Preference | None:
        """As many names as houses, with no house missing, are each house once."""
        order = tuple(ranking)
        try:
            if self._all.difference(order):
                return None
        except TypeError:  # a tie, or no name
            return None
        known = self._long.get(order[:24])
        if known is None or known.order != order:
            known = self._long[order[:24]] = LongRanking(order, self._read_only_alone)
        return known

    def _split(self, text: str) -> Sequence[object]:
        if text in self._position:
            return [text]
        names = list(map(str.strip, text.split(">")))
        return names if "~" not in text and all(names) else Preference.parse(text).classes

    def _class(self, tier: object) -> tuple[str, ...]:
        if not isinstance(tier, list | tuple):
            return self._alone[self.member(tier)]
        try:
            return tuple(sorted(tier, key=self._position.__getitem__))
        except (KeyError, TypeError):
            return tuple(sorted(map(self.member, tier), key=self._position.__getitem__))

    def _share(self, classes: tuple[tuple[str, ...], ...]) -> Preference:
        # Hashing a whole long ranking would cost as much as reading it.
        alike = self._shared.setdefault(classes[:24], [])
        for known in alike:
            if known.classes == classes:
                return known
        preference = Preference(classes)
        if len(alike) < 8:
            alike.append(preference)
        return preference


def first_repeat(names: Sequence[str]) -> str | None:
    """The first name that stands twice, if any does."""
    seen: set[str] = set()
    for name in names:
        if name in seen:
            return name
        seen.add(name)
    return None
