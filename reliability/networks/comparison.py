"""Which of some networks is better, and whether that rests on the failure data."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from reliability.analysis.sweeps import Response, crossings
from reliability.bdd import Budget, DiagramCache
from reliability.errors import InputError, Problem
from reliability.logic.events import Array, Fixed
from reliability.logic.names import name_key
from reliability.logic.sets import GenericSet
from reliability.logic.study import Study
from reliability.networks.logic import dip_of, event_of, loss_of
from reliability.networks.network import Network

__all__ = ["compare_networks"]

TOGETHER = "All values together"
QUANTITIES = {"loss": loss_of, "dip": dip_of}
# Figures that differ by less than this share are equal, as far as rounding can tell.
_TIE = 1e-9
_POINTS = 41
_MOST_TYPED = 24


def compare_networks(
    designs: Mapping[str, tuple[Network, Study]],
    factor: float = 100,
    budget: Budget | None = None,
    cache: DiagramCache | None = None,
) -> dict[str, Any]:
    """Sweep each value from its own divided by `factor` to its own times `factor`.

    The `subjects` are the loss and the dip of each load that all the designs have, after their
    means, whose `load` is None. Each of `sweeps` has its `values`, `figures` as designs ×
    subjects × values, and the `changes` at which two designs swap places for a subject.
    """
    budget = budget or Budget()
    work = _Comparison(designs, budget, cache)
    sweeps = []
    for i, (name, value) in enumerate(work.values.items()):
        ceiling = 1.0 if name in work.probabilities else np.inf
        points = np.geomspace(value / factor, min(value * factor, ceiling), _POINTS)
        figures = work.figures(name, points)
        changes = list(work.changes(name, points, figures))
        unit = "factor" if name == TOGETHER else "probability" if ceiling == 1 else "rate per hour"
        sweeps.append(
            {
                "name": name,
                "value": value,
                "unit": unit,
                "values": points.tolist(),
                "figures": figures.tolist(),
                "clipped": name == TOGETHER and work.largest * factor > 1,
                "changes": sorted(changes, key=lambda change: change["value"]),
            }
        )
        budget.report((i + 1) / len(work.values))
    now = work.figures(TOGETHER, np.ones(1))[..., 0].T.tolist()
    return {
        "designs": list(designs),
        "factor": factor,
        "subjects": [
            {"load": load, "quantity": quantity, "figures": figures}
            for (quantity, load), figures in zip(work.subjects, now, strict=True)
        ],
        "sweeps": sweeps,
        "not_swept": work.not_swept,
        "averaged": any(any(response.averaged) for response in work.responses),
    }


class _Comparison:
    def __init__(
        self,
        designs: Mapping[str, tuple[Network, Study]],
        budget: Budget,
        cache: DiagramCache | None,
    ) -> None:
        self.budget = budget
        spellings = [{name_key(n): n for n in network.loads} for network, _ in designs.values()]
        shared = [key for key in spellings[0] if all(key in each for each in spellings)]
        if len(designs) < 2 or not shared:
            message = "A comparison needs two or more networks with a load of the same name."
            raise InputError(Problem("comparison", message))
        loads = [None, *(spellings[0][key] for key in shared)]
        self.subjects = [(quantity, load) for quantity in QUANTITIES for load in loads]
        self.responses = [
            Response(
                _with_typed_sets(network, study),
                [event(spelling[key]) for event in QUANTITIES.values() for key in shared],
                budget,
                cache,
            )
            for (network, study), spelling in zip(designs.values(), spellings, strict=True)
        ]
        self.sets = {name: v for response in self.responses for name, v in response.sets.items()}
        generic = {name for _, study in designs.values() for name in study.generic_sets}
        typed = sorted(self.sets.keys() - generic, key=lambda name: (-self.sets[name], name))
        swept = [name for name in self.sets if name in generic] + typed[:_MOST_TYPED]
        self.values = {TOGETHER: 1.0} | {name: self.sets[name] for name in swept if self.sets[name]}
        self.not_swept = [name for name in self.sets if name not in self.values]
        self.probabilities = {
            name
            for response in self.responses
            for name in response.sets
            if response.study.generic_sets[name].probability is not None
        }
        self.largest = max((self.sets[name] for name in self.probabilities), default=0.0)

    def figures(self, name: str, points: Array) -> Array:
        """designs × subjects × points"""
        moved = {name: points}
        if name == TOGETHER:
            moved |= {other: value * points for other, value in self.sets.items()}
        found = np.array([r.at(moved, self.budget.part(1)).figures.T for r in self.responses])
        found = found.reshape(len(found), len(QUANTITIES), -1, len(points))
        with_means = np.concatenate([found.mean(axis=2, keepdims=True), found], axis=2)
        return with_means.reshape(len(found), -1, len(points))

    def changes(self, name: str, points: Array, figures: Array) -> Iterator[dict[str, Any]]:
        for pair in combinations(range(len(figures)), 2):
            first, second = figures[list(pair)]
            gaps = np.where(abs(first - second) > _TIE * (first + second), first - second, 0.0)
            for subject, gap in enumerate(gaps):
                if gap.min() < 0 < gap.max():
                    height = partial(self._gap, name, pair, subject)
                    better = int(gap[gap != 0][0] > 0)
                    for value in crossings(height, points, gap, 0.0):
                        sides = {"below": pair[better], "above": pair[1 - better]}
                        yield {"subject": subject, "value": value, **sides}
                        better = 1 - better

    def _gap(self, name: str, pair: tuple[int, int], subject: int, points: Array) -> Array:
        first, second = self.figures(name, points)[list(pair), subject]
        return first - second


def _with_typed_sets(network: Network, study: Study) -> Study:
    """A number that is typed for several like items is swept as if it were a generic set."""
    sets, generic = dict(study.sets), dict(study.generic_sets)
    kinds = dict.fromkeys(network.nodes, "Junctions") | dict.fromkeys(network.links, "Links")
    kinds |= dict.fromkeys(network.sources, "Sources") | dict.fromkeys(network.loads, "Loads")
    for name, item in network.items.items():
        verbs = {"fails": "fail", "fails alone": "fail", "dips": "dip"}
        verbs |= {f"fails after {other}": "fail after another" for other in item.given}
        for words, verb in verbs.items():
            event, kind = event_of(name, words), kinds[name]
            value = study.values.get(event)
            if event not in sets and isinstance(value, Fixed):
                sets[event] = f"{kind} that {verb} with {value.probability:.12g}"
                generic[sets[event]] = GenericSet(sets[event], value.probability)
    return replace(study, sets=sets, generic_sets=generic)
