import json
from collections import Counter
from dataclasses import replace

import pytest

from hazop.examples import ammonia
from hazop.records import workspaces
from hazop.studies.models import Study
from hazop.worksheets.sheets import read_worksheet
from tests import workbooks
from tests.hazop.worksheets.scenario import upload
from tests.paths import public

SHEET = """
HAZOP of the tank farm
Node|Deviation|Cause|Consequence|S|L|Safeguards|Action|Action on|Due date|Sunshine
Tank|High level|Inlet fails open|Spill|4|C|• Alarm¶• Bund|Fit a trip|eddie|2030-01-31|D-1
|| High flow in Feed|=Spill|3|2|||| |
|Low level|No credible cause
Feed|High flow|Pump races|Erosion
"""
BOOK = workbooks.xlsx({"Cover": "Issued for review", "Study": SHEET})


@pytest.fixture
def another(olga):
    return workspaces.create(Study, olga.user, name="Another")


def untitled(study):
    return replace(read_worksheet(study), title="")


def test_a_preview_accounts_for_every_row_and_changes_nothing(eddie, study):
    before = study.changes.count()
    answer = upload(eddie, study, "farm.xlsx", BOOK, preview=True).json()
    assert [(row["sheet"], row["row"], row["outcome"]) for row in answer["rows"]] == [
        ("Cover", 1, "skipped"),
        *(("Study", row, "heading") for row in (1, 2)),
        *(("Study", row, "imported") for row in (3, 4, 5, 6)),
    ]
    assert list(answer["counts"].values()) == [2, 3, 3, 3, 2, 1]
    assert {"axis": "likelihood", "rank": "C", "count": 1, "level": None} in answer["ranks"]
    assert study.changes.count() == before


def test_an_import_keeps_unknown_columns_and_ranks_and_is_one_step(eddie, study):
    assert upload(eddie, study, "farm.xlsx", BOOK).status_code == 201
    first = read_worksheet(study).nodes[0].deviations[0].causes[0].consequences[0]
    assert (first.before_safeguards.likelihood, first.extra) == ("C", {"Sunshine": "D-1"})
    assert (
        eddie.post(f"{study.api_url}steps/{study.changes.last().step}/revert/").status_code == 204
    )
    assert read_worksheet(study).nodes == ()


def test_a_sheet_in_unknown_words_imports_once_it_is_mapped(eddie, study):
    content = b"Rev;B;x;y\nOsa;Poikkeama;Syy\nSailio;Korkea pinta;Venttiili auki"
    assert upload(eddie, study, "a.csv", content).status_code == 400
    found = upload(eddie, study, "a.csv", content, preview=True).json()
    assert found["errors"] and not found["layouts"][0]["use"]
    mapping = {"use": True, "header_rows": [2], "fields": ["node", "deviation", "cause", ""]}
    layouts = json.dumps([found["layouts"][0] | mapping])
    assert upload(eddie, study, "a.csv", content, layouts=layouts).status_code == 201
    assert read_worksheet(study).nodes[0].deviations[0].causes[0].text == "Venttiili auki"


@pytest.mark.parametrize(
    "layouts",
    [
        *("{", "7", "null", '[{"sheet": "Gone"}]', '[{"sheet": "Study", "header_rows": [99]}]'),
        *('[{"sheet": "Study", "fields": ["cause"]}]', '[{"sheet": "Study", "use": false}]'),
        json.dumps([{"sheet": "Study", "fields": ["cause"] * 11}]),
        json.dumps([{"sheet": "Study", "header_rows": []}]),
    ],
)
def test_a_mapping_that_does_not_fit_imports_nothing(eddie, study, layouts):
    assert upload(eddie, study, "farm.xlsx", BOOK, layouts=layouts).status_code == 400
    assert read_worksheet(study).nodes == ()


def test_replacing_leaves_one_copy(eddie, study):
    upload(eddie, study, "farm.xlsx", BOOK)
    once = read_worksheet(study)
    assert upload(eddie, study, "farm.xlsx", BOOK, replace=True).status_code == 201
    assert read_worksheet(study) == once


def goes_out_and_in(client, study, another, form):
    content = client.get(f"{study.api_url}worksheet.{form}").content
    assert upload(client, another, f"back.{form}", content).status_code == 201
    assert untitled(another) == untitled(study)


@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_an_export_imports_back_the_same(olga, study, another, form):
    upload(olga, study, "farm.xlsx", BOOK)
    goes_out_and_in(olga, study, another, form)


@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_the_ammonia_example_imports_back_the_same(olga, another, form):
    goes_out_and_in(olga, ammonia.load(olga.user, "Ammonia"), another, form)


@pytest.mark.parametrize(("form", "rows", "deviations"), [("xlsx", 54, 17), ("xlsb", 20, 9)])
def test_the_dosing_modules_import_whole(olga, study, another, form, rows, deviations):
    file = public(f"worksheets/dosing-module.{form}")
    answer = upload(olga, study, file.name, file.read_bytes()).json()
    assert sum(row["outcome"] == "imported" for row in answer["rows"]) == rows
    assert (
        answer["counts"]["deviations"]
        == len(olga.get(study.api_url + "deviations/").json())
        == deviations
    )
    goes_out_and_in(olga, study, another, "xlsx")


def test_the_dosing_module_keeps_each_row_that_has_a_cause(olga, study):
    file = public("worksheets/dosing-module.xlsx")
    answer = upload(olga, study, file.name, file.read_bytes()).json()
    rows = Counter(each["cause"] for each in olga.get(study.api_url + "consequences/").json())
    causes = olga.get(study.api_url + "causes/").json()
    assert sum(rows[cause["id"]] or 1 for cause in causes if cause["term"]) == 48
    added = len(list(read_worksheet(study).deviations())) - 17
    assert f"Deviations that it names only as consequences are added: {added}." in answer["summary"]


def test_an_open_pha_study_needs_no_mapping(eddie, study):
    deviation = {"Deviation": "High level", "Causes": [{"Cause": "Valve open"}]}
    content = json.dumps({"Nodes": [{"Node_Description": "Tank", "Deviations": [deviation]}]})
    assert upload(eddie, study, "a.opha", content.encode()).json()["layouts"] == []
    assert read_worksheet(study).nodes[0].deviations[0].causes[0].text == "Valve open"
    answer = upload(eddie, study, "a.opha", b'{"Nodes": []}', preview=True)
    assert answer.status_code == 400
