from django.db import models

from hazop.accounts.models import User


class Reminder(models.Model):
    """What a person has been told of their actions. A worker claims it by moving `free` on."""

    user = models.OneToOneField(User, models.CASCADE)
    free = models.DateTimeField()
    done = models.DateField(null=True)  # the last day dealt with, with or without a mail
    sent = models.DateField(null=True)
    told = models.TextField(blank=True)  # a mark for each action at its stage

    def __str__(self) -> str:
        return f"Reminder of {self.user}"
