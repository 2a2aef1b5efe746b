import math
import random
from dataclasses import replace

import numpy as np
import pytest

from reliability.analysis.summary import summarise
from reliability.analysis.sweeps import Response, crossings, log_range
from reliability.bdd import DiagramCache
from reliability.errors import InputError
from reliability.formats.databank import read_databank
from reliability.formats.equations import read_equations
from reliability.logic.events import Fixed
from reliability.logic.sets import GenericSet
from reliability.logic.study import Study
from tests.oracle import enumerate_probabilities, random_model
from tests.paths import CASES, EXPECTED


def study_of(text, *sets):
    return read_equations([("plant.eq", text)], sets)


def pumps(**numbers):
    return GenericSet("Pump", events=("P*",), **numbers)


def test_the_ammonia_sweep_gives_the_expected_figures():
    sets = read_databank((CASES / "ammonia-databank.csv").read_bytes(), "bank.csv").sets
    response = Response(study_of((CASES / "ammonia.eq").read_text(), *sets), ["RV2(141)"])
    expected = EXPECTED["ammonia.eq"]["top_with_generic_set_times_ten"]
    for each in sets:
        figure = response.at({each.name: each.probability * 10}).figures[0, 0]
        assert figure == pytest.approx(expected[each.name], rel=1e-9)
    swings = response.tornado(10)
    assert swings[0].name == "Alarm ignored"
    assert [swing.high for swing in swings] == pytest.approx(
        [expected[swing.name] for swing in swings], rel=1e-9
    )


@pytest.mark.parametrize("seed", range(20))
def test_two_moving_sets_agree_with_enumeration(seed):
    rng = random.Random(seed)
    model, values = random_model(rng, loops=seed % 2, negation=seed % 3 == 0)
    members = {"P0": "A", "P1": "A", "P2": "B"}
    study = Study(
        model,
        {name: Fixed(0.5 if name in members else p) for name, p in values.items()},
        sets=members,
        generic_sets={name: GenericSet(name, 0.5) for name in "AB"},
    )
    points = {name: [rng.random() for _ in range(3)] for name in "AB"}
    figures = Response(study, list(model.causes)).at(points).figures
    for i, row in enumerate(figures):
        moved = {event: points[name][i] for event, name in members.items()}
        exact = enumerate_probabilities(model, values | moved)
        assert row == pytest.approx([exact[name] for name in model.causes], rel=1e-9, abs=1e-15)


@pytest.mark.parametrize("law", [{}, {"repair_hours": 24}, {"test_interval_hours": 1000}])
@pytest.mark.parametrize("group", ["", "@ccf Pumps = P1, P2; beta-factor = 0.1"])
def test_a_swept_rate_gives_what_an_edited_databank_would(law, group):
    text = f"Top = P1 * P2 + V\nOther = V + W\nV = 1e-6\n@value W = rate(1e-5)\n{group}"
    own, rates = pumps(rate_per_hour=1e-5, **law), [0, 1e-7, 1e-4, 3.0]
    figures, clipped = Response(study_of(text, own), ["Top", "Other"]).at({"Pump": rates})
    assert not clipped.any()
    for rate, row in zip(rates, figures, strict=True):
        events = summarise(study_of(text, replace(own, rate_per_hour=rate)))["events"]
        edited = [events[n].get("average", events[n]["probability"]) for n in ("Top", "Other")]
        assert row == pytest.approx(edited, rel=1e-7)


def test_tested_events_give_the_average_of_the_top():
    study = study_of("Top = P1 * P2", pumps(rate_per_hour=1e-6, test_interval_hours=876))
    x = 1e-4 * 876
    exact = 1 + 2 * math.expm1(-x) / x - math.expm1(-2 * x) / (2 * x)
    assert Response(study, ["Top"]).at({"Pump": 1e-4}).figures[0, 0] == pytest.approx(exact, 1e-9)


def test_a_probability_past_one_is_clipped_and_counted():
    text = "Top = P1 * P2\n@ccf Pumps = P1, P2; beta-factor = 0.1"
    response = Response(study_of(text, pumps(probability=0.2)), ["Top"])
    figures, clipped = response.at({"Pump": [0.5, 1, 2, 30]})
    assert clipped.tolist() == [False, False, True, True]
    assert figures[1:, 0] == pytest.approx([1 - 0.9 * (1 - 0.81)] * 3)
    assert (response.tornado(10)[0].clipped, response.tornado(10)[0].high_value) == (True, 1)


def test_without_a_factor_each_set_swings_by_its_error_factor():
    sets = pumps(probability=0.01, error_factor=3), GenericSet("Valve", 0.1, events=("V",))
    pump, valve = Response(study_of("Top = P * V", *sets), ["Top"]).tornado(None)
    assert (pump.low, pump.high) == pytest.approx((0.001 / 3, 0.003))
    assert valve.low == valve.high


@pytest.mark.parametrize(
    ("text", "level", "roots"),
    [
        ("Top = P1 * P2", 1e-5, [math.sqrt(1e-5)]),
        ("Top = P1 * not(P2)", 0.09, [0.1, 0.9]),
        ("Top = P1 * P2", 1e-20, []),
    ],
)
def test_a_crossing_is_solved_and_not_read_off_the_grid(text, level, roots):
    response = Response(study_of(text, pumps(probability=0.1)), ["Top"])

    def height(values):
        return response.at({"Pump": values}).figures[:, 0]

    values = log_range(1e-4, 1, 11)
    assert crossings(height, values, height(values), level) == pytest.approx(roots, rel=1e-11)


def test_the_diagram_is_asked_for_once():
    class Counting(DiagramCache):
        asked = 0

        def diagram(self, *arguments):
            self.asked += 1
            return super().diagram(*arguments)

    cache = Counting()
    response = Response(study_of("Top = P1 + P2", pumps(probability=0.1)), ["Top"], cache=cache)
    response.tornado(3)
    response.at({"Pump": log_range(1e-3, 1, 100), "Not used": 0.5})
    assert cache.asked == 1


@pytest.mark.parametrize("value", [-1, np.nan, np.inf])
def test_a_value_that_is_none_is_refused_by_name(value):
    with pytest.raises(InputError, match="Pump"):
        Response(study_of("Top = P1", pumps(probability=0.1)), ["Top"]).at({"Pump": value})


def test_an_event_that_rests_on_nothing_has_a_flat_response():
    figures = Response(study_of("Top = true()"), ["Top"]).at({"Pump": [0.1, 0.2]}).figures
    assert figures.tolist() == [[1], [1]]
