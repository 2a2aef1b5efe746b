from hazop.records.fields import ExactJSON
from hazop.records.models import Record


class RiskMatrix(Record):
    """A study's own matrix: see `matrix.Matrix`."""

    severities = ExactJSON()
    likelihoods = ExactJSON()
    classes = ExactJSON()
    cells = ExactJSON()

    def __str__(self) -> str:
        return f"{len(self.severities)} by {len(self.likelihoods)} risk matrix"
