"""Places for the shapes that have none: in layers from left to right, each group on its own."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count, pairwise
from statistics import fmean

from hazop.systems.diagram import Shape, Symbol

Point = tuple[float, float]

ACROSS, DOWN = 180, 120
BETWEEN_BLOCKS = 60
# A longer chain goes on in a new band below, or it could only be seen as a thread.
LAYERS_IN_BAND = 12


def arrange(
    shapes: Sequence[Shape], symbols: Mapping[str, Symbol], given: Mapping[str, Point]
) -> dict[str, Point]:
    """The middle of each node and of each empty group. Those in `given` stay where they are."""
    filled = {shape.group for shape in shapes}
    nodes = [shape for shape in shapes if not shape.ends and shape.id not in filled]
    near: dict[str, list[str]] = {node.id: [] for node in nodes}
    fed = set()
    for shape in shapes:
        if shape.ends and all(end in near for end in shape.ends):
            start, end = shape.ends
            near[start].append(end)
            near[end].append(start)
            if symbols[shape.symbol].arrow:
                fed.add((start, end))
    places = {name: given[name] for name in near if name in given}
    blocks: dict[str, list[str]] = {}
    for node in nodes:
        blocks.setdefault(node.group, []).append(node.id)
    for members in blocks.values():
        if any(name in given for name in members):
            _fill_in(members, near, places)
    top = max((y + DOWN + BETWEEN_BLOCKS for _, y in places.values()), default=0)
    for members in blocks.values():
        if members[0] not in places:
            layers = _layers(members, near, fed)
            for first in range(0, len(layers), LAYERS_IN_BAND):
                top = _set_out(layers[first : first + LAYERS_IN_BAND], top, places)
            top += BETWEEN_BLOCKS
    return places


def _layers(
    members: list[str], near: Mapping[str, list[str]], fed: set[tuple[str, str]]
) -> list[list[str]]:
    inside = set(members)
    inner = [(start, end) for start, end in fed if start in inside and end in inside]
    starts = {start for start, _ in inner} - {end for _, end in inner}
    depth = dict.fromkeys((name for name in members if name in starts), 0)
    queue, rest = list(depth), iter(members)
    done = 0
    while len(depth) < len(members):
        if done == len(queue):
            queue.append(next(name for name in rest if name not in depth))
            depth[queue[-1]] = 0
        for other in near[name := queue[done]]:
            if other in inside and other not in depth:
                depth[other] = depth[name] + 1
                queue.append(other)
        done += 1
    layers: list[list[str]] = [[] for _ in range(max(depth.values()) + 1)]
    for name in queue:
        layers[depth[name]].append(name)
    # Each moves toward the middle of its neighbours in the layer beside it, so fewer lines cross.
    for order in layers, layers[::-1], layers:
        for before, layer in pairwise(order):
            rank = {name: i - len(before) / 2 for i, name in enumerate(before)}
            pull = {
                name: fmean([rank[o] for o in near[name] if o in rank] or [i - len(layer) / 2])
                for i, name in enumerate(layer)
            }
            layer.sort(key=pull.__getitem__)
    return layers


def _set_out(layers: list[list[str]], top: float, places: dict[str, Point]) -> float:
    tallest = max(map(len, layers))
    for column, layer in enumerate(layers):
        for row, name in enumerate(layer):
            places[name] = column * ACROSS, top + (row + (tallest - len(layer)) / 2) * DOWN
    return top + tallest * DOWN


def _fill_in(members: list[str], near: Mapping[str, list[str]], places: dict[str, Point]) -> None:
    last = next(name for name in reversed(members) if name in places)
    taken = Room(places)
    for name in members:
        if name not in places:
            x, y = places[next((other for other in near[name] if other in places), last)]
            places[name], last = taken.take((x + ACROSS, y)), name


class Room:
    """Finds free places."""

    def __init__(self, places: Mapping[str, Point]) -> None:
        self._cells = {cell for point in places.values() for cell in _cells(point)}

    def take(self, wanted: Point) -> Point:
        x, y = wanted
        steps = ((x, y + (n + 1) // 2 * (DOWN if n % 2 else -DOWN)) for n in count())
        found = next(point for point in steps if self._cells.isdisjoint(_cells(point)))
        self._cells.update(_cells(found))
        return found


def _cells(point: Point) -> Iterator[tuple[int, int]]:
    x, y = (round(part / 40) for part in point)
    return ((x + dx, y + dy) for dx in (-1, 0, 1) for dy in (0, 1))
