"""The Open-PSA Model Exchange Format."""

from reliability.formats.openpsa.reader import read_openpsa

__all__ = ["read_openpsa"]
