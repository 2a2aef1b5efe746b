"""A model with its values and all that is wrong with them: what every analysis starts from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from reliability.errors import InputError, Place, Problem
from reliability.logic.events import MISSION_HOURS, EventModel
from reliability.logic.model import Model
from reliability.logic.names import name_key


@dataclass(frozen=True)
class Study:
    """Readers build one even from faulty input, so that all that is sound can still be shown."""

    model: Model
    values: Mapping[str, EventModel]
    # Where each event is defined, or else first named.
    places: Mapping[str, Place] = field(default_factory=dict)
    # The generic set that gave an event its value.
    sets: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    problems: tuple[Problem, ...] = ()
    # Events that can have no figure through a fault of their own, each with the reason.
    faults: Mapping[str, str] = field(default_factory=dict)
    # Events whose loop has been declared a cause loop or a supply loop.
    declared_loops: frozenset[str] = frozenset()
    mission_hours: float = MISSION_HOURS

    @cached_property
    def events(self) -> tuple[str, ...]:
        model = self.model
        return tuple(dict.fromkeys([*model.causes, *model.primary, *self.values, *self.faults]))

    @cached_property
    def blocked(self) -> dict[str, str]:
        """Every event that rests on a fault, with the reason to show in place of its figure."""
        reasons = dict(self.faults)
        if reasons:
            for group in self.model.groups:
                near = (cause for name in group for cause in (name, *self.model.inputs[name]))
                if reason := next((reasons[name] for name in near if name in reasons), None):
                    reasons.update({name: reasons.get(name, reason) for name in group})
        return reasons

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {name_key(name): name for name in self.events}

    def find(self, name: str) -> str | None:
        """The study's own spelling of an event's name."""
        if name in self.model.causes or name in self.values:
            return name
        return self._by_key.get(name_key(name))

    def check(self) -> None:
        """Raise `InputError` if any problem is an error."""
        if any(problem.severity == "error" for problem in self.problems):
            raise InputError(self.problems)
