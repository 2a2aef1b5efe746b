from datetime import timedelta

import pytest
from celery import current_app
from django.utils import timezone

from hazop.accounts.models import User
from hazop.jobs import overview, runner
from hazop.jobs.models import Job, State, Worker
from tests.services import free_port

URL = "/api/v1/operations/"


@pytest.fixture
def admin(otto, olga):
    """Both are administrators, and Otto is no member."""
    User.objects.update(is_superuser=True)
    return otto


def test_it_counts_what_waits_and_tells_what_each_worker_runs(admin, study):
    now = timezone.now()
    Worker.objects.create(name="long-7@plant", queue="long", slots=2, seen=now)
    Worker.objects.create(name="quick-8@gone", queue="quick", seen=now - timedelta(hours=1))
    shared = {"analysis": "simulation", "queue": "long"}
    whole = study.jobs.create(state=State.RUNNING, worker="long-7@plant", **shared)
    study.jobs.create(state=State.RUNNING, worker="long-7@plant", parent=whole, **shared)
    study.jobs.create(parent=whole, heartbeat=now - timedelta(minutes=10), **shared)
    study.jobs.create(state=State.DONE, **shared)

    found = admin.get(URL).json()
    quick, long = found["queues"]
    assert 600 <= long.pop("longest_wait_seconds") < 900
    assert long == {"name": "long", "waiting": 1, "running": 1, "workers": 1, "slots": 2}
    assert (quick["workers"], quick["longest_wait_seconds"]) == (0, None)
    (worker,) = found["workers"]
    assert worker["host"] == "plant"
    assert worker["jobs"] == [{"id": whole.pk, "title": "Simulation", "chunk": True}]
    assert [job["id"] for job in found["unfinished"]["jobs"]] == [whole.pk]
    assert found["broker"]["answers"]
    assert "No worker serves the quick queue" in admin.get("/operations/").text


def test_it_tells_of_a_broker_that_does_not_answer(admin, monkeypatch):
    away = current_app.connection_for_write(
        f"redis://127.0.0.1:{free_port()}", transport_options={"max_retries": 0}
    )
    monkeypatch.setattr(current_app._get_current_object(), "connection_for_write", lambda: away)
    assert "not answering" in admin.get("/operations/").text


def test_only_a_member_sees_the_studys_name_and_reasons_that_may_quote_it(admin, olga, study):
    for error in runner.DIED, "There is no event called Secret valve.":
        study.jobs.create(state=State.FAILED, error=error, user=olga.user, finished=timezone.now())
    for url in URL, "/operations/":
        outside, inside = admin.get(url).text, olga.get(url).text
        assert all(words in outside for words in (runner.DIED, overview.WITHHELD, "olga"))
        for words in "Secret valve", study.name:
            assert words in inside and words not in outside


def test_an_administrator_cancels_and_retries_anyones_job(admin, write, work):
    write("A = 0.1")
    job = Job.objects.get()
    cancel, retry = (f"{URL}jobs/{job.pk}/{act}/" for act in ("cancel", "retry"))
    assert admin.post(retry).status_code == 400
    assert admin.post(cancel).status_code == 204
    assert work() is None
    assert admin.post(retry).status_code == 204
    assert work().state == State.DONE
    assert admin.post(cancel).status_code == 400
    assert admin.post(f"{URL}jobs/{10**30}/retry/").status_code == 404
