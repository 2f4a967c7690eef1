"""Refutes facts with z3, which finds both the cases and the sums exactly."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import gcd

from checkers.existence.cases import Choice, refute_by_cases
from checkers.existence.refutation import Absurd, Placed, Refutation, Split, Step
from checkers.existence.z3_clauses import ClauseSolver, linear_solver, linear_text
from checkers.language.linear import Inequality, Number, Variable
from fttc_exact.model.amounts import common_denominator


def refute(facts: Sequence[Placed], first: int, context: object) -> Refutation:
    """The proof that `facts` contradict each other. The `first` are split on before any other."""
    refuter = _Refuter(facts, first, context)
    return Refutation.of(facts, refute_by_cases(refuter.clauses, refuter.judge))


class _Refuter:
    def __init__(self, facts: Sequence[Placed], first: int, context: object) -> None:
        self.clauses = [placed.options() for placed in facts]
        self.first = first
        self.solver = ClauseSolver(context)
        self.solve_weights = linear_solver(len(facts), context)
        self.numbers = [[self.solver.add([option]) for option in c] for c in self.clauses]
        self.clause_of = {n: k for k, numbers in enumerate(self.numbers) for n in numbers}
        self.plain = {k: 0 for k, clause in enumerate(self.clauses) if len(clause) == 1}

    def judge(self, cases: Choice) -> Step:
        choice = self.plain | cases
        if self._solve(choice):
            return Split(self._best_split(choice))
        conflict = (self.clause_of[number] for number in self.solver.conflict())
        return self._absurd_sum({k: self.clauses[k][choice[k]] for k in conflict})

    def _absurd_sum(self, conflict: Mapping[int, Inequality]) -> Absurd:
        columns: dict[Variable | None, dict[str, Number]] = defaultdict(dict)
        for k, inequality in conflict.items():
            for variable, factor in inequality.form.items():
                columns[variable][f"w{k}"] = factor
        strict = {f"w{k}": 1 for k, inequality in conflict.items() if inequality.strict}
        text = [f"(assert (>= w{k} 0))" for k in conflict]
        text += [f"(assert (<= {linear_text(column)} 0.0))" for column in columns.values()]
        text.append(f"(assert (>= (- {linear_text(strict)} {linear_text(columns[None])}) 1.0))")
        values = self.solve_weights("".join(text))
        assert values, "by Farkas's lemma, a conflict has weights"
        weights = {k: values[k] for k in sorted(conflict) if values.get(k)}
        scale = common_denominator(weights.values())
        divisor = gcd(*(int(weight * scale) for weight in weights.values()))
        return Absurd({k: int(weight * scale) // divisor for k, weight in weights.items()})

    def _solve(self, choice: Choice) -> bool:
        return self.solver.solve(self.numbers[k][option] for k, option in choice.items())

    def _best_split(self, choice: Choice) -> int:
        """The next of the first, or else the broken clause with the fewest options possible."""
        for k in range(self.first):
            if k not in choice:
                return k
            if choice[k] == 0:  # that this holding is zero is still being shown
                break
        point = self.solver.solution()
        broken = [
            k
            for k, clause in enumerate(self.clauses)
            if k not in choice and not any(o.holds(lambda v: point.get(v, 0)) for o in clause)
        ]
        if len(broken) == 1:
            return broken[0]
        return min(
            broken,
            key=lambda k: sum(self._solve({**choice, k: o}) for o in range(len(self.clauses[k]))),
        )
