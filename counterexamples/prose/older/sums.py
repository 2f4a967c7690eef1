"""One absurd sum in words: a list of its facts, and the arithmetic of their constants."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from checkers.existence.refutation import Placed
from checkers.language.linear import Inequality, Number, weighted
from counterexamples.prose.older.phrases import Phrases, who
from fttc_exact.model.wording import listed, printable, short_amount


class Term(NamedTuple):
    """A fact in a sum. `source` is how to cite it."""

    placed: Placed
    inequality: Inequality
    weight: Fraction
    source: str


class Item(NamedTuple):
    """Facts that read as one. Each of them adds `weight` times `constant` to the sum."""

    words: str
    weight: Fraction
    constant: Number
    facts: int


def items(terms: Sequence[Term], phrases: Phrases, here: int) -> list[Item]:
    """Facts that differ only in one agent are told together."""
    groups: dict[tuple[str, str, bool, Fraction, Number], list[str]] = {}
    for term in _equals_compared_once(terms, phrases):
        before, agent, after = _words(term, phrases, here)
        key = before, after, bool(agent), term.weight, term.inequality.form.get(None, 0)
        groups.setdefault(key, []).append(agent)
    found = []
    for (before, after, named, weight, constant), agents in groups.items():
        if before and named:
            before += f"agent{'s' * (len(agents) > 1)} {listed(sorted(agents))}"
        elif named:
            before = who(sorted(agents))
        found.append(Item(before + after, weight, constant, len(agents)))
    return found


def sum_lines(parts: Sequence[Item], leaves_amounts: bool) -> Iterator[str]:
    for part in parts:
        yield f"  - {part.words}" + f"   [× {short_amount(part.weight)}]" * (part.weight != 1)
    if leaves_amounts:
        yield "  - no amount is negative"


def arithmetic(parts: Sequence[Item], upper: bool, divisor: Fraction) -> Iterator[str]:
    """How the constants give an upper bound, or a lower one, unless that is plain to see."""
    sign = 1 if upper else -1
    plus, minus = _terms(parts, sign), _terms(parts, -sign)
    text = " - ".join([" + ".join(plus) or "0", *minus])
    if " " in text:
        value = sign * sum(part.weight * part.facts * part.constant for part in parts) / divisor
        text = text if divisor == 1 else f"({text}) / {short_amount(divisor)}"
        yield f"  Together: {text} = {short_amount(value)}."


def absurdity(parts: Sequence[Item], strict: bool) -> str:
    needed, room = (" + ".join(_terms(parts, sign)) or "0" for sign in (-1, 1))
    return f"  Together: {needed} would be {'less than' if strict else 'at most'} {room}."


def _terms(parts: Iterable[Item], sign: int) -> list[str]:
    terms = []
    for part in parts:
        if part.constant * sign > 0:
            times, amount = part.weight * part.facts, short_amount(part.constant * sign)
            terms.append(amount if times == 1 else f"{short_amount(times)} × {amount}")
    return terms


def _words(term: Term, phrases: Phrases, here: int) -> tuple[str, str, str]:
    """The words before an agent, the agent if they single one out, and the words after it."""
    fact, place = term.placed.fact, phrases.place(term.placed.profile, here)
    constant = term.inequality.form.get(None, 0)
    size = short_amount(max(constant, -constant))
    if fact.kind == "supply":
        return f"the supply of {printable(str(fact.fields['house']))} is {size}{place}", "", ""
    if bounded := phrases.amount(term.inequality):
        share, words = bounded
        if len(share.houses) == len(phrases.market.houses) and "bound" in fact.fields:
            return "", share.agent, f" {size} in all{place}"
        return "", share.agent, f" {words}{phrases.place(share.profile, here)} ({term.source})"
    if pair := phrases.between_agents(term.inequality, here):
        return pair[0], pair[1], f" ({term.source})"
    return f"{phrases.says(term.inequality, here)} ({term.source})", "", ""


def _equals_compared_once(terms: Sequence[Term], phrases: Phrases) -> Iterator[Term]:
    """Agents who rank alike are compared top set by top set. The net result reads better."""
    pairs: dict[object, list[Term]] = {}
    for k, term in enumerate(terms):
        rows = {variable[:2] for variable in term.inequality.form if variable}
        plain = term.placed.fact.options[1:] == () and None not in term.inequality.form
        alike = plain and len(rows) == 2 and phrases.rank_alike(*rows)
        pairs.setdefault((frozenset(rows), term.source) if alike else k, []).append(term)
    for first, *more in pairs.values():
        form = weighted((term.weight, term.inequality.form) for term in (first, *more))
        size = Fraction(max(form.values(), default=0))
        if more and size and all(factor in (size, -size) for factor in form.values()):
            net = Inequality(weighted([(1 / size, form)]))
            yield first._replace(inequality=net, weight=size)
        else:
            yield from (first, *more)
