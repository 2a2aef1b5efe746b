from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from hazop.jobs import services as jobs
from hazop.jobs.api import JobSerializer, JobSummarySerializer
from hazop.jobs.registry import ANALYSES
from hazop.records.api import WorkspaceAPI
from hazop.records.serializers import checked
from hazop.studies import revisions
from hazop.studies.models import Revision, Study


class StudyAPI(WorkspaceAPI):
    model = Study
    workspace: Study


class NewJobSerializer(serializers.Serializer):
    analysis = serializers.CharField(help_text="Its options stand beside it.")

    def validate_analysis(self, name: str) -> str:
        known = [name for name, analysis in ANALYSES.items() if not analysis.private]
        if name not in known:
            raise serializers.ValidationError(f"Choose one of: {', '.join(known)}.")
        return name


class StudyJobs(StudyAPI):
    serializer_class = JobSummarySerializer

    def list(self, request: Request, pk: int) -> Response:
        """The latest hundred."""
        found = jobs.jobs_for(request.user).filter(workspace=pk).select_related("workspace")
        found = found.defer("inputs", "result").order_by("-pk")[:100]
        return Response(JobSummarySerializer(found, many=True).data)

    @extend_schema(request=NewJobSerializer, responses={202: JobSerializer})
    def create(self, request: Request, pk: int) -> Response:
        name = checked(NewJobSerializer, request.data)["analysis"]
        options = checked(ANALYSES[name].options, request.data, workspace=self.workspace)
        job = jobs.start(request.user, self.workspace, name, options)
        return Response(JobSerializer(job).data, 202)


class RevisionSerializer(serializers.ModelSerializer):
    class Meta:
        model = Revision
        read_only_fields = [
            *("number", "author", "created", "counter", "job"),
            *("state", "reviewer", "decided", "verdict", "imported"),
        ]
        fields = ["name", "note", *read_only_fields]


class WholeRevisionSerializer(RevisionSerializer):
    inputs = serializers.JSONField(source="job.inputs")
    result = serializers.JSONField(source="job.result")

    class Meta(RevisionSerializer.Meta):
        fields = [*RevisionSerializer.Meta.fields, "records", "inputs", "result"]


class ReviewSerializer(serializers.Serializer):
    reviewer = serializers.CharField(help_text="A username.")


class DecisionSerializer(serializers.Serializer):
    approved = serializers.BooleanField()
    verdict = serializers.CharField(default="", allow_blank=True)


class PairSerializer(serializers.Serializer):
    old = serializers.IntegerField(help_text="A revision's number.")
    new = serializers.IntegerField(default=0, help_text="Another, or 0 for the study now.")


def pair(study: Study, query: object) -> list[revisions.Version]:
    numbers = checked(PairSerializer, query).values()
    found = [get_object_or_404(study.revisions, number=n) if n else None for n in numbers]
    return [revisions.Version.of(study, revision) for revision in found]


class Revisions(StudyAPI):
    serializer_class = RevisionSerializer

    def list(self, request: Request, pk: int) -> Response:
        found = self.workspace.revisions.defer("records")
        return Response(RevisionSerializer(found, many=True).data)

    def create(self, request: Request, pk: int) -> Response:
        fields = checked(RevisionSerializer, request.data)
        revision = revisions.freeze(request.user, self.workspace, **fields)
        return Response(RevisionSerializer(revision).data, 201)

    @extend_schema(responses=WholeRevisionSerializer)
    def retrieve(self, request: Request, pk: int, number: int) -> Response:
        return Response(WholeRevisionSerializer(self.find(number)).data)

    @extend_schema(request=ReviewSerializer)
    def review(self, request: Request, pk: int, number: int) -> Response:
        revision = self.find(number)
        revisions.send_for_review(request.user, revision, **checked(ReviewSerializer, request.data))
        return Response(RevisionSerializer(revision).data)

    @extend_schema(request=DecisionSerializer)
    def decide(self, request: Request, pk: int, number: int) -> Response:
        """Approve or return a revision. Its reviewer alone may."""
        revision = self.find(number)
        revisions.decide(request.user, revision, **checked(DecisionSerializer, request.data))
        return Response(RevisionSerializer(revision).data)

    @extend_schema(parameters=[PairSerializer], responses=dict)
    def compare(self, request: Request, pk: int) -> Response:
        old, new = pair(self.workspace, request.query_params)
        edits = [vars(difference) for difference in revisions.edits(old, new)]
        return Response({"edits": edits, "tops": revisions.movements(old.result, new.result)})

    def find(self, number: int) -> Revision:
        return get_object_or_404(self.workspace.revisions, number=number)
