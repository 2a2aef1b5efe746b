from datetime import timedelta

import pytest
from django.utils import timezone

from hazop.jobs import runner, services, upkeep
from hazop.jobs.models import Job, Worker

STUDY = "T = A * B\nA = 0.1\nB = 0.2"
LONG_AGO = timezone.now() - timedelta(hours=1)


def test_a_job_answers_as_the_command_line_does(vera, write, ask, work):
    write(STUDY)
    url = f"/api/v1/jobs/{ask().pk}/"
    assert vera.get(url).json()["state"] == "queued"
    work()
    job = vera.get(url).json()
    assert (job["state"], job["progress"], job["result"]["tops"]) == ("done", 1, ["T"])
    assert job["result"]["events"]["T"]["probability"] == pytest.approx(0.02)
    assert job["result"]["events"]["T"]["method"] == "exact"
    assert {"seconds", "warnings"} <= job["result"].keys()


def test_a_job_keeps_the_inputs_of_its_moment_and_then_shows_as_stale(olga, write, ask, work):
    write(STUDY)
    url = f"/api/v1/jobs/{ask().pk}/"
    write("U = T + A")
    work()
    job = olga.get(url).json()
    assert (job["result"]["tops"], job["stale"]) == (["T"], True)


def test_a_burst_of_edits_makes_one_automatic_job_which_sees_them_all(olga, study, write, work):
    for line in STUDY.split("\n"):
        write(line)
    assert olga.get(study.api_url + "live/").json()["figures"]["stale"]
    assert Job.objects.count() == 1
    job = work()
    figures = olga.get(study.api_url + "live/").json()["figures"]
    assert (figures["stale"], figures["result"]) == (False, job.pk)
    assert job.result["events"]["T"]["probability"] == pytest.approx(0.02)


def test_identical_inputs_reuse_a_result_but_other_options_do_not(write, ask, work):
    write(STUDY)
    work()
    assert ask().state == "done"
    assert ask(importance=True).state == "queued"


def test_a_result_for_one_event_never_stands_in_for_the_studys(study, write, ask, work):
    write(STUDY)
    whole = work()
    ask(top="A")
    work()
    assert services.latest_result(study) == whole


def test_a_repeated_message_runs_a_job_once(write, work):
    write(STUDY)
    job = work()
    runner.run(job.pk)
    assert Job.objects.get().finished == job.finished


def test_bad_input_fails_the_job_with_its_reason(write, ask, work):
    write(STUDY)
    ask(top="Nothing")
    job = work()
    assert job.state == "failed"
    assert "Nothing" in job.error


def test_a_cancelled_job_does_not_run_until_it_is_retried(olga, write, ask, work):
    write(STUDY)
    url = f"/api/v1/jobs/{ask(importance=True).pk}/"
    olga.post(url + "cancel/")
    work()
    assert olga.get(url).json()["state"] == "cancelled"
    olga.post(url + "retry/")
    assert work().state == "done"


def test_cancel_ends_a_running_job_after_it_has_shown_progress(misbehave, work, monkeypatch):
    look = runner._look

    def cancel_once_begun(job, *rest):
        if Job.objects.get(pk=job.pk).progress:
            services.cancel(job)
        look(job, *rest)

    monkeypatch.setattr(runner, "_look", cancel_once_begun)
    misbehave("hang")
    job = work()
    assert (job.state, job.progress) == ("cancelled", 0.5)


def test_a_job_that_ignores_its_limits_is_stopped(misbehave, work, monkeypatch, settings):
    settings.JOB_MEMORY_BYTES = 500_000_000
    misbehave("hoard")
    assert "more memory than the limit of 500 MB" in work().error
    monkeypatch.setattr(runner, "GRACE_SECONDS", 0)
    misbehave("hang", time_limit=0.5)
    assert "longer than the limit of 0.5 s" in work().error


def test_a_child_that_dies_is_replaced_and_the_job_tried_again(misbehave, work, tmp_path):
    misbehave("die once", mark=str(tmp_path / "died"))
    job = work()
    assert (job.state, job.attempts) == ("done", 2)


def test_a_job_that_kills_every_child_fails_in_the_end(misbehave, work, monkeypatch):
    monkeypatch.setattr(runner, "ATTEMPTS", 1)
    misbehave("die")
    job = work()
    assert (job.state, job.error) == ("failed", runner.DIED)


def test_a_fault_of_our_own_is_reported_without_its_details(misbehave, work):
    misbehave("raise")
    job = work()
    assert job.state == "failed"
    assert "private" not in job.error


def test_the_sweep_requeues_the_job_of_a_lost_worker_a_few_times(write):
    write(STUDY)
    states = []
    for _ in range(runner.ATTEMPTS):
        runner.claim(Job.objects.get().pk)
        upkeep.sweep()
        assert Job.objects.get().state == "running"
        Job.objects.update(heartbeat=LONG_AGO)
        upkeep.sweep()
        states.append(Job.objects.get().state)
    assert states == ["queued", "queued", "failed"]


def test_the_sweep_deletes_only_replaced_automatic_results(write, ask, work):
    write(STUDY)
    asked = ask()
    work()
    write("U = T")
    latest = work()
    Job.objects.update(finished=LONG_AGO)
    upkeep.sweep()
    assert set(Job.objects.all()) == {asked, latest}


def test_health_needs_a_worker(db, client):
    assert client.get("/healthz").status_code == 503
    Worker.objects.create(name="quick", seen=timezone.now())
    assert client.get("/healthz").status_code == 200
