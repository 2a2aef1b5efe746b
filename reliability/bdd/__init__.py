"""Binary decision diagrams: compiled once, then evaluated on any array of probabilities."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reliability.bdd.budget import Budget

if TYPE_CHECKING:
    from reliability.bdd.compiler import DiagramCache, compile_diagram
    from reliability.bdd.diagram import Diagram
    from reliability.bdd.warm import warm_up

__all__ = ["Budget", "Diagram", "DiagramCache", "compile_diagram", "warm_up"]

_HOMES = {
    "Diagram": "diagram",
    "DiagramCache": "compiler",
    "compile_diagram": "compiler",
    "warm_up": "warm",
}


def __getattr__(name: str) -> Any:
    # Numba is slow to import, and a process that only hands out budgets has no use for it.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
