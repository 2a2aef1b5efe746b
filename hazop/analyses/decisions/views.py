from uuid import UUID

from django.http import Http404, HttpResponse

from hazop.accounts.authentication import PageRequest
from hazop.analyses.decisions.choices import events_of, sweep_choices
from hazop.analyses.decisions.subjects import networks, subject_of
from hazop.jobs.registry import gather
from hazop.records.pages import show
from hazop.studies.models import Study
from hazop.studies.views import study_page
from reliability.errors import InputError, ReliabilityError


@study_page
def sensitivity(request: PageRequest, study: Study) -> HttpResponse:
    choices = sweep_choices(gather(study))
    return show(request, study, "analyses/sensitivity.html", choices=choices)


@study_page
def what_if(request: PageRequest, study: Study) -> HttpResponse:
    return show(request, study, "analyses/what_if.html")


@study_page
def evidence(request: PageRequest, study: Study, page: str, key: UUID | str = "") -> HttpResponse:
    inputs, key, events, fault = gather(study), str(key), [], ""
    try:
        events = events_of(inputs, subject_of(inputs, key))
    except InputError as error:
        fault = str(error)
    except ReliabilityError as error:
        raise Http404(str(error)) from error
    context = {"choices": {"network": key, "events": events}, "networks": networks(inputs)}
    template = f"analyses/{page.replace('-', '_')}.html"
    return show(request, study, template, page=page, fault=fault, **context)
