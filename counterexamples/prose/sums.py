"""A weighted sum of inequalities in words: its reasons, and the arithmetic of their constants.

All that it says of one agent is first added up, so that each agent has one reason.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from checkers.language.linear import Inequality, Number, weighted
from counterexamples.prose.names import joined
from counterexamples.prose.phrases import Phrases, Source
from counterexamples.prose.reading import SpelledPremise, bound_of
from counterexamples.prose.top_sets import level_words, levels
from fttc_exact.views.markup import number, sign

_MOST_REASONS = 5


class Summand(NamedTuple):
    premises: Sequence[SpelledPremise]
    inequality: Inequality
    weight: Fraction

    @property
    def rows(self) -> frozenset[tuple[int, str]]:
        """The profile and the agent of each row that it is about."""
        return frozenset(variable[:2] for variable in self.inequality.form if variable)


class Reason(NamedTuple):
    """Words for `copies` inequalities, each of which adds `weight` times `constant` to the sum."""

    words: str
    weight: Fraction
    constant: Number
    copies: int
    by: str
    is_supply: bool


def netted(summands: Sequence[Summand], phrases: Phrases, rows_too: bool) -> list[Summand]:
    """Those about the same rows as one, wherever their sum is as simple as they are."""
    groups: dict[object, list[Summand]] = defaultdict(list)
    for k, each in enumerate(summands):
        (premise,) = each.premises
        if premise.kind == "supply":
            groups[(premise.profile, premise.name["bound"], each.weight) if rows_too else k] += [
                each
            ]
        elif len(each.rows) == 2 and not premise.is_supposed:
            groups[each.rows, phrases.axiom_of(premise)].append(each)
        else:
            groups[each.rows if rows_too and len(each.rows) == 1 else k].append(each)
    if len(groups) == 1 and len(summands[0].rows) == 1:  # then that sum is all there is to tell
        return list(summands)
    return [each for group in groups.values() for each in _as_one(group, phrases)]


def _as_one(group: list[Summand], phrases: Phrases) -> list[Summand]:
    form = weighted((each.weight, each.inequality.form) for each in group)
    sizes = {max(factor, -factor) for variable, factor in form.items() if variable}
    if len(sizes) != 1:
        return group
    size, strict = Fraction(min(sizes)), any(each.inequality.strict for each in group)
    premises = [premise for each in group for premise in each.premises]
    net = Summand(premises, Inequality(weighted([(1 / size, form)]), strict), size)
    bound = bound_of(net.inequality)
    is_plain = bound is not None and bound.amount >= 0
    is_plain |= premises[0].kind == "supply" or bool(phrases.comparison(net.inequality, 0))
    return [net] if is_plain else group


def reasons(
    summands: Sequence[Summand], phrases: Phrases, here: int, as_list: bool
) -> list[Reason]:
    """Those that differ only in one agent are told together. A list says which way each bounds."""
    alike: dict[tuple[str, Reason], list[str]] = defaultdict(list)
    for each in sorted(summands, key=lambda each: each.premises[0].kind != "supply"):
        (before, agent, after), first = _words(each, phrases, here, as_list), each.premises[0]
        by = (
            ", as supposed"
            if as_list and first.is_supposed and len(each.premises) == 1
            else phrases.by(sources(each, phrases))
        )
        constant = each.inequality.form.get(None, 0)
        alike[before, Reason(after, each.weight, constant, 1, by, first.kind == "supply")] += [
            agent
        ]
    found = []
    for (before, reason), agents in alike.items():
        if all(agents):
            before += phrases.agents(set(agents)) if before else phrases.who(set(agents))
        found.append(reason._replace(words=before + reason.words, copies=len(agents)))
    return found


def _words(summand: Summand, phrases: Phrases, here: int, as_list: bool) -> tuple[str, str, str]:
    """The words before an agent, the agent if they single one out, and the words after it."""
    first, (form, strict) = summand.premises[0], summand.inequality
    size = number(abs(Fraction(form.get(None, 0))))
    if first.kind == "supply":
        houses = phrases.houses({premise.name["house"] for premise in summand.premises})
        words = f"the supply of {houses} is {size}"
        if as_list:
            words = f"{first.name['bound']} {size} of {houses} is handed out"
        return words + phrases.place(first.profile, here), "", ""
    if bound := bound_of(summand.inequality):
        is_total = [premise.kind for premise in summand.premises] == ["balanced"] and not as_list
        amount = f"{size} in all" if is_total else phrases.amount(bound)
        return "", bound.agent, f" {amount}{phrases.place(bound.profile, here)}"
    if first.is_supposed and any(first.options[k].form == form for k in levels(first.options)):
        level, formula = (
            level_words(summand.inequality, phrases, here),
            phrases.formula(summand.inequality, here),
        )
        return f"{level}, so {formula}", "", ""
    if compared := phrases.comparison(summand.inequality, here):
        one, larger, other = compared
        if (one.profile, one.houses) == (other.profile, other.houses):
            return f"{phrases.more_or_less(one, larger, strict, here)} than ", other.agent, ""
    return phrases.says(summand.inequality, here), "", ""


def sources(summand: Summand, phrases: Phrases) -> Iterator[Source]:
    return (source for premise in summand.premises for source in phrases.sources_of(premise))


def in_a_sentence(found: Sequence[Reason], last: str = "") -> str:
    """The reasons, and `last` after them. A source that they share is named once."""
    supplies, others = ([r for r in found if r.is_supply == each] for each in (True, False))
    words = [reason.words + reason.by for reason in others]
    if len(others) > 1 and len(shared := {reason.by for reason in others}) == 1 and min(shared):
        words = [f"{min(shared).strip()}, {joined(reason.words for reason in others)}"]
    words = [*(reason.words for reason in supplies), *words, *[last] * bool(last)]
    comma = (
        "; " if len(words) > 2 and any(" and " in each or ", " in each for each in words) else ", "
    )
    return f"{comma}and ".join(filter(None, [comma.join(words[:-1]), words[-1]]))


def fits_a_sentence(found: Sequence[Reason]) -> bool:
    """Formulas, and many reasons or multiples, are better followed in a list."""
    most = _MOST_REASONS - any(reason.weight != 1 for reason in found)
    return len(found) <= most and not any(sign("x") in reason.words for reason in found)


def arithmetic(found: Sequence[Reason], upper: bool, divisor: Fraction) -> str:
    """How the constants give an upper bound, or a lower one. It is empty if that is plain."""
    way = 1 if upper else -1
    plus, minus = _terms(found, way), _terms(found, -way)
    if len(plus + minus) < 2:
        return ""
    text = sign("-").join([sign("+").join(plus) or number(0), *minus])
    if divisor != 1:
        text = sign("(") + text + sign(")") + sign("/") + number(divisor)
    total = sum(reason.weight * reason.copies * reason.constant for reason in found)
    return text + sign("=") + number(way * total / divisor)


def absurdity(found: Sequence[Reason], strict: bool) -> str:
    """The false inequality between the constants."""
    needed, room = (sign("+").join(_terms(found, way)) or number(0) for way in (-1, 1))
    return needed + sign("<" if strict else "<=") + room


def _terms(found: Sequence[Reason], way: int) -> list[str]:
    terms = []
    for _, weight, constant, copies, *_ in found:
        if constant * way > 0:
            factors = [each for each in (weight * copies, constant * way) if each != 1] or [1]
            terms.append(sign("times").join(map(number, factors)))
    return terms
