from hazop.accounts.services import add_user
from hazop.examples import loading
from hazop.jobs import services as jobs
from hazop.jobs.models import Job
from hazop.jobs.registry import QUICK
from hazop.studies.models import Study
from hazop.worksheets import actions


def queued(study):
    found = Job.objects.filter(workspace__name__startswith=study, user__username=loading.AUTHOR)
    return list(found.exclude(analysis="probability").values_list("analysis", flat=True))


def test_examples_loaded_without_results_get_them_once_and_peoples_own_work_stays(
    olga, monkeypatch
):
    with monkeypatch.context() as earlier:
        earlier.setattr(loading, "queue_results", lambda *_: None)
        loading.load()
    assert Study.objects.latest("changed").name == "Ammonia let-down system"
    overfill, supply = (Study.objects.get(name__startswith=s) for s in ("Tank over", "Works"))
    jobs.start(olga.user, overfill, "cut-sets", {"event": "Trip fails", "count": 5})
    olga.post(supply.api_url + "equations/", {"text": "Mine = A"})
    studies, quick = Study.objects.count(), Job.objects.filter(queue=QUICK).count()

    loading.load()
    assert queued("Heated tank").count("simulation") == 2
    assert "importance" in queued("Tank over") and "cut-sets" not in queued("Tank over")
    assert queued("Works") == []
    assert Job.objects.filter(queue=QUICK).count() == quick

    count = Job.objects.count()
    loading.load()
    assert (Study.objects.count(), Job.objects.count()) == (studies, count)

    everywhere = list(Study.objects.values_list("pk", flat=True))
    mine = actions.owned_by(olga.user, everywhere)
    assert [bool(action["late"]) for action in mine] == [True, False, False]
    assert actions.owned_by(add_user("second"), everywhere) == []
