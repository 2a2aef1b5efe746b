import re

import pytest

from reliability.bdd import Budget
from reliability.errors import InputError
from simulation import read_model, simulate
from simulation.simulator import Simulator
from tests.paths import CASES

TANK = (CASES / "tank.yaml").read_text()


def test_a_seed_gives_the_same_tally_however_it_is_split():
    simulator = Simulator(read_model(TANK))
    whole = simulator.tally(3, 1, 9000)
    parts = simulator.tally(3, 5001, 4000) + simulator.tally(3, 1, 7) + simulator.tally(3, 8, 4993)
    assert parts.as_json() == whole.as_json() != simulator.tally(4, 1, 9000).as_json()


def test_a_run_stops_at_a_precision_wherever_it_is_split():
    one, three = (simulate(read_model(TANK), 10**7, precision=0.05, cores=n) for n in (1, 3))
    assert one == three
    # 1.96² × 0.904 / 0.0961 / 0.05² for the rarest top event.
    assert one["histories"] == pytest.approx(14_450, rel=0.2)
    assert not one["warnings"]


def test_a_run_that_the_time_limit_cuts_short_says_so():
    result = simulate(read_model(TANK), 10**9, budget=Budget(0))
    assert f"after {result['histories']} of 1,000,000,000" in result["warnings"][-1]


def test_the_example_of_a_sequence_replays_as_that_sequence():
    model = read_model(TANK)
    for name, top in simulate(model, 3000, 5)["top_events"].items():
        for sequence in top["sequences"][:3]:
            history = Simulator(model).replay(5, sequence["history"])
            failures = [each for each in history["transitions"] if each["trigger"] == "rate"]
            assert history["top_event"] == name
            assert [{"component": f["component"], "state": f["to"]} for f in failures] == sequence[
                "steps"
            ]


def test_a_top_event_that_never_occurs_gets_an_upper_bound():
    top = simulate(read_model(TANK.replace(">= 100", ">= 1e9")), 1000)["top_events"]["overheat"]
    assert top["probability"] == pytest.approx(1 - 0.05 ** (1 / 1000))
    assert (top["method"], top["interval"]) == ("sampled upper bound", [0, top["probability"]])


FAULTY = """kind: dynamic
mission_time: 100
constants: {fall: 0, root: 0, burst: 0, gap: 1, wait: 1000, log_of: 1000}
variables:
  x: {initial: 1, derivative: burst * x ^ 2}
  y: {initial: 0, derivative: sqrt(10 - root * t)}
  z: {initial: 0, derivative: 2 * a.on - 1}
types:
  unit:
    states: [on, off, broken]
    transitions:
      - {from: on, to: off, when: z >= 7}
      - {from: off, to: on, when: z <= 7 - gap}
      - {from: [on, off], to: broken, rate: 1e-7 * (20 - fall * t)}
      - {from: off, to: broken, after: wait - t}
components: {a: {type: unit, initial: on}}
top_events: {never: log(log_of - t) > 50}"""


@pytest.mark.parametrize(
    ("changes", "words", "time", "line"),
    [
        ({"fall": 1}, "The rate of a to broken, “1e-7 * (20 - fall * t)”, is negative", 20, 14),
        ({"root": 1}, "The derivative of y, “sqrt(10 - root * t)”, is not a number", 10, 6),
        (
            {"burst": 0.25},
            "The derivative of x, “burst * x ^ 2”, makes the step size collapse",
            4,
            5,
        ),
        ({"gap": 0}, "“z >= 7”, switches endlessly", 7, 12),
        ({"wait": 1}, "The delay of a to broken, “wait - t”, cannot be drawn", 7, 15),
        ({"log_of": 30.5}, "“log(log_of - t) > 50”, compares what is not a number", 30.5, 17),
    ],
)
def test_a_fault_stops_the_run_and_names_the_expression_and_the_time(changes, words, time, line):
    with pytest.raises(InputError) as caught:
        simulate(read_model(FAULTY, changes=changes), 10)
    (problem,) = caught.value.problems
    assert words in problem.message
    assert float(re.search(r"at time (\S+) h", problem.message)[1]) == pytest.approx(time, abs=1)
    assert problem.place.line == line
