"""Variable orders. The order decides a diagram's size, and no one rule wins on every tree.

Each function lists the leaves of a graph that has no unused node, from the top level down.
"""

from collections.abc import Sequence

import numpy as np

from reliability.bdd.graph import Graph
from reliability.bdd.jit import Floats, Ints, kernel

# Two rules cost leaves × gates. Past this they give way to a plain depth-first order.
_MOST_PAIRS = 100_000_000
_WIDEST_CHOICE = 40


def smallest_first(graph: Graph) -> list[int]:
    """Depth first, and the smallest input of each gate first."""
    return _depth_first(graph, graph.sizes(), [1] * len(graph.inputs))


def parents_first(graph: Graph) -> list[int]:
    """The same, but a shared node waits for its last use. It keeps chains and ladders linear."""
    return _depth_first(graph, graph.sizes(), [max(1, uses) for uses in graph.survey()[1]])


def nearest_first(graph: Graph) -> list[int]:
    """Depth first, always into the input that has the largest share of its variables placed."""
    if graph.leaves * len(graph.inputs) > _MOST_PAIRS:
        return _largest_first(graph)
    children, sizes, (_, uses) = _children(graph), graph.sizes(), graph.survey()
    support = [1 << leaf for leaf in range(graph.leaves + 1)]
    for below in children[graph.leaves + 1 :]:
        bits = 0
        for child in below:
            bits |= support[child]
        support.append(bits)
    counts = [bits.bit_count() for bits in support]
    unplaced = (2 << graph.leaves) - 1

    def distance(node: int) -> tuple[float, int, float]:
        return (support[node] & unplaced).bit_count() / counts[node], -uses[node], sizes[node]

    order = []
    stack = [_tops(graph)]
    while stack:
        choices = stack[-1]
        if not choices:
            stack.pop()
            continue
        if len(choices) <= _WIDEST_CHOICE or len(choices).bit_count() == 1:
            choices.sort(key=distance, reverse=True)
        node = choices.pop()
        if not support[node] & unplaced:
            continue
        if node <= graph.leaves:
            order.append(node)
            unplaced ^= 1 << node
        else:
            below = [child for child in children[node] if support[child] & unplaced]
            stack.append(
                sorted(below, key=distance)[::-1] if len(below) > _WIDEST_CHOICE else below
            )
    return order


def by_gravity(graph: Graph) -> list[int]:
    """Pull each node towards its gates, again and again: FORCE, by Aloul, Markov and Sakallah."""
    children, first = _children(graph), graph.leaves + 1
    place = [0.0] * first
    for i, leaf in enumerate(_largest_first(graph)):
        place[leaf] = i
    for below in children[first:]:
        place.append(sum([place[child] for child in below]) / len(below))
    gates = np.repeat(np.arange(len(place) - first), [len(x) + 1 for x in children[first:]])
    members = np.array([x for g in range(first, len(place)) for x in (g, *children[g])])
    gate_sizes, memberships = np.bincount(gates), np.bincount(members).clip(1)
    places, ranks = np.array(place), np.arange(len(place))
    for _ in range(30):
        centres = np.bincount(gates, places[members]) / gate_sizes
        pulled = np.bincount(members, centres[gates]) / memberships
        places[pulled.argsort(kind="stable")] = ranks
    return list((places[1:first].argsort() + 1).tolist())


def by_influence(graph: Graph) -> list[int]:
    """Share a weight out from the top, place the heaviest leaf, remove it, and repeat (Minato)."""
    children = _children(graph)
    starts = np.cumsum([0, *map(len, children)], dtype=np.int32)
    if graph.leaves * int(starts[-1]) > _MOST_PAIRS:
        return by_gravity(graph)[::-1]
    flat = np.array([child for below in children for child in below], np.int32)
    start = np.zeros(len(children))
    start[_tops(graph)] = 1.0
    order, alive = np.zeros(graph.leaves, np.int32), np.ones(len(children), np.int32)
    _weigh(starts, flat, start, start.copy(), alive, order)
    return list(order.tolist())


@kernel
def _weigh(starts: Ints, flat: Ints, start: Floats, weight: Floats, alive: Ints, out: Ints) -> None:
    first = len(out) + 1
    for level in range(len(out)):
        for node in range(len(alive)):
            weight[node] = start[node]
            if node >= first and alive[node]:
                alive[node] = 0
                for i in range(starts[node], starts[node + 1]):
                    alive[node] += alive[flat[i]] > 0
        for node in range(len(alive) - 1, first - 1, -1):
            if alive[node]:
                for i in range(starts[node], starts[node + 1]):
                    weight[flat[i]] += weight[node] / alive[node]
        most = -1.0
        for leaf in range(1, first):
            if alive[leaf] and weight[leaf] > most:
                most, out[level] = weight[leaf], leaf
        alive[out[level]] = 0


def _largest_first(graph: Graph) -> list[int]:
    return _depth_first(graph, [-size for size in graph.sizes()], [1] * len(graph.inputs))


def _depth_first(graph: Graph, key: Sequence[float], waits: list[int]) -> list[int]:
    """A node is entered when it has been met as often as it waits for."""
    stack = sorted(_tops(graph), key=key.__getitem__, reverse=True)
    order = []
    while stack:
        node = stack.pop()
        waits[node] -= 1
        if not waits[node]:
            if node <= graph.leaves:
                order.append(node)
            else:
                below = [x >> 1 for x in graph.inputs[node]]
                stack += sorted(below, key=key.__getitem__, reverse=True)
    return order


def _children(graph: Graph) -> list[list[int]]:
    return [[x >> 1 for x in below] for below in graph.inputs]


def _tops(graph: Graph) -> list[int]:
    roots = {root >> 1 for root in graph.roots}
    if len(roots) > 1:
        roots -= {x >> 1 for below in graph.inputs for x in below}
    return sorted(roots)
