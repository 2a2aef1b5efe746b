import io
import json
import zipfile
from hashlib import sha256

import pytest
from django.db import IntegrityError, connection

from hazop.accounts.models import User
from hazop.backups import epochs
from hazop.backups.archive import Reader
from hazop.backups.models import Epoch
from hazop.backups.restoring import restore
from hazop.backups.saving import save
from hazop.equations.models import Equation
from hazop.jobs import runner, services
from hazop.jobs.models import Job, State
from hazop.records import writes
from reliability.errors import ReliabilityError

# A snapshot is a transaction of its own.
pytestmark = pytest.mark.django_db(transaction=True)
LINES = "tables/equations_equation.jsonl"


@pytest.fixture(autouse=True)
def no_broker(monkeypatch):
    monkeypatch.setattr(services, "send", lambda *_: None)


def backed_up():
    save(stream := io.BytesIO(), None)
    return stream.getvalue()


def put_back(backup, replace=True):
    return restore(Reader(io.BytesIO(backup), "it.zip"), replace=replace)


def members(backup):
    with zipfile.ZipFile(io.BytesIO(backup)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def with_manifest(backup, change):
    parts = members(backup)
    change(manifest := json.loads(parts["manifest.json"]))
    return zipped(parts | {"manifest.json": json.dumps(manifest)})


def with_lines(backup, lines):
    """With a checksum that matches, so that the fault is found only while loading."""
    sums = {"sha256": sha256(lines).hexdigest(), "rows": lines.count(b"\n")}
    changed = zipped(members(backup) | {LINES: lines})
    return with_manifest(changed, lambda m: m["tables"]["equations_equation"].update(sums))


def test_a_file_that_cannot_be_restored_changes_nothing(write, olga, study):
    write("A = 0.1")
    backup = backed_up()
    write("B = 0.2")
    parts, lines = members(backup), members(backup)[LINES]
    refusals = [
        (b"", "is not a file that"),
        (olga.get(study.api_url + "study.guideword").content, "is not a file that"),
        (backup[:-30], "cut short"),
        (backup[: len(backup) // 2], "cut short"),
        (zipped({LINES: lines}), "did not finish"),
        (zipped(parts | {LINES: lines.replace(b"0.1", b"0.7")}), "checksum"),
        (with_manifest(backup, lambda m: m.update(version=2)), "newer Guideword"),
        (with_manifest(backup, lambda m: m["migrations"].append(["jobs", "9"])), "newer Guideword"),
        (with_manifest(backup, lambda m: m.pop("migrations")), "manifest"),
        (with_manifest(backup, lambda m: m["tables"].pop("jobs_job")), "jobs_job is not as"),
        (with_lines(backup, b"[1]\n"), "a row that cannot be read"),
    ]
    for file, message in refusals:
        with pytest.raises(ReliabilityError, match=message):
            put_back(file)
    with pytest.raises(IntegrityError):
        put_back(with_lines(backup, lines * 2))
    with pytest.raises(ReliabilityError, match="--replace"):
        put_back(backup, replace=False)
    assert [line.text for line in Equation.objects.all()] == ["A = 0.1", "B = 0.2"]
    assert olga.get(study.api_url).status_code == 200


def test_a_worker_cannot_finish_a_restored_job_with_inputs_from_before(write, study):
    write("A = 0.1")
    backup = backed_up()
    write("B = 0.2")
    old = runner.claim(Job.objects.get().pk)
    put_back(backup)
    new = runner.claim(old.pk)
    runner.carry_out(old)
    runner.carry_out(new)
    assert list(services.latest_result(study).result["events"]) == ["A"]


def test_a_job_that_was_running_is_run_again(write, work):
    write("A = 0.1")
    runner.claim(Job.objects.get().pk)
    put_back(backed_up())
    assert work().state == State.DONE


def test_a_page_from_before_is_turned_away_even_after_signing_in_again(olga, study):
    def ask(epoch):
        return olga.get(study.api_url + "live/", headers={epochs.HEADER: epoch}).status_code

    assert ask(epochs.FIRST) == 200
    backup = backed_up()
    assert olga.session.session_key.encode() not in b"".join(members(backup).values())
    put_back(backup)
    assert olga.get(study.api_url).status_code == 401
    assert ask(epochs.FIRST) == 412
    olga.force_login(User.objects.get(username="olga"), "django.contrib.auth.backends.ModelBackend")
    assert (ask(epochs.FIRST), ask(epochs.current())) == (412, 200)


def test_a_write_that_waited_for_a_restore_is_turned_away(olga, study, monkeypatch):
    def lock_after_a_restore(workspace, lock=writes.lock):
        lock(workspace)
        # Past the request's own watch on its connection, as another process is.
        connection.connection.execute(f"INSERT INTO {Epoch._meta.db_table} VALUES ('later')")

    monkeypatch.setattr(writes, "lock", lock_after_a_restore)
    seen = {epochs.HEADER: epochs.FIRST}
    answer = olga.post(study.api_url + "equations/", {"text": "A = 0.1"}, headers=seen)
    assert answer.status_code == 412
    assert not Equation.objects.exists()
