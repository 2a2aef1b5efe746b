"""Build a graph module by module, and join the pieces into one array of nodes."""

from array import array
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from reliability.bdd.budget import Budget
from reliability.bdd.builder import Built
from reliability.bdd.evaluate import HIGH, LEVEL, LOW, TEST
from reliability.bdd.graph import AND, Graph
from reliability.bdd.jit import Ints
from reliability.bdd.modules import split
from reliability.bdd.race import race, sprint
from reliability.bdd.simplify import simplify, tidy
from reliability.errors import TooLargeError

# A finished node, its copy while the array grows, and its two probabilities.
_BYTES_PER_NODE = 48
# What the interpreter, the model and the copies of a finished module need.
_RESERVE = 0.2


@dataclass(frozen=True, slots=True)
class Gap:
    """A module that the budget did not suffice for."""

    graph: Graph
    leaves: list[int]  # the edge of each of its leaves
    outputs: list[int]  # the edge of each of its roots
    open: list[int]  # the roots whose edge is a stand-in: a node that tests itself


class Assembly:
    def __init__(self, graph: Graph, budget: Budget) -> None:
        self.gaps: list[Gap] = []
        self._budget = budget
        self._rows = array("i", bytes(16 * (graph.leaves + 1)))
        self._levels = 0
        roots = self._add(tidy(graph), list(range(2, 2 * graph.leaves + 2, 2)), hard=False)
        self.roots = np.array(roots, np.int32)
        self.nodes: Ints = np.frombuffer(self._rows, np.int32).reshape(-1, 4)

    def _add(self, graph: Graph, leaves: list[int], hard: bool) -> list[int]:
        """The edges of a graph's roots, given those of its leaves."""
        edge = [0, *leaves] + [0] * (len(graph.inputs) - len(leaves) - 1)
        for module in split(graph):
            head = module.gates[-1]
            if len(module.gates) == 1 and graph.kinds[head] == AND:
                edge[head] = self._all_of([edge[x >> 1] ^ (x & 1) for x in graph.inputs[head]])
                continue
            part = graph.part(module.leaves, module.gates, [2 * gate for gate in module.outputs])
            found = self._module(part, [edge[leaf] for leaf in module.leaves], hard)
            for gate, output in zip(module.outputs, found, strict=True):
                edge[gate] = output
        return [edge[root >> 1] ^ (root & 1) for root in graph.roots]

    def _module(self, graph: Graph, leaves: list[int], hard: bool) -> list[int]:
        budget = self._budget
        memory = (1 - _RESERVE) * budget.memory_bytes - _BYTES_PER_NODE * len(self._rows) / 4
        # A node tests the side of a module that is false while nothing has failed.
        negated = {leaf for leaf, edge in enumerate(leaves, 1) if edge & 1}
        graph.inputs = [tuple([x ^ (x >> 1 in negated) for x in below]) for below in graph.inputs]
        leaves = [edge & ~1 for edge in leaves]
        built = None
        with suppress(TooLargeError):
            built = race(graph, budget, memory) if hard else sprint(graph, budget, memory)
            if not built:
                return self._add(simplify(graph, budget), leaves, hard=True)
        edges = self._append(built, leaves) if built else [-1] * len(graph.roots)
        if missing := [i for i, edge in enumerate(edges) if edge < 0]:
            for i in missing:
                edges[i] = self._node(len(self._rows) // 2, 0, 1, 0)
            self.gaps.append(Gap(graph, leaves, edges, missing))
        return edges

    def _all_of(self, edges: list[int]) -> int:
        """Independent inputs need no kernel: they make a chain."""
        result, self._levels = 1, self._levels + len(edges)
        for i, edge in enumerate(edges, 1):
            low, high = (result, 0) if edge & 1 else (0, result)
            result = self._node(edge & ~1, low, high, self._levels - i)
        return result

    def _node(self, test: int, low: int, high: int, level: int) -> int:
        negated = low & 1
        self._rows.extend((test, low ^ negated, high ^ negated, level))
        return len(self._rows) // 2 - 2 + negated

    def _append(self, built: Built, leaves: list[int]) -> list[int]:
        rows, shift = built.nodes[1:], len(self._rows) // 2 - 2
        tests = np.array([leaves[leaf - 1] for leaf in built.order], np.int32)
        # The builder keeps the level where a finished node keeps its test.
        rows[:, LEVEL] = rows[:, TEST] + self._levels
        rows[:, TEST] = tests[rows[:, TEST]]
        children = rows[:, LOW : HIGH + 1]
        np.add(children, shift, out=children, where=children > 1)
        self._rows.frombytes(rows.reshape(-1).view(np.uint8).data)
        self._levels += len(leaves)
        return [edge + shift if edge > 1 else edge for edge in built.edges.tolist()]
