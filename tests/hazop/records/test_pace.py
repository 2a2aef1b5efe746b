from types import SimpleNamespace

import pytest

from hazop.records import pace


@pytest.fixture
def wait(monkeypatch):
    """Lets one period of counting pass."""
    clock = [0.0]
    monkeypatch.setattr(pace, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    return lambda: clock.__setitem__(0, clock[0] + pace.COUNT_SECONDS + 1)


def test_browsers_look_less_often_while_there_is_a_crowd(olga, study, wait, monkeypatch):
    monkeypatch.setattr("hazop.jobs.api.PACE", pacer := pace.Pace())
    assert olga.get(study.api_url + "live/").json()["pace"] == 20
    for visitor in range(99):
        pacer.after(visitor, 0)
    assert olga.get(study.api_url + "live/").json()["pace"] == 2000
    assert [wait() or pacer.after("last", 0) for _ in range(3)][-1] == 20


def test_they_look_less_often_still_while_the_server_is_slow_to_answer(wait):
    pacer = pace.Pace()
    slow = [wait() or pacer.after("ada", 0.1) for _ in range(6)]
    prompt = [wait() or pacer.after("ada", 0.001) for _ in range(6)]
    assert (slow, prompt) == ([26, 34, 44, 57, 60, 60], [46, 36, 27, 21, 20, 20])
