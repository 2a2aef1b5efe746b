import json
import math

import pytest

from hazop.equations.kinds import EQUATIONS
from hazop.jobs.models import Job
from reliability.logic.sets import GenericSet
from tests.hazop.decisions import PLANT, link_sets, post, run


def top(pump=0.1, valve=0.001):
    return 1 - (1 - pump**2) * (1 - valve)


@pytest.fixture
def plant(olga, study, write):
    write(PLANT)
    link_sets(olga.user, study)
    post(olga, study.api_url + "targets/", event="top", probability=0.002)


def test_the_tornado_ranks_every_set(olga, study, work, plant):
    result = run(olga, study, work, "tornado", event="Top", factor=20)["result"]
    assert [(row["set"], row["clipped"]) for row in result["swings"]] == [("Pump", 1), ("Valve", 0)]
    assert result["swings"][1]["high"] == pytest.approx(top(valve=0.02))
    assert (result["figure"], result["target"]) == (pytest.approx(top()), 0.002)


def test_a_sweep_solves_the_crossing_of_each_design(olga, study, work, plant):
    case = post(olga, study.api_url + "cases/", name="No valve")["id"]
    for line, text in zip(EQUATIONS.data(study), ["Top = P1 * P2", ""], strict=False):
        post(olga, study.api_url + "case-lines/", case=case, line=line["id"], text=text)
    options = {"set": "pump", "events": ["Top", "Other"], "cases": [case], "points": 5, "high": 10}
    result = run(olga, study, work, "sweep", **options)["result"]
    assert [(c["design"], c["event"], c["crossings"]) for c in result["curves"]] == [
        ("The study", "Top", [pytest.approx(math.sqrt(1 - 0.998 / 0.999), rel=1e-10)]),
        ("The study", "Other", []),
        ("No valve", "Top", [pytest.approx(math.sqrt(0.002), rel=1e-10)]),
    ]
    assert (result["clipped"], result["missing"][0]["design"]) == (1, "No valve")


def test_the_loads_of_networks_are_swept_beside_the_equations(olga, study, work, plant):
    text = "kind: network\nnodes: {G: {role: source, fails: Pump}, B: {role: load}}\n"
    text += "links: {L: {from: G, to: B}}"
    post(olga, study.api_url + "models/", name="Supply", kind="network", text=text)
    assert b"Supply.B(loss)" in olga.get(f"/studies/{study.pk}/sensitivity/").content
    options = {"set": "Pump", "events": ["Supply.B(loss)", "Top"], "target": 0.25}
    curves = run(olga, study, work, "sweep", **options)["result"]["curves"]
    assert [c["crossings"][0] for c in curves] == pytest.approx([0.25, math.sqrt(1 - 0.75 / 0.999)])


def test_the_heat_map_has_a_row_for_each_value_of_the_upright_set(olga, study, work, plant):
    options = {"event": "Top", "across": "Pump", "up": "Valve", "points": 3, "factor": 5}
    figures = run(olga, study, work, "heat-map", **options)["result"]["figures"]
    for row, valve in zip(figures, (0.0002, 0.001, 0.005), strict=True):
        assert row == pytest.approx([top(pump, valve) for pump in (0.02, 0.1, 0.5)])


@pytest.mark.parametrize(
    ("analysis", "options", "said"),
    [
        ("tornado", {"event": "Tops"}, "There is no event Tops. Did you mean Top?"),
        ("sweep", {"set": "Fan", "events": ["Top"]}, "no generic set Fan"),
        ("sweep", {"set": "Pump", "events": ["Top"], "low": 0.5, "high": 0.1}, "to a larger one"),
        ("heat-map", {"event": "Top", "across": "Pump", "up": "pump"}, "two different"),
    ],
)
def test_a_job_that_cannot_run_says_why(olga, study, work, plant, analysis, options, said):
    assert said in run(olga, study, work, analysis, **options)["error"]


def what_if(client, study, values, name="Top"):
    return client.get(study.api_url + "what-if/", {"name": name, "values": values})


def test_a_viewer_tries_values_and_nothing_is_stored(vera, study, work, plant):
    work()
    before = Job.objects.count(), study.changes.count()
    answer = what_if(vera, study, json.dumps({"Pump": 0.5})).json()
    assert (answer["figure"], answer["own_figure"]) == pytest.approx((top(0.5), top()))
    assert answer["events"] == pytest.approx({"Top": top(0.5), "P1": 0.5, "P2": 0.5, "V1": 0.001})
    # The unnamed gate P1 * P2 moves too, and each box says whether it has.
    assert all(
        text in answer["svg"] for text in (">0.250<", "what-if: was 0.100", "as in the study")
    )
    assert what_if(vera, study, "{}").json()["figure"] == pytest.approx(top())
    assert (Job.objects.count(), study.changes.count()) == before


def test_a_slider_above_a_tested_set_moves_the_time_average(olga, study, write, work):
    write("Top = T1")
    link_sets(olga.user, study, [GenericSet("Trip", None, 1e-6, None, 8760, events=("T1",))])
    work()
    answer = what_if(olga, study, '{"Trip": 1e-5}').json()
    assert answer["figure"] == pytest.approx(1 + math.expm1(-0.0876) / 0.0876)
    assert (answer["method"], answer["sets"][0]["quantity"]) == ("time average", "rate per hour")


@pytest.mark.parametrize(
    "values", ["{", "[1]", "null", '{"Pump": -1}', '{"Pump": NaN}', '{"Fan": 1}']
)
def test_values_that_make_no_sense_are_refused(olga, study, work, plant, values):
    work()
    assert what_if(olga, study, values).status_code == 400
