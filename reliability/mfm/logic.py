"""A flow model as cause equations: the loss of every function, network and goal."""

from collections.abc import Sequence
from decimal import Decimal

from reliability.formats.documents import Values
from reliability.logic.events import Fixed, Rate, Repairable
from reliability.logic.model import Formula, Gate, Model, Op, any_of
from reliability.logic.sets import GenericSet
from reliability.logic.study import Study
from reliability.mfm.document import Function, Goal
from reliability.mfm.model import FlowModel, Item


def failure_of(name: str) -> str:
    """The event that a function or a manager fails by itself. A perfect one has none."""
    return f"{name}(fails)"


def loss_of(name: str) -> str:
    """The event that a goal, a network or a function with conditions is lost, for any reason."""
    return f"{name}(lost)"


def event_of(model: FlowModel, name: str) -> str:
    item = model.items[name]
    return failure_of(name) if item.can_fail and not item.supports else loss_of(name)


def to_study(
    model: FlowModel,
    sets: Sequence[GenericSet] = (),
    mission_hours: float | None = None,
    *,
    every: bool = False,
) -> Study:
    """Its tops are the losses of the goals. With `every`, perfect functions have events too."""
    values, labels = Values(model.source, sets), {}
    causes: dict[str, Formula] = {}
    for name, item in model.items.items():
        words = item.entry.label or f"{item.type} {name}"
        words = f"the manager of {item.path[1]}" if item.kind == "manager" else words
        if item.can_fail and (every or not item.is_perfect):
            _give(values, failure_of(name), item)
            labels[failure_of(name)] = f"{words} {'is out of service' if item.is_out else 'fails'}"
        if item.supports or not item.can_fail:
            labels[loss_of(name)] = f"{words} is lost"
            values.places[loss_of(name)] = model.place(name)
    for name, item in model.items.items():
        if loss_of(name) in labels:
            inputs = [failure_of(name), *(event_of(model, each) for each in item.rests_on)]
            ways: list[Formula] = [event for event in inputs if event in labels]
            causes[loss_of(name)] = any_of(ways + _too_few(item))
    declared = {loss_of(goal): way for goal in model.goals if (way := model.reading(goal))}
    return values.study(
        Model(causes, frozenset(event for event, way in declared.items() if way == "supply")),
        mission_hours,
        labels=labels,
        declared_loops=frozenset(declared),
        stated_tops=tuple(map(loss_of, model.goals)),
        tops_only=True,
    )


def _too_few(item: Item) -> list[Formula]:
    lost = tuple(map(loss_of, item.options))
    if item.needs > 1:
        return [Gate(Op.ATLEAST, lost, len(lost) - item.needs + 1)]
    return [Gate(Op.AND, lost)] if lost else []


def _give(values: Values, event: str, item: Item) -> None:
    entry, path = item.entry, item.path
    if isinstance(entry, Goal):
        values.give(event, _failure(entry.manager), *path)
    elif isinstance(entry, Function):
        value = 1.0 if entry.out_of_service else _failure(entry.reliability)
        values.give(event, value, *path, "reliability")
        if (rate := entry.rate_per_hour) and values.models.get(event) == Fixed(0.0):
            hours = entry.repair_hours
            values.models[event] = Repairable(rate, hours) if hours else Rate(rate)


def _failure(reliability: float | str) -> float | str:
    """In decimals, so that 0.9999 leaves 1e-4 and not 9.9999999999989e-5."""
    return reliability if isinstance(reliability, str) else float(1 - Decimal(repr(reliability)))
