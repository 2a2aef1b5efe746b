import math
from importlib.resources import files
from xml.etree import ElementTree

import pytest

from reliability.errors import InputError
from reliability.logic.sets import GenericSet
from simulation import read_model
from simulation.charts import state_chart
from tests.paths import CASES

TANK = (CASES / "tank.yaml").read_text()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2 ^ 2 + 2 ** 3 ** 2", 508),
        ("2 ^ -1 - 8 / 4 / 2 - 1", -1.5),
        ("3 × (1 − 0.5)", 1.5),
        ("1 < 2 < 2 or not 3 >= 3", 0),
        ("5 if G > 1 and G != 2 else 6", 5),
        ("if(G == 2, 5, 6) + max(1, 3, 2) + clip(9, 0, 1)", 10),
        ("mod(7, 4) + ceil(0.2) + sign(-3) + tan(pi / 4) + ln(2)", 4 + math.log(2)),
        ("1/10,000", 1e-4),
    ],
)
def test_expressions_mean_what_they_do_in_mathematics(text, value):
    model = read_model(TANK.replace("  G: 1.5", f"  G: 1.5\n  lambda: {text}"))
    assert model.constants["lambda"] == pytest.approx(value)


@pytest.mark.parametrize(
    ("old", "new", "at", "words"),
    [
        ("+ heat)", "+ haet)", "haet", "Did you mean heat?"),
        ("pump2.open", "pump2.opne", "pump2.opne", "Did you mean open?"),
        ("h >= 10", "open(h)", "open(h)", "There is no function"),
        ("h >= 10", "h >= 10; 3", ";", "stands where an operator should"),
        ("h >= 10", "h == 10", "==", "never exactly equal"),
        ("h >= 10", "h - 10", "h - 10", "a condition is needed"),
        ("h >= 10", "(" * 300 + "h" + ")" * 300, None, "deep"),
        ("open) * G", "open) * inflow", "(pump1", "inflow rests on itself"),
        ("heat: 23.88915", "heat: 2 * h", "2 * h", "is not constant"),
        ("heat: 23.88915", "heat: 1 / (G - G)", "1 / (G", "not a finite number"),
        ("to: stuck_on,", "to: stuck,", "stuck,", "There is no state"),
        ("to: stuck_on,", "to: {on: 0.5, off: 0.4},", "{on: 0.5", "add up to 0.9"),
        ("when: opens_when", "when: opens_when, rate: 1", "{from: off", "exactly one of"),
        ("when: opens_when", "after: {weibull: {shape: 2}}", "{shape", "scale: …"),
        ("stuck_off: {open: 0}", "stuck_off: {}", "pump1.open", "in the state stuck_off"),
        ("base_rate: 2.2831e-3, ", "", "pump1", "needs a number"),
        ("2.2831e-3", "Pump sticks", "sticks", "No generic set"),
    ],
)
def test_a_fault_is_named_and_placed(old, new, at, words):
    text = TANK.replace(old, new)
    with pytest.raises(InputError) as caught:
        read_model(text)
    problem = caught.value.problems[0]
    assert words in str(problem)
    assert text.split("\n")[problem.place.line - 1][problem.place.column - 1 :].startswith(
        at or "("
    )


def test_other_numbers_and_names_give_the_same_code():
    model = read_model(TANK)
    other = read_model(
        TANK.replace("theta", "import").replace("h <= 6", "h <= 5"), changes={"G": 1}
    )
    assert other.program.source == model.program.source
    assert other.fingerprint != model.fingerprint == read_model(f"# Tank\n{TANK}").fingerprint


def test_generic_sets_give_their_figures_in_the_unit_of_the_model():
    sets = [
        GenericSet("Pump fails", rate_per_hour=0.001, repair_hours=12),
        GenericSet("No start", 0.02),
    ]
    text = """kind: dynamic
time_unit: days
mission_time: 10
types:
  pump:
    states: [on, off]
    transitions:
      - {from: on, to: off, rate: pump fails}
      - {from: off, to: {off: No start, on: 1 - probability("No start")}, after: Pump fails}
components: {a: {type: pump, initial: on}}
top_events: {lost: a.off}"""
    fails, repair = read_model(text, sets=sets).transitions
    assert [fails.arguments[0].value, repair.arguments[0].value] == pytest.approx([0.024, 0.5])
    assert [chance.value for _, chance in repair.targets] == [0.02, 0.98]
    with pytest.raises(InputError, match="“No start” has no usable rate"):
        read_model(text.replace("rate: pump fails", "rate: No start"), sets=sets)


def test_the_steam_generator_is_as_large_as_the_industrial_case():
    model = read_model((files("hazop.examples") / "files/steam-generator.yaml").read_text())
    assert (len(model.components), len(model.variables), model.problems) == (7, 4, ())


def test_a_state_chart_numbers_each_arrow_and_keeps_names_as_text():
    model = read_model(TANK.replace("stuck_on", "a<b>&c"))
    svg, legend = state_chart("unit", model.document.types["unit"])
    texts = [node.text for node in ElementTree.fromstring(svg).iterfind(".//{*}text")]
    assert "a<b>&c" in texts
    assert sorted(filter(str.isdigit, texts)) == list("123344")
    assert legend[2] == "rate base_rate * stress"
