"""What must hold on every page and API route. `world` has the rules and the data."""

from http import HTTPStatus

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from lxml import html
from rest_framework.test import APIClient

from tests.hazop.world import (
    ADMIN,
    ANYONE,
    EDITOR,
    HERSELF,
    OWNER,
    USER,
    VIEWER,
    World,
    routes,
    rules,
)

WRITES = ["post", "put", "patch", "delete"]
# Each may do what those before may. Olga is also an administrator.
CAST = ["nobody", "otto", "vera", "eddie", "olga"]
LEAST = {ANYONE: 0, USER: 1, VIEWER: 2, EDITOR: 3, OWNER: 4, ADMIN: 4, HERSELF: 4}


@pytest.fixture
def world(olga, study, work):
    world = World(olga, study, work)
    world.grow()
    return world


def ask(client, method, url, query):
    """The answer, with whatever the request did taken back."""
    cookies = client.cookies.output()
    with transaction.atomic():
        answer = getattr(client, method)(url, query if method == "get" else {})
        transaction.set_rollback(True)
    client.cookies.load(cookies.replace("Set-Cookie: ", "").replace("\r\n", "; "))
    return answer


def outcome(answer):
    if answer.status_code == 401 or answer.get("Location", "").startswith("/sign-in/?next"):
        return "sign in"
    named = {403: "forbidden", 404: "not found", 405: "no such method"}
    return named.get(answer.status_code, "served")


def expected(name, level, who):
    if CAST.index(who) >= LEAST[level]:
        return "served"
    if who == "nobody":
        return "sign in"
    hidden = level == HERSELF or (level != ADMIN and who == "otto") or name.endswith("-restore")
    return "not found" if hidden else "forbidden"


def test_every_route_has_a_rule_and_every_rule_a_route():
    assert sorted(routes()) == sorted(rules())


def test_every_route_keeps_its_rule_for_everyone(world, olga, eddie, vera, otto):
    clients = dict(zip(CAST, [APIClient(), otto, vera, eddie, olga], strict=True))
    broken = []
    for name, rule in rules().items():
        url, met = world.url(name), set()
        for method in ["get", *WRITES]:
            level = rule.read if method == "get" else rule.write
            if ask(olga, method, url, rule.query).status_code == HTTPStatus.METHOD_NOT_ALLOWED:
                continue
            met.add(method == "get")
            for who, client in clients.items():
                got = outcome(ask(client, method, url, rule.query))
                if level is None or got != expected(name, level, who):
                    broken.append(f"{who}: {method} {name} is {got}, under the rule {level}")
        if met != {read for read, level in [(True, rule.read), (False, rule.write)] if level}:
            broken.append(f"{name} lacks a method that its rule names")
    assert not broken, "\n".join(broken)


def readable(world):
    return {name: (world.url(name), rule.query) for name, rule in rules().items() if rule.read}


@pytest.mark.slow
@pytest.mark.both_databases
def test_no_page_or_list_makes_more_queries_as_its_rows_grow(world, olga):
    def counts():
        found = {}
        for name, (url, query) in readable(world).items():
            olga.get(url, query)  # fills caches, and starts any job that the page needs
            world.work()
            olga.get(url, query)
            with CaptureQueriesContext(connection) as queries:
                olga.get(url, query)
            found[name] = len(queries)
        return found

    few = counts()
    world.grow()
    world.grow()
    assert {name: (few[name], n) for name, n in counts().items() if n > few[name]} == {}


def test_markup_in_names_stays_text_on_every_page_and_picture(world, olga):
    showing = []
    for name, (url, query) in readable(world).items():
        answer = olga.get(url, query, follow=True)
        assert answer.status_code == 200 or name == "health", name
        if answer["Content-Type"].startswith(("text/html", "image/svg")):
            page = html.fromstring(answer.content)
            assert not page.xpath("//*[@onerror]"), name
            showing += [name] * ("onerror=alert(1)>" in page.text_content())
        assert not set("<>|/\\") & set(answer.get("Content-Disposition", "")), name
    assert {"studies", "studies-history", "comments", "revision", "api:tree-svg"} <= set(showing)


def test_the_api_reference_is_valid_and_complete(db, tmp_path):
    from django.core.management import call_command

    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yaml")
    assert "/api/v1/studies/{id}/equations/{key}/" in (tmp_path / "schema.yaml").read_text()
