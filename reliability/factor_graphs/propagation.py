"""Sum-product belief propagation, after Chae, Kim and Seong, with the standard messages."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reliability.bdd import Budget
from reliability.errors import InputError, Problem
from reliability.factor_graphs.graph import FactorGraph
from reliability.logic.events import Array

DAMPING, TOLERANCE, ROUNDS = 0.3, 1e-9, 200
# A weight that sinks towards 0 changes by the same share for ever. Below this it has arrived.
_NOTHING = 1e-30


@dataclass(frozen=True, slots=True)
class Beliefs:
    """`failed` is each variable's belief. It is exact only on a graph without loops.

    For each round, `changes` has the largest relative change that a message asked for, and `trace`
    the belief of the graph's first variable. One round is enough without loops.
    """

    failed: dict[str, float]
    method: Literal["exact", "approximate"]
    converged: bool
    changes: list[float]
    trace: list[float]


def propagate(
    graph: FactorGraph,
    observed: Mapping[str, bool] | None = None,
    damping: float = DAMPING,
    tolerance: float = TOLERANCE,
    rounds: int = ROUNDS,
    budget: Budget | None = None,
) -> Beliefs:
    """Pass messages to the first variable and back, and on loops again until they settle.

    From the second round on, a message keeps the share `damping` of its old value.

    >>> from reliability.factor_graphs import Table
    >>> first, second = Table((), np.array(0.25)), Table(("C1",), np.array([0.0, 0.5]))
    >>> propagate(FactorGraph({"C2": second, "C1": first})).failed
    {'C2': 0.125, 'C1': 0.25}
    """
    if not (0 <= damping < 1 and tolerance > 0 and rounds >= 1):
        message = "Damping is from 0 to below 1, the tolerance above 0, and the rounds 1 or more."
        raise InputError(Problem("value", message))
    budget, post = budget or Budget(), _Post(graph, observed or {})
    order = [name for piece in graph.pieces for name in piece]
    changes: list[float] = []
    trace: list[float] = []
    converged = False
    while not converged and len(changes) < rounds:
        budget.check()
        kept = damping if changes else 0.0
        changes.append(max(post.send(name, kept) for name in [*reversed(order), *order]))
        trace.append(post.belief(order[0]))
        converged = not graph.loops or changes[-1] <= tolerance
        budget.report(len(changes) / rounds)
    failed = {name: post.belief(name) for name in graph.factors}
    return Beliefs(failed, "approximate" if graph.loops else "exact", converged, changes, trace)


class _Post:
    """The messages from factors to variables. Those the other way are products of these."""

    def __init__(self, graph: FactorGraph, observed: Mapping[str, bool]) -> None:
        self.graph = graph
        # Row 0 of a variable's inbox holds what is observed of it.
        self.inbox = {name: np.ones((1 + len(near), 2)) for name, near in graph.neighbours.items()}
        for name, failed in observed.items():
            if name not in self.inbox:
                raise InputError(Problem("unknown-event", f"The graph has no variable {name}."))
            self.inbox[name][0] = not failed, failed
        used = dict.fromkeys(graph.factors, 0)
        self.slots: dict[str, list[tuple[Array, int]]] = {name: [] for name in graph.factors}
        for name, factor in graph.factors.items():
            for variable in (name, *factor.inputs):
                used[variable] += 1
                self.slots[name].append((self.inbox[variable], used[variable]))

    def send(self, name: str, kept: float) -> float:
        slots = self.slots[name]
        incoming = [box[:row].prod(axis=0) * box[row + 1 :].prod(axis=0) for box, row in slots]
        new = _scaled(self.graph.factors[name].messages(_scaled(np.array(incoming), name)), name)
        old = np.array([box[row] for box, row in slots])
        # A state that is ruled out stays ruled out: damping would only let it fade for ever.
        mixed = _scaled(np.where(new > 0, kept * old + (1 - kept) * new, 0), name)
        for (box, row), message in zip(slots, mixed, strict=True):
            box[row] = message
        return float((abs(new - old) / np.maximum(np.maximum(new, old), _NOTHING)).max())

    def belief(self, name: str) -> float:
        works, fails = _scaled(self.inbox[name].prod(axis=0)[None], name)[0]
        return float(fails / (works + fails))


def _scaled(messages: Array, name: str) -> Array:
    largest = messages.max(axis=1, keepdims=True)
    if not largest.all():
        message = f"The messages at {name} rule out both its states, so there is no belief."
        raise InputError(Problem("impossible", message, hint="Take a mark away.", event=name))
    return messages / largest
