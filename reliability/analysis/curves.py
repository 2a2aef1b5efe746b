"""An event over time: its curve, its average (PFDavg) and its frequency."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from reliability.analysis.integration import inside, stretches, time_average
from reliability.analysis.selection import is_coherent, method_of, root_of
from reliability.bdd import Budget, DiagramCache
from reliability.errors import InputError, Place, Problem
from reliability.formats.figures import listed
from reliability.logic.events import HOURS_PER_YEAR, Array
from reliability.logic.study import Study

if TYPE_CHECKING:
    from reliability.bdd import Diagram

__all__ = ["curve", "frequency", "sil_band"]

INTEGRATION = "numerical integration"


def sil_band(average: float) -> int:
    """The low-demand safety integrity level of IEC 61508 that a PFDavg meets, or 0 for none.

    >>> sil_band(0.0044), sil_band(0.001), sil_band(0.1)
    (2, 2, 0)
    """
    return sum(average < limit for limit in (1e-1, 1e-2, 1e-3, 1e-4))


class Timeline:
    """The primary events of a diagram over the mission."""

    def __init__(self, study: Study, diagram: "Diagram") -> None:
        self.diagram, self.end = diagram, study.mission_hours
        # Members of a set share a model, which is then worked out once.
        self._models = list(dict.fromkeys(study.values[name] for name in diagram.variables))
        column = {model: i for i, model in enumerate(self._models)}
        self._columns = [column[study.values[name]] for name in diagram.variables]
        self.jumps = np.concatenate([[], *(m.breakpoints(self.end) for m in self._models)])

    def values(self, hours: Array) -> Array:
        """times × variables"""
        return self._spread([model.at(hours) for model in self._models], hours)

    def intensities(self, hours: Array) -> Array:
        return self._spread([model.intensity(hours) for model in self._models], hours)

    def probabilities(self, hours: Array) -> Array:
        """times × roots"""
        batches = np.array_split(hours, 1 + len(hours) * len(self._columns) // 1_000_000)
        return np.vstack([self.diagram.probabilities(self.values(b)) for b in batches if len(b)])

    def birnbaum(self, hours: Array, root_index: int = 0) -> Array:
        return np.array([self.diagram.sensitivities(p, root_index)[2] for p in self.values(hours)])

    def average(self, curves: Callable[[Array], Array], budget: Budget) -> Array:
        width = len(self.diagram.nodes) + len(self.diagram.roots)
        return time_average(curves, self.jumps, self.end, width, budget)

    def _spread(self, rows: Sequence[Array], hours: Array) -> Array:
        return np.array(rows).reshape(len(rows), len(hours)).T[:, self._columns]


def curve(
    study: Study,
    event: str,
    points: int = 200,
    budget: Budget | None = None,
    cache: DiagramCache | None = None,
) -> dict[str, Any]:
    """The exact probability at about `points` times, with its peak, its average and the SIL band.

    The time of a test stands twice in `hours`: just before the test, and just after.
    """
    budget = budget or Budget()
    name, root = root_of(study, event)
    line = Timeline(study, (cache or DiagramCache()).diagram(study.model, [root], budget))
    average = float(line.average(line.probabilities, budget)[0])
    hours, heights = [np.zeros(1)], [line.probabilities(np.zeros(1))[:, 0]]
    for start, stop in stretches(line.jumps, line.end):
        budget.check()
        shown = np.linspace(start, stop, 1 + max(1, math.ceil(points * (stop - start) / line.end)))
        times = inside(shown, start, stop)
        values = line.values(np.append(times, 2 * times[0] - start))
        # A value that doubles with the hair's breadth since the test is 0 at the test itself.
        values[0, values[-1] > 1.5 * values[0]] = 0
        skipped = int(start == 0)
        hours.append(shown[skipped:])
        heights.append(line.diagram.probabilities(values[skipped:-1])[:, 0])
    figures = np.concatenate(heights)
    return {
        "event": name,
        "mission_hours": line.end,
        "hours": np.concatenate(hours).tolist(),
        "probability": figures.tolist(),
        "method": method_of(study, name),
        "peak": float(figures.max()),
        "average": average,
        "average_method": INTEGRATION,
        "sil": sil_band(average),
        "tested": any(study.values[each].is_tested for each in line.diagram.variables),
    }


def frequency(
    study: Study, event: str, budget: Budget | None = None, cache: DiagramCache | None = None
) -> dict[str, Any]:
    """How often the event starts, per year, as a mean over the mission.

    That is the sum of each primary event's failure intensity times its Birnbaum importance. An
    event with no rate can only enable the top. Raises `InputError` if such events alone cause it.
    """
    budget = budget or Budget()
    name, root = root_of(study, event)
    place = study.places.get(name, Place())
    if not is_coherent(study.model, root):
        message = f"{name} has no frequency: it rests on not or xor, so a repair could start it."
        raise InputError(Problem("frequency", message, place, event=name))
    diagram = (cache or DiagramCache()).diagram(study.model, [root], budget)
    line = Timeline(study, diagram)
    probes = np.linspace(0, line.end, 18)
    values = line.values(probes).max(axis=0)
    rated = line.intensities(probes).max(axis=0) > 0
    alone = np.where(rated, 0, values)
    if diagram.probabilities(alone)[0] > 0:
        # Halving keeps a certain event from hiding the others.
        matter = (diagram.sensitivities(alone / 2)[2] > 0) & (alone > 0)
        names = [each for each, found in zip(diagram.variables, matter, strict=True) if found]
        message = f"{name} has no frequency: it can occur through events with no rate alone."
        hint = f"These have only a probability: {listed(names, 10)}. "
        hint += "Give each initiating event a rate."
        raise InputError(Problem("frequency", message, place, hint if names else "", event=name))
    rates = line.average(lambda hours: line.birnbaum(hours) * line.intensities(hours), budget)
    yearly = dict(zip(diagram.variables, (rates * HOURS_PER_YEAR).tolist(), strict=True))
    return {
        "event": name,
        "mission_hours": line.end,
        "per_year": sum(yearly.values(), 0.0),
        "method": INTEGRATION,
        "initiators": [
            {"event": each, "per_year": yearly[each]}
            for each in sorted(yearly, key=lambda each: -yearly[each])
            if yearly[each] > 0
        ],
        "without_rate": [each for each, has in zip(yearly, rated, strict=True) if not has],
    }
