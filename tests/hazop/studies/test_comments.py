import pytest


@pytest.fixture
def url(eddie, study):
    body = {"event": "T", "text": "Is the alarm tested?", "author": "olga"}
    return f"{study.api_url}comments/{eddie.post(study.api_url + 'comments/', body).json()['id']}/"


def test_the_server_names_the_author(olga, eddie, url):
    eddie.patch(url, {"author": "olga", "version": 1})
    assert olga.get(url).json()["author"] == "eddie"


def test_anyone_resolves_a_comment_but_only_its_author_rewords_it(olga, vera, study, url):
    page = f"/studies/{study.pk}/comments/"
    assert "Is the alarm tested?" in vera.get(page).text
    assert olga.patch(url, {"text": "All is well", "version": 1}).status_code == 400
    assert olga.patch(url, {"resolved": True, "version": 1}).status_code == 200
    assert "Is the alarm tested?" not in vera.get(page).text
    assert "Is the alarm tested?" in vera.get(page + "?resolved").text


def test_a_deleted_comment_comes_back_under_its_author(olga, study, url):
    before = olga.get(url).json()
    olga.delete(url)
    olga.post(f"{study.api_url}steps/{study.changes.last().step}/revert/")
    assert olga.get(url).json() | {"version": 1} == before
