"""Importing this package registers every kind of record of the worksheet."""

from importlib import import_module

from hazop.worksheets.kinds.rows import (
    CAUSES,
    CONSEQUENCES,
    DEVIATIONS,
    NODES,
    RECOMMENDATIONS,
    SAFEGUARDS,
)
from hazop.worksheets.kinds.vocabulary import VOCABULARIES

for module in ("link.follow", "kinds.risk", "kinds.meetings", "kinds.lopa"):
    import_module(f"hazop.worksheets.{module}")

__all__ = [
    "CAUSES",
    "CONSEQUENCES",
    "DEVIATIONS",
    "NODES",
    "RECOMMENDATIONS",
    "SAFEGUARDS",
    "VOCABULARIES",
]
