from django.http import Http404, HttpResponse

from hazop.accounts.authentication import PageRequest
from hazop.databanks.linked import FailureData
from hazop.equations.compute import sets_of
from hazop.records.serializers import Data
from hazop.studies.models import Study
from hazop.systems.dynamic.runs import last_runs, side_by_side
from hazop.systems.views import model_page, show_model
from reliability.errors import InputError
from simulation import read_model


@model_page
def simulation(request: PageRequest, study: Study, model: Data) -> HttpResponse:
    if model["kind"] != "dynamic":
        raise Http404("Only a dynamic model can be simulated.")
    try:
        found = read_model(model["text"], "", sets_of(FailureData.of(study).inputs()))
    except InputError as error:
        return show_model(request, study, model, "systems/simulation.html", faults=error.problems)
    facts = {
        "constants": list(found.constants.items()),
        "mission_time": found.mission_time,
        "time_unit": found.document.time_unit,
    }
    runs = side_by_side(last_runs(study, model["id"]))
    return show_model(request, study, model, "systems/simulation.html", facts=facts, runs=runs)
