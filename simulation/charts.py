"""A component type as a state chart.

The states stand in a column. Transitions run down on the right and up on the left, each with the
number under which the chart's legend gives its trigger, so that no expression crowds the picture.
"""

from typing import NamedTuple

from reliability.drawing.text import FONT, escape, svg_text, width, wrap
from simulation.delays import describe_delay
from simulation.document import Transition, Type

_HEIGHT, _GAP, _LANE, _MARGIN, _TEXT, _SMALL = 44, 16, 22, 10, 13, 11
_PORT = 11  # between the ends of two arrows
_DASHES = {"when": "none", "rate": "6 3", "after": "2 3"}


class StateChart(NamedTuple):
    svg: str
    legend: list[str]  # what each numbered transition does


class _Arrow(NamedTuple):
    start: int
    end: int
    number: int
    trigger: str

    @property
    def side(self) -> int:
        return 1 if self.end >= self.start else -1


def state_chart(name: str, kind: Type) -> StateChart:
    states = list(kind.states)
    arrows = [
        _Arrow(states.index(start), states.index(end), number, _trigger(each))
        for number, each in enumerate(kind.transitions, 1)
        for start in each.start
        for end in ([each.to] if isinstance(each.to, str) else each.to)
    ]
    arrows.sort(key=lambda arrow: abs(arrow.end - arrow.start))
    lanes, ports = _lanes(arrows), _ports(arrows)
    needs = (max(width(s, _TEXT, True), width(_note(v), _SMALL)) for s, v in kind.states.items())
    box = min(190, max(110, round(max(needs)) + 28))
    height = max(_HEIGHT, _PORT * (1 + max(map(len, ports.values()), default=0)))
    left, right = (
        _LANE
        * max((n + 1.5 for a, n in zip(arrows, lanes, strict=True) if a.side == side), default=0)
        for side in (-1, 1)
    )
    x = _MARGIN + left

    def level(state: int, index: int, is_end: bool) -> float:
        own = ports[state, arrows[index].side]
        middle = _MARGIN + state * (height + _GAP) + height / 2
        return middle + _PORT * (own.index((index, is_end)) - (len(own) - 1) / 2)

    parts = [
        _state(state, values, x, _MARGIN + i * (height + _GAP), box, height)
        for i, (state, values) in enumerate(kind.states.items())
    ]
    numbers = []
    for i, (arrow, lane) in enumerate(zip(arrows, lanes, strict=True)):
        edge, side = x + box * (arrow.side > 0), arrow.side
        out, y1, y2 = (
            edge + side * _LANE * (lane + 1),
            level(arrow.start, i, False),
            level(arrow.end, i, True),
        )
        parts.append(
            f'<path d="M{edge:g} {y1:g}H{out:g}V{y2:g}H{edge + 6 * side:g}" fill="none" '
            f'stroke="currentColor" stroke-dasharray="{_DASHES[arrow.trigger]}"/>'
            f'<path d="M{edge:g} {y2:g}l{7 * side}-3.5v7z" fill="currentColor"/>'
        )
        y = y1 + max(-18, min(18, (y2 - y1) / 2))
        numbers.append(
            f'<circle cx="{out:g}" cy="{y:g}" r="8" fill="var(--surface, #fff)" '
            'stroke="currentColor"/>' + _centred(str(arrow.number), out, y + 3.5, 14, 10)
        )
    whole = x + box + right + _MARGIN, 2 * _MARGIN + len(states) * (height + _GAP) - _GAP
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {whole[0]:g} {whole[1]:g}" '
        f'width="{whole[0]:g}" font-family="{FONT}" role="img" '
        f'aria-label="States of {escape(name)}">{"".join(parts + numbers)}</svg>'
    )
    return StateChart(svg, [_words(each) for each in kind.transitions])


def _lanes(arrows: list[_Arrow]) -> list[int]:
    """For each arrow, the nearest lane on its side that is free for its whole length."""
    taken: dict[tuple[int, int], set[int]] = {}
    lanes = []
    for arrow in arrows:
        low, high = sorted((arrow.start, arrow.end))
        span, lane = set(range(low, high)) or {low - 1, low}, 0
        while not taken.setdefault((arrow.side, lane), set()).isdisjoint(span):
            lane += 1
        taken[arrow.side, lane] |= span
        lanes.append(lane)
    return lanes


def _ports(arrows: list[_Arrow]) -> dict[tuple[int, int], list[tuple[int, bool]]]:
    """The ends of arrows on each side of each state, from the top. Short ones nest in long ones."""
    ends = []
    for i, arrow in enumerate(arrows):
        for is_end, (here, there) in enumerate([arrow[:2], arrow[1::-1]]):
            ends.append(
                (
                    here,
                    arrow.side,
                    (there > here) - (there < here),
                    i * (1 if there <= here else -1),
                    i,
                    bool(is_end),
                )
            )
    ports: dict[tuple[int, int], list[tuple[int, bool]]] = {}
    for state, side, *_, i, is_end in sorted(ends):
        ports.setdefault((state, side), []).append((i, bool(is_end)))
    return ports


def _state(name: str, values: dict[str, str], x: float, y: float, box: float, height: float) -> str:
    middle, room = y + height / 2, box - 12
    note = _note(values)
    return (
        f'<g><title>{escape(f"{name} {note}")}</title><rect x="{x:g}" y="{y:g}" width="{box:g}" '
        f'height="{height:g}" rx="9" fill="var(--accent-soft, #e5eefb)" stroke="currentColor"/>'
        + _centred(name, x + box / 2, middle + (-3 if note else 4.5), room, _TEXT, bold=True)
        + _centred(note, x + box / 2, middle + 12, room, _SMALL)
        + "</g>"
    )


def _note(values: dict[str, str]) -> str:
    return ", ".join(f"{key} = {value}" for key, value in values.items())


def _centred(text: str, x: float, y: float, room: float, size: float, bold: bool = False) -> str:
    more = 'text-anchor="middle" fill="currentColor"'
    lines = wrap(text, room, size, bold, most=1)
    return "".join(svg_text(line, x, y, room, size, bold, more) for line in lines)


def _trigger(transition: Transition) -> str:
    return "when" if transition.when else "rate" if transition.rate else "after"


def _words(transition: Transition) -> str:
    trigger = _trigger(transition)
    words = [f"{trigger} {describe_delay(getattr(transition, trigger))}"]
    if not isinstance(transition.to, str):
        words.append(", ".join(f"{to} with {chance}" for to, chance in transition.to.items()))
    words += [f"set {name} = {value}" for name, value in transition.set.items()]
    return "; ".join(words)
