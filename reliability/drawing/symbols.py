"""The symbols of IEC 61025, each hanging from the point (0, 0), and the legend."""

from collections.abc import Iterable

from reliability.drawing.layout import GATE_ROOM
from reliability.drawing.text import svg_text, width
from reliability.drawing.tree import Box, Symbol

_OR = "M-17 44C-17 26-11 15 0 8C11 15 17 26 17 44Q0 33-17 44Z"
_SHAPES = {
    Symbol.AND: "M0 0V9M-17 41V26A17 17 0 0 1 17 26V41ZM0 41V44",
    Symbol.OR: f"M0 0V8{_OR}M0 38.5V44",
    Symbol.ATLEAST: f"M0 0V8{_OR}M0 38.5V44",
    Symbol.XOR: "M0 0V7M-17 39C-17 23-11 13 0 7C11 13 17 23 17 39Q0 29-17 39Z"
    "M-17 44Q0 34 17 44Q0 34-17 44M0 39V44",
    Symbol.NOT: "M0 0V8A4 4 0 0 0 0 16A4 4 0 0 0 0 8M0 16L15 40H-15ZM0 40V44",
    Symbol.BASIC: "M0 0V6A13 13 0 0 0 0 32A13 13 0 0 0 0 6",
    Symbol.UNDEVELOPED: "M0 0V5M0 5L20 19L0 33L-20 19Z",
    Symbol.HOUSE: "M0 0V6M0 6L13 16V32H-13V16Z",
    Symbol.TRANSFER: "M0 0V7M0 7L15 32H-15Z",
    Symbol.LOOP: "M0 0V7M0 7L15 32H-15Z",
    Symbol.LINE: f"M0 0V{GATE_ROOM}",
}
_LOOP_ARROW = '<path class="stroke" d="M4 25.5A4.2 4.2 0 1 1 2.5 20.8M2.8 18L3 21.2L0 21.6"/>'
_TRANSFER_OUT = '<path class="symbol" d="M-40 14L-28 34H-52ZM-34 24H0"/>'
# The baseline of the mark in a symbol, and its room.
_MARKS = {
    Symbol.ATLEAST: (32, 24),
    Symbol.BASIC: (22.5, 21),
    Symbol.UNDEVELOPED: (22.5, 22),
    Symbol.HOUSE: (27, 20),
}
_MEANINGS = {
    Symbol.OR: "OR: any input",
    Symbol.AND: "AND: all inputs",
    Symbol.ATLEAST: "At least k of n inputs",
    Symbol.XOR: "XOR: an odd number of inputs",
    Symbol.NOT: "NOT",
    Symbol.BASIC: "Primary event",
    Symbol.UNDEVELOPED: "Undeveloped: no value",
    Symbol.HOUSE: "House: always (1) or never (0)",
    Symbol.TRANSFER: "Transfer: drawn elsewhere",
    Symbol.LOOP: "Transfer that closes a loop",
}
LEGEND_ROW = 26


def shape(symbol: Symbol, mark: str = "") -> str:
    drawn = f'<path class="symbol" d="{_SHAPES[symbol]}"/>'
    if symbol is Symbol.LOOP:
        return drawn + _LOOP_ARROW
    if mark:
        y, room = _MARKS[symbol]
        drawn += svg_text(mark, 0, y, room, 10, True, 'text-anchor="middle"')
    return drawn


def symbol_of(box: Box, aside: str) -> str:
    """A box's symbol, with its transfer and what is written to the right of it."""
    drawn = shape(box.symbol, box.mark)
    half = box.label.width / 2
    if box.symbol in (Symbol.TRANSFER, Symbol.LOOP):
        name = f"{box.transfer} loop" if box.symbol is Symbol.LOOP else box.transfer
        drawn += svg_text(name, -17, 26, half - 19, 10.5, True, 'text-anchor="end"')
    elif box.transfer:
        drawn = _TRANSFER_OUT + drawn
        drawn += svg_text(box.transfer, -52, 27, half - 52, 10.5, True, 'text-anchor="end"')
    if aside:
        drawn += svg_text(aside, 22, 26, half - 22, 10.5, more='class="words"')
    return drawn


def legend(boxes: Iterable[Box], room: float) -> tuple[str, float]:
    """What the symbols among these boxes mean, in rows no wider than `room`, and its height."""
    boxes = list(boxes)
    used = {box.symbol for box in boxes}
    entries = [
        (shape(symbol, "k/n" * (symbol is Symbol.ATLEAST)), meaning)
        for symbol, meaning in _MEANINGS.items()
        if symbol in used
    ]
    if any(box.mark.startswith("×") for box in boxes):
        entries.append((shape(Symbol.BASIC, "×n"), "Repeated in n places"))
    if any(box.main for box in boxes):
        line = '<path class="links main" style="stroke-width:4" d="M-18 21H18"/>'
        entries.append((line, "Path to a main contributor (Fussell-Vesely share)"))
    drawn, x, y = [], 0.0, 0
    for picture, meaning in entries:
        needs = width(meaning, 11) + 4
        if x and x + 28 + needs > room:
            x, y = 0, y + LEGEND_ROW
        drawn.append(f'<g transform="translate({x + 11:.0f} {y}) scale(.55)">{picture}</g>')
        drawn.append(svg_text(meaning, round(x + 28), y + 16, needs, 11, more='class="words"'))
        x += needs + 44
    return "".join(drawn), y + LEGEND_ROW
