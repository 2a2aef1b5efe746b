"""Write a fault tree as SVG: for a page, which gives it colours, or to stand alone."""

import re

from reliability.drawing.labels import PADDING, Label
from reliability.drawing.layout import GATE_ROOM, SPINE, STUB, Layout, Spot, lay_out
from reliability.drawing.symbols import legend, symbol_of
from reliability.drawing.text import FONT, clean, escape, svg_text, wrap
from reliability.drawing.text_tree import describe_symbol
from reliability.drawing.tree import Box, Symbol, Tree

MARGIN = 20
_LEAST_WIDTH = 640
_COLOURS = {
    "surface": "#ffffff",
    "surface-2": "#f3f5f8",
    "text": "#18202c",
    "muted": "#566173",
    "accent": "#1f5fc4",
    "accent-soft": "#eaf1fd",
    "danger": "#b3261e",
    "warn": "#9a5b00",
    "warn-soft": "#fff6e3",
}
_RULES = {
    "text": "fill:$text",
    ".face": "fill:$surface;stroke:$muted;stroke-width:1",
    ".part .face": "fill:$surface-2;stroke-opacity:.5",
    ".symbol": "fill:$surface-2;stroke:$muted;stroke-width:1.25;stroke-linejoin:round",
    ".links, .stroke": "fill:none;stroke:$muted;stroke-width:1.25;stroke-linecap:round",
    ".words, .how, .absent": "fill:$muted",
    ".how, .absent": "font-style:italic",
    ".root .face": "stroke:$text;stroke-width:1.75",
    ".main .symbol": "stroke:$accent;stroke-width:1.75",
    ".links.main, .main.line .symbol": "stroke:$accent;stroke-width:2.25",
    ".contributor .face": "fill:$accent-soft;stroke:$accent;stroke-width:2",
    ".contributor .symbol": "fill:$accent-soft",
    ".share": "fill:$accent",
    ".single": "fill:$danger",
    ".comments, .reason": "fill:$warn",
    ".blocked .face": "stroke:$warn;stroke-dasharray:4 3",
    ".blocked.undeveloped .face, .blocked.undeveloped .symbol": "fill:$warn-soft;stroke:$warn",
}


def to_svg(tree: Tree, standalone: bool = False, caption: str = "") -> str:
    """The picture of a tree.

    For a page it takes its colours from CSS variables, and has what the viewer needs. A standalone
    picture has literal colours, a legend and the caption, whose first line is its heading.
    """
    layout = lay_out(tree.root)
    title = f"Fault tree of {tree.root.event}"
    if not standalone:
        body = (
            f'<g class="scene" data-width="{layout.width:.0f}" data-height="{layout.height:.0f}"'
            f' transform="translate({MARGIN} {MARGIN})">{draw(layout, interactive=True)}</g>'
        )
        size = layout.width + 2 * MARGIN, layout.height + 2 * MARGIN
        return _svg(body, *size, f'role="tree" aria-label="{escape(title)}"', literal=False)
    room = max(layout.width, _LEAST_WIDTH)
    heading, y = _caption(caption, room)
    key, key_height = legend(tree, room)
    picture = moved(draw(layout), (room - layout.width) / 2, y)
    y += layout.height + 28
    body = moved(heading + picture + moved(key, 0, y), MARGIN, MARGIN)
    return document(body, room + 2 * MARGIN, y + key_height + 2 * MARGIN, title)


def document(body: str, width: float, height: float, title: str) -> str:
    paper = f'<rect width="{width:.0f}" height="{height:.0f}" fill="{_COLOURS["surface"]}"/>'
    body = f"<title>{escape(title)}</title>{paper}{body}"
    return _svg(body, width, height, 'role="img"', literal=True)


def moved(body: str, x: float, y: float) -> str:
    return f'<g transform="translate({x:.0f} {y:.0f})">{body}</g>'


def draw(layout: Layout, interactive: bool = False) -> str:
    """The lines and boxes of a layout."""
    inputs: dict[Spot, list[Spot]] = {}
    texts: dict[Label, str] = {}
    levels: dict[Spot | None, int] = {None: 0}
    boxes = []
    for spot in layout.spots:
        levels[spot] = levels[spot.parent] + 1
        if spot.parent:
            inputs.setdefault(spot.parent, []).append(spot)
        label = spot.box.label
        text = texts.get(label) or texts.setdefault(label, _text(label))
        boxes.append(_box(spot, text, levels[spot], interactive))
    paths = []
    for main, kind in (False, "links"), (True, "links main"):
        links = [
            _links(gate, chosen)
            for gate, spots in inputs.items()
            if (chosen := [spot for spot in spots if spot.box.main == main])
        ]
        # In short runs, so that a browser can skip those that are out of sight.
        runs = ("".join(links[start : start + 24]) for start in range(0, len(links), 24))
        paths += [f'<path class="{kind}" d="{run}"/>' for run in runs]
    return "\n".join([*paths, *boxes])


def _svg(body: str, width: float, height: float, attributes: str, literal: bool) -> str:
    def colour(match: re.Match[str]) -> str:
        return _COLOURS[match[1]] if literal else f"var(--{match[1]},{_COLOURS[match[1]]})"

    rules = "".join(
        ",".join(f".fault-tree {one}" for one in selectors.split(", ")) + f"{{{rule}}}"
        for selectors, rule in _RULES.items()
    )
    style = re.sub(r"\$([\w-]+)", colour, rules)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="fault-tree" {attributes}'
        f' width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
        f' font-family="{FONT}" text-rendering="geometricPrecision">'
        f"<style>{style}</style>{body}</svg>"
    )


def _caption(caption: str, room: float) -> tuple[str, float]:
    drawn, y = [], 0
    for number, paragraph in enumerate(caption.splitlines()):
        size, more = (11.5, 'class="words"') if number else (16, "")
        for line in wrap(paragraph, room, size, not number):
            y += 18 if number else 20
            drawn.append(svg_text(line, 0, y - 6, room, size, not number, more))
    return "".join(drawn), y + 18 if y else 0


def _links(gate: Spot, inputs: list[Spot]) -> str:
    """The lines from a gate to some of its inputs, with no stretch drawn twice."""
    bus = inputs[0].bus
    drops = {spot.x + spot.spine: spot.y + STUB * bool(spot.spine) for spot in inputs}
    across = [gate.x, *drops]
    path = f"M{gate.x:.0f} {gate.y + gate.height + GATE_ROOM:.1f}V{bus:.0f}"
    path += f"M{min(across):.0f} {bus:.0f}H{max(across):.0f}"
    path += "".join(f"M{x:.0f} {bus:.0f}V{y:.0f}" for x, y in drops.items())
    for spot in inputs:
        if spot.spine:
            stub = -SPINE if spot.spine > 0 else SPINE
            path += f"M{spot.x + spot.spine:.0f} {spot.y + STUB:.0f}h{stub}"
    return path


def _text(label: Label) -> str:
    room = label.width / 2 - PADDING
    drawn: list[str] = []
    reason: list[str] = []
    for line in label.lines:
        more = f'class="{line.kind}"' + ' text-anchor="end"' * line.right
        x = room if line.right else -room
        text = svg_text(line.text, x, line.y, line.room, line.size, line.bold, more)
        (reason if line.kind == "reason" else drawn).append(text)
    if reason:
        drawn.append(f'<g class="figure">{" ".join(reason)}</g>')
    return "".join(drawn)


def _box(spot: Spot, text: str, level: int, interactive: bool) -> str:
    box, label = spot.box, spot.box.label
    classes = ["box", box.symbol.value]
    classes += ["part"] * (not box.event) + ["blocked"] * label.blocked + ["main"] * box.main
    classes += ["revealed"] * box.revealed + ["root"] * (level == 1)
    classes += ["contributor"] * any(remark.kind == "share" for remark in label.remarks)
    name = f'data-event="{escape(box.event)}"' if box.event else f'data-owner="{escape(box.owner)}"'
    aside = box.aside or (f"{box.hidden:,} not shown" if box.hidden and not interactive else "")
    symbol = symbol_of(box, aside)
    if interactive:
        name += _for_viewer(box, level)
        symbol += _control(box)
    if any(line.text.endswith("…") for line in label.lines):
        text += f"<title>{escape(clean(str(label)))}</title>"
    return (
        f'<g class="{" ".join(classes)}" {name} transform="translate({spot.x:.0f} {spot.y:.0f})">'
        f'<rect class="face" x="{-label.width // 2}" width="{label.width}"'
        f' height="{spot.height:g}" rx="4"/>{text}'
        f'<g class="foot" transform="translate(0 {spot.height:g})">{symbol}</g></g>'
    )


def _for_viewer(box: Box, level: int) -> str:
    said = escape(clean(" | ".join(filter(None, (str(box.label), describe_symbol(box))))))
    attributes = (
        f' id="{box.id}" role="treeitem" tabindex="{0 if level == 1 else -1}"'
        f' aria-level="{level}" aria-label="{said.replace(" | ", "; ")}"'
    )
    if box.inputs or box.hidden:
        attributes += f' aria-expanded="{"true" if box.inputs else "false"}"'
    return attributes


def _control(box: Box) -> str:
    """What the pointer presses to fold a gate, or to follow a transfer."""
    if box.symbol in (Symbol.TRANSFER, Symbol.LOOP):
        return '<rect class="jump" x="-20" y="2" width="40" height="34" rx="4" fill="none"/>'
    if box.inputs:
        return '<path class="toggle symbol" d="M25 18h16v16h-16zM29 26h8"/>'
    if box.hidden:
        count = svg_text(f"{box.hidden:,}", 45, 30, box.label.width / 2 - 45, 10.5, True)
        return f'<path class="toggle symbol" d="M25 18h16v16h-16zM29 26h8M33 22v8"/>{count}'
    return ""
