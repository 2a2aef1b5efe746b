import math
import re
from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from lxml import html

from hazop.jobs.models import Job
from hazop.worksheets.models import Recommendation
from reliability.formats.equations import write_equations
from reliability.logic.events import Fixed
from reliability.logic.study import Study
from tests.reliability.bdd.models import tangle

TANK = """
Fire = Spill * Spark
Spill = LT1(-1) + V1(0) + A + B
LT1(-1) = 0.04
V1(0) = 0.03
A = 0.02
B = 0.01
Spark = 0.1
"""
SPILL = 1 - 0.96 * 0.97 * 0.98 * 0.99


@pytest.fixture
def summary(vera, study):
    return lambda: vera.get(study.api_url + "summary/").json()


@pytest.fixture
def notices(summary):
    return lambda: {notice["kind"]: notice["text"] for notice in summary()["notices"]}


def test_an_event_with_a_target_is_a_top_event_with_drivers(write, post, work, summary):
    write(TANK)
    post("targets/", {"event": "spill", "title": "The tank spills", "probability": "1/100"})
    work()
    (risk,) = summary()["risks"]
    assert (risk["event"], risk["title"], risk["verdict"]) == ("Spill", "The tank spills", "over")
    assert risk["value"] == pytest.approx(SPILL)
    assert [driver["title"] for driver in risk["drivers"]] == [
        "Level transmitter LT1: indicates too low",
        "Valve V1: closed or blocked",
        "A",
    ]
    assert risk["drivers"][0]["share"] == pytest.approx(1 - (1 - 0.97 * 0.98 * 0.99) / SPILL)
    assert [other["event"] for other in summary()["others"]] == ["Fire"]


def test_a_tested_event_is_judged_by_its_time_average(write, post, work, summary):
    write("Top = Trip\n@value Trip = tested(1e-6, 8760)")
    post("targets/", {"event": "Top", "probability": 1e-3})
    work()
    (risk,) = summary()["risks"]
    assert risk["value"] == pytest.approx(1 + math.expm1(-8.76e-3) / 8.76e-3)
    assert (risk["verdict"], risk["method"]) == ("over", "time average")


def test_a_target_between_the_bounds_of_a_large_model_is_undecided(
    write, post, work, summary, settings, olga, study
):
    settings.JOB_SECONDS = 1
    model, values = tangle(1, 1500)
    write(write_equations(Study(model, {name: Fixed(p) for name, p in values.items()})))
    target = post("targets/", {"event": "G0"})
    work()
    (risk,) = summary()["risks"]
    between = target | {"probability": (risk["lower"] + risk["value"]) / 2}
    olga.patch(f"{study.api_url}targets/{target['id']}/", between)
    work()
    (risk,) = summary()["risks"]
    assert (risk["verdict"], risk["method"]) == ("undecided", "upper bound")
    assert "upper bound; at least" in olga.get("/dashboard/").text


def test_with_no_target_the_three_likeliest_of_many_tops_lead(write, work, summary):
    write("\n".join(f"T{n} = A{n}\nA{n} = {n / 100}" for n in range(1, 70)))
    work()
    found = summary()
    assert [(r["event"], r["drivers"][0]["event"]) for r in found["risks"]] == [
        (f"T{n}", f"A{n}") for n in (69, 68, 67)
    ]
    assert found["other_count"] == 66


def test_the_trend_follows_the_revisions(write, freeze, work, summary, vera):
    write("Other = X\nX = 0.001")
    freeze("A")
    write("Top = Y\nY = 0.1")
    freeze("B")
    write("X - Top")
    work()
    assert [point["value"] for point in summary()["risks"][0]["trend"]] == [None, 0.1]
    page = html.fromstring(vera.get("/dashboard/").content)
    assert "Up from 1 in 10 at revision B" in page.text_content()
    assert "A: no figure; B: 1 in 10 (exact); now: 1 in 9.91" in page.xpath("//svg/@aria-label")[0]


def test_stale_and_failed_results_are_told(write, work, notices):
    write(TANK)
    assert "stale" in notices()
    work()
    assert set(notices()) == {"unapproved"}
    write("Other = Spark")
    Job.objects.filter(state="queued").update(state="failed", error="Out of memory.")
    assert "Out of memory." in notices()["failed"]


def test_errors_missing_values_and_lost_targets_are_told(write, post, work, notices, summary):
    write("Top = A * B\nA = 0.1\nBad = (C +")
    post("targets/", {"event": "Top", "probability": 0.1})
    post("targets/", {"event": "Gone", "probability": 0.1})
    work()
    assert {"errors", "no-value", "lost-target"} <= set(notices())
    assert [(r["value"], r["verdict"]) for r in summary()["risks"]] == [(None, "no-figure")] * 2


def test_changes_since_the_approval_and_waiting_reviews_are_told(
    write, post, freeze, work, notices
):
    write(TANK)
    freeze("A", approve=True)
    post("comments/", {"text": "A comment is no change to the study."})
    assert notices() == {}
    write("C = 0.1\nD = 0.2")
    freeze("B")
    post("revisions/2/review/", {"reviewer": "eddie"})
    assert notices()["edited"] == "1 change since approved revision A."
    assert notices()["in-review"] == "Revision B waits for eddie to review it."


def test_a_databank_that_moves_is_told_pinned_or_not(
    write, bank, freeze, work, olga, study, notices
):
    write("Top = Pump 1 * Pump 2")
    freeze("A", approve=True)
    bank.change(olga, 0.02)
    work()
    assert set(notices()) == {"revalued"}
    version = bank.pin(olga, study)
    assert "pin-passed" not in notices()
    bank.change(olga, 0.03)
    assert f"since version {version}" in notices()["pin-passed"]


def test_the_dashboard_holds_ones_own_studies_in_a_fixed_number_of_queries(post, work, olga, otto):
    def add(n):
        api = f"/api/v1/studies/{post('/api/v1/studies/', {'name': f'Unit {n}'})['id']}/"
        post(api + "import/", {"text": f"Top = A\nA = 0.{n}"})
        post(api + "targets/", {"event": "Top", "probability": 0.25})
        post(api + "revisions/", {"name": "A"})
        work()
        post(api + "revisions/1/review/", {"reviewer": "olga"})
        post(api + "revisions/1/decide/", {"approved": True})
        with CaptureQueriesContext(connection) as queries:
            olga.get("/dashboard/")
        return len(queries)

    assert len({add(n) for n in (1, 4, 2, 3)}) == 1
    found = olga.get("/api/v1/dashboard/").json()
    assert [risk["study"]["name"] for risk in found["risks"]] == [f"Unit {n}" for n in (4, 3, 2, 1)]
    assert (found["counts"]["over"], found["counts"]["within"]) == (2, 2)
    assert otto.get("/api/v1/dashboard/").json()["studies"] == []


def test_the_dashboard_opens_with_the_worst_risk_and_who_owes_what(write, post, work, olga, study):
    def said(selector):
        found = html.fromstring(olga.get("/dashboard/").text).find_class(selector)
        return [" ".join(each.text_content().split()) for each in found]

    write("Fire = A\nA = 0.004\nSpill = B\nB = 0.1")
    work()
    assert "has no target, so nobody has said whether it is tolerable: Spill" in said("brief")[0]
    post("targets/", {"event": "Spill", "probability": 0.2})
    work()
    assert "listed here is tolerable: Spill" in said("brief")[0]
    post("targets/", {"event": "Fire", "title": "The bund burns", "probability": 1e-3})
    work()
    for n, (owner, due, status) in enumerate(
        [
            *[("Ann", f"2999-01-0{day}", "") for day in (1, 2, 3)],
            *[("ann ", "2001-01-01", ""), ("Bo", "2000-01-01", "Done"), ("", None, "")],
        ]
    ):
        fields = {"text": f"Task {n}", "owner": owner, "due": due, "status": status}
        Recommendation.objects.create(workspace=study, consequence=uuid4(), position=n, **fields)

    (brief,) = said("brief")
    assert "not tolerable: The bund burns" in brief and "owed by ann (1)." in brief
    assert (
        "1 in 250 (exact, for a mission of one year), and the team's target is 1 in 1,000" in brief
    )
    ann, nobody = said("owner")
    assert re.search("4 open, 1 overdue Task 3.* Task 0.* Task 1.* And 1 more", ann)
    assert nobody.startswith("Nobody yet1 open Task 5")


def test_the_live_mark_moves_with_all_that_ones_own_dashboard_shows(
    write, bank, work, olga, otto, study
):
    def mark(client=olga):
        return client.get("/api/v1/dashboard/live/").json()["mark"]

    work()
    marks, outsiders = [mark()], mark(otto)
    for step in (
        lambda: write("Top = Pump 1"),
        work,
        lambda: bank.change(olga, 0.2),
        work,
        lambda: (bank.pin(olga, study), work()),
        lambda: bank.change(olga, 0.3),
    ):
        step()
        marks.append(mark())
    assert len(set(marks)) == len(marks)
    assert (mark(), mark(otto)) == (marks[-1], outsiders)
    assert f'data-mark="{marks[-1]}"' in olga.get("/dashboard/").text


def test_a_viewer_lands_on_the_summary_and_cannot_set_targets_there(
    write, work, study, vera, eddie
):
    write(TANK)
    work()
    page = vera.get(study.get_absolute_url(), follow=True)
    assert page.redirect_chain[-1][0].endswith("/summary/")
    assert b'data-open="target"' not in page.content
    assert b'data-open="target"' in eddie.get(page.redirect_chain[-1][0]).content


def test_overdue_actions_and_ranked_scenarios_reach_the_dashboard(post, notices, vera):
    node = post("nodes/", {"name": "Feed"})
    deviation = post("deviations/", {"node": node["id"], "text": "No flow"})
    cause = post("causes/", {"deviation": deviation["id"], "text": "Pump trips"})
    ranks = {"severity_after_safeguards": "3", "likelihood_after_safeguards": "2"}
    consequence = post("consequences/", {"cause": cause["id"], "text": "Overheating", **ranks})
    action = {"consequence": consequence["id"], "owner": "eddie", "due": "2020-01-01"}
    post("recommendations/", action | {"text": "Fit a trip"})
    post("recommendations/", action | {"text": "Fit an alarm", "status": "Done"})
    assert notices()["overdue"] == "1 action is overdue."
    page = vera.get("/dashboard/").text
    assert [page.count(words) for words in ("Fit a trip", "Fit an alarm", "1 ranked")] == [1, 0, 1]
