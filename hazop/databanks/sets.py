"""A databank's sets: their fields, their checks and their words."""

import re
from functools import cached_property
from typing import Any

from rest_framework import serializers

from hazop.databanks.following import tell_followers
from hazop.databanks.models import StoredSet
from hazop.records.registry import Kind, register
from hazop.records.serializers import Data, Number, RecordSerializer
from reliability.formats.figures import figure
from reliability.logic.names import name_key
from reliability.logic.sets import GenericSet

NUMBERS = ("probability", "rate_per_hour", "repair_hours", "test_interval_hours", "error_factor")
FIELDS = ("name", *NUMBERS, "source", "events")


def generic(row: Data) -> GenericSet:
    fields = {name: row[name] for name in FIELDS if name in row}
    return GenericSet(**fields | {"events": tuple(row.get("events", ()))})


def as_row(one: GenericSet) -> Data:
    return {name: getattr(one, name) for name in FIELDS} | {"events": list(one.events)}


def value_words(row: Data) -> str:
    """Such as "1.00e-5 per hour, tested every 8,760 h"."""
    if row.get("probability") is not None:
        return figure(row["probability"])
    if row.get("rate_per_hour") is None:
        return "no value"
    words = f"{row['rate_per_hour']:.2e} per hour".replace("e-0", "e-")
    if hours := row.get("repair_hours"):
        return f"{words}, repaired in {hours:,g} h"
    if hours := row.get("test_interval_hours"):
        return f"{words}, tested every {hours:,g} h"
    return words


class Patterns(serializers.ListField):
    """A list, or text with a name or a pattern on each line."""

    child = serializers.CharField()

    def to_internal_value(self, data: Any) -> list[str]:
        if isinstance(data, list) and len(data) == 1:
            data = data[0]
        if isinstance(data, str):
            data = [line for line in data.splitlines() if line.strip()]
        return list(dict.fromkeys(super().to_internal_value(data)))


class ValueSerializer(RecordSerializer):
    probability = Number(allow_null=True, required=False)
    rate_per_hour = Number(allow_null=True, required=False)
    repair_hours = Number(allow_null=True, required=False)
    test_interval_hours = Number(allow_null=True, required=False)
    error_factor = Number(allow_null=True, required=False)

    def whole(self, given: Data) -> Data:
        """The record as it would be with the given fields."""
        return (self.to_representation(self.instance) if self.instance else {}) | given

    def sound(self, row: Data) -> GenericSet:
        one = generic(row)
        if faults := one.faults():
            raise serializers.ValidationError(faults)
        return one


class SetSerializer(ValueSerializer):
    events = Patterns(required=False, help_text="Names, and patterns with *, that it claims.")

    class Meta:
        model = StoredSet
        fields = ["id", "version", *FIELDS]

    @cached_property
    def taken(self) -> set[str]:
        """Read once, since one serializer checks all the rows of an import."""
        names = SETS.records(self.context["workspace"]).values_list("name", flat=True)
        return set(map(name_key, names))

    def validate_events(self, events: list[str]) -> list[str]:
        # In files a bar parts the names, so it does here too.
        parts = (part.strip() for text in events for part in re.split(r"[|\n]", text))
        return list(dict.fromkeys(filter(None, parts)))

    def validate(self, given: Data) -> Data:
        one = self.sound(self.whole(given))
        if one.has_value and not one.source:
            raise serializers.ValidationError({"source": "Say where this value comes from."})
        key = name_key(one.name)
        if not self.instance or key != name_key(self.instance.name):
            if key in self.taken:
                raise serializers.ValidationError({"name": "Another set has this name."})
            self.taken.add(key)
        return given


SETS = register(
    Kind(
        "sets",
        "set",
        SetSerializer,
        lambda row: f"{row['name']}: {value_words(row)}",
        routes=("databanks",),
        after_write=tell_followers,
    )
)
