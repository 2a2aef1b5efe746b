"""Event models: the probability of a primary event as a function of time."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MISSION_HOURS = 8760.0


class EventModel(Protocol):
    def at(self, hours: Array) -> Array:
        """The probability that the event has occurred at each of these times."""


@dataclass(frozen=True, slots=True)
class Fixed:
    probability: float

    def at(self, hours: Array) -> Array:
        return np.full_like(hours, self.probability)


@dataclass(frozen=True, slots=True)
class Rate:
    per_hour: float

    def at(self, hours: Array) -> Array:
        return -np.expm1(-self.per_hour * hours)


@dataclass(frozen=True, slots=True)
class Repairable:
    per_hour: float
    repair_hours: float

    def at(self, hours: Array) -> Array:
        total = self.per_hour + 1 / self.repair_hours
        return -np.expm1(-total * hours) * self.per_hour / total


@dataclass(frozen=True, slots=True)
class Tested:
    per_hour: float
    interval_hours: float

    def at(self, hours: Array) -> Array:
        return -np.expm1(-self.per_hour * np.mod(hours, self.interval_hours))
