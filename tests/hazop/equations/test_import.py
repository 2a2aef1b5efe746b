import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.paths import CASES, EXPECTED


@pytest.fixture
def upload(eddie, study):
    def upload(name, content, **flags):
        form = {"files": SimpleUploadedFile(name, content), **flags}
        return eddie.post(study.api_url + "import/", form, format="multipart")

    return upload


@pytest.fixture
def text(olga, study):
    return lambda: olga.get(study.api_url + "equations.eq").text


def test_a_preview_tells_the_problems_and_stores_nothing(upload, text):
    answer = upload("scan.eq", (CASES / "ammonia-as-scanned.eq").read_bytes(), preview=True)
    unreadable = {p["line"] for p in answer.json()["problems"] if p["kind"] == "syntax"}
    assert unreadable == {6, 7, 21, 22, 45, 68}
    assert text() == ""


def test_wrong_lines_are_kept_and_each_problem_names_its_record(olga, study, upload, text, work):
    scanned = (CASES / "ammonia-as-scanned.eq").read_text()
    assert upload("scan.eq", scanned.replace("\n", "\r\n").encode("utf-16")).status_code == 201
    assert text() == scanned
    lines = olga.get(study.api_url + "equations/").json()
    problems = work().result["problems"]
    assert len(problems) > 6
    assert all(lines[p["line"] - 1]["id"] == p["equation"] for p in problems)


@pytest.mark.parametrize(
    ("name", "reading"), [("cause-loop.eq", "as_cause_loop"), ("supply-loop.eq", "as_supply_loop")]
)
def test_both_loop_cases_give_their_figures(upload, work, name, reading):
    upload(name, (CASES / name).read_bytes())
    events = work().result["events"]
    for event, probability in EXPECTED[name][reading].items():
        assert events[event]["probability"] == pytest.approx(probability, rel=1e-9)


def test_replacing_is_one_step_that_can_be_reverted(olga, study, upload, write, text):
    write("A = B\nB = 0.1")
    upload("new.eq", b"C = D\n", replace=True)
    assert text() == "C = D\n"
    olga.post(f"{study.api_url}steps/{study.changes.last().step}/revert/")
    assert text() == "A = B\nB = 0.1\n"


@pytest.mark.parametrize(
    "content", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", b"<opsa-mef><oops>", b"\n"]
)
def test_a_file_that_cannot_be_read_is_refused_by_name(upload, write, text, content):
    write("A = B")
    answer = upload("plant.xml", content, replace=True)
    assert (answer.status_code, answer.json()["problems"][0]["file"]) == (400, "plant.xml")
    assert text() == "A = B\n"
