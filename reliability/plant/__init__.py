"""Drafting a study from a plant model, by rules that are data. See docs/drafting.md."""

from reliability.plant.audit import Audit, audit
from reliability.plant.draft import Draft, Proposal, draft, write_draft
from reliability.plant.model import Plant, read_plant
from reliability.plant.rules import Library, read_rules, standard_rules, standard_text

__all__ = [
    "Audit",
    "Draft",
    "Library",
    "Plant",
    "Proposal",
    "audit",
    "draft",
    "read_plant",
    "read_rules",
    "standard_rules",
    "standard_text",
    "write_draft",
]
