from django.db import models


class Epoch(models.Model):
    """The last restore, if there has been one. A page that was opened before it is out of date."""

    key = models.CharField(max_length=32, primary_key=True)

    def __str__(self) -> str:
        return self.key
