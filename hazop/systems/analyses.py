from rest_framework import serializers

from hazop.equations.analyses import Limits
from hazop.jobs.registry import EXTRAS, Analysis, inputs, register
from hazop.records.models import Workspace
from hazop.records.serializers import Data, Number
from hazop.systems.dynamic.analyses import latest_runs
from hazop.systems.fuzzy.readings import READINGS
from hazop.systems.kinds import MODELS


@inputs
def models(study: Workspace) -> Data:
    rows = MODELS.records(study).values_list("key", "name", "kind", "text")
    found = [{"id": str(key), "name": n, "kind": k, "text": text} for key, n, k, text in rows]
    return {"models": found, **latest_runs(study, found)} if found else {}


@inputs
def readings(study: Workspace) -> Data:
    uploads = READINGS.records(study).values_list("rows", flat=True)
    rows = [row for upload in uploads for row in upload]
    return {"readings": rows} if rows else {}


class ModelOptions(Limits):
    """The start of the options of any analysis of one model."""

    model = serializers.CharField(help_text="The model's id.")


class FuzzyOptions(ModelOptions):
    event = serializers.CharField(required=False, help_text="Else the first top event.")


class ComparisonOptions(Limits):
    networks = serializers.CharField(help_text="The ids of two or more, with commas between.")
    factor = Number(default=100, min_value=1.01, max_value=1e6, help_text="How far, either way.")


EXTRAS["models"] = "hazop.systems.compute.results"
register(Analysis("model", "Results of a model", "hazop.systems.compute.one_model", ModelOptions))
register(Analysis("fuzzy", "Fuzzy curves", "hazop.systems.fuzzy.compute.one_event", FuzzyOptions))
register(
    Analysis(
        "compare-networks",
        "Comparison of networks",
        "hazop.systems.comparing.sweep",
        ComparisonOptions,
    )
)
