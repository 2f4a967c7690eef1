"""A public, repeatable order of the agents, for mechanisms that favour early ones."""

from fttc_exact.model.endow import UNASSIGNED
from fttc_exact.model.market import Market


def shuffled(market: Market, seed: int) -> Market:
    """The agents in the order of the SHA-256 of "SEED:NAME" in UTF-8, with `(unassigned)` last.

    >>> form = {"houses": ["a"], "agents": dict.fromkeys(["Ana", "Ben", "Cy"], {"prefers": "a"})}
    >>> shuffled(Market.from_dict(form), 1).agents
    ('Cy', 'Ben', 'Ana')
    """
    from hashlib import sha256

    def place(agent: str) -> tuple[bool, bytes]:
        return agent == UNASSIGNED, sha256(f"{seed}:{agent}".encode()).digest()

    return market.among(sorted(market.agents, key=place))


def shuffle_form(seed: int | None) -> dict[str, dict[str, int]]:
    """The key by which a document records a shuffle; nothing if there was none."""
    return {} if seed is None else {"shuffle": {"seed": seed}}
