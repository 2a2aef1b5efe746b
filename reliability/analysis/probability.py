"""The probability of events: exact where the budget allows, and between sure bounds where not."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import isclose
from typing import Any, Literal

import numpy as np

from reliability.analysis.bounds import bound
from reliability.bdd import Budget, Diagram, DiagramCache
from reliability.bdd.assembly import Assembly
from reliability.bdd.graph import Graph, from_circuit
from reliability.bdd.jit import Floats
from reliability.errors import InputError, Problem, TooLargeError
from reliability.logic.circuit import ALWAYS, NEVER, Circuit
from reliability.logic.loops import negates_a_loop, to_circuit
from reliability.logic.model import Formula, Model

__all__ = ["Figure", "quantify", "value_array"]

# Shares of the time: what is used at all, what the exact diagram of one root may take of its
# turn, and what the joint diagram of several may take before each gets a turn.
_USABLE, _EXACT_SHARE, _JOINT_SHARE = 0.9, 0.7, 0.5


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
    budget = (budget or Budget()).part(_USABLE)
    with suppress(TooLargeError):
        if model.shortcut and (found := model.shortcut(roots, budget.part(_EXACT_SHARE))):
            chances = found.probabilities(value_array(found.variables, values))
            return [Figure(chance, "exact", chance, chance) for chance in chances.tolist()]
    try:
        circuit, literals = to_circuit(model, roots, budget)
    except TooLargeError:
        # Under a negation, too seldom below does not mean too seldom above.
        if negates_a_loop(model, roots):
            raise
        rough = [to_circuit(model, roots, budget, start) for start in (NEVER, ALWAYS)]
    else:
        return _quantify(circuit, literals, values, budget, cache)
    lower = _quantify(*rough[0], values, budget.part(0.5), cache)
    return list(map(_between, lower, _quantify(*rough[1], values, budget, cache)))


def _between(low: Figure, high: Figure) -> Figure:
    if low.method == high.method == "exact" and isclose(low.lower, high.upper, rel_tol=1e-13):
        return high
    return Figure(high.upper, "bounds", low.lower, high.upper)


def _quantify(
    circuit: Circuit,
    literals: list[int],
    values: Mapping[str, float],
    budget: Budget,
    cache: DiagramCache | None,
) -> list[Figure]:
    p = value_array(list(circuit.primary), values)
    alone = len(set(literals)) == 1 and not ((p == 0) | (p == 1)).any()
    share = _EXACT_SHARE if alone else _JOINT_SHARE
    built = (cache or DiagramCache()).assembly(circuit, literals, budget.part(share))
    if not built.gaps:
        chances = Diagram(tuple(circuit.primary), built.nodes, built.roots, False).probabilities(p)
        return [Figure(chance, "exact", chance, chance) for chance in chances.tolist()]
    figures = dict(zip(literals, _figures(built, p, budget.part(alone)), strict=True))
    del built
    if not alone and budget.remaining():
        # One root without the others, and without events that are certain, is often far smaller.
        hard = [literal for literal, figure in figures.items() if figure.method != "exact"]
        graph = from_circuit(circuit, hard, p.tolist())
        for i, (literal, root) in enumerate(zip(hard, graph.roots, strict=True)):
            if not budget.remaining():
                break
            turn = budget.part(1 / min(i + 2, len(hard) - i))
            figures[literal] = _narrower(figures[literal], _by_itself(graph, root, p, turn))
    return [figures[literal] for literal in literals]


def _by_itself(graph: Graph, root: int, p: Floats, budget: Budget) -> Figure:
    if root >> 1 <= graph.leaves:
        chance = float(p[(root >> 1) - 1]) if root >> 1 else 0.0
        chance = 1 - chance if root & 1 else chance
        return Figure(chance, "exact", chance, chance)
    leaves, gates = graph.below([root >> 1])
    built = Assembly(graph.part(leaves, gates, [root]), budget.part(_EXACT_SHARE))
    return _figures(built, p[np.array(leaves) - 1], budget)[0]


def _figures(built: Assembly, p: Floats, budget: Budget) -> list[Figure]:
    ends, exact = bound(built, p, budget)
    return [
        Figure(upper, "exact" if sure else "bounds", lower, upper)
        for (lower, upper), sure in zip(ends.tolist(), exact.tolist(), strict=True)
    ]


def _narrower(old: Figure, new: Figure) -> Figure:
    if new.method == "exact":
        return new
    upper = min(old.upper, new.upper)
    return Figure(upper, "bounds", max(old.lower, new.lower), upper)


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
