"""The lemmas about one profile, gathered into claims that each have one reason."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import IntEnum, auto
from typing import Any, NamedTuple

from counterexamples.prose import sums
from counterexamples.prose.arguments import Teller
from counterexamples.prose.names import capital, joined
from counterexamples.prose.phrases import Phrases, Source
from counterexamples.prose.reading import (
    Contradiction,
    ProvedBound,
    ShareBound,
    SpelledPremise,
    bound_of,
)
from fttc_exact.views.blocks import Paragraph
from fttc_exact.views.markup import label

_CHANGES = {
    frozenset([True]): "no less",
    frozenset([False]): "no more",
    frozenset([True, False]): "the same amount",
}


class Why(IntEnum):
    """Of the steps that are ready, those of an earlier kind are told first."""

    CARRIED = auto()  # from a neighbouring profile, by an axiom of misreports
    RENAMED = auto()  # it is another lemma with other names of houses
    AT_SIGHT = auto()  # adding up one row or one column gives it
    ARGUED = auto()


class LemmaStep(NamedTuple):
    """A lemma, or the `image` of one under a renaming. Steps with one `reason` make one claim."""

    lemma: int
    image: ShareBound | None
    reason: tuple[Any, ...]
    citation: SpelledPremise | None = None


class Claims:
    """Tells the steps of a proof in turn. `known` has the bounds told so far, by profile."""

    def __init__(self, phrases: Phrases, full: bool) -> None:
        self._phrases, self._proof, self._full = phrases, phrases.proof, full
        self.known: dict[int, list[ShareBound]] = defaultdict(list)
        self._symmetry: object = None  # the last that was pointed out
        self._counts: dict[int, int] = defaultdict(int)
        self._cited: dict[int, list[SpelledPremise]] = defaultdict(list)
        arguments = [lemma.argument for lemma in self._proof.lemmas] + [self._proof.ending]
        for premise in (each for one in filter(None, arguments) for each in one.citations()):
            self._cited[premise.name["lemma"]].append(premise)

    def paragraphs(self, here: int, lemmas: Sequence[int], met: set[int]) -> Iterator[Paragraph]:
        """`met` has the other profiles that the text has introduced."""
        waiting = [step for k in lemmas for step in self._steps(k)]
        unsettled = {step[:2] for step in waiting}
        while waiting:
            ready = [step for step in waiting if unsettled.isdisjoint(self._needs(step))]
            first = min(ready, key=lambda step: step.reason[0])
            batch = [step for step in ready if step.reason == first.reason]
            if self._full:
                batch = waiting[:1]
            yield from self._claim(here, batch, met)
            unsettled -= {step[:2] for step in batch}
            waiting = [step for step in waiting if step[:2] in unsettled]

    def introductions(self, here: int, profiles: Sequence[int], met: set[int]) -> Iterator[str]:
        for there in sorted(set(profiles) - met - {here}):
            met.add(there)
            origin, renaming = self._proof.origin(there)
            houses = self._phrases.new_houses(renaming)
            renamed = (
                f", a renaming of {self._phrases.profile(origin)}{f' with {houses}' * bool(houses)}"
            )
            named = self._phrases.profile(there) + renamed * (origin != there)
            yield f"{self._if_reported(here, there)}, that is {named}."

    def _steps(self, k: int) -> Iterator[LemmaStep]:
        bound, argument = self._proof.lemmas[k]
        if cited := _carried(self._proof.lemmas[k]):
            yield LemmaStep(k, None, (Why.CARRIED, cited.profile, self._renaming(cited)), cited)
        elif isinstance(argument.tree, Contradiction) and self._at_sight(k, argument.tree):
            yield LemmaStep(k, None, (Why.AT_SIGHT,))
        else:
            yield LemmaStep(k, None, (Why.ARGUED, _same_sum(self._proof.lemmas[k]) or k))
        images = {bound_of(each.options[0]): each for each in self._cited[k]}
        for image, each in images.items():
            if image and image.profile == bound.profile and self._phrases.new_houses(each.name):
                yield LemmaStep(k, image, (Why.RENAMED, each.name["houses"]), each)

    def _needs(self, step: LemmaStep) -> Iterator[tuple[int, ShareBound | None]]:
        if step.image:
            yield step.lemma, None
            return
        for premise in self._proof.lemmas[step.lemma].argument.citations():
            yield from ((premise.name["lemma"], b) for b in (None, bound_of(premise.options[0])))

    def _at_sight(self, k: int, tree: Contradiction) -> bool:
        """It uses one agent's row; or one house's supply, equals, and bounds on that house."""
        bound, argument = self._proof.lemmas[k]
        summands = Teller(argument, bound.profile, self._phrases, False).summands(tree)
        if all(each.rows == {bound[:2]} for each in summands):
            return True
        cells = {v[::2] for each in summands for v in each.inequality.form if v}
        rankings = self._proof.profiles[bound.profile]

        def is_simple(each: sums.Summand) -> bool:
            between_equals = len(each.rows) == 2 and None not in each.inequality.form
            if between_equals and all(rankings[i] == rankings[bound.agent] for _, i in each.rows):
                return True
            return each.premises[0].kind == "supply" or len(each.premises) == len(each.rows) == 1

        return len(cells) == 1 and all(map(is_simple, summands))

    def _claim(self, here: int, batch: list[LemmaStep], met: set[int]) -> Iterator[Paragraph]:
        phrases, lemmas, why = self._phrases, self._proof.lemmas, batch[0].reason[0]
        if why is Why.AT_SIGHT and not self._full:
            batch = [step for step in batch if not self._left_out(step.lemma)]
        if not batch:
            return
        stated = [step.image or lemmas[step.lemma].bound for step in batch]
        bounds = [b._replace(agent=i) for b in stated for i in self._proof.equals(here, b.agent)]
        bounds += [b._replace(at_least=not b.at_least) for b in bounds if self._fills(b, bounds)]
        self.known[here] += bounds
        self._counts[here] += 1
        source = Source(label=(here + 1, self._counts[here]))
        head, says = label("{}.{}".format(*source.label)), phrases.bounds(bounds)
        arguments = [lemmas[step.lemma].argument for step in batch]
        if why is Why.RENAMED:
            yield Paragraph(f"{head} {self._renamed(batch, says)}")
        elif why is Why.CARRIED and not self._full:
            yield Paragraph(f"{head} {self._carrying(here, batch, says)}")
        elif why is Why.AT_SIGHT and not self._full:
            premises = [premise for argument in arguments for premise in argument.premises]
            supplies = {premise.name["house"] for premise in premises if premise.kind == "supply"}
            used = [source for premise in premises for source in phrases.sources_of(premise)]
            used += [Source("the supplies" if len(supplies) > 1 else "the supply")] * bool(supplies)
            yield Paragraph(f"{head} {capital(phrases.by(used).strip() or 'plainly')}, {says}.")
        else:
            notes = list(self.introductions(here, arguments[0].profiles(), met))
            teller = Teller(arguments[0], here, phrases, self._full)
            yield from teller.sentences(f"{head} {capital(says)}", notes)
        phrases.sources |= {step[:2]: [source] for step in batch}

    def _fills(self, bound: ShareBound, bounds: list[ShareBound]) -> bool:
        """Whether all agents have this bound and it shares out the supply, so that it is exact."""
        market = self._proof.market
        everyone = all(bound._replace(agent=i) in bounds for i in market.agents)
        supply = sum(market.supply[house] for house in bound.houses)
        return everyone and bound.amount * len(market.agents) == supply

    def _left_out(self, k: int) -> bool:
        """A sum of bounds on one row is not told. Those who cite it cite its terms."""
        bound, argument = self._proof.lemmas[k]
        is_one_row = all(premise.kind != "supply" for premise in argument.premises)
        if left_out := is_one_row and len(bound.houses) > 1 and bool(self._cited[k]):
            sources = (each for p in argument.premises for each in self._phrases.sources_of(p))
            self._phrases.sources[k, None] = list(sources)
        return left_out

    def _renamed(self, batch: list[LemmaStep], says: str) -> str:
        assert batch[0].citation is not None
        by = self._phrases.by(
            each for step in batch for each in self._phrases.sources[step.lemma, None]
        )
        houses = self._phrases.new_houses(batch[0].citation.name)
        if (said := (self._proof.lemmas[batch[0].lemma].bound.profile, houses)) == self._symmetry:
            return f"By the same renaming of{by.removeprefix(' by')}, {says}."
        self._symmetry = said
        return f"With {houses}, this profile is a renaming of itself. So{by}, {says}."

    def _carrying(self, here: int, batch: list[LemmaStep], says: str) -> str:
        """What the axioms say of the agent's two rows, as far as these lemmas use it."""
        phrases, lemmas = self._phrases, self._proof.lemmas
        premises = [premise for step in batch for premise in lemmas[step.lemma].argument.premises]
        links = [premise for premise in premises if "report" in premise.name]
        sides: dict[frozenset[str], set[bool]] = defaultdict(set)
        for link in links:
            if compared := phrases.comparison(link.options[0], here):
                sides[compared[0].houses].add(compared[1])
            else:
                sides.clear()
                break
        if self._proof.balanced:  # totals are the same anyway
            sides.pop(frozenset(phrases.all_houses), None)
        changes = [
            f"{_CHANGES[frozenset(ways)]} {phrases.of(top)}"
            for top, ways in sorted(sides.items(), key=lambda side: len(side[0]))
        ]
        compared_there = f"it gets here {joined(changes)}"
        if not changes:
            compared_there = joined(phrases.says(link.options[0], here) for link in links)
        axioms = phrases.by(source for link in links for source in phrases.sources_of(link))
        cited = (premise for premise in premises if premise.kind == "lemma")
        claims = phrases.by(s._replace(renamed="") for p in cited for s in phrases.sources_of(p))
        _, there, named = batch[0].reason
        return (
            f"{self._if_reported(here, there)}, that is {named}. "
            f"{capital(axioms.strip())}, {compared_there}. So{claims}, {says}."
        )

    def _renaming(self, cited: SpelledPremise) -> str:
        """The profile of a citation, as a renaming of the one that its lemma is about."""
        phrases, lemma = self._phrases, self._proof.lemmas[cited.name["lemma"]].bound
        named, mover = phrases.profile(lemma.profile), bound_of(cited.options[0])
        if cited.profile == lemma.profile or mover is None:
            return named
        houses = phrases.new_houses(cited.name)
        part = min(self._proof.equals(lemma.profile, lemma.agent), key=lambda i: i != mover.agent)
        changes = [f"with {houses}"] * bool(houses)
        changes += [f"where it is {phrases.agents([part])}"] * (part != mover.agent)
        return ", ".join([f"{named} up to names", *changes])

    def _if_reported(self, here: int, there: int) -> str:
        old, new = self._proof.profiles[here], self._proof.profiles[there]
        reports = [
            f"{self._phrases.agents([i])} reports {self._phrases.ranking(new[i])}"
            for i in old
            if old[i] != new[i]
        ]
        return f"If {joined(reports) or 'nobody misreports'}"


def _same_sum(lemma: ProvedBound) -> str:
    """The same for two lemmas that one sum shows, with the same arithmetic."""
    bound, (premises, tree) = lemma
    if not isinstance(tree, Contradiction):
        return ""
    terms = sorted(str((premises[k].name, weight)) for k, weight in tree.weights.items())
    return str((terms, bound.at_least, bound.amount))


def _carried(lemma: ProvedBound) -> SpelledPremise | None:
    """If the lemma only takes over a neighbour's, the citation of that one."""
    bound, argument = lemma
    cited = argument.citations()
    if not isinstance(argument.tree, Contradiction) or len(cited) != 1:
        return None
    there, pair = cited[0].profile, {(bound.profile, bound.agent), (cited[0].profile, bound.agent)}
    if there == bound.profile or bound_of(cited[0].options[0]) != bound._replace(profile=there):
        return None
    for premise in argument.premises:
        summand = sums.Summand([premise], premise.options[0], bound.amount)
        is_link = (
            "report" in premise.name
            and summand.rows == pair
            and None not in summand.inequality.form
        )
        if not is_link and premise.kind not in ("lemma", "denial", "balanced"):
            return None
    return cited[0]
