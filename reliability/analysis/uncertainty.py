"""How uncertain a probability is, given how uncertain the values under it are."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from reliability import limits
from reliability.analysis.probability import value_array
from reliability.analysis.sampling import LatinHypercube, quantiles
from reliability.analysis.selection import root_of
from reliability.bdd import Budget, DiagramCache
from reliability.errors import InputError, Problem
from reliability.logic.events import Array
from reliability.logic.expansion import primary_expressions
from reliability.logic.expressions import Call, Evaluator, Expression
from reliability.logic.laws import Value
from reliability.logic.study import Study

__all__ = ["Histogram", "Uncertainty", "uncertainty"]

PERCENTILES = (1, 5, 25, 50, 75, 95, 99)
_BINS = 40
_SLICE_VALUES = 1_000_000
_LEAST_SLICE = 256
_DRAWS_AT_ONCE = 512  # between looks at the clock


@dataclass(frozen=True, slots=True)
class Histogram:
    """There is one more edge than counts. Zeros have no place on a log scale, and stand apart."""

    edges: list[float]
    counts: list[int]
    log: bool
    zeros: int


@dataclass(frozen=True, slots=True)
class Uncertainty:
    """`point` is the exact figure with every distribution at its mean.

    `standard_error` is that of plain sampling, which a Latin hypercube all but always betters.
    `clipped` counts the samples in which some probability was drawn outside 0 to 1.
    `distributions` is how many were drawn from; `certain` names the events that rest on none.
    """

    event: str
    samples: int
    seed: int
    point: float
    mean: float
    standard_deviation: float
    standard_error: float
    percentiles: dict[str, float]
    histogram: Histogram
    clipped: int
    distributions: int
    certain: list[str]

    def as_json(self) -> dict[str, Any]:
        return {"method": "sampled", **asdict(self)}


def uncertainty(
    study: Study,
    event: str,
    samples: int,
    seed: int,
    budget: Budget | None = None,
    cache: DiagramCache | None = None,
) -> Uncertainty:
    """Sample the probability of an event or a sequence at the mission time.

    A generic set or a parameter is drawn once a sample, for all the events that share it.
    Raises `InputError`, or `TooLargeError` if the budget runs out.
    """
    if not 2 <= samples <= limits.SAMPLES or seed < 0:
        message = f"Ask for 2 to {limits.SAMPLES:,} samples, with a seed of 0 or more."
        raise InputError(Problem("value", message))
    event, root = root_of(study, event)
    budget = budget or Budget()
    diagram = (cache or DiagramCache()).diagram(study.model, [root], budget)
    point = diagram.probabilities(value_array(diagram.variables, study.probabilities()))[0]
    by_name = primary_expressions(study)
    expressions = [by_name[name] for name in diagram.variables]
    size = max(_LEAST_SLICE, _SLICE_VALUES // max(1, len(expressions)))
    sampler = _Sampler(study, LatinHypercube(samples, math.ceil(samples / size), seed))
    figures = np.empty(samples)
    done = 0
    for part in range(sampler.cube.slices):
        draws = sampler.draws(expressions, part)
        for start in range(0, len(draws), _DRAWS_AT_ONCE):
            budget.check()
            batch = draws[start : start + _DRAWS_AT_ONCE]
            figures[done : done + len(batch)] = diagram.probabilities(batch)[:, 0]
            if (done + len(batch)) * 100 // samples > done * 100 // samples:
                budget.report((done + len(batch)) / samples)
            done += len(batch)
    # Scaled, because the squares of very small figures would vanish.
    scale = figures.max() or 1.0
    deviation = float((figures / scale).std(ddof=1) * scale) if np.ptp(figures) else 0.0
    levels = np.percentile(figures, PERCENTILES).tolist()
    return Uncertainty(
        event=event,
        samples=samples,
        seed=seed,
        point=float(point),
        mean=float(figures.mean()),
        standard_deviation=deviation,
        standard_error=deviation / math.sqrt(samples),
        percentiles=dict(zip(map(str, PERCENTILES), levels, strict=True)),
        histogram=_histogram(figures),
        clipped=sampler.clipped,
        distributions=len(sampler.dimensions),
        certain=[name for i, name in enumerate(diagram.variables) if i not in sampler.varying],
    )


class _Sampler:
    def __init__(self, study: Study, cube: LatinHypercube) -> None:
        self.study, self.cube = study, cube
        self.dimensions: dict[int, int] = {}
        self.varying: set[int] = set()
        self.clipped = 0

    def draws(self, expressions: list[Expression], part: int) -> Array:
        """One slice, as samples × events."""

        def draw(law: Call, arguments: list[Value]) -> Value:
            dimension = self.dimensions.setdefault(id(law), len(self.dimensions))
            return quantiles(law.function, arguments, self.cube.points(dimension, part))

        evaluator = Evaluator(self.study.parameters, self.study.mission_hours, draw)
        values = np.empty((len(expressions), self.cube.size(part)))
        for i, expression in enumerate(expressions):
            values[i] = value = evaluator.value(expression)
            if np.ndim(value):
                self.varying.add(i)
        if np.isnan(values).any():
            message = "Some draws give no number: a distribution reaches outside a law's domain."
            hint = "Narrow the distribution, or bound it with max and min."
            raise InputError(Problem("value", message, hint=hint))
        self.clipped += int(((values < 0) | (values > 1)).any(axis=0).sum())
        return np.ascontiguousarray(np.clip(values, 0, 1, out=values).T)


def _histogram(figures: Array) -> Histogram:
    low, high = float(figures.min()), float(figures.max())
    if high - low <= 1e-9 * high:
        return Histogram([low, high], [len(figures)], False, 0)
    positive = figures[figures > 0]
    if positive.min() * 100 > high:
        counts, edges = np.histogram(figures, np.linspace(low, high, _BINS + 1))
        return Histogram(edges.tolist(), counts.tolist(), False, 0)
    counts, edges = np.histogram(positive, np.geomspace(positive.min(), high, _BINS + 1))
    return Histogram(edges.tolist(), counts.tolist(), True, len(figures) - len(positive))
