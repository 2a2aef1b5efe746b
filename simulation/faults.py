"""Putting into words why a history could not go on."""

import math
from collections.abc import Callable

import numpy as np

from reliability.errors import InputError, Problem
from simulation.delays import NEEDS
from simulation.generating import TARGETS
from simulation.kernel.histories import MOST_STEPS
from simulation.kernel.machine import Fault, Machine
from simulation.model import DynamicModel, Formula, Trigger
from simulation.terms import TIME, VARIABLES

# Calls one of the model's functions on a continuous state.
Evaluate = Callable[[str, np.ndarray], np.ndarray]
Finding = tuple[Formula, str, str]

_NO_NUMBER = "Look for a division by 0, or a root or a logarithm of a negative number."
_SWITCHING = "Leave a gap between the thresholds, or let the transition make its condition false."
_STIFF = "Look for a value that grows without bound, a jump in the derivative, or a very fast part."


def explain(model: DynamicModel, m: Machine, evaluate: Evaluate, history: int) -> InputError:
    formula, what, hint = _find(model, m, evaluate)
    subject = f"{formula.role[0].upper()}{formula.role[1:]}, “{formula.text}”,"
    when = f"at time {m['y'][TIME]:.6g} {model.document.time_unit} of history {history}"
    return InputError(Problem("simulation", f"{subject} {what} {when}.", formula.place, hint))


def _find(model: DynamicModel, m: Machine, evaluate: Evaluate) -> Finding:
    fault, culprit, transitions = Fault(m["fault"]), int(m["culprit"]), model.transitions
    if fault == Fault.CONDITION:
        conditions = [*model.top_events.values(), *(each.arguments[0] for each in transitions)]
        return conditions[culprit], "compares what is not a number (NaN)", _NO_NUMBER
    if fault == Fault.SWITCHING:
        watched = (*model.program.watched, *model.top_events.values())
        last = transitions[m["last"]].arguments[0] if m["last"] >= 0 else None
        return last or watched[min(culprit, len(watched)) - 1], "switches endlessly", _SWITCHING
    if fault in (Fault.DELAY, Fault.CHANCES, Fault.ASSIGNMENT):
        return _in_transition(model, fault, culprit, m["out"])
    if fault == Fault.FLOW:
        found = _in_flow(model, evaluate, m["y"], is_reached=True)
        return found or (_driver(model, m, evaluate, 0), "is too large", _NO_NUMBER)
    # The stages of the failed step lie just ahead, where an expression may have no value.
    for ahead in (0, 1, 4, 100) if fault == Fault.COLLAPSE else ():
        point = m["y"] + ahead * (m["fixed_step"] or m["step"]) * m["k1"]
        if np.isfinite(point).all() and (
            found := _in_flow(model, evaluate, point, is_reached=False)
        ):
            return found
    what = "makes the step size collapse"
    if fault == Fault.STEPS:
        what += f" (over {MOST_STEPS:,} steps)"
    return _driver(model, m, evaluate, culprit), what, _STIFF


def _rates(model: DynamicModel, values: np.ndarray) -> list[tuple[Formula, float]]:
    pairs = zip(model.transitions, model.program.starts, strict=True)
    return [(t.arguments[0], values[at + 1]) for t, at in pairs if t.trigger == Trigger.RATE]


def _in_flow(
    model: DynamicModel, evaluate: Evaluate, y: np.ndarray, is_reached: bool
) -> Finding | None:
    slopes = evaluate("flow", y)[VARIABLES:]
    rates = _rates(model, evaluate("values", y))
    derivatives = zip((each.derivative for each in model.variables), slopes, strict=False)
    for formula, value in (*derivatives, *rates):
        if math.isnan(value) or (is_reached and math.isinf(value)):
            return formula, f"is {_number(value)}", _NO_NUMBER
    if is_reached and any(rate < 0 for _, rate in rates):
        formula, value = min(rates, key=lambda pair: pair[1])
        return formula, f"is negative ({value:.3g})", "A rate is 0 or more. Use max(0, …)."
    return None


def _driver(model: DynamicModel, m: Machine, evaluate: Evaluate, slot: int) -> Formula:
    """The expression behind a slot: a derivative, or else the largest rate."""
    if VARIABLES <= slot < VARIABLES + len(model.variables):
        return model.variables[slot - VARIABLES].derivative
    if rates := _rates(model, evaluate("values", m["y"])):
        return max(rates, key=lambda pair: pair[1])[0]
    others = (*(each.arguments[0] for each in model.transitions), *model.top_events.values())
    return others[0]


def _in_transition(model: DynamicModel, fault: Fault, k: int, values: np.ndarray) -> Finding:
    transition, own = model.transitions[k], values[model.program.starts[k] :]
    if fault == Fault.DELAY:
        return transition.arguments[0], "cannot be drawn", f"It needs {NEEDS[transition.trigger]}."
    chances = own[TARGETS : TARGETS + len(transition.targets)]
    if fault == Fault.CHANCES:
        worst = int(np.argmax(np.abs(chances - 0.5)))
        what = f"is {_number(chances[worst])}, of a total of {chances.sum():.7g},"
        return (
            transition.targets[worst][1],
            what,
            "Each lies between 0 and 1, and they add up to 1.",
        )
    new = own[TARGETS + len(chances) :][: len(transition.assignments)]
    worst = int(np.argmin(np.isfinite(new)))
    return transition.assignments[worst][1], f"is {_number(new[worst])}", _NO_NUMBER


def _number(value: float) -> str:
    if math.isnan(value):
        return "not a number (NaN)"
    return "infinite" if math.isinf(value) else f"{value:.4g}"
