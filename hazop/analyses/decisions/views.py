from contextlib import suppress
from uuid import UUID

from django.http import Http404, HttpResponse

from hazop.accounts.authentication import PageRequest
from hazop.analyses.decisions.subjects import Subject, networks, subject_of
from hazop.equations.compute import offers_of
from hazop.jobs.registry import gather
from hazop.records.pages import show
from hazop.records.serializers import Data
from hazop.studies.models import Study
from hazop.studies.views import study_page
from reliability.errors import InputError, ReliabilityError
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
    events = {row["name"]: row for row in _events(inputs, subject) if not row["primary"]}
    sets = set(subject.study.sets.values())
    for model in networks(inputs):
        with suppress(InputError):
            own = subject_of(inputs, model["id"])
            sets.update(own.study.sets.values())
            for row in (row for row in _events(inputs, own) if row["top"]):
                name = f"{model['name']}.{row['name']}"
                events.setdefault(name, row | {"name": name})
    offers = offers_of(inputs)
    for model in (row for row in inputs.get("models", ()) if row["kind"] == "mfm"):
        if offers and (goals := offers(f"{model['name']}.")):
            sets.update(goals.sets.values())
            for row in _events(inputs, Subject(goals, goals.labels.__getitem__)):
                if row["top"]:
                    events.setdefault(row["name"], row)
    choices = {
        "events": list(events.values()),
        "sets": sorted(sets),
        "cases": [{"id": case["id"], "name": case["name"]} for case in inputs["cases"]],
    }
    return show(request, study, "analyses/sensitivity.html", choices=choices)


@study_page
def what_if(request: PageRequest, study: Study) -> HttpResponse:
    return show(request, study, "analyses/what_if.html")


@study_page
def evidence(request: PageRequest, study: Study, page: str, key: UUID | str = "") -> HttpResponse:
    inputs, key, events, fault = gather(study), str(key), [], ""
    try:
        events = _events(inputs, subject_of(inputs, key))
    except InputError as error:
        fault = str(error)
    except ReliabilityError as error:
        raise Http404(str(error)) from error
    context = {"choices": {"network": key, "events": events}, "networks": networks(inputs)}
    template = f"analyses/{page.replace('-', '_')}.html"
    return show(request, study, template, page=page, fault=fault, **context)
