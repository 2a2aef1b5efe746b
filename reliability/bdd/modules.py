"""Split a graph into modules: parts that share no variable with the rest.

Dutuit and Rauzy, "A linear-time algorithm to find modules of fault trees", 1996.
"""

from collections.abc import Iterator
from typing import NamedTuple

from reliability.bdd.graph import Graph


class Module(NamedTuple):
    """Nodes of a graph. A leaf is a variable, or the head of another module."""

    leaves: list[int]
    gates: list[int]
    outputs: list[int]  # the head, and the gates that are roots


def split(graph: Graph) -> Iterator[Module]:
    """A module comes after those that are its leaves."""
    inputs, (gates, uses) = graph.inputs, graph.survey()
    roots = dict.fromkeys(root >> 1 for root in graph.roots)
    tops = [node for node in roots if inputs[node] and not uses[node]]
    entered, left, last = _visit(graph, tops)
    earliest, latest = entered[:], last[:]
    heads: set[int] = set()

    def module(tops: list[int]) -> Module:
        leaves, gates = graph.below(tops, heads)
        return Module(leaves, gates, [gate for gate in gates if gate in roots or gate in heads])

    for node in gates:
        first = min([earliest[x >> 1] for x in inputs[node]])
        final = max([latest[x >> 1] for x in inputs[node]])
        if entered[node] < first and final < left[node]:
            heads.add(node)
            yield module([node])
        earliest[node], latest[node] = min(first, entered[node]), max(final, last[node])
    # Tops that share variables are built together.
    entangled: list[int] = []
    reach = 0
    for top in tops:
        if top not in heads:
            entangled.append(top)
            reach = max(reach, latest[top])
            if reach <= left[top]:
                yield module(entangled)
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
