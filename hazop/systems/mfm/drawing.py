"""A flow model's shapes, and what each action of the editor does to its document."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any

from hazop.systems.diagram import (
    Data,
    Drawing,
    Refusal,
    Shape,
    at,
    drop,
    fresh,
    get,
    put,
    same,
)
from hazop.systems.mfm.layout import means_and_ends
from hazop.systems.mfm.symbols import SYMBOLS, TYPES
from reliability.logic.names import name_key
from reliability.mfm.document import FlowDocument, Function, Path, ids_of, manager_of, why_not


class FlowDrawing(Drawing):
    schema = FlowDocument
    symbols = SYMBOLS

    def shapes(self, document: FlowDocument) -> Iterator[Shape]:
        ids = ids_of(document)
        goals = {name_key(name): name for name in document.goals}
        networks = {name_key(name): ids["networks", name] for name in document.networks}
        for name, goal in document.goals.items():
            path: Path = ("goals", name)
            count = len(goal.achievers)
            note = _note(f"{goal.needs} of {count}" * (count > 1), goal.safety_class)
            yield Shape(name, "goal", path, name, note)
            if "manager" in goal.model_fields_set:
                yield Shape(manager_of(name), "manager", (*path, "manager"), note="manager")
                yield _edge("manage", manager_of(name), name, (*path, "manager"))
            for written, place in goal.achievers:
                yield _edge("achieve", networks.get(name_key(written)), name, (*path, *place))
        for title, network in document.networks.items():
            group = ids[path := ("networks", title)]
            yield Shape(group, "network", path, title, _note(network.flow, network.safety_class))
            own = {name_key(name): ids[(*path, "functions", name)] for name in network.functions}
            for name, function in network.functions.items():
                place = (*path, "functions", name)
                note = _note(_value(function), function.safety_class)
                yield Shape(ids[place], function.type, place, name, note, group)
                for i, written in enumerate(function.conditions):
                    start = goals.get(name_key(written))
                    yield _edge("condition", start, ids[place], (*place, "conditions", i))
            for i, chain in enumerate(network.connections):
                for j, (start, end) in enumerate(pairwise(own.get(name_key(n)) for n in chain), 1):
                    yield _edge("flow", start, end, (*path, "connections", i, j))

    def first_places(self, shapes: Sequence[Shape]) -> dict[str, tuple[float, float]]:
        return means_and_ends(shapes)

    def add(self, data: Data, symbol: str, group: Shape | None) -> str:
        networks = get(data, "networks") or {}
        functions = (get(network, "functions") for network in networks.values())
        name = fresh(symbol, networks, get(data, "goals"), *functions)
        if symbol in ("network", "goal"):
            at(data, f"{symbol}s")[name] = {"flow": "mass"} if symbol == "network" else {}
        elif group:
            at(data, *group.path, "functions")[name] = {"type": symbol}
        else:
            raise Refusal("A function belongs to a network. Select one first, or add one.")
        return name

    def connect(self, data: Data, symbol: str, start: Shape, end: Shape) -> str:
        if symbol == "flow":
            return _join(data, start, end)
        goal, other = (start, end) if start.symbol == "goal" else (end, start)
        if symbol == "condition":
            if goal.symbol != "goal" or other.symbol not in TYPES:
                raise Refusal("A condition joins a goal to a function that needs it.")
            conditions = _with(_listed(get(data, *other.path, "conditions")), goal.name)
            put(data, *other.path, "conditions", value=conditions)
            return _edge(symbol, goal.id, other.id, ()).id
        if goal.symbol != "goal" or other.path[0] != "networks":
            raise Refusal("A goal is achieved by a network. Join one of each.")
        entry = at(data, *goal.path)
        _set_networks(entry, _with(_networks(entry), str(other.path[1])))
        return _edge(symbol, other.group or other.id, goal.id, ()).id

    def remove(self, data: Data, shape: Shape) -> None:
        path = shape.path
        if shape.symbol == "flow":
            chains, i, j = get(data, *path[:3]), int(path[3]), int(path[4])
            chains[i : i + 1] = [part for part in (chains[i][:j], chains[i][j:]) if len(part) > 1]
        elif shape.symbol == "condition":
            conditions = _listed(get(data, *path[:-1]))
            del conditions[int(path[-1])]
            super().change(data, Shape("", "", path[:-2]), "conditions", conditions or None)
        elif shape.symbol == "achieve":
            entry, gone = at(data, *path[:2]), get(data, *path) or get(data, *path[:-1])
            _set_networks(entry, [name for name in _networks(entry) if name != gone])
        else:
            drop(data, *path)
            if shape.symbol in TYPES:
                chains = get(data, *path[:2], "connections") or []
                parts = (groupby(chain, lambda name: same(name, shape.name)) for chain in chains)
                kept = [list(part) for each in parts for is_it, part in each if not is_it]
                chains[:] = [chain for chain in kept if len(chain) > 1]

    def rename(self, data: Data, shape: Shape, name: str) -> str:
        def renamed(names: list[str]) -> list[str]:
            return [name if same(each, shape.name) else each for each in names]

        if shape.symbol == "network":
            for goal in filter(_networks, (get(data, "goals") or {}).values()):
                _set_networks(goal, renamed(_networks(goal)))
        elif shape.symbol == "goal":
            for network in (get(data, "networks") or {}).values():
                for function in (get(network, "functions") or {}).values():
                    if conditions := _listed(get(function, "conditions")):
                        put(function, "conditions", value=renamed(conditions))
        else:
            for chain in get(data, *shape.path[:2], "connections") or ():
                chain[:] = renamed(chain)
        return super().rename(data, shape, name)

    def value(self, data: Data, shape: Shape, key: str) -> Any:
        value = get(data, *shape.path[: 2 if key == "manager" else None], key)
        if key == "out_of_service" and value:
            return str(value.lower() in ("true", "yes", "on", "1", "y", "t")).lower()
        return value

    def change(self, data: Data, shape: Shape, key: str, value: Any) -> None:
        if value is not None and key in ("reliability", "rate_per_hour"):
            for other in (
                ("rate_per_hour", "repair_hours") if key == "reliability" else ("reliability",)
            ):
                drop(data, *shape.path, other)
        super().change(
            data, Shape("", "", shape.path[:2]) if key == "manager" else shape, key, value
        )


def _edge(symbol: str, start: str | None, end: str | None, path: Path) -> Shape:
    return Shape(f"{start} → {end} ({symbol})", symbol, path, ends=(start or "", end or ""))


def _note(words: str, safety_class: int | None) -> str:
    return ", ".join(filter(None, (words, f"class {safety_class}" if safety_class else "")))


def _value(function: Function) -> str:
    if function.out_of_service:
        return "out of service"
    if isinstance(function.reliability, str):
        return function.reliability
    if function.rate_per_hour:
        return f"{function.rate_per_hour:g} per hour"
    return f"own {function.reliability}" if function.conditions and function.reliability < 1 else ""


def _join(data: Data, start: Shape, end: Shape) -> str:
    if start.symbol not in TYPES or end.symbol not in TYPES:
        raise Refusal("A flow joins two functions. For a goal, use Achieve or Condition.")
    if start.group != end.group:
        raise Refusal("A flow stays in its network. Networks serve each other through goals.")
    if reason := why_not(start.name, start.symbol, end.name, end.symbol):
        raise Refusal(" ".join(reason))
    chains = at(data, *start.path[:2], "connections", empty=list)
    if any(same(a, start.name) and same(b, end.name) for c in chains for a, b in pairwise(c)):
        raise Refusal("These two are joined already.")
    if chain := next((chain for chain in chains if chain and same(chain[-1], start.name)), None):
        chain.append(end.name)
    else:
        chains.append([start.name, end.name])
    return _edge("flow", start.id, end.id, ()).id


def _listed(names: str | list[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else list(names or ())


def _with(names: list[str], name: str) -> list[str]:
    if any(same(each, name) for each in names):
        raise Refusal("These two are joined already.")
    return [*names, name]


def _networks(goal: Data | None) -> list[str]:
    return _listed(get(goal, "network")) + _listed(get(goal, "networks"))


def _set_networks(goal: Data, names: list[str]) -> None:
    key, other = ("networks", "network") if len(names) > 1 else ("network", "networks")
    drop(goal, other)
    if names:
        put(goal, key, value=names if len(names) > 1 else names[0])
    else:
        drop(goal, key)
