"""FTTC's rounds as pictures: houses along the top, agents along the bottom, arrows between."""

from math import hypot
from typing import NamedTuple

from fttc_cli.views.text import round_lines
from fttc_exact.views.blocks import Trace

_WIDTH, _HOUSE_Y, _AGENT_Y = 760, 48, 188
_RADIUS = 19
_MOST_NODES = 12
_MOST_ROUNDS = 200


class DrawnNode(NamedTuple):
    label: str
    x: float
    retired: bool = False


class Arrow(NamedTuple):
    path: str
    trades: bool


class DrawnGraph(NamedTuple):
    title: str
    lines: list[str]
    houses: list[DrawnNode]
    agents: list[DrawnNode]
    arrows: list[Arrow]


def trading_graphs(block: Trace) -> list[DrawnGraph]:
    """A picture of each of the first rounds. Large markets show only those who trade."""
    market, graphs, retired = block.market, [], set[str]()
    for number, recorded in enumerate(block.rounds[:_MOST_ROUNDS], start=1):
        retired.update(recorded.retired)
        trades = [trade for cycle in recorded.cycles for trade in cycle.trades]
        offers = recorded.pointers or trades[:_MOST_NODES]
        houses = _spread(market.houses, [offer.gives for offer in offers])
        agents = _spread(market.agents, [offer.agent for offer in offers])
        arrows: dict[str, bool] = {}
        for offer in offers:
            agent = agents[offer.agent], _AGENT_Y
            paths = [_arrow((houses[offer.gives], _HOUSE_Y), agent)]
            if offer.gets in houses:
                paths.append(_arrow(agent, (houses[offer.gets], _HOUSE_Y)))
            arrows |= {path: arrows.get(path, False) or offer in trades for path in paths}
        title, *lines = round_lines(number, recorded)
        graphs.append(
            DrawnGraph(
                title,
                lines,
                [
                    DrawnNode(_short(house, len(houses)), x, house in retired)
                    for house, x in houses.items()
                ],
                [DrawnNode(_short(agent, len(agents)), x) for agent, x in agents.items()],
                [Arrow(*arrow) for arrow in arrows.items()],
            )
        )
    return graphs


def _spread(everyone: tuple[str, ...], active: list[str]) -> dict[str, float]:
    names = everyone if len(everyone) <= _MOST_NODES else tuple(dict.fromkeys(active))
    return {name: round(_WIDTH * (k + 0.5) / len(names), 1) for k, name in enumerate(names)}


def _short(name: str, neighbours: int) -> str:
    longest = _WIDTH // neighbours // 7
    return name if len(name) <= longest else f"{name[: longest // 2]}…{name[1 - longest // 2 :]}"


def _arrow(start: tuple[float, float], end: tuple[float, float]) -> str:
    """A slight curve from edge to edge, so that opposite arrows stay apart."""
    dx, dy = end[0] - start[0], end[1] - start[1]
    ux, uy = dx / hypot(dx, dy), dy / hypot(dx, dy)
    first = start[0] + ux * _RADIUS, start[1] + uy * _RADIUS
    bend = start[0] + dx / 2 - uy * 16, start[1] + dy / 2 + ux * 16
    last = end[0] - ux * (_RADIUS + 3), end[1] - uy * (_RADIUS + 3)
    return "M{:.0f} {:.0f}Q{:.0f} {:.0f} {:.0f} {:.0f}".format(*first, *bend, *last)
