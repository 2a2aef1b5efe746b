"""Diagrams of meshed networks, whose loops are too tangled to be solved as equations."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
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
        self._tangled: list[str] = []
        for group in model.groups:
            members = {self.nodes[event] for event in group if event in self.nodes}
            links = {a.link for n in members for a in feeds.get(n, ()) if a.start in members}
            below = (cause for event in group for cause in model.inputs[event])
            is_tangled = links and len(links) - len(members) >= _CYCLES
            self._tangled += sorted(members) if is_tangled else []
            if is_tangled or not self.events.isdisjoint(below):
                self.events.update(group)
        self._swept: dict[str, Swept] = {}

    def __call__(self, roots: Sequence[Formula], budget: Budget) -> "Diagram | None":
        from reliability.bdd import Diagram, compile_diagram
        from reliability.bdd.splice import splice

        own = [root for root in roots if isinstance(root, str) and root in self.events]
        rest = [root for root in roots if not (isinstance(root, str) and root in self.events)]
        if any(not self.events.isdisjoint(names_in(root)) for root in rest):
            return splice(self.model, [self], roots, budget)
        if not own:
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
            upstream, links = self._upstream([load])
            ways = [Way(self._failure(link), arcs) for link, arcs in sorted(links.items())]
            nodes = {node: self._failure(node) for node in self._order if node in upstream}
            sources = frozenset(node for node in nodes if not self.feeds[node])
            self._swept[load] = sweep(nodes, ways, sources, load, budget)
        return self._swept[load]

    @cached_property
    def _order(self) -> list[str]:
        """One for all loads, so that their diagrams can be joined. Spurs come after the mesh."""
        upstream, links = self._upstream(self._tangled)
        sources = [node for node in upstream if not self.feeds[node]]
        order = _narrowest(upstream, [arcs[0] for arcs in links.values()], sources[-3:])
        return order + [node for node in self.feeds if node not in upstream]

    def _upstream(self, ends: list[str]) -> tuple[dict[str, None], dict[str, tuple]]:
        """The nodes that can feed some others, and the (start, end) of each link's useful arcs."""
        found, queue = dict.fromkeys(ends), list(ends)
        links: dict[str, tuple] = {}
        for node in queue:
            for link, start, end in self.feeds[node]:
                links[link] = (*links.get(link, ()), (start, end))
                if start not in found:
                    found[start] = None
                    queue.append(start)
        return found, links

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

    rest = iter(near)
    while len(entered) < len(near):
        waiting = waiting or {next(node for node in rest if node not in entered): None}
        node = min(waiting, key=growth) if greedy else next(iter(waiting))
        width += growth(node)
        cost += 3**width
        entered[node] = waiting.pop(node)
        for other in near[node]:
            to_come[other] -= 1
            if other not in entered:
                waiting.setdefault(other)
    return cost, list(entered)
