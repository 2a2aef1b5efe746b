from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from hazop.records.serializers import checked
from hazop.search.entries import KINDS
from hazop.search.finding import SearchQuery, search


class HitSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(list(KINDS))
    noun = serializers.CharField(help_text="The kind, in words.")
    title = serializers.CharField()
    words = serializers.CharField()
    place = serializers.CharField(help_text="The name of the study or databank that holds it.")
    url = serializers.CharField(help_text="The page that shows it.")


class HitsSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    counts = serializers.DictField(child=serializers.IntegerField(), help_text="Of every kind.")
    hits = HitSerializer(many=True)


class Search(APIView):
    @extend_schema(parameters=[SearchQuery], responses=HitsSerializer)
    def get(self, request: Request) -> Response:
        """Find studies, events, actions and more among all that you may see, the best first."""
        return Response(search(request.user, **checked(SearchQuery, request.query_params)))
