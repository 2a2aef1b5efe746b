import pytest

from hazop.jobs import services
from hazop.jobs.models import Job
from hazop.jobs.registry import ANALYSES, Analysis


@pytest.fixture
def ask(olga, study):
    def ask(**options):
        answer = olga.post(study.api_url + "jobs/", {"analysis": "probability", **options})
        assert answer.status_code == 202
        return Job.objects.get(pk=answer.json()["id"])

    return ask


@pytest.fixture
def misbehave(olga, study, monkeypatch):
    function = "tests.hazop.jobs.misbehaving.analyse"
    monkeypatch.setitem(ANALYSES, "misbehave", Analysis("misbehave", "", function))
    return lambda how, **more: services.start(olga.user, study, "misbehave", {"how": how, **more})
