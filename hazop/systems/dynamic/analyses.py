import re

from django.db.models import F
from rest_framework import serializers

from hazop.equations.kinds import EQUATIONS
from hazop.jobs.models import Job, State
from hazop.jobs.registry import Analysis, register
from hazop.jobs.services import recompute
from hazop.records.models import Workspace
from hazop.records.serializers import Data, Number
from hazop.systems.compute import row_of
from reliability import limits
from reliability.logic.names import name_key
from simulation.running import HISTORIES

SIMULATION = "simulation"
_CHUNK, _STEER = (f"hazop.systems.dynamic.compute.{name}" for name in ("chunk", "steer"))


class Count(Number):
    """A whole number, which may be written 1e6 or 1,000,000."""

    def to_internal_value(self, data: object) -> int:
        if isinstance(data, str) and re.fullmatch(r"\d{1,3}(,\d{3})+", data):
            data = data.replace(",", "")
        value = super().to_internal_value(data)
        if value != int(value):
            raise serializers.ValidationError("Give a whole number.")
        return int(value)


class Seeded(serializers.Serializer):
    model = serializers.CharField(help_text="The model's id.")
    seed = Count(default=0, min_value=0, max_value=2**32)


class RunOptions(Seeded):
    histories = Count(default=HISTORIES, min_value=1, max_value=limits.HISTORIES)


class SimulationOptions(RunOptions):
    precision = Number(
        required=False,
        min_value=0.001,
        max_value=100,
        help_text="Stop once each 95% half-width is within this percentage of its probability.",
    )

    def to_internal_value(self, data: Data) -> Data:
        # A typed 2% would otherwise be read as 0.02.
        given = data.get("precision")
        tidy = {"precision": given.rstrip("% ")} if isinstance(given, str) else {}
        return super().to_internal_value(dict(data.items()) | tidy)


class FixedStepOptions(RunOptions):
    fixed_step = Number(min_value=1e-15, max_value=1e15, help_text="In the model's unit of time.")


class SweepOptions(RunOptions):
    constant = serializers.CharField(help_text="Its name, or component.parameter.")
    low = Number(min_value=-1e100, max_value=1e100)
    high = Number(min_value=-1e100, max_value=1e100)
    points = Count(default=7, min_value=2, max_value=25)

    def validate(self, options: Data) -> Data:
        if options["high"] <= options["low"]:
            raise serializers.ValidationError({"high": ["This must be above the low end."]})
        return options


class HistoryOptions(Seeded):
    history = Count(default=1, min_value=1, max_value=limits.HISTORIES)


def latest_runs(study: Workspace, models: list[Data]) -> Data:
    """A job's input `simulations`: by each dynamic model's id, the brief of its latest run."""
    wanted = {model["id"] for model in models if model["kind"] == "dynamic"}
    if not wanted:
        return {}
    runs = study.jobs.filter(analysis=SIMULATION, state=State.DONE, parent=None).order_by("pk")
    latest = {options["model"]: pk for pk, options in runs.values_list("pk", "options")}
    found = runs.filter(pk__in=[pk for key, pk in latest.items() if key in wanted])
    briefs = found.values_list("options", "result__brief")
    return {"simulations": {options["model"]: brief for options, brief in briefs}}


def refresh_users(job: Job) -> None:
    """A new run changes the study's figures, if its equations name the model."""
    study, start = job.workspace, name_key(row_of(job.inputs or {}, job.options["model"])["name"])
    lines = EQUATIONS.records(study).filter(text__contains=".").values_list("text", flat=True)
    if any(f"{start}." in name_key(line) for line in lines):
        # Its own result does not put the run out of date.
        Job.objects.filter(pk=job.pk, stamp=study.stamp).update(stamp=F("stamp") + 1)
        recompute(study)


register(
    Analysis(
        SIMULATION, "Simulation", _CHUNK, SimulationOptions, steer=_STEER, when_done=refresh_users
    )
)
register(Analysis("fixed-step", "Fixed-step simulation", _CHUNK, FixedStepOptions, steer=_STEER))
register(Analysis("simulation-sweep", "Sweep of a constant", _CHUNK, SweepOptions, steer=_STEER))
register(Analysis("history", "One history", "hazop.systems.dynamic.compute.replay", HistoryOptions))
