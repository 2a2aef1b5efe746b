import pytest
from pytest import approx

from hazop.studies import revisions
from hazop.worksheets.lopa import analyses
from hazop.worksheets.scenarios import scenarios_of
from tests.hazop.worksheets.scenario import a_cause, add, change, words_on

TREES = "Alarm = Sensor + Horn\nSensor = 0.02\nHorn = 0.1\nValve = 0.03\nPump = 0.5"


@pytest.fixture
def lopa(eddie, study, write):
    write(TREES)
    cause = a_cause(eddie, study, "Pump * (Sensor + Valve)")
    above = add(eddie, study, "consequences", cause=cause["id"], text="Spill")["id"]
    lopa = add(eddie, study, "lopas", consequence=above, per_year="1/10", target_per_year="1e-4")
    alarm = add(eddie, study, "layers", lopa=lopa["id"], name="High alarm", event="alarm")
    add(
        eddie, study, "layers", lopa=lopa["id"], name="Ignition", role="modifier", probability="10%"
    )
    return lopa | {"alarm": alarm, "cause": cause}


@pytest.fixture
def result(vera, study):
    return lambda: vera.get(study.api_url + "lopa-results/").json()["lopas"][0]["result"]


SHARE = 0.02 / (1 - 0.98 * 0.97)
EXACT = 0.01 * (SHARE + (1 - SHARE) * 0.1)


def test_a_viewer_sees_the_shared_event_and_both_figures(lopa, work, result, vera, study):
    work()
    assert (result()["product"], result()["mitigated"]) == (approx(0.00118), approx(EXACT))
    page = words_on(vera, f"/studies/{study.pk}/lopa/?consequence={lopa['consequence']}")
    assert "The cause and “High alarm” share Sensor." in page
    assert "4.64e-3exact; the plain product gives 1.18e-3" in page and "Needs SIL 1" in page
    assert "× 46.4a PFD of 2.15e-2 or less" in page
    assert "1 scenario needs more risk reduction" in words_on(vera, "/dashboard/")


def test_it_follows_an_edit_and_shows_no_figure_of_other_layers_meanwhile(
    lopa, work, result, eddie, study
):
    work()
    change(eddie, study, "layers", lopa["alarm"], event="", probability=0.001)
    assert result() is None
    work()
    assert (result()["mitigated"], result()["met"]) == (approx(1e-5), True)


def test_it_follows_its_consequence_to_another_cause(lopa, work, result, eddie, study):
    other = add(eddie, study, "causes", deviation=lopa["cause"]["deviation"], term="Valve")
    work()
    change(eddie, study, "consequences", {"id": lopa["consequence"]}, cause=other["id"])
    work()
    assert (result()["shared"], result()["mitigated"]) == ([], approx(0.00118))


def test_a_revision_keeps_its_result(lopa, work, eddie, study):
    revision = revisions.freeze(eddie.user, study, "A")
    change(eddie, study, "lopas", lopa, per_year=1)
    work()
    revision.job.refresh_from_db()
    (kept,) = analyses(revision.records, scenarios_of(revision.records), revision.job)
    assert kept["result"]["mitigated"] == approx(EXACT)


def test_it_outlives_its_scenario_until_that_is_restored(lopa, work, result, eddie, study):
    eddie.delete(f"{study.api_url}consequences/{lopa['consequence']}/")
    work()
    assert "Scenario deleted" in words_on(eddie, f"/studies/{study.pk}/lopa/{lopa['id']}/")
    eddie.post(f"{study.api_url}steps/{study.changes.last().step}/revert/")
    work()
    assert result()["mitigated"] == approx(EXACT)


def test_its_layers_go_and_come_back_with_it(lopa, eddie, study):
    eddie.delete(f"{study.api_url}lopas/{lopa['id']}/")
    assert eddie.get(study.api_url + "layers/").json() == []
    eddie.post(f"{study.api_url}steps/{study.changes.last().step}/revert/")
    assert len(eddie.get(study.api_url + "layers/").json()) == 2


def test_what_makes_no_sense_is_refused(lopa, eddie, study):
    answers = [
        change(eddie, study, "layers", lopa["alarm"], probability=0.1),
        change(eddie, study, "layers", lopa["alarm"], event="", probability=100),
        change(eddie, study, "layers", lopa["alarm"], lopa=lopa["consequence"]),
        change(eddie, study, "lopas", lopa, frequency_set="Pumps"),
        change(eddie, study, "lopas", lopa, target_per_year=0),
        eddie.post(study.api_url + "lopas/", {"consequence": lopa["consequence"]}),
        eddie.post(study.api_url + "lopas/", {"consequence": lopa["id"]}),
    ]
    assert [answer.status_code for answer in answers] == [400] * 7
