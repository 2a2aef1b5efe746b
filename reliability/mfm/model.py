"""A flow model as one graph of means and ends, and the checks of its structure."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Literal

from reliability import limits
from reliability.errors import InputError, Place, Problem
from reliability.formats.documents import Source, has_more_entries
from reliability.logic.model import Gate, Model, Op
from reliability.logic.names import name_key
from reliability.mfm.document import (
    CARRIERS,
    FlowDocument,
    Function,
    Goal,
    Network,
    Path,
    ids_of,
    manager_of,
    why_not,
)


@dataclass(slots=True)
class Item:
    """It needs all that it `rests_on`, and `needs` of its redundant `options`."""

    kind: Literal["function", "network", "goal", "manager"]
    path: Path
    entry: Function | Network | Goal
    rests_on: tuple[str, ...] = ()
    options: tuple[str, ...] = ()
    needs: int = 0
    upstream: list[str] = field(default_factory=list)
    downstream: list[str] = field(default_factory=list)

    @property
    def supports(self) -> tuple[str, ...]:
        return self.rests_on + self.options

    @property
    def type(self) -> str:
        """Such as "transport" for a function, and else its kind."""
        return self.entry.type if isinstance(self.entry, Function) else self.kind

    @property
    def can_fail(self) -> bool:
        """Networks and goals are only ever lost through something else."""
        return self.kind in ("function", "manager")

    @property
    def is_out(self) -> bool:
        return isinstance(self.entry, Function) and self.entry.out_of_service

    @property
    def is_perfect(self) -> bool:
        entry = self.entry
        if isinstance(entry, Function):
            return entry.reliability == 1 and not entry.rate_per_hour and not self.is_out
        return self.kind == "manager" and isinstance(entry, Goal) and entry.manager == 1


@dataclass(frozen=True, eq=False)
class FlowModel:
    name: str
    items: dict[str, Item]
    source: Source

    @cached_property
    def goals(self) -> list[str]:
        return [name for name, item in self.items.items() if item.kind == "goal"]

    @cached_property
    def perfect(self) -> list[str]:
        return [name for name, item in self.items.items() if item.is_perfect]

    @cached_property
    def out_of_service(self) -> list[str]:
        return [name for name, item in self.items.items() if item.is_out]

    @cached_property
    def users(self) -> dict[str, list[str]]:
        """What rests directly on each object."""
        found: dict[str, list[str]] = {name: [] for name in self.items}
        for name, item in self.items.items():
            for support in item.supports:
                found[support].append(name)
        return found

    @cached_property
    def groups(self) -> list[list[str]]:
        """Every object, means before ends. The members of a means-end loop share a group."""
        return components({name: item.supports for name, item in self.items.items()})

    @cached_property
    def level(self) -> dict[str, int]:
        """The index of each object's group."""
        return {name: i for i, group in enumerate(self.groups) for name in group}

    @cached_property
    def _by_key(self) -> dict[str, str]:
        qualified = {
            name_key(f"{item.path[1]}.{item.path[3]}"): name
            for name, item in self.items.items()
            if item.kind == "function"
        }
        return qualified | {name_key(name): name for name in self.items}

    def find(self, name: str) -> str | None:
        """The model's own spelling of a name. A function is also found as `network.function`."""
        return name if name in self.items else self._by_key.get(name_key(name))

    def place(self, name: str) -> Place:
        return self.source.place(*self.items[name].path, key=True)

    def reading(self, name: str) -> str | None:
        """How a goal says that its loop is to be read."""
        entry = self.items[name].entry
        return entry.loop if isinstance(entry, Goal) and self.items[name].kind == "goal" else None

    def above(self, names: Iterable[str]) -> list[str]:
        """Some objects and all that rests on them, nearest first."""
        found = list(dict.fromkeys(names))
        seen = set(found)
        for name in found:
            fresh = [user for user in self.users[name] if user not in seen]
            seen.update(fresh)
            found += fresh
        return found


def components(causes: Mapping[str, Iterable[str]]) -> list[list[str]]:
    """The strongly connected parts of a graph, causes first."""
    return Model({name: Gate(Op.OR, tuple(inputs)) for name, inputs in causes.items()}).groups


def read_flow_model(text: str, file: str = "") -> FlowModel:
    """Raises `InputError` with every fault of the structure. Generic sets are looked up later."""
    most = limits.EVENTS // 2
    too_large = InputError(
        Problem("too-large", f"A flow model has at most {most:,} objects.", Place(file))
    )
    if has_more_entries(text, most, [("goals",), ("networks",), ("networks", "*", "functions")]):
        raise too_large
    source = Source(text, file)
    reader = _Reader(source, source.read(FlowDocument, "mfm"))
    if len(reader.ids) > most:
        raise too_large
    for name, goal in reader.document.goals.items():
        reader.add_goal(name, goal)
    for name, network in reader.document.networks.items():
        reader.add_network(name, network)
    if not reader.document.goals:
        hint = "Add one, and the network that achieves it."
        source.report("missing", "The model has no goal.", "goals", hint=hint, key=True)
    source.check()
    return FlowModel(reader.document.name, reader.items, source)


class _Reader:
    def __init__(self, source: Source, document: FlowDocument) -> None:
        self.source, self.document, self.ids = source, document, ids_of(document)
        self.items: dict[str, Item] = {}
        self.taken: dict[str, str] = {}
        self.goals = {name_key(name): name for name in document.goals}
        self.networks = {name_key(name): self.ids["networks", name] for name in document.networks}

    def add_goal(self, name: str, goal: Goal) -> None:
        path = ("goals", name)
        written = [(network, (*path, *at)) for network, at in goal.achievers]
        networks = self._known(written, self.networks, "network")
        if not written:
            hint = "Join a network to it: network: NAME, or networks: [A, B] for redundant ones."
            self._fault("missing", f"No network achieves the goal {name}.", path, hint)
        elif goal.needs > len(written):
            message = f"{name} needs {goal.needs} networks, and has {len(written)}."
            self.source.report("value", message, *path, "needs")
        manager = (manager_of(name),) if "manager" in goal.model_fields_set else ()
        if goal.needs < len(networks):
            self._add(name, Item("goal", path, goal, manager, networks, goal.needs))
        else:
            self._add(name, Item("goal", path, goal, networks + manager))
        for each in manager:
            self._add(each, Item("manager", (*path, "manager"), goal))

    def add_network(self, title: str, network: Network) -> None:
        path = ("networks", title)
        own = {name_key(n): self.ids[(*path, "functions", n)] for n in network.functions}
        self._add(self.ids[path], Item("network", path, network, tuple(own.values())))
        for name, function in network.functions.items():
            self._add_function((*path, "functions", name), function)
        for i, chain in enumerate(network.connections):
            steps = [(name, (*path, "connections", i, j)) for j, name in enumerate(chain)]
            found = [(self._known([step], own, f"function in {title}"), step[1]) for step in steps]
            for (start, _), (end, at) in pairwise(found):
                if start and end:
                    self._join(start[0], end[0], at)
        if not own:
            self._doubt(f"The network {title} has no function, so it never fails.", path)
        for name in own.values():
            self._check_joints(name)

    def _add_function(self, path: Path, function: Function) -> None:
        written = [(goal, (*path, "conditions", i)) for i, goal in enumerate(function.conditions)]
        conditions = self._known(written, self.goals, "goal")
        self._add(self.ids[path], Item("function", path, function, conditions))
        given = function.model_fields_set
        if {"reliability", "rate_per_hour"} <= given:
            self._fault("value", "Give a reliability or a rate, not both.", path)
        if "repair_hours" in given and not (function.repair_hours and "rate_per_hour" in given):
            message = "A repair time is more than 0 hours, and needs a rate_per_hour beside it."
            self.source.report("value", message, *path, "repair_hours")

    def _add(self, name: str, item: Item) -> None:
        if (key := name_key(name)) in self.taken:
            message = f"Another object is called {self.taken[key]}."
            hint = "Case and spacing do not tell names apart."
            self._fault("duplicate", message, item.path, hint)
        self.taken.setdefault(key, name)
        self.items[name] = item

    def _known(
        self, written: list[tuple[str, Path]], known: Mapping[str, str], what: str
    ) -> tuple[str, ...]:
        found: dict[str, None] = {}
        for name, path in written:
            if (spelt := known.get(name_key(name))) is None:
                hint = self.source.suggest(name, known.values())
                self.source.report("unknown-name", f"{name} is no {what}.", *path, hint=hint)
            elif spelt in found:
                self.source.report("duplicate", f"{spelt} is given twice.", *path)
            else:
                found[spelt] = None
        return tuple(found)

    def _join(self, start: str, end: str, path: Path) -> None:
        a, b = self.items[start], self.items[end]
        if start not in b.upstream:
            a.downstream.append(end)
            b.upstream.append(start)
        if reason := why_not(start, a.type, end, b.type):
            self.source.report("connection", reason[0], *path, hint=reason[1])

    def _check_joints(self, name: str) -> None:
        item = self.items[name]
        if not item.upstream and not item.downstream:
            self._doubt(f"{name} is joined to nothing.", item.path, "It counts in its network.")
        elif item.type in CARRIERS and (len(item.upstream), len(item.downstream)) != (1, 1):
            message = f"The {item.type} {name} should have one way in and one way out."
            self._doubt(message, item.path, "Flows fork and join at a balance or a storage.")

    def _fault(self, kind: str, message: str, path: Path, hint: str = "") -> None:
        self.source.report(kind, message, *path, hint=hint, key=True)

    def _doubt(self, message: str, path: Path, hint: str = "") -> None:
        self.source.report("connection", message, *path, hint=hint, key=True, severity="warning")
