from django.db import models

from hazop.records.fields import ExactJSON
from hazop.records.models import Record


class SystemModel(Record):
    """A YAML document as typed, faults and all. Its `kind` names its notation."""

    name = models.CharField(max_length=60)
    kind = models.CharField(max_length=20)
    text = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.name


class Readings(Record):
    """One upload of condition readings, each as [time, equipment, indicator, value]."""

    name = models.CharField(max_length=200)
    rows = ExactJSON()

    def __str__(self) -> str:
        return self.name
