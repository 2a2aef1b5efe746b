from typing import Any

from rest_framework import serializers

from hazop.records.registry import Kind, register
from hazop.records.serializers import Data, RecordSerializer
from hazop.records.writes import Edit
from hazop.worksheets.models import Vocabulary

# The guide words are those of IEC 61882.
STANDARD = {
    "guide_words": [
        *("No", "More", "Less", "As well as", "Part of", "Reverse", "Other than"),
        *("Early", "Late", "Before", "After"),
    ],
    "parameters": ["Flow", "Pressure", "Temperature", "Level", "Composition", "Reaction"],
}


class Words(serializers.ListField):
    """A list, or text with one to a line."""

    child = serializers.CharField(max_length=60, allow_blank=True)

    def to_internal_value(self, data: Any) -> list[str]:
        words = super().to_internal_value(data.splitlines() if isinstance(data, str) else data)
        distinct = list({word.casefold(): word for word in words if word}.values())
        if not 0 < len(distinct) <= 100:
            raise serializers.ValidationError("Give between 1 and 100, one to a line.")
        return distinct


class VocabularySerializer(RecordSerializer):
    guide_words = Words()
    parameters = Words()

    class Meta:
        model = Vocabulary
        fields = ["id", "version", "guide_words", "parameters"]


def check_vocabulary(edit: Edit, before: Data | None, after: Data | None) -> None:
    if not before and VOCABULARIES.records(edit.workspace).exists():
        raise serializers.ValidationError("The study has its own guide words already. Edit those.")


VOCABULARIES = register(
    Kind(
        "vocabularies",
        "guide words",
        VocabularySerializer,
        lambda words: ", ".join(words["guide_words"]),
        before_write=check_vocabulary,
    )
)
