"""A proof as one paragraph for each profile, in the order of the argument."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from checkers.existence.refutation import Placed, Refutation
from checkers.language.axiom import Axiom
from counterexamples.prose.older.arguments import Teller
from counterexamples.prose.older.phrases import Phrases, capital, who
from counterexamples.prover.profiles.proof import Lemma, Proof
from fttc_exact.model.wording import bundle_text, listed, printable, ranking_text
from fttc_exact.views.blocks import Block, Edge, Graph, Lines, Node, Text

_NO_LESS = {True: "no less", False: "no more"}


def proof_blocks(proof: Proof, axioms: Sequence[Axiom]) -> Iterator[Block]:
    """The axioms that the proof uses, its picture, and its paragraphs."""
    paragraphs, used = _Paragraphs(proof, axioms), proof.grounds()
    for axiom in axioms:
        if axiom.name in used:
            yield Text(f"{capital(axiom.title or axiom.name)}: {axiom.sentence}.")
    yield Text("Each numbered claim holds under every mechanism that has these axioms.")
    if paragraphs.renames_lemmas():
        yield Text("A renamed mechanism has them too, so claims still hold after a renaming.")
    if proof.ending and len(proof.profiles) > 1:
        yield paragraphs.graph()
    yield from paragraphs.blocks()


class _Paragraphs:
    """Lemma (3.2) is the second about profile 3."""

    def __init__(self, proof: Proof, axioms: Sequence[Axiom]) -> None:
        self._proof, self._market, self._phrases = proof, proof.domain.market, Phrases(proof)
        self._titles = {axiom.name: axiom.title or axiom.name for axiom in axioms}
        counts, self._labels = Counter[int](), []
        for lemma in proof.lemmas:
            counts[lemma.profile] += 1
            self._labels.append(f"{lemma.profile + 1}.{counts[lemma.profile]}")
        self._citations: dict[object, list[Placed]] = defaultdict(list)
        for placed in (each for refutation in proof.refutations() for each in refutation.facts):
            self._citations[placed.fact.fields.get("lemma")].append(placed)
        self._citations.pop(None, None)
        # Each refutation with its profile, and its lemma's number unless it is the ending.
        self._parts: list[tuple[int, int | None, Refutation]] = [
            (lemma.profile, k, lemma.proof) for k, lemma in enumerate(proof.lemmas)
        ]
        if proof.ending:
            self._parts.append((proof.ends_at, None, proof.ending))

    def renames_lemmas(self) -> bool:
        cited = (placed.fact.fields for each in self._citations.values() for placed in each)
        return any(len(fields) > 1 for fields in cited)

    def blocks(self) -> Iterator[Block]:
        told: dict[int, list[int]] = {}
        for here, run in groupby(self._parts, lambda part: part[0]):
            parts, phrases = [part[1:] for part in run], self._phrases
            head = f"{capital(phrases.title(here))}{', again' * (here in told)}."
            told.setdefault(here, []).extend(k for k, _ in parts if k is not None)
            body = [
                *self._paragraph(here, parts),
                *(self._settled(here, told[here]) if parts[-1][0] is not None else ()),
            ]
            yield Text("")
            yield Lines(
                [f"{head}   {';   '.join(phrases.rankings(here))}", *(f"  {line}" for line in body)]
            )

    def graph(self) -> Graph:
        """The profiles, with an arrow wherever a fact is carried from one to another."""
        proof, edges = self._proof, {}
        for here, _, refutation in self._parts:
            for placed in refutation.facts:
                ends = [proof.origin(p)[0] for p in sorted(placed.profiles, key=here.__eq__)]
                if len(set(ends)) > 1:
                    edges[tuple(f"Profile {p + 1}" for p in ends)] = placed.fact.fields.get("agent")
        last = proof.origin(proof.ends_at)[0]
        nodes = [
            Node(f"Profile {k + 1}", self._phrases.rankings(k), k == last)
            for k in range(len(proof.profiles))
        ]
        arrows = [
            Edge(source, target, f"agent {agent}") for (source, target), agent in edges.items()
        ]
        legend = (
            "Arrows carry facts across a misreport. The marked profile is left with no outcome."
        )
        return Graph("The profiles", nodes, arrows, legend)

    def _paragraph(
        self, here: int, parts: Sequence[tuple[int | None, Refutation]]
    ) -> Iterator[str]:
        introduced = {here}
        for number, refutation in parts:
            for there in sorted(refutation.profiles() - introduced):
                introduced.add(there)
                yield self._neighbour(here, there)
                lemmas = (self._proof.lemmas[k] for k, _ in parts if k is not None)
                yield from self._comparisons(
                    here, there, [each for each in lemmas if _carried(each)]
                )
            teller = Teller(refutation, here, self._phrases, self._source)
            if number is None:
                yield "No outcome is possible here:"
                yield from (f"    {line}" for line in teller.lines())
                continue
            lemma = self._proof.lemmas[number]
            says = self._phrases.says(lemma.bound.inequality(), 0)
            claim = f"({self._labels[number]}) {capital(says)}"
            if cited := _carried(lemma):
                there_too = self._phrases.title(cited.profile)
                yield f"{claim}, as in {there_too} ({self._source(cited)})."
            else:
                yield f"{claim}."
                yield from (f"    {line}" for line in teller.lines())
            yield from (f"    {line}" for line in self._likewise(number))

    def _neighbour(self, here: int, there: int) -> str:
        proof, phrases = self._proof, self._phrases
        ranked = zip(self._market.agents, proof.profile(here), proof.profile(there), strict=True)
        changes = [
            f"agent {printable(agent)} reports {ranking_text(proof.domain.preference(new))}"
            for agent, old, new in ranked
            if old != new
        ]
        text, (origin, renaming) = (
            f"If {listed(changes)}, that is {phrases.title(there)}",
            proof.origin(there),
        )
        if renaming:
            text += f": {phrases.title(origin)} when {phrases.moves(renaming.names(self._market))}"
        return f"{text}."

    def _comparisons(self, here: int, there: int, carried: Sequence[Lemma]) -> Iterator[str]:
        """What the axioms say of the agent's two rows, as far as these lemmas use it."""
        links = [
            p for lemma in carried for p in lemma.proof.facts if set(p.profiles) == {here, there}
        ]
        sides: dict[tuple[str, ...], set[bool]] = {}
        for placed in links:
            if compared := self._phrases.comparison(placed.options()[0], here):
                sides.setdefault(compared[0].houses, set()).add(compared[1])
            else:
                yield f"By {self._source(placed)}, {self._phrases.says(placed.options()[0], here)}."
        if self._proof.domain.balanced:  # totals are the same anyway, as the proof opens by saying
            sides.pop(tuple(sorted(self._market.houses)), None)
        words = [
            f"{'the same amount' if len(ways) > 1 else _NO_LESS[min(ways)]} "
            + self._phrases.of(houses)
            for houses, ways in sorted(sides.items(), key=lambda side: len(side[0]))
        ]
        if words:
            by = listed(sorted({self._source(placed) for placed in links}))
            yield f"By {by}, compared with there it gets {listed(words)}."

    def _likewise(self, number: int) -> Iterator[str]:
        """The renamings of a lemma that keep its profile, as far as the proof uses them."""
        lemma, others = self._proof.lemmas[number], dict[tuple[str, str], set[str]]()
        for placed in self._citations[number]:
            bounded = self._phrases.amount(placed.fact.options[0])
            if (
                bounded
                and placed.profile == lemma.profile
                and placed.fact.options[0] != lemma.bound.inequality()
            ):
                why = f", as the profile is the same when {self._phrases.moves(placed.fact.fields)}"
                said = bounded[1], why * ("houses" in placed.fact.fields)
                if all(bounded[0].agent not in others[s] for s in others if s[0] == said[0]):
                    others.setdefault(said, set()).add(bounded[0].agent)
        for (words, why), agents in others.items():
            yield f"Likewise {who(sorted(agents))} {words}{why}."

    def _settled(self, here: int, numbers: Sequence[int]) -> Iterator[str]:
        """The rows that the lemmas so far leave no freedom in."""
        market, lows, highs = (
            self._market,
            dict[str, dict[str, Fraction]](),
            dict[str, dict[str, Fraction]](),
        )
        for k in numbers:
            cited = (p.fact.options[0] for p in self._citations[k] if p.profile == here)
            for form, _ in self._proof.lemmas[k].bound.inequality(), *cited:
                if len(cells := [variable for variable in form if variable]) == 1:
                    (_, agent, house), sign = cells[0], form[cells[0]]
                    side = lows if sign > 0 else highs
                    side.setdefault(agent, {})[house] = Fraction(-sign * form.get(None, 0))
        for agent, ranks in zip(market.agents, self._proof.profile(here), strict=True):
            low, high = lows.get(agent, {}), highs.get(agent, {})
            exact = [row for row in (low, high) if row is low or len(row) == len(market.houses)]
            owned = sum(market.endowment.held[agent].values())
            pinned = all(low.get(house, 0) == high.get(house) for house in market.houses)
            for row in exact:
                if pinned or (self._proof.domain.balanced and sum(row.values()) == owned):
                    bundle = bundle_text(row, self._proof.domain.preference(ranks), full=True)
                    yield f"So {who([agent])} exactly {bundle}."
                    break

    def _source(self, placed: Placed) -> str:
        if isinstance(number := placed.fact.fields.get("lemma"), int):
            return self._labels[number]
        return listed([self._titles.get(name, name) for name in placed.fact.grounds])


def _carried(lemma: Lemma) -> Placed | None:
    """If the lemma only takes over a neighbour's, the citation of that one."""
    cited = [placed for placed in lemma.proof.facts if "lemma" in placed.fact.fields]
    if len(lemma.proof.steps) == len(cited) == 1 and cited[0].profile != lemma.profile:
        besides = (p for p in lemma.proof.facts if p.other is None and p is not cited[0])
        plain = all(
            p.fact.kind == "denial" or (not p.fact.grounds and "agent" in p.fact.fields)
            for p in besides
        )
        if plain and cited[0].fact.options[0] == lemma.bound.inequality():
            return cited[0]
    return None
