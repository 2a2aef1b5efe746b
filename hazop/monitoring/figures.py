"""What the pages show of a plant: its present state, its trend, and what faults would do."""

import time
from bisect import bisect_right
from datetime import UTC, datetime

from rest_framework.exceptions import ValidationError

from hazop.monitoring.plant import Plant
from hazop.records.serializers import Data
from reliability.mfm import FlowModel
from reliability.mfm.monitor import Losses, failure_modes
from reliability.mfm.propagation import reliability_text

TREND_CHANGES, TREND_SECONDS = 200, 1.0


def state(plant: Plant, at: datetime | None) -> Data:
    model, monitor, log = plant.model, plant.monitor, plant.log
    history, names = log.history, list(model.items)
    moment = at.timestamp() if at else history.end
    since = history.standing(moment)
    found = log.analyse(since)
    design, now = monitor.losses((), names), monitor.losses(found.down, names)
    times = [changed for changed, _ in history.changes()]
    passed = bisect_right(times, moment)
    marks = {name: _mark(design[name], now[name]) for name in names}
    alarms = []
    for alarm, verdict in found.verdicts.items():
        is_primary = verdict.primary == alarm
        shown = {"since": _iso(since[alarm]), "primary": is_primary, "path": verdict.path}
        alarms.append(alarm._asdict() | shown)
        marks[alarm.function]["lines"].append("▲ " * is_primary + alarm.word.replace("_", " "))
    return plant.provenance() | {
        "goals": {name: _change(design[name], now[name]) for name in model.goals},
        "alarms": sorted(alarms, key=lambda alarm: not alarm["primary"]),
        "marks": marks,
        "trend": _trend(plant, times[:passed][-TREND_CHANGES:], moment),
        "start": _iso(history.start) if times else None,
        "end": _iso(history.end) if times else None,
        "previous": next((_iso(t) for t in reversed(times[:passed]) if t < moment), None),
        "next": _iso(times[passed]) if times[passed:] else None,
        "generated": log.is_generated,
        "unknown": history.unknown,
        "perfect": model.perfect,
        "functions": _functions(model),
    }


def _trend(plant: Plant, times: list[float], end: float) -> Data:
    """Each goal's reliability from each of the last changes on, as far back as time allows."""
    goals, log, wanted = plant.model.goals, plant.log, set(times)
    downs = [(t, log.analyse(since).down) for t, since in log.history.changes() if t in wanted]
    known: dict[frozenset[str], dict[str, Losses]] = {}
    points, deadline = [], time.monotonic() + TREND_SECONDS
    for changed, down in reversed([*downs, (end, downs[-1][1])] if downs else []):
        if down not in known:
            if time.monotonic() > deadline:
                break
            known[down] = plant.monitor.losses(down, goals)
        points.append((changed, known[down]))
    points.reverse()
    return {
        "times": [_iso(changed) for changed, _ in points],
        "goals": {goal: [1 - losses[goal].best for _, losses in points] for goal in goals},
    }


def effects(plant: Plant, written: list[str], from_log: bool) -> Data:
    model, faults = plant.model, []
    for each in written:
        if (name := model.find(each)) is None or not model.items[name].can_fail:
            raise ValidationError({"detail": f"The model has no function {each}."})
        faults.append(name)
    history = plant.log.history
    down = plant.log.analyse(history.standing(history.end)).down if from_log else frozenset()
    found = failure_modes(plant.monitor, faults, down)
    now = plant.monitor.losses([*down, *faults], list(model.items))
    marks = {name: _mark(losses, losses) for name, losses in now.items()}
    return plant.provenance() | {
        "effects": [
            {"name": each.name, "kind": model.items[each.name].kind, "path": each.path}
            | _change(each.before, each.after)
            for each in found
        ],
        "marks": marks | {each.name: _mark(each.before, each.after) for each in found},
        "down": sorted(down),
        "functions": _functions(model),
    }


def _functions(model: FlowModel) -> list[str]:
    return [n for kind in ("function", "manager") for n, i in model.items.items() if i.kind == kind]


def _condition(before: Losses, now: Losses) -> str:
    return "lost" if now.best == 1 else "weakened" if now.best > before.best * (1 + 1e-9) else ""


def _change(before: Losses, now: Losses) -> Data:
    return {
        "condition": _condition(before, now) or "sound",
        "before": 1 - before.best,
        "propagated": 1 - now.propagated,
        "exact": None if now.exact is None else 1 - now.exact,
        "texts": [reliability_text(loss) for loss in (before.best, now.propagated, now.best)],
    }


def _mark(before: Losses, now: Losses) -> Data:
    condition = _condition(before, now)
    line = "lost" if condition == "lost" else "↓ " * bool(condition) + reliability_text(now.best)
    return {"lines": [line], "tone": {"lost": "danger", "weakened": "warn"}.get(condition, "")}


def _iso(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat()
