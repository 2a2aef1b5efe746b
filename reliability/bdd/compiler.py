"""From a model to a diagram: simplify, split into modules, build each, and join them."""

from collections.abc import Sequence

import numpy as np

from reliability.bdd.budget import Budget
from reliability.bdd.diagram import Diagram
from reliability.bdd.evaluate import HIGH, LEVEL, LOW, TEST
from reliability.bdd.graph import Graph, from_circuit
from reliability.bdd.jit import Ints
from reliability.bdd.modules import split
from reliability.bdd.race import race
from reliability.bdd.simplify import simplify
from reliability.errors import TooLargeError
from reliability.logic.loops import to_circuit
from reliability.logic.model import Formula, Model

__all__ = ["DiagramCache", "compile_diagram"]


def compile_diagram(
    model: Model, roots: Sequence[Formula], budget: Budget | None = None
) -> Diagram:
    """One diagram for some events or gates. Raises `TooLargeError` past the budget."""
    circuit, literals = to_circuit(model, roots)
    nodes, edges = build(from_circuit(circuit, literals), budget or Budget())
    if (edges < 0).any():
        raise TooLargeError("The exact diagram of this model passes the limit on time or memory.")
    return Diagram(tuple(circuit.primary), nodes, edges, circuit.is_coherent(literals))


def build(graph: Graph, budget: Budget) -> tuple[Ints, Ints]:
    """The nodes, and an edge for each root, or -1 where the budget did not reach."""
    graph = simplify(graph)
    edge = {leaf: 2 * leaf for leaf in range(graph.leaves + 1)}
    parts = [np.zeros((graph.leaves + 1, 4), np.int32)]
    size, levels = graph.leaves + 1, 0
    for module in split(graph):
        leaves = [edge.get(node, -1) for node in module.origin[: module.leaves + 1]]
        if -1 in leaves:
            continue
        # A variable stands for the side of a module that is false while nothing has failed.
        flips = [x & 1 for x in leaves] + [0] * (len(module.inputs) - len(leaves))
        module.inputs = [tuple([x ^ flips[x >> 1] for x in below]) for below in module.inputs]
        builder = race(module, budget, budget.memory_bytes - 32 * size)
        built, outputs = builder.finish()
        tests = np.array([leaves[leaf] & ~1 for leaf in builder.program.order], np.int32)
        part = np.empty((len(built) - 1, 4), np.int32)
        part[:, TEST], part[:, LEVEL] = tests[built[1:, 0]], built[1:, 0] + levels
        shift = 2 * (size - 1)
        for side in LOW, HIGH:
            part[:, side] = np.where(built[1:, side] > 1, built[1:, side] + shift, built[1:, side])
        for output, found in zip(module.outputs, outputs.tolist(), strict=True):
            if found >= 0:
                edge[module.origin[output]] = found + shift if found > 1 else found
        parts.append(part)
        size, levels = size + len(part), levels + module.leaves
    roots = [edge[x >> 1] ^ (x & 1) if x >> 1 in edge else -1 for x in graph.roots]
    return np.concatenate(parts), np.array(roots, np.int32)


class DiagramCache:
    """The last few diagrams, found again by their logic alone."""

    def __init__(self, most: int = 8, memory_bytes: float = 2e8) -> None:
        self._most, self._memory_bytes = most, memory_bytes
        self._kept: dict[object, tuple[Ints, Ints]] = {}

    def diagram(
        self, model: Model, roots: Sequence[Formula], budget: Budget | None = None
    ) -> Diagram:
        circuit, literals = to_circuit(model, roots)
        key = (tuple(circuit.nodes), tuple(circuit.primary.values()), tuple(literals))
        found = self._kept.pop(key, None)
        if found is None:
            diagram = compile_diagram(model, roots, budget)
            found = diagram.nodes, diagram.roots
        self._kept[key] = found
        while len(self._kept) > 1 and (
            len(self._kept) > self._most
            or sum(nodes.nbytes for nodes, _ in self._kept.values()) > self._memory_bytes
        ):
            del self._kept[next(iter(self._kept))]
        return Diagram(tuple(circuit.primary), *found, circuit.is_coherent(literals))
