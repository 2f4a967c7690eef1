import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

from fttc_exact.integers.circulation import Circulation

NODES = 5
node, small = st.integers(0, NODES - 1), st.integers(0, 3)
arcs = st.tuples(node, node, st.sampled_from([0, 0, 0, 1]), small, st.integers(-3, 3))


def least_cost(arcs):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(NODES), demand=0)
    for tail, head, low, room, cost in arcs:
        graph.add_edge(tail, head, capacity=room, weight=cost)
        graph.nodes[tail]["demand"] += low
        graph.nodes[head]["demand"] -= low
    try:
        return nx.network_simplex(graph)[0] + sum(low * cost for _, _, low, _, cost in arcs)
    except nx.NetworkXUnfeasible:
        return None


@given(st.lists(arcs.filter(lambda arc: arc[0] != arc[1]), min_size=6, max_size=14))
def test_a_circulation_is_as_cheap_as_the_network_simplex_finds_or_has_a_cut(arcs):
    network = Circulation(NODES)
    for tail, head, low, room, _ in arcs:
        network.arc(tail, head, low, low + room)
    if cut := network.balance():
        least_in = sum(low for tail, head, low, *_ in arcs if head in cut and tail not in cut)
        most_out = sum(a + b for tail, head, a, b, _ in arcs if tail in cut and head not in cut)
        assert least_in > most_out
        return
    potentials = network.cheapen({k: arc[-1] for k, arc in enumerate(arcs)})
    assert sum(network.flow(k) * arc[-1] for k, arc in enumerate(arcs)) == least_cost(arcs)
    for k, (tail, head, low, room, cost) in enumerate(arcs):
        reduced = cost + potentials[tail] - potentials[head]
        assert network.bounds(k) == (low + room * (reduced < 0), low + room * (reduced <= 0))
