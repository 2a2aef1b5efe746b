import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pytest import approx

from hazop.equations import compute
from hazop.examples import overfill
from hazop.jobs.child import Bench
from hazop.jobs.services import latest_result
from reliability.bdd import Budget, DiagramCache
from reliability.formats.equations import write_equations
from reliability.formats.openpsa import read_openpsa
from tests.paths import public

LOGIC = """<opsa-mef><define-fault-tree name="Plant"><define-gate name="Top">
<atleast min="2"><basic-event name="A"/><basic-event name="B"/><basic-event name="C"/></atleast>
</define-gate></define-fault-tree></opsa-mef>"""
VALUE = '<define-basic-event name="{}"><float value="0.1"/></define-basic-event>'
DATA = f"<opsa-mef><model-data>{''.join(map(VALUE.format, 'ABC'))}</model-data></opsa-mef>"


@pytest.fixture
def upload(eddie, study):
    def upload(**contents):
        files = [SimpleUploadedFile(f"{n}.xml", text.encode()) for n, text in contents.items()]
        return eddie.post(study.api_url + "import/", {"files": files}, format="multipart")

    return upload


def test_several_files_make_one_study_that_can_be_edited(eddie, study, work, upload):
    assert upload(logic=LOGIC, data=DATA).status_code == 201
    assert work().result["events"]["Top"]["probability"] == approx(0.028)
    model = eddie.get(study.api_url + "event-model/", {"event": "A"}).json()
    eddie.put(study.api_url + "event-model/", model | {"probability": "0"})
    assert work().result["events"]["Top"]["probability"] == approx(0.01)


def test_a_construct_that_is_not_supported_is_named_with_its_file(study, upload):
    refused = '<opsa-mef>\n<define-extern-library name="x" path="x"/></opsa-mef>'
    (problem,) = upload(logic=LOGIC, data=DATA, extra=refused).json()["problems"]
    assert (problem["file"], problem["line"]) == ("extra.xml", 2)
    assert "define-extern-library" in problem["message"]


def test_the_example_exports_and_imports_back_with_the_same_figures(olga, study, work, upload):
    def headlines(of):
        result = latest_result(of).result
        entries = [*map(result["events"].get, result["tops"]), *result["sequences"].values()]
        return sorted(entry.get("per_year", entry["average"]) for entry in entries)

    example = overfill.load(olga.user, "Example")
    assert upload(model=olga.get(example.api_url + "open-psa.xml").text).status_code == 201
    work()
    assert not latest_result(example).result["problems"]
    assert len(headlines(example)) == 6
    assert headlines(study) == approx(headlines(example), rel=1e-6)


def test_tops_are_exact_even_when_the_other_events_have_had_no_time(monkeypatch):
    monkeypatch.setattr(compute, "SECONDS_FOR_ALL", 0.0)
    monkeypatch.setattr(compute, "SECONDS_AN_EVENT", 0.0)
    lines = write_equations(read_openpsa([public("aralia") / "edf9204.xml"])).splitlines()
    inputs = {"equations": lines, "keys": [], "codes": []}
    result = compute.probability(inputs, {}, Bench(Budget(600), DiagramCache(), {}))
    top = result["events"][result["tops"][0]]
    assert (top["method"], top["probability"]) == ("exact", approx(0.525374, rel=1e-5))
    assert any(entry["method"] == "bounds" for entry in result["events"].values())
