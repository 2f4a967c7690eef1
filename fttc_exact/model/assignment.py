"""Who holds how much of each house."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass, replace
from fractions import Fraction
from functools import cached_property

from fttc_exact.model.amounts import ZERO, format_amount
from fttc_exact.model.limits import Limit
from fttc_exact.model.notebook import amounts_html
from fttc_exact.model.pickles import PublicClass, restore
from fttc_exact.model.preference import Bundle
from fttc_exact.model.read_only import ReadOnly, distinct_rows, read_only_rows


@dataclass(frozen=True)
class Snapped:
    """How far an assignment was moved from the rounded amounts that it was given as."""

    precision: Fraction
    largest_change: Fraction

    def to_dict(self) -> dict[str, str]:
        """The JSON form."""
        return {key: format_amount(amount) for key, amount in vars(self).items()}


@dataclass(frozen=True, eq=False)
class Assignment(Mapping[str, Bundle]):
    """A matrix of exact amounts: `x[agent][house]` is a Fraction, zero included.

    `held` has every agent, in the market's order, with its positive amounts alone.
    `x[agent]` is a fresh copy of a row. `Market.assignment` builds one from unchecked data.
    `limits` are those of its market, which a lottery over it must keep.
    """

    houses: tuple[str, ...]
    held: Mapping[str, Bundle]
    snapped: Snapped | None = None
    limits: tuple[Limit, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "houses", tuple(self.houses))
        object.__setattr__(self, "held", read_only_rows(self.held))
        if isinstance(self.snapped, tuple):  # as a pickle holds it
            object.__setattr__(self, "snapped", Snapped(*self.snapped))
        if self.limits:
            object.__setattr__(self, "limits", tuple(map(Limit._make, self.limits)))

    def __reduce__(self) -> tuple[object, ...]:
        rows = {key: dict(row) for key, row in distinct_rows(self.held).items()}
        held = {agent: rows[id(row)] for agent, row in self.held.items()}
        snapped, limits = self.snapped and astuple(self.snapped), tuple(map(tuple, self.limits))
        return PublicClass("Assignment"), (self.houses, held, snapped, limits)

    __setstate__ = restore

    def __deepcopy__(self, memo: object) -> "Assignment":
        return self

    def __getitem__(self, agent: str) -> Bundle:
        return {**self._empty_row, **self.held[agent]}

    def __iter__(self) -> Iterator[str]:
        return iter(self.held)

    def __len__(self) -> int:
        return len(self.held)

    def __contains__(self, agent: object) -> bool:
        return agent in self.held

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Assignment):
            return self.held == other.held
        return super().__eq__(other)

    def __hash__(self) -> int:
        # A Fraction's own hash is slow, and the numerators tell most assignments apart.
        cells = (
            (i, h, units.numerator) for i, row in self.held.items() for h, units in row.items()
        )
        return hash(frozenset(cells))

    def __repr__(self) -> str:
        return f"Assignment({self.to_dict()})"

    def rows(self) -> list[list[Fraction]]:
        """The full matrix, agents down and houses across."""
        return [[row.get(house, ZERO) for house in self.houses] for row in self.held.values()]

    def in_house_order(self) -> "Assignment":
        """The same amounts, with each row in the order of the houses."""
        position = {house: index for index, house in enumerate(self.houses)}
        ordered = {
            key: {house: row[house] for house in sorted(row, key=position.__getitem__)}
            for key, row in distinct_rows(self.held).items()
        }
        return replace(self, held={agent: ordered[id(row)] for agent, row in self.held.items()})

    def to_dict(self) -> dict[str, dict[str, str]]:
        """The JSON form: amounts as text, in the order of the houses, zeros left out."""
        position = {house: index for index, house in enumerate(self.houses)}
        written = {
            key: {h: format_amount(row[h]) for h in sorted(row, key=position.__getitem__)}
            for key, row in distinct_rows(self.held).items()
        }
        return {agent: written[id(row)].copy() for agent, row in self.held.items()}

    def _repr_html_(self) -> str:
        return amounts_html(self.houses, self.held)

    @cached_property
    def _empty_row(self) -> Bundle:
        return ReadOnly(dict.fromkeys(self.houses, ZERO))


def pooled(bundles: Iterable[Bundle]) -> dict[str, Fraction]:
    """The sum of some bundles."""
    # Integer sums for each denominator are several times faster than adding Fractions.
    numerators: dict[tuple[str, int], int] = {}
    for bundle in bundles:
        for house, amount in bundle.items():
            key = house, amount.denominator
            numerators[key] = numerators.get(key, 0) + amount.numerator
    pool: dict[str, Fraction] = {}
    for (house, denominator), numerator in numerators.items():
        part = Fraction(numerator, denominator)
        pool[house] = pool[house] + part if house in pool else part
    return pool


def pooled_rows(rows: Mapping[str, Bundle]) -> dict[str, Fraction]:
    """The sum of all agents' rows. One that stands many times is read once."""
    holders = Counter(map(id, rows.values()))
    return pooled(
        row if holders[key] == 1 else {house: holders[key] * units for house, units in row.items()}
        for key, row in distinct_rows(rows).items()
    )
