import random

import pytest

from reliability.errors import InputError
from reliability.logic.loops import to_circuit
from reliability.logic.model import Gate, Model, Op
from tests.oracle import holds, random_model, states


def run(circuit, literals, state):
    truth = {0: False} | {node: state[name] for name, node in circuit.primary.items()}
    for number, node in enumerate(circuit.nodes):
        if node and all(child >> 1 in truth for child in node[2]):
            inputs = {str(i): truth[c >> 1] ^ (c & 1) for i, c in enumerate(node[2])}
            truth[number] = holds(Gate(node[0], tuple(inputs), node[1]), inputs)
    return [truth[literal >> 1] ^ (literal & 1) for literal in literals]


def two_way_chain(n, closed):
    def near(i):
        return [j % n for j in (i - 1, i + 1) if closed or 0 <= j < n]

    def causes(i):
        return (f"P{i}", *(Gate(Op.AND, (f"V{j}", f"X{j}")) for j in near(i)))

    return Model({f"V{i}": Gate(Op.OR, causes(i)) for i in range(n)})


def assert_agrees(model, values):
    circuit, literals = to_circuit(model, list(model.causes))
    for _, state in states(model, values):
        assert run(circuit, literals, state) == [state[name] for name in model.causes]


@pytest.mark.parametrize("seed", range(80))
def test_the_circuit_agrees_with_iteration_in_every_state(seed):
    assert_agrees(*random_model(random.Random(seed), primary=5, loops=True, negation=True))


@pytest.mark.parametrize("closed", [False, True])
def test_a_two_way_chain_agrees_with_iteration(closed):
    model = two_way_chain(5, closed)
    assert_agrees(model, dict.fromkeys(model.primary, 0.5))


@pytest.mark.parametrize("closed", [False, True])
def test_a_two_way_chain_grows_in_proportion(closed):
    circuit, _ = to_circuit(two_way_chain(1000, closed), ["V0"])
    assert len(circuit.nodes) < 100_000


def test_a_loop_through_not_is_refused():
    with pytest.raises(InputError, match="passes through NOT"):
        to_circuit(Model({"A": Gate(Op.NOT, ("B",)), "B": "A"}), ["A"])


def test_every_member_of_a_loop_that_causes_nothing_is_a_top():
    assert Model({"A": "B", "B": "A", "C": "D", "E": "C"}).tops == ("A", "B", "E")
