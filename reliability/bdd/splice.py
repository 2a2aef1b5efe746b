"""The diagram of logic that rests on events whose own diagrams come by a shortcut."""

from collections.abc import Sequence

import numpy as np

from reliability.bdd.budget import Budget
from reliability.bdd.builder import Builder
from reliability.bdd.diagram import Diagram
from reliability.bdd.evaluate import HIGH, LEVEL, LOW, TEST
from reliability.bdd.graph import from_circuit
from reliability.bdd.jit import Ints
from reliability.bdd.program import Program, lower
from reliability.errors import TooLargeError
from reliability.logic.loops import to_circuit
from reliability.logic.model import Formula, Model, Shortcut

_WORK = 1 << 19
_BYTES_PER_STEP = 100


def splice(
    model: Model, shortcuts: Sequence[Shortcut], roots: Sequence[Formula], budget: Budget
) -> Diagram | None:
    """None if the roots rest on no shortcut. Raises `TooLargeError` past the budget.

    Each inner diagram is replayed in the kernel, in its own variable order, and the logic above
    is built on the result. So an event that both use counts once.
    """
    quick = {event for shortcut in shortcuts for event in shortcut.events}
    above = Model({n: f for n, f in model.causes.items() if n not in quick}, model.supply)
    circuit, literals = to_circuit(above, roots, budget)
    asked = [(s, [name for name in circuit.primary if name in s.events]) for s in shortcuts]
    inner = [(names, found) for s, names in asked if names and (found := s(names, budget))]
    if not inner:
        return None
    if 3 * _BYTES_PER_STEP * sum(len(found.nodes) for _, found in inner) > budget.memory_bytes:
        raise TooLargeError("The exact diagram passes the limit on memory.")
    below = dict.fromkeys(name for _, found in inner for name in found.variables)
    variables = [*(n for n in circuit.primary if n not in quick and n not in below), *below]
    literal = {name: 2 * i for i, name in enumerate(variables, 1)}
    steps: list[Ints] = []
    first = len(variables) + 1
    for names, found in inner:
        replayed, outputs = _replay(found, [literal[name] for name in found.variables], first)
        literal |= zip(names, outputs, strict=True)
        steps.append(replayed)
        first += len(replayed)
    outer = lower(from_circuit(circuit, literals), list(range(1, len(circuit.primary) + 1)), budget)
    leaves = [0, *(literal[name] for name in circuit.primary)]
    moved = np.concatenate([leaves, 2 * (first + np.arange(len(outer.steps)))]).astype(np.int32)
    steps.append(moved[outer.steps >> 1] ^ (outer.steps & 1))
    wanted = moved[outer.outputs >> 1] ^ (outer.outputs & 1)
    program = Program(list(range(1, len(variables) + 1)), np.concatenate(steps), wanted)
    coherent = circuit.is_coherent(literals) and all(found.coherent for _, found in inner)
    return Diagram(tuple(variables), *_built(program, budget), coherent)


def _replay(diagram: Diagram, variables: list[int], first: int) -> tuple[Ints, list[int]]:
    """Three ANDs for each node, in the registers from `first`; and each root's literal."""
    nodes = diagram.nodes[len(variables) + 1 :]
    own = 2 * (first + 3 * np.arange(len(nodes)))
    literals = np.concatenate([[0], variables, own + 5]).astype(np.int32)
    test, low, high = (literals[nodes[:, i] >> 1] ^ (nodes[:, i] & 1) for i in (TEST, LOW, HIGH))
    steps = np.column_stack([test, high, test ^ 1, low, own + 1, own + 3]).astype(np.int32)
    return steps.reshape(-1, 2), (literals[diagram.roots >> 1] ^ (diagram.roots & 1)).tolist()


def _built(program: Program, budget: Budget) -> tuple[Ints, Ints]:
    builder = Builder(program)
    while not builder.done:
        budget.check()
        if not builder.advance(_WORK, budget.memory_bytes / 2):
            raise TooLargeError("The exact diagram passes the limit on memory.")
    _, nodes, edges = builder.finish()
    rows, shift = nodes[1:], 2 * len(program.order)
    # The builder keeps the level where a finished node keeps its test.
    rows[:, LEVEL] = rows[:, TEST]
    rows[:, TEST] = 2 * rows[:, LEVEL] + 2
    rows[:, LOW : HIGH + 1] += shift * (rows[:, LOW : HIGH + 1] > 1)
    leaves = np.zeros((len(program.order) + 1, 4), np.int32)
    return np.concatenate([leaves, rows]), (edges + shift * (edges > 1)).astype(np.int32)
