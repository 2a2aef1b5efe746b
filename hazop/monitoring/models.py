from django.db import models

from hazop.records.models import Workspace
from reliability.mfm.log import LONGEST_NAME


class LogEntry(models.Model):
    """A state or an alarm, as the plant told it. It is no record: nobody edits it."""

    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="+")
    model = models.UUIDField()  # its key, so that a model that is restored has its log again
    time = models.DateTimeField()
    function = models.CharField(max_length=LONGEST_NAME)
    word = models.CharField(max_length=20)
    generated = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["workspace", "model", "time", "function", "word"], name="one_log_entry"
            )
        ]

    def __str__(self) -> str:
        return f"{self.function} {self.word}"
