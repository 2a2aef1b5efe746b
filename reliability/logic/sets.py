"""Generic sets: one value that many primary events share."""

import math
from dataclasses import dataclass

from reliability.logic.events import EventModel, Fixed, Rate, Repairable, Tested

__all__ = ["GenericSet"]


@dataclass(frozen=True, slots=True)
class GenericSet:
    """Members fail independently but share the value. `events` holds names and `*` patterns."""

    name: str
    probability: float | None = None
    rate_per_hour: float | None = None
    repair_hours: float | None = None
    test_interval_hours: float | None = None
    error_factor: float | None = None
    source: str = ""
    events: tuple[str, ...] = ()
    # Around the probability or the rate, for fuzzy fault trees.
    low: float | None = None
    high: float | None = None

    @property
    def has_value(self) -> bool:
        return self.probability is not None or self.rate_per_hour is not None

    def model(self) -> EventModel:
        """The event model of each member. A set with no value has none, and raises ValueError."""
        if self.probability is not None:
            return Fixed(self.probability)
        if self.rate_per_hour is None:
            raise ValueError(f"The generic set {self.name} has no value.")
        if self.repair_hours is not None:
            return Repairable(self.rate_per_hour, self.repair_hours)
        if self.test_interval_hours is not None:
            return Tested(self.rate_per_hour, self.test_interval_hours)
        return Rate(self.rate_per_hour)

    def faults(self) -> dict[str, str]:
        """What is wrong, by field. To have no value yet is not a fault."""
        found = {}
        if not self.name.strip():
            found["name"] = "A generic set needs a name."
        if self.probability is not None and not 0 <= self.probability <= 1:
            found["probability"] = f"A probability lies between 0 and 1, not {self.probability:g}."
        if (rate := self.rate_per_hour) is not None:
            if not 0 <= rate < math.inf:
                found["rate_per_hour"] = f"A rate is 0 or more, not {rate:g}."
            elif self.probability is not None:
                found["rate_per_hour"] = "Give a probability or a rate, not both."
        for field, words, hours in (
            ("repair_hours", "A repair time", self.repair_hours),
            ("test_interval_hours", "A test interval", self.test_interval_hours),
        ):
            if hours is None:
                continue
            if not 0 < hours < math.inf:
                found[field] = f"{words} is more than 0 hours, not {hours:g}."
            elif rate is None:
                found[field] = f"{words} needs a rate per hour beside it."
        if self.repair_hours is not None and self.test_interval_hours is not None:
            found.setdefault(
                "test_interval_hours", "Give a repair time or a test interval, not both."
            )
        if self.error_factor is not None and not 1 <= self.error_factor < math.inf:
            found["error_factor"] = f"An error factor is 1 or more, not {self.error_factor:g}."
        return found

    def range_faults(self) -> dict[str, str]:
        """What is wrong with `low` and `high`. Apart from `faults`: a sweep may leave the range."""
        value = self.rate_per_hour if self.probability is None else self.probability
        if self.low is None and self.high is None:
            return {}
        if self.low is None or self.high is None or value is None:
            field = "low" if self.high is None else "high"
            return {field: "Give a low and a high value together, beside a probability or a rate."}
        if not 0 <= self.low <= value:
            return {"low": f"The low value lies from 0 to {value:g}, not at {self.low:g}."}
        if self.high < value:
            return {"high": f"The high value is {value:g} or more, not {self.high:g}."}
        if self.probability is not None and self.high > 1:
            return {"high": f"A probability lies between 0 and 1, not {self.high:g}."}
        return {}
