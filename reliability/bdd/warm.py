"""Load or compile every kernel ahead of the first analysis."""

from reliability.bdd.compiler import compile_diagram
from reliability.logic.model import Gate, Model, Op

__all__ = ["warm_up"]


def warm_up() -> None:
    """Takes some seconds the first time on a machine, and a fraction of one after that."""
    diagram = compile_diagram(Model({}), [Gate(Op.ATLEAST, ("A", "B", "C"), 2)])
    diagram.probabilities([[0.5] * 3])
    diagram.conditionals([0.5] * 3)
