"""Split a graph into modules: parts that share no variable with the rest.

Dutuit and Rauzy, "A linear-time algorithm to find modules of fault trees", 1996.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from reliability.bdd.graph import Graph


@dataclass(slots=True)
class Module:
    """A small graph of its own, numbered afresh: the constant, the leaves, then the gates."""

    leaves: int
    kinds: list[int]
    inputs: list[tuple[int, ...]]
    outputs: list[int]  # the gates that are wanted
    origin: list[int]  # each node's number in the whole graph


def split(graph: Graph) -> Iterator[Module]:
    """A module comes after those that are its leaves."""
    inputs, gates, uses = graph.inputs, graph.gates(), graph.uses()
    roots = dict.fromkeys(root >> 1 for root in graph.roots)
    tops = [node for node in roots if inputs[node] and not uses[node]]
    entered, left, last = _visit(graph, tops)
    earliest, latest = entered[:], last[:]
    heads = {}
    for node in gates:
        first = min([earliest[x >> 1] for x in inputs[node]])
        final = max([latest[x >> 1] for x in inputs[node]])
        if entered[node] < first and final < left[node]:
            heads[node] = True
        earliest[node], latest[node] = min(first, entered[node]), max(final, last[node])
    rank = {node: i for i, node in enumerate(roots)}
    for head in heads:
        yield _cut(graph, [head], heads, rank)
    # Tops that share variables are built together.
    entangled: list[int] = []
    reach = 0
    for top in tops:
        if top not in heads:
            entangled.append(top)
            reach = max(reach, latest[top])
            if reach <= left[top]:
                yield _cut(graph, entangled, heads, rank)
                entangled = []


def _visit(graph: Graph, tops: list[int]) -> tuple[list[int], list[int], list[int]]:
    """When a depth-first walk enters each node, leaves it, and last meets it."""
    entered, left, last = ([0] * len(graph.kinds) for _ in range(3))
    stack = tops[::-1]
    clock = 0
    while stack:
        node = stack.pop()
        clock += 1
        if node < 0:
            left[~node] = last[~node] = clock
            continue
        last[node] = clock
        if not entered[node]:
            entered[node] = clock
            if graph.inputs[node]:
                stack.append(~node)
                stack += [literal >> 1 for literal in graph.inputs[node]]
    return entered, left, last


def _cut(graph: Graph, tops: list[int], heads: dict[int, bool], rank: dict[int, int]) -> Module:
    gates, seen = tops[:], set(tops)
    leaves: list[int] = []
    for gate in gates:
        for literal in graph.inputs[gate]:
            node = literal >> 1
            if node not in seen:
                seen.add(node)
                (leaves if node <= graph.leaves or node in heads else gates).append(node)
    gates.sort()
    origin = [0, *sorted(leaves), *gates]
    local = {node: 2 * i for i, node in enumerate(origin)}
    inputs: list[tuple[int, ...]] = [()] * (len(leaves) + 1)
    inputs += [tuple([local[x >> 1] | (x & 1) for x in graph.inputs[gate]]) for gate in gates]
    wanted = sorted({*tops, *(g for g in gates if g in rank)}, key=lambda g: rank.get(g, -1))
    kinds = [graph.kinds[node] if below else -2 for node, below in zip(origin, inputs, strict=True)]
    return Module(len(leaves), kinds, inputs, [local[gate] >> 1 for gate in wanted], origin)
