import itertools
import json
import math
import random

import pytest

from reliability.errors import InputError
from reliability.logic.sets import GenericSet
from reliability.mfm import read_flow_model, to_study
from reliability.mfm.analysis import analyse_flow_model
from reliability.mfm.monitor import Monitor, failure_modes
from reliability.mfm.verification import verify
from tests.paths import CASES

RECIRCULATION = (CASES / "recirculation.yaml").read_text()


def network(name, safety_class=None, **pump):
    """A source, a transport called `name_pump` and a sink. The ends are called alike everywhere."""
    functions = {"in": {"type": "source"}, f"{name}_pump": {"type": "transport", **pump}}
    functions["out"] = {"type": "sink"}
    classed = {"safety_class": safety_class} if safety_class else {}
    return {name: {"functions": functions, "connections": [list(functions)], **classed}}


def written(networks, goals):
    return json.dumps({"kind": "mfm", "networks": networks, "goals": goals})


def analysed(text, sets=(), hours=None, **options):
    model = read_flow_model(text)
    return analyse_flow_model(model, to_study(model, sets, hours), **options)


def test_the_recirculation_system_gives_both_columns():
    goals = analysed(RECIRCULATION)["goals"]
    expected = json.loads((CASES / "expected.json").read_text())["recirculation.yaml"]
    for column in "propagated", "exact":
        wanted = {name: figures[column] for name, figures in expected.items()}
        assert {n: goal[column] for n, goal in goals.items()} == pytest.approx(wanted, abs=1e-12)
    assert goals["maintain_flow"]["shared"] == ["supply_cooling_water", "keep_intake_open"]
    assert "overstate" in goals["supply_cooling_water"]["difference"]
    assert "difference" not in goals["keep_intake_open"]


def test_both_checks_find_the_intake():
    found = [(each.check, each.paths) for each in verify(read_flow_model(RECIRCULATION))]
    a, b = ([f"train_{x}", f"basin_{x}", "keep_intake_open", "intake"] for x in "ab")
    assert found == [
        ("redundancy", [["supply_cooling_water", *a], ["supply_cooling_water", *b]]),
        ("safety-class", [a]),
        ("safety-class", [b]),
    ]


@pytest.mark.parametrize(("below", "count"), [(1, 0), (2, 0), (3, 1), (None, 1)])
def test_nothing_may_rest_on_a_lower_class(below, count):
    networks = network("A", 2, conditions="feed") | network("B", below)
    text = written(networks, {"top": {"network": "A"}, "feed": {"network": "B"}})
    assert len(verify(read_flow_model(text))) == count


def random_plant(seed):
    draw, networks, goals = random.Random(seed), {}, {}
    for i in range(6):
        # Odd seeds let a function rest on any goal, and so make loops.
        allowed = [f"G{j}" for j in range(6 if seed % 2 else i)]
        conditions = draw.sample(allowed, min(len(allowed), draw.randint(0, 2)))
        networks |= network(f"N{i}", reliability=draw.uniform(0.5, 1), conditions=conditions)
        chosen = draw.sample(list(networks), draw.randint(1, min(i + 1, 4)))
        goals[f"G{i}"] = {"networks": chosen, "needs": draw.randint(1, len(chosen))}
    goals["G3"]["manager"] = 0.9
    return networks, goals


def enumerated(networks, goals, down=()):
    pumps = {name: each["functions"][f"{name}_pump"] for name, each in networks.items()}
    chances = {n: 0 if f"{n}_pump" in down else p["reliability"] for n, p in pumps.items()}
    chances["G3"] = 0.9
    total = dict.fromkeys(goals, 0.0)
    for states in itertools.product((True, False), repeat=len(chances)):
        works, met = dict(zip(chances, states, strict=True)), set(goals)
        for _ in goals:
            sound = {n for n, p in pumps.items() if works[n] and met.issuperset(p["conditions"])}
            met = {
                name
                for name, goal in goals.items()
                if works.get(name, True) and len(sound & set(goal["networks"])) >= goal["needs"]
            }
        for name in met:
            total[name] += math.prod(p if works[n] else 1 - p for n, p in chances.items())
    return total


@pytest.mark.parametrize("seed", range(40))
def test_exact_figures_match_enumeration_and_each_difference_has_a_reason(seed):
    networks, goals = random_plant(seed)
    found = analysed(text := written(networks, goals))["goals"]
    exact = {name: goal["exact"] for name, goal in found.items()}
    assert exact == pytest.approx(enumerated(networks, goals), abs=1e-12)
    assert all(": they" in goal.get("difference", ": they") for goal in found.values())

    now = Monitor(read_flow_model(text)).losses(["N1_pump"], list(goals))
    exact = {name: 1 - losses.exact for name, losses in now.items()}
    assert exact == pytest.approx(enumerated(networks, goals, ["N1_pump"]), abs=1e-12)
    networks["N1"]["functions"]["N1_pump"]["out_of_service"] = True
    for name, goal in analysed(written(networks, goals))["goals"].items():
        assert (goal["propagated_loss"], goal["exact_loss"]) == pytest.approx(now[name], abs=1e-12)


def test_every_member_of_a_loop_gets_the_product_of_all():
    networks = network("A", reliability=0.9, conditions=["b"]) | network("C", reliability=0.7)
    networks |= network("B", reliability=0.8, conditions=["a", "c"])
    goals = analysed(written(networks, {x.lower(): {"network": x} for x in "ABC"}))["goals"]
    assert [goals[x]["propagated"] for x in "abc"] == pytest.approx([0.504, 0.504, 0.7])


def test_a_loop_with_two_readings_warns_until_it_is_settled():
    networks = network("own", reliability=0.9, conditions="power") | network(
        "grid", reliability=0.8
    )
    goal = {"networks": ["own", "grid"]}
    result = analysed(written(networks, {"power": goal}))
    assert result["goals"]["power"]["exact"] == pytest.approx(0.98)
    assert "0.200 as a supply loop" in result["warnings"][0]
    assert "loop: supply" in result["warnings"][0]
    result = analysed(written(networks, {"power": goal | {"loop": "supply"}}))
    assert result["goals"]["power"]["exact"] == pytest.approx(0.8)
    assert not result["warnings"]


def test_rates_give_the_four_measures_of_two_trains():
    rate, mu, hours = 1e-3, 0.1, 1000
    networks = network("A", rate_per_hour=rate, repair_hours=10) | network("B", reliability="Pump")
    sets = [GenericSet("Pump", rate_per_hour=rate, repair_hours=10)]
    result = analysed(written(networks, {"G": {"networks": ["A", "B"]}}), sets, hours)
    q, down = 1 - math.exp(-rate * hours), rate / (rate + mu)
    found = result["measures"]["G"]
    assert result["measure"] == "availability"
    assert found["reliability"] == pytest.approx(1 - q * q)
    assert found["failure_rate"] == pytest.approx(2 * q * rate * (1 - q) / (1 - q * q))
    assert found["unavailability"] == pytest.approx(down**2)
    assert found["rate_of_failure"] == pytest.approx(2 * down * rate * (1 - down))


def test_tested_functions_are_averaged_as_a_whole():
    networks = network("A", reliability="Trip") | network("B", reliability="Trip")
    sets = [GenericSet("Trip", rate_per_hour=1e-7, test_interval_hours=8760)]
    text = written(networks, {"G": {"networks": ["A", "B"]}})
    result = analysed(text, sets)
    goal, square = result["goals"]["G"], (1e-7 * 8760) ** 2
    assert goal["exact_loss"] == pytest.approx(square / 3, rel=1e-2)
    assert goal["propagated_loss"] == pytest.approx(square / 4, rel=1e-2)
    assert result["measures"]["G"]["unavailability"] == pytest.approx(square / 3, rel=1e-2)
    now = Monitor(read_flow_model(text), sets).losses(["A_pump"], ["G"])["G"]
    assert now.exact == pytest.approx(1e-7 * 8760 / 2, rel=1e-2)


def test_a_missing_set_leaves_no_figure_above_it():
    networks = network("A", reliability="Nothing") | network("B", reliability=0.5)
    result = analysed(written(networks, {x.lower(): {"network": x} for x in "AB"}), inner=True)
    figures = [(goal["propagated"], goal["exact"]) for goal in result["goals"].values()]
    assert figures == [(None, None), (0.5, 0.5)]
    assert result["objects"]["A_pump"]["exact"] is None
    assert result["objects"]["A.in"]["exact"] == 1


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("V1, suction, pump", "V1, pump", "Put a balance or a storage between"),
        ("[sea, screen, channel]", "[sea, channel]", "nothing carries the flow"),
        ("[sea, screen, channel]", "[channel, screen]", "ends in a sink"),
        ("[sea, screen, channel]", "[screen, sea]", "starts in a source"),
        ("[sea, screen, channel]", "[sea, pump, channel]", "pump is no function in intake"),
        ("[cool_converter]", "[cool_convertor]", "Did you mean cool_converter?"),
        ("needs: 1", "needs: 3", "needs 3 networks, and has 2"),
        ("{network: E1}", "{}", "No network achieves"),
        ("reliability: 0.998", "reliability: 0.998, rate_per_hour: 1e-6", "not both"),
        ("reliability: 0.998", "repair_hours: 5", "needs a rate_per_hour"),
    ],
)
def test_a_fault_is_explained_on_its_line(old, new, words):
    with pytest.raises(InputError) as caught:
        read_flow_model(RECIRCULATION.replace(old, new))
    (error,) = (each for each in caught.value.problems if each.severity == "error")
    assert words in str(error)
    assert old in RECIRCULATION.split("\n")[error.place.line - 1]


def test_failure_modes_tell_the_lost_from_the_weakened():
    monitor = Monitor(read_flow_model(RECIRCULATION))
    one = {effect.name: effect for effect in failure_modes(monitor, ["pump_a"])}
    assert [name for name, effect in one.items() if effect.is_lost] == ["pump_a", "train_a"]
    assert one["supply_cooling_water"].after.exact == pytest.approx(1 - 0.95 * 0.99)
    assert "keep_intake_open" not in one
    both = {effect.name: effect for effect in failure_modes(monitor, ["pump_b"], ["pump_a"])}
    assert both["cool_pump"].is_lost
    path = ["pump_b", "train_b", "supply_cooling_water", "pump_cooler", "E1", "cool_pump"]
    assert both["cool_pump"].path == path
