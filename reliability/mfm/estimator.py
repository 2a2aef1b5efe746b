"""The input reliability estimator: a function's own failure rate and availability, from a log."""

import math
from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from scipy.special import betaincinv, gammainc, gammaincinv

from reliability.logic.events import Fixed, Rate, Repairable, Tested
from reliability.logic.study import Study
from reliability.mfm.alarms import OUT
from reliability.mfm.log import Analyser, History
from reliability.mfm.logic import failure_of
from reliability.mfm.model import FlowModel

__all__ = ["Estimate", "Tally", "estimate", "prior_of", "tally"]

# A consequence may be logged this long before its cause.
SETTLE_SECONDS = 60.0
FEW_FAILURES = 5
LEVEL = 0.9
# The design value weighs as much as half a failure, unless its error factor says more.
_LEAST_SHAPE = 0.5
_SURPRISE = 0.01
_HOUR = 3600.0


@dataclass
class Tally:
    failures: int = 0  # primary ones
    hours: float = 0.0  # in which one would have been told from a consequence
    repairs: int = 0
    down_hours: float = 0.0
    alarms: int = 0  # all, consequences too

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(**{key: value + vars(other)[key] for key, value in vars(self).items()})


def tally(model: FlowModel, history: History) -> dict[str, Tally]:
    """For each function that the log names."""
    analyse = Analyser(model, history)
    hours = (history.end - history.start) / _HOUR
    found = {name: Tally(hours=hours) for name in model.items if name in history.measured}
    steps = ((time, analyse(standing).masked) for time, standing in history.changes())
    for (start, masked), (end, _) in pairwise([*steps, (history.end, frozenset())]):
        for name in masked & history.measured:
            found[name].hours = max(0.0, found[name].hours - (end - start) / _HOUR)
    starts = [spell.start for spell in history.spells]
    outages, counted = _outages(history), set()
    for time, standing in history.changes():
        if not (begun := [a for a, start in standing.items() if start == time and a.word != OUT]):
            continue
        soon = history.spells[
            bisect_right(starts, time) : bisect_right(starts, time + SETTLE_SECONDS)
        ]
        primary = analyse({alarm: start for start, _, alarm in reversed(soon)} | standing).primary
        old = {alarm: start for alarm, start in standing.items() if start < time - SETTLE_SECONDS}
        for alarm in begun:
            name, outage = alarm.function, outages[time, alarm]
            found[name].alarms += 1
            # What stands when the log opens did not begin in its time.
            is_seen = time > history.start and name not in analyse(old).masked
            if is_seen and alarm in primary and (name, outage[0]) not in counted:
                counted.add((name, outage[0]))
                down = (min(outage[1], history.end) - outage[0]) / _HOUR
                found[name] += Tally(1, 0, outage[1] <= history.end, down)
    return found


def _outages(history: History) -> dict[tuple, list[float]]:
    """By each spell's start and alarm: the unbroken time in which its function had any alarm."""
    latest: dict[str, list[float]] = defaultdict(lambda: [-math.inf, -math.inf])
    found = {}
    for start, end, alarm in history.spells:
        if start > latest[alarm.function][1]:
            latest[alarm.function] = [start, end]
        outage = found[start, alarm] = latest[alarm.function]
        outage[1] = max(outage[1], end)
    return found


class Prior(NamedTuple):
    rate: float
    shape: float = _LEAST_SHAPE
    repair_hours: float | None = None


def prior_of(study: Study, name: str) -> Prior | None:
    """The design value. A plain probability is read as that of failing within the mission."""
    value = study.values.get(event := failure_of(name))
    rate = value.per_hour if isinstance(value, Rate | Repairable | Tested) else 0.0
    if isinstance(value, Fixed) and value.probability < 1 and study.mission_hours:
        rate = -math.log1p(-value.probability) / study.mission_hours
    factor = study.generic_sets[study.sets[event]].error_factor if event in study.sets else None
    spread = math.expm1(min(math.log(factor) / 1.645, 3) ** 2) if factor else 0
    shape = max(_LEAST_SHAPE, 1 / spread) if spread else _LEAST_SHAPE
    repair = value.repair_hours if isinstance(value, Repairable) else None
    return Prior(rate, shape, repair) if rate else None


@dataclass(frozen=True)
class Estimate:
    """Rates are per hour, and each interval is a credible one of `LEVEL`."""

    rate: float
    interval: tuple[float, float]
    repair_hours: float | None
    unavailability: float | None
    unavailability_interval: tuple[float, float] | None
    too_few: bool
    # The log has far more failures than the design value allows, so that was set aside.
    contradicts_design: bool


def estimate(seen: Tally, prior: Prior | None = None) -> Estimate | None:
    """A gamma posterior, from the prior or else from Jeffreys's. None with nothing to go on.

    >>> round(estimate(Tally(failures=20, hours=10_000)).rate, 5)
    0.00205
    """
    if not seen.hours:
        return None
    expected = prior.rate * seen.hours if prior else 0.0
    contradicts = bool(prior and seen.failures and gammainc(seen.failures, expected) < _SURPRISE)
    shape, hours = seen.failures + _LEAST_SHAPE, seen.hours
    if prior and not contradicts:
        shape, hours = seen.failures + prior.shape, seen.hours + prior.shape / prior.rate
    tails = (1 - LEVEL) / 2, (1 + LEVEL) / 2
    low, high = (float(gammaincinv(shape, tail)) / hours for tail in tails)
    repairs, down = float(seen.repairs), seen.down_hours
    if prior and prior.repair_hours:
        repairs, down = repairs + _LEAST_SHAPE, down + _LEAST_SHAPE * prior.repair_hours
    repair = share = span = None
    if repairs and down:
        repair = down / repairs
        share = shape * repair / (hours + shape * repair)
        # The ratio of two gamma variables, λ / μ, follows from a beta variable.
        a, b = (float(betaincinv(shape, repairs, tail)) for tail in tails)
        span = a * down / (a * down + (1 - a) * hours), b * down / (b * down + (1 - b) * hours)
    few = seen.failures < FEW_FAILURES
    return Estimate(shape / hours, (low, high), repair, share, span, few, contradicts)
