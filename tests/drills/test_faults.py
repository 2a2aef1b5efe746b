"""No acknowledged edit is lost, and every job ends once."""

import psutil

from tests.drills.scene import children, simulating, typing, workers
from tests.hard import hard_study
from tests.services import eventually


def kill_workers(site):
    """`serve` replaces its own workers. In production, Docker's restart policy does."""
    for queue in "quick", "long":
        (worker,) = workers(site, queue)
        family = [worker, *children(worker)]
        worker.kill()
        eventually(lambda family=family: not any(map(is_alive, family)))
        if hasattr(site, "up"):
            psutil.wait_procs([worker], 10)
            site.up(queue)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_workers_are_killed_during_jobs(site):
    with typing(site), simulating(site):
        kill_workers(site)


def test_the_workers_children_are_killed_during_jobs(site):
    with typing(site), simulating(site):
        for queue in "quick", "long":
            victims = children(*workers(site, queue))
            assert victims
            for child in victims:
                child.kill()


def test_the_web_server_is_killed_during_edits(site):
    with typing(site) as typists, simulating(site):
        family = psutil.Process(site.process.pid).children(recursive=True)
        site.process.kill()
        site.process.wait()
        eventually(lambda: all(typist.unanswered for typist in typists))
        eventually(lambda: not any(map(is_alive, family)))
        site.start()


def test_redis_goes_away_and_comes_back_empty(production):
    with typing(production) as typists, simulating(production):
        production.redis.crash()
        typists[0].goes_on()
        production.redis.start()
    assert not any(typist.unanswered for typist in typists)
    # Both workers listen again, and not merely look at the table.
    eventually(lambda: production.redis.listeners() == 2)


def test_postgresql_crashes_and_recovers(production):
    with typing(production) as typists, simulating(production):
        production.postgres.crash()
        eventually(lambda: all(typist.unanswered for typist in typists))
        assert production.request("GET", "/healthz")[0] == 503
        status, answer = production.people[0].request("GET", "studies/")
        assert (status, "database does not answer" in answer["detail"]) == (503, True)
        production.postgres.start()


def test_another_worker_takes_the_job_of_one_that_never_comes_back(production):
    (lost,) = workers(production, "long")
    with simulating(production):
        production.up("long")
        # Its successor has looked for dead workers, so only the sweep can find this one.
        eventually(lambda: len(production.workers("long")) == 2)
        lost.kill()


def test_a_model_past_the_limits_ends_with_bounds_and_holds_nobody_up(site):
    ada, ben = site.people
    studies = [ada.new_study(hard_study(seed)) for seed in (1, 2, 3)]
    asked = {"analysis": "probability", "top": "Top", "time_limit": 20}
    hogs = [ada.call("POST", study + "jobs/", asked)["id"] for study in studies]
    eventually(lambda: ada.call("GET", f"jobs/{hogs[0]}/")["state"] == "running")

    small = ben.new_study("T = A * B\nA = 0.5\nB = 0.25")
    quick = ben.call("POST", small + "jobs/", {"analysis": "probability", "importance": True})
    quick = ben.finished(quick["id"])
    assert quick["result"]["events"]["T"]["probability"] == 0.125
    for hog in map(ada.finished, hogs):
        assert hog["finished"] > quick["finished"]
        if hog["state"] == "done":
            top = hog["result"]["events"]["Top"]
            assert (top["method"], 0 <= top["lower"] <= top["upper"] <= 1) == ("bounds", True)
        else:
            assert "than the limit" in hog["error"]
