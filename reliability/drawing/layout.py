"""Place the boxes of a tree: each gate centred over its inputs, and subtrees packed by outline.

After Reingold and Tilford, "Tidier drawings of trees" (1981), with boxes of any height. Inputs
that have none of their own are stacked along a spine, which keeps a wide gate narrow.
"""

import math
from dataclasses import dataclass, field
from itertools import pairwise

from reliability.drawing.tree import Box, Symbol

GATE_ROOM = 44  # below a box, down to the foot of its gate
LEAF_ROOM = 34
BUS = 12  # from the line that joins a gate's inputs down to their boxes
SPINE = 12
STUB = 15  # how far below its top a stacked box meets the spine
GAP = 16
_STACK_FROM = 3
_SINGLE_COLUMN = 3
_ROWS = 4


@dataclass(eq=False, slots=True)
class Spot:
    """Where a box stands: `x` is its middle, and `y` its top."""

    box: Box
    parent: "Spot | None" = field(repr=False)
    height: float
    x: float = 0
    y: float = 0
    # From its middle to its spine, if it is stacked.
    spine: float = 0
    # The height of the line that joins it to its gate.
    bus: float = 0

    @property
    def bottom(self) -> float:
        is_gate = self.box.inputs or self.box.hidden
        return self.y + self.height + (GATE_ROOM if is_gate else LEAF_ROOM)


@dataclass(frozen=True)
class Layout:
    spots: list[Spot]  # parents first, and inputs in reading order
    width: float
    height: float


@dataclass(slots=True)
class _Side:
    """One side of an outline, as steps (lowest y, x) from the bottom up, all moved by `shift`."""

    steps: list[tuple[float, float]]
    shift: float = 0

    def cover(self, upper: "_Side") -> "_Side":
        """This side where it reaches below the other, and else the other."""
        foot = upper.steps[0][0]
        if foot >= self.steps[0][0]:
            return upper
        while self.steps[-1][0] <= foot:
            self.steps.pop()
        self.steps += [(y, x + upper.shift - self.shift) for y, x in upper.steps]
        return self


@dataclass(slots=True)
class _Block:
    """A subtree or a stack. `spots` are those that hang straight from the gate above."""

    spots: list[Spot]
    left: _Side
    right: _Side


def lay_out(root: Box) -> Layout:
    top = Spot(root, None, root.label.height)
    groups = _set_heights(top)
    blocks: dict[Spot, _Block] = {}
    for spot, below in reversed(groups.items()):
        parts = [_stack(group) if len(group) > 1 else blocks.pop(group[0]) for group in below]
        blocks[spot] = _join(spot, parts)
    spots, stack = [], [top]
    while stack:
        spot = stack.pop()
        spots.append(spot)
        spot.x += spot.parent.x if spot.parent else 0
        stack += reversed([below for group in groups.get(spot, ()) for below in group])
    left = min(spot.x - spot.box.label.width / 2 - SPINE * bool(spot.spine) for spot in spots)
    for spot in spots:
        spot.x -= left
    width = max(spot.x + spot.box.label.width / 2 for spot in spots)
    return Layout(spots, width, max(spot.bottom for spot in spots))


def _set_heights(top: Spot) -> dict[Spot, list[list[Spot]]]:
    """Work down level by level. Gives the inputs of each unstacked box, singly or in stacks."""
    groups: dict[Spot, list[list[Spot]]] = {}
    level = [top]
    while level:
        gates = (spot.bottom for spot in level if spot.box.inputs)
        y = math.ceil(max(gates, default=0)) + 8 + BUS
        following = []
        for spot in level:
            groups[spot] = _group(spot, y)
            following += [group[0] for group in groups[spot] if len(group) == 1]
        level = following
    return groups


def _group(gate: Spot, y: float) -> list[list[Spot]]:
    spots = [Spot(box, gate, box.label.height, y=y, bus=y - BUS) for box in gate.box.inputs]
    ends = [spot for spot in spots if _is_end(spot.box)]
    # Under the top gate a short row has nothing beside it to make room for.
    if len(ends) < _STACK_FROM or (gate.parent is None and len(spots) <= 5):
        ends = []
    stacked = set(ends)
    row = [spot for spot in spots if spot not in stacked]
    tallest = max((spot.height for spot in row if spot.box.label.named), default=0)
    for spot in row:
        spot.height = tallest if spot.box.label.named else spot.height
    groups = [[spot] for spot in row]
    if ends:
        count = math.ceil(len(ends) / 2 / max(_ROWS, math.isqrt(len(ends))))
        cuts = [len(ends) * i // count for i in range(count + 1)]
        first = spots.index(ends[0])
        groups[first:first] = [ends[start:stop] for start, stop in pairwise(cuts)]
    return groups


def _is_end(box: Box) -> bool:
    """A folded gate is not stacked, so that it stays in its place when it opens."""
    return not (box.inputs or box.hidden or (box.symbol is Symbol.HOUSE and box.transfer))


def _stack(spots: list[Spot]) -> _Block:
    """Hang boxes on a spine: on its right if they are few, and else on both sides."""
    columns = 1 if len(spots) <= _SINGLE_COLUMN else 2
    widest = max(spot.box.label.width for spot in spots)
    spine = -widest / 2 - SPINE if columns == 1 else 0
    y = spots[0].y
    for start in range(0, len(spots), columns):
        row = spots[start : start + columns]
        height = max(spot.height for spot in row)
        for spot, side in zip(row, (1,) if columns == 1 else (-1, 1), strict=False):
            spot.spine = -side * (spot.box.label.width / 2 + SPINE)
            spot.x, spot.y, spot.height = spine - spot.spine, y, height
        y = row[0].bottom + 8
    reach = widest / 2 if columns == 1 else widest + SPINE
    return _Block(spots, _Side([(y, min(spine, -reach))]), _Side([(y, reach)]))


def _join(gate: Spot, parts: list[_Block]) -> _Block:
    """Set blocks side by side under a gate, with each `x` measured from the gate."""
    half = gate.box.label.width / 2
    if not parts:
        foot = gate.bottom + 6
        return _Block([gate], _Side([(foot, -half)]), _Side([(foot, half)]))
    left, right = parts[0].left, parts[0].right
    offsets = [0.0]
    for part in parts[1:]:
        offsets.append(_overlap(right, part.left) + GAP)
        part.left.shift += offsets[-1]
        part.right.shift += offsets[-1]
        left, right = part.left.cover(left), right.cover(part.right)
    middle = round(offsets[-1] / 2)
    # A line that misses the gate's own by a little looks like a mistake.
    nearest = min(offsets, key=lambda offset: abs(offset - middle))
    centre = nearest if abs(nearest - middle) < 40 else middle
    for part, offset in zip(parts, offsets, strict=True):
        for spot in part.spots:
            spot.x += offset - centre
    foot = parts[0].spots[0].bus - 6
    for side, edge in (left, -half), (right, half):
        side.shift -= centre
        side.steps.append((foot, edge - side.shift))
    return _Block([gate], left, right)


def _overlap(right: _Side, left: _Side) -> float:
    """How far the second outline must move right to clear the first."""
    i, j = len(right.steps) - 1, len(left.steps) - 1
    most = -math.inf
    while i >= 0 and j >= 0:
        (right_foot, right_x), (left_foot, left_x) = right.steps[i], left.steps[j]
        most = max(most, right_x - left_x)
        i -= right_foot <= left_foot
        j -= left_foot <= right_foot
    return most + right.shift - left.shift
