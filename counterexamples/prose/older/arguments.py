"""One refutation in words, case by case. The case that takes longest continues the main line."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from checkers.existence.refutation import Absurd, Placed, Refutation, Step
from checkers.language.linear import Inequality, weighted
from counterexamples.prose.older.phrases import Phrases, capital
from counterexamples.prose.older.sums import Item, Term, absurdity, arithmetic, items, sum_lines
from fttc_exact.model.wording import listed, printable

Assumed = Mapping[int, Inequality]


class _Cases(NamedTuple):
    fact: int
    cases: list["Absurd | _Cases"]


class Teller:
    """Tells a refutation that is about the profile `here`. `source` says how to cite a fact."""

    def __init__(
        self, refutation: Refutation, here: int, phrases: Phrases, source: Callable[[Placed], str]
    ) -> None:
        self._facts, self._here, self._phrases, self._source = (
            refutation.facts,
            here,
            phrases,
            source,
        )
        self._options = [placed.options() for placed in self._facts]
        self._plain = {k: each[0] for k, each in enumerate(self._options) if len(each) == 1}
        self._denial = next((k for k, p in enumerate(self._facts) if p.fact.kind == "denial"), None)
        self._tree = self._read(iter(refutation.steps))

    def lines(self) -> Iterator[str]:
        """Why the lemma holds, or why nothing is possible."""
        tree, denial = self._tree, self._denial
        if isinstance(tree, Absurd) and denial is not None:
            parts, unit = self._items(tree, self._plain, without=denial)
            yield from sum_lines(parts, self._leaves_amounts(tree, self._plain))
            upper = any(f > 0 for v, f in self._plain[denial].form.items() if v)
            yield from arithmetic(parts, upper, tree.weights[denial] / unit)
        elif isinstance(tree, Absurd):
            yield from self._impossible(tree, self._plain)
        else:
            if denial is not None:
                yield f"Suppose that {self._says(self._plain[denial])}."
            yield from self._refuting(tree, self._plain, None)

    def _read(self, steps: Iterator[Step]) -> Absurd | _Cases:
        step = next(steps)
        if isinstance(step, Absurd):
            return step
        return _Cases(step.fact, [self._read(steps) for _ in self._options[step.fact]])

    def _refuting(
        self, node: Absurd | _Cases, assumed: Assumed, latest: int | None
    ) -> Iterator[str]:
        if isinstance(node, Absurd):
            if latest is not None and (against := self._plainly(node, latest, assumed)):
                yield f"But {against}."
            else:
                yield "That is impossible:"
                yield from self._impossible(node, assumed)
            return
        placed, options = self._facts[node.fact], self._options[node.fact]
        if not options:
            yield f"But no assignment has this: {self._reason(placed)}."
            return
        cases = [
            (o, c, {**assumed, node.fact: o}) for o, c in zip(options, node.cases, strict=True)
        ]
        *others, (last, rest, then) = sorted(cases, key=lambda case: self._length(case[1]))
        if trade := self._trade(placed):
            # A holding that was just supposed needs no case of its own.
            others = [case for case in others if self._length(case[1])]
            outcome = "one has none to give" if others else self._says(last)
            yield f"{trade}, so by efficiency {outcome}."
        else:
            yield f"One of these is so ({self._reason(placed)}):"
            yield from (f"  * {self._says(option)}" for option in options)
        for option, case, known in others:
            if isinstance(case, Absurd) and (against := self._plainly(case, node.fact, known)):
                yield f"It is not that {self._says(option)}, since {against}."
            elif isinstance(case, Absurd):
                yield f"It is not that {self._says(option)}:"
                yield from self._impossible(case, known)
            else:
                yield f"Suppose that {self._says(option)}."
                yield from (f"    {line}" for line in self._refuting(case, known, node.fact))
        if others or not trade:
            yield f"So {self._says(last)}."
        yield from self._refuting(rest, then, node.fact)

    def _trade(self, placed: Placed) -> str | None:
        if "trades" not in placed.fact.fields:
            return None
        trades = placed.fact.zeros()
        ahead = zip(trades, trades[1:] + trades[:1], strict=True)
        offers = [
            printable(f"agent {i} would give {gives} for {gets}") for (i, gives), (_, gets) in ahead
        ]
        return capital(listed(offers)) + self._phrases.place(placed.profile, self._here)

    def _length(self, node: Absurd | _Cases) -> int:
        """Zero for a case that only contradicts what was supposed."""
        if isinstance(node, _Cases):
            return 10 + sum(map(self._length, node.cases))
        supposed = len(node.weights) == 2 and all(map(self._is_supposed, node.weights))
        return 0 if supposed else len(node.weights)

    def _is_supposed(self, fact: int) -> bool:
        return fact == self._denial or fact not in self._plain

    def _plainly(self, case: Absurd, fact: int, assumed: Assumed) -> str | None:
        """The one fact that contradicts an option, if one does."""
        plain = len(case.weights) == 2 and fact in case.weights
        return self._items(case, assumed, without=fact)[0][0].words if plain else None

    def _impossible(self, node: Absurd, assumed: Assumed) -> Iterator[str]:
        parts, _ = self._items(node, assumed)
        yield from sum_lines(parts, self._leaves_amounts(node, assumed))
        yield absurdity(parts, any(assumed[k].strict for k in node.weights))

    def _leaves_amounts(self, node: Absurd, assumed: Assumed) -> bool:
        return any(weighted((weight, assumed[k].form) for k, weight in node.weights.items()))

    def _items(
        self, node: Absurd, assumed: Assumed, without: int | None = None
    ) -> tuple[list[Item], Fraction]:
        """The facts of a sum, and the weight that counts as 1."""
        weights = {k: weight for k, weight in node.weights.items() if k != without}
        unit = Fraction(min(weights.values(), default=1))
        terms = []
        for k, weight in weights.items():
            source = "above" if self._is_supposed(k) else self._source(self._facts[k])
            terms.append(Term(self._facts[k], assumed[k], weight / unit, source))
        return items(terms, self._phrases, self._here), unit

    def _says(self, inequality: Inequality) -> str:
        return self._phrases.says(inequality, self._here)

    def _reason(self, placed: Placed) -> str:
        reason = placed.fact.reason(self._phrases.title(placed.profiles[-1]))
        there = placed.profile != self._here or placed.other is not None
        return f"in {self._phrases.title(placed.profile)}, {reason}" if there else reason
