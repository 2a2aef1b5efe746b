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


OWN = """Top = A * B + C
A = 0.1
@value B = rate(lognormal(1e-5, 4))
C = 0.001
"""


def of_own(a=0.1, b=1e-5, c=0.001):
    return 1 - (1 + a * math.expm1(-b * 8760)) * (1 - c)


def test_the_tornado_moves_own_values_when_asked(olga, study, write, work):
    write(OWN)
    assert not run(olga, study, work, "tornado", event="Top", factor=2)["result"]["swings"]
    result = run(olga, study, work, "tornado", event="Top", factor=2, own_values=True)["result"]
    assert {row["set"]: (row["low"], row["high"]) for row in result["swings"]} == {
        "A (own value)": pytest.approx((of_own(a=0.05), of_own(a=0.2))),
        "B (own value)": pytest.approx((of_own(b=5e-6), of_own(b=2e-5))),
        "C (own value)": pytest.approx((of_own(c=0.0005), of_own(c=0.002))),
    }
    assert not result["own_values"]
    widest = run(olga, study, work, "tornado", event="Top", own_values=True)["result"]["swings"][0]
    assert (widest["set"], widest["high"]) == ("B (own value)", pytest.approx(of_own(b=4e-5)))


def test_a_group_moves_as_one_and_a_weibull_law_is_named_as_still(olga, study, write, work):
    write("Top = P1 * P2 + W\nP1 = 0.01\nP2 = 0.01\n@value W = weibull(1e9, 2)")
    write("@ccf Pumps = P1, P2; beta-factor = 0.1")
    result = run(olga, study, work, "tornado", event="Top", factor=10, own_values=True)["result"]
    (swing,) = result["swings"]
    assert (swing["set"], result["own_values"]) == ("Pumps (own value)", ["W"])
    assert swing["high"] == pytest.approx(1 - (1 - 0.01) * (1 - 0.09**2))


def test_too_many_own_values_stay_still(olga, study, write, work, monkeypatch):
    monkeypatch.setattr("hazop.analyses.decisions.inputs.MOST_OWN", 2)
    write(OWN + "Part = A * B")
    work()
    assert not what_if(olga, study, "{}").json()["own_values"]
    assert len(what_if(olga, study, "{}", "Part").json()["own_values"]) == 2


def test_own_values_are_swept_and_mapped(olga, study, write, work):
    write(OWN)
    assert b"A (own value)" in olga.get(f"/studies/{study.pk}/sensitivity/").content
    case = post(olga, study.api_url + "cases/", name="A wears")["id"]
    line = EQUATIONS.data(study)[1]["id"]
    post(olga, study.api_url + "case-lines/", case=case, line=line, text="@value A = rate(1e-6)")
    options = {"set": "a (own value)", "events": ["Top"], "cases": [case], "target": of_own(a=0.3)}
    result = run(olga, study, work, "sweep", **options)["result"]
    assert [curve["crossings"] for curve in result["curves"]] == [[pytest.approx(0.3)]]
    assert "is no probability in this design" in result["missing"][0]["reason"]
    options = {"across": "A (own value)", "up": "C (own value)", "points": 2, "factor": 2}
    figures = run(olga, study, work, "heat-map", event="Top", **options)["result"]["figures"]
    assert figures[1] == pytest.approx([of_own(a, c=0.002) for a in (0.05, 0.2)])


def test_a_networks_own_value_is_swept(olga, study, work):
    text = "kind: network\nnodes: {G: {role: source, fails: 0.1}, B: {role: load, fails: 0.5}}\n"
    text += "links: {L: {from: G, to: B}}"
    post(olga, study.api_url + "models/", name="Supply", kind="network", text=text)
    name = "Supply.G(fails) (own value)"
    assert name.encode() in olga.get(f"/studies/{study.pk}/sensitivity/").content
    options = {"set": name, "events": ["Supply.B(loss)"], "target": 0.6}
    (curve,) = run(olga, study, work, "sweep", **options)["result"]["curves"]
    assert curve["crossings"] == pytest.approx([0.2])


def test_a_slider_moves_an_own_value(olga, study, write, work):
    write(OWN + "Other = D\nD = 0.5")
    work()
    answer = what_if(olga, study, '{"B (own value)": 1e-4, "D (own value)": 0.1}').json()
    assert answer["figure"] == pytest.approx(of_own(b=1e-4))
    assert [row["quantity"] for row in answer["own_values"]][:2] == ["probability", "rate per hour"]
    assert answer["sets"] == []
