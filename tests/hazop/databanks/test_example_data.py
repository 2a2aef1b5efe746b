import json
from dataclasses import replace

import pytest

from hazop.databanks.models import Databank
from hazop.examples import ammonia, ammonia_site
from hazop.jobs.services import latest_result
from reliability.formats.databank import read_databank
from tests.paths import CASES


def test_the_ammonia_example_gives_all_72_probabilities_from_its_databank(olga, work):
    study = ammonia.load(olga.user, "Ammonia")
    work()
    result = latest_result(study).result
    expected = json.loads((CASES / "expected.json").read_text())["ammonia.eq"]["probability"]
    assert len(expected) == 72
    found = {name: result["events"][name]["probability"] for name in expected}
    assert found == pytest.approx(expected, rel=1e-9, abs=0)
    assert [bank["name"] for bank in result["databanks"]] == ["Ammonia example data"]


def test_the_control_valve_moves_three_examples(olga, work):
    ammonia.load(olga.user, "Ammonia")
    ammonia_site.load_sphere(olga.user, "Sphere")
    ammonia_site.load_tanker(olga.user, "Tanker")
    api = Databank.objects.get().api_url
    valve = next(s for s in olga.get(api + "sets/").json() if s["name"] == "Control valve fails")
    job = olga.post(api + "impact/", {"set": valve["id"], "changes": {"probability": 0.06}}).json()
    work()
    report = olga.get(f"{api}impact/{job['id']}/").json()
    assert [study["moves"] for study in report["studies"]] == [True] * 3
    tops = {top["event"]: top for study in report["studies"] for top in study["tops"]}
    sphere = tops["Sphere overfills"]
    by_hand = (1 - 0.98 * 0.99 * 0.94) * (1 - 0.98 * 0.99 * 0.9)
    assert sphere["after"]["probability"] == pytest.approx(by_hand)
    assert sphere["verdicts"] == {"before": "within", "after": "over"}


def test_the_starter_has_the_values_of_its_file_and_each_carries_the_caveats(otto):
    assert "Add the starter" in otto.get("/databanks/").text
    made = otto.post("/api/v1/databanks/starter/").json()
    api = f"/api/v1/databanks/{made['id']}/"
    given = read_databank((CASES / "starter-databank.csv").read_bytes()).sets
    exported = read_databank(otto.get(api + "sets.csv").content).sets
    assert [replace(one, source="") for one in exported] == [
        replace(one, source="") for one in given
    ]
    for words in ("INL/EXT-21-65055", "US nuclear", "2020", "transcription", "higher rates"):
        assert all(words in one.source for one in exported)
    assert "Add the starter" not in otto.get("/databanks/").text
