"""A compiled model: one array of nodes that any set of probabilities can be run through."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reliability.bdd import evaluate
from reliability.bdd.jit import Floats, Ints

__all__ = ["Conditionals", "Diagram"]

_LANES = 128
_BATCH_BYTES = 100_000_000


class Conditionals(NamedTuple):
    """For each variable, the probability of a root given that it has, or has not, occurred."""

    p1: Floats
    p0: Floats


@dataclass(frozen=True, eq=False)
class Diagram:
    """Node 0 is false, node i + 1 is variable i, and every other node follows those it needs."""

    variables: tuple[str, ...]
    nodes: Ints
    roots: Ints
    coherent: bool  # the logic has no negation

    def probabilities(self, p: ArrayLike) -> Floats:
        """One figure for each root; or for samples × variables, samples × roots."""
        samples = np.require(p, np.float64, ["C", "W"])
        if samples.ndim == 1:
            return np.minimum(self.chances(samples)[self.roots], 1.0)
        self._check(samples, 2)
        first = len(self.variables) + 1
        own = np.union1d(np.arange(2 * first), self.roots)
        rows = np.full(2 * len(self.nodes), -1, np.int32)
        rows[own] = np.arange(len(own))
        count = evaluate.assign_rows(self.nodes, first, rows, len(own), np.empty_like(rows))
        lanes = max(1, min(_LANES, len(samples), _BATCH_BYTES // (8 * count)))
        out = np.empty((len(samples), len(self.roots)))
        evaluate.fill_many(self.nodes, self.roots, rows, samples, np.empty((count, lanes)), out)
        return out

    def conditionals(self, p: ArrayLike, root_index: int = 0) -> Conditionals:
        """P1 and P0 for every variable, in one pass and without subtraction."""
        p1, p0, _ = self.sensitivities(p, root_index)
        return Conditionals(p1, p0)

    def sensitivities(self, p: ArrayLike, root_index: int = 0) -> tuple[Floats, Floats, Floats]:
        """P1, P0 and P1 − P0, which keeps its digits where the two are close."""
        chance, root = self.chances(p), int(self.roots[root_index])
        first = len(self.variables) + 1
        out = np.zeros((first, 3))
        out[:, :2] = chance[root]
        evaluate.condition(self.nodes, first, root, chance, out)
        slopes = np.maximum(out[1:, 2], 0.0) if self.coherent else out[1:, 2]
        return np.minimum(out[1:, 0], 1.0), np.minimum(out[1:, 1], 1.0), slopes

    def chances(self, p: ArrayLike) -> Floats:
        """The probability of every edge. That of `roots[i] ^ 1` is P(root i does not occur)."""
        values = np.asarray(p, np.float64)
        self._check(values, 1)
        first = len(self.variables) + 1
        chance = np.empty(2 * len(self.nodes))
        chance[:2] = 0.0, 1.0
        chance[2 : 2 * first : 2], chance[3 : 2 * first : 2] = values, 1.0 - values
        evaluate.fill(self.nodes, first, chance)
        return chance

    def _check(self, p: Floats, dimensions: int) -> None:
        if p.ndim != dimensions or p.shape[-1] != len(self.variables):
            raise ValueError(f"Expected {len(self.variables)} probabilities, not shape {p.shape}.")
        if p.size and not (p.min() >= 0 and p.max() <= 1):
            raise ValueError("Every probability must be a number from 0 to 1.")
