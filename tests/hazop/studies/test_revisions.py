import pytest


@pytest.fixture
def url(olga, study, write, work):
    """That of revision A."""
    write("T = A * B\nA = 0.1\nB = 0.2")
    assert olga.post(study.api_url + "revisions/", {"name": "A"}).status_code == 201
    work()
    return study.api_url + "revisions/1/"


def retype(client, study, row, text):
    line = client.get(study.api_url + "equations/").json()[row]
    client.patch(f"{study.api_url}equations/{line['id']}/", line | {"text": text})


def test_a_revision_holds_the_equations_and_results_and_never_changes(olga, study, url, work):
    frozen = olga.get(url).json()
    assert frozen["result"]["events"]["T"]["probability"] == pytest.approx(0.02)
    assert frozen["records"]["equations"][1]["text"] == "A = 0.1"
    retype(olga, study, 1, "A = 0.5")
    work()
    olga.post(f"/api/v1/jobs/{frozen['job']}/cancel/")
    assert olga.patch(url, {"name": "B"}).status_code == olga.delete(url).status_code == 405
    assert olga.get(url).json() == frozen


def test_freezing_cannot_be_reverted(olga, study, url):
    assert olga.post(f"{study.api_url}steps/{study.changes.last().step}/revert/").status_code == 400


def test_only_its_reviewer_approves_a_revision_and_that_is_final(olga, eddie, url):
    approve = {"approved": True}
    assert eddie.post(url + "decide/", approve).status_code == 400
    assert olga.post(url + "review/", {"reviewer": "vera"}).status_code == 400
    olga.post(url + "review/", {"reviewer": "eddie"})
    assert b"waits for your review" in eddie.get("/").content
    assert olga.post(url + "decide/", approve).status_code == 403
    assert eddie.post(url + "decide/", approve).json()["state"] == "approved"
    assert eddie.post(url + "decide/", {"approved": False}).status_code == 400
    assert olga.post(url + "review/", {"reviewer": "olga"}).status_code == 400


def test_a_returned_revision_can_be_sent_again(olga, eddie, url):
    olga.post(url + "review/", {"reviewer": "eddie"})
    returned = eddie.post(url + "decide/", {"approved": False, "verdict": "Source of B?"}).json()
    assert (returned["state"], returned["verdict"]) == ("returned", "Source of B?")
    assert olga.post(url + "review/", {"reviewer": "eddie"}).json()["state"] == "in-review"


def test_a_revision_without_results_cannot_be_approved(olga, study, write):
    write("T = A")
    olga.post(study.api_url + "revisions/", {"name": "A"})
    olga.post(study.api_url + "revisions/1/review/", {"reviewer": "olga"})
    assert olga.post(study.api_url + "revisions/1/decide/", {"approved": True}).status_code == 400
    assert study.revisions.get().state == "in-review"


def test_a_comparison_gives_the_edits_and_how_each_top_moved(olga, study, url, write, work):
    retype(olga, study, 1, "A = 0.5")
    write("U = B")
    olga.post(study.api_url + "revisions/", {"name": "B"})
    work()
    for new in (2, 0):
        found = olga.get(study.api_url + "revisions/compare/", {"old": 1, "new": new}).json()
        edits = [(e["before"] and e["before"]["text"], e["after"]["text"]) for e in found["edits"]]
        assert edits == [("A = 0.1", "A = 0.5"), (None, "U = B")]
        assert {t["event"]: t["ratio"] for t in found["tops"]} == {"T": pytest.approx(5), "U": None}
    page = olga.get(f"/studies/{study.pk}/revisions/compare/?old=1&new=2").text
    assert "up, × 5" in page
    assert page.index(">U<") < page.index(">T<")


def test_a_top_that_moves_to_or_from_zero_is_shown_to_move(olga, study, url, work):
    retype(olga, study, 1, "A = 0")
    olga.post(study.api_url + "revisions/", {"name": "B"})
    work()
    page = f"/studies/{study.pk}/revisions/compare/"
    assert "▼ down" in olga.get(page, {"old": 1, "new": 2}).text
    assert "no change" not in olga.get(page, {"old": 2, "new": 1}).text
