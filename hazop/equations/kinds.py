from rest_framework import serializers

from hazop.equations.models import Code, Equation
from hazop.jobs.services import recompute
from hazop.records.registry import Kind, register
from hazop.records.serializers import Data, OrderedSerializer, RecordSerializer
from hazop.records.writes import Edit
from reliability.logic.names import plain


class EquationSerializer(OrderedSerializer):
    text = serializers.CharField(allow_blank=True, trim_whitespace=False)

    class Meta:
        model = Equation
        fields = ["id", "version", "text", "position"]

    def validate_text(self, text: str) -> str:
        line = text.rstrip("\r\n")
        if "\n" in line or "\r" in line:
            raise serializers.ValidationError(
                "An equation is one line. Send several to the study's `import/` route."
            )
        return line


class CodeSerializer(RecordSerializer):
    class Meta:
        model = Code
        fields = ["id", "version", "table", "code", "words"]

    def validate_code(self, code: str) -> str:
        return "".join(plain(code).upper().split())


def check_code(edit: Edit, before: Data | None, after: Data | None) -> None:
    if after:
        others = CODES.records(edit.workspace).exclude(key=after["id"])
        if others.filter(table=after["table"], code=after["code"]).exists():
            raise serializers.ValidationError({"code": ["This code has words already."]})


EQUATIONS = register(
    Kind("equations", "equation", EquationSerializer, "{text}".format_map, after_write=recompute)
)
CODES = register(
    Kind(
        "codes",
        "code",
        CodeSerializer,
        "{table} {code}: {words}".format_map,
        before_write=check_code,
        after_write=recompute,
    )
)
