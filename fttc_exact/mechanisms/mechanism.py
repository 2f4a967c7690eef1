"""What the commands need to know of a mechanism."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import KW_ONLY, dataclass

from fttc_exact.mechanisms.domains import Domain
from fttc_exact.mechanisms.rounds import Round
from fttc_exact.model.assignment import Assignment
from fttc_exact.model.market import Market


@dataclass(frozen=True)
class Mechanism:
    """A named function from markets in its `domain` to assignments.

    `anonymous` and `neutral` declare that renaming agents, or houses, leaves everyone as well off.
    A rule that breaks ties by the order of houses is `neutral_if_strict`. `rounds` gives the
    steps of a rule that has some to trace. One that `pools_supply` hands it out afresh, and so may
    leave an agent with less than it owned.
    """

    name: str
    function: Callable[[Market], Assignment]
    _: KW_ONLY
    domain: Domain = Domain.ANY
    anonymous: bool = False
    neutral: bool = False
    neutral_if_strict: bool = False
    rounds: Callable[[Market], Iterator[Round]] | None = None
    pools_supply: bool = False

    def __call__(self, market: Market) -> Assignment:
        shared = _shared.get()
        outcomes = shared[1] if shared and shared[0] is market else {}
        if self.name not in outcomes:
            outcomes[self.name] = self.function(market)
        return outcomes[self.name]

    def require_domain(self, market: Market) -> None:
        """Refuse a market outside the domain, saying what in it is outside."""
        self.domain.require(market, self.name)

    def is_neutral(self, strict: bool) -> bool:
        """Whether it ignores the names of houses, where preferences are `strict` or may not be."""
        return self.neutral or (self.neutral_if_strict and strict)


_shared = ContextVar[tuple[Market, dict[str, Assignment]] | None]("shared outcomes", default=None)


@contextmanager
def sharing_outcomes(market: Market) -> Iterator[None]:
    """In the block, a mechanism of one name runs once on this market, whoever calls it."""
    token = _shared.set((market, {}))
    try:
        yield
    finally:
        _shared.reset(token)
