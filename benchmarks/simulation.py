"""How fast dynamic models are simulated: python -m benchmarks.simulation"""

import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from importlib.resources import files

import numba
import numpy as np
import psutil
from scipy.integrate import solve_ivp

from simulation import read_model, simulate

EXAMPLES = files("hazop.examples") / "files"
RATES = (2.2831e-3, 2.8571e-3, 1.5625e-3)
G, INLET, HEAT, MISSION = 1.5, 15.0, 23.88915, 1000.0
COLD = """import sys, time
from simulation import read_model, simulate
started = time.process_time()
simulate(read_model(sys.stdin.read()), 1)
print(time.process_time() - started)"""


def stress(theta: float) -> float:
    return (
        3.0295 * math.exp(0.05756 * (theta - 20)) + 0.7578 * math.exp(-0.2301 * (theta - 20))
    ) / 3.7873


def _stop_at(slot: int, value: float, direction: int) -> Callable:
    def event(t: float, y: np.ndarray, *_: float) -> float:
        return y[slot] - value

    vars(event).update(terminal=True, direction=direction)
    return event


def scipy_history(random: np.random.Generator) -> int:
    """The tank as one would write it by hand: 0 dry out, 1 overflow, 2 overheat, 3 none."""

    def flow(t: float, y: np.ndarray, inflow: float, outflow: float, rate: float) -> list[float]:
        heating = (inflow * (INLET - y[1]) + HEAT) / y[0]
        return [inflow - outflow, heating, rate * stress(min(max(y[1], 0), 200))]

    ends = [_stop_at(0, 4, -1), _stop_at(0, 10, 1), _stop_at(1, 100, 1), _stop_at(2, 0, 1)]
    is_open, rates = np.array([1, 0, 1]), 2 * np.array(RATES)
    t, y = 0.0, np.array([7, 30.9261, -random.exponential()])
    while True:
        args = (G * (is_open[0] + is_open[1]), G * is_open[2], rates.sum())
        laws = [_stop_at(0, 6 - 1e-9, -1)] * int(y[0] > 6) + [_stop_at(0, 8 + 1e-9, 1)] * int(
            y[0] < 8
        )
        path = solve_ivp(flow, (t, MISSION), y, events=ends + laws, args=args, rtol=1e-6, atol=1e-6)
        t, y = path.t[-1], path.y[:, -1].tolist()
        event = next((i for i, times in enumerate(path.t_events) if len(times)), None)
        if event is None or event < 3:
            return 3 if event is None else event
        if event == 3:
            unit = random.choice(3, p=rates / rates.sum())
            is_open[unit], rates[unit], y[2] = random.integers(2), 0, -random.exponential()
        else:
            is_open = np.where(rates > 0, [1, 1, 0] if y[0] < 7 else [0, 0, 1], is_open)


_stress = numba.njit(stress)


@numba.njit
def _temperature(theta: float, h: float, inflow: float, rise: float, dt: float) -> float:
    spent = math.log1p(rise * dt / h) / rise if rise else dt / h
    if not inflow:
        return theta + HEAT * spent
    settled = INLET + HEAT / inflow
    return settled + (theta - settled) * math.exp(-inflow * spent)


@numba.njit
def closed_form(histories: int) -> np.ndarray:
    """The same on the flows' closed forms, with failures by thinning. It fits the tank alone."""
    counts, is_open, rates = np.zeros(4), np.zeros(3), np.zeros(3)
    for _ in range(histories):
        for i in range(3):
            is_open[i], rates[i] = i != 1, 2 * RATES[i]
        t, h, theta, end = 0.0, 7.0, 30.9261, 3
        while t < MISSION and end == 3:
            inflow, total = G * (is_open[0] + is_open[1]), rates[0] + rates[1] + rates[2]
            rise = inflow - G * is_open[2]
            goal = (8.0 if h < 8 else 10.0) if rise > 0 else 6.0 if h > 6 else 4.0
            reach = (goal - h) / rise if rise else math.inf
            span = min(reach, MISSION - t, math.inf if inflow else 4.0)
            # The temperature moves one way and the stress is convex, so an end has the most.
            last = _temperature(theta, h, inflow, rise, span)
            most = max(_stress(theta), _stress(last))
            dt = min(span, np.random.exponential() / (most * total) if total else math.inf)
            if dt < span:
                last = _temperature(theta, h, inflow, rise, dt)
            t, h, theta = t + dt, goal if dt == reach else h + rise * dt, last
            if theta >= 100:
                end = 2
            elif h <= 4 or h >= 10:
                end = int(h >= 10)
            elif dt == reach:
                for i in range(3):
                    is_open[i] = ((i < 2) == (h < 7)) if rates[i] else is_open[i]
            elif dt < span and np.random.random() * most < _stress(theta):
                u = np.random.random() * total
                unit = 0 if u < rates[0] else 1 if u < rates[0] + rates[1] else 2
                is_open[unit], rates[unit] = np.random.random() < 0.5, 0.0
        counts[end] += 1
    return counts


def _timed(work: Callable[[], object], clock: Callable[[], float] = time.process_time) -> tuple:
    started = clock()
    return work(), clock() - started


def main() -> None:
    text = (EXAMPLES / "tank.yaml").read_text()
    tank, steam = read_model(text), read_model((EXAMPLES / "steam-generator.yaml").read_text())
    for model in tank, steam:
        simulate(model, 1)
    closed_form(1)
    random, process = np.random.default_rng(0), psutil.Process()

    ends, slow = _timed(lambda: [scipy_history(random) for _ in range(600)])
    counts, fast = _timed(lambda: closed_form(10**6))
    simulate(tank, 10**5)
    before = process.memory_info().rss
    (_, one), own = _timed(
        lambda: _timed(lambda: simulate(tank, 10**6, cores=1), time.perf_counter)
    )
    result, two = _timed(lambda: simulate(tank, 10**6, cores=2), time.perf_counter)
    grown = process.memory_info().rss - before
    ours = [top["probability"] for top in result["top_events"].values()]
    for name, each, shares in (
        ("solve_ivp loop", slow / 600, np.bincount(ends)[:3] / 600),
        ("Guideword", own / 10**6, ours),
        ("Closed forms", fast / 10**6, counts[:3] / 10**6),
    ):
        print(f"{name:15}{1e6 * each:9.2f} µs a history  {np.round(shares, 4)}")
    print(f"{slow / 600 / (own / 10**6):.0f} times the loop; closed forms gain {own / fast:.1f}")
    print(f"10^6 histories: {one:.2f} s on one core, {two:.2f} s on two ({one / two:.2f} times)")
    print(f"Memory after 2 million more histories: {grown / 1e6:+.1f} MB")
    print(
        f"Steam generator: {_timed(lambda: simulate(steam, 500, cores=1))[1] * 2:.2f} ms a history"
    )
    with tempfile.TemporaryDirectory() as empty:
        cold = subprocess.check_output(
            [sys.executable, "-c", COLD],
            input=text,
            text=True,
            env=os.environ | {"NUMBA_CACHE_DIR": empty},
        )
    print(f"First compilation, of the kernel and the tank: {float(cold):.1f} s")


if __name__ == "__main__":
    main()
