"""A network as cause equations: the loss and the dip of every node."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from reliability.errors import Problem
from reliability.formats.documents import Values
from reliability.logic.model import FALSE, TRUE, Formula, Gate, Model, Op, any_of
from reliability.logic.sets import GenericSet
from reliability.logic.study import Study
from reliability.networks.mesh import Mesh
from reliability.networks.network import Arc, Network


def event_of(item: str, words: str) -> str:
    return f"{item}({words})"


def loss_of(node: str) -> str:
    return f"{node}(loss)"


def dip_of(node: str) -> str:
    return f"{node}(dip)"


def failure_of(item: str) -> str:
    """The event that an item fails. A perfect item has none."""
    return f"{item}(fails)"


def to_study(
    network: Network, sets: Sequence[GenericSet] = (), mission_hours: float | None = None
) -> Study:
    """Its tops are the loss and the dip of each load. A missing set blocks what rests on it."""
    logic = _Logic(network, Values(network.source, sets))
    feeds = feeds_of(network)
    losses = {loss_of(node): logic.loss(node, feeds) for node in network.nodes}
    model = Model(losses | logic.dips() | logic.dependent, frozenset(losses))
    mesh = Mesh(model, feeds, {node: loss_of(node) for node in network.nodes}, logic.failures)
    study = logic.values.study(
        replace(model, shortcut=mesh) if mesh.events else model,
        mission_hours,
        labels=logic.labels,
        declared_loops=model.supply,
        stated_tops=tuple(event(load) for load in network.loads for event in (loss_of, dip_of)),
        tops_only=True,
    )
    unfed = [
        Problem(
            "unreachable",
            f"No path leads from a source to {load}, so it is always lost.",
            study.places[loss_of(load)],
            "Check its links and their directions.",
            "warning",
        )
        for load in network.loads
        if load not in feeds
    ]
    return replace(study, problems=(*study.problems, *unfed))


def feeds_of(network: Network) -> dict[str, list[Arc]]:
    """For each node that a source can reach, nearest first, the arcs that can feed it.

    An arc is left out where every path to its start passes its end. So a spur is no loop.
    """
    leaving: dict[str, list[Arc]] = {node: [] for node in network.nodes}
    for arc in network.arcs:
        leaving[arc.start].append(arc)
    order, sources = list(network.sources), set(network.sources)
    feeds: dict[str, list[Arc]] = {node: [] for node in order}
    for node in order:
        for arc in leaving[node]:
            if arc.end not in feeds:
                order.append(arc.end)
            if arc.end not in sources:
                feeds.setdefault(arc.end, []).append(arc)
    # Dominators, after Cooper, Harvey and Kennedy. Number 0 stands above the sources.
    number = {node: i for i, node in enumerate(order, 1)}
    starts = [[], *([number[arc.start] for arc in feeds[node]] for node in order)]
    above = [found[0] if found else 0 for found in starts]

    def meet(a: int, b: int) -> int:
        while a != b:
            a, b = (above[a], b) if a > b else (a, above[b])
        return a

    before: list[int] = []
    while above != before:
        before = above[:]
        for i, found in enumerate(starts):
            for start in found:
                above[i] = meet(above[i], start)

    def comes_back(start: int, end: int) -> bool:
        while start > end:
            start = above[start]
        return start == end

    return {
        node: [arc for arc in arcs if not comes_back(number[arc.start], number[node])]
        for node, arcs in feeds.items()
    }


def _all_of(formulas: Iterable[Formula]) -> Formula:
    inputs = tuple(formulas)
    return FALSE if FALSE in inputs else inputs[0] if len(inputs) == 1 else Gate(Op.AND, inputs)


class _Logic:
    def __init__(self, network: Network, values: Values) -> None:
        self.network, self.values = network, values
        self.labels: dict[str, str] = {}
        self.dependent: dict[str, Formula] = {}
        self.perfect = set(network.perfect)
        self.failures = {name: self._failure(name) for name in network.items}
        self.own_dips = {name: self._own(name, "dips", "dips") for name in network.items}

    def loss(self, node: str, feeds: dict[str, list[Arc]]) -> Formula:
        self._describe(loss_of(node), node, "loses its supply")
        if node not in feeds:
            return TRUE
        if not feeds[node]:
            return self.failures[node]
        ways = (
            any_of([self.failures[arc.link], self._upstream(arc.start, feeds)])
            for arc in feeds[node]
        )
        return any_of([self.failures[node], _all_of(ways)])

    def _upstream(self, node: str, feeds: dict[str, list[Arc]]) -> Formula:
        return loss_of(node) if feeds[node] else self.failures[node]

    def dips(self) -> dict[str, Formula]:
        """Nodes that pass dips to each other share one equation, so that none is a loop."""
        network = self.network
        own = {node: [self.own_dips[node]] for node in network.nodes}
        before: dict[str, list[str]] = {node: [] for node in network.nodes}
        for arc in network.arcs:
            own[arc.end].append(self.own_dips[arc.link])
            if network.links[arc.link].passes_dips:
                before[arc.end].append(arc.start)
        order = {node: i for i, node in enumerate(network.nodes)}
        found: dict[str, Formula] = {}
        shown: dict[str, Formula] = {}
        for zone in Model({node: Gate(Op.OR, tuple(before[node])) for node in before}).groups:
            first, *others = zone = sorted(zone, key=order.__getitem__)
            outside = [shown[start] for node in zone for start in before[node] if start in shown]
            causes = any_of([*outside, *(dip for node in zone for dip in own[node])])
            is_short = isinstance(causes, str) or causes == FALSE
            shown |= dict.fromkeys(zone, causes if is_short else dip_of(first))
            found |= dict.fromkeys(others, shown[first]) | {first: causes}
        for node in network.nodes:
            self._describe(dip_of(node), node, "sees a dip")
        return {dip_of(node): found[node] for node in network.nodes}

    def _failure(self, name: str) -> Formula:
        given = self.network.items[name].given
        if not given:
            return self._own(name, "fails", "fails")
        others = {o: FALSE if o in self.perfect else failure_of(o) for o in given}
        ways = [
            _all_of([others[other], self._own(name, f"fails after {other}", "given", other)])
            for other in given
        ]
        sound = Gate(Op.NOT, (any_of(others.values()),))
        alone = _all_of([self._own(name, "fails alone", "fails"), sound])
        self.dependent[failure_of(name)] = any_of([alone, *ways])
        self._describe(failure_of(name), name, "fails")
        return failure_of(name)

    def _own(self, name: str, words: str, key: str, *other: str) -> Formula:
        item = self.network.items[name]
        value = item.given[other[0]] if other else getattr(item, key)
        if not value:
            return FALSE
        event = event_of(name, words)
        self._describe(event, name, words)
        return self.values.give(event, value, *self.network.path(name), key, *other)

    def _describe(self, event: str, name: str, words: str) -> None:
        self.labels[event] = f"{self.network.items[name].label or name} {words}"
        self.values.places[event] = self.network.source.place(*self.network.path(name), key=True)
