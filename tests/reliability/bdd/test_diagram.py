import random

import numpy as np
import pytest

from reliability.bdd import compile_diagram
from tests.oracle import enumerate_probabilities, random_model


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
