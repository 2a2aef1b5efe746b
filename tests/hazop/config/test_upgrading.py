import sqlite3
from contextlib import closing

import pytest
from django.db import OperationalError

from hazop.config import faults
from tests.installations import guideword
from tests.services import free_port


@pytest.mark.slow
def test_a_database_from_a_later_version_is_refused(tmp_path):
    assert b"up to date" in guideword("migrate", "--data", tmp_path).stdout
    assert b"No quick worker" in guideword("health", "quick", "--data", tmp_path, status=1).stderr
    with closing(sqlite3.connect(tmp_path / "guideword.sqlite3")) as database, database:
        database.execute(
            "INSERT INTO django_migrations (app, name, applied) VALUES ('jobs', 'z', '2099-01-01')"
        )
    assert b"A later version" in guideword("migrate", "--data", tmp_path, status=1).stderr


def test_a_database_that_is_away_is_named_without_its_password(tmp_path):
    env = {"DATABASE_URL": f"postgres://ada:hush@127.0.0.1:{free_port()}/plant"}
    said = guideword("migrate", "--data", tmp_path, env=env, status=1).stderr.decode()
    assert "cannot be reached" in said and "hush" not in said and "Traceback" not in said


@pytest.mark.parametrize("path", ["/", "/api/v1/studies/"])
@pytest.mark.parametrize(
    ("error", "status", "words"),
    [(OperationalError, 503, faults.AWAY), (KeyError, 500, faults.FAULT)],
)
def test_a_fault_is_told_apart_from_an_outage(olga, monkeypatch, path, error, status, words):
    def fail(*arguments, **options):
        raise error("a private detail")

    olga.raise_request_exception = False
    monkeypatch.setattr("django.contrib.auth.get_user", fail)
    answer = olga.get(path)
    assert (answer.status_code, "Retry-After" in answer) == (status, status == 503)
    assert words[:30] in answer.text and "private" not in answer.text
