"""The administrator's page of queues, workers and jobs, and its API."""

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from hazop.accounts.api import IsAdministrator
from hazop.accounts.authentication import PageRequest
from hazop.jobs import services
from hazop.jobs.models import OPEN, Job, State
from hazop.jobs.overview import overview


class MayOperate(IsAdministrator):
    message = "Only an administrator sees the queues and workers."


@require_safe
def page(request: PageRequest) -> HttpResponse:
    if not request.user.is_superuser:
        raise PermissionDenied(MayOperate.message)
    return render(request, "jobs/operations.html", overview(request.user))


class Operations(viewsets.ViewSet):
    permission_classes = [MayOperate]

    @extend_schema(responses=dict)
    def retrieve(self, request: Request) -> Response:
        """Queues, workers, unfinished and failed jobs, the database and the broker."""
        return Response(overview(request.user))

    @extend_schema(request=None, responses={204: None})
    def cancel(self, request: Request, pk: int) -> Response:
        """Cancel anyone's job."""
        services.cancel(_job(pk, OPEN, "This job has ended already."))
        return Response(status=204)

    @extend_schema(request=None, responses={204: None})
    def retry(self, request: Request, pk: int) -> Response:
        """Run anyone's failed or cancelled job again, on the inputs that it holds."""
        ended = (State.FAILED, State.CANCELLED)
        services.requeue(_job(pk, ended, "Only a failed or cancelled job can be run again."))
        return Response(status=204)


def _job(pk: int, states: tuple[State, ...], refusal: str) -> Job:
    job = get_object_or_404(Job.objects.only("state", "queue"), id=pk, parent=None)
    if job.state not in states:
        raise ValidationError({"detail": refusal})
    return job
