from typing import Any

from django.http import Http404, HttpResponse

from hazop.accounts.authentication import PageRequest
from hazop.records.serializers import Data
from hazop.studies.models import Study
from hazop.systems.fuzzy.readings import READINGS, summary
from hazop.systems.results import model_results
from hazop.systems.views import model_page, show_model

_MOST_TOPS = 2000


def _show(request: PageRequest, study: Study, model: Data, page: str, **more: Any) -> HttpResponse:
    if model["kind"] != "fuzzy":
        raise Http404("This model is not a fuzzy fault tree.")
    found, _ = model_results(study, model["id"])
    more |= {"job": found.job, "result": found.data} if found else {}
    rows = found.data.get("rows", []) if found else []
    more["tops"] = [(row["name"], row["label"]) for row in rows[:_MOST_TOPS]]
    return show_model(request, study, model, f"systems/fuzzy/{page}.html", **more)


@model_page
def curves(request: PageRequest, study: Study, model: Data) -> HttpResponse:
    return _show(request, study, model, "curves")


@model_page
def tree(request: PageRequest, study: Study, model: Data) -> HttpResponse:
    return _show(request, study, model, "tree")


@model_page
def condition(request: PageRequest, study: Study, model: Data) -> HttpResponse:
    uploads = [upload | summary(upload["rows"]) for upload in READINGS.data(study)]
    return _show(request, study, model, "condition", uploads=uploads)
