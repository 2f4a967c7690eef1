"""Paragraphs of Coq, of which a file takes only those that it needs.

A paragraph ends at a blank line. It needs the paragraphs that define the names that it uses.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

_COMMENT = re.compile(r"\(\*.*?\*\)", re.DOTALL)
_WORD = re.compile(r"[A-Za-z_][\w']*")
_DEFINED = re.compile(r"^(?:Definition|Fixpoint|Inductive|Record|Lemma|Ltac) (\w+)", re.MULTILINE)
_CONSTRUCTORS = re.compile(r"^Inductive [^.]*", re.MULTILINE)
_CONSTRUCTOR = re.compile(r"(?::=|\|)\s*(\w+)")
_FIELD = re.compile(r"^  (\w+) :>? ", re.MULTILINE)
_CLAUSE = re.compile(r'\(\* Clause "([\w-]+)":([\w ]*)\. \*\)')


class CoqParagraph(NamedTuple):
    """`defines` starts with its main name."""

    text: str
    defines: tuple[str, ...]
    uses: tuple[str, ...]

    @classmethod
    def of(cls, text: str) -> "CoqParagraph":
        code = _COMMENT.sub("", text).strip()
        names = _DEFINED.findall(code)
        for declaration in _CONSTRUCTORS.findall(code):
            names += _CONSTRUCTOR.findall(declaration)
        if code.startswith("Record"):
            names += _FIELD.findall(code)
        return cls(text.strip(), tuple(names), tuple(dict.fromkeys(_WORD.findall(code))))


class ClauseLemma(NamedTuple):
    """The lemma that derives one kind of clause, and the clause's fields that it takes."""

    name: str
    kind: str
    fields: tuple[str, ...]


@cache
def stored(folder: str, name: str) -> tuple[CoqParagraph, ...]:
    """The paragraphs of one of the package's files, where `name` may have hyphens."""
    source = files(__package__) / folder / f"{name.replace('-', '_')}.v"
    return tuple(map(CoqParagraph.of, source.read_text(encoding="utf-8").strip().split("\n\n")))


@cache
def stored_names(folder: str) -> frozenset[str]:
    """The names of a folder's files, with hyphens."""
    names = (file.name for file in (files(__package__) / folder).iterdir())
    return frozenset(name.removesuffix(".v").replace("_", "-") for name in names)


class Library:
    """Where two paragraphs define one name, or derive one kind of clause, the later one counts."""

    def __init__(self) -> None:
        self._home: dict[str, CoqParagraph] = {}
        self._place: dict[CoqParagraph, int] = {}
        self._taken: set[CoqParagraph] = set()
        self.clause_lemmas: list[ClauseLemma] = []

    def add(self, paragraphs: Iterable[CoqParagraph]) -> None:
        for paragraph in paragraphs:
            self._home |= dict.fromkeys(paragraph.defines, paragraph)
            self._place[paragraph] = len(self._place)
            if tag := _CLAUSE.match(paragraph.text):
                lemma = ClauseLemma(paragraph.defines[0], tag[1], tuple(tag[2].split()))
                self.clause_lemmas.insert(0, lemma)

    def write(self, *texts: str) -> None:
        self.add(map(CoqParagraph.of, texts))

    def defines(self, name: str) -> bool:
        return name in self._home

    def take(self, user: str) -> list[str]:
        """What `user` needs and was not taken before, each after all that it needs itself."""
        needed, waiting = set[CoqParagraph](), [CoqParagraph.of(user)]
        while waiting:
            found = set(self._needs(waiting.pop())) - needed
            needed |= found
            waiting += found
        return [text for each in self._in_order(needed) for text in self._after_its_needs(each)]

    def _needs(self, paragraph: CoqParagraph) -> Iterator[CoqParagraph]:
        return (self._home[word] for word in paragraph.uses if word in self._home)

    def _in_order(self, paragraphs: Iterable[CoqParagraph]) -> list[CoqParagraph]:
        return sorted(paragraphs, key=self._place.__getitem__)

    def _after_its_needs(self, paragraph: CoqParagraph) -> Iterator[str]:
        if paragraph not in self._taken:
            self._taken.add(paragraph)
            for needed in self._in_order(self._needs(paragraph)):
                yield from self._after_its_needs(needed)
            yield paragraph.text
