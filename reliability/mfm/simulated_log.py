"""A log made up from known rates, with knock-on alarms, for examples and for trials."""

import random
from collections.abc import Mapping
from datetime import datetime, timedelta

from reliability.logic.events import Repairable
from reliability.mfm.alarms import failure_alarm
from reliability.mfm.log import Entry
from reliability.mfm.model import FlowModel
from reliability.mfm.propagation import lost_through

__all__ = ["simulate_log"]

_LONGEST_DELAY = 20  # seconds, of a knock-on alarm


def simulate_log(
    model: FlowModel, rates: Mapping[str, Repairable], start: datetime, hours: float, seed: int
) -> list[Entry]:
    """The functions in `rates` fail and are repaired independently, and they alone have alarms.

    One alarms when it fails, when a condition is lost, or when nothing flows to it any more.
    """
    draw, steps = random.Random(seed), []
    for name, law in rates.items():
        now = 0.0
        while (now := now + draw.expovariate(law.per_hour)) < hours:
            steps.append((now, name))
            now += draw.expovariate(1 / law.repair_hours)
            steps += [(now, name)] * (now < hours)
    last = dict.fromkeys(rates, start)
    entries = [Entry(start, name, "normal", True) for name in rates]
    failed: set[str] = set()
    alarmed: set[str] = set()
    for now, cause in sorted(steps):
        failed ^= {cause}
        stopped = _stopped(model, failed) & rates.keys()
        for name in sorted(stopped ^ alarmed):
            is_knock_on = name in stopped and name != cause
            seconds = round(3600 * now) + is_knock_on * draw.randint(1, _LONGEST_DELAY)
            last[name] = max(start + timedelta(seconds=seconds), last[name] + timedelta(seconds=1))
            word = failure_alarm(model.items[name].type) if name in stopped else "normal"
            entries.append(Entry(last[name], name, word, True))
        alarmed = stopped
    return sorted(entries)


def _stopped(model: FlowModel, failed: set[str]) -> set[str]:
    queue = [name for name in lost_through(model, failed) if model.items[name].can_fail]
    stopped = set(queue)
    for name in queue:
        for other in model.items[name].downstream:
            item = model.items[other]
            is_dry = item.type not in ("sink", "barrier") and stopped.issuperset(item.upstream)
            if is_dry and other not in stopped:
                stopped.add(other)
                queue.append(other)
    return stopped
