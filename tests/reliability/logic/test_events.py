import numpy as np
import pytest
from scipy.integrate import quad

from reliability.logic import events
from reliability.logic.computed import Computed, expression_of, model_of
from reliability.logic.events import Fixed, Rate, Repairable, Share, Weibull
from reliability.logic.expressions import TIME, Evaluator, call

SCHEDULED = Computed(call("periodic_test", 1e-4, 300.0, 50.0, TIME), {})
DOUBLED = Computed(call("exponential", 1e-3, call("mul", 2.0, TIME)), {})
PLAIN = [Fixed(0.1), Rate(1e-3), Repairable(1e-3, 8), events.Tested(1e-3, 100), Weibull(500, 2, 30)]


def occurrences(model, end):
    points = list(model.breakpoints(end)) or None
    return quad(lambda t: model.intensity(np.array([t]))[0], 0, end, points=points)[0]


@pytest.mark.parametrize(
    "model", [Rate(1e-3), Weibull(500, 2, 30), Weibull(500, 0.5), Share(0.1, Rate(1e-3)), DOUBLED]
)
def test_without_repair_the_intensity_adds_up_to_the_probability(model):
    assert occurrences(model, 700) == pytest.approx(model.at(np.array([700.0]))[0], rel=1e-5)


def test_a_repairable_item_fails_once_in_each_cycle_of_work_and_repair():
    assert Repairable(1e-2, 25).intensity(np.array([1e5])) == pytest.approx(1 / (100 + 25))


def test_a_tested_item_fails_at_most_once_between_tests():
    assert occurrences(events.Tested(1e-2, 100), 300) == pytest.approx(3 * (1 - np.exp(-1)))
    assert occurrences(SCHEDULED, 350) == pytest.approx(2 - np.exp(-0.005) - np.exp(-0.03))


def test_breakpoints_are_the_tests_within_the_mission():
    assert events.Tested(1e-3, 100).breakpoints(300).tolist() == [100, 200]
    assert Share(0.1, SCHEDULED).breakpoints(700).tolist() == [50, 350, 650]
    assert Share(0.1, SCHEDULED).is_tested
    assert not DOUBLED.is_tested


@pytest.mark.parametrize("model", PLAIN)
def test_a_model_written_as_an_expression_has_the_same_curve_and_reads_back(model):
    hours = np.linspace(0, 1000, 38)
    assert Computed(expression_of(model), {}).at(hours) == pytest.approx(model.at(hours))
    assert model_of(expression_of(model), Evaluator({}, 1000.0)) == model
