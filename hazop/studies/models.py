from django.db import models

from hazop.jobs.models import Job
from hazop.records.fields import ExactJSON
from hazop.records.models import Record, Workspace


class Study(Workspace):
    route = "studies"

    class Meta:
        verbose_name_plural = "studies"


class Comment(Record):
    """A remark on an event, or on a record such as an equation."""

    event = models.TextField(blank=True)
    record = models.UUIDField(null=True, blank=True)
    # What it was about when it was written, for when that has changed or gone.
    subject = models.TextField(blank=True)
    text = models.TextField(max_length=10_000)
    author = models.CharField(max_length=150)
    written = models.DateTimeField()
    resolved = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.text


class Target(Record):
    """The highest probability that is tolerable for an event, and its name for managers."""

    event = models.TextField()
    title = models.CharField(max_length=200, blank=True)
    probability = models.FloatField(null=True, blank=True)

    def __str__(self) -> str:
        return self.event


class Revision(models.Model):
    """A study as it stood. Only its review moves on; what it holds never changes."""

    class State(models.TextChoices):
        FROZEN = "frozen"
        IN_REVIEW = "in-review", "In review"
        RETURNED = "returned"
        APPROVED = "approved"

    study = models.ForeignKey(Study, models.CASCADE, related_name="revisions")
    number = models.PositiveIntegerField()
    name = models.CharField(max_length=200)
    note = models.TextField(blank=True)
    # People are usernames, as in the change log, so that a revision can be exported.
    author = models.CharField(max_length=150)
    created = models.DateTimeField()
    counter = models.PositiveIntegerField()
    records = ExactJSON()
    # Holds the frozen inputs, with the databanks' values, and the results.
    job = models.ForeignKey(Job, models.PROTECT, related_name="+")

    state = models.CharField(max_length=10, choices=State, default=State.FROZEN)
    reviewer = models.CharField(max_length=150, blank=True)
    decided = models.DateTimeField(null=True)
    verdict = models.TextField(blank=True)
    # Its state comes from a study file, and nobody has decided on it in this installation.
    imported = models.BooleanField(default=False)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["study", "number"], name="one_revision")]

    def __str__(self) -> str:
        return self.name
