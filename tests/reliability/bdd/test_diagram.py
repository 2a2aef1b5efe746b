import random

import numpy as np
import pytest

from reliability.bdd import compile_diagram
from reliability.logic.model import TRUE, Gate, Model, Op
from tests.oracle import enumerate_probabilities, random_model
from tests.reliability.bdd.models import tangle


def case(seed, **options):
    rng = random.Random(seed)
    return random_model(rng, loops=seed % 3 == 0, negation=seed % 2 == 0, **options)


@pytest.mark.parametrize("seed", range(120))
def test_every_event_agrees_with_enumeration(seed):
    model, values = case(seed, primary=3 + seed % 6)
    expected = enumerate_probabilities(model, values)
    for roots in (list(expected), model.tops, ["G5"]):
        diagram = compile_diagram(model, roots)
        found = diagram.probabilities([values[name] for name in diagram.variables])
        assert found == pytest.approx([expected[name] for name in roots], rel=1e-12, abs=0)


@pytest.mark.parametrize("seed", range(120))
def test_conditionals_agree_with_setting_each_variable(seed):
    model, values = case(seed, primary=4 + seed % 30)
    diagram = compile_diagram(model, [*model.causes, "P0"])
    p = np.array([values[name] for name in diagram.variables])
    cases = np.tile(p, (2, len(p), 1))
    np.fill_diagonal(cases[0], 1)
    np.fill_diagonal(cases[1], 0)
    ones, zeros = diagram.probabilities(cases[0]), diagram.probabilities(cases[1])
    for root in range(len(diagram.roots)):
        p1, p0, slope = diagram.sensitivities(p, root)
        assert p1 == pytest.approx(ones[:, root], rel=1e-12, abs=0)
        assert p0 == pytest.approx(zeros[:, root], rel=1e-12, abs=0)
        assert slope == pytest.approx(p1 - p0, abs=1e-14)


def test_a_batch_agrees_with_its_samples_one_by_one():
    model, _ = tangle(0, 60, negation=True)
    diagram = compile_diagram(model, ["G0", "G4", Gate(Op.NOT, ("G4",)), "G0", "P1", TRUE])
    samples = np.random.default_rng(0).random((len(diagram.variables), 300)).T
    expected = np.array([diagram.probabilities(sample) for sample in samples])
    assert diagram.probabilities(samples) == pytest.approx(expected, rel=1e-13, abs=0)
    assert diagram.probabilities(samples[:0]).shape == (0, 6)


@pytest.mark.parametrize("p", [[0.5], [0.5, np.nan], [[0.5, 1.1]], [[[0.5, 0.5]]]])
def test_an_array_of_the_wrong_shape_or_range_is_refused(p):
    with pytest.raises(ValueError, match="probabilit"):
        compile_diagram(Model({}), [Gate(Op.OR, ("A", "B"))]).probabilities(p)
