"""Numbers for clauses, by which those of two calls of an axiom are quickly compared."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import chain

from checkers.language.axiom import Cell
from checkers.language.facts import Fact
from checkers.language.linear import PARAMETER, Clause, Form, Number, Variable, condition, weighted

Option = tuple[frozenset[tuple[Variable | None, Number]], bool]

_MOST_REMEMBERED = 1 << 16


class ClauseNumbers:
    """Numbers clauses from 0. The order of options and of terms makes no difference."""

    def __init__(self) -> None:
        self._numbers: dict[frozenset[Option], int] = {}
        self._clauses: list[frozenset[Option]] = []
        self._of_condition = lru_cache(_MOST_REMEMBERED)(self._of_yielded)
        self.say_the_same = lru_cache(_MOST_REMEMBERED)(self._say_the_same)

    def of_conditions(self, yielded: Iterable[object]) -> frozenset[int]:
        return frozenset(chain.from_iterable(map(self._of_condition, yielded)))

    def of_facts(self, facts: Iterable[Fact]) -> frozenset[int]:
        return frozenset(self._of_clause(fact.options) for fact in facts)

    def renamed(self, cells: Mapping[Cell, Cell], number: int) -> int:
        """The clause after its cells take new names. A negative number stays as it is."""

        def moved(variable: Variable | None) -> Variable | None:
            if variable is None or variable[0] == PARAMETER:
                return variable
            return variable[0], *cells[variable[1:]]

        if number < 0:
            return number
        return self._number(
            (frozenset((moved(variable), factor) for variable, factor in terms), strict)
            for terms, strict in self._clauses[number]
        )

    def _say_the_same(self, ours: frozenset[int], theirs: frozenset[int]) -> bool:
        """Whether they differ only in how equations are put: a == b and a == c, or b == c."""
        mine, others = self._equations(ours), self._equations(theirs)
        return (
            ours.difference(mine) == theirs.difference(others)
            and _follow(mine.values(), others.values())
            and _follow(others.values(), mine.values())
        )

    def _equations(self, numbers: frozenset[int]) -> dict[int, Form]:
        """The clauses form >= 0 whose opposite, form <= 0, is there too."""
        found = {}
        for number in numbers:
            if number >= 0 and len(clause := self._clauses[number]) == 1:
                ((terms, strict),) = clause
                opposite = frozenset((variable, -factor) for variable, factor in terms), False
                if not strict and self._numbers.get(frozenset([opposite])) in numbers:
                    found[number] = dict(terms)
        return found

    def _of_yielded(self, yielded: object) -> list[int]:
        return list(map(self._of_clause, condition(yielded).clauses))

    def _of_clause(self, clause: Clause) -> int:
        return self._number((frozenset(form.items()), strict) for form, strict in clause)

    def _number(self, options: Iterable[Option]) -> int:
        if (clause := frozenset(options)) not in self._numbers:
            self._numbers[clause] = len(self._clauses)
            self._clauses.append(clause)
        return self._numbers[clause]


def _follow(equations: Iterable[Form], known: Iterable[Form]) -> bool:
    """Whether each equation, form == 0, is a weighted sum of the known ones."""
    pivots: dict[Variable | None, Form] = {}

    def rest(form: Form) -> Form:
        for pivot, row in pivots.items():
            if pivot in form:
                form = weighted([(1, form), (Fraction(-form[pivot], row[pivot]), row)])
        return form

    for form in known:
        if row := rest(form):
            pivots[next(iter(row))] = row
    return not any(map(rest, equations))
