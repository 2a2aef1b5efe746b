"""Targets and generic sets, as these analyses read them. No Django here."""

from hazop.equations.compute import Data
from reliability.logic.names import name_key


def target_of(inputs: Data, event: str) -> float | None:
    targets = {name_key(name): limit for name, limit in inputs.get("target_figures", [])}
    return targets.get(name_key(event))


def quantity_of(generic_set: Data) -> str:
    return "rate per hour" if generic_set["probability"] is None else "probability"
