from hazop.worksheets.models.drawings import Drawing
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
    "Node",
    "Recommendation",
    "Safeguard",
    "Vocabulary",
]
