"""What an edit of the worksheet does to the equations."""

from uuid import uuid4

import pytest

from hazop.databanks import services
from hazop.worksheets.kinds import CONSEQUENCES, SAFEGUARDS
from tests.hazop.worksheets.scribe import Scribe


@pytest.fixture
def scribe(eddie, study):
    return Scribe(eddie, study)


@pytest.fixture
def tank(scribe):
    node = scribe.add("nodes", name="Tank")
    return scribe.add("deviations", node=node["id"], guide_word="More", parameter="level")


def test_causes_become_an_equation_under_the_heading_of_their_node(scribe, tank, work):
    scribe.add_cause("More level", "Valve #2 sticks")
    scribe.add_cause("More level", "Pump runs on AND alarm fails")
    assert scribe.lines == [
        "Tank",
        'Tank (More level) = "Valve #2 sticks" + Pump runs on * alarm fails',
    ]
    for event, value in [("Valve #2 sticks", 0.1), ("Pump runs on", "50%"), ("alarm fails", 0.2)]:
        scribe.post("worksheet/probability/", {"event": event, "probability": value})
    figure = work().result["events"]["Tank (More level)"]
    assert figure["probability"] == pytest.approx(1 - 0.9 * 0.9)


def test_a_sentence_in_capitals_is_one_event(scribe, tank):
    scribe.add_cause("More level", "LOSS OF OIL AND GAS")
    scribe.add_cause("More level", "P1(0) AND P2(0)")
    assert scribe.lines[1] == "Tank (More level) = LOSS OF OIL AND GAS + P1(0) * P2(0)"


def test_a_formula_that_cannot_be_read_is_refused_with_the_reason(scribe, tank, eddie):
    answer = eddie.post(scribe.api + "causes/", {"deviation": tank["id"], "text": "=A * (B"})
    assert answer.status_code == 400
    assert "never closed" in answer.json()["text"][0]


def test_an_edit_changes_its_own_term_and_nothing_else_on_the_line(scribe, write):
    write("(B)  Top =A+ ( B+C )×D  +E;  # as printed")
    scribe.change("causes", "A", text="Air fails")
    scribe.delete("causes", "E")
    scribe.add_cause("Top", "=not(F)")
    assert scribe.lines == ["(B)  Top =Air fails+ ( B+C )×D + not(F);  # as printed"]


def test_a_full_stop_or_a_dash_never_joins_a_name(scribe, write):
    write("X = V(7).\nY = A + W(7).\nP(7)-Z")
    scribe.add_cause("X", "B")
    scribe.delete("causes", "W(7)")
    scribe.post("worksheet/rename/", {"event": "P(7)", "name": "Pump"})
    assert scribe.lines == ["X = V(7) + B", "Y = A", "Pump -Z"]


def test_deleting_the_last_cause_leaves_the_comment(scribe, write):
    write("Top = A  # ask the vendor")
    scribe.delete("causes", "A")
    assert scribe.lines == ["# ask the vendor"]


def test_a_cause_from_a_symptom_equation_is_taken_from_that_effect_alone(scribe, write):
    write("A - X * Y * Z")
    scribe.edit("causes", scribe.adopt("causes", scribe.rows("causes")[1]), None)
    assert scribe.lines == ["A - X * Z"]
    scribe.edit("causes", scribe.adopt("causes", scribe.rows("causes")[0]), {"text": "B"})
    assert scribe.lines == ["A - Z", "X = B"]


def test_two_people_who_add_to_one_deviation_from_the_same_view_both_land(scribe, olga, write):
    write("Top = A")
    node, deviation = scribe.rows("nodes")[0], scribe.rows("deviations")[0]
    for client, text in [(scribe.client, "B"), (olga, "C")]:
        cause = {"id": str(uuid4()), "deviation": deviation["id"], "text": text}
        rows = {"nodes": node, "deviations": deviation, "causes": cause}
        edits = [{"kind": k, "id": r["id"], "version": 0, "fields": r} for k, r in rows.items()]
        client.post(scribe.api + "edits/", {"edits": edits})
    assert scribe.lines == ["Top = A + B + C"]


def test_a_cause_lands_while_the_line_is_broken(scribe, write):
    write("Top = A + B + ")
    scribe.add_cause("Top", "C")
    scribe.change("causes", "A", text="D")
    assert scribe.lines == ["Top = D + B + ", "Top = C"]


def test_hanging_a_row_on_a_term_that_has_just_gone_does_not_bring_it_back(scribe, write):
    write("Top = A + B")
    seen = scribe.rows("causes")[1]
    scribe.type("Top = A + B", "Top = A")
    scribe.add("consequences", cause=scribe.adopt("causes", seen)["id"], text="Fire")
    assert (scribe.lines, scribe.causes) == (["Top = A"], ["A", "B / removed / Fire"])


def test_rewording_a_cause_that_stands_once_carries_all_that_names_it(scribe, write, study, work):
    write("Top = Pmp + B\nPmp = 0.1  # vendor\nB = 0.1\n@ccf G = Pmp, B; beta-factor = 0.1")
    scribe.hang("Pmp", "Fire")
    scribe.post("comments/", {"event": "pmp", "text": "Which?"})
    before = work().result["events"]["Top"]
    scribe.change("causes", "Pmp", text="Pump, east")
    assert scribe.lines[:2] == ['Top = "Pump, east" + B', '"Pump, east" = 0.1  # vendor']
    assert scribe.causes == ["Pump, east / Fire", "B"]
    assert scribe.client.get(scribe.api + "comments/").json()[0]["event"] == "Pump, east"
    assert work().result["events"]["Top"]["probability"] == pytest.approx(before["probability"])


@pytest.mark.parametrize("listed", [True, False])
def test_rewording_keeps_a_value_from_the_databank(scribe, write, olga, study, work, listed):
    write("Top = Pmp")
    key = str(uuid4())
    pumps = {
        "id": key,
        "name": "Pumps",
        "probability": 0.03,
        "source": "Ours",
        "events": ["Pmp"] * listed,
    }
    services.link(olga.user, study, services.make_databank(olga.user, "Site", [pumps]))
    if not listed:
        services.assign(olga.user, study, ["Pmp"], key)
    scribe.change("causes", "Pmp", text="Pump")
    assert work().result["events"]["Top"]["probability"] == pytest.approx(0.03)


def test_rewording_a_shared_cause_makes_a_new_event_with_no_value(scribe, write, work):
    write("X = Pump\nY = Pump\nPump = 0.1")
    scribe.edit("causes", scribe.adopt("causes", scribe.rows("causes")[1]), {"text": "Fan"})
    assert scribe.lines == ["X = Pump", "Y = Fan", "Pump = 0.1"]
    assert "Y" in work().result["blocked"]


def test_an_event_can_be_renamed_everywhere_but_not_onto_another(scribe, write, eddie):
    write("X = Pump\nY = Pump * Z\nPump = 0.1")
    scribe.hang("Pump", "Fire")
    scribe.post("worksheet/rename/", {"event": "Pump", "name": "Fan"})
    assert scribe.lines == ["X = Fan", "Y = Fan * Z", "Fan = 0.1"]
    assert scribe.causes == ["Fan / Fire", "Fan AND Z"]
    assert (
        eddie.post(scribe.api + "worksheet/rename/", {"event": "Fan", "name": "z"}).status_code
        == 400
    )


def test_a_deviation_and_its_node_rename_their_event_wherever_it_is_used(scribe, tank):
    scribe.add_cause("More level", "Valve sticks")
    scribe.add("deviations", node=tank["node"], text="Overflow")
    scribe.add_cause("Overflow", "Tank (More level)")
    scribe.hang("Tank: More level", "Spill")
    scribe.post("targets/", {"event": "Tank (More level)", "probability": 0.1})
    scribe.change("deviations", "More level", text="High level")
    scribe.change("nodes", "Tank", name="Drum")
    assert scribe.lines == [
        "Drum",
        "Drum (High level) = Valve sticks",
        "Drum (Overflow) = Drum (High level)",
    ]
    assert scribe.causes == ["Valve sticks", "Drum: High level / Spill"]
    assert scribe.client.get(scribe.api + "targets/").json()[0]["event"] == "Drum (High level)"


def test_a_coded_deviation_keeps_its_name_and_the_tree_gets_its_words(scribe, write, work):
    write("L2(11) = A")
    scribe.change("deviations", "L2(11)", text="No ammonia flow")
    assert scribe.lines == ["L2(11) = A"]
    assert work().result["words"]["L2(11)"] == "No ammonia flow"


def test_equal_words_in_one_node_are_two_events(scribe, tank):
    twin = scribe.add("deviations", node=tank["node"], text="More level")
    assert twin["event"] == "Tank (More level 2)"


def test_a_refused_row_in_a_batch_takes_no_name_from_the_others(scribe, tank):
    rows = [{"node": node, "text": "Overflow"} for node in (tank["node"], str(uuid4()))]
    edits = [{"kind": "deviations", "id": str(uuid4()), "version": 0, "fields": r} for r in rows]
    first, second = scribe.post("edits/", {"edits": edits})["results"]
    assert (first["record"]["event"], second["status"]) == ("Tank (Overflow)", "invalid")


def test_no_credible_cause_is_no_problem_and_no_zero(scribe, tank, work):
    scribe.change("deviations", "More level", no_credible_cause=True)
    result = work().result
    assert (result["events"], result["problems"]) == ({}, [])
    scribe.add("deviations", node=tank["node"], text="Overflow")
    scribe.add_cause("Overflow", "Tank (More level)")
    assert "Tank (Overflow)" in work().result["blocked"]


def test_a_term_stays_while_a_second_row_stands_for_it(scribe, tank):
    first = scribe.add_cause("More level", "Leak")
    scribe.add_cause("More level", "LEAK")
    scribe.edit("causes", first, None)
    assert (scribe.lines[1], scribe.causes) == ("Tank (More level) = Leak", ["LEAK"])


def test_deleting_a_node_takes_all_under_it_and_reverting_brings_it_back(scribe, write, study):
    write("Feed\nX = A + B\nY = C\n\nDrum\nZ = X")
    consequence = scribe.hang("A", "Fire")
    scribe.add("safeguards", consequence=consequence["id"], text="Sprinkler")
    lines, causes = scribe.lines, scribe.causes
    scribe.delete("nodes", "Feed")
    assert scribe.lines == ["Drum", "Z = X"]
    assert CONSEQUENCES.data(study) == SAFEGUARDS.data(study) == []
    scribe.post(f"steps/{scribe.last_step}/revert/")
    assert (scribe.lines, scribe.causes, len(SAFEGUARDS.data(study))) == (lines, causes, 1)


def test_reverting_never_strands_a_row(scribe, tank, eddie):
    scribe.add_cause("More level", "Leak")
    step = scribe.last_step
    scribe.hang("Leak", "Fire")
    answer = eddie.post(f"{scribe.api}steps/{step}/revert/")
    assert (answer.status_code, scribe.causes) == (400, ["Leak / Fire"])


def test_a_row_is_refused_if_the_one_above_has_gone(scribe, eddie):
    answer = eddie.post(scribe.api + "consequences/", {"cause": str(uuid4()), "text": "Fire"})
    assert answer.json() == {"cause": ["Its cause has been deleted."]}


def test_equal_recommendations_keep_one_owner(scribe, write):
    write("Top = A + B")
    under = [scribe.hang(cause, "Fire")["id"] for cause in "AB"]
    rows = [scribe.add("recommendations", consequence=key, text="Fit a trip") for key in under]
    scribe.add("recommendations", consequence=under[0], text="Train")
    scribe.edit("recommendations", rows[0], {"owner": "olga"})
    assert [row["owner"] for row in scribe.rows("recommendations")] == ["olga", "olga", ""]
