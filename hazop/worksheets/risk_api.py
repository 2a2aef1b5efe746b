"""The routes of the risk matrix, and of LOPA's results."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from hazop.jobs.services import latest_result, status
from hazop.records.serializers import checked
from hazop.studies.api import StudyAPI
from hazop.worksheets import lopa, risk
from hazop.worksheets.heat import heat_maps
from hazop.worksheets.kinds.risk import MatrixSerializer
from hazop.worksheets.scenarios import scenarios_of


class MatrixChangeSerializer(MatrixSerializer):
    version = serializers.IntegerField(help_text="As last seen: 0 for the standard matrix.")
    force = serializers.BooleanField(default=False, help_text="Accept the `effects` of a 409.")

    class Meta(MatrixSerializer.Meta):
        fields = [*MatrixSerializer.Meta.fields, "force"]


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
