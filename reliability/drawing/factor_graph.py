"""A factor graph as SVG: circles for variables and squares for factors, causes to the right."""

from collections.abc import Callable, Mapping

from reliability.drawing.text import FONT, escape, svg_text, wrap
from reliability.factor_graphs import Beliefs, FactorGraph
from reliability.formats.figures import figure

__all__ = ["to_svg"]

_COLUMN, _ROW, _MARGIN = 222, 46, 24
_RADIUS, _SQUARE, _TO_FACTOR, _ROOM = 8, 9, 178, 152
_STYLE = """
.factor-graph text { fill: var(--text, #18212e); }
.factor-graph .faint { fill: var(--muted, #596577); }
.factor-graph path { fill: none; stroke: var(--line-strong, #aab3c1); stroke-width: 1.25; }
.factor-graph path.loop { stroke: var(--warn, #8a5300); stroke-dasharray: 5 3; opacity: 0.75; }
.factor-graph circle { fill: var(--surface, #fff); stroke: var(--accent, #1f5fbf); }
.factor-graph circle { stroke-width: 2; }
.factor-graph .observed circle { fill: var(--accent, #1f5fbf); }
.factor-graph rect { fill: var(--text, #18212e); }
"""


def to_svg(
    graph: FactorGraph,
    beliefs: Beliefs,
    observed: Mapping[str, bool],
    words: Callable[[str], str] = lambda name: "",
) -> str:
    """Each variable is drawn once, with its belief. An edge that closes a loop is dashed."""
    places, branches = _place(graph)
    edges, nodes, closing = [], [], _Loops()
    links = [(name, each) for name, factor in graph.factors.items() for each in factor.inputs]
    for name, each in sorted(links, key=lambda link: link not in branches):
        edges.append(_edge(places[name], places[each], closing.closes(name, each)))
    for name, (x, y) in places.items():
        said = ("≈ " if beliefs.method == "approximate" else "") + figure(beliefs.failed[name])
        if name in observed:
            said = "observed: " + ("failed" if observed[name] else "working")
        edges.append(f'<path d="M{x} {y:g}h{_TO_FACTOR}"/>')
        text = graph.labels.get(name) or words(name)
        about = ": ".join(filter(None, [name, text]))
        short = "".join(wrap(name, _ROOM, 12, True, most=1))
        nodes.append(
            f'<g class="variable{" observed" * (name in observed)}" data-variable="{escape(name)}">'
            f'<title>{escape(about)}</title><circle cx="{x}" cy="{y:g}" r="{_RADIUS}"/>'
            + svg_text(short, x + 14, y - 5, _ROOM, 12, True)
            + svg_text(said, x + 14, y + 14, _ROOM, 12)
            + f'<rect x="{x + _TO_FACTOR - _SQUARE / 2 - 1}" y="{y - _SQUARE / 2 - 1:g}" '
            f'width="{_SQUARE + 2}" height="{_SQUARE + 2}"/>'
            + svg_text(
                graph.factors[name].title,
                x + _TO_FACTOR - 2,
                y + 18,
                48,
                10,
                more='class="faint" text-anchor="middle"',
            )
            + "</g>"
        )
    width = max(x for x, _ in places.values()) + _COLUMN + _MARGIN
    height = max(y for _, y in places.values()) + _MARGIN + 8
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="factor-graph" role="img" width="{width}" '
        f'height="{height:g}" viewBox="0 0 {width} {height:g}" font-family="{escape(FONT)}" '
        f'aria-label="Factor graph of {escape(next(iter(places)))}">'
        f"<style>{_STYLE}</style>{''.join(edges)}{''.join(nodes)}</svg>"
    )


class _Loops:
    """Joins variables one edge at a time, and notices those that were joined already."""

    def __init__(self) -> None:
        self._piece: dict[str, set[str]] = {}

    def closes(self, one: str, other: str) -> bool:
        small, large = sorted((self._piece.setdefault(n, {n}) for n in (one, other)), key=len)
        if small is large:
            return True
        large |= small
        self._piece |= dict.fromkeys(small, large)
        return False


def _place(graph: FactorGraph) -> tuple[dict[str, tuple[int, float]], set[tuple[str, str]]]:
    """A variable hangs from the first factor to name it, and stands level with its first input."""
    depth: dict[str, int] = {}
    below: dict[str, list[str]] = {name: [] for name in graph.factors}
    places: dict[str, tuple[int, float]] = {}
    rows = 0
    for root in graph.factors:
        if root in depth:
            continue
        depth[root], waiting = 0, [root]
        for name in waiting:
            for each in graph.factors[name].inputs:
                if each not in depth:
                    depth[each] = depth[name] + 1
                    below[name].append(each)
                    waiting.append(each)
        stack = [root]
        while stack:
            name = stack.pop()
            places[name] = _MARGIN + _COLUMN * depth[name], _MARGIN + _ROW * rows
            rows += not below[name]
            stack += reversed(below[name])
    return places, {(name, each) for name in below for each in below[name]}


def _edge(factor: tuple[int, float], variable: tuple[int, float], loop: bool) -> str:
    (x, y), (far, level) = (factor[0] + _TO_FACTOR, factor[1]), variable
    if not loop and far > x:
        return f'<path d="M{x} {y:g}H{x + 20}V{level:g}H{far}"/>'
    # It runs in the gap between two rows, where no text is.
    lane = level + (_ROW / 2 if y >= level else -_ROW / 2)
    if far < x:
        way = f"M{x} {y:g}Q{x + 28} {y:g} {x + 28} {(y + lane) / 2:g}T{x} {lane:g}"
    else:
        way = f"M{x} {y:g}C{x + 30} {y:g} {x + 4} {lane:g} {x + 34} {lane:g}"
    style = ' class="loop"' if loop else ""
    return (
        f'<path{style} d="{way}H{far + (12 if far < x else -10)}Q{far} {lane:g} {far} {level:g}"/>'
    )
