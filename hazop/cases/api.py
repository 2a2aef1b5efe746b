from uuid import UUID

from django.http import Http404, HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from hazop.cases.differences import Design, design
from hazop.equations.api import TEXT
from hazop.jobs.registry import gather
from hazop.records.pages import download
from hazop.studies.api import StudyAPI
from reliability.errors import ReliabilityError


class Designs(StudyAPI):
    @extend_schema(responses=dict)
    def differences(self, request: Request, pk: int, key: UUID) -> Response:
        """A case's differences, each with what the study holds `now` and its `state`."""
        return Response(self.find(key).as_json())

    @extend_schema(responses={(200, "text/plain"): str})
    def equations(self, request: Request, pk: int, key: UUID) -> HttpResponse:
        """The study's equations with the case's lines in place."""
        found = self.find(key)
        text = "".join(line + "\n" for line in found.inputs["equations"])
        return download(text, f"{self.workspace.name} - {found.name}", "eq", TEXT)

    def find(self, key: UUID) -> Design:
        try:
            return design(gather(self.workspace), str(key))
        except ReliabilityError as error:
            raise Http404(str(error)) from error
