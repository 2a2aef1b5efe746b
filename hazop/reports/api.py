from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from hazop.records.access import visible
from hazop.records.pages import download
from hazop.records.serializers import checked, uploaded
from hazop.reports import overview
from hazop.reports.excel import write_excel
from hazop.reports.pdf import write_pdf
from hazop.reports.report import report
from hazop.reports.study_file.container import EXTENSION
from hazop.reports.study_file.reader import read_study
from hazop.reports.study_file.writer import write_study
from hazop.studies.api import StudyAPI
from hazop.studies.models import Study

PDF, ZIP = "application/pdf", "application/zip"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class ReportQuery(serializers.Serializer):
    revision = serializers.IntegerField(
        default=0, min_value=0, max_value=2**31 - 1, help_text="Its number, or 0 for the study now."
    )


class StudyFileSerializer(serializers.Serializer):
    file = serializers.FileField()
    preview = serializers.BooleanField(default=False, help_text="Only tell what would happen.")


class Reports(StudyAPI):
    @extend_schema(responses=dict)
    def dashboard(self, request: Request) -> Response:
        """The leading `risks` of all your studies, the most pressing first, and the `studies`."""
        return Response(overview.dashboard(visible(Study, request.user)))

    @extend_schema(responses=dict)
    def live(self, request: Request) -> Response:
        """A `mark` that changes whenever one of your studies or its figures do."""
        return Response({"mark": overview.mark(visible(Study, request.user))})

    @extend_schema(responses=dict)
    def summary(self, request: Request, pk: int) -> Response:
        """One study's `risks` against their targets, its `others`, and its `notices`."""
        return Response(overview.overview(Study.objects.filter(pk=pk))[0])

    @extend_schema(parameters=[ReportQuery], responses={(200, PDF): bytes, (200, XLSX): bytes})
    def report(self, request: Request, pk: int, form: str) -> HttpResponse:
        study, number = self.workspace, checked(ReportQuery, request.query_params)["revision"]
        revision = get_object_or_404(study.revisions, number=number) if number else None
        made = report(request.user, study, revision)
        name = study.name[:70] + f" - revision {number}" * bool(number)
        name += " - draft" * (not made.approved)
        if form == "pdf":
            return download(write_pdf(made), name, form, PDF)
        return download(write_excel(made), name, form, XLSX)

    @extend_schema(responses={(200, ZIP): bytes})
    def save(self, request: Request, pk: int) -> HttpResponse:
        """The whole study, for another installation."""
        content = write_study(request.user, self.workspace)
        return download(content, self.workspace.name, EXTENSION, ZIP)

    @extend_schema(operation_id="studies_import_file", request=StudyFileSerializer, responses=dict)
    def load(self, request: Request) -> Response:
        """Make a new study, which you own, from a study file."""
        given = checked(StudyFileSerializer, request.data)
        name, data = uploaded(given["file"])
        answer = read_study(request.user, data, name, preview=given["preview"])
        return Response(answer, 200 if given["preview"] else 201)
