"""Each analysis as a job, against closed forms."""

import math

import pytest
from pytest import approx

from hazop.databanks import services as databanks
from tests.paths import CASES

SMALL = "Top = A + B * C\nA = 0.01\nB = 0.1\nC = 0.2"
TOP = 0.01 + 0.99 * 0.02
PAIR = "Top = A * B\n@value A = tested(1e-6, 8760)\n@value B = tested(1e-6, 8760)"
PEAK = -math.expm1(-8760e-6)


@pytest.fixture
def run(eddie, study, work):
    def run(analysis, **options):
        answer = eddie.post(study.api_url + "jobs/", {"analysis": analysis, **options})
        assert answer.status_code == 202, answer.content
        work()
        return eddie.get(f"/api/v1/jobs/{answer.json()['id']}/").json()

    return run


def test_cut_sets_are_counted_and_ranked_with_their_share(write, run):
    write(SMALL)
    result = run("cut-sets", event="top", count=1)["result"]
    assert (result["count"], result["by_order"]) == (2, {"1": 1, "2": 1})
    assert result["largest"] == [
        {"events": ["B", "C"], "probability": approx(0.02), "share": approx(0.02 / TOP)}
    ]
    assert [point["events"] for point in result["single_points"]] == [["A"]]


def test_the_ammonia_release_has_120_cut_sets_in_plain_words(olga, study, write, run):
    write((CASES / "ammonia.eq").read_text())
    rows = [{"name": "Anything", "probability": 0.01, "events": ["*"], "source": "Made up"}]
    databanks.link(olga.user, study, databanks.make_databank(olga.user, "Bank", rows))
    result = run("cut-sets", event="RV2(141)")["result"]
    assert (result["count"], len(result["largest"])) == (120, 100)
    assert all(result["words"][name] for name in result["largest"][0]["events"])
    assert [bank["name"] for bank in result["databanks"]] == ["Bank"]


def test_importance_covers_events_and_generic_sets_and_keeps_infinity(olga, study, write, run):
    write("Top = A * (P1 + P2)\nA = 0.5")
    rows = [{"name": "Pumps", "probability": 0.1, "events": ["P*"], "source": "Made up"}]
    databanks.link(olga.user, study, databanks.make_databank(olga.user, "Bank", rows))
    result = run("importance", event="Top")["result"]
    first, second, _ = result["events"]
    assert (first["event"], first["rrw"]) == ("A", "inf")
    assert second["fussell_vesely"] == approx(0.09 / 0.19)
    (pumps,) = result["sets"]
    assert (pumps["events"], pumps["raw"], pumps["rrw"]) == (["P1", "P2"], approx(1 / 0.19), "inf")


def test_figures_above_tested_events_hold_at_the_peak_and_not_just_after_a_test(write, run):
    write(PAIR)
    for analysis, key in [("cut-sets", "figure"), ("importance", "figure"), ("classic", "exact")]:
        result = run(analysis, event="Top")["result"]
        assert result[key]["probability"] == approx(PEAK**2, rel=1e-6)
        assert (result["at_peak"], result["hours"]) == (True, approx(8760))


def test_a_curve_gives_pfd_avg_and_its_band(write, run):
    write(PAIR)
    result = run("curve", event="Top")["result"]
    assert (result["average"], result["sil"]) == (approx(8760e-6**2 / 3, rel=0.01), 4)


def test_a_frequency_is_given_only_where_every_cut_set_has_a_rate(write, run):
    write("Top = A * B\nOther = B + C\n@value A = repairable(1e-4, 0.001)\nB = 0.1\nC = 0.1")
    assert run("frequency", event="Top")["result"]["per_year"] == approx(0.0876, rel=1e-4)
    refused = run("frequency", event="Other")
    assert refused["state"] == "failed"
    assert refused["error"].startswith("Other has no frequency")


def test_a_seed_is_always_stored_and_gives_the_same_samples_again(write, run):
    write("Top = A + B\n@value A = lognormal(0.001, 3)\nB = 0")
    first = run("uncertainty", event="Top", samples=2000)
    seed = first["options"]["seed"]
    again = run("uncertainty", event="Top", samples=2000, seed=seed, time_limit=50)
    assert again["result"] == first["result"]
    assert first["result"]["mean"] == approx(0.001, rel=0.02)


def test_the_classic_methods_stand_beside_the_exact_figure(write, run):
    write("Top = (A + B) * (A + C)\nA = 0.1\nB = 0.1\nC = 0.1")
    plain = run("classic", event="Top")["result"]["methods"][0]
    assert (plain["method"], plain["error"]) == ("approximate", approx(0.19**2 / 0.109 - 1))


def test_the_effect_of_a_group_is_told_for_the_tops_above_it(write, run):
    write("Top = A * B\nElse = C + D\nA = 0.1\nB = 0.1\nC = 0.1\nD = 0.1")
    write("@ccf Pair = A, B; beta-factor = 0.2")
    (effect,) = run("common-cause")["result"]["effects"]
    assert (effect["event"], effect["without"]["probability"]) == ("Top", approx(0.01))
    assert effect["with"]["probability"] == approx(0.02 + 0.98 * 0.08**2)


def test_a_missing_value_or_event_is_the_reason_of_the_failure(write, run):
    write("Top = A + B\nA = 0.1")
    assert run("cut-sets", event="Top")["error"].startswith("Top has no figure. B ")
    assert run("curve", event="Tap")["error"].startswith("There is no event Tap.")


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"analysis": "importance"}, "event"),
        ({"analysis": "cut-sets", "event": "Top", "count": 0}, "count"),
        ({"analysis": "uncertainty", "event": "Top", "samples": 10**9}, "samples"),
        ({"analysis": "uncertainty", "event": "Top", "seed": -1}, "seed"),
        ({"analysis": "curve", "event": "Top", "mission_time": "soon"}, "mission_time"),
    ],
)
def test_bad_options_are_refused_by_name(eddie, study, options, field):
    answer = eddie.post(study.api_url + "jobs/", options)
    assert (answer.status_code, list(answer.json())) == (400, [field])


def test_a_viewer_finds_the_latest_result_and_learns_when_it_is_stale(
    vera, eddie, study, write, run
):
    def latest(event):
        query = {"analysis": "cut-sets", "event": event}
        return vera.get(study.api_url + "jobs/latest/", query).json()

    write(SMALL)
    done = run("cut-sets", event="Top")["id"]
    assert latest("A") == {"job": None, "done": None}
    assert (latest("TOP")["done"]["id"], latest("Top")["done"]["stale"]) == (done, False)
    write("# an edit")
    eddie.post(study.api_url + "jobs/", {"analysis": "cut-sets", "event": "Top"})
    found = latest("Top")
    assert found["job"]["state"] == "queued"
    assert (found["done"]["id"], found["done"]["stale"]) == (done, True)


def test_a_table_downloads_with_no_cell_that_a_spreadsheet_would_run(vera):
    table = {"columns": ["=a", "b"], "rows": [["@x", -1.5], [None, "inf"]]}
    assert vera.post("/api/v1/table.csv", table).content == b"'=a,b\r\n'@x,-1.5\r\n,inf\r\n"
    assert vera.post("/api/v1/table.csv", table | {"rows": [[["x"]]]}).status_code == 400


def test_a_longer_run_replaces_bounds_on_the_tree_but_not_in_the_stored_result(
    vera, study, write, work, run
):
    def method(**query):
        return vera.get(study.api_url + "event/", query).json()["figure"]["method"]

    write(SMALL)
    job = work()
    job.result["events"]["Top"] = {"probability": 1, "method": "bounds", "lower": 0, "upper": 1}
    job.digest = "as if the time had run out"
    job.save()
    run("probability", top="Top", mission_time=10)
    assert method(refined=True) == "bounds"
    run("probability", top="Top", time_limit=300)
    assert (method(refined=True), method()) == ("exact", "bounds")
