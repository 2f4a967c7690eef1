"""Numbers all the markets of one size: by endowment, then by the agents' rankings, last first."""

from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement, pairwise, permutations
from math import comb
from operator import le, sub

from fttc_exact import InputError
from fttc_exact.model.random_markets import Ranking

Matrix = tuple[tuple[int, ...], ...]
Ranks = tuple[int, ...]  # the class of each house

_MOST_ENDOWMENT_TRIALS = 300_000


class Numbering:
    """Endowments are in multiples of 1/`parts`, or with None are equal.

    If `anonymous`, agents who own alike must be in order, and if `neutral`, houses that are owned
    alike. Any market can be renamed so that both hold at once.
    """

    def __init__(
        self,
        agents: int,
        houses: int,
        rankings: Iterable[Ranking],
        parts: int | None,
        anonymous: bool,
        neutral: bool,
    ) -> None:
        self._agents, self._houses, self._symmetric = agents, houses, anonymous and neutral
        self._rankings = {_ranks(ranking): ranking for ranking in rankings}
        self._ranks = list(self._rankings)
        self._matrices = [
            matrix
            for matrix in (
                _matrices(agents, houses, parts) if parts else [((1,) * houses,) * agents]
            )
            if (not anonymous or list(matrix) == sorted(matrix))
            and (not neutral or _columns(matrix) == sorted(_columns(matrix)))
        ]
        self._rank_numbers = {ranks: number for number, ranks in enumerate(self._ranks)}
        self._matrix_numbers = {matrix: number for number, matrix in enumerate(self._matrices)}
        self._alike = [
            (
                _equal_to_next(matrix) if anonymous else [],
                _equal_to_next(_columns(matrix)) if neutral else [],
            )
            for matrix in self._matrices
        ]
        self.size: int = len(self._matrices) * len(self._ranks) ** agents

    def market(self, number: int) -> tuple[list[Ranking], Matrix] | None:
        """The rankings and the endowment with this number, or None if they are not in order."""
        matrix, profile = self._parts(number)
        if not self._in_order(matrix, profile):
            return None
        return [self._rankings[ranks] for ranks in profile], self._matrices[matrix]

    def repeats_earlier(self, number: int) -> bool:
        """Whether a renaming of both agents and houses is in order, and has a lower number."""
        matrix, profile = self._parts(number)
        for order in permutations(range(self._houses)) if self._symmetric else ():
            renamed = sorted(
                (tuple(owns[j] for j in order), tuple(ranks[j] for j in order))
                for owns, ranks in zip(self._matrices[matrix], profile, strict=True)
            )
            counts, other_profile = zip(*renamed, strict=True)
            other = self._matrix_numbers.get(counts)
            if other is not None and self._in_order(other, other_profile):
                for ranks in reversed(other_profile):
                    other = other * len(self._ranks) + self._rank_numbers[ranks]
                if other < number:
                    return True
        return False

    def _parts(self, number: int) -> tuple[int, list[Ranks]]:
        options, profile = self._ranks, []
        for _ in range(self._agents):
            number, choice = divmod(number, len(options))
            profile.append(options[choice])
        return number, profile

    def _in_order(self, matrix: int, profile: Sequence[Ranks]) -> bool:
        equal_agents, equal_houses = self._alike[matrix]
        for i in equal_agents:
            if profile[i] > profile[i + 1]:
                return False
        for j in equal_houses:
            for ranks in profile:
                if ranks[j] > ranks[j + 1]:
                    return False
                if ranks[j] < ranks[j + 1]:
                    break
        return True


def _ranks(ranking: Ranking) -> Ranks:
    return tuple(k for _, k in sorted((h, k) for k, tier in enumerate(ranking) for h in tier))


def _matrices(agents: int, houses: int, parts: int) -> list[Matrix]:
    """All matrices of whole numbers whose columns add up to `parts`, with equal row sums."""
    too_many = InputError(
        "there are too many endowments to exhaust; lower --agents or --denominator"
    )
    each = parts * houses // agents
    if comb(houses + each - 1, each) > _MOST_ENDOWMENT_TRIALS // 10:
        raise too_many
    rows = [
        tuple(map(picks.count, range(houses)))
        for picks in combinations_with_replacement(range(houses), each)
    ]
    partial: list[tuple[Matrix, tuple[int, ...]]] = [((), (parts,) * houses)]
    for _ in range(agents - 1):
        if len(partial) * len(rows) > _MOST_ENDOWMENT_TRIALS:
            raise too_many
        partial = [
            ((*above, row), tuple(map(sub, left, row)))
            for above, left in partial
            for row in rows
            if all(map(le, row, left))
        ]
    return [(*above, left) for above, left in partial]


def _columns(rows: Matrix) -> list[tuple[int, ...]]:
    return list(zip(*rows, strict=True))


def _equal_to_next(lines: Sequence[tuple[int, ...]]) -> list[int]:
    return [k for k, (line, following) in enumerate(pairwise(lines)) if line == following]
