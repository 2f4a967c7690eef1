"""Names in tables, which people and spreadsheets spell loosely."""

import re
import unicodedata
from collections.abc import Iterable

from fttc_exact.errors import InputError, unknown_name
from fttc_exact.model.wording import printable

_WHOLE_NUMBER = re.compile(r"(\d+)[.,]0+")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_FORMULA = re.compile(r"'*\s*[=+\-@]")


def tidy(cell: str) -> str:
    """The name that a cell stands for: no stray spaces, "1" for "1.0", no formula guard."""
    if cell.isalnum() and cell.isascii():
        return cell
    name = " ".join(unicodedata.normalize("NFC", _unguarded(cell)).replace("\u200b", "").split())
    whole = _WHOLE_NUMBER.fullmatch(name)
    return whole[1] if whole else name


def loose(name: str) -> str:
    """What is left of a name when differences that nobody means are taken out."""
    plain = tidy(name).casefold()
    return plain if plain.isascii() else plain.translate(_FULL_WIDTH)


def shape_of(name: str) -> str:
    """What names of one series have in common, such as "s1" and "s22", or "A" and "B"."""
    plain = loose(name)
    return "A" if len(plain) == 1 and plain.isalpha() else re.sub(r"\d+", "0", plain)


def guarded(name: str) -> str:
    """A name as a CSV cell that no spreadsheet runs as a formula."""
    return "'" + name if _FORMULA.match(name) else name


class Names:
    """Finds which of some known names a cell means."""

    def __init__(self, known: Iterable[str], kind: str) -> None:
        self._kind = kind
        self.known = list(known)
        self._by_spelling = {spell(name): name for spell in (printable, str) for name in self.known}
        self._by_loose: dict[str, str | None] = {}
        for name in self.known:
            self._by_loose[loose(name)] = None if loose(name) in self._by_loose else name

    def get(self, cell: str) -> str | None:
        """The name that `cell` means, unless that is none or several."""
        for spelled in (_unguarded(cell), tidy(cell)):
            if spelled in self._by_spelling:
                return self._by_spelling[spelled]
        return self._by_loose.get(loose(cell))

    def share_of(self, cells: Iterable[str]) -> float:
        """The part of the distinct filled cells that are among the names."""
        filled = set(filter(str.strip, cells))
        return sum(self.get(cell) is not None for cell in filled) / max(len(filled), 1)

    def find(self, cell: str) -> str:
        """The name that `cell` means."""
        name = self.get(cell)
        if name is None:
            raise InputError(unknown_name(self._kind, tidy(cell), self.known))
        return name


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
