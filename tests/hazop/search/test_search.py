from urllib.parse import parse_qs, urlsplit

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from lxml import html

from hazop.databanks.services import make_databank
from hazop.equations.files import import_lines
from hazop.examples import ammonia, motor, networks, tank
from hazop.records import workspaces
from hazop.records.kinds import MEMBERS
from hazop.records.writes import writing
from hazop.search.entries import entry
from hazop.search.shelf import Shelf
from hazop.studies.models import Study
from hazop.worksheets import action_views
from hazop.worksheets.kinds import CONSEQUENCES, RECOMMENDATIONS
from hazop.worksheets.sheets import cause_id


def hits(client, text, **more):
    answer = client.get("/api/v1/search/", {"q": text, **more})
    assert answer.status_code == 200, answer.content
    return answer.json()["hits"]


def titles(client, text, **more):
    return [hit["title"] for hit in hits(client, text, **more) if hit["kind"] != "help"]


def marked_row(client, hit):
    (row,) = html.fromstring(client.get(hit["url"]).content).xpath("//tr[@aria-current]")
    return row.text_content()


def test_an_event_is_found_by_any_spelling_of_its_code_and_by_its_words(vera, write, work):
    write('Top = LT1(-1) * Kühler & Maß + LT1(-1)x\n@label Top = "The tank runs dry"')
    write('Other = "Große Kühlung" + LT1(-1) + LT11(-1)')
    work()
    for spelling in "LT1(-1)", "lt1 ( –1 )", "L T1":
        assert titles(vera, spelling)[0] == "LT1(-1)"
    assert titles(vera, "low transmitter") == ["LT1(-1)", "LT11(-1)"]
    assert titles(vera, "GROSSE KÜHLUNG") == titles(vera, "kuhlung") == ["Große Kühlung"]
    assert titles(vera, "pilot kuhlung") == ["Große Kühlung"]
    assert titles(vera, "low zeppelin") == titles(vera, "%") == titles(vera, " ") == []


def test_an_event_leads_to_a_tree_that_holds_it(olga, study, write, work):
    write("Large = A + B + C + D\nSmall = Middle * A\nMiddle = E + F\nRound = Trip\nTrip = Round")
    work()

    def leads(name):
        answer = olga.get(hits(olga, name, kind="event")[0]["url"])
        assert urlsplit(answer["Location"]).path == f"/studies/{study.pk}/tree/"
        query = parse_qs(urlsplit(answer["Location"]).query)
        return query["top"] + query["event"]

    assert [leads(name) for name in ("a", "f", "small")] == [
        ["Large", "A"],
        ["Small", "F"],
        ["Small", "Small"],
    ]
    assert leads("trip")[1] == "Trip"
    for query in {"name": "Gone"}, {"name": "A", "model": "none"}, {}:
        assert b"has no event" in olga.get(f"/studies/{study.pk}/find-event/", query).content


def test_every_kind_is_found_in_the_examples_and_its_page_opens(olga, work):
    for example, name in (ammonia, "Let-down"), (networks, "Supply"), (motor, "Drives"):
        example.load(olga.user, name)
    tank.load(olga.user, "Heated")
    work()
    for text, kind, title, page in [
        ("let-down", "study", "Let-down", "/studies/"),
        ("released through the relief valve", "event", "RV2(141)", "/tree/?top=RV2"),
        ("star.bus 4 (dip)", "event", "Star.Bus 4(dip)", "/models/"),
        ("pts", "event", "PTS", "/curves/?event=PTS"),
        ("tank.overflow", "event", "Tank.overflow", "/simulation/"),
        ("instrument engineer", "action", "Fit an independent", "/actions/"),
        ("C2(43)", "deviation", "", "/worksheet/"),
        ("burst", "consequence", "Gas at 18 bar", "/worksheet/"),
        ("six motors", "model", "Six motors", "/models/"),
        ("electrical example", "databank", "Electrical example data", "/sets/"),
        ("relief valve stuck shut", "set", "Relief valve stuck shut", "/sets/"),
        ("finding your way", "help", "Finding your way", "/help/finding/"),
    ]:
        hit = hits(olga, text, kind=kind)[0]
        opened = olga.get(hit["url"], follow=True)
        assert hit["title"].startswith(title), hit
        assert opened.status_code == 200 and page in opened.wsgi_request.get_full_path(), hit
        if kind in ("action", "set"):
            assert hit["title"] in marked_row(olga, hit)


def test_an_action_on_a_later_page_of_the_list_is_marked_there(olga, study, write):
    write("Top = A")
    with writing(olga.user, study) as edit:
        above = edit.create(CONSEQUENCES, {"cause": cause_id(edit, "Top", "A"), "text": "Fire"})
        rows = [{"text": f"Check valve {n}."} for n in range(action_views.PAGE + 1)]
        rows[0]["status"] = "Done"
        edit.create_many(RECOMMENDATIONS, [row | {"consequence": above["id"]} for row in rows])
    hit = hits(olga, "check valve 0.")[0]
    assert "page=2" in hit["url"] and "Check valve 0." in marked_row(olga, hit)


def test_only_what_one_may_see_is_found_and_losing_access_counts_at_once(
    olga, vera, otto, study, write, work
):
    write("Zeppelin burns = A")
    leaks = {"name": "Zeppelin leaks", "probability": 0.1, "source": "A guess"}
    make_databank(olga.user, "Zeppelin data", [leaks], public=False)
    work()
    assert titles(olga, "zeppelin") == ["Zeppelin burns", "Zeppelin data", "Zeppelin leaks"]
    assert titles(vera, "zeppelin") == ["Zeppelin burns"]
    asked = otto.get("/api/v1/search/", {"q": "zeppelin", "near": study.pk}).json()
    assert asked == {"count": 0, "counts": {}, "hits": []}
    member = MEMBERS.records(study).get(user=vera.user)
    with writing(olga.user, study) as edit:
        edit.delete(MEMBERS, member.key, member.version)
    assert titles(vera, "zeppelin") == []
    olga.delete(study.api_url)
    assert "Zeppelin burns" not in titles(olga, "zeppelin")


def test_an_edit_shows_in_the_next_search(olga, study, write, work):
    write("Zeppelin burns = A")
    work()
    assert titles(olga, "zeppelin") == ["Zeppelin burns"]
    (line,) = olga.get(study.api_url + "equations/").json()
    olga.patch(f"{study.api_url}equations/{line['id']}/", line | {"text": "Zeppelin sinks = A"})
    olga.patch(study.api_url, {"name": "Zeppelin"})
    assert titles(olga, "zeppelin")[0] == "Zeppelin"
    work()
    assert titles(olga, "zeppelin") == ["Zeppelin", "Zeppelin sinks"]


def test_more_studies_take_no_more_queries_and_the_near_one_leads(olga, work):
    def add(count):
        made = [workspaces.create(Study, olga.user, name=f"Unit {n}") for n in range(count)]
        for study in made:
            import_lines(olga.user, study, ["Zeppelin = A"])
        work()
        return made

    def queries():
        with CaptureQueriesContext(connection) as made:
            hits(olga, "zeppelin")
        return len(made)

    add(1)
    few = queries()
    near = add(12)[3]
    assert queries() == few > queries()
    assert f"/studies/{near.pk}/" in hits(olga, "zeppelin", near=near.pk)[0]["url"]
    pages = [hits(olga, "zeppelin", limit=5, offset=offset) for offset in (0, 5, 10)]
    assert len({hit["url"] for page in pages for hit in page}) == 13


@pytest.mark.parametrize("query", [{"q": "x" * 201}, {"kind": "ship"}, {"limit": 0}, {"q": "\0"}])
def test_the_api_refuses_an_odd_query_and_the_page_makes_do(olga, query):
    assert olga.get("/api/v1/search/", query).status_code == 400
    page = olga.get("/search/", {"q": "valve", "page": "9" * 30, "near": "²"} | query)
    assert page.status_code < 500


def test_a_full_shelf_forgets_what_was_used_longest_ago():
    read = []

    def source(wanted):
        read.append(wanted)
        return ((pk, entry("event", str(pk), "", "")) for pk in wanted)

    shelf = Shelf(source, most=2)
    for wanted in [1, 2], [1], [3], [1, 2], [4, 5, 6]:
        assert list(shelf.entries({pk: (pk, 0) for pk in wanted})) == wanted
    assert read == [[1, 2], [3], [2], [4, 5, 6]]
