from django.db import models

from hazop.records.models import Record


class RiskMatrix(Record):
    """A study's own matrix: see `matrix.Matrix`."""

    severities = models.JSONField()
    likelihoods = models.JSONField()
    classes = models.JSONField()
    cells = models.JSONField()

    def __str__(self) -> str:
        return f"{len(self.severities)} by {len(self.likelihoods)} risk matrix"
