"""Cut a fault tree into pages, joined by transfer symbols."""

from dataclasses import dataclass, replace
from itertools import count

from reliability.drawing.labels import Label, Notes
from reliability.drawing.layout import Layout, lay_out
from reliability.drawing.svg import document, draw, moved
from reliability.drawing.symbols import LEGEND_ROW, legend
from reliability.drawing.tree import BOXES, Box, Symbol, Tree, build_tree
from reliability.formats.figures import counted, listed
from reliability.logic.model import Model

# Printed 267 mm wide, on A4 landscape, the words come out at 6.6 pt and the picture 161 mm high.
WIDTH, HEIGHT = 1260, 760
_EDGE = 4
_ROOM_ACROSS = WIDTH - 2 * _EDGE
_ROOM_DOWN = HEIGHT - 2 * LEGEND_ROW - 2 * _EDGE
_GAP = 36
_MOST_INPUTS = 48
_OPEN_SHEETS = 4
_FURTHER = "further"
_TRANSFERS = (Symbol.TRANSFER, Symbol.LOOP)


@dataclass(frozen=True)
class Page:
    title: str
    svg: str


def to_pages(model: Model, top: str, notes: Notes, limit: int | None = BOXES) -> list[Page]:
    """The tree on sheets for A4 landscape, numbered from 1 in their titles and their transfers.

    Gates past `limit` boxes say how many of their inputs are not shown.
    """
    tree = build_tree(model, top, notes, limit=limit)
    pieces = _cut(tree)
    sheets = _pack([lay_out(piece) for piece in pieces])
    layouts = [[layout for row in rows for layout in row] for rows in sheets]
    boxes = [[spot.box for layout in sheet for spot in layout.spots] for sheet in layouts]
    _cross_refer(boxes)
    pages = []
    for number, rows in enumerate(sheets):
        heads = list(dict.fromkeys(layout.spots[0].box.owner for layout in layouts[number]))
        names = listed(heads, 3)
        title = f"Sheet {number + 1} of {len(sheets)}: {names}"
        pages.append(Page(title, _sheet(rows, boxes[number], title)))
    return pages


def _cut(tree: Tree) -> list[Box]:
    """Copies of parts of the tree, each small enough for a sheet."""
    numbers = count(1 + max((int(box.transfer[1:]) for box in tree if box.transfer), default=0))
    pieces, waiting = [], [tree.root]
    while waiting:
        piece, ends = _fill(waiting.pop())
        pieces.append(piece)
        for end, rest in ends:
            end.transfer = rest.transfer = rest.transfer or f"T{next(numbers)}"
        waiting += [rest for _, rest in reversed(ends)]
    return pieces


def _fill(root: Box) -> tuple[Box, list[tuple[Box, Box]]]:
    """As much below a box as fits, and each transfer in it with the box that it stands for."""
    whole: dict[Box, Box] = {}

    def closed(box: Box) -> Box:
        if not box.inputs:
            return box
        end = replace(box, symbol=Symbol.TRANSFER, mark="", inputs=[])
        whole[end] = box
        return end

    piece = replace(root)
    for shown in range(min(len(root.inputs), _MOST_INPUTS), 0, -1):
        rest = root.inputs[shown:]
        inputs = root.inputs[:shown] + ([_further(root, rest)] if rest else [])
        piece.inputs = [closed(box) for box in inputs]
        if _fits(piece):
            break
    # Unnamed gates come first: they mean least when parted from their event.
    queue = list(piece.inputs)
    while queue:
        end = queue.pop(next((i for i, box in enumerate(queue) if not box.event), 0))
        box = whole.get(end)
        if box is None or box.id == _FURTHER or len(box.inputs) > _MOST_INPUTS:
            continue
        end.symbol, end.mark, end.inputs = box.symbol, box.mark, [closed(b) for b in box.inputs]
        if _fits(piece):
            del whole[end]
            queue += end.inputs
        else:
            end.symbol, end.mark, end.inputs = Symbol.TRANSFER, "", []
    ends = [(end, whole[end]) for end in Tree(piece) if end in whole]
    for _, box in ends:
        if not box.label.named:
            box.label = replace(box.label, words=f"Part of {box.owner}", named=True)
    return piece, ends


def _further(gate: Box, inputs: list[Box]) -> Box:
    """Stands for the inputs that have no room beside the others. It is not a gate."""
    words = f"of the same gate, under {gate.owner}"
    label = Label(counted(len(inputs), "more input"), words)
    main = any(box.main for box in inputs)
    return Box(_FURTHER, "", gate.owner, label, Symbol.LINE, main=main, inputs=inputs)


def _fits(piece: Box) -> bool:
    layout = lay_out(piece)
    return layout.width <= _ROOM_ACROSS and layout.height <= _ROOM_DOWN


def _pack(layouts: list[Layout]) -> list[list[list[Layout]]]:
    """Sheets of rows of pieces, nearly in order. The top piece has the first sheet to itself."""
    sheets: list[list[list[Layout]]] = []
    for layout in layouts[1:]:
        if not any(_add(layout, rows) for rows in sheets[-_OPEN_SHEETS:]):
            sheets.append([[layout]])
    return [[[layouts[0]]], *sheets]


def _add(layout: Layout, rows: list[list[Layout]]) -> bool:
    """Put a piece on a sheet, in the first row with room or else in a new one, if it fits."""
    for i in range(len(rows) + 1):
        row = [*rows[i], layout] if i < len(rows) else [layout]
        with_it = [*rows[:i], row, *rows[i + 1 :]]
        if _across(row) <= _ROOM_ACROSS and _down(with_it) <= _ROOM_DOWN:
            rows[:] = with_it
            return True
    return False


def _across(row: list[Layout]) -> float:
    return sum(layout.width + _GAP for layout in row) - _GAP


def _down(rows: list[list[Layout]]) -> float:
    return sum(max(layout.height for layout in row) + _GAP for row in rows) - _GAP


def _cross_refer(sheets: list[list[Box]]) -> None:
    """Write beside each transfer the sheet that it leads to, or those that it comes from."""
    drawn_on: dict[str, int] = {}
    used_on: dict[str, dict[int, None]] = {}
    paired = [(n, box) for n, boxes in enumerate(sheets, 1) for box in boxes if box.transfer]
    for number, box in paired:
        if box.symbol in _TRANSFERS:
            used_on.setdefault(box.transfer, {})[number] = None
        else:
            drawn_on[box.transfer] = number
    for number, box in paired:
        if box.symbol in _TRANSFERS:
            sheet = drawn_on.get(box.transfer)
            box.aside = {None: "not shown", number: "this sheet"}.get(sheet, f"sheet {sheet}")
        elif not box.hidden and (
            others := [n for n in used_on.get(box.transfer, ()) if n != number]
        ):
            box.aside = f"from sheet {others[0]}" + "…" * (len(others) > 1)


def _sheet(rows: list[list[Layout]], boxes: list[Box], title: str) -> str:
    drawn, y = [], 0.0
    for row in rows:
        x = (_ROOM_ACROSS - _across(row)) / 2
        for layout in row:
            drawn.append(moved(draw(layout), x, y))
            x += layout.width + _GAP
        y += max(layout.height for layout in row) + _GAP
    key, key_height = legend(boxes, _ROOM_ACROSS)
    body = "".join(drawn) + moved(key, 0, HEIGHT - key_height - _EDGE)
    return document(moved(body, _EDGE, _EDGE), WIDTH, HEIGHT, title)
