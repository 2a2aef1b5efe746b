from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.urls import reverse

from hazop.accounts.authentication import PageRequest
from hazop.databanks.linked import FailureData
from hazop.records.pages import View, show
from hazop.records.serializers import Data
from hazop.studies.models import Study
from hazop.studies.views import study_page
from hazop.systems import notations, services
from hazop.systems.kinds import MODELS
from hazop.systems.results import all_results, model_results
from reliability.errors import ReliabilityError
from reliability.formats.equations import write_equations


def model_page(view: Callable[..., HttpResponse]) -> View:
    """Turn the `pk` and `key` in a URL into the study and the model, as the API shows it."""

    @wraps(view)
    def found(request: PageRequest, study: Study, key: UUID, **rest: Any) -> HttpResponse:
        return view(request, study, services.find(study, key), **rest)

    return study_page(found)


def show_model(
    request: PageRequest, study: Study, model: Data, template: str, **context: Any
) -> HttpResponse:
    """For a template that extends systems/base.html, which has the model's name and its tabs."""
    notation = notations.find(model["kind"])
    logic = [("Fault tree", "model-tree"), ("Equations", "model-equations")]
    pages = [
        ("Edit", "model"),
        *(logic if notation.offer and notation.has_tree else ()),
        *notation.pages,
    ]
    shared = {
        "model": model,
        "notation": notation,
        "model_api": reverse("api:studies-models-detail", args=[study.pk, model["id"]]),
        "tabs": [(title, reverse(name, args=[study.pk, model["id"]])) for title, name in pages],
    }
    return show(request, study, template, **shared | context)


@study_page
def models(request: PageRequest, study: Study) -> HttpResponse:
    results = all_results(study)
    rows: list[Data] = [
        {
            "model": model,
            "fields": {"name": model["name"], "version": model["version"]},
            "notation": notations.find(model["kind"]),
            "result": results[model["id"]].data if model["id"] in results else None,
        }
        for model in MODELS.data(study)
    ]
    kinds = {kind: notations.find(kind) for kind in notations.kinds()}
    networks = sum(row["model"]["kind"] == "network" for row in rows)
    return show(request, study, "systems/list.html", rows=rows, kinds=kinds, networks=networks)


@model_page
def editor(request: PageRequest, study: Study, model: Data) -> HttpResponse:
    found, longer = model_results(study, model["id"])
    return show_model(
        request,
        study,
        model,
        "systems/editor.html",
        job=found and found.job,
        result=found and found.data,
        marks=found.data.get("marks", {}) if found else {},
        longer=longer,
        sets=FailureData.of(study).inputs()["sets"],
    )


def _logic(study: Study, model: Data) -> Data:
    found, _ = model_results(study, model["id"])
    try:
        return {"logic": found.study, "job": found.job} if found else {}
    except ReliabilityError:
        return {"faulty": True}


@model_page
def tree(request: PageRequest, study: Study, model: Data) -> HttpResponse:
    context = _logic(study, model)
    if logic := context.get("logic"):
        context["tops"] = [(name, logic.labels.get(name, "")) for name in logic.tops]
    return show_model(request, study, model, "systems/tree.html", **context)


@model_page
def equations(request: PageRequest, study: Study, model: Data) -> HttpResponse:
    context = _logic(study, model)
    try:
        lines = write_equations(context["logic"]).split("\n") if "logic" in context else []
    except ReliabilityError:
        lines, context = [], {"faulty": True}
    text = "\n".join(line for line in lines if not line.startswith(("@label", "@top"))).strip()
    return show_model(request, study, model, "systems/equations.html", text=text, **context)


@study_page
def compare(request: PageRequest, study: Study) -> HttpResponse:
    networks = MODELS.as_data(MODELS.records(study).filter(kind="network"))
    wanted = request.GET.getlist("network") or [model["id"] for model in networks[:2]]
    results = all_results(study)
    chosen = [results[m["id"]] for m in networks if m["id"] in wanted and m["id"] in results]
    designs = [
        {
            "id": found.model["id"],
            "name": found.model["name"],
            "diagram": services.diagram_of(found.model),
            **{key: found.data.get(key) for key in ("rows", "marks", "perfect", "error")},
        }
        for found in chosen
    ]
    context = {"networks": networks, "wanted": wanted, "job": chosen and chosen[0].job}
    return show(request, study, "systems/compare.html", designs=designs, **context)
