"""The wording of witnesses, in the user's own names and in numbers that can be checked."""

from checkers.language.seat_moves import gains, swap_lines
from checkers.verdict import Certificate
from fttc_exact import Assignment, Market
from fttc_exact.model.amounts import ZERO, parse_bundle
from fttc_exact.model.preference import Bundle
from fttc_exact.model.seating import is_whole
from fttc_exact.model.wording import counted, listed, printable, short_amount
from fttc_exact.views.blocks import Explanation

_MOST_MEMBERS_SHOWN = 8
_ONLY_UNACCEPTABLE = "only unacceptable houses make the difference, and those are no gain"


def proof_text(certificate: Certificate) -> str:
    """What kind of proof there is that an axiom holds."""
    if "steps" in certificate:
        return f" (proof: {counted(len(certificate['steps']), 'step')} with prices)"
    if "cases" in certificate:
        cases = sum("utilities" in step for step in certificate["cases"])
        return f" (proof: utilities and prices{f', in {cases:,} cases' * (cases > 1)})"
    if "coalitions" in certificate:
        cases = sum("cases" in step for step in certificate["coalitions"])
        return f" (proof: utilities and prices for {counted(cases, 'set')} of coalitions)"
    if "lottery" in certificate:
        return f" (proof: a lottery of {counted(len(certificate['lottery']), 'draw')}, with prices)"
    if "overdemanded" in certificate:
        return f" (not everyone can: too many want only {listed(certificate['overdemanded'])})"
    return " (proof: prices)" if "prices" in certificate else ""


def trade(market: Market, x: Assignment, certificate: Certificate) -> Explanation:
    """An assignment that is better for some and worse for none."""
    rows = {i: row for i, row in allocation_in(certificate).items() if row != x.held[i]}
    headline = f"agents {listed(list(rows))} can trade so that some gain and none lose:"
    if lines := swap_lines(market, x, rows):
        return Explanation(lines, brief=headline)
    if not any(gains(market, i, row, x.held[i]) for i, row in rows.items()):
        headline = f"agents {listed(list(rows))} can trade, but {_ONLY_UNACCEPTABLE}:"
    lines = [headline, *_has_and_could_have(market, x, rows)]
    if market.limits and is_whole(x) and not is_whole(Assignment(x.houses, rows)):
        lines.append("  this trade splits houses; --whole asks about whole ones only")
    return Explanation(lines, rows)


def coalition(market: Market, x: Assignment, certificate: Certificate, they: str) -> Explanation:
    """Agents who leave with their own houses. `they` says how they fare."""
    rows = allocation_in(certificate)
    if len(rows) == 1:
        headline = f"agent {listed(list(rows))} does better with its own endowment:"
    else:
        headline = f"agents {listed(list(rows))} {they}:"
    if idle := [i for i, row in rows.items() if _only_unacceptable(market, i, row, x.held[i])]:
        headline = (
            f"{'agents' if len(rows) > 1 else 'agent'} {listed(list(rows))} could leave, but for "
            f"{listed(idle)} {_ONLY_UNACCEPTABLE}:"
        )
    return Explanation([headline, *_has_and_could_have(market, x, rows)], rows)


def envy(market: Market, x: Assignment, certificate: Certificate, *more: str) -> Explanation:
    """One agent's row beside another's, and `more` on why that matters."""
    agent, other = certificate["agent"], certificate["other"]
    preference = market.preferences[agent]
    mine, theirs = (market.bundle_text(agent, x.held[name]) for name in (agent, other))
    i, j = printable(agent), printable(other)
    if _only_unacceptable(market, agent, x.held[other], x.held[agent]):
        line = f"agent {i} has {mine} beside agent {j}'s {theirs}, but {_ONLY_UNACCEPTABLE}"
    elif preference.sd_better(x.held[other], x.held[agent]):
        line = f"agent {i} has {mine}, and prefers agent {j}'s {theirs}"
    else:
        line = f"agent {i} has {mine}, which is not as good throughout as agent {j}'s {theirs}"
    lines = [line + ";" * bool(more), *(f"  {each}" for each in more)]
    return Explanation(lines, {agent: x.held[other]}, f"agent {other} has")


def justified_envy(market: Market, x: Assignment, certificate: Certificate) -> Explanation:
    """Envy of an agent who could take the envious one's row in place of its own."""
    agent, other = certificate["agent"], certificate["other"]
    mine = market.bundle_text(agent, x.held[agent])
    owned = market.bundle_text(other, market.endowment.held[other])
    because = f"for agent {printable(other)}, {mine} is as good as its endowment {owned}"
    return envy(market, x, certificate, because)


def below_endowment(market: Market, x: Assignment, certificate: Certificate) -> Explanation:
    """An agent's row beside what it owns."""
    owned = market.endowment.held[certificate["agent"]]
    return shortfall(market, x, certificate, owned, "it owns", "owns")


def shortfall(
    market: Market, x: Assignment, certificate: Certificate, due: Bundle, source: str, label: str
) -> Explanation:
    """A top set, or the total, of which an agent does not get what `source` says is `due`."""
    agent = certificate["agent"]
    preference = market.preferences[agent]
    depth = preference.rank[certificate["down_to"]] if "down_to" in certificate else None
    houses = [h for h, rank in preference.rank.items() if depth is None or rank <= depth]
    has, should = (
        short_amount(sum((row.get(house, ZERO) for house in houses), ZERO))
        for row in (x.held[agent], due)
    )
    what = "in all" if depth is None else f"of its top set ({listed(houses)})"
    line = f"agent {printable(agent)} gets {has} {what}, but {source} {should}"
    if depth is not None and _only_unacceptable(market, agent, due, x.held[agent]):
        line += f"; {_ONLY_UNACCEPTABLE}"
    return Explanation([line], {agent: due}, label)


def _only_unacceptable(market: Market, agent: str, other: Bundle, mine: Bundle) -> bool:
    """Whether `other` is ahead somewhere, but only in top sets that end in a refused house."""
    ahead = not market.preferences[agent].sd_at_least(mine, other)
    return ahead and not gains(market, agent, other, mine)


def allocation_in(certificate: Certificate) -> dict[str, Bundle]:
    return {agent: parse_bundle(row) for agent, row in certificate["allocation"].items()}


def _has_and_could_have(market: Market, x: Assignment, rows: dict[str, Bundle]) -> list[str]:
    table = [
        (
            printable(agent),
            market.bundle_text(agent, x.held[agent]),
            market.bundle_text(agent, row),
        )
        for agent, row in list(rows.items())[:_MOST_MEMBERS_SHOWN]
    ]
    name_width = max(len(name) for name, _, _ in table)
    has_width = min(40, max(len(has) for _, has, _ in table))
    lines = [
        f"  {a:{name_width}}   has {has:{has_width}}    could have {new}" for a, has, new in table
    ]
    if len(rows) > len(table):
        lines.append(f"  and {len(rows) - len(table):,} more; --json gives every row")
    return lines
