from django.db import models

from hazop.records.fields import ExactJSON
from hazop.records.models import Record


class Meeting(Record):
    date = models.DateField()
    title = models.CharField(max_length=200, blank=True)
    notes = models.TextField(blank=True)
    # Usernames, as text: who was there stays true when someone leaves the study.
    members = ExactJSON(default=list)
    guests = ExactJSON(default=list)

    def __str__(self) -> str:
        return f"{self.date} {self.title}"
