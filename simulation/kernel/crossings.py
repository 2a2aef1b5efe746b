"""Finding the first instant within a step at which a comparison changes.

The ends of a step cannot show a guard that is crossed and crossed back. So a stretch counts as
clear only if interval arithmetic shows it, on a box that holds the whole path. Any other is halved.
"""

from simulation.kernel.intrinsics import call, least, most, span
from simulation.kernel.machine import Machine, inner
from simulation.kernel.steps import interpolate

NONE = 2.0
# As shares of the step: how closely a crossing is located, and the shortest stretch that is halved.
SHARP = 1e-10
FINEST = 1e-8
# A margin that keeps within a hair of zero can never be shown clear. It is then sampled instead.
PATIENCE, COARSE = 4000, 1 / 1024


@inner
def _side(margin: float) -> int:
    """1, -1, or 0 for a NaN."""
    return int(margin >= 0.0) - int(margin < 0.0)


@inner
def note_sides(m: Machine) -> None:
    call(m.margins, m.y, m.y, m.data, m.state, m.out)
    for j in range(m.watched):
        m.side[j] = _side(m.out[2 * j])


@inner
def _is_clear(m: Machine, a: float, b: float) -> bool:
    w = b - a
    for i in range(m.slots):
        # The polynomial between a and b lies among its Bernstein coefficients.
        c1, c2, c3, c4 = m.c1[i], m.c2[i], m.c3[i], m.c4[i]
        first = m.y[i] + a * (c1 + a * (c2 + a * (c3 + a * c4)))
        last = m.y[i] + b * (c1 + b * (c2 + b * (c3 + b * c4)))
        slope = 0.25 * w * (c1 + a * (2.0 * c2 + a * (3.0 * c3 + a * 4.0 * c4)))
        middle = first + 2.0 * slope + w * w * (c2 * (1 / 6) + a * (0.5 * c3 + a * c4))
        late = last - 0.25 * w * (c1 + b * (2.0 * c2 + b * (3.0 * c3 + b * 4.0 * c4)))
        m.point[i], m.high[i] = span(first, first + slope, middle, late, last)
    call(m.margins, m.point, m.high, m.data, m.state, m.out)
    for j in range(m.watched):
        if _side(m.out[2 * j]) != m.side[j] or _side(m.out[2 * j + 1]) != m.side[j]:
            m.culprit = j
            return False
    return True


@inner
def _has_changed(m: Machine, x: float) -> bool:
    """Whether a comparison differs at x. The margins there go to `right` if so, else to `left`."""
    interpolate(m, x)
    call(m.margins, m.point, m.point, m.data, m.state, m.out)
    changed = False
    for j in range(m.watched):
        changed |= _side(m.out[2 * j]) != m.side[j]
    margins = m.right if changed else m.left
    for j in range(m.watched):
        margins[j] = m.out[2 * j]
    return changed


@inner
def _narrow(m: Machine, a: float, b: float) -> tuple[float, float]:
    """Close in on a change between a and b, by the Illinois rule and at last by halving."""
    if _has_changed(m, a):
        return a, a
    weight, tries, moved = 1.0, 0, 0
    while b - a > SHARP:
        share = 1.0
        for j in range(m.watched):
            if _side(m.right[j]) != m.side[j]:
                share = least(share, m.left[j] / (m.left[j] - weight * m.right[j]))
        tries += 1
        if not 0.0 <= share <= 1.0 or (tries > 12 and tries % 2):
            share = 0.5
        x = least(most(a + share * (b - a), a + 0.5 * SHARP), b - 0.5 * SHARP)
        if _has_changed(m, x):
            b, weight, moved = x, 2.0 * weight if moved == 1 else 1.0, 1
        else:
            a, weight, moved = x, 0.5 * weight if moved == -1 else 1.0, -1
    return a, b


@inner
def first_crossing(m: Machine) -> float:
    """The share of the step just past the first change, or NONE."""
    a, end, width, found, tries = 0.0, 1.0, 1.0, NONE, 0
    while a < end:
        b = least(end, a + width)
        tries += 1
        if _is_clear(m, a, b):
            a, width = b, 2.0 * width
        elif _has_changed(m, b):
            # What lies before this change may still hide another.
            end, found = _narrow(m, a, b)
        elif b - a <= (FINEST if tries < PATIENCE else COARSE):
            a, width = b, 2.0 * width
        else:
            width = 0.5 * (b - a)
    return found
