"""Sure lower and upper bounds, for a diagram that has gaps where modules were too large."""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from reliability.bdd import Budget, evaluate
from reliability.bdd.assembly import Assembly, Gap
from reliability.bdd.jit import Floats
from reliability.bdd.order import by_gravity, by_influence, nearest_first, smallest_first
from reliability.bdd.program import lower
from reliability.bdd.sweep import LOWER, UPPER, Sweep
from reliability.errors import TooLargeError

_CLOSE_ENOUGH = 1e-3
_ROUNDING = 1e-9  # far more than a million roundings can add up to
_FIRST_WIDTH = 16


def bound(built: Assembly, p: Floats, budget: Budget) -> tuple[Floats, NDArray[np.bool_]]:
    """The lower and upper figure of each root, and whether it is exact.

    The budget goes on narrowing the gaps. With none, they are bounded gate by gate.
    """
    done = len(p) + 1
    ends = np.empty((2 * len(built.nodes), 2))
    ends[:2] = [[0.0], [1.0]]
    ends[2 : 2 * done : 2], ends[3 : 2 * done : 2] = p[:, None], 1 - p[:, None]
    unsure = np.zeros(len(built.nodes), np.bool_)
    for i, gap in enumerate(built.gaps):
        edges = np.array([gap.outputs[root] for root in gap.open])
        evaluate.fill_bounds(built.nodes, done, int(edges[0] >> 1), ends, unsure)
        leaves = np.array(gap.leaves)
        given = np.stack([ends[leaves], ends[leaves ^ 1]], axis=1)
        found = _bound_gap(gap, given, budget.part(1 / (len(built.gaps) - i)))
        ends[edges], ends[edges ^ 1], unsure[edges >> 1] = found[:, 0], found[:, 1], True
        done = int(edges[-1] >> 1) + 1
    evaluate.fill_bounds(built.nodes, done, len(built.nodes), ends, unsure)
    figures, exact = ends[built.roots], ~unsure[built.roots >> 1]
    figures[~exact] *= 1 - _ROUNDING, 1 + _ROUNDING
    return np.minimum(figures, 1.0), exact


def _bound_gap(gap: Gap, leaves: Floats, budget: Budget) -> Floats:
    found = np.tile([0.0, 1.0], (len(gap.open), 2, 1))

    def start(order: list[int]) -> Sweep:
        return Sweep(lower(gap.graph, order, budget, upwards=False), leaves)

    def narrow(sweep: Sweep, width: int) -> float:
        bounds = sweep.run(gap.open[0], width, budget)
        found[0, :, LOWER] = np.maximum(found[0, :, LOWER], bounds[:, LOWER])
        found[0, :, UPPER] = np.minimum(found[0, :, UPPER], bounds[:, UPPER])
        return _spread(bounds)

    with suppress(TooLargeError):
        found = start(smallest_first(gap.graph)).gate_by_gate()[gap.open]
        # Try each order on a few cases, and go on with the best.
        best, least = None, np.inf
        for rule in nearest_first, by_influence, by_gravity:
            budget.check()
            sweep = start(rule(gap.graph))
            if (spread := narrow(sweep, _FIRST_WIDTH)) < least:
                best, least = sweep, spread
        width = 4 * _FIRST_WIDTH
        widest = budget.memory_bytes / 4 / (4 * len(leaves) + 400)
        while best and width < widest and _spread(found[0]) > _CLOSE_ENOUGH:
            budget.check()
            narrow(best, width)
            width *= 4
    return found


def _spread(bounds: Floats) -> float:
    """The width as a share of the smaller of P(true) and P(false)."""
    low, high = bounds[bounds[:, UPPER].argmin()].tolist()
    return (high - low) / high if high else 0.0
