"""The sizes past which input is refused before any long work starts."""

from fttc_exact.errors import InputError

MAX_PAIRS = 25_000_000
MAX_BOUNDS = 1_000_000  # limits, each counted once for every agent or house of its "per"
MAX_FILE_BYTES = 200_000_000
MAX_DIGITS = 10_000
MAX_JSON_DEPTH = 20


def check_pairs(agents: int, houses: int) -> None:
    """Refuse a market with too many agent-house pairs."""
    if agents * max(houses, 1) > MAX_PAIRS:
        raise InputError(f"the market is over the limit of {MAX_PAIRS:,} agent-house pairs")
