"""Variables that work or fail, and the factors that tie each to its inputs.

A message is a pair of weights, for working and for failed. Both are always summed, and neither is
found as one minus the other, so that very small figures keep their digits.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from reliability.logic.events import Array
from reliability.logic.model import Gate, Model, Op


@dataclass(frozen=True, eq=False)
class Table:
    """A conditional table: `fails` has an axis for each input, 0 for working and 1 for failed."""

    inputs: tuple[str, ...]
    fails: Array
    title: str = "table"

    @cached_property
    def _weights(self) -> Array:
        return np.stack([1 - self.fails, self.fails])

    def messages(self, incoming: Array) -> Array:
        """From a message of the factor's own variable and of each input, one back to each."""
        # The weights of all later variables together, in the order of the table's cells.
        later = [np.ones(1)]
        for message in incoming[:0:-1]:
            later.append(np.outer(message, later[-1]).ravel())
        outgoing, rest = np.empty_like(incoming), self._weights
        for i, message in enumerate(incoming):
            rest = rest.reshape(2, -1)
            outgoing[i] = rest @ later.pop()
            rest = message @ rest
        return outgoing


@dataclass(frozen=True, eq=False)
class Count:
    """A gate too wide for a table: `fails[n]` is its output when n of its inputs have failed."""

    inputs: tuple[str, ...]
    fails: Array
    title: str

    def messages(self, incoming: Array) -> Array:
        shares = incoming[1:] / incoming[1:].sum(axis=1, keepdims=True)
        weights = np.stack([1 - self.fails, self.fails])
        # `counts[i][n]`: the weight with which n of the first i inputs have failed.
        counts = [np.ones(1)]
        for share in shares:
            counts.append(np.convolve(counts[-1], share))
        outgoing, rest = np.empty_like(incoming), incoming[0] @ weights
        outgoing[0] = weights @ counts.pop()
        for i in reversed(range(len(shares))):
            before = counts.pop()
            outgoing[i + 1] = before @ rest[:-1], before @ rest[1:]
            rest = shares[i, 0] * rest[:-1] + shares[i, 1] * rest[1:]
        return outgoing


@dataclass(frozen=True)
class FactorGraph:
    """Each variable has one factor of its own, which a primary event's probability is too."""

    factors: Mapping[str, Table | Count]
    # Plain words for the variables that the graph made, which are no events of the study.
    labels: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def neighbours(self) -> dict[str, list[str]]:
        """For each variable, those whose factors it is joined to, its own first."""
        found = {name: [name] for name in self.factors}
        for name, factor in self.factors.items():
            for each in factor.inputs:
                found[each].append(name)
        return found

    @cached_property
    def pieces(self) -> list[list[str]]:
        """The connected pieces. In each, a factor follows one that it shares a variable with."""
        found, seen, crossed = [], set(), set()
        for start in self.factors:
            if start in seen:
                continue
            seen.add(start)
            found.append(piece := [start])
            for name in piece:
                for variable in (name, *self.factors[name].inputs):
                    if variable not in crossed:
                        crossed.add(variable)
                        new = [n for n in dict.fromkeys(self.neighbours[variable]) if n not in seen]
                        seen.update(new)
                        piece += new
        return found

    @cached_property
    def loops(self) -> int:
        """How many edges must be cut to leave no loop."""
        links = sum(len(factor.inputs) for factor in self.factors.values())
        return links - len(self.factors) + len(self.pieces)

    @cached_property
    def feeds_back(self) -> bool:
        """Whether some variable rests on itself, and not merely twice on another."""
        model = Model({name: Gate(Op.OR, each.inputs) for name, each in self.factors.items()})
        return any(map(model.is_loop, model.groups))
