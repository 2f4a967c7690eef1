"""SD step curves: how much of each top set an agent has, and would have in the witness."""

from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from fttc_exact import Market
from fttc_exact.model.preference import Bundle
from fttc_exact.model.wording import short_amount
from fttc_exact.views.blocks import Explanation, Verdicts

_LEFT, _RIGHT, _TOP, _BOTTOM = 8, 332, 22, 140
_MOST_AGENTS = 4
_LEAST_VISIBLE_GAIN = 5
_MOST_LABELLED_STEPS = 7


class CurveStep(NamedTuple):
    """One top set. The heights are in pixels from the top."""

    left: float
    width: float
    label: str
    has_y: float
    other_y: float
    has: str
    other: str


class Curves(NamedTuple):
    agent: str
    has: str
    other_name: str
    other: str
    steps: list[CurveStep]
    labelled: bool


def step_curves(block: Verdicts, why: Explanation) -> list[Curves]:
    """A chart for each of the first agents that a failure names."""
    charts = []
    for agent, other in islice(why.rows.items(), _MOST_AGENTS):
        market, has = block.market, block.assignment.held[agent]
        steps = _steps(market, agent, has, other)
        texts = market.bundle_text(agent, has), why.label, market.bundle_text(agent, other)
        charts.append(Curves(agent, *texts, steps, len(steps) <= _MOST_LABELLED_STEPS))
    return charts


def _steps(market: Market, agent: str, has: Bundle, other: Bundle) -> list[CurveStep]:
    """Unacceptable houses have no step, since more of them is no gain."""
    preference = market.preferences[agent]
    ranks = sorted({preference.rank[h] for h in (*has, *other) if not market.refuses(agent, h)})
    mine, theirs = preference.cumulative(has), preference.cumulative(other)
    width = (_RIGHT - _LEFT) / max(1, len(ranks))

    def height(amount: Fraction) -> float:
        return round(float(_BOTTOM - (_BOTTOM - _TOP) * amount / max(mine[-1], theirs[-1])), 1)

    steps = []
    for place, k in enumerate(ranks):
        has_y, other_y, gain = height(mine[k]), height(theirs[k]), theirs[k] - mine[k]
        if gain > 0:
            other_y = min(other_y, has_y - _LEAST_VISIBLE_GAIN)
        label = _class_label(preference.classes[k], int(width / 7))
        amounts = short_amount(mine[k], longest=9), short_amount(theirs[k], longest=9)
        if gain > 0 and amounts[0] == amounts[1]:  # too close to tell apart in few digits
            amounts = amounts[0], f"+ {short_amount(gain, longest=9)}"
        steps.append(
            CurveStep(
                round(_LEFT + width * place, 1), round(width, 1), label, has_y, other_y, *amounts
            )
        )
    return steps


def witness_table(block: Verdicts, why: Explanation) -> list[tuple[str, ...]]:
    """Every row of a witness that is too large for its charts to show."""
    market, held = block.market, block.assignment.held
    return [
        (i, market.bundle_text(i, held[i], full=True), market.bundle_text(i, other, full=True))
        for i, other in why.rows.items()
        if len(why.rows) > _MOST_AGENTS
    ]


def _class_label(tier: tuple[str, ...], longest: int) -> str:
    text = " ~ ".join(tier[: longest + 1])
    if len(text) <= longest:
        return text
    return f"{len(tier)} tied" if len(tier) > 1 else text[: max(0, longest - 1)] + "…"
