"""Give a gate of their own to inputs that share events with each other and with nothing else.

Each such cluster is then a module, with its own variable order. A plant's units are clusters of the
gate that joins them.
"""

from collections import defaultdict

from reliability.bdd.graph import AND, Graph


def clusters(graph: Graph) -> dict[int, list[list[int]]]:
    """By AND gate, the literals of each cluster that has several of its inputs, but not all."""
    gates, uses = graph.survey()
    block = _blocks(graph, gates, [root for root in graph.roots if not uses[root >> 1]])
    found = {}
    for gate in gates:
        members = defaultdict(list)
        for x in graph.inputs[gate] if graph.kinds[gate] == AND else ():
            if block[x >> 1][0] == gate:
                members[block[x >> 1]].append(x)
        if parts := [part for part in members.values() if 1 < len(part) < len(graph.inputs[gate])]:
            found[gate] = parts
    return found


def _blocks(graph: Graph, gates: list[int], tops: list[int]) -> list[tuple[int, int]]:
    """Each node's biconnected part, as the node that cuts it off from the tops and its first.

    Hopcroft and Tarjan's walk, with node 0 standing above the tops.
    """
    near: list[list[int]] = [[] for _ in graph.inputs]
    for gate in 0, *gates:
        for x in graph.inputs[gate] if gate else tops:
            near[gate].append(x >> 1)
            near[x >> 1].append(gate)
    depth, low, parent = [0] + [-1] * (len(near) - 1), [0] * len(near), [0] * len(near)
    met, path = [], [0]
    while path:
        node = path[-1]
        if not near[node]:
            path.pop()
            low[parent[node]] = min(low[parent[node]], low[node])
        elif depth[other := near[node].pop()] < 0:
            depth[other] = low[other] = len(path)
            parent[other] = node
            path.append(other)
            met.append(other)
        else:
            low[node] = min(low[node], depth[other])
    block = [(0, 0)] * len(near)
    for node in met:
        above = parent[node]
        block[node] = (above, node) if low[node] >= depth[above] else block[above]
    return block
