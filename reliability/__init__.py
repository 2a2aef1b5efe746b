"""Fault tree analysis as a plain Python library: no Django, no database, no global state."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reliability.errors import InputError, ReliabilityError, TooLargeError

if TYPE_CHECKING:
    from reliability.analysis.summary import summarise
    from reliability.bdd import Budget
    from reliability.formats.databank import read_databank
    from reliability.formats.equations import read_equations
    from reliability.formats.openpsa import read_openpsa
    from reliability.logic.sets import GenericSet
    from reliability.logic.study import Study

__all__ = [
    "Budget",
    "GenericSet",
    "InputError",
    "ReliabilityError",
    "Study",
    "TooLargeError",
    "read_databank",
    "read_equations",
    "read_openpsa",
    "summarise",
]

_HOMES = {
    "Budget": "bdd",
    "GenericSet": "logic.sets",
    "Study": "logic.study",
    "read_databank": "formats.databank",
    "read_equations": "formats.equations",
    "read_openpsa": "formats.openpsa",
    "summarise": "analysis.summary",
}


def __getattr__(name: str) -> Any:
    # On first use, so that a web process does not wait for Numba.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
