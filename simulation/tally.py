"""What histories add up to. It is all whole numbers, so the order of adding does not matter."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

POINTS = 101  # of a curve, from time 0 to the mission time
KEPT = 2000  # histories for each top event, from which its sequences are counted
FIRST_LOOK = 1000
_Z = 1.959964


@dataclass
class Tally:
    """For each top event: how many histories it ended up to each point since the one before,
    and the first of those histories, each as its number followed by its sequence."""

    histories: int
    counts: np.ndarray
    examples: list[list[list[int]]]

    @classmethod
    def empty(cls, tops: int) -> "Tally":
        return cls(0, np.zeros((tops, POINTS), np.int64), [[] for _ in range(tops)])

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Tally":
        return cls(data["histories"], np.array(data["counts"], np.int64), data["examples"])

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {"counts": self.counts.tolist()}

    def __add__(self, other: "Tally") -> "Tally":
        pairs = zip(self.examples, other.examples, strict=True)
        examples = [sorted(ours + theirs)[:KEPT] for ours, theirs in pairs]
        return Tally(self.histories + other.histories, self.counts + other.counts, examples)

    def precision(self) -> float:
        """The widest 95% half-width among the top events, as a share of its probability."""
        rarest = int(self.counts.sum(axis=1).min())
        if not rarest:
            return math.inf
        return _Z * math.sqrt(max(1, self.histories - rarest) / self.histories / rarest)

    def goal(self, most: int, precision: float | None) -> int:
        """How many histories there should be at the next look. If no more than now, it is done.

        The looks depend on the counts alone, so a run stops alike however it is split.
        """
        if not precision:
            return most
        if not self.histories:
            return min(most, FIRST_LOOK)
        if self.precision() <= precision:
            return self.histories
        growth = min(8.0, max(1.1, 1.02 * (self.precision() / precision) ** 2))
        return min(most, math.ceil(growth * self.histories))
