"""Real servers and the real command."""

import io
import itertools
import json
import sqlite3
import tarfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from threading import Event

import pytest

from tests import services
from tests.installations import guideword, tables
from tests.released.test_released import HERE, expectations
from tests.server import Person, Server
from tests.services import eventually

RELEASE = HERE / "63410c7"


@pytest.fixture
def folder(tmp_path):
    """A data folder that has one of everything, and has not been migrated."""
    with tarfile.open(RELEASE / "data.tar.xz") as archive:
        archive.extractall(tmp_path / "old", filter="data")
    return tmp_path / "old"


def rows(backup, table):
    with zipfile.ZipFile(io.BytesIO(backup)) as archive:
        columns = json.loads(archive.read("manifest.json"))["tables"][table]["columns"]
        lines = archive.read(f"tables/{table}.jsonl").splitlines()
    return [dict(zip(columns, json.loads(line), strict=True)) for line in lines]


@contextmanager
def typing(person, study, statuses):
    """Gives the lines that have been acknowledged so far."""
    saved, stop = [], Event()

    def type_lines():
        for n in itertools.count():
            status, line = person.request("POST", study + "equations/", {"text": f"# {n}"})
            assert status in statuses, line
            saved.extend([line["id"].replace("-", "")] if status == 201 else [])
            if stop.wait(0.005):
                return

    with ThreadPoolExecutor(1) as pool:
        typist = pool.submit(type_lines)
        try:
            eventually(lambda: saved or typist.done())
            yield saved
        finally:
            stop.set()
        typist.result()


def back_up_while_typing(server, person):
    study = person.new_study()
    with typing(person, study, [201]) as saved:
        before = set(saved)
        backup = guideword("backup", "-", "--data", server.folder, env=server.env).stdout
    pk = int(study.split("/")[1])
    own = {
        table: [row for row in rows(backup, table) if row.get("workspace_id", row["id"]) == pk]
        for table in ("equations_equation", "records_change", "records_workspace")
    }
    lines = {row["key"].replace("-", "") for row in own["equations_equation"]}
    logged = {c["key"].replace("-", "") for c in own["records_change"] if c["kind"] == "equations"}
    assert before <= lines == logged < set(saved)
    assert own["records_workspace"][0]["counter"] == len(own["records_change"])
    return backup, study, len(lines)


@pytest.mark.slow
def test_an_installation_moves_to_postgresql_and_back_while_people_type(folder, tmp_path):
    token, env = expectations(RELEASE)["token"], services.production()
    with ExitStack() as running:
        first = Server(folder, "--demo")
        running.callback(first.stop)
        backup, study, lines = back_up_while_typing(first, Person(first, "olga", token))

    second = Server(tmp_path / "postgres", env=env)
    with ExitStack() as running:
        running.callback(second.stop)
        guideword("restore", "-", "--data", second.folder, env=env, input=backup)
        olga = Person(second, "olga", token)
        assert len(olga.call("GET", study + "equations/")) == lines
        job = olga.call("POST", study + "jobs/", {"analysis": "probability"})["id"]
        assert olga.finished(job)["state"] == "done"

        # And over itself, while it serves. An edit lands before the restore or after it.
        backup, study, lines = back_up_while_typing(second, olga)
        later = olga.new_study(name="Made after the backup")
        with typing(olga, study, [201]):
            guideword("restore", "-", "--replace", "--data", second.folder, env=env, input=backup)
        assert olga.request("GET", later)[0] == 404
        assert olga.new_study() != later
        logged = olga.call("GET", study + "changes/?since=0")["changes"]
        assert [change["number"] for change in logged] == list(range(1, len(logged) + 1))
    assert "Traceback" not in first.log.read_text() + second.log.read_text()

    # With the servers stopped, so that every table can be compared.
    with closing(sqlite3.connect(folder / "guideword.sqlite3")) as database:
        assert database.execute("SELECT count(*) FROM studies_study").fetchone()[0] >= 10
    file, home, env = tmp_path / "backup.zip", tmp_path / "home", services.production()
    guideword("backup", file, "--data", folder)
    assert file.stat().st_mode & 0o777 == 0o600
    guideword("restore", file, "--data", second.folder, env=env)
    guideword("backup", file, "--data", second.folder, env=env)
    guideword("restore", file, "--data", home)
    assert tables(folder) == tables(second.folder, env) == tables(home)
    assert (home / "secret-key").read_text() == (folder / "secret-key").read_text()


@pytest.mark.slow
def test_an_older_backup_moves_to_postgresql_with_all_that_sqlite_let_in(folder, tmp_path):
    awkward = '{"z": 1e+20, "a": "\\u0000\\ud800", "m": -0.0}'
    with closing(sqlite3.connect(folder / "guideword.sqlite3")) as database, database:
        for sql, *values in [
            ("UPDATE jobs_job SET result = ?, notes = 'null', inputs = NULL", awkward),
            ("UPDATE jobs_job SET seconds = ?, progress = ?", 5e-324, 0.1 + 0.2),
            ("UPDATE jobs_job SET options = ? WHERE id = 1", '{"top": "a\\u0000"}'),
            ("UPDATE records_workspace SET name = ?, version = ?", "é" * 201, 2**40),
            ("UPDATE studies_comment SET text = ?", "a\0b"),
            ("UPDATE studies_target SET probability = ?", float("inf")),
        ]:
            database.execute(sql, values)
    before, env = tables(folder), services.production()
    # A writer does not hold it up, and it changes nothing, not even the schema.
    with closing(sqlite3.connect(folder / "guideword.sqlite3")) as writer:
        writer.execute("BEGIN IMMEDIATE")
        backup = guideword("backup", "-", "--data", folder).stdout
    assert tables(folder) == before

    said = guideword("restore", "-", "--data", tmp_path, env=env, input=backup).stdout.decode()
    for place in "workspace.name", "workspace.version", "comment.text", "job.options":
        assert place in said
    for row in before["studies_comment"]:
        row["text"] = "a\ufffdb"
    next(job for job in before["jobs_job"] if job["id"] == 1)["options"] = [("top", "a\ufffd")]
    after = tables(tmp_path, env)
    for name in before.keys() - {"auth_permission", "django_content_type"}:
        columns = before[name][0].keys() if before[name] else ()
        kept = [{column: row[column] for column in columns} for row in after[name]]
        assert sorted(kept, key=repr) == sorted(before[name], key=repr), name


def test_a_backup_that_fails_leaves_the_last_one(tmp_path):
    file = tmp_path / "backups" / "last.zip"
    file.parent.mkdir()
    file.write_bytes(b"the last one")
    said = guideword("backup", file, "--data", tmp_path / "mistyped", status=1).stderr
    assert b"There is no installation here" in said
    assert [(path, path.read_bytes()) for path in file.parent.iterdir()] == [
        (file, b"the last one")
    ]
