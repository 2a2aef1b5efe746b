from hazop.databanks.linked import FailureData
from hazop.jobs.registry import Analysis, inputs, register
from hazop.records.models import Workspace
from hazop.records.serializers import Data


@inputs
def failure_data(study: Workspace) -> Data:
    return FailureData.of(study).inputs()


IMPACT = register(
    Analysis("impact", "Effect on studies", "hazop.databanks.compute.impact", private=True)
)
