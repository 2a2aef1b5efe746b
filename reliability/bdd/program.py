"""Turn a graph into a list of two-input ANDs, which is all that the kernels know.

Register 0 holds false, register i + 1 the variable at level i, and each step fills the next one.
"""

from array import array
from dataclasses import dataclass

import numpy as np

from reliability.bdd.budget import Budget
from reliability.bdd.graph import AND, XOR, Graph
from reliability.bdd.jit import Ints
from reliability.errors import TooLargeError
from reliability.logic.circuit import ALWAYS, NEVER

_BYTES_PER_STEP = 100
_SMALL_VOTE = 10_000


@dataclass(slots=True)
class Program:
    order: list[int]
    steps: Ints  # one row for each AND: two literals of registers
    outputs: Ints  # a literal of a register for each root


def lower(graph: Graph, order: list[int], budget: Budget, upwards: bool = True) -> Program:
    """Inputs are joined from the bottom level up, so that each step only adds to a diagram's top.

    Raises `TooLargeError` for a vote that is too wide for the budget.
    """
    steps = array("i")
    first = len(order) + 1
    where = [NEVER] * (2 * len(graph.inputs))
    # Sorts literals by their first variable, and those with the same one by their last.
    rank = [(0, 0)] * len(where)
    for level, leaf in enumerate(order, 1):
        where[2 * leaf], where[2 * leaf + 1] = 2 * level, 2 * level + 1
        rank[2 * leaf] = rank[2 * leaf + 1] = level, -level

    def both(a: int, b: int) -> int:
        if a <= ALWAYS or b <= ALWAYS:
            return a * b
        steps.extend((a, b))
        return 2 * first + len(steps) - 2

    for node in _schedule(graph):
        below = sorted(graph.inputs[node], key=rank.__getitem__, reverse=upwards)
        span = rank[below[-upwards]][0], min([rank[x][1] for x in below])
        rank[2 * node] = rank[2 * node + 1] = span
        kind, inputs = graph.kinds[node], [where[x] for x in below]
        result = inputs[0]
        if kind == AND:
            for x in inputs[1:]:
                result = both(result, x)
        elif kind == XOR:
            for x in inputs[1:]:
                result = both(both(result, x) ^ 1, both(result ^ 1, x ^ 1) ^ 1)
        else:
            size = 2 * kind * (len(inputs) - kind + 1)
            if size > _SMALL_VOTE and (size + len(steps)) * _BYTES_PER_STEP > budget.memory_bytes:
                raise TooLargeError(f"A vote of {kind:,} in {len(inputs):,} is too wide.")
            at_least = [ALWAYS] + [NEVER] * kind
            for i, x in enumerate(inputs, 1):
                if size > _SMALL_VOTE:
                    budget.check()
                for k in range(min(i, kind), max(0, kind - 1 - len(inputs) + i), -1):
                    at_least[k] = both(both(x, at_least[k - 1]) ^ 1, at_least[k] ^ 1) ^ 1
            result = at_least[kind]
        where[2 * node], where[2 * node + 1] = result, result ^ 1
    outputs = np.array([where[root] for root in graph.roots], np.int32)
    return Program(order, np.frombuffer(steps, np.int32).reshape(-1, 2), outputs)


def _schedule(graph: Graph) -> list[int]:
    """With several roots, small gates go first, so that a hard one holds up no easy one."""
    gates = list(range(graph.leaves + 1, len(graph.inputs)))
    if len(graph.roots) > 1:
        gates.sort(key=graph.sizes().__getitem__)
    return gates
