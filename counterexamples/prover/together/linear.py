"""The clauses of an encoding that have no cases, as one linear program.

The mean of a mechanism's renamings meets each such clause and each lemma, if the mechanism does.
So under any symmetry that the axioms ignore, the program bounds all mechanisms. Its solution may be
a table, and its dual is a proof. Floats find both, and both are then checked exactly.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from checkers.existence.refutation import NO_PROFILE, Absurd, Placed, Refutation, signed_unknown
from checkers.language.linear import Form, Inequality, Number, Variable, weighted
from checkers.programs.inequalities import HalfSpace, SumProgram, least_point
from counterexamples.prover.profiles.renaming import renaming_facts
from counterexamples.prover.together.encoding import Encoding, Solution, Wish
from fttc_exact.model.amounts import common_denominator

_MOST_MEMBERS_IN_A_PART = 300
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
        self._best = least_point(len(self._place), self._rows, cost)

    @classmethod
    def without_cases(cls, encoding: Encoding) -> "LinearProgram":
        plain = (k for k, placed in enumerate(encoding.facts) if len(placed.fact.options) == 1)
        return cls(encoding, {k: (*encoding.clauses[k], _FALSE)[0] for k in plain})

    @property
    def is_unbounded(self) -> bool:
        return self._best is None

    def solution(self) -> Solution | None:
        """A best one, in which a strict inequality may be level. None if there is none at all."""
        if self._best is None or self._best.point is None:
            return None
        return self._encoding.solution(dict(zip(self._place, self._best.point, strict=True)))

    def refutation(self, wish: Wish | None = None) -> Refutation | None:
        """Why there is no solution, or none with the wished fact, in the encoding's numbers."""
        encoding, rows = self._encoding, self._rows.copy()
        facts, wished = [encoding.facts[k] for k in self._numbers], [len(rows)] if wish else []
        if wish:
            facts.append(Placed(wish.fact, encoding.number(wish.profile)))
            rows += map(self._row, encoding.clause(wish.fact, facts[-1].profile))
        for chosen in self._growing_parts():
            if weights := _absurd_sum({k: rows[k] for k in (*chosen, *wished)}):
                break
        else:
            return None
        terms: list[tuple[Placed, Number]] = [(facts[k], weight) for k, weight in weights.items()]
        terms += list(self._joining(weighted((w, each.options()[0].form) for each, w in terms)))
        scale = common_denominator(Fraction(weight) for _, weight in terms)
        absurd = Absurd({k: int(weight * scale) for k, (_, weight) in enumerate(terms)})
        return Refutation([placed for placed, _ in terms], [absurd])

    def _growing_parts(self) -> Iterator[list[int]]:
        """The rows of ever more members, since few make a short proof. Last, those of the dual."""
        encoding, count = self._encoding, 1
        order = {member: k for k, member in enumerate(encoding.members)}
        place = [order[encoding.symmetry.representative(p)[0]] for p in encoding.profiles]
        latest = [max(map(place.__getitem__, encoding.facts[k].profiles)) for k in self._numbers]
        while count < min(2 * len(order), _MOST_MEMBERS_IN_A_PART):
            yield [k for k, last in enumerate(latest) if last < count]
            count *= 2
        yield self._best.binding if self._best else []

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


def _absurd_sum(rows: Mapping[int, HalfSpace]) -> dict[int, int] | None:
    """Whole weights for some of these rows, by their keys."""
    place: dict[int, int] = {}
    renumbered = [
        row._replace(unknowns=tuple(place.setdefault(j, len(place)) for j in row.unknowns))
        for row in rows.values()
    ]
    program, keys = SumProgram(len(place), runs_once=True), list(rows)
    weights = program.solve(list(map(program.add, renumbered))) if rows else None
    return weights and {keys[k]: weight for k, weight in weights.items()}
