"""Fuzzy probabilities, failure possibilities, and the operators H and G.

The operators work on log odds, where each is one sum that keeps its digits and takes 0 and 1.
"""

import math
from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reliability.logic.events import Array

_TABLE_1 = ((3, 2.0), (5, 2.5), (10, 3.0), (math.inf, 3.5))


class Triangle(NamedTuple):
    """A fuzzy probability."""

    low: float
    mean: float
    high: float

    @property
    def k(self) -> float:
        """Its fuzziness."""
        pairs = (self.mean, self.low), (self.high, self.mean)
        return max(1 if a == b else a / b if b else math.inf for a, b in pairs)

    @property
    def m(self) -> float:
        # A ratio of exactly 3 as typed may come out a hair above it.
        return next(m for most, m in _TABLE_1 if self.k <= most * (1 + 1e-12))

    def fault(self) -> str:
        if self.low > self.mean:
            return f"The low value, {self.low:g}, is above the mean, {self.mean:g}."
        if self.high < self.mean:
            return f"The high value, {self.high:g}, is below the mean, {self.mean:g}."
        return ""


class Possibility(NamedTuple):
    """Its membership is 1 / (1 + 20 |x − centre|^m)."""

    centre: float
    m: float

    def cuts(self, levels: Array) -> Array:
        """The low ends and the high ends, as two rows."""
        with np.errstate(divide="ignore", over="ignore"):
            spread = ((1 / levels - 1) / 20) ** (1 / self.m)
        return np.clip([self.centre - spread, self.centre + spread], 0, 1)


def centre_of(mean: float, scale: float, exponent: float) -> float:
    """The paper's equation 3, whose K is `scale`.

    >>> round(centre_of(0.0396, 0.715, 2.5), 3)
    0.498
    """
    return 1 / (1 + (scale * abs(math.log10(mean))) ** exponent) if mean else 0.0


def log_odds(x: ArrayLike) -> Array:
    values = np.asarray(x, dtype=float)
    with np.errstate(divide="ignore"):
        return np.log(values) - np.log1p(-values)


def from_log_odds(odds: Array) -> Array:
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(-odds))


def both(inputs: Iterable[Array]) -> Array:
    """H, the AND."""
    return -3 * _log_sum(odds / -3 for odds in inputs)


def either(inputs: Iterable[Array]) -> Array:
    """G, the OR."""
    return _log_sum(3 * odds for odds in inputs) / 3


def _log_sum(terms: Iterable[Array]) -> Array:
    return reduce(np.logaddexp, terms, np.array(-np.inf))
