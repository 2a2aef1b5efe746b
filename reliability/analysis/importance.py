"""How much each primary event, or each set of them, matters to a top event."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from reliability.analysis.probability import value_array
from reliability.bdd import Budget, DiagramCache
from reliability.logic.model import Formula, Model

__all__ = ["Importance", "Measures", "importance"]


@dataclass(frozen=True, slots=True)
class Measures:
    """With P the top probability, and P1 and P0 that given the event has or has not occurred.

    Where P is 0 nothing contributes: Fussell-Vesely and the diagnostic measure are 0. A ratio of
    0 to 0 is 1, for no change, and any other ratio to 0 is infinite.
    """

    birnbaum: float  # P1 − P0
    fussell_vesely: float  # (P − P0) / P
    diagnostic: float  # P(event | top)
    raw: float  # P1 / P
    rrw: float  # P / P0

    def as_json(self) -> dict[str, float | str]:
        return {name: str(x) if math.isinf(x) else x for name, x in asdict(self).items()}


@dataclass(frozen=True, slots=True)
class Importance:
    """Events and groups, each by falling Fussell-Vesely. All figures are exact."""

    probability: float
    events: dict[str, Measures]
    groups: dict[str, Measures]

    def as_json(self) -> dict[str, Any]:
        return {
            "probability": self.probability,
            "events": {name: measures.as_json() for name, measures in self.events.items()},
            "groups": {name: measures.as_json() for name, measures in self.groups.items()},
        }


def importance(
    model: Model,
    root: Formula,
    values: Mapping[str, float],
    budget: Budget | None = None,
    cache: DiagramCache | None = None,
    groups: Mapping[str, Sequence[str]] | None = None,
) -> Importance:
    """The five measures for each primary event below the root. Raises `TooLargeError`.

    For a group, P1 has every member failed and P0 none, and the diagnostic measure is the chance
    that some member has failed, given the top. A group with no member below the root is left out.
    """
    budget = budget or Budget()
    diagram = (cache or DiagramCache()).diagram(model, [root], budget)
    p = value_array(diagram.variables, values)
    top = float(diagram.probabilities(p)[0])
    columns = (column.tolist() for column in (p, *diagram.sensitivities(p)))
    events = {
        name: _measures(top, p1, p0, slope, own * slope, own * p1)
        for name, own, p1, p0, slope in zip(diagram.variables, *columns, strict=True)
    }
    index = {name: i for i, name in enumerate(diagram.variables)}
    sets = {}
    for name, members in (groups or {}).items():
        inside = sorted({index[member] for member in members if member in index})
        if len(inside) == 1:
            sets[name] = events[diagram.variables[inside[0]]]
        elif inside:
            budget.check()
            cases = np.array([p, p])
            cases[0, inside], cases[1, inside] = 1.0, 0.0
            p1, p0 = diagram.probabilities(cases)[:, 0].tolist()
            with np.errstate(divide="ignore"):
                some = -math.expm1(np.log1p(-p[inside]).sum())
            sets[name] = _measures(top, p1, p0, p1 - p0, top - p0, top - p0 + some * p0)
    return Importance(top, _ranked(events), _ranked(sets))


def _measures(top: float, p1: float, p0: float, slope: float, drop: float, both: float) -> Measures:
    """`drop` is P − P0, and `both` the probability of the event and the top together."""
    if not top:
        return Measures(slope, 0.0, 0.0, _ratio(p1, top), _ratio(top, p0))
    share = min(1.0, drop / top) if p0 else 1.0
    return Measures(slope, share, min(1.0, max(0.0, both / top)), p1 / top, _ratio(top, p0))


def _ratio(a: float, b: float) -> float:
    return a / b if b else math.inf if a else 1.0


def _ranked(measures: dict[str, Measures]) -> dict[str, Measures]:
    return dict(sorted(measures.items(), key=lambda item: (-item[1].fussell_vesely, item[0])))
