"""Transitions: drawing them, firing them, and all that follows at the same instant."""

import math

import numpy as np

from simulation.generating import TARGETS
from simulation.kernel.intrinsics import call, most
from simulation.kernel.machine import MARK, Fault, Machine, inner
from simulation.model import Trigger
from simulation.reading import SUM_TOLERANCE
from simulation.terms import HAZARD, TIME

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_11, _27, _30, _31 = map(np.uint64, (11, 27, 30, 31))
NOTHING = -1


@inner
def mix(z: np.uint64) -> np.uint64:
    """SplitMix64 (Steele, Lea and Flood, 2014)."""
    z = (z ^ (z >> _30)) * _FIRST
    z = (z ^ (z >> _27)) * _SECOND
    return z ^ (z >> _31)


@inner
def uniform(m: Machine) -> float:
    """Strictly between 0 and 1."""
    m.random += _GOLDEN
    return (np.int64(mix(m.random) >> _11) | 1) * 2.0**-53


@inner
def _delay(m: Machine, trigger: int, a: float, b: float) -> float:
    """A drawn time, or NaN if the distribution cannot have these figures."""
    if not (a >= 0.0 and b >= 0.0):
        return math.nan
    if trigger == Trigger.FIXED.value:
        return a
    while True:
        u = uniform(m)
        if trigger == Trigger.EXPONENTIAL.value:
            return -a * math.log(u)
        if trigger == Trigger.WEIBULL.value:
            return a * (-math.log(u)) ** (1.0 / b) if a * b > 0.0 else math.nan
        if trigger == Trigger.UNIFORM.value:
            return a + u * (b - a) if b >= a else math.nan
        normal = b * math.sqrt(-2.0 * math.log(u)) * math.cos(2.0 * math.pi * uniform(m))
        if trigger == Trigger.LOGNORMAL.value:
            return a * math.exp(normal) if a > 0.0 else math.nan
        if not a + normal < 0.0:
            return a + normal


@inner
def start_clocks(m: Machine, component: int) -> None:
    """Draw the delays of the state that a component has entered, and forget its others."""
    call(m.values, m.y, m.y, m.data, m.state, m.out)
    for j in range(m.delays):
        k = m.delay[j]
        if m.owner[k] == component:
            at, m.due[j] = m.start[k], math.inf
            if m.out[at]:
                m.due[j] = m.y[TIME] + _delay(m, m.trigger[k], m.out[at + 1], m.out[at + 2])
                if math.isnan(m.due[j]):
                    m.fault, m.culprit = Fault.DELAY.value, k
                    return


@inner
def fire(m: Machine, k: int) -> None:
    at, component, targets = m.start[k] + TARGETS, m.owner[k], m.targets[k]
    chosen, by_chance = at, m.trigger[k] != Trigger.WHEN.value
    if targets > 1 or m.assignments[k]:
        call(m.values, m.y, m.y, m.data, m.state, m.out)
    if targets > 1:
        u, total, likeliest = uniform(m), 0.0, 0.0
        for j in range(at, at + targets):
            chance = m.out[j] if m.out[j] >= -SUM_TOLERANCE else math.nan
            if total <= u and chance > 0.0:
                chosen = j
            total, likeliest = total + chance, most(likeliest, chance)
        if not abs(total - 1.0) <= SUM_TOLERANCE:
            m.fault, m.culprit = Fault.CHANCES.value, k
            return
        by_chance |= m.out[chosen] < likeliest or likeliest <= 0.5
    for j in range(at + targets, at + targets + m.assignments[k]):
        if not abs(m.out[j]) < math.inf:
            m.fault, m.culprit = Fault.ASSIGNMENT.value, k
            return
        m.y[m.meaning[j]] = m.out[j]
    state, before = m.meaning[chosen], m.state[component]
    m.state[component], m.last = state, k
    m.jumps += 1
    if state == m.initial_state[component]:
        m.mark[component] = 0
    elif by_chance and state != before:
        m.mark[component] = MARK * m.jumps + state
    if m.timed[component]:
        start_clocks(m, component)


@inner
def next_transition(m: Machine) -> int:
    """What fires at this instant, given the `conditions` in `out`: a guard, a delay, or a rate."""
    for k in range(m.guards):
        if m.out[m.tops + k] != 0.0:
            if math.isnan(m.out[m.tops + k]):
                m.fault, m.culprit = Fault.CONDITION.value, m.tops + k
            return k
    for j in range(m.delays):
        if m.due[j] <= m.y[TIME]:
            return m.delay[j]
    if not m.y[HAZARD] >= 0.0:
        return NOTHING
    # The hazard starts below zero by an exponential draw, and rises at the sum of the rates.
    m.y[HAZARD] = math.log(uniform(m))
    call(m.values, m.y, m.y, m.data, m.state, m.out)
    chosen, total = NOTHING, 0.0
    for k in range(m.guards, m.transitions):
        rate = m.out[m.start[k] + 1]
        if m.trigger[k] == Trigger.RATE.value and rate > 0.0:
            total += rate
            # Each in turn takes over with its share of the sum so far.
            if uniform(m) * total <= rate:
                chosen = k
    return chosen
