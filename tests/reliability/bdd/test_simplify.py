import math
import random

import pytest

from reliability.analysis.probability import quantify
from reliability.bdd import Budget
from reliability.bdd.graph import AND, XOR, from_circuit
from reliability.bdd.modules import split
from reliability.bdd.simplify import simplify, tidy
from reliability.logic.loops import to_circuit
from reliability.logic.model import Gate, Model, Op
from tests.oracle import random_model, states


def run(graph, leaves):
    truth = [False, *leaves]
    for kind, inputs in list(zip(graph.kinds, graph.inputs, strict=True))[len(truth) :]:
        count = sum(truth[x >> 1] ^ (x & 1) for x in inputs)
        truth.append(count % 2 if kind == XOR else count >= (len(inputs) if kind == AND else kind))
    return [truth[root >> 1] ^ (root & 1) for root in graph.roots]


@pytest.mark.parametrize("seed", range(150))
def test_simplifying_keeps_the_meaning_of_every_root(seed):
    model, values = random_model(random.Random(seed), primary=5, gates=8, negation=seed % 2)
    roots = ["G7", "G6", "G2"][: 1 + seed % 3]
    circuit, literals = to_circuit(model, roots)
    graph = simplify(tidy(from_circuit(circuit, literals)), Budget())
    for _, state in states(model, values):
        assert run(graph, [state[name] for name in circuit.primary]) == [state[r] for r in roots]


def test_a_product_written_out_as_a_sum_falls_into_modules():
    terms = tuple(Gate(Op.AND, (a, b)) for a in "ABC" for b in "XYZ")
    graph = from_circuit(*to_circuit(Model({}), [Gate(Op.OR, terms)]))
    modules = list(split(simplify(graph, Budget())))
    assert [len(module.gates) for module in modules] == [1] * len(modules)


def test_a_cause_that_a_chain_repeats_is_kept_only_where_it_first_occurs():
    causes = {f"G{i}": Gate(Op.OR, (f"G{i - 1}", f"P{i % 3}", f"Q{i}")) for i in range(1, 30)}
    graph = simplify(from_circuit(*to_circuit(Model(causes), list(causes))), Budget())
    assert max(graph.survey()[1]) == 1


@pytest.mark.parametrize("joined", [Op.OR, Op.AND])
def test_inputs_that_share_events_only_among_themselves_become_a_module(joined):
    inner = Op.AND if joined is Op.OR else Op.OR
    rings = [
        Gate(inner, (f"{ring}{n}", f"{ring}{(n + 1) % 5}")) for n in range(5) for ring in "abc"
    ]
    model = Model({"Top": Gate(Op.XOR, ("Plant", "x")), "Plant": Gate(joined, tuple(rings))})
    modules = split(simplify(from_circuit(*to_circuit(model, ["Top"])), Budget()))
    assert sorted(len(module.leaves) for module in modules) == [2, 3, 5, 5, 5]


def test_a_plant_of_many_units_is_exact_and_agrees_with_its_units_alone():
    rng, units, values = random.Random(1), [], {}
    for unit in range(60):
        names = [f"u{unit}e{n}" for n in range(12)]
        units.append([Gate(Op.AND, tuple(rng.sample(names, 2))) for _ in range(24)])
        values |= dict.fromkeys(names, 0.01)
    alone = quantify(Model({}), [Gate(Op.OR, tuple(unit)) for unit in units], values)
    mixed = [gate for row in zip(*units, strict=True) for gate in row]
    (top,) = quantify(Model({}), [Gate(Op.OR, tuple(mixed))], values, Budget(memory_bytes=5e7))
    assert top.method == "exact"
    assert top.probability == pytest.approx(1 - math.prod(1 - unit.probability for unit in alone))
