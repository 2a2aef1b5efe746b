"""A stored flow model with its values and its log, ready to answer at once."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from uuid import UUID

from django.http import Http404

from hazop.databanks.linked import FailureData
from hazop.equations.compute import sets_of
from hazop.equations.results import results_of
from hazop.monitoring import log
from hazop.records.models import Workspace
from hazop.records.serializers import Data
from hazop.systems import services
from reliability.bdd import Budget
from reliability.logic.events import MISSION_HOURS
from reliability.logic.sets import GenericSet
from reliability.mfm import FlowModel, read_flow_model
from reliability.mfm.log import Analyser, History
from reliability.mfm.monitor import Monitor

# What the exact diagram may take of the web process, once for each version of a model.
SECONDS, MEMORY_BYTES = 10.0, 3e8
REMEMBERED = 8


def flow_model(study: Workspace, key: UUID | str) -> Data:
    model = services.find(study, key)
    if model["kind"] != "mfm":
        raise Http404("This is no flow model.")
    return model


@dataclass(frozen=True)
class Log:
    history: History
    analyse: Analyser
    is_generated: bool


@dataclass(frozen=True)
class Plant:
    """Its properties raise `InputError` while the model has errors."""

    study: Workspace
    stored: Data

    @cached_property
    def data(self) -> FailureData:
        return FailureData.of(self.study)

    @property
    def model(self) -> FlowModel:
        return _model(self.stored["text"])

    @cached_property
    def monitor(self) -> Monitor:
        # The mission time is declared among the equations, so their last job knows it.
        results = results_of(self.study)
        hours = results.data.get("mission_hours", MISSION_HOURS) if results else MISSION_HOURS
        return _monitor(self.model, tuple(sets_of(self.data.inputs())), hours)

    @cached_property
    def log(self) -> Log:
        place = self.study.pk, self.stored["id"]
        return _log(self.model, *place, tuple(log.summary(*place).values()))

    def provenance(self) -> Data:
        return {
            "method": self.monitor.method,
            "mission_hours": self.monitor.study.mission_hours,
            "counter": self.study.counter,
            "databanks": self.data.inputs()["databanks"],
        }


_model = lru_cache(REMEMBERED)(read_flow_model)


@lru_cache(REMEMBERED)
def _monitor(model: FlowModel, sets: tuple[GenericSet, ...], hours: float) -> Monitor:
    from reliability.bdd import warm_up

    warm_up()
    return Monitor(model, sets, hours, Budget(SECONDS, MEMORY_BYTES))


@lru_cache(REMEMBERED)
def _log(model: FlowModel, study: int, key: str, version: tuple[int, ...]) -> Log:
    entries = log.entries(study, key)
    history = History.of(model, entries)
    return Log(history, Analyser(model, history), any(entry.generated for entry in entries))
