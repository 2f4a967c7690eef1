"""A list of seats that was published earlier, and may name agents who have left since."""

from collections.abc import Sequence
from fractions import Fraction
from os.path import basename
from typing import Any

from fttc_exact.errors import InputError, note, quoted, unknown_name
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.grids import Grid
from fttc_exact.formats.holdings import (
    Amounts,
    Holding,
    amounts_of,
    holdings_in,
    holdings_in_json,
    is_nobody,
)
from fttc_exact.formats.names import Names, tidy
from fttc_exact.model.amounts import parse_amount
from fttc_exact.model.endow import NOTHING, UNASSIGNED
from fttc_exact.model.wording import listed

Seats = dict[str, dict[str, Fraction]]


def published_seats(
    content: object, file: str, agents: Sequence[str], houses: Sequence[str], several: bool
) -> Seats | None:
    """The seats on a published list, or None for a matrix. Those who have left get a note."""
    of_agent, of_house = Names(agents, "agent"), Names(houses, "house")
    if isinstance(content, Grid):
        holdings = holdings_in(content, of_agent, of_house, several)
    else:
        holdings = holdings_in_json(content, of_house) or _holdings_in_document(content)
    if holdings is None:
        return None
    seats = [h for h in holdings if tidy(h.house) != NOTHING and tidy(h.agent) != UNASSIGNED]
    gone = (tidy(h.agent) for h in seats if not (of_agent.get(h.agent) or is_nobody(h.agent)))
    if left := list(dict.fromkeys(gone)):
        _check_spelling(left, holdings, of_agent)
        note(f"{basename(file)}: on the list, but no longer among the agents: {listed(left)}")
    return real_seats(amounts_of((h for h in seats if of_agent.get(h.agent)), of_agent, of_house))


def _check_spelling(left: Sequence[str], holdings: Sequence[Holding], agents: Names) -> None:
    """One who seems to have left may be a newcomer's name, but for its accents or its dots."""
    on_list = {agents.get(holding.agent) for holding in holdings}
    newcomers = {words.folded(agent): agent for agent in agents.known if agent not in on_list}
    for name in left:
        if words.folded(name) and (alike := newcomers.get(words.folded(name))):
            place = next(holding.place for holding in holdings if tidy(holding.agent) == name)
            raise InputError(unknown_name("agent", name, [alike]), place)


def real_seats(amounts: Amounts) -> Seats:
    """The positive amounts, without those that stand for empty seats or for no seat."""
    seats = {
        agent: {h: amount for h, v in row.items() if h != NOTHING and (amount := parse_amount(v))}
        for agent, row in amounts.items()
    }
    return {agent: row for agent, row in seats.items() if row and agent != UNASSIGNED}


def _holdings_in_document(document: Any) -> list[Holding]:
    """The drawn seats of a report, or else its assignment."""
    for key in "draw", "assignment":
        if isinstance(document, dict) and isinstance(document.get(key), dict):
            document = document[key]
    if not isinstance(document, dict) or not all(isinstance(r, dict) for r in document.values()):
        raise InputError('expected a report, or each agent\'s seats, as in {"Ana": ["Art"]}')
    return [
        Holding(agent, house, str(amount), f"agent {quoted(agent)}")
        for agent, row in document.items()
        for house, amount in row.items()
    ]
