"""Real installations, to be broken while people use them."""

import pytest

from tests.compose import Stack
from tests.server import Server

LIMITS = {"GUIDEWORD_JOB_SECONDS": "8", "GUIDEWORD_JOB_MEGABYTES": "600"}


def opened(site):
    site.people = site.add_people("ada", "ben")
    yield site
    site.stop()


@pytest.fixture(scope="session")
def embedded(tmp_path_factory):
    yield from opened(Server(tmp_path_factory.mktemp("embedded"), env=LIMITS))


@pytest.fixture(scope="session")
def production(tmp_path_factory):
    yield from opened(Stack(tmp_path_factory.mktemp("production"), LIMITS))


@pytest.fixture(params=["embedded", "production"])
def site(request):
    return request.getfixturevalue(request.param)
