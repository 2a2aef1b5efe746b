import pytest

from hazop.monitoring.models import LogEntry
from tests.hazop.reports.test_study_file import export, imported, send
from tests.study_files import document_of

MODEL = """kind: mfm
networks: {N: {functions: {Tank: {type: source, reliability: 0.9}}}}
goals: {G: {network: N}}"""


@pytest.fixture
def file(olga, study):
    fields = {"name": "Flow", "kind": "mfm", "text": MODEL}
    key = olga.post(study.api_url + "models/", fields).json()["id"]
    entries = [
        {"time": "2024-01-02T10:00:00.000123Z", "function": "Tank", "alarm": "low"},
        {"time": "2024-01-01T10:00:00+02:00", "function": "Tank", "state": "failed"},
    ]
    olga.post(f"{study.api_url}models/{key}/log/", {"entries": entries})
    LogEntry.objects.filter(word="low").update(generated=True)
    return export(olga, study)


def test_a_flow_models_log_travels_with_its_study(file, otto, study):
    def log(study):
        entries = LogEntry.objects.filter(workspace=study).order_by("time")
        return list(entries.values_list("model", "time", "function", "word", "generated"))

    assert log(imported(otto, file)) == log(study)
    assert len(log(study)) == 2


def test_only_a_file_with_a_log_needs_the_later_format(file, olga, study):
    assert document_of(file)["version"] == 2
    LogEntry.objects.all().delete()
    assert document_of(export(olga, study))["version"] == 1


@pytest.mark.parametrize(
    "entry",
    [
        ["yesterday", "Tank", "low", False],
        ["2999-01-01", "Tank", "low", False],
        ["2024-01-01", "x" * 500, "low", False],
        ["2024-01-01", "Tank", "odd", False],
        ["2024-01-01", "Tank", 3, False],
        [],
        None,
    ],
)
def test_a_faulty_entry_is_refused(file, otto, entry):
    document = document_of(file)
    next(iter(document["logs"].values())).append(entry)
    answer = send(otto, document)
    assert answer.status_code == 400
    assert "the log of a flow model" in answer.json()["file"][0]
    assert LogEntry.objects.count() == 2
