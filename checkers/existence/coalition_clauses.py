"""The clauses of the cores, each learnt from a blocked assignment.

A clause about one blocking allocation makes for short proofs, but there are infinitely many. A
thorough one covers all of a coalition's allocations, so a search comes to an end. Under limits
there is no such clause, and only with whole houses is the search sure to end.
"""

from collections.abc import Mapping
from itertools import accumulate, combinations, islice
from operator import or_

from checkers.blocking.candidates import Gain, blocking_question
from checkers.blocking.coalition import Blocking, allocation, judge, shrink
from checkers.blocking.tree import search
from checkers.blocking.verdict import unblocked
from checkers.existence.coarse_improvement import coarse_improvement
from checkers.language.dominance import ahead_somewhere, leads, not_worse
from checkers.language.explanations import allocation_in
from checkers.language.facts import Fact, unknowns
from checkers.language.linear import Condition, Sum, any_of, total
from fttc_exact import Assignment, Market, Preference, fttc
from fttc_exact.model.preference import Bundle
from fttc_exact.model.wording import bundle_text, listed

_MOST_HOUSES_IN_HALL = 8
_MOST_SMALL_COALITIONS = 200
_REFINEMENTS = (1, 2, 4)


def blocking_facts(
    market: Market, x: Assignment, whole: bool, strict: bool, thorough: bool
) -> list[Fact]:
    """A clause that `x` breaks, if some coalition blocks it."""
    axiom, gain = "strict-core" if strict else "core", Gain.of(whole, strict)
    if market.limits:
        certificate = unblocked(market, x, whole, strict).certificate or {}
        rows = allocation_in(certificate) if "allocation" in certificate else None
    else:
        rows = _blocking_rows(market, x, gain)
    if not rows:
        return []
    fields: dict[str, object]
    hall_applies = not market.limits and gain is not Gain.WHOLE_HOUSE
    if thorough and hall_applies and len(market.houses) <= _MOST_HOUSES_IN_HALL:
        gains = {i: _first_gain(market.preferences[i], row, x.held[i]) for i, row in rows.items()}
        kind, fields, condition = "coalition", {"gains": gains}, _cannot_gain(market, gains)
        words = f"the coalition {listed(list(gains))} cannot gain"
    else:
        y = _far_reaching(market, x, rows, gain)
        kind, fields = axiom, {"allocation": y.to_dict()}
        shares = listed([f"{bundle_text(row)} for agent {i}" for i, row in y.held.items()])
        if gain is Gain.SOME:
            condition, words = (
                _no_improvement(market, y),
                f"the strict core: {shares} is no improvement",
            )
        else:
            condition, words = _not_all_gain(market, y), f"the core: not all gain from {shares}"
    wording = words.replace("{", "{{").replace("}", "}}")  # names are no fields
    return [Fact(kind, fields, condition.clauses[0], wording, (axiom,))]


def _not_all_gain(market: Market, y: Assignment) -> Condition:
    x = unknowns(market)
    return any_of(not_worse(market.preferences[i], x[i], row) for i, row in y.held.items())


def _no_improvement(market: Market, y: Assignment) -> Condition:
    x = unknowns(market)
    compared = [(market.preferences[i], x[i], row) for i, row in y.held.items()]
    overall = sum((lead for each in compared for _, lead in leads(*each)), Sum({}))
    return any_of(ahead_somewhere(*each) for each in compared) | (overall >= 0)


def _cannot_gain(market: Market, gains: Mapping[str, str | None]) -> Condition:
    """Hall's condition fails on a union of top sets, or is tight where a member is to gain."""
    x, owns, nothing = unknowns(market), market.endowment.held, frozenset[str]()
    tops = {i: list(accumulate(map(frozenset, market.preferences[i].classes), or_)) for i in gains}
    unions = {nothing}
    for sets in tops.values():
        unions |= {union | top for union in unions for top in sets}
    options = []
    for union in sorted(unions - {nothing}, key=lambda u: [h in u for h in market.houses]):
        kept = {i: max((t for t in tops[i] if t <= union), default=nothing) for i in gains}
        spare = sum((total(owns[i], union) - total(x[i], sorted(kept[i])) for i in gains), Sum({}))
        options.append(spare < 0)
        for i, house in gains.items():
            if (
                house is not None
                and (wanted := tops[i][market.preferences[i].rank[house]]) <= union
            ):
                options.append(spare + total(x[i], sorted(kept[i] - wanted)) <= 0)
    return any_of(options)


def _blocking_rows(market: Market, x: Assignment, gain: Gain) -> dict[str, Bundle] | None:
    """The rows of a smallest blocking coalition, if there is one."""
    question = blocking_question(market, x, gain)
    candidates = question.candidates
    groups = (g for size in range(1, 4) for g in combinations(range(len(candidates)), size))
    small = (
        judge(question, group)
        for group in islice(groups, _MOST_SMALL_COALITIONS)
        if len({candidates[j].agent for j in group}) == len(group)
    )
    found = next((outcome for outcome in small if isinstance(outcome, Blocking)), None) or search(
        question
    )
    if not isinstance(found, Blocking):
        return None
    return allocation(question, shrink(question, found))


def _first_gain(preference: Preference, new: Bundle, old: Bundle) -> str | None:
    compared = zip(
        preference.classes, preference.by_class(new), preference.by_class(old), strict=True
    )
    return next((tier[0] for tier, more, less in compared if more > less), None)


def _far_reaching(
    market: Market, x: Assignment, rows: Mapping[str, Bundle], gain: Gain
) -> Assignment:
    """The coalition's rows made coarse, and as good as they can be, so that they rule out most."""
    own = market.among(rows)
    for parts in _REFINEMENTS if gain is not Gain.WHOLE_HOUSE else ():
        coarse = coarse_improvement(own, x, market.denominator * parts, gain is Gain.EVERY)
        if coarse and not any(own.possible.broken(coarse)):
            rows = coarse
            break
    y = Assignment(market.houses, rows)
    traded = fttc(own.without_limits().with_endowment(y))
    return y if any(own.possible.broken(traded.held)) else traded
