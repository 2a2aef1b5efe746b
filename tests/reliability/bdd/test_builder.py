"""Every order, sifting and collection must give the same function."""

import random

import numpy as np
import pytest

from reliability.bdd import Budget
from reliability.bdd.builder import Builder
from reliability.bdd.graph import from_circuit
from reliability.bdd.order import (
    by_gravity,
    by_influence,
    nearest_first,
    parents_first,
    smallest_first,
)
from reliability.bdd.program import lower
from reliability.logic.loops import to_circuit
from tests.oracle import settler
from tests.reliability.bdd.models import tangle

ROOTS = ["G0", "G1", "G5"]
RULES = [by_gravity, by_influence, nearest_first, parents_first, smallest_first]


def prepare(model):
    circuit, literals = to_circuit(model, ROOTS)
    graph = from_circuit(circuit, literals)
    leaves, gates = graph.below({root >> 1 for root in graph.roots})
    names = list(circuit.primary)
    return graph.part(leaves, gates, graph.roots), [None] + [names[leaf - 1] for leaf in leaves]


def build(graph, rule, sifts=False, memory=1e9):
    builder = Builder(lower(graph, rule(graph), Budget()), sifts)
    while not builder.done:
        assert builder.advance(777, memory)
    return builder


def assert_same_function(model, names, built):
    settle, rng = settler(model), random.Random(0)
    for _ in range(60):
        state = settle({name: rng.random() < 0.5 for name in model.primary})
        for root, edge in zip(ROOTS, built.edges, strict=True):
            while edge > 1:
                level, low, high, _ = built.nodes[edge >> 1]
                edge = (high if state[names[built.order[level]]] else low) ^ (edge & 1)
            assert edge == state[root]
    assert len(np.unique(built.nodes[:, :3], axis=0)) == len(built.nodes)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(3))
def test_each_order_gives_the_function_of_the_model(seed, rule):
    model, _ = tangle(seed, 60, negation=seed)
    graph, names = prepare(model)
    assert sorted(rule(graph)) == list(range(1, graph.leaves + 1))
    assert_same_function(model, names, build(graph, rule).finish())


@pytest.mark.parametrize("rule", RULES)
def test_the_orders_for_huge_modules_list_every_leaf(rule, monkeypatch):
    monkeypatch.setattr("reliability.bdd.order._MOST_PAIRS", 0)
    graph, _ = prepare(tangle(0, 60)[0])
    assert sorted(rule(graph)) == list(range(1, graph.leaves + 1))


@pytest.mark.parametrize("seed", range(4))
def test_sifting_keeps_the_function_and_shrinks_the_diagram(seed):
    model, _ = tangle(seed, 90, negation=seed % 2)
    graph, names = prepare(model)
    sifted = build(graph, smallest_first, sifts=True).finish()
    assert_same_function(model, names, sifted)
    assert len(sifted.nodes) < len(build(graph, smallest_first).finish().nodes)


def test_collecting_dead_nodes_lets_a_diagram_fit_in_less_memory():
    model, _ = tangle(0, 90)
    graph, names = prepare(model)
    roomy = build(graph, smallest_first)
    tight = build(graph, smallest_first, memory=roomy.memory * 0.9)
    assert tight.memory < roomy.memory
    assert_same_function(model, names, tight.finish())
