from hazop.worksheets.models.drawings import Drawing
from hazop.worksheets.models.lopa import Layer, Lopa
from hazop.worksheets.models.meetings import Meeting
from hazop.worksheets.models.reminders import Reminder
from hazop.worksheets.models.risk import RiskMatrix
from hazop.worksheets.models.rows import (
    Cause,
    Consequence,
    Deviation,
    Node,
    Recommendation,
    Safeguard,
    Vocabulary,
)

__all__ = [
    "Cause",
    "Consequence",
    "Deviation",
    "Drawing",
    "Layer",
    "Lopa",
    "Meeting",
    "Node",
    "Recommendation",
    "Reminder",
    "RiskMatrix",
    "Safeguard",
    "Vocabulary",
]
