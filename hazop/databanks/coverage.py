"""Where each primary event of a study gets its value, as the study stands now."""

import json
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache

from hazop.databanks.linked import FailureData, Held, by_key
from hazop.databanks.sets import generic, value_words
from hazop.equations import compute
from hazop.jobs.registry import gather
from hazop.records.models import Workspace
from hazop.records.serializers import Data
from reliability.formats.equations import write_expression
from reliability.formats.equations.claims import Claims
from reliability.logic.events import Fixed
from reliability.logic.names import name_key
from reliability.logic.sets import GenericSet
from reliability.logic.study import Study

# How an event stands. Those that need attention come first, on the page too.
STATES = {
    "unassigned": "No value yet",
    "two-sets": "Claimed by two sets",
    "empty-set": "Its set has no value",
    "own": "Its own value",
    "name": "By name",
    "pattern": "By pattern",
}
LACKING = ("unassigned", "two-sets", "empty-set")


@dataclass
class Claim:
    text: str  # the name or the pattern
    set: str
    assignment: str | None  # its id, where the claim is the study's and not the databank's


@dataclass
class Event:
    name: str
    words: str
    state: str
    claims: list[Claim]
    value: str = ""
    probability: float | None = None  # at the mission time, where the value depends on time
    source: str = ""
    overridden: bool = False
    equation: str = ""  # the id of the line that defines it, or else first names it


@lru_cache(maxsize=4)
def _read(inputs: str) -> Study:
    """Typing in a filter asks for the same study again and again."""
    return compute.read(json.loads(inputs))


class Coverage:
    def __init__(self, workspace: Workspace) -> None:
        self.data = FailureData.of(workspace)
        self.held = self.data.held()
        self.inputs = gather(workspace) | self.data.inputs()
        self.study = _read(json.dumps(self.inputs))
        self._sets = [generic(row) for row in self.inputs["sets"]]
        self._by_name = {one.values["name"]: one for one in self.held}
        self._assigned = {
            tuple(claim): str(assignment.key)
            for claim, assignment in zip(self.inputs["claims"], self.data.assignments, strict=True)
        }

    @cached_property
    def events(self) -> list[Event]:
        study, claims = self.study, Claims(self._sets, self.inputs["claims"])
        words, probabilities = compute.words_for(self.inputs, study), study.probabilities()
        lacking = {p.event for p in study.problems if p.kind in ("no-value", "two-sets")}
        groups = {name: group for group in study.common_cause.values() for name in group.members}
        lines, found = dict(enumerate(self.inputs["keys"], 1)), []
        for name, place in study.places.items():
            group = groups.get(name)
            if name in study.derived or not (name in study.values or name in lacking or group):
                continue
            event = Event(name, words(name), "own", [], equation=lines.get(place.line, ""))
            if name in lacking or name in study.sets or (group and group.generic_set):
                self._from_sets(event, claims.on(name))
            elif name in study.values:
                event.value = self._own_value(name)
            elif group:
                event.value = f"in the common cause group {group.name}"
            if name in study.values and not isinstance(study.values[name], Fixed):
                event.probability = probabilities[name]
            found.append(event)
        rank = {state: min(i, len(LACKING)) for i, state in enumerate(STATES)}
        return sorted(found, key=lambda event: (rank[event.state], event.name.casefold()))

    def _from_sets(self, event: Event, claims: list[tuple[str, GenericSet]]) -> None:
        event.claims = [
            Claim(text, one.name, self._assigned.get((text, one.name))) for text, one in claims
        ]
        if len(claims) != 1:
            event.state = "two-sets" if claims else "unassigned"
            return
        text, one = claims[0]
        if not one.has_value:
            event.state = "empty-set"
            event.value = "no value" if one.name in self._by_name else "the set has gone"
            return
        held = self._by_name[one.name]
        event.state = "pattern" if "*" in name_key(text) else "name"
        event.value, event.source = value_words(held.values), one.source
        event.overridden = held.override is not None

    def _own_value(self, name: str) -> str:
        value = self.study.values[name]
        if name in self.study.expressions:
            return write_expression(self.study.expressions[name])
        return value_words({"probability": value.probability} if isinstance(value, Fixed) else {})

    def find(self, text: str = "", state: str = "") -> list[Event]:
        """Those whose name, words or set hold the text; or, if it has a `*`, that it catches."""
        states = LACKING if state == "lacking" else [state] if state else STATES
        events, key = [event for event in self.events if event.state in states], name_key(text)
        if "*" in key:
            return _caught(events, text)
        return [
            event
            for event in events
            if not key
            or any(key in name_key(t) for t in (event.name, event.words, *_set_names(event)))
        ]

    def catches(self, text: str, key: str = "") -> list[Data]:
        """The events that a name or pattern catches, and what assigning it would do to each."""
        held = by_key(self.held).get(key)
        name = held.values["name"] if held else "\0"
        others = [claim for claim in self.inputs["claims"] if name_key(claim[0]) != name_key(text)]
        claims = Claims(self._sets, [*others, (text, name)])
        found = []
        for event in _caught(self.events, text):
            winners = [one.name for _, one in claims.on(event.name)]
            rivals = " and ".join(winner for winner in winners if winner != name)
            if event.state == "own":
                outcome, note = "stays", "keeps its own value"
            elif name not in winners:
                outcome, note = "stays", f"stays in {rivals}, which names it"
            elif rivals:
                outcome, note = "clashes", f"is also claimed by {rivals}, and would have no value"
            else:
                left = " and ".join(other for other in _set_names(event) if other != name)
                outcome, note = "joins", f"leaves {left}" if left else ""
            found.append(
                {"name": event.name, "words": event.words, "outcome": outcome, "note": note}
            )
        return found

    def assignments(self) -> list[Data]:
        """Each with its set, unless that has gone, and how many events it decides."""
        held = by_key(self.held)
        counts = Counter(claim.assignment for event in self.events for claim in event.claims)
        rows: list[Data] = [
            {"record": one, "held": held.get(str(one.set)), "events": counts[str(one.key)]}
            for one in self.data.assignments
        ]
        return sorted(rows, key=lambda row: (bool(row["held"]), bool(row["events"])))

    @cached_property
    def _uses(self) -> Counter[str]:
        return Counter(name for event in self.events for name in _set_names(event))

    def members(self, held: Held) -> int:
        return self._uses[held.values["name"]]


def _set_names(event: Event) -> list[str]:
    return [claim.set for claim in event.claims]


def _caught(events: list[Event], text: str) -> list[Event]:
    claims = Claims([], [(text, "any")])
    return [event for event in events if claims.on(event.name)]
