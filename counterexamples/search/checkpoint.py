"""How far a sweep has come, kept in a file so that a killed one can go on."""

import json
import os
from time import monotonic
from typing import Any, NamedTuple

from fttc_exact import InputError
from fttc_exact.errors import located
from fttc_exact.formats.files import write_whole
from fttc_exact.formats.json_text import read_json

CHECKPOINT_FORMAT = "fttc-checkpoint/1"

_SECONDS_BETWEEN_SAVES = 1


class Progress(NamedTuple):
    """Every market before number `next` has passed. If `found`, that one fails."""

    next: int = 0
    tested: int = 0
    found: bool = False


class Checkpoint:
    """The file of one search, or no file at all."""

    def __init__(self, file: str | None, search: dict[str, Any]) -> None:
        self._file, self._search = file, search
        self._saved_at = float("-inf")

    def load(self) -> Progress:
        """Where to go on. Any other file at this path is refused, and left as it is."""
        if self._file is None or not os.path.exists(self._file):
            return Progress()
        with located(file=self._file):
            saved = read_json(self._file)
            if not isinstance(saved, dict) or saved.get("format") != CHECKPOINT_FORMAT:
                raise InputError("this is not a checkpoint")
            if _folded(saved.get("search")) != _folded(self._search):
                raise InputError(f"this checkpoint is of another search: {saved.get('search')}")
            values: list[Any] = [saved.get(key) for key in Progress._fields]
            if list(map(type, values)) != [int, int, bool] or min(values) < 0:
                raise InputError("the checkpoint is damaged")
            return Progress(*values)

    def save(self, progress: Progress) -> None:
        if self._file is not None:
            content = {"format": CHECKPOINT_FORMAT, "search": self._search, **progress._asdict()}
            write_whole(self._file, json.dumps(content, indent=2).encode())
            self._saved_at = monotonic()

    def save_now_and_then(self, progress: Progress) -> None:
        if monotonic() - self._saved_at >= _SECONDS_BETWEEN_SAVES:
            self.save(progress)


def _folded(search: object) -> object:
    """Earlier releases began the sentence of a user's axiom in lower case."""
    if isinstance(search, dict) and isinstance(given := search.get("given"), dict):
        return search | {"given": {name: str(text).lower() for name, text in given.items()}}
    return search
