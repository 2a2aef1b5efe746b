from rest_framework import serializers

from hazop.jobs.services import recompute
from hazop.records.registry import Kind, register
from hazop.records.serializers import Data, RecordSerializer
from hazop.records.writes import Edit
from hazop.systems import notations
from hazop.systems.models import SystemModel
from hazop.systems.renames import follow_model
from reliability import limits
from reliability.logic.names import name_key


class Text(serializers.CharField):
    def __init__(self, **options: object) -> None:
        limit = {"max_length": limits.MODEL_CHARACTERS}
        super().__init__(**limit | options, allow_blank=True, trim_whitespace=False)

    def to_internal_value(self, data: object) -> str:
        return super().to_internal_value(data).replace("\r\n", "\n").replace("\r", "\n")


class SystemModelSerializer(RecordSerializer):
    text = Text(required=False, help_text="YAML. A new model without it gets a starter text.")

    class Meta:
        model = SystemModel
        fields = ["id", "version", "name", "kind", "text"]

    def validate_name(self, name: str) -> str:
        if "." in name or not name.isprintable():
            raise serializers.ValidationError(
                "A name is one line without a full stop: equations put one between it and an event."
            )
        return name

    def validate_kind(self, kind: str) -> str:
        if kind not in notations.kinds():
            raise serializers.ValidationError(f"Choose one of {', '.join(notations.kinds())}.")
        if self.instance and kind != self.instance.kind:
            raise serializers.ValidationError("A model keeps its kind. Make a new one.")
        return kind

    def validate(self, fields: Data) -> Data:
        if not self.instance and "text" not in fields:
            return fields | {"text": notations.find(fields["kind"]).starter}
        return fields


def before_write(edit: Edit, before: Data | None, after: Data | None) -> None:
    if after and not (before and before["name"] == after["name"]):
        others = MODELS.records(edit.workspace).exclude(key=after["id"])
        if name_key(after["name"]) in map(name_key, others.values_list("name", flat=True)):
            raise serializers.ValidationError({"name": ["Another model has this name."]})
    if before and after and not edit.restoring:
        follow_model(edit, before, after)


MODELS = register(
    Kind(
        "models",
        "model",
        SystemModelSerializer,
        "{name}".format_map,
        page="models",
        before_write=before_write,
        after_write=recompute,
    )
)
