import pytest

from hazop.databanks.sets import SETS

HEAD = "set,probability,events,source\n"
FILE = HEAD + "pump,0.2,P*(0),New log\nValve,0.02,V1(1),Handbook\nAlarm,0.01,,Tests\n"


def values(bank):
    return {row["name"]: row["probability"] for row in SETS.data(bank.databank)}


def test_a_preview_tells_what_would_happen_and_changes_nothing(bank):
    plan = bank.load(FILE, preview=True).json()
    assert plan["summary"] == ["1 added, 1 changed, 1 unchanged."]
    assert ["Value", "0.100", "0.200"] in plan["changed"][0]["fields"]
    assert values(bank) == {"Pump": 0.1, "Valve": 0.02}


def test_an_import_is_one_step_that_keeps_the_keys_and_can_be_reverted(olga, bank):
    key = bank.set("Pump")["id"]
    bank.load(FILE)
    assert values(bank) == {"pump": 0.2, "Valve": 0.02, "Alarm": 0.01}
    assert bank.set("pump")["id"] == key
    olga.post(f"{bank.api}steps/{bank.databank.changes.last().step}/revert/")
    assert values(bank) == {"Pump": 0.1, "Valve": 0.02}


def test_sets_that_the_file_lacks_are_deleted_only_on_request(bank):
    bank.load(HEAD + "Alarm,0.01,,Tests")
    assert len(values(bank)) == 3
    bank.load(HEAD + "Alarm,0.01,,Tests", replace=True)
    assert values(bank) == {"Alarm": 0.01}


@pytest.mark.parametrize(
    "row", ["Fan,7,,Book", "Fan,0.1,,", "ALARM,0.1,,Book", f"{'n' * 301},0.1,,Book"]
)
def test_one_bad_row_is_named_and_nothing_is_imported(bank, row):
    answer = bank.load(FILE + row)
    assert answer.status_code == 400
    assert [problem["line"] for problem in answer.json()["problems"]] == [5]
    assert values(bank) == {"Pump": 0.1, "Valve": 0.02}


def test_a_file_of_values_alone_keeps_the_events_but_not_the_source_of_another_value(bank):
    file = "set,probability\nPump,0.2\nValve,0.02"
    assert bank.load(file).status_code == 400
    bank.load(file, source="Survey")
    assert [(row["source"], row["events"]) for row in SETS.data(bank.databank)] == [
        ("Survey", ["P*(0)"]),
        ("Handbook", ["V1(1)"]),
    ]


def test_an_import_is_refused_if_the_databank_has_changed_since_its_preview(bank):
    version = bank.load(FILE, preview=True).json()["version"]
    bank.change("Valve", probability=0.5)
    assert bank.load(FILE, version=version).status_code == 409
    assert values(bank) == {"Pump": 0.1, "Valve": 0.5}


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_imports_again_unchanged(olga, bank, form):
    awkward = {"name": '=cmd|"ü"', "rate_per_hour": 1.2345678e-7, "test_interval_hours": 730.5}
    olga.post(bank.api + "sets/", awkward | {"source": "+A, b\nc", "events": ["A, B", "C;*"]})
    content = olga.get(f"{bank.api}sets.{form}").content
    assert bank.load(content, f"sets.{form}").json()["summary"] == [
        "0 added, 0 changed, 3 unchanged."
    ]


def test_an_earlier_version_can_be_exported(olga, bank):
    version = bank.databank.revised
    bank.change("Pump", probability=0.375)
    assert "0.375" in olga.get(bank.api + "sets.csv").text
    assert "Pump,0.1," in olga.get(bank.api + "sets.csv", {"version": version}).text
