"""The paper's claims replayed, and searches for proofs and counterexamples.

Each function but `paper_market` returns a typed result, which is also the JSON document that
`checkers.verify` rechecks.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from counterexamples.paper_markets import paper_market
from counterexamples.search import search  # at once, or the name would come to mean its package

if TYPE_CHECKING:
    from counterexamples.existence import exists
    from counterexamples.ledger import replay
    from counterexamples.manipulation import manipulate
    from counterexamples.prover.proving import prove

__all__ = ["exists", "manipulate", "paper_market", "prove", "replay", "search"]

_LOADED_WHEN_USED = {
    "exists": "existence",
    "manipulate": "manipulation",
    "prove": "prover.proving",
    "replay": "ledger",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LOADED_WHEN_USED:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_LOADED_WHEN_USED[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
