"""The tables in a file: one in a CSV file, and in a workbook one for each role."""

from collections.abc import Callable
from copy import copy
from os.path import basename
from typing import TYPE_CHECKING, NamedTuple

from fttc_exact.errors import InputError, note, quoted, unknown_name
from fttc_exact.formats.delimited import text_grid
from fttc_exact.formats.files import TABLES, WORKBOOKS, extension, read_text
from fttc_exact.formats.grids import Grid
from fttc_exact.formats.names import Names
from fttc_exact.formats.options import Way, unclear
from fttc_exact.formats.vocabulary import CHOICE, RANKS, SCORES, Words
from fttc_exact.model.wording import listed

if TYPE_CHECKING:
    from fttc_exact.formats.workbooks import Workbook

# For each role, the words in its sheet's title: the surest first.
_TITLES = {
    "preferences": (
        Words("pref* rank* score* rating* choice* bid*"),
        *(CHOICE, RANKS, SCORES, Words("responses answers antworten réponses respuestas 回答")),
    ),
    "endowments": (Words("endow* own*"),),
    "supply": (Words("suppl(?:y|ies) capacit* kapazit* quotas? kontenjan 定員"),),
    "limits": (Words("limits? constraints? rules"),),
    "priorities": (Words("priorit(?:y|ies)"),),
    "assignment": (Words("assign* allocat*"), Words("seats")),
}


class SideFile(NamedTuple):
    """A table or a JSON value, and the file that it is from. Units given in Python have none."""

    file: str
    content: object


class Sheets:
    """The tables of one file, which is opened once."""

    def __init__(self, file: str, encoding: str | None) -> None:
        self.file = file
        self._used: set[str] = set()
        self._book: Workbook | None = None
        if extension(file, TABLES) in WORKBOOKS:
            from fttc_exact.formats import workbooks

            self._book = workbooks.Workbook(file)
        else:
            self._only = text_grid(read_text(file, encoding), file)

    @property
    def is_workbook(self) -> bool:
        return self._book is not None

    @property
    def cells(self) -> int:
        """About how many cells there are in the tables that have been used."""
        grids = [self._book.grid(title) for title in self._used] if self._book else [self._only]
        return sum(len(grid.rows) * len(grid.rows[0].cells) for grid in grids)

    def afresh(self) -> "Sheets":
        """The same file, with none of its sheets used."""
        other = copy(self)
        other._used = set()
        return other

    def grid(
        self, role: str, title: str | None = None, fits: Callable[[Grid], bool] | None = None
    ) -> Grid:
        """The sheet with this title, or the one named for `role`, or the only one that `fits`."""
        if (book := self._book) is None:
            if title is not None:
                raise InputError("--sheet is for workbooks, and this file has no sheets")
            return self._only
        if title is not None:
            every = book.visible + book.hidden
            if (found := Names(every, "sheet").get(title)) is None:
                raise InputError(unknown_name("sheet", title, every))
            return self._use(book, found)
        titles = self._named(book, role) or list(filter(book.has_cells, book.visible))
        if len(titles) > 1:
            others = {t for r in _TITLES if r != role for t in self._named(book, r)}
            titles = [t for t in titles if t not in others and book.has_cells(t)] or titles
        if len(titles) > 1 and fits:
            titles = [t for t in titles if _fits(book, t, fits)] or titles
        if len(titles) == 1:
            return self._use(book, titles[0])
        if role == "preferences" and (titles := titles or book.hidden):
            ways = (Way("that sheet", sheet=title) for title in titles[:8])
            raise unclear("cannot tell which sheet holds the preferences", *ways)
        found = ", ".join(map(quoted, titles)) or "none"
        raise InputError(
            f"expected one sheet with cells, or one named {quoted(role)}: found {found}"
        )

    def beside(self, role: str) -> Grid | None:
        """A further sheet that is named for `role`, if there is one."""
        if (book := self._book) is None:
            return None
        titles = [t for t in self._named(book, role) if t not in self._used and book.has_cells(t)]
        if len(titles) > 1:
            raise InputError(f"several sheets are named for the {role}: {listed(titles)}")
        return self._use(book, titles[0]) if titles else None

    def our_list(self) -> Grid | None:
        """The list of seats in a workbook that we wrote, which has the market's sheets too."""
        if (book := self._book) is None or "seats" not in book.visible:
            return None
        is_list = _fits(book, "seats", lambda grid: grid.rows[0].cells[:2] == ["agent", "house"])
        return self._use(book, "seats") if is_list else None

    def only_other(self, fits: Callable[[Grid], bool]) -> Grid | None:
        """The further sheet that `fits`, if just one does."""
        if (book := self._book) is None:
            return None
        titles = [t for t in book.visible if t not in self._used and _fits(book, t, fits)]
        return self._use(book, titles[0]) if len(titles) == 1 else None

    def note_unread(self) -> None:
        """Say which sheets played no part."""
        if (book := self._book) is None:
            return
        used = {*self._used, "assignment"}  # ours is read by itself, and is no part of the market
        unread = [quoted(t) for t in book.visible if t not in used and book.has_cells(t)]
        unread += [f"{quoted(t)} (hidden)" for t in book.hidden if t not in self._used]
        if unread:
            note(f"{basename(self.file)}: these sheets are not read: {listed(unread)}")

    def _named(self, book: "Workbook", role: str) -> list[str]:
        matches = (list(filter(words.within, book.visible)) for words in _TITLES[role])
        return next(filter(None, matches), [])

    def _use(self, book: "Workbook", title: str) -> Grid:
        self._used.add(title)
        grid = book.grid(title)
        book.note_hidden_cells(title)
        return grid


def _fits(book: "Workbook", title: str, fits: Callable[[Grid], bool]) -> bool:
    if not book.has_cells(title):
        return False
    try:
        grid = book.grid(title)
    except InputError:
        return False
    return fits(grid)
