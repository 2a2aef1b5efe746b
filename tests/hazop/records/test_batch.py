from uuid import uuid4

import pytest


@pytest.fixture
def send(study):
    def send(client, *edits):
        edits = [{"kind": "equations", "version": 0} | edit for edit in edits]
        answer = client.post(study.api_url + "edits/", {"edits": edits})
        return [r["status"] for r in answer.json()["results"]] if answer.status_code == 200 else 403

    return send


@pytest.fixture
def texts(olga, study):
    return lambda: [line["text"] for line in olga.get(study.api_url + "equations/").json()]


def new(text):
    return {"id": str(uuid4()), "fields": {"text": text}}


def change(line, old, text):
    fields = None if text is None else {"text": text}
    return {"id": line["id"], "version": 1, "base": {"text": old}, "fields": fields}


def test_sending_a_batch_twice_changes_nothing_more(olga, study, send, texts):
    a, b = new("A"), new("B")
    for batch in ([a, b], [change(a, "A", "A2"), change(b, "B", None)]):
        assert send(olga, *batch) == ["saved", "saved"]
        count = study.changes.count()
        assert send(olga, *batch) == ["saved", "saved"]
        assert study.changes.count() == count
    assert texts() == ["A2"]


def test_a_conflict_or_a_bad_edit_does_not_hold_up_the_others(olga, eddie, send, texts):
    a = new("A")
    send(olga, a)
    send(olga, change(a, "A", "Olga's"))
    edits = [change(a, "A", "Eddie's"), new("two\nlines"), new("B")]
    assert send(eddie, *edits) == ["conflict", "invalid", "saved"]
    assert texts() == ["Olga's", "B"]


def test_edits_of_different_fields_of_one_record_both_land(olga, eddie, send, texts):
    a, b = new("A"), new("B")
    send(olga, a, b)
    send(olga, {"id": a["id"], "version": 1, "fields": {"position": "9"}})
    assert send(eddie, change(a, "A", "A2")) == ["saved"]
    assert texts() == ["B", "A2"]


def test_a_stale_edit_that_names_no_base_is_a_conflict(olga, eddie, send, texts):
    a = new("A")
    send(olga, a)
    send(olga, change(a, "A", "Olga's"))
    assert send(eddie, {"id": a["id"], "version": 1, "fields": {"text": "Eddie's"}}) == ["conflict"]
    assert texts() == ["Olga's"]


def test_what_another_has_changed_is_not_deleted_nor_the_reverse(olga, eddie, send, texts):
    a, b = new("A"), new("B")
    send(olga, a, b)
    send(olga, change(a, "A", "A2"), change(b, "B", None))
    assert send(eddie, change(a, "A", None), change(b, "B", "B2")) == ["conflict", "conflict"]
    assert texts() == ["A2"]


def test_an_editor_cannot_reach_the_members_through_a_batch(eddie, otto, send, texts):
    member = {
        "kind": "members",
        "id": str(uuid4()),
        "fields": {"username": "otto", "role": "owner"},
    }
    assert send(eddie, new("A"), member) == 403
    assert texts() == []


def test_a_record_that_is_made_again_never_repeats_a_version(olga, study, send):
    a = new("A")
    send(olga, a)
    send(olga, change(a, "A", None))
    send(olga, a)
    assert olga.get(study.api_url + "equations/").json()[0]["version"] > 1
