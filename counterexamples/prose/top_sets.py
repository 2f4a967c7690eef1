"""The clause that one bundle is not strictly better than another, told without a weighted sum.

Its options are that the first has more of some top set, and last that its top sets add up to as
much. Where the others are false, the last says that the two have the same amount of each.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from checkers.language.linear import Inequality, weighted
from counterexamples.prose.names import joined
from counterexamples.prose.phrases import Phrases, Share
from counterexamples.prose.reading import ShareBound, SpelledPremise, bound_of
from fttc_exact.model.preference import Bundle
from fttc_exact.views.markup import number

_MOST_BOUNDS = 11  # their subsets are tried

Known = Sequence[tuple[SpelledPremise, Inequality]]


def levels(options: Sequence[Inequality]) -> dict[int, list[int]]:
    """Each option that is the sum of earlier, strict ones about its rows, with those."""
    found, rows = {}, [{v[:2] for v in option.form if v} for option in options]
    for k, option in enumerate(options):
        earlier = [] if option.strict else [j for j in range(k) if options[j].strict]
        same, within = (
            [j for j in earlier if rows[j] == rows[k]],
            [j for j in earlier if rows[j] <= rows[k]],
        )
        for parts in within, same:
            if len(parts) > 1 and weighted((1, options[j].form) for j in parts) == option.form:
                found[k] = parts
    return found


def level_words(option: Inequality, phrases: Phrases, here: int, or_more: bool = False) -> str:
    """That the rows of such a sum are level; or, `or_more`, that or one of its parts."""
    ways = {variable[:2]: factor > 0 for variable, factor in option.form.items() if variable}
    mine, theirs = ([row for row in ways if ways[row] == way] for way in (True, False))
    other = "that"  # which is a coalition's
    if mine and theirs:
        (q, j), (_, i) = theirs[0], mine[0]
        other = f"in {phrases.profile(q)}" if i == j else phrases.agents([j])
    subject, there = phrases.who({i for _, i in mine}), phrases.place(mine[0][0], here)
    if or_more and len(mine) > 1:
        one = phrases.agents({i for _, i in mine})
        return (
            f"one of {one} gets more of some top set{there} than {other}, or all the same of each"
        )
    if or_more:
        return f"{subject} more of some top set{there} than {other}, or the same of each"
    return f"{subject} the same amount of each top set{there} as {other}"


def compared_rows(
    premise: SpelledPremise, phrases: Phrases, here: int
) -> list[tuple[Share, Share]]:
    """If this is such a clause, for each top set the share that must not lose, and the other."""
    ahead = premise.options[:-1]
    if levels(premise.options) != {len(ahead): list(range(len(ahead)))}:
        return []
    pairs = [phrases.comparison(option, here) for option in premise.options[:-1]]
    shares = [(a, b) if larger else (b, a) for a, larger, b in filter(None, pairs)]
    same_rows = len({(a[:2], b[:2]) for a, b in shares}) == 1
    return shares if same_rows and len(shares) == len(ahead) else []


def dominance(shares: list[tuple[Share, Share]], known: Known, phrases: Phrases, here: int) -> str:
    """Words for why the second row is strictly better, if bounds on each row alone show that."""
    supply = phrases.proof.market.supply
    highs = [_extreme(mine, known, supply, at_least=False) for mine, _ in shares]
    lows = [_extreme(theirs, known, supply, at_least=True) for _, theirs in shares]
    pairs = [(high[0], low[0]) for high, low in zip(highs, lows, strict=True)]
    gains = (a.amount < b.amount or a.strict or b.strict for a, b in pairs)
    if any(a.amount > b.amount for a, b in pairs) or not any(gains):
        return ""
    rows = []
    for side, extremes in enumerate((highs, lows)):
        bounds, share = [pair[side] for pair in pairs], shares[0][side]
        used = (premise for each in extremes for premise in each[1])
        by = phrases.by(source for premise in used for source in phrases.sources_of(premise))
        amounts = ", ".join(number(bound.amount) for bound in bounds)
        strictly = [phrases.houses(bound.houses) for bound in bounds if bound.strict][:1]
        amounts += f" (strictly {('less', 'more')[side]} for {joined(strictly)})" * bool(strictly)
        there = phrases.place(share.profile, here) or " here" * (shares[0][0][0] != shares[0][1][0])
        rows.append(
            f"{phrases.who([share.agent])} {('at most', 'at least')[side]} {amounts}{there}{by}"
        )
    mine = shares[0][0]
    ranking = phrases.ranking(phrases.proof.profiles[mine.profile][mine.agent])
    return f"of the top sets of {ranking}, {rows[0]}, and {rows[1]}"


def _extreme(
    share: Share, known: Known, supply: Bundle, at_least: bool
) -> tuple[ShareBound, list[SpelledPremise]]:
    """The best bound on a share from a plain sum of bounds on its row, and from the supplies."""
    about_row = [each for each in known if (b := bound_of(each[1])) and b[:2] == share[:2]]
    way, found = 1 if at_least else -1, []
    for size in range(len(about_row[:_MOST_BOUNDS]) + 1):
        for chosen in combinations(about_row[:_MOST_BOUNDS], size):
            form = weighted((1, inequality.form) for _, inequality in chosen)
            over = {h: form.get((*share[:2], h), 0) - way * (h in share.houses) for h in supply}
            amount = form.get(None, 0) + sum(max(over[h], 0) * supply[h] for h in supply)
            strict = any(inequality.strict for _, inequality in chosen)
            bound = ShareBound(*share, at_least, Fraction(-way * amount), strict)
            found.append((bound, [premise for premise, _ in chosen]))
    return max(found, key=lambda each: (way * each[0].amount, each[0].strict))
