"""A rename changes no figure, wherever the study names the event."""

import pytest

from hazop.cases.differences import design
from hazop.equations.compute import read
from hazop.equations.kinds import EQUATIONS
from hazop.jobs.registry import gather
from hazop.studies.kinds import TARGETS
from hazop.systems.notations import mfm
from tests.paths import CASES

RING = (CASES / "ring.yaml").read_text()
FUZZY = """kind: fuzzy
tree: study  # not its own
top: Top
events:
  A: {low: 0.01, mean: 0.02, high: 0.04}
  B: {words: unlikely}
dependencies:
  - {cause: A, effect: B, type: direct}
"""


@pytest.fixture
def post(olga, study):
    def post(path, **data):
        answer = olga.post(study.api_url + path, data)
        assert answer.status_code < 300, answer.content
        return answer.json() if answer.content else None

    return post


def lines(study):
    return [row["text"] for row in EQUATIONS.data(study)]


def test_the_study_follows_a_renamed_node_and_follows_undo(post, study, write):
    edit = f"models/{post('models/', name='Ring', kind='network', text=RING)['id']}/edit/"
    write("Top = ring.B1(loss) * Ring.B2(loss) + B1(0)")
    post("targets/", event="Ring.B1(dip)", probability=0.5)
    post(edit, action={"verb": "rename", "id": "B1", "value": "East"})
    assert lines(study) == ["Top = Ring.East(loss) * Ring.B2(loss) + B1(0)"]
    assert [row["event"] for row in TARGETS.data(study)] == ["Ring.East(dip)"]
    post(edit, text=RING)
    assert lines(study) == ["Top = Ring.B1(loss) * Ring.B2(loss) + B1(0)"]


def test_a_node_that_takes_the_place_of_another_is_no_rename(post, study, write):
    text = "kind: network\nnodes:\n  G: {role: source}\n  B: {role: load, fails: 0.1}\n"
    edit = f"models/{post('models/', name='Ring', kind='network', text=text)['id']}/edit/"
    write("Top = Ring.B(loss)")
    post(edit, text=text.replace("B:", "C:").replace("0.1", "0.2"))
    assert lines(study) == ["Top = Ring.B(loss)"]


def test_the_study_follows_a_renamed_goal(post, study, write):
    edit = f"models/{post('models/', name='Plant', kind='mfm', text=mfm.STARTER)['id']}/edit/"
    write("Top = Plant.supply_water(lost)")
    post(edit, action={"verb": "rename", "id": "supply_water", "value": "cool"})
    assert lines(study) == ["Top = Plant.cool(lost)"]
    assert not read(gather(study)).blocked


def test_a_fuzzy_model_follows_the_events_that_it_reads(post, write, work):
    write("Top = A * B + C\nA = 0.1\nB = 0.1\nC = 0.001")
    reading = post("models/", name="Reading", kind="fuzzy", text=FUZZY)["id"]
    own = post("models/", name="Own", kind="fuzzy")["id"]
    before = work().result["models"]
    post("worksheet/rename/", event="A", name="Pump stops")
    job = work()
    after, texts = job.result["models"], {row["id"]: row["text"] for row in job.inputs["models"]}
    assert texts[reading] == FUZZY.replace("A:", "Pump stops:").replace(": A,", ": Pump stops,")
    assert after[reading]["top"]["possibility"] == before[reading]["top"]["possibility"] > 0
    assert after[own] == before[own]


def test_a_design_case_still_changes_what_it_did(post, study, write):
    write("Top = A * B\nA = 0.1\nB = 0.1")
    case = post("cases/", name="Spare")["id"]
    post("case-lines/", case=case, line=EQUATIONS.data(study)[1]["id"], text="A = 0.01")
    post("case-lines/", case=case, text="Worse = A * Top")
    post("worksheet/rename/", event="A", name="Pump")
    found = design(gather(study), case)
    assert found.inputs["equations"] == [
        "Top = Pump * B",
        "Pump = 0.01",
        "B = 0.1",
        "Worse = Pump * Top",
    ]
    assert found.doubts == 0
