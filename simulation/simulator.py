"""A compiled model: any range of its histories, or one of them in full."""

import ctypes
from typing import Any

import numpy as np

from reliability.errors import InputError, Place, Problem
from simulation.compiling import compiled
from simulation.faults import explain
from simulation.generating import TARGETS
from simulation.kernel import histories
from simulation.kernel.machine import MACHINE, MARK, SURVIVED
from simulation.model import MOST_OUTPUTS, DynamicModel, Trigger
from simulation.tally import KEPT, POINTS, Tally
from simulation.terms import TIME, VARIABLES

BLOCK = 8192
TRACE_ROWS, TRACE_SAMPLES = 12_000, 2000


class Simulator:
    """Histories count from 1. With `fixed_step` it uses the scheme of Zhang et al.

    Each method raises `InputError` if a history cannot go on. Threads may share one simulator.
    """

    def __init__(self, model: DynamicModel, fixed_step: float = 0.0) -> None:
        if fixed_step and model.mission_time / fixed_step > histories.MOST_STEPS:
            message = f"A step of {fixed_step:g} makes over {histories.MOST_STEPS:,} in a history."
            place = next(iter(model.top_events.values())).place
            raise InputError(Problem("step", message, Place(place.file), "Take a longer one."))
        self.model = model
        self._functions = compiled(model.program.source)
        self._machine = _load(model, self._functions, fixed_step)
        # Loads the kernel.
        self._run(self._machine, 0, 1, 0)

    def tally(self, seed: int, first: int, count: int) -> Tally:
        machine, tally = self._machine.copy(), Tally.empty(len(self.model.top_events))
        grid = np.linspace(0, self.model.mission_time, POINTS)
        for start in range(first, first + count, BLOCK):
            size = min(BLOCK, first + count - start)
            tops, times, marks = self._run(machine, seed, start, size)
            tally.histories += size
            for top, kept in enumerate(tally.examples):
                ended = np.flatnonzero(tops == top)
                bins = np.searchsorted(grid[:-1], times[ended])
                tally.counts[top] += np.bincount(bins, minlength=POINTS)
                wanted = ended[: KEPT - len(kept)]
                rows = zip(wanted.tolist(), marks[wanted].tolist(), strict=True)
                kept += [[start + n, *_sequence(row)] for n, row in rows]
        return tally

    def replay(self, seed: int, history: int) -> dict[str, Any]:
        """The variables over time, and every transition."""
        model, machine = self.model, self._machine.copy()
        (top,), (end,), _ = self._run(machine, seed, history, 1)
        machine["spacing"] = (end or model.mission_time) / TRACE_SAMPLES
        trace = np.empty((TRACE_ROWS, VARIABLES + len(model.variables) + 2))
        self._run(machine, seed, history, 1, trace)
        trace = trace[: machine["rows"][0]]
        is_cut = len(trace) == TRACE_ROWS
        path = (
            trace[:, :-2]
            if is_cut
            else np.vstack([trace[:, :-2], machine["y"][:, : trace.shape[1] - 2]])
        )
        states, transitions = [each.initial for each in model.components], []
        for row in np.flatnonzero(trace[:, -2] >= 0).tolist():
            fired, state = model.transitions[int(trace[row, -2])], int(trace[row, -1])
            component = model.components[fired.component]
            transitions.append(
                {
                    "time": float(trace[row, TIME]),
                    "row": row,
                    "component": component.name,
                    "from": component.states[states[fired.component]],
                    "to": component.states[state],
                    "trigger": ("when", "rate", "after")[min(fired.trigger, Trigger.FIXED)],
                }
            )
            states[fired.component] = state
        return {
            "seed": seed,
            "history": history,
            "top_event": None if top == SURVIVED else list(model.top_events)[top],
            "end": float(end),
            "time_unit": model.document.time_unit,
            "time": path[:, TIME].tolist(),
            "variables": {
                each.name: {"unit": each.unit, "values": path[:, slot].tolist()}
                for slot, each in enumerate(model.variables, VARIABLES)
            },
            "transitions": transitions,
            "cut_short": is_cut,
        }

    def _run(
        self, machine: np.ndarray, seed: int, first: int, count: int, trace: Any = None
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        tops, times = np.empty(count, np.int64), np.empty(count)
        marks = np.empty((count, len(self.model.components)), np.int64)
        trace = np.empty((0, 0)) if trace is None else trace
        done = histories.run(machine, seed % 2**63, first, tops, times, marks, trace)
        if done < count:
            m = machine[0]
            raise explain(self.model, m, lambda name, y: self._evaluate(m, name, y), first + done)
        return tops, times, marks

    def _evaluate(self, m: Any, name: str, y: np.ndarray) -> np.ndarray:
        out = np.zeros(MOST_OUTPUTS)
        function = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 5)(self._functions[name].address)
        function(*(array.ctypes.data for array in (y, y, m["data"], m["state"], out)))
        return out


def _sequence(marks: list[int]) -> list[int]:
    """Components and their states, in turn, in the order in which they got there."""
    order = sorted((mark, component) for component, mark in enumerate(marks) if mark)
    return [number for mark, component in order for number in (component, mark % MARK)]


def _load(model: DynamicModel, functions: dict[str, Any], fixed_step: float) -> np.ndarray:
    machine = np.zeros(1, MACHINE)
    transitions, program = model.transitions, model.program
    delays = [k for k, each in enumerate(transitions) if each.trigger >= Trigger.FIXED]
    timed = {transitions[k].component for k in delays}
    numbers = {
        **{name: function.address for name, function in functions.items()},
        "slots": VARIABLES + len(model.variables),
        "components": len(model.components),
        "transitions": len(transitions),
        "guards": sum(each.trigger == Trigger.WHEN for each in transitions),
        "delays": len(delays),
        "tops": len(model.top_events),
        "watched": 1 + len(program.watched),
        "mission": model.mission_time,
        "tolerance": model.document.tolerance,
        "fixed_step": fixed_step,
    }
    tables: dict[str, Any] = {
        "initial_y": [0.0] * VARIABLES + [each.initial for each in model.variables],
        "initial_state": [each.initial for each in model.components],
        "timed": [c in timed for c in range(len(model.components))],
        "owner": [each.component for each in transitions],
        "trigger": [each.trigger for each in transitions],
        "start": program.starts,
        "targets": [len(each.targets) for each in transitions],
        "assignments": [len(each.assignments) for each in transitions],
        "delay": delays,
        "meaning": [
            meaning
            for each in transitions
            for meaning in [0] * TARGETS + [to for to, _ in (*each.targets, *each.assignments)]
        ],
        "data": program.data,
    }
    for name, number in numbers.items():
        machine[name] = number
    for name, table in tables.items():
        machine[name][0, : len(table)] = table
    return machine
