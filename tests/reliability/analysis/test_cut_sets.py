import json
import math
import random
from collections import Counter

import pytest

from reliability.analysis.cut_sets import cut_sets
from reliability.bdd import Budget
from reliability.errors import TooLargeError
from reliability.logic.model import FALSE, TRUE, Gate, Model, Op
from tests.oracle import random_model, states


def enumerate_minimal_sets(model, root, values):
    failing = [frozenset(x for x in values if s[x]) for _, s in states(model, values) if s[root]]
    return {s for s in failing if not any(other < s for other in failing)}


def pairs(n):
    top = Gate(Op.AND, tuple(Gate(Op.OR, (f"A{i}", f"B{i}")) for i in range(n)))
    model = Model({"Top": top})
    return model, dict.fromkeys(model.primary, 0.1)


@pytest.mark.parametrize("seed", range(150))
def test_cut_sets_agree_with_enumeration(seed):
    rng = random.Random(seed)
    model, values = random_model(rng, primary=4 + seed % 5, loops=seed % 3 == 0, negation=seed % 2)
    values["P0"] = rng.choice([0.0, 1.0, 0.99, 0.3])
    for root in "G5", "G3":
        expected = enumerate_minimal_sets(model, root, values)
        chances = sorted((math.prod(values[x] for x in s) for s in expected), reverse=True)
        found = cut_sets(model, root, values, 1000)
        assert {frozenset(s.events) for s in found.largest} == expected
        assert found.count == len(found.largest) == len(expected)
        assert found.by_order == Counter(map(len, expected))
        assert {s.events for s in found.single_points} == {(*s,) for s in expected if len(s) == 1}
        assert found.rare_event == pytest.approx(sum(chances), rel=1e-12)
        assert found.upper_bound == pytest.approx(1 - math.prod(1 - p for p in chances), rel=1e-9)
        best = cut_sets(model, root, values, 2).largest
        assert [s.probability for s in best] == pytest.approx(chances[:2], rel=1e-12)


@pytest.mark.parametrize("negated", [False, True])
def test_a_wide_vote_has_a_binomial_number_of_cut_sets(negated):
    names = tuple(f"P{i}" for i in range(120))
    top = Gate(Op.AND, (Gate(Op.ATLEAST, names, 60), Gate(Op.NOT, ("P7",)) if negated else TRUE))
    found = cut_sets(Model({}), top, dict.fromkeys(names, 0.01), 3)
    assert found.by_order == {60: math.comb(120 - negated, 60)}
    assert bool(found.note) == negated


def test_a_count_past_any_machine_number_is_exact():
    model, values = pairs(1100)
    found = cut_sets(model, "Top", values | {"B7": 0.2}, 2)
    assert json.loads(json.dumps(found.as_json()))["count"] == 2**1100
    assert all("B7" in s.events and len(s.events) == 1100 for s in found.largest)


def test_a_top_that_is_never_or_always_true_has_no_set_or_the_empty_one():
    never, always = (cut_sets(Model({}), top, {}, 5) for top in (FALSE, TRUE))
    assert (never.count, never.largest, never.upper_bound) == (0, (), 0)
    assert (always.by_order, always.largest[0].events, always.upper_bound) == ({0: 1}, (), 1)


def test_a_tiny_upper_bound_is_not_rounded_away():
    found = cut_sets(Model({}), Gate(Op.OR, ("A", "B")), {"A": 1e-30, "B": 2e-30}, 0)
    assert found.upper_bound == pytest.approx(3e-30, rel=1e-12, abs=0)
    assert found.as_json()["upper_bound"]["method"] == "approximate"


def test_cut_sets_stop_when_the_time_is_up():
    model, values = pairs(5)
    with pytest.raises(TooLargeError):
        cut_sets(model, "Top", values, 5, Budget(seconds=0))
