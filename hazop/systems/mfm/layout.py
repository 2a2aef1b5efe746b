"""Ends above means: each goal stands beside its networks, in a row below what rests on it."""

from collections.abc import Sequence

from hazop.systems.diagram import Shape
from hazop.systems.diagram.layout import ACROSS, Point, arrange
from hazop.systems.mfm.symbols import SYMBOLS
from reliability.mfm.model import components

STEP, GAP, ROW = 120, 190, 210
LETTER, LONGEST = 12, 26  # room for names, which are drawn larger from afar


def means_and_ends(shapes: Sequence[Shape]) -> dict[str, Point]:
    members: dict[str, list[Shape]] = {s.id: [] for s in shapes if s.symbol == "network"}
    group_of = {shape.id: shape.group for shape in shapes}
    goals = [shape.id for shape in shapes if shape.symbol == "goal"]
    means: dict[str, list[str]] = {name: [] for name in (*goals, *members)}
    managers = {}
    for shape in shapes:
        start, end = shape.ends or (shape.id, "")
        if shape.symbol == "achieve":
            means[end].append(start)
        elif shape.symbol == "condition":
            means[group_of[end]].append(start)
        elif shape.symbol == "manage":
            managers[end] = start
        elif group_of[start]:
            members[group_of[start]].append(shape)
    row = dict.fromkeys(means, 0)
    for group in reversed(components(means)):
        for name in reversed(group):
            for below in means[name]:
                row[below] = max(row[below], row[name] + (name in members))
    rows: dict[int, dict[str, None]] = {}
    for name in means:
        own = [] if name in members else [n for n in means[name] if row[n] == row[name]]
        # A redundancy goal stands between its networks.
        line = [*own[: len(own) // 2], name, *own[len(own) // 2 :]]
        rows.setdefault(row[name], {}).update(dict.fromkeys(line))
    places: dict[str, Point] = {}
    top = 0.0
    for number in sorted(rows):
        placed = _row(list(rows[number]), members, managers)
        shift = max(x for x, _ in placed.values()) / 2
        top -= min(y for _, y in placed.values())
        places |= {name: (x - shift, y + top) for name, (x, y) in placed.items()}
        top += max(y for _, y in placed.values()) + ROW
    return places


def _row(
    names: list[str], members: dict[str, list[Shape]], managers: dict[str, str]
) -> dict[str, Point]:
    places: dict[str, Point] = {}
    left = 0.0
    for name in names:
        inside = arrange(members[name], SYMBOLS, {}) if members.get(name) else {name: (0, 0)}
        pairs = (shape.ends for shape in members.get(name, ()) if shape.ends)
        letters = max((len(a + b) / 2 for a, b in pairs), default=0)
        step = max(STEP, LETTER * min(letters, LONGEST))
        middle = max(y for _, y in inside.values()) / 2
        block = {each: (left + x * step / ACROSS, y - middle) for each, (x, y) in inside.items()}
        if name in managers:
            block[managers[name]] = left, -120
        places |= block
        left = max(x for x, _ in block.values()) + GAP
    return places
