from uuid import UUID

from django.http import Http404, HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from hazop.equations.trees import SVG, draw_tree
from hazop.records.serializers import checked, uploaded
from hazop.records.writes import writing
from hazop.studies.api import StudyAPI
from hazop.systems.api import ModelTreeQuery
from hazop.systems.compute import given_of
from hazop.systems.fuzzy.compute import tree_of
from hazop.systems.fuzzy.readings import READINGS, check_beside_others, summary
from hazop.systems.results import model_results
from reliability.fuzzy import read_readings
from reliability.fuzzy.picture import notes_of

NAMED = 12


class ReadingsFileSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="A table with time, equipment, indicator and value.")
    preview = serializers.BooleanField(default=False, help_text="Only tell what would happen.")


@extend_schema(tags=["studies: models"])
class Fuzzy(StudyAPI):
    @extend_schema(request=ReadingsFileSerializer, responses=dict)
    def load(self, request: Request, pk: int) -> Response:
        """Add the condition readings of a file to those that the study has."""
        given = checked(ReadingsFileSerializer, request.data)
        name, data = uploaded(given["file"])
        rows, problems = read_readings(data, name)
        found = summary(rows)
        if given["preview"]:
            check_beside_others(self.workspace, rows)
            lines = [f"Readings: {found['count']:,}, from {found['span']}"] + [
                f"{key.title()}: {', '.join(found[key][:NAMED])}{', …' * (len(found[key]) > NAMED)}"
                for key in ("equipment", "indicators")
            ]
            return Response({"summary": lines, "problems": [each.as_json() for each in problems]})
        with writing(request.user, self.workspace, note=f"Imported {name}") as edit:
            made = edit.create(READINGS, {"name": name[-200:], "rows": rows})
        return Response({"id": made["id"], **found}, 201)

    @extend_schema(parameters=[ModelTreeQuery], responses={(200, SVG): str})
    def tree(self, request: Request, pk: int, key: UUID) -> HttpResponse:
        """A fuzzy model's fault tree, with its dependencies as gates."""
        given = checked(ModelTreeQuery, request.query_params)
        found, _ = model_results(self.workspace, str(key))
        if not found or found.model["kind"] != "fuzzy" or "error" in found.data:
            raise Http404("This model has no fuzzy fault tree yet.")
        tree = tree_of(given_of(found.inputs, found.model, found.data["mission_hours"]))
        top = tree.find(given.get("name") or tree.events[0])
        return HttpResponse(draw_tree(tree.structure.model, top, notes_of(tree), given), SVG)
