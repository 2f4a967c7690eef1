"""The paper's markets, and those that refute or repair its claims."""

from functools import cache
from pathlib import Path

from fttc_exact import InputError, Market, read_market
from fttc_exact.errors import unknown_name

_FOLDER = Path(__file__).parent / "markets"

NAMES = tuple(sorted(path.stem for path in _FOLDER.glob("*.json")))


@cache
def paper_market(name: str) -> Market:
    """A packaged market, such as "example-1" or "theorem-8".

    >>> paper_market("example-1").agents
    ('1', '2', '3')
    """
    if name not in NAMES:
        raise InputError(unknown_name("market", name, NAMES))
    return read_market(_FOLDER / f"{name}.json")
