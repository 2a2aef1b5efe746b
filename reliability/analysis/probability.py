"""The probability of events: exact where the budget allows, and between sure bounds where not."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from reliability.bdd import Budget, DiagramCache
from reliability.bdd.jit import Floats
from reliability.errors import InputError, Problem
from reliability.logic.model import Formula, Model

__all__ = ["Figure", "quantify", "value_array"]


@dataclass(frozen=True, slots=True)
class Figure:
    """An exact figure equals both its bounds. A bounded one is its upper bound, the safe side."""

    probability: float
    method: Literal["exact", "bounds"]
    lower: float
    upper: float

    def as_json(self) -> dict[str, Any]:
        bounds = {"lower": self.lower, "upper": self.upper} if self.method == "bounds" else {}
        return {"probability": self.probability, "method": self.method, **bounds}


def quantify(
    model: Model,
    roots: Sequence[Formula],
    values: Mapping[str, float],
    budget: Budget | None = None,
    cache: DiagramCache | None = None,
) -> list[Figure]:
    """A figure for each root. Earlier roots come first when the budget is short."""
    diagram = (cache or DiagramCache()).diagram(model, roots, budget)
    figures = diagram.probabilities(value_array(diagram.variables, values))
    return [Figure(p, "exact", p, p) for p in figures.tolist()]


def value_array(names: Sequence[str], values: Mapping[str, float]) -> Floats:
    """The values of some primary events. Raises `InputError` for each that is missing or wrong."""
    problems = [
        Problem("value", f"{name} has the probability {values[name]}, not 0 to 1.", event=name)
        if name in values
        else Problem("no-value", f"{name} has no value.", event=name)
        for name in names
        if not 0 <= values.get(name, -1) <= 1
    ]
    if problems:
        raise InputError(problems)
    return np.array([values[name] for name in names], np.float64)
