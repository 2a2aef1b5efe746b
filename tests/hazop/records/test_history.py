import random

import pytest

from hazop.equations.kinds import EQUATIONS
from hazop.records import history, positions
from hazop.records.writes import writing


@pytest.fixture
def url(study):
    return study.api_url + "equations/"


@pytest.fixture
def texts(olga, url):
    return lambda: [line["text"] for line in olga.get(url).json()]


def last_step(study):
    return study.changes.last().step


def revert(client, study, step, **body):
    return client.post(f"{study.api_url}steps/{step}/revert/", body).status_code


def retype(client, url, row, text):
    line = client.get(url).json()[row]
    client.patch(f"{url}{line['id']}/", {"text": text, "version": line["version"]})


def test_the_page_tells_who_changed_what_from_what(eddie, vera, study, url, write):
    write("A = B + C")
    retype(eddie, url, 0, "A = B * C")
    page = vera.get(study.get_absolute_url() + "history/").content.decode()
    assert "eddie" in page
    assert "A = B <del>+</del> C" in page
    assert "A = B <ins>*</ins> C" in page


def test_typing_one_line_is_one_step_until_someone_else_touches_it(olga, eddie, study, url, texts):
    eddie.post(url, {"text": "A"})
    first = last_step(study)
    retype(eddie, url, 0, "A = B")
    assert last_step(study) == first
    retype(olga, url, 0, "A = C")
    retype(olga, url, 0, "A = C + D")
    assert revert(eddie, study, last_step(study)) == 204
    assert texts() == ["A = B"]


def test_a_deleted_line_comes_back_in_its_place(eddie, study, url, write, texts):
    write("A\nB\nC")
    line = eddie.get(url).json()[1]
    eddie.delete(f"{url}{line['id']}/")
    revert(eddie, study, last_step(study))
    assert texts() == ["A", "B", "C"]
    assert eddie.patch(f"{url}{line['id']}/", {"text": "", "version": 1}).status_code == 409


def test_a_revert_undoes_later_work_only_when_forced(olga, eddie, study, url, write, texts):
    write("A\nB")
    step = last_step(study)
    retype(eddie, url, 1, "B2")
    assert revert(olga, study, step) == 409
    assert texts() == ["A", "B2"]
    assert revert(olga, study, step, force=True) == 204
    assert texts() == []


def test_only_an_owner_reverts_a_change_of_members_or_of_name(olga, eddie, otto, study):
    olga.post(study.api_url + "members/", {"username": "otto", "role": "viewer"})
    joined = last_step(study)
    olga.patch(study.api_url, {"name": "Renamed"})
    for step in (joined, last_step(study)):
        assert revert(eddie, study, step) == 403
        assert revert(olga, study, step) == 204
    assert otto.get(study.api_url).status_code == 404
    assert olga.get(study.api_url).json()["name"] == "Pilot plant"


def test_a_deleted_study_is_hidden_until_an_owner_restores_it(olga, eddie, study, write, texts):
    write("A = B")
    assert olga.delete(study.api_url).status_code == 204
    assert eddie.get(study.api_url).status_code == olga.get(study.api_url).status_code == 404
    assert [s["id"] for s in olga.get("/api/v1/studies/?deleted=true").json()] == [study.pk]
    assert olga.post(study.api_url + "restore/").status_code == 200
    assert texts() == ["A = B"]


@pytest.mark.parametrize("seed", range(3))
def test_the_log_gives_back_every_earlier_state(olga, study, seed):
    rng, states = random.Random(seed), []

    def state(rows):
        return sorted((row["position"], row["id"], row["text"]) for row in rows)

    for n in range(25):
        states.append((study.counter, state(EQUATIONS.data(study))))
        with writing(olga.user, study, note=f"Act {n}") as edit:
            edit.create(EQUATIONS, {"text": f"new {n}"})
            for _ in range(rng.randrange(4)):
                if rows := EQUATIONS.data(study):
                    row = rng.choice(rows)
                    if rng.random() < 0.3:
                        edit.delete(EQUATIONS, row["id"], row["version"])
                    else:
                        edit.update(EQUATIONS, row["id"], row["version"], {"text": f"set {n}"})
    for counter, then in reversed(states):
        assert state(history.records_at(EQUATIONS, study, counter)) == then
        history.revert(olga.user, study, counter + 1)
        assert state(EQUATIONS.data(study)) == then


@pytest.mark.parametrize("seed", range(3))
def test_there_is_always_a_position_between_two(seed):
    rng, places = random.Random(seed), []
    for _ in range(400):
        i = rng.choice([0, 1, len(places), rng.randint(0, len(places))]) if places else 0
        low, high = places[i - 1] if i else None, places[i] if i < len(places) else None
        places[i:i] = positions.between(low, high, rng.randint(1, 5))
    assert places == sorted(set(places))
