from rest_framework import serializers

from hazop.equations.analyses import Limits
from hazop.jobs.registry import EXTRAS, Analysis, inputs, register
from hazop.records.models import Workspace
from hazop.records.serializers import Data
from hazop.systems.kinds import MODELS


@inputs
def models(study: Workspace) -> Data:
    rows = MODELS.records(study).values_list("key", "name", "kind", "text")
    found = [{"id": str(key), "name": n, "kind": k, "text": text} for key, n, k, text in rows]
    return {"models": found} if found else {}


class ModelOptions(Limits):
    """The start of the options of any analysis of one model."""

    model = serializers.CharField(help_text="The model's id.")


EXTRAS["models"] = "hazop.systems.compute.results"
register(Analysis("model", "Results of a model", "hazop.systems.compute.one_model", ModelOptions))
