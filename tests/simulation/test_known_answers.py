import json
import math

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm

from simulation import read_model, simulate
from simulation.simulator import Simulator
from tests.paths import CASES

TANK = (CASES / "tank.yaml").read_text()


def assert_within_four_errors(top, exact, histories, points=slice(None)):
    exact, found = np.asarray(exact), np.array(top["curve"]["probability"])[points]
    assert np.all(np.abs(found - exact) <= 4 * np.sqrt(exact * (1 - exact) / histories) + 1e-12)


def check(text, exact, histories=40_000, **options):
    (top,) = simulate(read_model(text), histories, **options)["top_events"].values()
    points = slice(10, None, 10)
    assert_within_four_errors(
        top, [exact(t) for t in top["curve"]["time"][points]], histories, points
    )
    return top


@pytest.mark.parametrize(("histories", "fixed_step"), [(1_000_000, 0), (1500, 0.05)])
@pytest.mark.slow
def test_the_tank_agrees_with_its_reference_at_every_time(histories, fixed_step):
    expected = json.loads((CASES / "expected.json").read_text())["tank.yaml"]
    tops = simulate(read_model(TANK), histories, fixed_step=fixed_step)["top_events"]
    assert list(tops) == ["dry_out", "overflow", "overheat"]
    for name, top in tops.items():
        assert top["curve"]["time"][10::10] == expected["hours"]
        assert_within_four_errors(top, expected[name], histories, slice(10, None, 10))


def test_a_repairable_two_of_three_follows_its_markov_chain():
    text = """kind: dynamic
mission_time: 500
types:
  unit:
    states: [up, down]
    transitions: [{from: up, to: down, rate: 0.004}, {from: down, to: up, rate: 0.05}]
components:
  a: {type: unit, initial: up}
  b: {type: unit, initial: up}
  c: {type: unit, initial: up}
top_events: {lost: a.up + b.up + c.up < 2}"""
    chain = np.array([[-0.012, 0.012, 0], [0.05, -0.058, 0.008], [0, 0, 0]])
    top = check(text, lambda t: expm(chain * t)[0, 2])
    # Failures that were repaired are left out, and the six orders of two are as likely.
    assert [len(each["steps"]) for each in top["sequences"]] == [2] * 6
    assert [each["share"] for each in top["sequences"]] == pytest.approx([1 / 6] * 6, abs=0.035)


ONE = """kind: dynamic
mission_time: 100
types: {unit: {states: [up, down], transitions: [{from: up, to: down, %s}]}}
components: {a: {type: unit, initial: up}}
top_events: {lost: a.down}"""


@pytest.mark.parametrize(
    ("trigger", "law"),
    [
        ("after: {weibull: {shape: 2.5, scale: 80}}", stats.weibull_min(2.5, scale=80)),
        ("after: {lognormal: {median: 40, sigma: 0.8}}", stats.lognorm(0.8, scale=40)),
        ("after: {uniform: {low: 5, high: 150}}", stats.uniform(5, 145)),
        ("after: {normal: {mean: 30, sd: 40}}", stats.truncnorm(-0.75, np.inf, 30, 40)),
        ("after: {exponential: {rate: 0.01}}", stats.expon(scale=100)),
        ("rate: 2.5 / 80 * (t / 80) ^ 1.5", stats.weibull_min(2.5, scale=80)),
    ],
)
def test_a_delay_or_an_ageing_rate_follows_its_distribution(trigger, law):
    check(ONE % trigger, law.cdf)


def test_a_short_pulse_in_a_rate_is_not_stepped_over():
    check(ONE % "rate: 'if(55 < t < 55.01, 70, 0)'", lambda t: (t > 55) * -math.expm1(-0.7))


def test_a_cold_standby_can_fail_to_start():
    text = """kind: dynamic
mission_time: 200
types:
  pump:
    parameters: [needed]
    states: [running, standby, failed]
    transitions:
      - {from: running, to: failed, rate: 0.01}
      - {from: standby, to: {running: 0.9, failed: 0.1}, when: needed}
components:
  main: {type: pump, initial: running, needed: false}
  spare: {type: pump, initial: standby, needed: main.failed}
top_events: {no flow: main.running + spare.running == 0}"""
    check(text, lambda t: 1 - math.exp(-0.01 * t) * (1 + 0.9 * 0.01 * t))


THROWN = """kind: dynamic
mission_time: 1000
variables:
  x: {initial: 0, derivative: v}
  v: {initial: 500, derivative: -1}
top_events: {seen: %s}"""


@pytest.mark.parametrize(
    ("guard", "instant"),
    [
        ("x >= 124999.9998", 499.98),
        ("x >= 125000.0002", None),
        ("1.0001 > v > 1", 498.9999),
        ("exp(-(1000 * (v - 7)) ^ 2) >= 0.5", 493 - math.sqrt(math.log(2)) / 1000),
        ("t > 300 and sin(t) >= 0.999999", 96.5 * math.pi - math.acos(0.999999)),
        ("1 / abs(v + 3) > 1e4", 502.9999),
    ],
)
def test_a_guard_that_is_crossed_and_recrossed_within_one_long_step_is_seen(guard, instant):
    history = Simulator(read_model(THROWN % guard)).replay(0, 1)
    assert history["top_event"] == ("seen" if instant else None)
    assert history["end"] == pytest.approx(instant or 1000, abs=1e-6)


def test_a_fixed_delay_and_a_reset_keep_time():
    text = """kind: dynamic
mission_time: 100
variables: {wear: {initial: 1, derivative: 0.1 * wear * crew.away}, visits: {initial: 0}}
types:
  crew:
    states: [away, working]
    transitions:
      - {from: away, to: working, when: wear >= 2}
      - {from: working, to: away, after: 3, set: {wear: 1, visits: visits + 1}}
components: {crew: {type: crew, initial: away}}
top_events: {worn out: visits >= 4}"""
    history = Simulator(read_model(text)).replay(0, 1)
    assert history["end"] == pytest.approx(4 * (10 * math.log(2) + 3), rel=1e-5)
    assert [each["trigger"] for each in history["transitions"]] == ["when", "after"] * 4
    assert max(history["variables"]["wear"]["values"]) == pytest.approx(2)
