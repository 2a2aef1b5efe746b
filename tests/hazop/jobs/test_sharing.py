"""Many people, and few workers."""

import os
import socket
from datetime import timedelta

import pytest
from django.utils import timezone

from hazop.jobs import lane, pool, runner, upkeep
from hazop.jobs.models import Job, Worker
from hazop.jobs.registry import LONG, QUICK

STUDY = "T = A * B\nA = 0.1\nB = 0.2"


@pytest.fixture
def queue(study):
    def queue(person=None, **fields):
        fields = {"queue": QUICK, "digest": "frozen" if person else "", **fields}
        user = person and person.user
        return Job.objects.create(workspace=study, analysis="probability", user=user, **fields)

    return queue


def test_the_turn_goes_to_whoever_has_the_fewest_jobs_running(olga, eddie, queue):
    first, second, late = queue(olga), queue(olga), queue(eddie)
    queue(eddie, queue=LONG)
    turns = []
    while pk := lane.choose(QUICK):
        turns.append(runner.take(pk))
    assert turns == [first, late, second]


def test_a_resting_worker_passes_over_automatic_jobs_alone(olga, queue):
    automatic, asked = queue(), queue(olga)
    assert (lane.choose(QUICK), lane.choose(QUICK, automatic=False)) == (automatic.pk, asked.pk)


def test_a_quick_job_that_holds_another_up_moves_to_the_long_queue_at_no_cost(
    misbehave, queue, monkeypatch
):
    monkeypatch.setattr(runner, "WELCOME_SECONDS", 0)
    hog = misbehave("hang")
    Job.objects.update(queue=QUICK)
    waiting = queue(heartbeat=timezone.now() - timedelta(seconds=1))
    runner.carry_out(runner.take(hog.pk), is_full=lambda: True)
    hog.refresh_from_db()
    assert (hog.queue, hog.state, hog.attempts) == (LONG, "queued", 0)
    assert lane.choose(QUICK) == waiting.pk


@pytest.mark.parametrize(("how", "kept"), [("hang", True), ("deaf", False)])
def test_a_child_that_drops_its_work_when_asked_stays_warm(how, kept, misbehave, work, monkeypatch):
    def cancel(*_):
        raise runner.Cancelled

    misbehave("not at all")
    work()
    child = pool._idle[-1]
    with monkeypatch.context() as patch:
        patch.setattr(runner, "_look", cancel)
        patch.setattr(pool, "RECALL_SECONDS", 30 if kept else 0.1)
        misbehave(how)
        assert (work().state, child.process.is_alive()) == ("cancelled", kept)
    misbehave("nor now")
    assert work().result == {"size": 0}


def test_a_job_that_cannot_be_frozen_fails_and_does_not_block_its_queue(queue, monkeypatch):
    monkeypatch.setattr("hazop.jobs.services.gather", lambda workspace: 1 / 0)
    assert runner.take(queue().pk) is None
    assert (Job.objects.get().state, lane.choose(QUICK)) == ("failed", None)


def test_a_person_has_only_so_many_unfinished_jobs(olga, eddie, study, write, ask, settings):
    settings.JOBS_A_USER = 2
    write(STUDY)
    first, _ = ask(mission_time=1), ask(mission_time=2)
    third = study.api_url + "jobs/", {"analysis": "probability", "mission_time": 3}
    refused = olga.post(*third)
    assert (refused.status_code, "2 jobs waiting" in refused.json()["detail"]) == (429, True)
    assert eddie.post(*third).status_code == 202

    olga.post(f"/api/v1/jobs/{first.pk}/cancel/")
    assert olga.post(*third).status_code == 202
    assert olga.post(f"/api/v1/jobs/{first.pk}/retry/").status_code == 429


def test_a_worker_that_stops_hands_back_its_own_jobs_at_no_cost(olga, queue):
    mine, theirs = runner.take(queue(olga).pk, "me"), runner.take(queue(olga).pk, "another")
    lane.Lane("me", QUICK, 1).close()
    states = {job: (job.state, job.attempts) for job in Job.objects.all()}
    assert states == {mine: ("queued", 0), theirs: ("running", 1)}


def test_a_worker_that_has_stopped_cannot_end_a_job_that_another_has_taken(olga, queue):
    mine = runner.take(queue(olga).pk, "me")
    lane.Lane("me", QUICK, 1).close()
    runner.take(mine.pk, "another")
    runner.carry_out(mine)
    assert Job.objects.values_list("state", "worker").get() == ("running", "another")


def test_a_new_worker_takes_over_only_from_this_machines_dead(olga, queue):
    here, gone = socket.gethostname(), 2**30
    names = [f"quick-{gone}@{here}", f"quick-{os.getppid()}@{here}", f"quick-{gone}@elsewhere"]
    for name in names:
        Worker.objects.create(name=name, seen=timezone.now())
        runner.take(queue(olga).pk, name)
    upkeep.inherit()
    assert [job.state for job in Job.objects.order_by("pk")] == ["queued", "running", "running"]
