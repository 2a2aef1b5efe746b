"""The ammonia example's worksheet, on the dashboard, in the reports and in the study file."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import load_workbook
from pypdf import PdfReader
from pytest import approx

from hazop.examples import ammonia
from hazop.records.writes import writing
from hazop.studies.models import Study
from hazop.worksheets import drawings
from hazop.worksheets.kinds import NODES
from hazop.worksheets.models import Drawing
from hazop.worksheets.sheets import read_worksheet
from tests.hazop.worksheets.scenario import change, words_on
from tests.paths import EXPECTED
from tests.study_files import unchanged

# The transmitter's share of the level loop's faults, times the frequency and the modifier.
OVERFILL = 0.02 / (1 - 0.98 * 0.99 * 0.97) * 0.1 * 0.1


@pytest.fixture
def example(olga):
    return ammonia.load(olga.user, "Ammonia")


def lopas(client, study):
    found = client.get(study.api_url + "lopa-results/").json()["lopas"]
    return {each["verdict"]: each["result"]["mitigated"] for each in found}


def test_the_example_keeps_its_probabilities_and_shows_on_the_dashboard(example, work, olga):
    figures = {name: each["probability"] for name, each in work().result["events"].items()}
    expected = EXPECTED["ammonia.eq"]["probability"]
    assert len(expected) == 72 and {name: figures[name] for name in expected} == approx(expected)
    assert lopas(olga, example) == approx(
        {"Needs SIL 1": OVERFILL, "Meets its target": 0.1 * 0.5 * 0.12682 * 0.001}
    )
    page = words_on(olga, "/dashboard/")
    assert "1 overdue action" in page and "12 days overdue" in page
    assert "After safeguards" in page and "8 ranked" in page


def test_a_revisions_reports_hold_its_worksheet_actions_and_lopa(example, work, olga):
    for kind, fields in [("recommendations", {"text": "Later"}), ("lopas", {"per_year": 9})]:
        for record in olga.get(f"{example.api_url}{kind}/").json():
            assert change(olga, example, kind, record, **fields).status_code == 200
    work()
    pdf = olga.get(example.api_url + "report.pdf?revision=1").content
    text = " ".join(
        word for page in PdfReader(io.BytesIO(pdf)).pages for word in page.extract_text().split()
    )
    for words in (
        "HAZOP worksheet",
        "non-return",
        "1 overdue",
        "3.40e-3",
        "share LT2(-1)",
        "Study leader",
    ):
        assert words in text
    assert "Later" not in text
    book = load_workbook(io.BytesIO(olga.get(example.api_url + "report.xlsx?revision=1").content))
    assert {"Worksheet", "Actions", "LOPA", "Meetings", "Risk matrix"} <= set(book.sheetnames)
    assert approx(OVERFILL) in [row[5] for row in book["LOPA"].values]


def test_a_study_with_a_worksheet_and_a_drawing_survives_its_file(example, work, olga, otto):
    with writing(olga.user, example) as edit:
        node, digest = NODES.data(example)[0], drawings.store(example, "a.pdf", b"%PDF-1.4")
        edit.update(NODES, node["id"], node["version"], {"drawing": digest})
    matrix = olga.get(example.api_url + "matrix/").json()
    matrix["severities"][3]["name"] = "Grave"
    assert olga.put(example.api_url + "matrix/", matrix | {"force": True}).status_code == 200
    work()
    file = olga.get(example.api_url + "study.guideword").content
    sent = {"file": SimpleUploadedFile("a.guideword", file)}
    copy = Study.objects.get(
        pk=otto.post("/api/v1/studies/import/", sent, format="multipart").json()["id"]
    )
    work()
    assert unchanged(file, otto.get(copy.api_url + "study.guideword").content)
    assert read_worksheet(copy) == read_worksheet(example)
    assert lopas(otto, copy) == lopas(olga, example)
    assert bytes(Drawing.objects.get(workspace=copy.pk, digest=digest).content) == b"%PDF-1.4"
