"""Dynamic models: differential equations, and components that jump between states."""

from dataclasses import replace
from typing import TYPE_CHECKING

from hazop.systems.notations import Data, Given, Notation
from reliability.errors import Problem
from reliability.formats.equations import write_name
from reliability.formats.figures import figure, listed
from reliability.logic.events import Sampled
from reliability.logic.model import Model
from reliability.logic.study import Study
from simulation import DynamicModel, read_model

if TYPE_CHECKING:
    from hazop.jobs.child import Bench

STARTER = """kind: dynamic
time_unit: h
mission_time: 1000
constants:
  heating: 4        # degrees an hour
variables:
  temperature: {initial: 40, derivative: heating - 0.2 * cooler.works * (temperature - 20)}
types:
  repairable:
    states:
      running: {works: 1}
      failed: {works: 0}
    transitions:
      - {from: running, to: failed, rate: 1e-3}
      - {from: failed, to: running, after: {exponential: {mean: 8}}}
components:
  cooler: {type: repairable, initial: running}
top_events:
  overheat: temperature >= 100
"""


def _read(given: Given) -> DynamicModel:
    return read_model(given.text, "", given.sets)


def offer(given: Given) -> Study:
    """Each top event as a primary event, with its value from the latest run if that still holds."""
    model, run = _read(given), given.inputs.get("simulations", {}).get(given.id)
    names = tuple(model.top_events)
    study = Study(Model({}), {}, stated_tops=names, mission_hours=given.mission_hours)
    if not run or run["fingerprint"] != model.fingerprint:
        state = "has changed since it was simulated" if run else "has not been simulated"
        reason = f"The model {given.name} {state}. Run it on its Simulation tab."
        return replace(study, faults=dict.fromkeys(names, reason))
    span = f"within {model.mission_time:,g} {model.document.time_unit}"
    sample = f"{run['histories']:,} histories"
    values, labels = {}, {}
    for name, top in run["top_events"].items():
        values[name] = Sampled(top["probability"], is_bound=not top["count"])
        low, high = map(figure, top["interval"])
        found = f"95% interval {low} to {high}" if top["count"] else "never seen: 95% upper bound"
        labels[name] = f"{name} {span}, sampled from {sample} ({found})"
    message = f"The top events of {given.name} are sampled from {sample}, {span}."
    hint = "Every figure that rests on them has their sampling error, however it is worked out."
    note = Problem("sampled", message, hint=hint, severity="warning")
    return replace(study, values=values, labels=labels, problems=(note,))


def compute(given: Given, bench: "Bench") -> Data:
    model = _read(given)
    return {
        "example": write_name(f"{given.name}.{next(iter(model.top_events))}"),
        "top_events": list(model.top_events),
        "fingerprint": model.fingerprint,
        "headline": f"Simulates {listed(list(model.top_events), 5)}",
    }


NOTATION = Notation(
    title="Dynamic model",
    summary="A plant whose physics and failures interact, simulated over many histories.",
    starter=STARTER,
    check=lambda given: _read(given).problems,
    compute=compute,
    template="systems/dynamic.html",
    offer=offer,
    has_tree=False,
    reads=("simulations",),
    pages=(("Simulation", "model-simulation"),),
    styles=("css/dynamic.css",),
    help="systems/dynamic_help.html",
)
