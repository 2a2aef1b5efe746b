"""Limits on request rate."""

import itertools
import runpy
import uuid

import pytest
from django.test import Client

from hazop.accounts import services
from hazop.config import rates
from hazop.config import settings as product
from tests.hazop.world import routes
from tests.services import Redis, program


@pytest.fixture(autouse=True)
def clock(monkeypatch, settings):
    """It stands 20 s into a minute until it is moved, and nothing has been counted."""
    now = [6000 + 20]
    monkeypatch.setattr(rates, "time", lambda: now[0])
    monkeypatch.setattr(rates, "TALLY", rates.Tally())
    settings.CACHES = {"default": settings.CACHES["default"] | {"KEY_PREFIX": uuid.uuid4().hex}}
    return now


def statuses(client, url, times, **options):
    return [client.get(url, **options).status_code for _ in range(times)]


def test_pages_and_tokens_share_one_allowance_that_is_each_persons_own(
    olga, eddie, settings, clock
):
    settings.RATES = {"user": 4, "anonymous": 1, "costly": 1}
    script = Client(headers={"Authorization": f"Token {services.make_token(olga.user, 'A')[1]}"})
    assert statuses(olga, "/", 2) + statuses(script, "/api/v1/studies/", 2) == [200] * 4
    words = "You have passed the limit of 4 requests a minute. Try again in 40 seconds."
    page, answer = olga.get("/"), script.post("/api/v1/studies/", {"name": "One too many"})
    assert (page.status_code, page["Retry-After"]) == (429, "40") and words in page.text
    assert (answer.status_code, answer["Retry-After"]) == (429, "40")
    assert answer.json() == {"detail": words}
    assert eddie.get("/").status_code == 200
    clock[0] += 40
    assert script.get("/api/v1/studies/").json() == []


def test_strangers_are_counted_by_address_whatever_token_they_try(db, client, settings):
    settings.RATES = {"user": 9, "anonymous": 2, "costly": 9}
    tries = [client.get("/api/v1/studies/", HTTP_AUTHORIZATION=f"Token {n}") for n in range(3)]
    assert [answer.status_code for answer in tries] == [401, 401, 429]
    assert statuses(client, "/sign-in/", 3) == [200, 200, 429]
    elsewhere = {"HTTP_X_FORWARDED_FOR": "192.0.2.1"}
    assert statuses(client, "/sign-in/", 1, **elsewhere) == [429]
    settings.PROXIES = 1
    assert statuses(client, "/sign-in/", 1, **elsewhere) == [200]
    assert 429 not in statuses(client, "/healthz", 3)


def test_an_ipv6_network_is_one_address(db, client, settings):
    settings.RATES = {"user": 9, "anonymous": 1, "costly": 9}
    addresses = [
        "2001:db8::1",
        "2001:db8::2",
        "2001:db8:1::1",
        "::ffff:192.0.2.1",
        "::ffff:c000:202",
    ]
    found = [client.get("/sign-in/", REMOTE_ADDR=each).status_code for each in addresses]
    assert found == [200, 429, 200, 200, 200]


def test_costly_routes_run_out_first_and_editing_goes_on(olga, study, client, settings):
    settings.RATES = {"user": 99, "anonymous": 99, "costly": 2}
    assert statuses(olga, study.api_url + "actions.xlsx", 3) == [200, 200, 429]
    assert olga.post(study.api_url + "import/", {"text": "A = 0.1"}).status_code == 429
    assert olga.post(study.api_url + "equations/", {"text": "A = 0.1"}).status_code == 201
    tries = [client.post("/sign-in/", {"username": n, "password": "x"}) for n in "abc"]
    assert [answer.status_code for answer in tries] == [200, 200, 429]


def test_each_costly_name_is_a_route():
    for end in rates.COSTLY + rates.COSTLY_POSTS:
        assert any(name.endswith(end) for name in routes()), end


def test_the_default_leaves_room_for_five_tabs_in_full_flow_beside_a_script():
    requests = 5 * 20 * 60 + 20_000
    assert not any(rates.TALLY.wait("olga", product.RATES["user"]) for _ in range(requests))


@pytest.fixture
def redis(settings, monkeypatch):
    program("redis-server")
    server = Redis()
    monkeypatch.setenv("REDIS_URL", server.url())
    settings.CACHES = runpy.run_path(product.__file__)["CACHES"]
    yield server
    server.close()


def served(processes, limit):
    turns = itertools.islice(itertools.cycle(processes), 4 * limit)
    return sum(not process.wait("olga", limit) for process in turns)


@pytest.mark.parametrize("limit", [10, 4000])
def test_processes_share_a_limit_through_redis(redis, limit):
    assert limit <= served([rates.Tally() for _ in range(3)], limit) <= limit * 1.04


def test_requests_are_served_while_redis_is_away(redis, olga, settings, clock, caplog):
    settings.RATES = {"user": 10, "anonymous": 1, "costly": 1}
    assert statuses(olga, "/", 2) == [200] * 2
    redis.crash()
    assert statuses(olga, "/", 5) == [200] * 5
    assert caplog.text.count("until Redis answers") == 1
    redis.start()
    clock[0] += rates.REST_SECONDS
    assert served([rates.TALLY, rates.Tally()], 10) == 10
