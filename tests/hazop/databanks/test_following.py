from django.db import connection
from django.test.utils import CaptureQueriesContext

from hazop.databanks import services
from hazop.jobs.registry import gather
from hazop.jobs.services import latest_result, status
from hazop.records import workspaces
from hazop.studies.models import Study


def pin(client, link, version):
    return client.patch(link, {"pinned": version, "version": client.get(link).json()["version"]})


def test_a_following_study_is_worked_out_again_after_a_change(study, bank, link, top, by_hand):
    assert top() == by_hand()
    bank.change("Pump", probability=0.3)
    study.refresh_from_db()
    assert status(study)["stale"]
    assert top() == by_hand(pump=0.3)
    bank.databank.refresh_from_db()
    assert latest_result(study).result["databanks"] == [
        {
            "id": bank.databank.pk,
            "name": "Site data",
            "version": bank.databank.counter,
            "pinned": False,
        }
    ]


def test_a_pinned_study_stays_and_is_told_what_it_is_missing(olga, study, bank, link, top, by_hand):
    pin(olga, link, bank.databank.revised)
    bank.change("Pump", probability=0.3)
    olga.delete(bank.url("Valve"))
    assert top() == by_hand()
    assert olga.get(study.api_url + "failure-data/").json()["databanks"][0]["missing"] == [
        {"name": "Pump", "change": "changed", "fields": [["Value", "0.100", "0.300"]], "events": 2},
        {"name": "Valve", "change": "deleted", "fields": [], "events": 1},
    ]
    assert "differs in 2 sets" in olga.get(f"/studies/{study.pk}/failure-data/").text
    pin(olga, link, None)
    assert top() is None


def test_a_pin_names_a_version_at_which_the_databank_really_stood(olga, bank, link):
    within_the_import, future = bank.databank.revised - 1, bank.databank.revised + 1
    assert pin(olga, link, within_the_import).status_code == 400
    assert pin(olga, link, future).status_code == 400


def test_linking_takes_the_right_to_see_the_databank(olga, eddie, study, bank):
    olga.patch(bank.api, {"public": False})
    url, body = study.api_url + "databanks/", {"databank": bank.databank.pk}
    refused, missing = eddie.post(url, body), eddie.post(url, {"databank": 9999})
    assert (refused.status_code, refused.json()) == (400, missing.json())
    assert [olga.post(url, body).status_code for _ in range(2)] == [201, 400]


def test_a_study_keeps_its_values_when_the_databank_is_deleted(
    olga, study, bank, link, top, by_hand
):
    olga.delete(bank.api)
    assert top() == by_hand()
    assert "has been deleted" in olga.get(f"/studies/{study.pk}/failure-data/").text


def test_a_study_that_is_shut_out_keeps_its_values_and_learns_no_new_ones(
    olga, otto, bank, top, by_hand
):
    theirs = workspaces.create(Study, otto.user, name="Theirs")
    otto.post(theirs.api_url + "import/", {"text": "Top = P1(0) * P2(0) + V1(1)"})
    link = f"{theirs.api_url}databanks/{services.link(otto.user, theirs, bank.databank)['id']}/"
    olga.patch(bank.api, {"public": False})
    bank.change("Pump", probability=0.777)
    assert top(theirs) == by_hand()
    held = theirs.changes.last()
    assert held.note.startswith("Pinned, since")
    assert "0.777" not in otto.get(f"/studies/{theirs.pk}/failure-data/").text
    assert "0.777" not in otto.get(theirs.api_url + "failure-data/").text
    assert pin(otto, link, None).status_code == 400
    assert otto.post(f"{theirs.api_url}steps/{held.step}/revert/").status_code == 400
    olga.patch(bank.api, {"public": True})
    pin(otto, link, None)
    assert top(theirs) == by_hand(pump=0.777)


def test_a_study_follows_a_private_databank_that_one_of_its_editors_may_see(
    olga, bank, link, top, by_hand
):
    olga.patch(bank.api, {"public": False})
    bank.change("Pump", probability=0.3)
    assert top() == by_hand(pump=0.3)


def test_an_override_outlasts_the_databank_and_gives_its_reason(
    olga, study, bank, link, top, by_hand
):
    url, fields = study.api_url + "overrides/", {"set": bank.set("Pump")["id"], "probability": 0.5}
    assert list(olga.post(url, fields).json()) == ["reason"]
    fields["reason"] = "Ours are old"
    assert olga.post(url, fields | {"probability": None}).status_code == 400
    assert [olga.post(url, fields).status_code for _ in range(2)] == [201, 400]
    bank.change("Pump", probability=None, rate_per_hour=1e-6, name="Pumps")
    assert top() == by_hand(pump=0.5)
    assert gather(study)["sets"][0]["source"] == "Overridden in this study: Ours are old"


def test_sets_of_one_name_in_two_databanks_stay_apart(olga, study, link, top, by_hand):
    rows = [{"name": "pump", "probability": 0.4, "source": "Vendor"}]
    other = services.make_databank(olga.user, "Vendor data", rows)
    services.link(olga.user, study, other)
    key = olga.get(other.api_url + "sets/").json()[0]["id"]
    services.assign(olga.user, study, ["P*"], key)
    assert gather(study)["claims"] == [["P*", "pump (Vendor data)"]]
    assert top() == by_hand(pump=0.4)


def test_a_revision_keeps_the_values_that_it_was_frozen_with(olga, study, bank, link, work):
    olga.post(study.api_url + "revisions/", {"name": "A"})
    bank.change("Pump", probability=0.3)
    work()
    edits = olga.get(study.api_url + "revisions/compare/", {"old": 1}).json()["edits"]
    assert [(e["before"]["probability"], e["after"]["probability"]) for e in edits] == [(0.1, 0.3)]


def test_a_large_databank_costs_no_more_queries_and_raises_no_problems(study, bank, link, work):
    def queries(first, count):
        rows = "".join(f"S{n},0.1,X{n}*,Book\n" for n in range(first, first + count))
        with CaptureQueriesContext(connection) as made:
            assert bank.load("set,probability,events,source\n" + rows).status_code == 201
        return sum(not query["sql"].startswith("INSERT") for query in made)

    assert queries(0, 2) == queries(2, 500)
    work()
    assert latest_result(study).result["problems"] == []
