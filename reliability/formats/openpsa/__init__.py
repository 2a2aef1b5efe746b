"""The Open-PSA Model Exchange Format."""

from reliability.formats.openpsa.reader import read_openpsa
from reliability.formats.openpsa.writer import write_openpsa

__all__ = ["read_openpsa", "write_openpsa"]
