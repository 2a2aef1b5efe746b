import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from hazop.databanks import services
from hazop.examples import recirculation
from hazop.systems.kinds import MODELS
from tests.paths import CASES

TEXT = (CASES / "recirculation.yaml").read_text()


def add(olga, study, text=TEXT, name="Plant"):
    model = olga.post(study.api_url + "models/", {"name": name, "kind": "mfm", "text": text})
    return f"{study.api_url}models/{model.json()['id']}/"


def post(client, url, *rows):
    entries = [dict(zip(("time", "function", "state"), row.split(), strict=True)) for row in rows]
    return client.post(url + "log/", {"entries": entries}, format="json")


def test_entries_may_come_late_or_twice(olga, study):
    url = add(olga, study)
    post(olga, url, "2024-01-03 pump_a working", "2024-01-02 PUMP_B out_of_service")
    answer = post(olga, url, "2024-01-01 pump_a failed", "2024-01-03 pump_a ok", "2024-01-01 X ok")
    assert answer.json() == {"added": 2, "repeated": 1, "unknown": ["X"]}
    now = olga.get(url + "state/").json()
    assert now["goals"]["supply_cooling_water"]["exact"] == pytest.approx(0.9405)
    assert now["trend"]["goals"]["supply_cooling_water"][:3] == pytest.approx([0.9405, 0, 0.9405])
    then = olga.get(url + "state/", {"at": "2024-01-02T12:00Z"}).json()
    assert then["goals"]["maintain_flow"]["condition"] == "lost"
    assert then["next"] == "2024-01-03T00:00:00+00:00"
    asked = {"function": "pump_a", "from_log": True}
    assert olga.get(url + "failure-modes/", asked).json()["marks"]["pump"]["lines"] == ["lost"]


@pytest.mark.parametrize("row", ["soon pump ok", "2024-01-01 pump odd", "2999-01-01 pump ok"])
def test_a_batch_with_a_bad_entry_is_refused_whole(olga, study, row):
    url = add(olga, study)
    assert post(olga, url, "2024-01-01 pump failed", row).status_code == 400
    assert olga.get(url + "log/").json()["count"] == 0


def test_a_model_with_errors_still_takes_entries(olga, study):
    url = add(olga, study, TEXT.replace("needs: 1", "needs: 9"))
    assert post(olga, url, "2024-01-01 pump failed").json()["added"] == 1
    answer = olga.get(url + "state/")
    assert answer.status_code == 400 and answer.json()["problems"]


def test_the_example_has_its_figures_and_its_log_stays_marked_through_a_file(olga, study, work):
    example = recirculation.load(olga.user, "Example")
    source = f"{example.api_url}models/{MODELS.data(example)[0]['id']}/"
    work()
    result = olga.get(source + "results/").json()["result"]
    assert result["marks"]["supply_cooling_water"]["lines"] == ["P 0.99646", "E 0.9875"]
    assert b"pump_a" in olga.get(source + "tree/", {"name": "Recirculation.train_a(lost)"}).content
    url, file = (
        add(olga, study),
        SimpleUploadedFile("log.csv", olga.get(source + "log.csv").content),
    )
    added = olga.post(url + "log/import/", {"file": file}, format="multipart").json()["added"]
    assert added == olga.get(source + "log/").json()["count"] > 100
    assert olga.get(url + "state/").json()["generated"]
    proposal = olga.get(source + "estimates/").json()["functions"][0]["proposal"]
    assert "GENERATED" in proposal["body"]["source"]
    made = olga.post(
        f"/api/v1/databanks/{proposal['databank']}/proposals/", proposal["body"], format="json"
    )
    assert made.status_code == 201


def test_the_members_of_a_set_are_pooled_in_its_proposal(olga, study):
    bank = services.make_databank(
        olga.user, "Bank", [{"name": "Pump", "rate_per_hour": 0.01, "source": "A guess"}]
    )
    services.link(olga.user, study, bank)
    url = add(olga, study, TEXT.replace("reliability: 0.95", "reliability: Pump"))
    post(olga, url, "2024-01-01 pump_b ok", "2024-01-02 pump_a failed", "2024-01-03 pump_a ok")
    body = olga.get(url + "estimates/").json()["functions"][0]["proposal"]["body"]
    assert body["rate_per_hour"] == pytest.approx(1.5 / (24 + 48 + 50), rel=5e-3)
    made = olga.post(bank.api_url + "proposals/", body, format="json").json()
    assert made["changes"]["repair_hours"] == 24


def test_a_goal_can_be_swept_over_a_generic_set(olga, study, work):
    rows = [{"name": "Pump", "probability": 0.05, "source": "A guess"}]
    services.link(olga.user, study, services.make_databank(olga.user, "Bank", rows))
    add(olga, study, TEXT.replace("reliability: 0.95", "reliability: Pump"))
    event = "Plant.supply_cooling_water(lost)"
    choices = olga.get(f"/studies/{study.pk}/sensitivity/").context["choices"]
    assert event in [row["name"] for row in choices["events"]]
    assert choices["sets"][:2] == ["Pump", "Plant.V1(fails) (own value)"]
    assert [name for name in choices["sets"] if not name.endswith("(own value)")] == ["Pump"]
    options = {"events": [event], "set": "Pump", "target": 0.01 + 0.99 * 0.2**2}
    olga.post(study.api_url + "jobs/", {"analysis": "sweep", **options}, format="json")
    assert work().result["curves"][0]["crossings"] == pytest.approx([0.2])
