import math
import random

import pytest

from reliability.analysis.importance import importance
from reliability.logic.model import FALSE, TRUE, Gate, Model, Op
from tests.oracle import enumerate_probabilities, random_model, states


def expected_measures(model, values, members):
    top, p1, p0 = (
        enumerate_probabilities(model, values | change)["G5"]
        for change in ({}, dict.fromkeys(members, 1), dict.fromkeys(members, 0))
    )
    both = sum(w for w, s in states(model, values) if s["G5"] and any(s[x] for x in members))
    return {
        "birnbaum": p1 - p0,
        "fussell_vesely": (top - p0) / top,
        "diagnostic": both / top,
        "raw": p1 / top,
        "rrw": top / p0 if p0 else "inf",
    }


@pytest.mark.parametrize("seed", range(40))
def test_the_five_measures_agree_with_enumeration(seed):
    rng = random.Random(seed)
    top = 0
    while not top:
        model, values = random_model(rng, primary=5, loops=seed % 3 == 0, negation=seed % 2)
        top = enumerate_probabilities(model, values)["G5"]
    members = ["P0", "P2", "P3"]
    found = importance(model, "G5", values, groups={"Set": members, "Elsewhere": ["Other"]})
    assert set(found.events) == set(model.below(["G5"])) & set(values)
    for name, measures in found.events.items():
        assert measures.as_json() == pytest.approx(expected_measures(model, values, [name]))
    inside = [name for name in members if name in found.events]
    assert found.as_json()["groups"] == (
        {"Set": pytest.approx(expected_measures(model, values, inside))} if inside else {}
    )


def test_an_event_in_every_cut_set_has_an_infinite_rrw():
    top = Gate(Op.OR, (Gate(Op.AND, ("A", "B")), Gate(Op.AND, ("A", "C"))))
    measures = importance(Model({}), top, {"A": 0.1, "B": 0.7, "C": 0.3}).events["A"]
    assert (measures.rrw, measures.fussell_vesely) == (math.inf, 1)
    assert measures.as_json()["rrw"] == "inf"


def test_an_event_that_prevents_the_top_has_a_negative_birnbaum():
    top = Gate(Op.AND, ("A", Gate(Op.NOT, ("B",))))
    assert importance(Model({}), top, {"A": 0.1, "B": 0.2}).events["B"].birnbaum == -0.1


def test_a_slight_importance_keeps_its_digits_beside_a_likely_cause():
    top = Gate(Op.OR, ("A", Gate(Op.AND, ("B", "C"))))
    found = importance(Model({}), top, {"A": 0.5, "B": 1e-20, "C": 1e-20}).events["B"]
    assert (found.birnbaum, found.fussell_vesely) == pytest.approx((5e-21, 1e-40), rel=1e-9, abs=0)


def test_nothing_contributes_to_a_top_of_zero():
    found = importance(Model({}), Gate(Op.AND, ("A", "B")), {"A": 0.0, "B": 0.5}).events
    assert list(found["A"].as_json().values()) == [0.5, 0, 0, "inf", 1]
    assert list(found["B"].as_json().values()) == [0, 0, 0, 1, 1]


@pytest.mark.parametrize("top", [Gate(Op.AND, ("A", FALSE)), Gate(Op.OR, ("A", TRUE))])
def test_nothing_matters_to_a_top_that_is_never_or_always_true(top):
    found = importance(Model({}), top, {"A": 0.25}).events["A"]
    assert (found.birnbaum, found.fussell_vesely, found.raw, found.rrw) == (0, 0, 1, 1)
