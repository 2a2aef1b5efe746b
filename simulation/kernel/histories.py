"""Whole histories: flow, stop, jump, and flow again."""

import math
from typing import Any

import numpy as np

from reliability.bdd.jit import kernel
from simulation.kernel.crossings import NONE, first_crossing, note_sides
from simulation.kernel.intrinsics import call, least, most
from simulation.kernel.jumps import NOTHING, fire, mix, next_transition, start_clocks, uniform
from simulation.kernel.machine import SURVIVED, Fault, Machine, inner
from simulation.kernel.steps import adaptive_step, fixed_step, interpolate
from simulation.terms import HAZARD, TIME

MOST_STEPS = 20_000_000
# So many stops within this share of the mission are endless switching.
MOST_SWITCHES, INSTANT = 5000, 1e-7
# A rate may be below zero by rounding: by this much, over the whole mission.
ROUNDING = 1e-6
# A replay shows this many steps after each stop, which even samples could miss.
TRANSIENT = 20


@inner
def _begin(m: Machine, seed: int, history: int) -> None:
    # Each history has a stream of its own, so that it is the same in any chunk.
    m.random = mix(mix(np.uint64(seed) + np.uint64(1)) + np.uint64(history))
    m.fault = m.jumps = m.steps = m.forced = m.switches = m.rows = 0
    m.last, m.step, m.anchor, m.sample = NOTHING, 0.01 * m.mission, 0.0, 0.0
    for i in range(m.slots):
        m.y[i], m.largest[i] = m.initial_y[i], 1e-30
    m.y[HAZARD], m.largest[HAZARD] = math.log(uniform(m)), 1.0
    for c in range(m.components):
        m.state[c], m.mark[c] = m.initial_state[c], 0
    for c in range(m.components):
        if m.timed[c] and not m.fault:
            start_clocks(m, c)


@inner
def _record(m: Machine, trace: Any, values: Any, transition: int) -> None:
    """A row of a replay: the slots, then the transition that has fired and the state it gave."""
    if m.rows < len(trace):
        for i in range(m.slots):
            trace[m.rows, i] = values[i]
        trace[m.rows, m.slots] = transition
        trace[m.rows, m.slots + 1] = m.state[m.owner[transition]] if transition >= 0 else 0
        m.rows += 1


@inner
def _top_event(m: Machine) -> int:
    for j in range(m.tops):
        if m.out[j] != 0.0:
            if math.isnan(m.out[j]):
                m.fault, m.culprit = Fault.CONDITION.value, j
            return j
    return SURVIVED


@inner
def _settle(m: Machine, trace: Any) -> int:
    """Fire all that is due at this instant. Gives the top event that has occurred, if any.

    One that the flow has reached counts at once. One that a transition brings counts only if it
    still holds when the others have fired: a standby that starts at once leaves no gap.
    """
    if m.y[TIME] - m.anchor > INSTANT * m.mission:
        m.anchor, m.switches = m.y[TIME], 0
    call(m.conditions, m.y, m.y, m.data, m.state, m.out)
    top = _top_event(m) if m.steps else SURVIVED
    m.last = NOTHING
    while top == SURVIVED and not m.fault:
        holds, k = _top_event(m), next_transition(m)
        m.switches += 1
        if m.fault:
            break
        if k == NOTHING:
            return holds
        if len(trace) and m.assignments[k]:
            _record(m, trace, m.y, np.int64(NOTHING))
        fire(m, k)
        if len(trace):
            _record(m, trace, m.y, k)
        if m.switches > MOST_SWITCHES:
            break
        call(m.conditions, m.y, m.y, m.data, m.state, m.out)
    return top


@inner
def _flow(m: Machine, trace: Any) -> None:
    """Follow the equations until a comparison changes, a delay is over or the mission ends."""
    stop, since, steps_before = m.mission, m.y[TIME], m.steps
    for j in range(m.delays):
        stop = least(stop, m.due[j])
    call(m.flow, m.y, m.y, m.data, m.state, m.k1)
    note_sides(m)
    while True:
        total = 0.0
        for i in range(m.slots):
            total += abs(m.k1[i])
            m.largest[i] = most(m.largest[i], abs(m.y[i]))
        if not (total < math.inf and m.k1[m.slots] * m.mission >= -ROUNDING):
            m.fault = Fault.FLOW.value
            return
        m.steps += 1
        room, crossing = stop - m.y[TIME], NONE
        if m.fixed_step:
            h = least(m.fixed_step, room)
            fixed_step(m, h)
        else:
            h = adaptive_step(m, room)
            if m.steps > MOST_STEPS:
                m.fault = Fault.STEPS.value
            if not m.fault:
                crossing = first_crossing(m)
            while len(trace) and m.sample <= m.y[TIME] + h * least(crossing, 1.0):
                interpolate(m, (m.sample - m.y[TIME]) / h)
                _record(m, trace, m.point, np.int64(NOTHING))
                m.sample += m.spacing
        if m.fault:
            return
        if crossing < 1.0:
            interpolate(m, crossing)
            for i in range(m.slots):
                m.y[i] = m.point[i]
            # Stops tend to recur, and a step that goes far past the next one is wasted.
            m.step = least(m.step, most(1.1 * (m.y[TIME] - since), 0.1 * m.step))
            return
        for i in range(m.slots):
            m.y[i], m.k1[i] = m.end[i], m.k7[i]
        m.k1[m.slots] = m.k7[m.slots]
        if h == room:
            m.y[TIME] = stop
        if len(trace) and m.steps - steps_before <= TRANSIENT and 2 * m.rows < len(trace):
            _record(m, trace, m.y, np.int64(NOTHING))
        if m.y[TIME] >= stop or crossing != NONE or m.fixed_step:
            return


@kernel
def run(machines: Any, seed: int, first: int, tops: Any, times: Any, marks: Any, trace: Any) -> int:
    """Fill in how each history ends. Gives how many there are before the first fault."""
    m = machines[0]
    for n in range(len(tops)):
        _begin(m, seed, first + n)
        top = SURVIVED
        while not m.fault:
            top = _settle(m, trace)
            if m.fault or top != SURVIVED:
                break
            if m.switches > MOST_SWITCHES and (m.last != NOTHING or not m.fixed_step):
                m.fault = Fault.SWITCHING.value
            elif m.y[TIME] >= m.mission:
                break
            else:
                _flow(m, trace)
        if m.fault:
            return n
        tops[n], times[n] = top, m.y[TIME]
        for c in range(m.components):
            marks[n, c] = m.mark[c]
    return len(tops)
