from rest_framework import serializers

from hazop.cases.kinds import CASES, LINES, VALUES
from hazop.equations.analyses import Limits, Sampling
from hazop.jobs.registry import Analysis, inputs, register
from hazop.records.models import Workspace
from hazop.records.serializers import Data


@inputs
def cases(study: Workspace) -> Data:
    found: Data = {case["id"]: case | {"lines": [], "values": []} for case in CASES.data(study)}
    for key, kind in ("lines", LINES), ("values", VALUES):
        for row in kind.data(study):
            found[row["case"]][key].append(row)
    return {"cases": list(found.values())}


class CaseId(serializers.CharField):
    """The id of a design case. Where it may be blank, that means the study itself."""

    def to_internal_value(self, data: str) -> str:
        key = str(serializers.UUIDField().to_internal_value(data))
        if not CASES.records(self.context["workspace"]).filter(key=key).exists():
            raise serializers.ValidationError("This case does not exist, or has been deleted.")
        return key


class ComparisonOptions(Limits, Sampling):
    case = CaseId()
    against = CaseId(default="", allow_blank=True, help_text="Another case, or else the study.")


register(
    Analysis("compare-cases", "Design cases", "hazop.cases.compute.comparison", ComparisonOptions)
)
