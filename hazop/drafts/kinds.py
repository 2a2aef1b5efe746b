from rest_framework import serializers

from hazop.drafts.models import Decision
from hazop.records.registry import Kind, register
from hazop.records.serializers import RecordSerializer
from hazop.worksheets.link.terms import read_term


def checked_term(text: str) -> str:
    try:
        return text and read_term(text).text
    except ValueError as error:
        raise serializers.ValidationError(str(error)) from None


class DraftDecisionSerializer(RecordSerializer):
    class Meta:
        model = Decision
        fields = [
            *("id", "version", "plant", "deviation", "proposed", "rule"),
            *("verdict", "drafted", "safeguards", "note"),
        ]

    def validate_drafted(self, text: str) -> str:
        return checked_term(text)


DECISIONS = register(
    Kind(
        "draft-decisions",
        "decision on a draft",
        DraftDecisionSerializer,
        "{deviation} = {proposed}: {verdict}".format_map,
        page="models",
    )
)
