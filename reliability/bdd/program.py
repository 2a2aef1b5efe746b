"""Turn a module into a list of two-input ANDs, which is all that the kernel knows.

Register 0 holds false, register i + 1 the variable at level i, and each step fills the next one.
"""

from array import array
from dataclasses import dataclass

import numpy as np

from reliability.bdd.graph import AND, XOR
from reliability.bdd.jit import Ints
from reliability.bdd.modules import Module
from reliability.logic.circuit import ALWAYS, NEVER


@dataclass(slots=True)
class Program:
    order: list[int]
    steps: Ints  # one row for each AND: two literals of registers
    outputs: Ints  # a literal of a register for each output of the module


def lower(module: Module, order: list[int]) -> Program:
    steps = array("i")
    first = len(order) + 1
    where = [NEVER] * len(module.inputs)
    level = [0] * len(module.inputs)
    for i, leaf in enumerate(order, 1):
        where[leaf], level[leaf] = 2 * i, i

    def both(a: int, b: int) -> int:
        if a <= ALWAYS or b <= ALWAYS:
            return a * b
        steps.extend((a, b))
        return 2 * first + len(steps) - 2

    for node in range(first, len(where)):
        # From the bottom of the diagram up, so that each step only adds to the top.
        below = sorted(module.inputs[node], key=lambda x: -level[x >> 1])
        level[node] = level[below[-1] >> 1]
        inputs = [where[x >> 1] ^ (x & 1) for x in below]
        kind, result = module.kinds[node], inputs[0]
        if kind == AND:
            for x in inputs[1:]:
                result = both(result, x)
        elif kind == XOR:
            for x in inputs[1:]:
                result = both(both(result, x) ^ 1, both(result ^ 1, x ^ 1) ^ 1)
        else:
            at_least = [ALWAYS] + [NEVER] * kind
            for i, x in enumerate(inputs, 1):
                for k in range(min(i, kind), max(0, kind - 1 - len(inputs) + i), -1):
                    at_least[k] = both(both(x, at_least[k - 1]) ^ 1, at_least[k] ^ 1) ^ 1
            result = at_least[kind]
        where[node] = result
    outputs = np.array([where[node] for node in module.outputs], np.int32)
    return Program(order, np.frombuffer(steps, np.int32).reshape(-1, 2), outputs)
