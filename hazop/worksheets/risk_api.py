"""The routes of the risk matrix, actions, LOPA results, and worksheet files."""

from typing import Any, Literal

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from hazop.jobs.services import latest_result, status
from hazop.records.access import visible
from hazop.records.pages import download
from hazop.records.serializers import checked, uploaded
from hazop.studies.api import StudyAPI
from hazop.studies.models import Study
from hazop.worksheets import actions, importing, lopa, risk
from hazop.worksheets.heat import heat_maps
from hazop.worksheets.kinds.risk import MatrixSerializer
from hazop.worksheets.scenarios import scenarios_of
from hazop.worksheets.sheets import read_worksheet
from reliability.formats.workbook import Table, write_xlsx
from reliability.formats.worksheet import FIELDS, write_worksheet

TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
}


class MatrixChangeSerializer(MatrixSerializer):
    version = serializers.IntegerField(help_text="As last seen: 0 for the standard matrix.")
    force = serializers.BooleanField(default=False, help_text="Accept the `effects` of a 409.")

    class Meta(MatrixSerializer.Meta):
        fields = [*MatrixSerializer.Meta.fields, "force"]


class LayoutSerializer(serializers.Serializer):
    sheet = serializers.CharField(allow_blank=True, trim_whitespace=False)
    use = serializers.BooleanField(required=False)
    header_rows = serializers.ListField(child=serializers.IntegerField(), required=False)

    def get_fields(self) -> dict[str, Any]:
        # A serializer has an attribute of this name already.
        column = serializers.ChoiceField(list(FIELDS), allow_blank=True)
        return super().get_fields() | {
            "fields": serializers.ListField(child=column, required=False)
        }


class WorksheetImportSerializer(serializers.Serializer):
    file = serializers.FileField()
    layouts = serializers.JSONField(
        required=False, help_text="A preview's `layouts`, changed as you like. Else as found."
    )
    replace = serializers.BooleanField(default=False, help_text="Delete the worksheet first.")
    preview = serializers.BooleanField(default=False, help_text="Only tell what would happen.")

    def validate_layouts(self, layouts: Any) -> Any:
        return LayoutSerializer(many=True).run_validation(layouts)


class Risk(StudyAPI):
    @extend_schema(responses=MatrixSerializer)
    def matrix(self, request: Request, pk: int) -> Response:
        """The study's risk matrix, or else the standard one."""
        return Response(risk.matrix_of(self.workspace).as_json())

    @extend_schema(request=MatrixChangeSerializer, responses=MatrixSerializer)
    def change(self, request: Request, pk: int) -> Response:
        """If recorded ranks would change their meaning: 409, with the `effects`."""
        fields = checked(MatrixChangeSerializer, request.data)
        version, force = fields.pop("version"), fields.pop("force")
        risk.change_matrix(request.user, self.workspace, fields, version, force)
        return self.matrix(request, pk)

    @extend_schema(responses=dict)
    def heat(self, request: Request, pk: int) -> Response:
        """How many scenarios stand in each cell, at each stage."""
        return Response({"maps": heat_maps([pk])[pk]})

    @extend_schema(responses=dict)
    def lopas(self, request: Request, pk: int) -> Response:
        """Each LOPA with its layers and its `result`, which follows an edit by itself."""
        study = self.workspace
        job = latest_result(study)
        return Response(
            {
                "lopas": lopa.analyses(study, scenarios_of(study), job),
                "counter": job and job.counter,
                "databanks": ((job and job.inputs) or {}).get("databanks", []),
                "stale": status(study)["stale"],
            }
        )


class Actions(StudyAPI):
    @extend_schema(responses=dict)
    def all(self, request: Request, pk: int) -> Response:
        """`late` is the days overdue. Change one by its `id`, under `recommendations/`."""
        return Response({"actions": actions.of_studies([pk])})

    @extend_schema(responses={(200, TYPES["xlsx"]): bytes})
    def save(self, request: Request, pk: int) -> HttpResponse:
        columns = ["Action", "Owner", "Due", "Status", "Days overdue", "Scenarios"]
        rows = [
            [
                *(action["text"], action["owner"], action["due"], action["status"] or "Open"),
                action["late"] or None,
                "\n".join(f"{each['node']}: {each['text']}" for each in action["scenarios"]),
            ]
            for action in actions.with_scenarios(actions.of_studies([pk]))
        ]
        title = f"{self.workspace} actions"
        return download(
            write_xlsx([Table("Actions", columns, rows, title)]), title, "xlsx", TYPES["xlsx"]
        )


class MyActions(viewsets.GenericViewSet):
    @extend_schema(responses=dict)
    def mine(self, request: Request) -> Response:
        """Your actions in every study. `workspace` is the study's id."""
        studies = visible(Study, request.user).values_list("pk", flat=True)
        return Response({"actions": actions.owned_by(request.user, studies)})


class Files(StudyAPI):
    @extend_schema(request={"multipart/form-data": WorksheetImportSerializer}, responses=dict)
    def load(self, request: Request, pk: int) -> Response:
        """Import a workbook, a CSV file or an Open-PHA study. The answer accounts for each row."""
        given = checked(WorksheetImportSerializer, request.data)
        file = (*uploaded(given["file"]), given.get("layouts"))
        if given["preview"]:
            return Response(importing.preview(self.workspace, *file))
        answer = importing.load(request.user, self.workspace, *file, clear=given["replace"])
        return Response(answer, 201)

    @extend_schema(responses={(200, TYPES["xlsx"]): bytes, (200, "text/csv"): str})
    def save(self, request: Request, pk: int, form: Literal["xlsx", "csv"]) -> HttpResponse:
        """The worksheet, in a form that imports back the same."""
        content = write_worksheet(read_worksheet(self.workspace), form)
        return download(content, f"{self.workspace} worksheet", form, TYPES[form])
