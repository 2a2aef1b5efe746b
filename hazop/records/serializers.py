"""The parts from which each kind of record describes and checks its fields."""

import math
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from rest_framework import serializers

from reliability.formats.numbers import read_number
from reliability.formats.text import check_size

Data = dict[str, Any]


class Number(serializers.FloatField):
    """A JSON number, or one as people type it: `1E-03`, `0,01`, `1/10,000`."""

    def validate_empty_values(self, data: Any) -> tuple[bool, Any]:
        return super().validate_empty_values(None if data == "" else data)

    def to_internal_value(self, data: Any) -> float:
        try:
            value = read_number(data) if isinstance(data, str) else super().to_internal_value(data)
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from error
        if not math.isfinite(value):
            self.fail("invalid")
        return value


class RecordSerializer(serializers.ModelSerializer):
    """Its context holds the `workspace`; in a write, also the `edit`."""

    id = serializers.UUIDField(source="key", read_only=True)
    version = serializers.IntegerField(read_only=True)


class OrderedSerializer(RecordSerializer):
    position = serializers.RegexField(
        r"\A(?=0*[1-9])[0-9]{1,1000}\Z",
        required=False,
        help_text="Digits that sort like a decimal fraction. The default is the end.",
    )


def checked(serializer: type[serializers.Serializer], data: Any, **context: Any) -> Data:
    """The validated form of a request's data."""
    asked = serializer(data=data, context=context)
    asked.is_valid(raise_exception=True)
    return asked.validated_data


def uploaded(file: UploadedFile) -> tuple[str, bytes]:
    """A file's name and content. One past the limit is refused before it is read."""
    name = file.name or "file"
    check_size(file.size or 0, name)
    return name, file.read()
