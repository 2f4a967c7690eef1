"""The rankings that an agent may have or report: all of one kind, or those that a user allows.

With an outside option a ranking has the accepted houses, then `(nothing)`, then the rest in a tie.

>>> [str(r) for r in PreferenceDomain(outside_option=True).rankings(["a", "b"])][1:4]
['b > a > (nothing)', 'a > (nothing) > b', 'b > (nothing) > a']
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import combinations, pairwise, permutations, product
from typing import TypeVar

from checkers.language.outside_option import Classes, cut_after
from checkers.language.user_clauses import AxiomError, blaming, place_of, require_arguments
from fttc_exact import InputError, Preference
from fttc_exact.deadline import check_time
from fttc_exact.errors import located, quoted, unknown_name
from fttc_exact.model.endow import NOTHING
from fttc_exact.model.random_markets import RANKING_KINDS, single_peaked
from fttc_exact.model.rankings import Rankings
from fttc_exact.stoppable import stoppable

House = TypeVar("House", str, int)
# What a user may give as a domain.
Allowed = str | Callable[[Preference], object] | Iterable[str | Preference] | None

_MOST_HOUSES_KEPT = 6  # up to here, the rankings are listed once and kept


@dataclass(frozen=True)
class RankingTest:
    """A user's function, which says whether a ranking is in the domain."""

    text: str
    function: Callable[[Preference], object]

    def __call__(self, ranking: Preference) -> bool:
        return stoppable(f"running {self.text}", partial(RankingTest._allows, self), ranking)

    def _allows(self, ranking: Preference) -> bool:
        with blaming(self.text, self.function):
            answer = self.function(ranking)
        if type(answer).__name__ not in ("bool", "bool_"):  # Python's or numpy's
            cause = f"{self.text} must return True or False, and returned {quoted(answer)}"
            raise AxiomError(cause, *place_of(self.function))
        return bool(answer)


@dataclass(frozen=True)
class RankingList:
    """The rankings of a domain, as a user wrote them."""

    rankings: tuple[Preference, ...]

    @property
    def text(self) -> str:
        return "; ".join(map(str, self.rankings))


@dataclass(frozen=True)
class PreferenceDomain:
    """A test keeps some rankings of the `kind`. A list is the domain, whatever the kind.

    With `only_fewer`, agents with 0-1 preferences misreport only by leaving out liked houses.
    """

    kind: str = "strict"
    outside_option: bool = False
    restriction: RankingTest | RankingList | None = None
    only_fewer: bool = False

    def __post_init__(self) -> None:
        if self.kind not in RANKING_KINDS:
            raise InputError(unknown_name("kind of preferences", self.kind, RANKING_KINDS))

    @property
    def named_houses(self) -> tuple[str, ...] | None:
        """The houses that a list of rankings names, sorted."""
        if not isinstance(self.restriction, RankingList):
            return None
        named = {house for ranking in self.restriction.rankings for house in ranking.rank}
        return tuple(sorted(named - {NOTHING}))

    def rankings(self, houses: Sequence[str]) -> Iterator[Preference]:
        """Each ranking once, with strict and long ones first."""
        if len(houses) <= _MOST_HOUSES_KEPT or isinstance(self.restriction, RankingList):
            return iter(_kept(self, tuple(houses)))
        return self._generated(houses)

    def allows(self, ranking: Preference, houses: Sequence[str]) -> bool:
        if isinstance(self.restriction, RankingList):
            return ranking in _kept(self, tuple(houses))
        classes = ranking.classes
        if self.outside_option:
            if (NOTHING,) not in classes[-2:]:
                return False
            classes = classes[: ranking.rank[NOTHING]]
        return self._is_of_kind(classes, houses) and (
            self.restriction is None or self.restriction(ranking)
        )

    def _is_of_kind(self, classes: Classes, houses: Sequence[str]) -> bool:
        if self.kind in ("ties", "0-1"):
            return self.kind == "ties" or len(classes) <= 2 - self.outside_option
        if any(len(tier) > 1 for tier in classes):
            return False
        places = [houses.index(house) for (house,) in classes]
        return self.kind == "strict" or all(
            max(places[:k]) - min(places[:k]) < k for k in range(1, len(places) + 1)
        )

    def _generated(self, houses: Sequence[str]) -> Iterator[Preference]:
        if self.outside_option:
            houses = [house for house in houses if house != NOTHING]
        if isinstance(self.restriction, RankingList):
            yield from dict.fromkeys(self._completed(r, houses) for r in self.restriction.rankings)
            return
        of_kind = _cut_rankings if self.outside_option else all_rankings
        found = False
        for ranking in map(Preference, of_kind(houses, self.kind)):
            if self.restriction is None or self.restriction(ranking):
                found = True
                yield ranking
        if self.restriction and not found:
            raise AxiomError(
                f"the domain is empty: {self.restriction.text} allows no ranking of the houses "
                f"{', '.join(houses)}",
                *place_of(self.restriction.function),
            )

    def _completed(self, ranking: Preference, houses: Sequence[str]) -> Preference:
        with located(f"the domain's ranking {quoted(str(ranking))}"):
            if not self.outside_option:
                return Rankings(houses).parse(ranking.classes)
            classes = ranking.classes if NOTHING in ranking.rank else (*ranking.classes, (NOTHING,))
            complete = Rankings([*houses, NOTHING]).parse(classes)
            if (NOTHING,) not in complete.classes:
                raise InputError(f"no house can be tied with {NOTHING}")
            return Preference(cut_after(complete.classes[: complete.rank[NOTHING]], houses))


@lru_cache(maxsize=32)
def _kept(domain: PreferenceDomain, houses: tuple[str, ...]) -> tuple[Preference, ...]:
    return tuple(domain._generated(houses))


def preference_domain(
    kind: str = "strict", domain: Allowed = None, outside_option: bool = False
) -> PreferenceDomain:
    """The domain meant by "rules.py:allowed", "a>b>c; b>a>c", a function or a list of rankings."""
    return PreferenceDomain(kind, outside_option, None if domain is None else _restriction(domain))


def _restriction(domain: Allowed) -> RankingTest | RankingList:
    text = getattr(domain, "__name__", "the domain")
    if isinstance(domain, str) and ":" in domain and not set(domain) & set(">;"):
        from checkers.user_code import load_object

        text, domain = domain, load_object(domain, "domain")  # type: ignore[assignment]
    if callable(domain):
        require_arguments(text, domain, "A domain", "preference")
        return RankingTest(text, domain)
    if isinstance(domain, str):
        domain = [part for part in domain.split(";") if part.strip()]
    if not isinstance(domain, Iterable):
        raise InputError(f"a domain is a function or a list of rankings, not {quoted(domain)}")
    if not (rankings := tuple(map(_ranking, domain))):
        raise InputError('the domain is empty. List its rankings, as in "a>b>c; b>a>c"')
    return RankingList(rankings)


def _ranking(written: object) -> Preference:
    if isinstance(written, Preference):
        return written
    if isinstance(written, str):
        return Preference.parse(written)
    if isinstance(written, list | tuple):
        tiers = (tier if isinstance(tier, list | tuple) else [tier] for tier in written)
        return Preference(tuple(tuple(map(str, tier)) for tier in tiers))
    raise InputError(f'{quoted(written)} in the domain is not a ranking, such as "a > b > c"')


def _cut_rankings(houses: Sequence[str], kind: str) -> Iterator[Classes]:
    for size in range(len(houses), 0, -1):
        if kind == "single-peaked":  # its best houses stand side by side
            subsets: Iterable[Sequence[str]] = (
                houses[k : k + size] for k in range(len(houses) - size + 1)
            )
        else:
            subsets = combinations(houses, size)
        for accepted in subsets:
            for classes in [(tuple(accepted),)] if kind == "0-1" else all_rankings(accepted, kind):
                yield cut_after(classes, houses)
    yield cut_after((), houses)


def all_rankings(houses: Sequence[House], kind: str) -> Iterator[tuple[tuple[House, ...], ...]]:
    """Every ranking of the kind, once each; strict ones come first."""
    if kind == "0-1":
        for size in range(1, len(houses) + 1):
            for liked in combinations(houses, size):
                yield tuple(filter(None, (liked, tuple(h for h in houses if h not in liked))))
    elif kind == "single-peaked":
        for steps in product((False, True), repeat=len(houses) - 1):
            yield tuple((houses[k],) for (k,) in single_peaked(steps))
    else:
        for ties in range(1 if kind == "strict" else len(houses)):
            yield from _with_ties(houses, ties)


def _with_ties(houses: Sequence[House], ties: int) -> Iterator[tuple[tuple[House, ...], ...]]:
    position = {house: index for index, house in enumerate(houses)}
    for order in permutations(houses):
        check_time()
        # A tie is written in the order of the houses, so that each stands once.
        rises = [k for k in range(1, len(order)) if position[order[k - 1]] < position[order[k]]]
        for joined in combinations(rises, ties):
            cuts = [k for k in range(len(order) + 1) if k not in joined]
            yield tuple(order[start:end] for start, end in pairwise(cuts))
