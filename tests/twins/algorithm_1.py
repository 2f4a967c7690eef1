"""FTTC exactly as defined: an explicit graph of subagents, rebuilt each round, on Fractions."""

import networkx as nx


def literal_fttc(market):
    """The outcome as nested dicts, and each round's set of (agent, gives, gets, amount)."""
    x = {agent: dict(market.endowment[agent]) for agent in market.agents}
    live, rounds = list(market.houses), []
    while live:
        best = {}
        for agent, preference in market.preferences.items():
            top = min(preference.rank[house] for house in live)
            best[agent] = [house for house in live if preference.rank[house] == top]
        subagents = [(agent, house) for agent in market.agents for house in live if x[agent][house]]
        graph = nx.DiGraph()
        graph.add_nodes_from(live)
        for agent, house in subagents:
            graph.add_edge(house, (agent, house))
            graph.add_edges_from(((agent, house), wanted) for wanted in best[agent])
        attractors = [(agent, house) for agent, house in subagents if house not in best[agent]]
        distance = {}
        if attractors:
            distance = nx.multi_source_dijkstra_path_length(graph.reverse(), attractors)
        if any(house not in distance for house in live):
            live = [house for house in live if house in distance]
            continue

        kept = nx.DiGraph()
        for house in live:  # min keeps the first of equals, which is the priority order
            holder = min((sub for sub in subagents if sub[1] == house), key=distance.get)
            kept.add_edge(house, holder)
            kept.add_edge(holder, min(best[holder[0]], key=distance.get))
        trades = set()
        for cycle in nx.simple_cycles(kept):
            traders = [node for node in cycle if isinstance(node, tuple)]
            amount = min(x[agent][house] for agent, house in traders)
            trades |= {(*sub, next(kept.successors(sub)), amount) for sub in traders}
        for agent, gives, gets, amount in trades:
            x[agent][gives] -= amount
            x[agent][gets] += amount
        rounds.append(trades)
    return x, rounds
