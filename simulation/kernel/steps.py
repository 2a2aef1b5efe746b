"""One step along the flow: Dormand-Prince 5(4) with error control, or classical Runge-Kutta.

Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, sections II.5 and II.6.
"""

import math

from simulation.kernel.intrinsics import call, least, most
from simulation.kernel.machine import Fault, Machine, inner
from simulation.terms import HAZARD, TIME

# A step this short, as a share of the mission, is taken whatever its error: it straddles a jump
# in a derivative. Many of them in a row are a collapse.
SHORTEST = 1e-14
MOST_FORCED = 200


@inner
def _try(m: Machine, h: float) -> float:
    """Fill the stages and `end`. Gives the largest error, as a share of what is allowed."""
    y, at, end, p, s = m.y, m.point, m.end, m.data, m.state
    k1, k2, k3, k4, k5, k6, k7 = m.k1, m.k2, m.k3, m.k4, m.k5, m.k6, m.k7
    slots = range(m.slots)
    for i in slots:
        at[i] = y[i] + h * 0.2 * k1[i]
    call(m.flow, at, at, p, s, k2)
    for i in slots:
        at[i] = y[i] + h * (3 / 40 * k1[i] + 9 / 40 * k2[i])
    call(m.flow, at, at, p, s, k3)
    for i in slots:
        at[i] = y[i] + h * (44 / 45 * k1[i] - 56 / 15 * k2[i] + 32 / 9 * k3[i])
    call(m.flow, at, at, p, s, k4)
    for i in slots:
        early = 19372 / 6561 * k1[i] - 25360 / 2187 * k2[i] + 64448 / 6561 * k3[i]
        at[i] = y[i] + h * (early - 212 / 729 * k4[i])
    call(m.flow, at, at, p, s, k5)
    for i in slots:
        early = 9017 / 3168 * k1[i] - 355 / 33 * k2[i] + 46732 / 5247 * k3[i] + 49 / 176 * k4[i]
        at[i] = y[i] + h * (early - 5103 / 18656 * k5[i])
    call(m.flow, at, at, p, s, k6)
    for i in slots:
        early = 35 / 384 * k1[i] + 500 / 1113 * k3[i] + 125 / 192 * k4[i] - 2187 / 6784 * k5[i]
        end[i] = y[i] + h * (early + 11 / 84 * k6[i])
    call(m.flow, end, end, p, s, k7)
    worst = 0.0
    for i in range(HAZARD, m.slots):
        error = 71 / 57600 * k1[i] - 71 / 16695 * k3[i] + 71 / 1920 * k4[i]
        error += 22 / 525 * k6[i] - 17253 / 339200 * k5[i] - 1 / 40 * k7[i]
        share = abs(error) / most(m.largest[i], abs(end[i]))
        if not share + abs(end[i]) < math.inf:
            m.culprit = i
            return math.inf
        if share > worst:
            worst, m.culprit = share, i
    return worst * h / m.tolerance


@inner
def adaptive_step(m: Machine, room: float) -> float:
    """Take a step no longer than `room`, up to `end`, and give its length."""
    shortest, growth = SHORTEST * m.mission, 10.0
    while True:
        h = least(m.step, room)
        error = _try(m, h)
        # The fourth root is near enough to the fifth, and far quicker.
        factor = 0.85 / math.sqrt(math.sqrt(error))
        if error <= 1.0:
            m.forced = 0
            m.step = most(h * least(factor, growth), m.step if h == room else shortest)
            break
        if h <= shortest:
            m.forced += 1
            if error == math.inf or m.forced > MOST_FORCED:
                m.fault = Fault.COLLAPSE.value
            break
        m.step, growth = most(h * most(factor, 0.1), shortest), 1.0
    for i in range(m.slots):
        rise, first = m.end[i] - m.y[i], h * m.k1[i]
        bend = 2.0 * rise - first - h * m.k7[i]
        fourth = -12715105075 / 11282082432 * m.k1[i] + 87487479700 / 32700410799 * m.k3[i]
        fourth += -10690763975 / 1880347072 * m.k4[i] + 701980252875 / 199316789632 * m.k5[i]
        fourth += -1453857185 / 822651844 * m.k6[i] + 69997945 / 29380423 * m.k7[i]
        fourth *= h
        m.c1[i], m.c2[i] = first, rise - first + bend + fourth
        m.c3[i], m.c4[i] = -bend - 2.0 * fourth, fourth
    return h


@inner
def interpolate(m: Machine, x: float) -> None:
    """Put in `point` the state at a share of the step."""
    for i in range(m.slots):
        m.point[i] = m.y[i] + x * (m.c1[i] + x * (m.c2[i] + x * (m.c3[i] + x * m.c4[i])))


@inner
def fixed_step(m: Machine, h: float) -> None:
    """The scheme of Zhang et al.: the rates keep their values from the start of the step."""
    y, at, p, s = m.y, m.point, m.data, m.state
    slots = range(m.slots)
    for i in slots:
        at[i] = y[i] + 0.5 * h * m.k1[i]
    call(m.flow, at, at, p, s, m.k2)
    for i in slots:
        at[i] = y[i] + 0.5 * h * m.k2[i]
    call(m.flow, at, at, p, s, m.k3)
    for i in slots:
        at[i] = y[i] + h * m.k3[i]
    call(m.flow, at, at, p, s, m.k4)
    for i in slots:
        m.end[i] = y[i] + h / 6 * (m.k1[i] + 2.0 * (m.k2[i] + m.k3[i]) + m.k4[i])
        if i > HAZARD and not abs(m.end[i]) < math.inf:
            m.fault, m.culprit = Fault.COLLAPSE.value, i
    m.end[TIME], m.end[HAZARD] = y[TIME] + h, y[HAZARD] + h * m.k1[HAZARD]
