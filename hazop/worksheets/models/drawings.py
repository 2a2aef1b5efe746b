from django.db import models

from hazop.records.models import Workspace


class Drawing(models.Model):
    """A file, found by its SHA-256. It never changes or goes, so revisions can name it."""

    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="+")
    digest = models.CharField(max_length=64)
    media_type = models.CharField(max_length=40)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["workspace", "digest"], name="one_drawing")]

    def __str__(self) -> str:
        return self.digest
