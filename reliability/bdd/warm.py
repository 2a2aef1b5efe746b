"""Load or compile every kernel ahead of the first analysis."""

import numpy as np

from reliability.bdd import evaluate
from reliability.bdd.budget import Budget
from reliability.bdd.builder import Builder
from reliability.bdd.compiler import compile_diagram
from reliability.bdd.family import Family
from reliability.bdd.graph import Graph
from reliability.bdd.order import by_gravity, by_influence
from reliability.bdd.program import lower
from reliability.bdd.sifting import Sifting
from reliability.bdd.sweep import Sweep
from reliability.bdd.zdd import minimal_sets
from reliability.logic.model import Gate, Model, Op

__all__ = ["warm_up"]


def warm_up() -> None:
    """Takes some seconds the first time on a machine, and a fraction of one after that."""
    p, budget = np.full(3, 0.5), Budget(seconds=np.inf)
    diagram = compile_diagram(Model({}), [Gate(Op.ATLEAST, ("A", "B", "C"), 2)], budget)
    diagram.probabilities([p])
    diagram.conditionals(p)
    family = Family(*minimal_sets(diagram, budget), len(p))
    family.count_by_size(budget)
    family.most_probable(p, 1, budget)
    family.total(p)

    # What only a hard model needs.
    graph = Graph(3)
    graph.roots = [graph.gate(2, [2, 4, 6])]
    by_gravity(graph)
    program = lower(graph, by_influence(graph), budget)
    builder = Builder(program)
    builder.advance(1000, budget.memory_bytes)
    job = Sifting(*builder.finish()[1:])
    sum(job.run())
    job.finish()
    Sweep(program, np.full((3, 2, 2), 0.5)).gate_by_gate()
    evaluate.fill_bounds(diagram.nodes, 0, 0, np.zeros((2, 2)), np.zeros(1, np.bool_))
