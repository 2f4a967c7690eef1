"""A proof as a grid and a few claims for each profile, in the order of the argument."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from counterexamples.prose.arguments import Teller
from counterexamples.prose.claims import Claims
from counterexamples.prose.matrices import known_at, profile_grid
from counterexamples.prose.names import Names, capital
from counterexamples.prose.phrases import Phrases
from counterexamples.prose.reading import ShareBound, SpelledArgument, WrittenProof, bound_of
from fttc_exact.views.blocks import Edge, Gallery, Graph, Grid, Node, Paragraph, Table
from fttc_exact.views.markup import Mark, house, index, plain, sign, spans

_SHARE = sign("(") + house("i") + sign(":") + house("S") + sign(")")
_NOTATION = (
    f"Write {sign('x')}{_SHARE} for what agent {house('i')} gets of the houses {house('S')}.",
    f"In another profile, such as profile 2, it is {sign('x')}{index('2')}{_SHARE}.",
)
_MOST_INTRODUCED = 2  # other profiles, in words
_OPENINGS = "No outcome", "We seek", "No such value", "Suppose that", "- ", "The sum is"


def proof_paragraphs(proof: WrittenProof, full: bool) -> Iterator[Paragraph | Grid | Gallery]:
    """In `full`, every lemma is a claim, and each of its inequalities has a line."""
    phrases, shown = Phrases(proof), set[int]()
    claims, explained = Claims(phrases, full), False
    for here, parts in groupby(_parts(proof), key=lambda part: part[0]):
        arguments = {k: argument for _, k, argument in parts}
        met: set[int] = set()
        told = list(claims.paragraphs(here, [k for k in arguments if k is not None], met))
        if ending := arguments.get(None):
            others = sorted(set(ending.profiles()) - {here})
            if len(others) > _MOST_INTRODUCED or not proof.lemmas:
                met.update(others)
                yield from _rankings_of(phrases, [p for p in others if p not in shown])
            notes = list(claims.introductions(here, ending.profiles(), met))
            told += Teller(ending, here, phrases, full).sentences(_conclusion(proof), notes)
        heading = phrases.profile(here) + ", again" * (here in shown)
        given = _by_an_axiom(arguments.values(), here)
        yield known_at(phrases, here, heading, [*claims.known[here], *given])
        if phrases.has_formulas and not explained:
            explained = True
            yield Paragraph(" ".join(_NOTATION[: len(proof.profiles)]))
        yield from told if full else _run_together(told)
        shown.add(here)


def _rankings_of(phrases: Phrases, profiles: list[int]) -> Iterator[Gallery]:
    """Profiles of which nothing is shown on their own."""
    rankings = {capital(phrases.profile(p)): phrases.proof.profiles[p] for p in profiles}
    grids = [profile_grid(phrases, name, each, {}) for name, each in rankings.items()]
    rows = [
        [name, *(plain(phrases.ranking(r)) for r in each.values())]
        for name, each in rankings.items()
    ]
    if profiles:
        yield Gallery(
            grids, Table(["", *(phrases.agents([i]) for i in phrases.all_agents)], rows, True)
        )


def profile_graph(proof: WrittenProof) -> Graph:
    """The profiles, with an arrow wherever a fact is carried from one to another."""
    names, edges, parts = Names(proof.document), {}, list(_parts(proof))
    for here, _, argument in parts:
        for premise in (each for each in argument.premises if "report" in each.name):
            pair = sorted((premise.profile, premise.name["report"]), key=here.__eq__)
            if len({*(ends := tuple(proof.origin(p)[0] + 1 for p in pair))}) > 1:
                old, new = (proof.profiles[p] for p in pair)
                edges[ends] = names.agents([i for i in old if old[i] != new[i]])
    nodes = []
    for p, rankings in enumerate(proof.profiles[: proof.listed]):
        alike: dict[str, list[str]] = {}
        for i, classes in rankings.items():
            alike.setdefault(plain(names.ranking(classes)), []).append(names.name(i))
        lines = [f"{', '.join(agents)}: {ranking}" for ranking, agents in alike.items()]
        nodes.append(Node(f"Profile {p + 1}", lines, p == proof.origin(parts[-1][0])[0]))
    arrows = [Edge(f"Profile {a}", f"Profile {b}", agents) for (a, b), agents in edges.items()]
    legend = "Arrows carry facts across a misreport. The marked profile is left with no outcome."
    return Graph("The profiles", nodes, arrows, legend)


def _parts(proof: WrittenProof) -> Iterator[tuple[int, int | None, SpelledArgument]]:
    """Each argument with its profile, and its lemma's number unless it is the ending."""
    yield from ((lemma.bound.profile, k, lemma.argument) for k, lemma in enumerate(proof.lemmas))
    if proof.ending:
        profiles = proof.ending.profiles() or [0]
        last = proof.lemmas[-1].bound.profile if proof.lemmas else None
        yield (last if last in profiles else profiles[0]), None, proof.ending


def _conclusion(proof: WrittenProof) -> str:
    if proof.document["answer"] == "optimum":
        return "No such value is possible"
    return "No outcome is possible here" if proof.lemmas else "We seek a contradiction"


def _by_an_axiom(arguments: Iterable[SpelledArgument], here: int) -> Iterator[ShareBound]:
    """The bounds at a profile that an axiom gives directly, as far as they are used."""
    for premise in (each for argument in arguments for each in argument.premises):
        bound = None if premise.is_supposed else bound_of(premise.options[0])
        if bound and bound.profile == here and not bound.strict:
            yield bound


def _run_together(sentences: Iterable[Paragraph]) -> Iterator[Paragraph]:
    """A new paragraph starts with each claim, and where a case opens or closes."""
    texts: list[str] = []
    depth = 0
    for sentence in sentences:
        starts = next(spans(sentence.text))[0] is Mark.LABEL or sentence.text.startswith(_OPENINGS)
        if texts and (starts or texts[0].startswith(_OPENINGS[-2:]) or sentence.depth != depth):
            yield Paragraph(" ".join(texts), depth)
            texts = []
        texts.append(sentence.text)
        depth = sentence.depth
    if texts:
        yield Paragraph(" ".join(texts), depth)
