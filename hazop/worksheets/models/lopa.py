from django.db import models

from hazop.records.models import OrderedRecord, Record


class Lopa(Record):
    """The analysis of one consequence and its cause. It outlives them, so that undo finds it."""

    consequence = models.UUIDField()
    per_year = models.FloatField(null=True)
    frequency_set = models.CharField(max_length=200, blank=True)
    target_per_year = models.FloatField(null=True)
    notes = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"LOPA {self.key}"


class Layer(OrderedRecord):
    """A protection layer or a modifier. At most one of the last three fields gives its value."""

    class Role(models.TextChoices):
        MODIFIER = "modifier"
        PROTECTION = "protection"

    lopa = models.UUIDField()
    role = models.CharField(max_length=10, choices=Role, default=Role.PROTECTION)
    name = models.TextField()
    probability = models.FloatField(null=True)
    generic_set = models.CharField(max_length=200, blank=True)
    event = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.name
