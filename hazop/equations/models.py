from django.db import models

from hazop.records.models import OrderedRecord, Record
from reliability.formats.codes import TABLES


class Equation(OrderedRecord):
    """One line of the editor, as typed: an equation, a heading, a comment, or a mistake."""

    text = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.text


class Code(Record):
    """A study's own words for a code, in place of or beside the standard ones."""

    table = models.CharField(max_length=20, choices=TABLES)
    code = models.CharField(max_length=20)
    words = models.CharField(max_length=200)

    def __str__(self) -> str:
        return f"{self.code}: {self.words}"
