import math

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from hazop.databanks.models import Databank
from hazop.jobs.registry import gather


@pytest.fixture
def events(olga, study):
    def read(**query):
        found = olga.get(study.api_url + "failure-data/", query).json()["events"]
        return {event["name"]: event for event in found}

    return read


@pytest.fixture
def assign(olga, study, bank):
    def send(name, *events):
        body = {"events": list(events), "set": bank.set(name)["id"]}
        return olga.post(study.api_url + "failure-data/assign/", body)

    return send


def states(events):
    return [(name, event["state"]) for name, event in events.items()]


def test_each_event_tells_how_it_got_its_value_and_the_unassigned_come_first(link, write, events):
    write("Other = Z1(0) + A + B\nA = 0.5\n@value B = rate(1e-5)")
    found = events()
    assert states(found) == [
        *[("Z1(0)", "unassigned"), ("A", "own"), ("B", "own")],
        *[("P1(0)", "pattern"), ("P2(0)", "pattern"), ("V1(1)", "name")],
    ]
    assert (found["P1(0)"]["value"], found["P1(0)"]["source"]) == ("0.100", "Log book")
    assert found["B"]["probability"] == pytest.approx(-math.expm1(-1e-5 * 8760))
    assert list(events(state="lacking")) == ["Z1(0)"]
    assert list(events(text="p*(0)")) == list(events(text="pump")) == ["P1(0)", "P2(0)"]


def test_members_of_a_common_cause_group_are_listed_as_they_were_written(link, write, events):
    write("@ccf Pumps = P1(0), P2(0); beta-factor = 0.1")
    assert states(events()) == [("P1(0)", "pattern"), ("P2(0)", "pattern"), ("V1(1)", "name")]


def test_many_events_are_assigned_at_once_and_again_elsewhere(study, link, assign, top, by_hand):
    assign("Valve", "P1(0)", "p2 (0)")
    assert top() == by_hand(pump=0.02)
    assign("Pump", "P1(0)", "P2(0)", "V1(1)")
    assert top() == by_hand(valve=0.1)
    assert len(gather(study)["claims"]) == 3


def test_a_set_that_is_not_linked_cannot_be_assigned(study, bank, assign):
    assert assign("Pump", "A").json() == {"set": ["No linked databank has this set."]}


def test_an_event_that_two_sets_claim_has_no_value_until_one_is_chosen(
    bank, link, events, assign, top, by_hand
):
    bank.change("Valve", events=["V1(1)", "P1*"])
    assert top() is None
    first = next(iter(events().values()))
    assert (first["name"], first["state"]) == ("P1(0)", "two-sets")
    assert {claim["set"] for claim in first["claims"]} == {"Pump", "Valve"}
    assign("Pump", "P1(0)")
    assert top() == by_hand()


def test_an_assignment_whose_set_has_gone_is_shown_and_nothing_steps_in(
    olga, study, bank, link, assign, events, top
):
    assign("Valve", "P1(0)", "V1(1)")
    olga.delete(bank.url("Valve"))
    olga.post(bank.api + "sets/", {"name": "Valve", "probability": 0.9, "source": "Another"})
    assert top() is None
    assert events()["P1(0)"]["value"] == "the set has gone"
    page = olga.get(f"/studies/{study.pk}/failure-data/", {"tab": "assignments"}).text
    assert page.count("the set has gone") == 2


def test_an_assignment_follows_its_set_through_a_renaming(bank, link, assign, top, by_hand):
    assign("Valve", "P*")
    bank.change("Valve", name="Control valve")
    assert top() == by_hand(pump=0.02)


def test_a_pattern_shows_what_it_would_do_to_each_event(olga, study, bank, link, write, assign):
    write("Other = P3(0) + P4(0)\nP3(0) = 0.5")
    assign("Pump", "P1(0)", "P2*")
    query = {"event": "P*", "set": bank.set("Valve")["id"]}
    caught = olga.get(study.api_url + "failure-data/catches/", query).json()["events"]
    assert {event["name"]: event["outcome"] for event in caught} == {
        "P1(0)": "stays",
        "P2(0)": "clashes",
        "P3(0)": "stays",
        "P4(0)": "joins",
    }


@pytest.mark.parametrize(
    ("lines", "wanted"),
    [
        ("", "@mission 720"),
        ("\n@mission 100 # a campaign\n@mission 200", "@mission 720  # a campaign"),
        ("\n@mission soon", "@mission 720"),
    ],
)
def test_the_mission_time_is_one_line_of_the_equations(olga, study, write, top, lines, wanted):
    write("Top = Emission\n@value Emission = rate(1e-4)" + lines)
    olga.post(study.api_url + "failure-data/mission/", {"hours": "720"})
    assert [line for line in gather(study)["equations"] if "@mission" in line] == [wanted]
    assert top() == pytest.approx(-math.expm1(-0.072))


def test_a_newcomer_imports_and_links_a_databank_in_one_step(eddie, study, write, top):
    def send(content, **options):
        body = {"name": "Mine", "file": SimpleUploadedFile("mine.csv", content), **options}
        return eddie.post(study.api_url + "failure-data/databank/", body, format="multipart")

    write("Top = A")
    good = b"set;probability;events;source\nAll;0,25;A;Guess"
    assert send(good.replace(b"0,25", b"2")).status_code == 400
    assert send(good, preview=True).json()["summary"] == ["1 added, 0 changed, 0 unchanged."]
    assert not Databank.objects.exists()
    assert send(good).json()["role"] == "owner"
    assert top() == 0.25
