"""What an edit of the equations does to the worksheet."""

import pytest

from tests.hazop.worksheets.scribe import Scribe
from tests.paths import CASES

LINE = "Top = Air + Pump + Valve"


@pytest.fixture
def scribe(eddie, study, write):
    write(f"Feed\n{LINE}")
    scribe = Scribe(eddie, study)
    scribe.hang("Pump", "Fire")
    return scribe


def test_the_ammonia_equations_read_as_a_worksheet_in_plain_words(eddie, study, write):
    write((CASES / "ammonia.eq").read_text())
    scribe = Scribe(eddie, study)
    assert [node["name"] for node in scribe.rows("nodes")][:2] == ["Vessel C1", "Line 2"]
    rows = {row["event"]: row for row in scribe.rows("deviations")}
    wording = [rows["L2(11)"][name] for name in ("words", "guide_word", "parameter")]
    assert wording == ["Line L2: flow, no", "No", "Flow"]
    causes = [row for row in scribe.rows("causes") if row["deviation"] == rows["N3(12)"]["id"]]
    assert [row["term"] for row in causes] == ["L2(12)", "L2(533)", "C2(33)", "C2(41)", "C2(43)"]
    assert not study.changes.filter(kind__in=["nodes", "deviations", "causes"]).exists()


def test_a_new_equation_appears_by_itself(scribe, write):
    write('Drum\nSpill = Top * (A + B)\n@label A = "Alarm fails"')
    assert scribe.causes[3:] == ["Top AND (Alarm fails OR B)"]


@pytest.mark.parametrize(
    ("states", "causes"),
    [
        (["Top = Air + Pump trips + Valve"], ["Air", "Pump trips / Fire", "Valve"]),
        (
            ["Top = Air +  + Valve", "Top = Air + F + Valve", "Top = Air + Fan + Valve"],
            ["Air", "Fan / Fire", "Valve"],
        ),
        (
            ["Top = Air + Pump * + Valve", "Top = Air + Pump * B + Valve"],
            ["Air", "Pump AND B / Fire", "Valve"],
        ),
        (["Top Air + Pump + Valve", "Top = Air + Pumps + Valve"], ["Air", "Pumps / Fire", "Valve"]),
        (["Top = Air + PUMP + Valve"], ["Air", "PUMP / Fire", "Valve"]),
        (["Top = Valves + Air + Pumps"], ["Valves", "Air", "Pumps / Fire"]),
        (["Top = Pump + Valve + Air"], ["Pump / Fire", "Valve", "Air"]),
        (['Top = Air + "Pump + Valve'], ["Air", "Pump / broken / Fire", "Valve"]),
        (["Top = Air + Valve"], ["Air", "Pump / removed / Fire", "Valve"]),
        (
            ["Top = Air + Valve", "Top = Air + Valve + Fan"],
            ["Air", "Pump / removed / Fire", "Valve", "Fan"],
        ),
        (
            ["Top = Air + Pu + Valve", "Top = Air + P + Valve", "Top = Air + Valve"],
            ["Air", "Pump / removed / Fire", "Valve"],
        ),
        (["Top = Air + Valve", LINE], ["Air", "Pump / Fire", "Valve"]),
        (
            ["Top2 = Air + Pump + Valve", "Top22 = Air + Pump + Valve"],
            ["Air", "Pump / Fire", "Valve"],
        ),
        (["Other = X"], ["Pump / removed / Fire", "X"]),
        ([None], ["Pump / removed / Fire"]),
    ],
)
def test_consequences_stay_with_their_cause_whatever_is_typed(scribe, states, causes):
    scribe.type(LINE, *states)
    assert sorted(scribe.causes) == sorted(causes)
    assert scribe.lines[1:] == list(filter(None, states[-1:]))


def test_typing_is_still_one_step_and_reverting_it_restores_the_row(scribe, study):
    before = scribe.last_step
    scribe.type(LINE, "Top = Air + Pumps + Valve", "Top = Air + Pumpset + Valve")
    assert len(set(study.changes.filter(step__gt=before).values_list("step"))) == 1
    scribe.post(f"steps/{scribe.last_step}/revert/")
    assert scribe.causes == ["Air", "Pump / Fire", "Valve"]


def test_a_row_that_was_hung_on_after_a_rewording_follows_its_revert(scribe):
    scribe.type(LINE, "Top = Airs + Pump + Valve")
    step = scribe.last_step
    scribe.hang("Airs", "Trip")
    scribe.post(f"steps/{step}/revert/")
    assert scribe.causes == ["Air / Trip", "Pump / Fire", "Valve"]


def test_a_removed_cause_can_be_put_back(scribe):
    scribe.type(LINE, "Top = Air")
    scribe.post(f"causes/{scribe.row('causes', 'Pump')['id']}/put-back/")
    assert (scribe.lines[1], scribe.causes) == ("Top = Air + Pump", ["Air", "Pump / Fire"])


def test_a_removed_cause_that_holds_nothing_just_goes(scribe):
    scribe.add_cause("Top", "Fan")
    scribe.type(LINE + " + Fan", LINE)
    assert scribe.causes == ["Air", "Pump / Fire", "Valve"]


def test_importing_the_equations_anew_keeps_the_rows(scribe):
    scribe.post("import/", {"text": "Feed\nTop = Leak\npump -> TOP", "replace": True})
    assert sorted(scribe.causes) == ["Leak", "pump / Fire"]
    assert len(scribe.rows("nodes")) == len(scribe.rows("deviations")) == 1


def test_a_node_follows_its_heading_and_keeps_its_design_intent(scribe):
    scribe.change("nodes", "Feed", design_intent="2 t/h")
    scribe.type("Feed", "Fee", "", "In (", "Inlet")
    assert [(n["name"], n["design_intent"]) for n in scribe.rows("nodes")] == [("Inlet", "2 t/h")]


def test_a_revision_keeps_the_worksheet_as_it_was(scribe, vera):
    scribe.post("revisions/", {"name": "A"})
    scribe.delete("nodes", "Feed")
    rows = vera.get(scribe.api + "worksheet/", {"revision": 1}).json()["rows"]
    assert [row["words"] for row in rows["causes"]] == ["Air", "Pump", "Valve"]
    assert [row["text"] for row in rows["consequences"]] == ["Fire"]


def test_the_grid_is_sent_only_what_has_changed(scribe, vera):
    first = vera.get(scribe.api + "worksheet/").json()
    scribe.type(LINE, "Top = Air + Pump + Fan")
    later = vera.get(scribe.api + "worksheet/", {"known": first["token"]}).json()
    assert [row["words"] for rows in later["rows"].values() for row in rows] == ["Fan"]
    assert later["gone"] == [first["rows"]["causes"][2]["id"]]
    forgotten = vera.get(scribe.api + "worksheet/", {"known": "lost"}).json()
    assert "gone" not in forgotten and len(forgotten["rows"]["causes"]) == 3


def test_the_comments_page_links_to_the_row_or_the_line(scribe, vera, study):
    cause, line = scribe.row("causes", "Pump"), vera.get(scribe.api + "equations/").json()[1]
    for record in (cause, line):
        scribe.post("comments/", {"record": record["id"], "text": "Sure?"})
    page = vera.get(f"/studies/{study.pk}/comments/").text
    assert f"/worksheet/#{cause['id']}" in page and f"/equations/#{line['id']}" in page
