"""Inequalities as text: x[1: a, b] is what agent 1 gets of houses a and b together."""

from collections.abc import Mapping, Sequence

from checkers.language.linear import PARAMETER, Clause, Form, Inequality
from fttc_exact import Assignment
from fttc_exact.model.amounts import ZERO
from fttc_exact.model.wording import printable, short_amount

Letters = Sequence[str] | Mapping[int, str]

_MOST_OPTIONS = 6


def inequality_text(inequality: Inequality, letters: Letters = "xy") -> str:
    """`letters` names the outcomes.

    >>> inequality_text(Inequality({(0, "1", "a"): -1, (0, "1", "b"): -1, None: 1}))
    'x[1: a, b] <= 1'
    """
    left, sign, right = _sides(inequality)
    return f"{sum_text(left, letters)} {sign} {sum_text(right, letters)}"


def broken_lines(clause: Clause, *outcomes: Assignment) -> list[str]:
    """Each option of a clause that these outcomes break, with the values of its two sides."""

    def value(side: Form) -> str:
        terms = (
            factor * outcomes[v[0]].held[v[1]].get(v[2], ZERO) if v else factor
            for v, factor in side.items()
        )
        return short_amount(sum(terms))

    lines = []
    for option in clause[:_MOST_OPTIONS]:
        left, _, right = _sides(option)
        found = f"the sides are {value(left)} and {value(right)}" if any(right) else None
        lines.append(f"  {inequality_text(option)}, but {found or f'it is {value(left)}'}")
    return lines + [f"  or {len(clause) - len(lines):,} more"] * (len(clause) > len(lines))


def sum_text(form: Form, letters: Letters = "xy") -> str:
    """Terms with positive factors."""
    groups: dict[tuple[int, str, str], list[str]] = {}
    for variable, factor in form.items():
        if variable:
            weight = "" if factor == 1 else f"{short_amount(factor)} "
            groups.setdefault((*variable[:2], weight), []).append(variable[2])
    terms = [
        weight + agent
        if outcome == PARAMETER
        else f"{weight}{letters[outcome]}[{printable(agent)}: {printable(', '.join(houses))}]"
        for (outcome, agent, weight), houses in groups.items()
    ]
    return " + ".join(terms + ([short_amount(form[None])] if None in form else [])) or "0"


def _sides(inequality: Inequality) -> tuple[Form, str, Form]:
    more = {v: f for v, f in inequality.form.items() if f > 0}
    less = {v: -f for v, f in inequality.form.items() if f < 0}
    if any(more) or not any(less):
        return more, ">" if inequality.strict else ">=", less
    return less, "<" if inequality.strict else "<=", more
