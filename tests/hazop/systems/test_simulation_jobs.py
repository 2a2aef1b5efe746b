import json
from datetime import timedelta

import pytest
from django.utils import timezone

from hazop.config.cli import main
from hazop.jobs import runner, services, upkeep
from hazop.jobs.models import OPEN, Job, State
from simulation import read_model, simulate
from tests.paths import CASES

TANK = (CASES / "tank.yaml").read_text()


@pytest.fixture
def tank(olga, study, work):
    fields = {"name": "Tank", "kind": "dynamic", "text": TANK}
    model = olga.post(study.api_url + "models/", fields, format="json").json()
    work()
    return model


@pytest.fixture
def start(olga, study, tank):
    def post(analysis="simulation", **options):
        body = {"analysis": analysis, "model": tank["id"], **options}
        answer = olga.post(study.api_url + "jobs/", body, format="json")
        assert answer.status_code == 202, answer.json()
        return Job.objects.get(pk=answer.json()["id"])

    return post


def finish(job):
    """Run all that is queued, the newest first, so that chunks end out of order."""
    while queued := Job.objects.filter(state=State.QUEUED).order_by("pk").last():
        runner.run(queued.pk)
    job.refresh_from_db()
    return job


def under_way(job):
    runner.run(job.pk)
    runner.run(job.chunks.get().pk)
    job.refresh_from_db()
    return job


@pytest.mark.parametrize("precision", [None, 8])
def test_chunks_give_what_one_process_does(start, precision):
    job = finish(start(histories="12,000", seed=7, **({"precision": "8%"} if precision else {})))
    alone = simulate(read_model(TANK), 12_000, 7, precision=precision and 0.08, cores=1)
    assert (job.state, job.chunks.count()) == (State.DONE, 0)
    assert (job.result["histories"] < 12_000) == bool(precision)
    assert {key: job.result[key] for key in alone} == alone


def test_a_lost_chunk_is_run_again_and_counts_once(start):
    job = under_way(start(histories=5000))
    assert (job.state, job.result["histories"]) == (State.RUNNING, 20)
    lost = runner.claim(job.chunks.first().pk)
    assert finish(job).state == State.RUNNING
    Job.objects.update(heartbeat=timezone.now() - timedelta(minutes=1))
    upkeep.sweep()
    finish(job)
    runner.run(lost.pk)
    assert finish(job).result["top_events"] == simulate(read_model(TANK), 5000)["top_events"]


def test_a_run_is_cancelled_as_a_whole_and_can_start_again(olga, study, start):
    job = under_way(start(histories=5000))
    assert job.chunks.count() > 1
    assert olga.get(study.api_url + "jobs/").json()[0]["id"] == job.pk
    olga.post(f"/api/v1/jobs/{job.pk}/cancel/")
    assert not Job.objects.filter(state__in=OPEN).exists()
    olga.post(f"/api/v1/jobs/{job.pk}/retry/")
    assert (finish(job).state, job.result["histories"]) == (State.DONE, 5000)


def test_a_fault_in_one_chunk_fails_the_run_with_its_message(start):
    job = finish(
        start("simulation-sweep", constant="b1", low=-0.5, high=1, points=2, histories=900)
    )
    assert (job.state, job.result) == (State.FAILED, None)
    assert "“base_rate * stress”, is negative" in job.error
    assert "no constant “Q”" in finish(start("simulation-sweep", constant="Q", low=1, high=2)).error


def test_a_sweep_gives_a_run_for_each_value(start):
    job = finish(
        start("simulation-sweep", constant="heat", low=10, high=30, points=3, histories=900)
    )
    assert [point["value"] for point in job.result["points"]] == [10, 20, 30]
    for point in job.result["points"]:
        alone = simulate(read_model(TANK, changes={"heat": point["value"]}), 900)["top_events"]
        assert point["top_events"]["overheat"]["count"] == alone["overheat"]["count"]


def test_a_top_event_serves_as_a_sampled_value_until_its_model_changes(
    olga, study, tank, start, write, work
):
    def figures():
        work()
        return services.latest_result(study).result

    write("Spill = Tank.overflow * Bund fails\nBund fails = 0.1\nOther = Bund fails + X\nX = 0.1")
    assert "has not been simulated" in figures()["blocked"]["Spill"]

    job = finish(start(histories=2000))
    result, overflow = figures(), job.result["top_events"]["overflow"]["probability"]
    assert result["events"]["Spill"]["probability"] == pytest.approx(0.1 * overflow)
    methods = [result["events"][name]["method"] for name in ("Tank.overflow", "Spill", "Other")]
    assert methods == ["sampled", "sampled", "exact"]
    assert "sampled from 2,000 histories" in result["warnings"][0]
    assert not olga.get(f"/api/v1/jobs/{job.pk}/").json()["stale"]
    for analysis in "importance", "cut-sets":
        olga.post(study.api_url + "jobs/", {"analysis": analysis, "event": "Spill"}, format="json")
        assert work().result["figure"]["method"] == "sampled"
    olga.post(study.api_url + "jobs/", {"analysis": "classic", "event": "Spill"})
    assert work().result["exact"]["method"] == "sampled"
    olga.post(study.api_url + "jobs/", {"analysis": "factor-graph", "event": "Spill"})
    assert work().result["sampled"]

    changed = {"text": TANK.replace("G: 1.5", "G: 1.6"), "version": tank["version"]}
    olga.patch(f"{study.api_url}models/{tank['id']}/", changed, format="json")
    assert "has changed since it was simulated" in figures()["blocked"]["Spill"]


def test_a_time_average_of_sampled_values_is_still_called_sampled(olga, study, start, write, work):
    write("Spill = Tank.overflow * Trip\n@value Trip = tested(1e-5, 4380)")
    finish(start(histories=500))
    work()
    for options in {"analysis": "tornado", "event": "Spill"}, {"analysis": "diagnosis"}:
        olga.post(study.api_url + "jobs/", options, format="json")
        assert work().result["method"] == "sampled, time average"
    moved = olga.get(study.api_url + "what-if/", {"name": "Spill", "values": "{}"}).json()
    assert moved["method"] == "sampled, time average"
    assert ">sampled<" in moved["svg"]


def test_the_command_line_gives_what_the_library_does(capsys):
    main(["analyse", str(CASES / "tank.yaml"), "--histories", "1e3", "--seed", "2", "--json"])
    found = json.loads(capsys.readouterr().out)
    assert found["top_events"] == simulate(read_model(TANK), 1000, 2)["top_events"]


def test_a_changed_model_says_so_and_its_new_run_stands_beside_the_old(
    olga, study, tank, start, work
):
    def overflow(job):
        return f"{finish(job).result['top_events']['overflow']['probability']:.3f}"

    page = f"/studies/{study.pk}/models/{tank['id']}/"
    assert "not been simulated" in olga.get(page).text
    before = overflow(start(histories=500))
    assert before in olga.get(page).text
    changed = {"text": TANK.replace("time: 1000", "time: 100"), "version": tank["version"]}
    olga.patch(f"{study.api_url}models/{tank['id']}/", changed)
    work()
    edit = olga.get(page).text
    assert "changed since its last run" in edit and before not in edit
    after = overflow(start(histories=500))
    runs = olga.get(page + "simulation/").text
    assert runs.index(f">{after}<") < runs.index(f">{before}<")
    assert "<ins>+ mission_time: 100</ins>" in runs


def test_a_fuzzy_model_takes_no_sample_for_an_exact_value(olga, study, start, write, work):
    write("Spill = Tank.overflow * Trip\nTrip = 0.1")
    finish(start(histories=500))
    fields = {"name": "Doubt", "kind": "fuzzy", "text": "kind: fuzzy\ntree: study\n"}
    model = olga.post(study.api_url + "models/", fields, format="json").json()
    top = work().result["models"][model["id"]]["top"]
    assert "is a sample" in top["no_possibility"]
    assert "is a sample" in top["no_probability"]
