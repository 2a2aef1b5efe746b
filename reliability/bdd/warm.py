"""Load or compile every kernel ahead of the first analysis."""

import numpy as np

from reliability.bdd.budget import Budget
from reliability.bdd.compiler import compile_diagram
from reliability.bdd.family import Family
from reliability.bdd.zdd import minimal_sets
from reliability.logic.model import Gate, Model, Op

__all__ = ["warm_up"]


def warm_up() -> None:
    """Takes some seconds the first time on a machine, and a fraction of one after that."""
    diagram = compile_diagram(Model({}), [Gate(Op.ATLEAST, ("A", "B", "C"), 2)])
    p, budget = np.full(3, 0.5), Budget(seconds=np.inf)
    diagram.probabilities([p])
    diagram.conditionals(p)
    family = Family(*minimal_sets(diagram, budget), len(p))
    family.count_by_size(budget)
    family.most_probable(p, 1, budget)
    family.total(p)
