"""A fixed cast: Olga owns the study, Eddie edits it, Vera reads it, and Otto is an outsider.

Each is a client that is signed in, for pages and the API alike, with its `user`.
"""

import pytest
from rest_framework.test import APIClient

from hazop.accounts.models import User
from hazop.equations.files import import_lines
from hazop.jobs import runner
from hazop.jobs.models import Job, State
from hazop.records import workspaces
from hazop.records.kinds import MEMBERS
from hazop.records.writes import writing
from hazop.studies.models import Study


def signed_in(username):
    client = APIClient()
    client.user = User.objects.create(username=username)
    client.force_login(client.user, "django.contrib.auth.backends.ModelBackend")
    return client


@pytest.fixture
def olga(db):
    return signed_in("olga")


@pytest.fixture
def eddie(db):
    return signed_in("eddie")


@pytest.fixture
def vera(db):
    return signed_in("vera")


@pytest.fixture
def otto(db):
    return signed_in("otto")


@pytest.fixture
def study(olga, eddie, vera):
    study = workspaces.create(Study, olga.user, name="Pilot plant")
    with writing(olga.user, study) as edit:
        edit.create(MEMBERS, {"username": "eddie", "role": "editor"})
        edit.create(MEMBERS, {"username": "vera", "role": "viewer"})
    return study


@pytest.fixture
def work(db):
    """Run every queued job as a worker does, in a real child process. Gives the last one."""

    def run():
        last = None
        while job := Job.objects.filter(state=State.QUEUED).order_by("pk").first():
            runner.run(job.pk)
            last = Job.objects.get(pk=job.pk)
        return last

    return run


@pytest.fixture
def write(olga, study):
    """Add lines of equations to the study."""
    return lambda text: import_lines(olga.user, study, text.strip("\n").split("\n"))
