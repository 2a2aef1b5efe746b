"""Diagrams of meshed networks, whose loops are too tangled to be solved as equations."""

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from reliability.bdd import Budget
from reliability.logic.model import Formula, Model, names_in, renamed
from reliability.networks.frontier import Swept, Way, sweep
from reliability.networks.network import Arc

if TYPE_CHECKING:
    from reliability.bdd import Diagram

# A loop of equations with no more independent cycles than this is left to the engine.
_CYCLES = 5


class Mesh:
    """A model's `shortcut`. `losses` gives each node's event, and `failures` each item's."""

    def __init__(
        self,
        model: Model,
        feeds: Mapping[str, Sequence[Arc]],
        losses: Mapping[str, str],
        failures: Mapping[str, Formula],
    ) -> None:
        self.model, self.feeds, self.failures = model, feeds, failures
        self.nodes = {event: node for node, event in losses.items()}
        # The losses that rest on a tangled loop.
        self.events: set[str] = set()
        for group in model.groups:
            members = {self.nodes[event] for event in group if event in self.nodes}
            links = {a.link for n in members for a in feeds.get(n, ()) if a.start in members}
            below = (cause for event in group for cause in model.inputs[event])
            if len(links) - len(members) >= _CYCLES or not self.events.isdisjoint(below):
                self.events.update(group)
        self._swept: dict[str, Swept] = {}

    def __call__(self, roots: Sequence[Formula], budget: Budget) -> "Diagram | None":
        from reliability.bdd import Diagram, compile_diagram

        own = [root for root in roots if isinstance(root, str) and root in self.events]
        rest = [root for root in roots if not (isinstance(root, str) and root in self.events)]
        if not own or any(not self.events.isdisjoint(names_in(root)) for root in rest):
            return None
        swept = {root: self._sweep(self.nodes[root], budget) for root in own}
        base = compile_diagram(self.model, rest, budget) if rest else None
        names = list(base.variables) if base else []
        first = len(names) + 1
        names = list(dict.fromkeys([*names, *(v for s in swept.values() for v in s.variables)]))
        parts = [np.zeros((len(names) + 1, 4), np.int64)]
        others: list[int] = []
        if base:
            shift = 2 * (len(names) + 1 - first)
            parts.append(base.nodes[first:].astype(np.int64))
            parts[1][:, :3] += shift * (parts[1][:, :3] >= 2 * first)
            others = (base.roots + shift * (base.roots >= 2 * first)).tolist()
        tests = {name: 2 * i for i, name in enumerate(names, 1)}
        edges = {}
        for root, (variables, nodes, top) in swept.items():
            edge = np.concatenate([[0, 1], 2 * (sum(map(len, parts)) + np.arange(len(nodes)))])
            level, low, high = nodes.T
            tested = np.array([tests[name] for name in variables], np.int64)[level]
            parts.append(np.column_stack([tested, edge[low], edge[high], level]))
            edges[root] = edge[top]
        found = iter(others)
        tops = [edges[r] if isinstance(r, str) and r in edges else next(found) for r in roots]
        # Only the equations of `given` tables hold a negation.
        coherent = not any(f in self.model.causes for f in self.failures.values())
        nodes = np.concatenate(parts).astype(np.int32)
        return Diagram(tuple(names), nodes, np.array(tops, np.int32), coherent)

    def _sweep(self, load: str, budget: Budget) -> Swept:
        if load not in self._swept:
            upstream = {load: None}
            arcs: dict[str, tuple[tuple[str, str], ...]] = {}
            queue = [load]
            for node in queue:
                for link, start, end in self.feeds[node]:
                    arcs[link] = (*arcs.get(link, ()), (start, end))
                    if start not in upstream:
                        upstream[start] = None
                        queue.append(start)
            ways = [Way(self._failure(link), both) for link, both in arcs.items()]
            sources = [node for node in upstream if not self.feeds[node]]
            order = _narrowest(upstream, [way.arcs[0] for way in ways], [*sources[-2:], load])
            nodes = {node: self._failure(node) for node in order}
            self._swept[load] = sweep(nodes, ways, frozenset(sources), load, budget)
        return self._swept[load]

    def _failure(self, item: str) -> Formula:
        """In primary events alone."""
        formula = self.failures[item]
        while not self.model.causes.keys().isdisjoint(names_in(formula)):
            formula = renamed(formula, self.model.causes)
        return formula


def _narrowest(
    nodes: Collection[str], pairs: Sequence[tuple[str, str]], starts: list[str]
) -> list[str]:
    """Of a few orders, that with the smallest frontiers."""
    near: dict[str, dict[str, None]] = {node: {} for node in nodes}
    for a, b in pairs:
        near[a][b] = near[b][a] = None
    # The last node of an order lies at the rim, and so is a good start for another.
    tried = [_ordered(near, start, greedy=False) for start in starts]
    starts = list(dict.fromkeys([*starts, *(order[-1] for _, order in tried)]))
    tried += [_ordered(near, start, greedy=False) for start in starts[len(tried) :]]
    tried += [_ordered(near, start, greedy=True) for start in starts]
    return min(tried, key=lambda found: found[0])[1]


def _ordered(
    near: Mapping[str, Collection[str]], start: str, greedy: bool
) -> tuple[int, list[str]]:
    """Breadth first, or else always the node that widens the frontier least; and the cost."""
    to_come = {node: len(others) for node, others in near.items()}
    entered: dict[str, None] = {}
    waiting = {start: None}
    cost = width = 0

    def growth(node: str) -> int:
        closed = sum(other in entered and to_come[other] == 1 for other in near[node])
        return (to_come[node] > 0) - closed

    while waiting:
        node = min(waiting, key=growth) if greedy else next(iter(waiting))
        width += growth(node)
        cost += 3**width
        entered[node] = waiting.pop(node)
        for other in near[node]:
            to_come[other] -= 1
            if other not in entered:
                waiting.setdefault(other)
    return cost, list(entered)
