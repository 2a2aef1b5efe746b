from django.db.models import Count, Sum
from django.db.models.functions import Length
from rest_framework import serializers

from hazop.equations.models import Code, Equation
from hazop.jobs.services import recompute
from hazop.records.registry import Kind, register
from hazop.records.serializers import Data, OrderedSerializer, RecordSerializer
from hazop.records.writes import FOLLOWERS, Edit
from reliability import limits
from reliability.errors import InputError, Place, Problem
from reliability.logic.names import plain

_SHORT_LINE = 1000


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


def check_extent(lines: int, characters: int, file: str = "") -> None:
    if lines > limits.LINES:
        message = f"That makes {lines:,} lines, and a study may have {limits.LINES:,}."
    elif characters > limits.FILE_BYTES:
        message = f"The equations of a study may take {limits.FILE_BYTES // 10**6} MB."
    else:
        return
    raise InputError(Problem("too-large", message, Place(file), "Split the study."))


def check_growth(edit: Edit) -> None:
    """The limits of a file also hold for what is added bit by bit. Short lines type unchecked."""
    changes = (each for each in edit.changes if each.kind == EQUATIONS.name and each.after)
    if any(not each.before or len(each.after["text"]) > _SHORT_LINE for each in changes):
        found = EQUATIONS.records(edit.workspace).aggregate(n=Count("pk"), size=Sum(Length("text")))
        check_extent(found["n"], found["n"] + (found["size"] or 0) - 1)


def check_code(edit: Edit, before: Data | None, after: Data | None) -> None:
    if after:
        others = CODES.records(edit.workspace).exclude(key=after["id"])
        if others.filter(table=after["table"], code=after["code"]).exists():
            raise serializers.ValidationError({"code": ["This code has words already."]})


EQUATIONS = register(
    Kind("equations", "equation", EquationSerializer, "{text}".format_map, after_write=recompute)
)
FOLLOWERS.append(check_growth)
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
