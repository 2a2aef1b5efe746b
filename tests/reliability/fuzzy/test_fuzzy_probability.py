import random
from itertools import product

import pytest

from reliability.errors import InputError
from reliability.fuzzy import probability_cuts, read_fuzzy
from reliability.fuzzy.numbers import Possibility, Triangle
from reliability.fuzzy.tree import FuzzyTree, Primary
from reliability.logic.study import Study
from tests.oracle import enumerate_probabilities, random_model


def model(equation, names):
    events = "".join(f"  {name}: {{low: 0.1, mean: 0.5, high: 0.9}}\n" for name in names)
    return read_fuzzy(f"kind: fuzzy\nmethod: probability\nequations: {equation}\nevents:\n{events}")


def test_a_repeated_event_counts_once():
    cuts = probability_cuts(model("T = A + A * B", "AB"), "T", [0, 0.5, 1])
    assert cuts.ravel() == pytest.approx([0.1, 0.3, 0.5, 0.9, 0.7, 0.5])


def test_the_extremes_of_xor_are_not_at_the_ends_of_the_cuts():
    assert probability_cuts(model("T = xor(A, B)", "AB"), "T", [0])[:, 0] == pytest.approx(
        [0.18, 0.82]
    )


@pytest.mark.parametrize("seed", range(30))
def test_bounds_are_the_extremes_over_every_corner(seed):
    draw = random.Random(seed)
    logic, _ = random_model(draw, primary=4, gates=4, loops=seed % 3 == 0, negation=seed % 3 > 0)
    ends = {name: Triangle(*sorted(draw.random() for _ in "lmh")) for name in logic.primary}
    primary = {name: Primary(three, Possibility(0, 2), "") for name, three in ends.items()}
    tree = FuzzyTree(None, Study(logic, {}), primary)
    corners = product(*(((low + mean) / 2, (mean + high) / 2) for low, mean, high in ends.values()))
    found = [enumerate_probabilities(logic, dict(zip(ends, at, strict=True))) for at in corners]
    for name in logic.causes:
        figures = [each[name] for each in found]
        assert probability_cuts(tree, name, [0.5])[:, 0] == pytest.approx(
            [min(figures), max(figures)]
        )


def test_too_many_events_that_act_both_ways_are_refused_by_name():
    names = [f"E{i}" for i in range(17)]
    with pytest.raises(InputError, match=r"17 events both raise and lower T: .*E16"):
        probability_cuts(model(f"T = xor({', '.join(names)})", names), "T", [0])
