import pytest

from hazop.databanks import services
from hazop.records import workspaces
from hazop.studies.models import Study


@pytest.fixture
def trial(olga, bank, work):
    def run(name=None, **asked):
        asked |= {"set": bank.set(name)["id"]} if name else {}
        job = olga.post(bank.api + "impact/", asked).json()["id"]
        work()
        return olga.get(f"{bank.api}impact/{job}/").json()

    return run


@pytest.fixture
def another(bank):
    def make(owner, name, text):
        study = workspaces.create(Study, owner.user, name=name)
        owner.post(study.api_url + "import/", {"text": text})
        services.link(owner.user, study, bank.databank)
        return study

    return make


def moves(report):
    (top,) = report["studies"][0]["tops"]
    return [side and side["probability"] for side in (top["before"], top["after"])]


def test_the_keeper_sees_how_a_top_would_move_and_nothing_is_saved(
    olga, bank, link, another, trial, top, by_hand
):
    another(olga, "Has no pump", "Top = V1(1)")
    report = trial("Pump", changes={"probability": 0.3})
    assert [(one["name"], one["events"]) for one in report["studies"]] == [("Pilot plant", 2)]
    assert moves(report) == [by_hand(), by_hand(pump=0.3)]
    assert top() == by_hand()
    bank.change("Pump", probability=0.3)
    assert top() == moves(report)[1]


def test_a_deletion_or_a_rival_pattern_shows_the_events_that_would_have_no_value(
    link, trial, by_hand
):
    rival = {"name": "Rival", "probability": 0.5, "source": "Book", "events": ["*(0)"]}
    for report in (trial("Pump", delete=True), trial(changes=rival)):
        assert report["studies"][0]["lose_value"] == 2
        assert moves(report) == [by_hand(), None]


def test_a_proposal_and_an_import_are_tried_too(olga, otto, bank, link, trial, work, by_hand):
    fields = {"set": bank.set("Valve")["id"], "probability": 0.5, "reason": "Seen"}
    otto.post(bank.api + "proposals/", fields)
    assert moves(trial(proposal=1))[1] == by_hand(valve=0.5)
    file = "set,probability,source\nPump,0.2,Log\nValve,0.3,Log"
    job = bank.load(file, preview=True).json()["impact"]
    work()
    assert moves(olga.get(f"{bank.api}impact/{job}/").json())[1] == by_hand(0.2, 0.3)


def test_pinned_and_overriding_studies_are_shown_as_not_moving(olga, bank, link, another, trial):
    olga.patch(link, {"pinned": bank.databank.revised, "version": 1})
    own = another(olga, "Own value", "Top = P1(0)")
    override = {"set": bank.set("Pump")["id"], "probability": 0.5, "reason": "Ours"}
    olga.post(own.api_url + "overrides/", override)
    report = trial("Pump", changes={"probability": 0.3})
    assert [(s["name"], s["moves"], s["pinned"], s["overridden"]) for s in report["studies"]] == [
        ("Own value", False, None, ["Pump"]),
        ("Pilot plant", False, bank.databank.revised, []),
    ]


def test_a_study_that_the_keeper_may_not_see_is_counted_and_no_more(
    olga, otto, bank, another, trial
):
    another(otto, "Secret plant", "Secret top = P9(0) * Secret cause\nSecret cause = 0.777")
    another(otto, "Secret, with no pump", "Top = V1(1) + Secret cause")
    report = trial("Pump", changes={"probability": 0.3})
    assert (report["studies"], report["unseen"]) == ([], 1)
    job, home = report["id"], f"/databanks/{bank.databank.pk}/"
    assert olga.get(f"/api/v1/jobs/{job}/").json()["result"] == {"studies": [], "unseen": 1}
    assert olga.get(bank.api + "studies/").json() == {"studies": [], "unseen": 2}
    for url in (f"{home}impact/{job}/", home + "studies/", home + "history/"):
        assert "Secret" not in olga.get(url).text
    # Nor can a pattern be used to guess at names.
    guess = {"name": "Guess", "probability": 0.5, "source": "None", "events": ["Secret*"]}
    assert trial(changes=guess)["unseen"] == 0


def test_another_keeper_cannot_read_the_result(olga, otto, bank, link, trial):
    olga.post(bank.api + "members/", {"username": "otto", "role": "owner"})
    job = trial("Pump", changes={"probability": 0.3})["id"]
    for url in (f"/api/v1/jobs/{job}/", f"{bank.api}impact/{job}/"):
        assert otto.get(url).status_code == 404


def test_an_event_with_a_target_comes_first_though_it_is_no_top(olga, study, link, write, trial):
    write("Worse = Top * P3(0)")
    olga.post(study.api_url + "targets/", {"event": "top", "title": "Spill", "probability": 0.05})
    tops = trial("Pump", changes={"probability": 0.3})["studies"][0]["tops"]
    assert [(top["event"], top["target"]) for top in tops] == [("Top", 0.05), ("Worse", None)]


@pytest.mark.parametrize(
    ("target", "pump", "words"),
    [
        (0.05, 0.3, "goes over"),
        (0.025, 0.3, "still over"),
        (0.025, 0.01, "comes within"),
        (0.5, 0.3, "still within"),
    ],
)
def test_the_keeper_is_told_how_a_top_would_stand_against_its_target(
    olga, study, bank, link, trial, target, pump, words
):
    olga.post(study.api_url + "targets/", {"event": "Top", "probability": target})
    job = trial("Pump", changes={"probability": pump})["id"]
    page = olga.get(f"/databanks/{bank.databank.pk}/impact/{job}/").text
    assert words in page
    assert ("would take 1 top event over its target" in page) == (words == "goes over")
