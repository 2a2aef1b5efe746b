"""A model's part of a finished job, read back so that pages can draw from it."""

from dataclasses import dataclass, replace
from functools import cached_property

from django.http import Http404

from hazop.equations.results import results_of
from hazop.jobs.models import Job, State
from hazop.records.models import Workspace
from hazop.records.serializers import Data
from hazop.systems import notations
from hazop.systems.compute import offered
from hazop.systems.kinds import MODELS
from reliability.logic.events import MISSION_HOURS
from reliability.logic.study import Study


@dataclass(frozen=True)
class ModelResults:
    """The text and the figures of one job, so that a page never mixes two versions."""

    job: Job
    inputs: Data
    model: Data
    data: Data
    mission_hours: float

    @cached_property
    def study(self) -> Study:
        """Its events, as equations name them."""
        study = offered(self.inputs, self.model)
        if study is None:
            raise Http404("This kind of model has no fault tree.")
        if not study.events:
            study.check()
        return replace(study, mission_hours=self.mission_hours)

    def by_event(self, key: str) -> Data:
        """A part of the result that is keyed by event, with the names of `study`."""
        return {f"{self.model['name']}.{name}": v for name, v in self.data.get(key, {}).items()}


def all_results(study: Workspace) -> dict[str, ModelResults]:
    """The latest results of each model that has any, by its id."""
    results = results_of(study)
    if results is None:
        return {}
    found, hours = results.data.get("models", {}), results.data.get("mission_hours", MISSION_HOURS)
    return {
        row["id"]: ModelResults(results.job, results.inputs, row, found[row["id"]], hours)
        for row in results.inputs.get("models", ())
        if row["id"] in found
    }


def headlines(study: Workspace, result: Data) -> list[Data]:
    """Each model of a result in one line."""
    if not (found := result.get("models")):
        return []
    return [
        {
            "id": key,
            "name": name,
            "kind": notations.find(kind).title,
            "words": found[str(key)].get("error") or found[str(key)].get("headline"),
        }
        for key, name, kind in MODELS.records(study).values_list("key", "name", "kind")
        if str(key) in found
    ]


def model_results(study: Workspace, key: str) -> tuple[ModelResults | None, Job | None]:
    """One model's results. Where they passed the limit, also the longer run that was asked for."""
    found = all_results(study).get(key)
    if not found or not found.data.get("too_large"):
        return found, None
    runs = study.jobs.filter(analysis="model", options__model=key, stamp=study.stamp)
    longer = runs.defer("inputs").order_by("pk").last()
    if longer and longer.state == State.DONE:
        return replace(found, job=longer, data=longer.result or {}), None
    return found, longer
