"""A dynamic model as the simulator takes it."""

import hashlib
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from reliability.errors import Place, Problem
from simulation.document import DynamicDocument
from simulation.terms import Term, Value

# The sizes of the kernel's tables.
MOST_VARIABLES = 60
MOST_COMPONENTS = 200
MOST_STATES = 256
MOST_TRANSITIONS = 1000
MOST_OUTPUTS = 4000
MOST_DATA = 30_000
MOST_LINES = 12_000  # of generated code


class Trigger(IntEnum):
    WHEN = 0
    RATE = 1
    FIXED = 2
    EXPONENTIAL = 3
    WEIBULL = 4
    LOGNORMAL = 5
    UNIFORM = 6
    NORMAL = 7


class Formula(NamedTuple):
    """An expression's value, with what a message needs to name it."""

    value: Value
    text: str
    place: Place
    role: str  # such as "the rate of pump1 to stuck_on"


class Variable(NamedTuple):
    name: str
    unit: str
    initial: float
    derivative: Formula


class Component(NamedTuple):
    name: str
    states: tuple[str, ...]
    initial: int


class Transition(NamedTuple):
    component: int
    enabled: Term
    trigger: Trigger
    arguments: tuple[Formula, ...]  # the condition, the rate, or the two figures of a delay
    targets: tuple[tuple[int, Formula], ...]  # states with their probabilities
    assignments: tuple[tuple[int, Formula], ...]  # slots with their new values


class Program(NamedTuple):
    """Code that holds nothing that was typed, and the numbers that it reads."""

    source: str
    data: tuple[float, ...]
    # For each transition, where its arguments stand in the output of `values`.
    starts: tuple[int, ...]
    # For each comparison that is watched, the first expression that holds it.
    watched: tuple[Formula, ...]


@dataclass(frozen=True)
class DynamicModel:
    document: DynamicDocument
    mission_time: float  # in the document's time unit
    # All that can be swept, with `component.parameter` for a parameter that is a number.
    constants: dict[str, float]
    variables: tuple[Variable, ...]
    components: tuple[Component, ...]
    transitions: tuple[Transition, ...]  # those with a condition first
    top_events: dict[str, Formula]
    program: Program
    problems: tuple[Problem, ...]

    @cached_property
    def fingerprint(self) -> str:
        """The same for two models only if the same seed gives them the same histories."""
        jumps = [
            (
                t.component,
                t.trigger,
                [[to for to, _ in part] for part in (t.targets, t.assignments)],
            )
            for t in self.transitions
        ]
        starts = [(variable.name, variable.initial) for variable in self.variables]
        run = (self.mission_time, self.document.time_unit, self.document.tolerance)
        whole = (self.program[:2], jumps, starts, self.components, list(self.top_events), run)
        return hashlib.sha256(repr(whole).encode()).hexdigest()[:32]
