"""Input past a limit is refused with its reason. `benchmarks.refusals` measures how quickly."""

import os
import subprocess
import sys
import threading

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from hazop.config.cli import main
from hazop.systems.merging import merge
from reliability import limits
from reliability.errors import InputError
from reliability.formats.tables import read_tables
from reliability.networks import read_network
from tests.bad_files import BAD, EXTERNAL, SECRET, arguments, sheet, upload_routes

API = "/api/v1/"


@pytest.fixture
def never_read(tmp_path):
    """A named pipe stands for the secret, so that even opening it shows."""
    os.mkfifo(path := tmp_path / SECRET)
    opened, over = [], threading.Event()

    def watch():
        while not over.is_set():
            with open(path, "wb"):
                opened.append(not over.is_set())

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    yield
    over.set()
    reader = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    watcher.join()
    os.close(reader)
    assert not any(opened)


@pytest.mark.parametrize(
    "title", [pytest.param(t, marks=[pytest.mark.slow] * ("million" in t)) for t in BAD]
)
def test_a_bad_file_is_refused_everywhere(title, olga, tmp_path, capsys, never_read):
    bad = BAD[title]
    words = arguments(bad, tmp_path)
    content = (tmp_path / bad.file).read_bytes()
    if bad.command:
        assert main(words) == 1
        error = capsys.readouterr().err
        assert bad.message in error and error.startswith(str(tmp_path / bad.file))
    (tmp_path / bad.file).unlink()
    routes = upload_routes(lambda path, data: olga.post(API + path, data).json())
    for route in bad.routes:
        fields = {
            "files" if route == "equations" else "file": SimpleUploadedFile(bad.file, content)
        }
        answer = olga.post(API + routes[route], fields | {"preview": True}, format="multipart")
        assert bad.message in answer.content.decode(), route
        # Equations and models may be stored with errors, to be mended. The preview lists those.
        assert answer.status_code == 400 or answer.json()["problems"][0]["severity"] == "error"


@pytest.mark.parametrize(
    "outside", [f"[{EXTERNAL}]", f'SYSTEM "{SECRET}"', f'[<!ENTITY % p SYSTEM "{SECRET}">%p;]']
)
def test_a_workbook_reads_no_external_entity(outside, tmp_path, never_read):
    doctype = f"<!DOCTYPE worksheet {outside}>".replace(SECRET, (tmp_path / SECRET).as_uri())
    row = '<row r="3"><c r="A3" t="inlineStr"><is><t>&x;</t></is></c></row>'
    with pytest.raises(InputError, match="damaged"):
        read_tables(sheet(row, first=doctype.encode()))


def test_the_command_refuses_before_it_loads_numba(tmp_path):
    words = arguments(BAD["Equations: 201 brackets"], tmp_path)
    code = f"from hazop.config.cli import *; print(main({words}), 'numba' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "1 False\n"


def test_lines_that_are_added_one_by_one_stop_at_the_limit(olga, study, write, monkeypatch):
    monkeypatch.setattr(limits, "LINES", 3)
    write("A = B\nB = C")
    assert olga.post(study.api_url + "equations/", {"text": "C = D"}).status_code == 201
    for route in ("equations/", "import/"):
        answer = olga.post(study.api_url + route, {"text": "D = E"})
        assert answer.status_code == 400 and "a study may have 3" in answer.content.decode()
    assert len(olga.get(study.api_url + "equations/").json()) == 3


def test_a_line_cannot_grow_a_study_past_the_size_of_a_file(olga, study, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 2000)
    line = olga.post(study.api_url + "equations/", {"text": "A = B"}).json()
    url = f"{study.api_url}equations/{line['id']}/"
    assert olga.patch(url, line | {"text": "#" * 2001}).status_code == 400
    assert olga.patch(url, line | {"text": "#" * 2000}).status_code == 200


def test_events_that_are_typed_past_the_limit_get_no_figure(study, write, monkeypatch):
    from hazop.equations import compute
    from hazop.jobs.registry import gather

    monkeypatch.setattr(limits, "EVENTS", 3)
    write("A = B + C")
    assert len(compute.read(gather(study)).events) == 3
    write("C - D")
    assert [p.message for p in compute.read(gather(study)).problems] == [
        "The study has more than 3 events."
    ]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('{"name": "a", "x": ' + "[" * 10**5, "nested more than 50"),
        ('{"name": "a", "x": ' + "[" * 60 + "]" * 60 + "}", "nested more than 50"),
        ('{"name": "a", "x": [' + "[]," * 2_000_000 + "0]}", "next to nothing"),
        ('{"name": "a", "x": {"y": ["\\u0000"]}}', "y holds U+0000"),
        ('{"name": "a", "\\ud800": 1}', "U+D800"),
        ('{"name": "a", "x": 1e999}', "x holds a number that is not finite"),
        ('{"name": "a", "x": ' + "9" * 5000 + "}", "JSON parse error"),
    ],
    ids=lambda text: text[-30:],
)
def test_json_that_no_database_could_hold_is_refused(olga, body, words):
    answer = olga.post(API + "studies/", body, content_type="application/json")
    assert answer.status_code == 400 and words in answer.content.decode()


def test_thousands_of_unknown_names_are_all_reported_and_the_first_get_a_suggestion():
    nodes = "".join(f"  Bus{n}: {{}}\n" for n in range(1000))
    links = "".join(f"  L{n}: {{from: Bus0, to: Bsu{n}}}\n" for n in range(1000))
    with pytest.raises(InputError) as caught:
        read_network(f"kind: network\nnodes:\n{nodes}links:\n{links}")
    hints = [each.hint for each in caught.value.problems if each.kind == "unknown-name"]
    assert len(hints) == 1000 and hints[0] == "Did you mean Bus0?"
    assert sum(hint.startswith("Did you") for hint in hints) == 20


def test_edits_too_many_to_match_in_full_lose_nothing():
    base = [f"line {n}" for n in range(20_000)]
    mine = "\n".join(line + "!" * (n % 2) for n, line in enumerate(base))
    theirs = "\n".join(base).replace("line 15000", "theirs")
    merged, clashes = merge("\n".join(base), mine, theirs)
    assert merged == mine and ["theirs" in clash.theirs for clash in clashes] == [True]


@pytest.mark.parametrize("row", ['"a","b,c"\n', 'a, "b\n""c"","\n', '5" pipe,6" pipe\n'])
def test_marks_within_quotes_do_not_count_as_cells(row, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_CELLS", 20)
    assert sum(map(all, read_tables(("sep=,\n" + row * 9).encode())[0].rows)) == 9
    with pytest.raises(InputError, match="limit of 20 cells"):
        read_tables(("sep=,\n" + row * 11).encode())
