"""The keys of a document of `kind: dynamic`."""

from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field, PlainValidator

from reliability.formats.documents import Document, Name, Number, Part

HOURS_IN = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0, "d": 24.0, "y": 8760.0}
_UNITS = {"second": "s", "sec": "s", "minute": "min", "hour": "h", "hr": "h", "day": "d"}
_UNITS |= {"year": "y", "yr": "y"}


def _expression(value: Any) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError("A number or an expression is needed here.")
    return value


def _unit(value: Any) -> str:
    word = str(value).lower()
    if (unit := _UNITS.get(word.removesuffix("s"), word)) not in HOURS_IN:
        raise ValueError(f"The time unit is one of {', '.join(HOURS_IN)}.")
    return unit


def _targets(value: Any) -> str | dict[str, str]:
    if isinstance(value, dict) and value:
        return {state: _expression(chance) for state, chance in value.items()}
    if not isinstance(value, str):
        raise ValueError(
            "Give a state, or states with probabilities: {running: 0.98, failed: 0.02}."
        )
    return value


def _delay(value: Any) -> str | dict[str, Any]:
    return value if isinstance(value, dict) else _expression(value)


Expression = Annotated[str, BeforeValidator(_expression)]
Names = Annotated[list[Name], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]
State = Annotated[dict[Name, Expression], BeforeValidator(lambda values: values or {})]


def _states(value: Any) -> Any:
    """States without values may be a plain list."""
    is_plain = isinstance(value, list) and all(isinstance(name, str) for name in value)
    return dict.fromkeys(value) if is_plain else value


class Variable(Part):
    initial: Expression
    derivative: Expression | None = None  # without one, only `set` changes it
    unit: str = ""


class Transition(Part):
    start: Names = Field(alias="from", min_length=1)
    to: Annotated[str | dict[str, str], PlainValidator(_targets)]
    rate: Expression | None = None
    when: Expression | None = None
    after: Annotated[str | dict[str, Any] | None, PlainValidator(_delay)] = None
    set: dict[Name, Expression] = {}


class Type(Part):
    parameters: list[Name] = []
    states: Annotated[dict[Name, State], BeforeValidator(_states)]
    transitions: list[Transition] = []


class Component(Part):
    """Its other keys are its type's parameters."""

    model_config = ConfigDict(extra="allow", frozen=True)

    type: Name
    initial: Name


class DynamicDocument(Document):
    time_unit: Annotated[str, BeforeValidator(_unit)] = "h"
    mission_time: Number
    tolerance: Number = 1e-6
    constants: dict[Name, Expression] = {}
    definitions: dict[Name, Expression] = {}
    variables: dict[Name, Variable] = {}
    types: dict[Name, Type] = {}
    components: dict[Name, Component] = {}
    top_events: dict[Name, Expression]
