"""Minimal cut sets: the smallest sets of primary events that bring about a top event."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from reliability.analysis.probability import value_array
from reliability.bdd import Budget, DiagramCache
from reliability.bdd.family import Family
from reliability.bdd.jit import Floats
from reliability.bdd.zdd import minimal_sets
from reliability.logic.model import Formula, Model

__all__ = ["CutSet", "CutSets", "cut_sets"]

_NEGATION = (
    "The logic has NOT or XOR gates. Each cut set brings about the top event while no other "
    "primary event has occurred. Events that must not occur are left out of it, and of its "
    "probability."
)


@dataclass(frozen=True, slots=True)
class CutSet:
    events: tuple[str, ...]
    probability: float  # that all the events occur

    def as_json(self) -> dict[str, Any]:
        return {"events": list(self.events), "probability": self.probability}


@dataclass(frozen=True, slots=True)
class CutSets:
    """Counts are exact and nothing is truncated. The two sums approximate the top probability."""

    count: int
    by_order: dict[int, int]
    largest: tuple[CutSet, ...]  # the most probable first
    single_points: tuple[CutSet, ...]  # every cut set of one event, the most probable first
    rare_event: float  # the sum over all cut sets, which may pass 1
    upper_bound: float  # 1 − ∏(1 − p) over all cut sets
    note: str  # what negation means for the sets; empty without it

    def as_json(self) -> dict[str, Any]:
        rare_event = self.rare_event if math.isfinite(self.rare_event) else "inf"
        return {
            "count": self.count,
            "by_order": {str(order): count for order, count in self.by_order.items()},
            "largest": [cut_set.as_json() for cut_set in self.largest],
            "single_points": [cut_set.as_json() for cut_set in self.single_points],
            "rare_event": {"probability": rare_event, "method": "approximate"},
            "upper_bound": {"probability": self.upper_bound, "method": "approximate"},
            "note": self.note,
        }


def cut_sets(
    model: Model,
    root: Formula,
    values: Mapping[str, float],
    n: int,
    budget: Budget | None = None,
    cache: DiagramCache | None = None,
) -> CutSets:
    """Count the minimal cut sets, and list the `n` most probable. Raises `TooLargeError`.

    A root that cannot occur has no cut set. One that occurs with no failure has the empty set.
    """
    budget = budget or Budget()
    diagram = (cache or DiagramCache()).diagram(model, [root], budget)
    p = value_array(diagram.variables, values)
    family = Family(*minimal_sets(diagram, budget), len(p))

    def named(sets: list[list[int]]) -> tuple[CutSet, ...]:
        found = (
            CutSet(tuple(sorted(diagram.variables[i] for i in members)), _product(p, members))
            for members in sets
        )
        return tuple(sorted(found, key=lambda s: (-s.probability, len(s.events), s.events)))

    by_order = family.count_by_size(budget)
    return CutSets(
        count=sum(by_order.values()),
        by_order=by_order,
        largest=named(family.most_probable(p, n, budget)),
        single_points=named([[variable] for variable in family.singles()]),
        rare_event=family.total(p),
        upper_bound=_upper_bound(family, p, budget),
        note="" if diagram.coherent else _NEGATION,
    )


def _product(p: Floats, members: list[int]) -> float:
    # Sorted, so that sets with the same values tie exactly.
    return math.prod(sorted(p[members].tolist()), start=1.0)


def _upper_bound(family: Family, p: Floats, budget: Budget) -> float:
    """By the series −ln(1 − x) = x + x²/2 + …, each term of which is one walk over the ZDD."""
    total = family.total(p)
    if total > 40:  # The product is below exp(−40), which rounds away.
        return 1.0
    # Past one half the series is slow, so the few sets that may lie there are taken one by one.
    likely = [_product(p, members) for members in family.most_probable(p, int(2 * total), budget)]
    if 1.0 in likely:
        return 1.0
    logarithm = sum(-math.log1p(-x) for x in likely)
    for k in range(1, 60):
        budget.check()
        term = (family.total(p**k) - sum(x**k for x in likely)) / k
        logarithm += term
        if term <= 1e-16 * logarithm:
            break
    return -math.expm1(-logarithm)
