from django.http import HttpResponse

from hazop.accounts.authentication import PageRequest
from hazop.analyses.decisions.subjects import Subject, networks, subject_of
from hazop.jobs.registry import gather
from hazop.records.pages import show
from hazop.records.serializers import Data
from hazop.studies.models import Study
from hazop.studies.views import study_page
from reliability.errors import ReliabilityError
from reliability.logic.names import name_key


def _events(inputs: Data, subject: Subject) -> list[Data]:
    """Those that have a figure: with a target, tops, others with causes, and then the primary."""
    study = subject.study
    tops = {*study.tops, *study.sequences}
    targets = set() if subject.network else set(map(name_key, inputs["targets"]))
    rows = [
        {
            "name": name,
            "words": subject.words(name),
            "top": name in tops,
            "target": name_key(name) in targets,
            "primary": name in study.values,
        }
        for name in (*study.events, *study.sequences)
        if name not in study.blocked and subject.is_listed(name)
    ]
    return sorted(rows, key=lambda row: (not row["target"], not row["top"], row["primary"]))


@study_page
def sensitivity(request: PageRequest, study: Study) -> HttpResponse:
    inputs = gather(study)
    subject = subject_of(inputs)
    choices = {
        "events": [row for row in _events(inputs, subject) if not row["primary"]],
        "sets": sorted(set(subject.study.sets.values())),
        "cases": [{"id": case["id"], "name": case["name"]} for case in inputs["cases"]],
    }
    return show(request, study, "analyses/sensitivity.html", choices=choices)


@study_page
def what_if(request: PageRequest, study: Study) -> HttpResponse:
    return show(request, study, "analyses/what_if.html")


@study_page
def evidence(request: PageRequest, study: Study, template: str) -> HttpResponse:
    inputs = gather(study)
    key, events, fault = request.GET.get("network", ""), [], ""
    try:
        events = _events(inputs, subject_of(inputs, key))
    except ReliabilityError as error:
        fault = str(error)
    context = {"choices": {"network": key, "events": events}, "networks": networks(inputs)}
    return show(request, study, f"analyses/{template}.html", fault=fault, **context)
