"""The clauses of an encoding that have no cases, as one linear program.

The mean of a mechanism's renamings meets each such clause and each lemma, if the mechanism does.
So under any symmetry that the axioms ignore, the program bounds all mechanisms. Its solution may be
a table, and its dual is a proof. Floats find both, and both are then checked exactly.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from checkers.existence.refutation import NO_PROFILE, Absurd, Placed, Refutation, signed_unknown
from checkers.language.linear import Form, Inequality, Number, Variable, weighted
from checkers.programs.inequalities import HalfSpace, SumProgram, least_vertex
from counterexamples.prover.profiles.renaming import renaming_facts
from counterexamples.prover.together.encoding import Encoding, Solution, Wish
from fttc_exact.model.amounts import common_denominator

_MOST_ROWS_TO_DROP_FROM = 150
_FALSE = Inequality({None: -1})


class LinearProgram:
    """Inequalities in an encoding's unknowns, solved for the parameter's best value."""

    def __init__(self, encoding: Encoding, inequalities: Mapping[int, Inequality]) -> None:
        """A refutation needs each inequality to have the number of the clause that it says."""
        self._encoding, self._numbers = encoding, list(inequalities)
        self._place: dict[Variable, int] = {}
        self._rows = list(map(self._row, inequalities.values()))
        objective = encoding.question.objective
        gain = signed_unknown(objective.parameter) if objective else {}
        cost = self._row(Inequality(weighted([(-objective.sign if objective else 0, gain)])))
        self._vertex = least_vertex(len(self._place), self._rows, cost)

    @classmethod
    def without_cases(cls, encoding: Encoding) -> "LinearProgram":
        plain = (k for k, placed in enumerate(encoding.facts) if len(placed.fact.options) == 1)
        return cls(encoding, {k: (*encoding.clauses[k], _FALSE)[0] for k in plain})

    @property
    def is_unbounded(self) -> bool:
        return self._vertex is None

    def solution(self) -> Solution | None:
        """A best one, in which a strict inequality may be level. None if there is none at all."""
        if self._vertex is None or self._vertex.point is None:
            return None
        return self._encoding.solution(dict(zip(self._place, self._vertex.point, strict=True)))

    def refutation(self, wish: Wish | None = None) -> Refutation | None:
        """Why there is no solution, or none with the wished fact, in the encoding's numbers."""
        encoding, binding = self._encoding, self._vertex.binding if self._vertex else []
        facts = [encoding.facts[self._numbers[k]] for k in binding]
        rows = [self._rows[k] for k in binding]
        if wish:
            facts.append(Placed(wish.fact, encoding.number(wish.profile)))
            rows += map(self._row, encoding.clause(wish.fact, facts[-1].profile))
        program = SumProgram(len(self._place))
        if (weights := program.solve(list(map(program.add, rows)))) is None:
            return None
        if len(weights) <= _MOST_ROWS_TO_DROP_FROM:
            weights = program.fewest(weights)
        terms: list[tuple[Placed, Number]] = [(facts[k], weight) for k, weight in weights.items()]
        terms += list(self._joining(weighted((w, each.options()[0].form) for each, w in terms)))
        scale = common_denominator(Fraction(weight) for _, weight in terms)
        absurd = Absurd({k: int(weight * scale) for k, (_, weight) in enumerate(terms)})
        return Refutation([placed for placed, _ in terms], [absurd])

    def _joining(self, total: Form) -> Iterator[tuple[Placed, Number]]:
        """Facts of symmetry that move each term of a sum to the cell whose unknown it shares."""
        encoding, market = self._encoding, self._encoding.question.domain.market
        for variable, factor in total.items():
            if variable is None or variable[0] == NO_PROFILE:
                continue
            number, cell = variable[0], variable[1:]
            member, renaming = encoding.symmetry.representative(encoding.profiles[number])
            if earlier := encoding.same_cells(member).get(renaming.cells(market)[cell]):
                renaming = renaming.then(earlier[1].inverse())
            if renaming != encoding.symmetry.identity:
                bound = "at most" if factor > 0 else "at least"
                wanted = {"agent": cell[0], "house": cell[1], "bound": bound}.items()
                facts = renaming_facts(market, renaming, ())
                fact = next(each for each in facts if wanted <= each.fields.items())
                yield Placed(fact, number, encoding.number(member)), max(factor, -factor)

    def _row(self, inequality: Inequality) -> HalfSpace:
        form, place = inequality.form, self._place
        terms = {place.setdefault(v, len(place)): factor for v, factor in form.items() if v}
        return HalfSpace(tuple(terms), tuple(terms.values()), form.get(None, 0), inequality.strict)
