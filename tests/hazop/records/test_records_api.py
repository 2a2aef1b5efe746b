import pytest


@pytest.fixture
def url(study):
    return study.api_url + "equations/"


def test_whoever_makes_a_study_owns_it(otto):
    answer = otto.post("/api/v1/studies/", {"name": "Tank farm"})
    assert (answer.status_code, answer.json()["role"]) == (201, "owner")
    assert [study["name"] for study in otto.get("/api/v1/studies/").json()] == ["Tank farm"]


def test_an_equation_is_kept_exactly_as_typed_and_in_order(eddie, url):
    typed = ["  A = B +  ", "", "not an equation (", "Ü = ß × 2"]
    for text in typed:
        answer = eddie.post(url, {"text": text})
        assert (answer.status_code, answer.json()["version"]) == (201, 1)
    assert [line["text"] for line in eddie.get(url).json()] == typed


def test_a_stale_version_gets_409_with_the_current_record(olga, eddie, url):
    line = url + olga.post(url, {"text": "A = B"}).json()["id"] + "/"
    assert olga.patch(line, {"text": "A = C", "version": 1}).json()["version"] == 2
    late = eddie.patch(line, {"text": "A = D", "version": 1})
    assert (late.status_code, late.json()["text"], late.json()["version"]) == (409, "A = C", 2)
    assert eddie.delete(line + "?version=1").status_code == 409
    assert eddie.get(line).json()["text"] == "A = C"


def test_a_change_needs_a_version(olga, url):
    line = url + olga.post(url, {"text": "A = B"}).json()["id"] + "/"
    assert "version" in olga.patch(line, {"text": "A = C"}).json()


@pytest.mark.parametrize(
    "body",
    [
        [],
        "text",
        {},
        {"text": None},
        {"text": "A\nB"},
        {"text": "\0"},
        {"text": "", "position": "x"},
    ],
)
def test_a_malformed_body_gets_400(olga, url, body):
    assert olga.post(url, body).status_code == 400


def test_a_record_is_not_reached_through_another_study(olga, otto, url):
    key = olga.post(url, {"text": "A = B"}).json()["id"]
    own = otto.post("/api/v1/studies/", {"name": "Mine"}).json()["id"]
    through = f"/api/v1/studies/{own}/equations/{key}/"
    assert otto.get(through).status_code == 404
    assert otto.patch(through, {"text": "", "version": 1}).status_code == 404


def test_changes_since_a_count_come_in_order_with_before_and_after(olga, vera, study, url):
    since = olga.get(study.api_url).json()["counter"]
    line = url + olga.post(url, {"text": "A = B"}).json()["id"] + "/"
    olga.patch(line, {"text": "A = C", "version": 1})
    olga.delete(line)
    news = vera.get(study.api_url + "changes/", {"since": since}).json()
    sides = [(c["before"], c["after"]) for c in news["changes"]]
    texts = [tuple(side and side["text"] for side in pair) for pair in sides]
    assert texts == [(None, "A = B"), ("A = B", "A = C"), ("A = C", None)]
    assert (news["counter"], news["more"]) == (since + 3, False)


def test_a_study_keeps_at_least_one_owner(olga, study):
    members = study.api_url + "members/"
    own, eddie, _ = (members + member["id"] + "/" for member in olga.get(members).json())
    assert olga.delete(own).status_code == 400
    assert olga.patch(own, {"role": "viewer", "version": 1}).status_code == 400
    olga.patch(eddie, {"role": "owner", "version": 1})
    assert olga.delete(own).status_code == 204
    assert olga.get(study.api_url).status_code == 404


@pytest.mark.parametrize(
    ("username", "role"), [("eddie", "viewer"), ("nobody", "viewer"), ("otto", "king")]
)
def test_a_member_must_be_new_and_real(olga, otto, study, username, role):
    answer = olga.post(study.api_url + "members/", {"username": username, "role": role})
    assert answer.status_code == 400


def test_people_see_where_the_others_are(olga, vera, study):
    olga.get(study.api_url + "live/", {"page": "Equations", "record": "r1"})
    seen = vera.get(study.api_url + "live/", {"page": "Fault tree"}).json()["people"]
    assert [(p["username"], p["page"], p["record"]) for p in seen] == [("olga", "Equations", "r1")]


def test_half_a_character_is_refused_by_its_field(olga, study):
    body = r'{"event": "T", "probability": "\ud800"}'
    answer = olga.post(study.api_url + "targets/", body, content_type="application/json")
    assert answer.status_code == 400 and "probability holds U+D800" in answer.json()["detail"]


def test_an_id_too_large_for_the_database_is_not_found(olga):
    url = f"/api/v1/studies/{10**30}/"
    assert olga.get(url).status_code == olga.post(url + "restore/").status_code == 404
