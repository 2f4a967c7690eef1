"""One refutation in sentences, case by case. The longest case continues the main line."""

from collections.abc import Generator, Iterator, Mapping, Sequence
from fractions import Fraction

from checkers.language.linear import Inequality, weighted
from counterexamples.prose import sums, top_sets
from counterexamples.prose.names import capital
from counterexamples.prose.occasions import occasion
from counterexamples.prose.phrases import Phrases
from counterexamples.prose.reading import (
    Cases,
    Contradiction,
    SpelledArgument,
    SpelledPremise,
    Tree,
    bound_of,
)
from fttc_exact.views.blocks import Paragraph
from fttc_exact.views.markup import house, number, sign

Assumed = Mapping[int, Inequality]
_LONGEST_LIST_OF_CASES = 8


class Teller:
    """Tells an argument about the profile `here`. In `full`, each inequality has its own line."""

    def __init__(self, argument: SpelledArgument, here: int, phrases: Phrases, full: bool) -> None:
        self._argument, self._premises = argument, argument.premises
        self._here, self._phrases, self._full = here, phrases, full
        self._plain = {k: p.options[0] for k, p in enumerate(self._premises) if len(p.options) == 1}

    def sentences(self, claim: str, notes: Sequence[str]) -> Iterator[Paragraph]:
        """A claim, which has no full stop yet, and why it holds. `notes` are to be read first."""
        tree, denial = self._argument.tree, self._argument.denial
        if isinstance(tree, Contradiction) and not notes:
            yield from self._because(claim, tree, self._plain, 0, denial)
            return
        yield Paragraph(f"{claim}.")
        if denial is not None and isinstance(tree, Cases):
            supposed = f"that {self._says(self._plain[denial])}" if self._full else "not"
            yield Paragraph(f"Suppose {supposed}.")
        yield from map(Paragraph, notes)
        if isinstance(tree, Contradiction):
            yield from self._because("Indeed", tree, self._plain, 0, denial)
            return
        yield from self._refuting(tree, self._plain, 0, None)

    def summands(self, node: Contradiction, assumed: Assumed | None = None) -> list[sums.Summand]:
        """Those of a sum, without a lemma's denial unless some case is `assumed`."""
        without = self._argument.denial if assumed is None else None
        return self._summands(node, assumed or self._plain, without)[0]

    def _refuting(
        self, node: Tree, assumed: Assumed, depth: int, latest: int | None
    ) -> Iterator[Paragraph]:
        """`latest` is the premise whose option was the last to be supposed."""
        while isinstance(node, Cases):
            if not self._full and (gain := self._gain(node, assumed)):
                yield Paragraph(gain, depth)
                return
            if (left := (yield from self._all_but_one(node, assumed, depth))) is None:
                return
            assumed = {**assumed, node.premise: self._premises[node.premise].options[left]}
            latest, node = node.premise, node.cases[left]
        if len(node.weights) == 2 and latest in node.weights:
            summands = self._summands(node, assumed, latest)[0]
            found = sums.reasons(summands, self._phrases, self._here, as_list=False)
            yield Paragraph(f"But {sums.in_a_sentence(found)}.", depth)
        else:
            yield from self._because("That is impossible", node, assumed, depth, None)

    def _all_but_one(
        self, node: Cases, assumed: Assumed, depth: int
    ) -> Generator[Paragraph, None, int | None]:
        """Refute the cases that leave the main line. It returns the one that is left, if any."""
        premise, number = self._premises[node.premise], node.premise
        if waste := self._waste(node):
            yield Paragraph(waste, depth)
            return 1
        known = [{**assumed, number: option} for option in premise.options]
        levels = top_sets.levels(premise.options)
        parts = {k for each in levels.values() for k in each}
        # Two rows are not level if one has strictly less of some top set.
        behind = {k for k in parts if self._has_slack(node.cases[k], known[k], number)}
        settled = [k for k in levels if behind.intersection(levels[k])]
        others = [k for k in range(len(node.cases)) if k not in settled]
        if not levels:
            others.sort(key=lambda k: self._length(node.cases[k]))
        none_is_left = not others or any(others[-1] in levels[k] for k in settled)
        left = None if none_is_left else others.pop()

        if premise.kind == "cycle" and left is not None:
            # A holding that was just supposed needs no case of its own.
            others = [k for k in others if self._length(node.cases[k])]
            outcome = "one of them has none to give" if others else self._option(premise, left)
            axiom = self._phrases.axiom_of(premise)
            yield Paragraph(f"{self._occasion(premise)}, so by {axiom} {outcome}.", depth)
        else:
            yield Paragraph(f"{self._alternatives(premise)}.", depth)
        for k in others:
            (form, strict), case = premise.options[k], node.cases[k]
            if isinstance(case, Cases) or k in levels:
                yield Paragraph(f"Suppose that {self._option(premise, k)}.", depth + 1)
                yield from self._refuting(case, known[k], depth + 1, number)
            elif k in behind or not self._goes_without_saying(premise.options[k], case):
                negation = self._says(Inequality(weighted([(-1, form)]), k in behind or not strict))
                yield from self._because(capital(negation), case, known[k], depth, number)
        if left is None:
            yield Paragraph("That leaves no case.", depth)
        elif others or premise.kind != "cycle":
            yield Paragraph(f"So {self._option(premise, left)}.", depth)
        return left

    def _has_slack(self, case: Tree, assumed: Assumed, k: int) -> bool:
        """Whether a sum would refute the strict option of a premise even as an equation."""
        if not isinstance(case, Contradiction) or k not in case.weights:
            return False
        constant = sum(weight * assumed[j].form.get(None, 0) for j, weight in case.weights.items())
        return constant < 0 or any(assumed[j].strict for j in case.weights if j != k)

    def _goes_without_saying(self, option: Inequality, case: Contradiction) -> bool:
        """It is false as it stands, or says that a fixed total changes."""
        kinds = [self._premises[k].kind for k in case.weights]
        by_totals = kinds.count("balanced") == len(kinds) - 1 > 0 and not self._full
        everything = {cell[2] for cell in option.form if cell} == set(self._phrases.all_houses)
        return set(option.form) <= {None} or (by_totals and everything)

    def _because(
        self, claim: str, node: Contradiction, assumed: Assumed, depth: int, denied: int | None
    ) -> Iterator[Paragraph]:
        """The sum shows the opposite of what is `denied`, or else it is absurd."""
        denied = denied if denied in node.weights else None
        summands, unit = self._summands(node, assumed, denied)
        found = sums.reasons(summands, self._phrases, self._here, False)
        if denied is None:
            total = sums.absurdity(found, any(assumed[k].strict for k in node.weights))
        elif bound := bound_of(assumed[denied]):
            size = max(
                abs(Fraction(factor))
                for variable, factor in assumed[denied].form.items()
                if variable
            )
            total = sums.arithmetic(found, bound.at_least, node.weights[denied] * size / unit)
        else:
            total = ""
        if not found:
            yield Paragraph(f"{claim}, as no amount is negative.", depth)
        elif self._full or not sums.fits_a_sentence(found):
            found = sums.reasons(summands, self._phrases, self._here, True)
            yield Paragraph(f"{claim}. Add up:", depth)
            for reason in found:
                times = f" [{sign('weight')}{number(reason.weight)}]" * (reason.weight != 1)
                yield Paragraph(f"- {reason.words}{reason.by}{times}", depth + 1)
            rest = weighted((weight, assumed[k].form) for k, weight in node.weights.items())
            if any(rest):
                yield Paragraph("- no amount is negative", depth + 1)
            if total:
                yield Paragraph(f"The sum is {total}.", depth + 1)
        elif denied is not None and [each.inequality.form for each in summands] == [
            weighted([(-1, assumed[denied].form)])
        ]:
            yield Paragraph(f"{claim}{found[0].by or ', as we have seen'}.", depth)
        else:
            by_rows = all(
                len(each.rows) == 1 or each.premises[0].kind == "supply" for each in summands
            )
            at_sight = by_rows and all(reason.weight == 1 for reason in found)
            last = "" if at_sight else f"together these say {total}" if denied is None else total
            yield Paragraph(f"{claim}: {sums.in_a_sentence(found, last)}.", depth)

    def _summands(
        self, node: Contradiction, assumed: Assumed, without: int | None
    ) -> tuple[list[sums.Summand], Fraction]:
        """The inequalities of a sum, and the weight that counts as 1."""
        terms = [
            sums.Summand([self._premises[k]], assumed[k], weight)
            for k, weight in node.weights.items()
            if k != without
        ]
        terms = sums.netted(terms, self._phrases, rows_too=not self._full) if terms else []
        unit = min((each.weight for each in terms), default=Fraction(1))
        return [each._replace(weight=each.weight / unit) for each in terms], unit

    def _gain(self, node: Cases, assumed: Assumed) -> str:
        """One sentence for all the cases of a clause that bounds on two rows refute."""
        premise = self._premises[node.premise]
        shares = top_sets.compared_rows(premise, self._phrases, self._here)
        leaves = [case for case in node.cases if isinstance(case, Contradiction)]
        if not shares or len(leaves) < len(node.cases):
            return ""
        used = sorted({k for leaf in leaves for k in leaf.weights} - {node.premise})
        known = [(self._premises[k], assumed[k]) for k in used]
        if not (bounds := top_sets.dominance(shares, known, self._phrases, self._here)):
            return ""
        mine, theirs = shares[0]
        prefers = f"envies {self._phrases.agents([theirs.agent])}"
        if mine.agent == theirs.agent:
            prefers = f"gains by misreporting{self._phrases.place(mine.profile, self._here)}"
        against = self._phrases.axiom_of(premise)
        who = self._phrases.agents([mine.agent])
        return f"{capital(bounds)}. So {who} {prefers}, against {against}."

    def _alternatives(self, premise: SpelledPremise) -> str:
        phrases, options = self._phrases, premise.options
        levels = top_sets.levels(options)
        cases = [
            top_sets.level_words(option, phrases, self._here, or_more=True)
            if k in levels
            else self._says(option)
            for k, option in enumerate(options)
            if set(option.form) - {None} and not any(k in parts for parts in levels.values())
        ]
        listed = "; or ".join(cases)
        if len(cases) > _LONGEST_LIST_OF_CASES and not self._full:
            listed = f"one of the {len(cases)} things that are ruled out next must hold"
        axiom, about = phrases.axiom_of(premise), self._occasion(premise)
        listed = listed or "no outcome is possible"
        if about:
            return f"{about}. So by {axiom}, {listed}"
        return f"By {axiom}, {listed}" if axiom else f"Now {listed}"

    def _occasion(self, premise: SpelledPremise) -> str:
        about = occasion(premise.name, self._phrases)
        return about and about + self._phrases.place(premise.profile, self._here)

    def _waste(self, node: Cases) -> str:
        """Where a house was just supposed to be left over, what its not being wasted says."""
        premise = self._premises[node.premise]
        used_up = node.cases[0] if premise.kind == "non-wasteful" and not self._full else None
        if not isinstance(used_up, Contradiction):
            return ""
        kinds = {self._premises[k].kind for k in used_up.weights}
        left, so = house(premise.name["house"]), self._says(premise.options[1])
        is_plain = kinds == {"non-wasteful", "supply", "denial"} and len(used_up.weights) == 3
        return f"As {left} is then left over, by non-wastefulness {so}." * is_plain

    def _length(self, node: Tree) -> int:
        """Zero for a case that only contradicts what was supposed."""
        if isinstance(node, Cases):
            return 10 + sum(map(self._length, node.cases))
        supposed = all(self._premises[k].is_supposed for k in node.weights)
        return 0 if supposed and len(node.weights) == 2 else len(node.weights)

    def _option(self, premise: SpelledPremise, k: int) -> str:
        if k in top_sets.levels(premise.options):
            return top_sets.level_words(premise.options[k], self._phrases, self._here)
        return self._says(premise.options[k])

    def _says(self, inequality: Inequality) -> str:
        return self._phrases.says(inequality, self._here)
