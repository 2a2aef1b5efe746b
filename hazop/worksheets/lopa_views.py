"""The pages of LOPA."""

from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from hazop.accounts.authentication import PageRequest
from hazop.jobs.services import latest_result, status
from hazop.records.pages import form_of, show
from hazop.records.serializers import Data
from hazop.studies.models import Study
from hazop.studies.views import study_page
from hazop.worksheets import lopa
from hazop.worksheets.kinds import SAFEGUARDS
from hazop.worksheets.risk import matrix_of
from hazop.worksheets.risk_views import scenario_page
from hazop.worksheets.scenarios import scenarios_of


def _standing(study: Study) -> Data:
    waiting = status(study)["job"]
    return {"job": latest_result(study), "waiting": waiting and waiting | {"pk": waiting["id"]}}


@study_page
def lopa_list(request: PageRequest, study: Study) -> HttpResponse:
    scenarios, standing = scenarios_of(study), _standing(study)
    lopas = lopa.analyses(study, scenarios, standing["job"])
    analysed = {each["consequence"]: each["id"] for each in lopas}
    chosen, search = request.GET.get("consequence", ""), request.GET.get("search", "")
    if chosen in analysed:
        return redirect("lopa", study.pk, analysed[chosen])
    chosen = chosen if chosen in scenarios else ""
    others = [
        each | {"new_lopa": {"consequence": key, "per_year": each["frequency"]}}
        for key, each in scenarios.items()
        if key not in analysed
        and chosen in ("", key)
        and search.lower() in "{where} {text}".format_map(each).lower()
    ]
    context = scenario_page(request, matrix_of(study), others) | standing
    return show(
        request,
        study,
        "worksheets/lopas.html",
        lopas=lopas,
        chosen=chosen,
        search=search,
        **context,
    )


@study_page
def one_lopa(request: PageRequest, study: Study, key: UUID) -> HttpResponse:
    standing = _standing(study)
    job = standing["job"]
    lopas = lopa.analyses(study, scenarios_of(study), job)
    found = next((each for each in lopas if each["id"] == str(key)), None)
    if found is None:
        raise Http404("This LOPA does not exist, or has been deleted.")
    for layer in found["layers"]:
        layer["form"] = form_of(layer, "role", "name", "probability", "generic_set", "event")
    credited = [layer["name"] for layer in found["layers"]]
    safeguards = SAFEGUARDS.records(study).filter(consequence=found["consequence"])
    return show(
        request,
        study,
        "worksheets/lopa.html",
        lopa=found,
        form=form_of(found, "per_year", "frequency_set", "target_per_year", "notes"),
        uncredited=[
            {"role": "protection", "name": safeguard.text, "probability": safeguard.pfd}
            for safeguard in safeguards.exclude(text__in=["", *credited])
        ],
        sets=job.inputs.get("sets", []) if job else [],
        **standing,
    )
