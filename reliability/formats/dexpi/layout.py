"""The places of items on the drawing, at the scale of the diagram editor."""

import math
from collections.abc import Mapping

from reliability.formats.openpsa.documents import Element

Point = tuple[float, float]
CELL = (130, 120)  # room for a symbol and its tag
CELLS_AN_ITEM = 4


def position(element: Element, at_start: bool = True) -> Point | None:
    """Of a symbol, or of one end of a segment."""
    points = element.findall("Position/Location") or element.findall("CenterLine/Coordinate")
    try:
        x, y = (float(points[0 if at_start else -1].get(axis)) for axis in "XY")
    except (IndexError, TypeError, ValueError):
        return None
    return (x, -y) if abs(x) < 1e12 and abs(y) < 1e12 else None


def layout(positions: Mapping[str, Point | None]) -> dict[str, list[int]]:
    """Each item gets the free cell of a grid that is nearest to its place."""
    known = {name: point for name, point in positions.items() if point}
    xs, ys = ([point[axis] for point in known.values()] or [0] for axis in (0, 1))
    left, top = min(xs), min(ys)
    if not (span := max(max(xs) - left, max(ys) - top)):
        return {}
    scale = CELL[0] * math.sqrt(CELLS_AN_ITEM * len(known)) / span
    taken: dict[tuple[int, int], str] = {}
    for name, (x, y) in known.items():
        column, row = round((x - left) * scale / CELL[0]), round((y - top) * scale / CELL[1])
        reach, free = 0, list[tuple[int, int]]()
        while not free:
            steps = range(-reach, reach + 1)
            ring = [(i, j) for i in steps for j in (-reach, reach)]
            ring += [(j, i) for i, j in ring]
            free = [(i, j) for i, j in ring if (column + i, row + j) not in taken]
            reach += 1
        across, down = min(free, key=lambda step: math.hypot(*step))
        taken[column + across, row + down] = name
    return {name: [column * CELL[0], row * CELL[1]] for (column, row), name in taken.items()}
