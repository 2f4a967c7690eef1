"""An exchange of whole seats, in words."""

from collections.abc import Iterator, Mapping, Sequence

from fttc_exact import Assignment, Market
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.preference import Bundle
from fttc_exact.model.wording import listed, printable

_MOST_MOVES_SHOWN = 12


def gains(market: Market, agent: str, new: Bundle, old: Bundle) -> bool:
    """Whether `new` gives more of some top set that has no unacceptable house in it."""
    preference = market.preferences[agent]
    top_sets = zip(
        preference.classes, preference.cumulative(new), preference.cumulative(old), strict=True
    )
    return any(more > less and not market.refuses(agent, tier[0]) for tier, more, less in top_sets)


def swap_lines(market: Market, x: Assignment, rows: Mapping[str, Bundle]) -> list[str]:
    """Who would move where; nothing unless the rows are lists of seats, and some gain."""
    movers = [agent for agent in rows if agent != UNASSIGNED]
    if not all(_is_seats(market, row) for i in movers for row in (x.held[i], rows[i])):
        return []
    gainers = [agent for agent in movers if gains(market, agent, rows[agent], x.held[agent])]
    if not gainers:
        return []
    empty = x.held[UNASSIGNED] if UNASSIGNED in rows else {}
    moves = [(i, *move) for i in movers for move in _moves(market, i, x.held[i], rows[i])]
    lines = []
    for agent, old, new in moves[:_MOST_MOVES_SHOWN]:
        free = new != NOTHING and rows.get(UNASSIGNED, {}).get(new, 0) < empty.get(new, 0)
        lines.append(f"  {_move(market, agent, old, new)}{', which has an empty seat' * free}")
    if len(moves) > len(lines):
        lines.append(f"  and {len(moves) - len(lines):,} more; --json gives every move")
    return [_headline(movers, gainers, rows, leaves=moves[0][2] == NOTHING), *lines]


def _is_seats(market: Market, row: Bundle) -> bool:
    """One seat; or, under limits, a few whole ones."""
    if not market.limits:
        return list(row.values()) == [1]
    return all(units.denominator == 1 and units <= _MOST_MOVES_SHOWN for units in row.values())


def _moves(market: Market, agent: str, old: Bundle, new: Bundle) -> Iterator[tuple[str, str]]:
    """The seats given up, best first, each with the seat taken in its place."""

    def beyond(row: Bundle, other: Bundle) -> list[str]:
        seats = [house for house in row for _ in range(int(row[house] - other.get(house, 0)))]
        return sorted(seats, key=market.preferences[agent].rank.__getitem__)

    return zip(beyond(old, new), beyond(new, old), strict=True)


def _headline(
    movers: list[str], gainers: list[str], rows: Mapping[str, Bundle], leaves: bool
) -> str:
    if len(movers) == 1:
        how = "giving up the seat" if leaves else "taking an empty seat"
        return f"{named_agents(movers)} would gain by {how}:"
    how = "moving" if UNASSIGNED in rows else "swapping"
    if others := [agent for agent in movers if agent not in gainers]:
        return f"{named_agents(gainers)} would gain by {how}, at no loss to {named_agents(others)}:"
    return f"{named_agents(movers)} would {'both' if len(movers) == 2 else 'all'} gain by {how}:"


def _move(market: Market, agent: str, old: str, new: str) -> str:
    rank = market.preferences[agent].rank
    gain = rank[new] < rank[old]
    has, gets = ("no seat" if house == NOTHING else printable(house) for house in (old, new))
    start = f"{named_agents([agent])} has {has}{' (unacceptable)' * market.refuses(agent, old)}"
    if market.refuses(agent, new):
        return f"{start} and would get {gets} (unacceptable)"
    return f"{start} and prefers {gets}" if gain else f"{start} and is as happy with {gets}"


def named_agents(agents: Sequence[str]) -> str:
    """A bare number would not read as somebody's name."""
    noun = ("agent " if len(agents) == 1 else "agents ") * agents[0][0].isdigit()
    return noun + listed(agents)
