"""Clauses of linear inequalities in z3, which solves them in exact arithmetic.

They are handed over as SMT-LIB text, many times faster than through z3's Python operators.
Variables are named by number, so no user's text reaches the solver.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from decimal import Decimal
from fractions import Fraction
from functools import cache
from os import getpid
from typing import Any

import z3

from checkers.language.linear import Inequality, Number, Variable
from fttc_exact.deadline import LimitReachedError, check_time, out_of_time, seconds_left
from fttc_exact.model.amounts import format_amount

_LONGEST_TIMEOUT = 2**31 - 1
_SECONDS_BETWEEN_LOOKS = 0.05  # on Windows, a wait without end would miss Ctrl-C


def satisfiable(solver: Any, assumptions: Sequence[Any] = ()) -> bool:
    """z3's answer. If it has none: `OutOfTimeError`, or `LimitReachedError` for another cause.

    Left to itself z3 takes Ctrl-C over, and can lose it. So it runs in a thread of its own.
    """
    check_time()
    solver.set(ctrl_c=False, timeout=int(min(seconds_left() * 1000 + 1, _LONGEST_TIMEOUT)))
    switches = (z3.Ast * len(assumptions))(*(each.ast for each in assumptions))
    arguments = solver.ctx.ref(), solver.solver, len(assumptions), switches
    running = _threads(getpid()).submit(z3.Z3_solver_check_assumptions, *arguments)
    try:
        while not wait([running], _SECONDS_BETWEEN_LOOKS).done:
            check_time()
    finally:
        while not running.done():
            solver.ctx.interrupt()
            wait([running], _SECONDS_BETWEEN_LOOKS)
    if (answer := running.result()) == z3.Z3_L_UNDEF:
        # z3 says "canceled" for more causes than time, so the clock is asked first.
        if (reason := solver.reason_unknown()) == "timeout" or not seconds_left():
            raise out_of_time()
        raise LimitReachedError(f"z3 gave up: {reason}")
    return bool(answer == z3.Z3_L_TRUE)


def solve_text(text: str, logic: str) -> dict[int, Fraction] | None:
    """A solution of a problem in SMT-LIB whose variables are w0, w1, ..., if it has one."""
    return _solved(z3.SolverFor(logic, ctx=z3.Context()), text)


def linear_solver(variables: int, context: Any) -> Callable[[str], dict[int, Fraction] | None]:
    """`solve_text` for many small problems in real variables, which it declares once for all."""
    solver = z3.SolverFor("QF_LRA", ctx=context)
    solver.from_string("".join(f"(declare-const w{k} Real)" for k in range(variables)))

    def solve(text: str) -> dict[int, Fraction] | None:
        solver.push()
        values = _solved(solver, text)
        solver.pop()
        return values

    return solve


def _solved(solver: Any, text: str) -> dict[int, Fraction] | None:
    solver.from_string(text)
    return _numbers_in(solver.model(), "w") if satisfiable(solver) else None


@cache
def _threads(process: int) -> ThreadPoolExecutor:
    """A forked process has none of its parent's threads, so each has its own."""
    return ThreadPoolExecutor(thread_name_prefix="z3")


class ClauseSolver:
    """Holds numbered clauses over amounts that are not negative; any of them can be switched on."""

    def __init__(self, context: Any = None) -> None:
        # A new context takes 25 ms, and keeps earlier questions from changing the answers.
        self.context = context or z3.Context()
        self._solver = z3.SolverFor("QF_LRA", ctx=self.context)
        self._variables: dict[Variable, int] = {}
        self._switches: list[Any] = []
        self._pending: list[str] = []

    def add(self, clause: Sequence[Inequality]) -> int:
        """Add a clause, and give its number."""
        number = len(self._switches)
        self._pending.append(f"(declare-const c{number} Bool)")
        self._switches.append(z3.Bool(f"c{number}", self.context))
        self._assert(f"(=> c{number} {self._any_of(clause)})")
        return number

    def require(self, clause: Sequence[Inequality]) -> None:
        """Add a clause that cannot be switched off."""
        self._assert(self._any_of(clause))

    def solve(self, numbers: Iterable[int]) -> bool:
        """Whether these clauses have a solution."""
        self._flush()
        return satisfiable(self._solver, [self._switches[number] for number in numbers])

    def solve_within(self, numbers: Iterable[int], effort: int) -> bool | None:
        """The same, or None if that takes more than `effort` further units of `effort_spent`."""
        limit = self.effort_spent() + effort
        self._solver.set(rlimit=effort)
        try:
            return self.solve(numbers)
        except LimitReachedError as error:
            if isinstance(error, TimeoutError) or self.effort_spent() < limit:
                raise
            return None
        finally:
            self._solver.set(rlimit=0)

    def effort_spent(self) -> int:
        """z3's own count of its steps, which does not depend on the machine."""
        statistics = self._solver.statistics()
        counted = "rlimit count" in statistics.keys()  # noqa: SIM118
        return int(statistics.get_key_value("rlimit count")) if counted else 0

    def solution(self) -> dict[Variable, Fraction]:
        """The positive amounts of the last solution."""
        values = _numbers_in(self._solver.model(), "x")
        return {v: values[k] for v, k in self._variables.items() if values.get(k)}

    def conflict(self) -> list[int]:
        """Clauses that were enough for the last failure."""
        return sorted(int(switch.decl().name()[1:]) for switch in self._solver.unsat_core())

    def _any_of(self, clause: Sequence[Inequality]) -> str:
        return f"(or false {' '.join(map(self._inequality, clause))})"

    def _assert(self, formula: str) -> None:
        check_time()
        self._pending.append(f"(assert {formula})")
        if len(self._pending) > 1000:  # z3's parser cannot be interrupted
            self._flush()

    def _flush(self) -> None:
        self._solver.from_string("".join(self._pending))
        self._pending.clear()

    def _inequality(self, inequality: Inequality) -> str:
        for variable in inequality.form:
            if variable is not None and variable not in self._variables:
                self._variables[variable] = k = len(self._variables)
                self._pending.append(f"(declare-const x{k} Real)(assert (>= x{k} 0))")
        terms = {f"x{self._variables[v]}" if v else "1.0": f for v, f in inequality.form.items()}
        return f"({'>' if inequality.strict else '>='} {linear_text(terms)} 0.0)"


def linear_text(terms: Mapping[str, Number]) -> str:
    """A weighted sum in SMT-LIB."""
    products = []
    for name, factor in terms.items():
        size = f"(/ {format_amount(abs(factor.numerator))} {format_amount(factor.denominator)})"
        products.append(f"(* {size if factor > 0 else f'(- {size})'} {name})")
    return f"(+ 0.0 {' '.join(products)})"


def _numbers_in(model: Any, prefix: str) -> dict[int, Fraction]:
    """The values, none of them negative, of the variables named `prefix` and a number.

    Reading the model's text is many times faster than asking z3 for each value. The digits go
    through `Decimal`, since `int` refuses text of over 4,300.
    """
    value = r"(?:\(/\s+)?(\d+)(?:\.0)?(?:\s+(\d+)(?:\.0)?)?\s*\)"
    found = re.findall(rf"\(define-fun {prefix}(\d+) \(\) \w+\s+{value}", model.sexpr())
    return {int(k): Fraction(int(Decimal(a)), int(Decimal(b or 1))) for k, a, b in found}
