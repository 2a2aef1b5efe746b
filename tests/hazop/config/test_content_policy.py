"""What a browser may do with each answer."""

from pathlib import Path

from django.conf import settings

from tests.hazop.world import ANYONE, USER, World, rules


def policy(answer):
    parts = (part.split() for part in answer["Content-Security-Policy"].split(";"))
    return {name: sources for name, *sources in parts}


def test_pages_run_only_our_scripts_and_files_run_nothing_and_go_only_to_members(
    olga, otto, client, study, work
):
    world = World(olga, study, work)
    world.grow()
    files = set()
    for name, rule in rules().items():
        if not rule.read:
            continue
        answer = olga.get(world.url(name), rule.query)
        kind, found = answer.get("Content-Type", "").partition(";")[0], policy(answer)
        assert answer["X-Content-Type-Options"] == "nosniff", name
        assert answer["X-Frame-Options"] == "DENY", name
        assert "private" in answer["Cache-Control"], name
        if kind == "text/html":
            assert found["default-src"] == ["'self'"] and "script-src" not in found, name
            assert found["object-src"] == found["frame-ancestors"] == ["'none'"], name
            assert not name.startswith("api:") or name == "api:docs"
            continue
        assert found["sandbox"] == [] and found["default-src"] == ["'none'"], name
        if kind != "application/json" and rule.read not in (ANYONE, USER):
            files.add(kind)
            is_download = answer.get("Content-Disposition", "").startswith("attachment")
            assert is_download or kind.startswith("image/"), name
            assert client.get(world.url(name), rule.query).status_code in (302, 401), name
            assert otto.get(world.url(name), rule.query).status_code in (403, 404), name
    assert {"application/pdf", "application/xml", "image/svg+xml", "text/csv"} <= files


def test_pages_of_errors_have_the_policy_too(db, client):
    for answer in client.get("/nothing/"), client.get("/", headers={"Host": "other.example"}):
        assert answer.status_code in (400, 404)
        assert policy(answer)["default-src"] == ["'self'"]


def test_nothing_in_the_data_folder_is_served(olga):
    assert Path(settings.DATA, "secret-key").exists()
    for url in "/secret-key", "/media/secret-key", f"/static/{'../' * 9}{settings.DATA}/secret-key":
        assert olga.get(url).status_code in (400, 404)
