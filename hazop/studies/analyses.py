from hazop.jobs.registry import inputs
from hazop.records.models import Workspace
from hazop.records.serializers import Data
from hazop.studies.kinds import TARGETS


@inputs
def targets(study: Workspace) -> Data:
    return {"targets": sorted(TARGETS.records(study).values_list("event", flat=True))}
