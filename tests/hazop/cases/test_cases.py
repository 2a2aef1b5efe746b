import pytest

from hazop.equations.kinds import EQUATIONS
from hazop.examples import ammonia
from tests.hazop.decisions import PLANT, link_sets, post, run
from tests.paths import EXPECTED


@pytest.fixture
def case(olga, study, write):
    write(PLANT)
    link_sets(olga.user, study)
    return post(olga, study.api_url + "cases/", name="Spare valve")["id"]


@pytest.fixture
def differ(olga, study, case):
    """Change the study's line with this number, or with None add one."""

    def make(number, text):
        line = None if number is None else EQUATIONS.data(study)[number]["id"]
        return post(olga, study.api_url + "case-lines/", case=case, line=line, text=text)

    return make


def text_of(client, study, case):
    return client.get(f"{study.api_url}cases/{case}/equations.eq").content.decode().splitlines()


def states(client, study, case):
    found = client.get(f"{study.api_url}cases/{case}/differences/").json()
    return [row["state"] for row in found["lines"] + found["values"]]


def edit_line(client, study, number, text):
    line = EQUATIONS.data(study)[number]
    url = f"{study.api_url}equations/{line['id']}/"
    if text is None:
        return client.delete(url)
    return client.patch(url, {"version": line["version"], "text": text}, format="json")


def test_a_case_holds_its_differences_and_follows_every_other_edit(olga, study, case, differ):
    differ(0, "Top = P1 * P2 + V1 * V2")
    differ(1, "")
    differ(None, "V2 = 0.01")
    edit_line(olga, study, 2, "Own = 0.25")
    assert text_of(olga, study, case) == ["Top = P1 * P2 + V1 * V2", "", "Own = 0.25", "V2 = 0.01"]
    assert states(olga, study, case) == ["", "", ""]
    assert EQUATIONS.data(study)[0]["text"] == "Top = P1 * P2 + V1"


@pytest.mark.parametrize(
    ("now", "state", "said"),
    [
        ("Top = P1", "changed", "line has changed since"),
        (None, "gone", "no longer has this line"),
        ("Top = V1", "same", "now says the same"),
    ],
)
def test_it_says_what_became_of_the_line_under_it(olga, study, case, differ, now, state, said):
    differ(0, "Top = V1")
    edit_line(olga, study, 0, now)
    assert states(olga, study, case) == [state]
    assert [line for line in text_of(olga, study, case) if "Top" in line] == ["Top = V1"]
    assert said in olga.get(f"/studies/{study.pk}/cases/{case}/").content.decode()


def test_a_line_that_is_cut_and_pasted_is_still_the_same_line(olga, study, write, case, differ):
    differ(0, "Top = V1")
    edit_line(olga, study, 0, None)
    write("Top = P1 * P2 + V1")
    assert (states(olga, study, case), text_of(olga, study, case)[2:]) == ([""], ["Top = V1"])


def test_a_value_says_when_the_databank_has_moved_or_lost_it(olga, study, case):
    post(olga, study.api_url + "case-values/", case=case, set="pump", value="5%")
    (link,) = olga.get(study.api_url + "databanks/").json()
    sets = f"/api/v1/databanks/{link['databank']}/sets/"
    pump = next(row for row in olga.get(sets).json() if row["name"] == "Pump")
    assert states(olga, study, case) == [""]
    olga.patch(f"{sets}{pump['id']}/", {"version": 1, "probability": 0.2}, format="json")
    assert states(olga, study, case) == ["changed"]
    olga.delete(f"{sets}{pump['id']}/")
    assert states(olga, study, case) == ["gone"]


@pytest.mark.parametrize(
    ("kind", "fields", "said"),
    [
        ("cases", {"name": "spare  VALVE"}, "Another case"),
        ("case-lines", {"text": "Top = A +"}, "Column 9"),
        ("case-lines", {"text": ""}, "Write the line"),
        ("case-lines", {"text": "A = B\nC = D"}, "one line"),
        ("case-lines", {"text": "A = B", "line": "0" * 31 + "1"}, "no such line"),
        ("case-lines", {"text": "A = B", "case": "0" * 31 + "1"}, "does not exist"),
        ("case-values", {"set": "Pump", "value": 2}, "between 0 and 1"),
        ("case-values", {"set": "Fan", "value": 0.1}, "no generic set"),
        ("case-values", {"set": "Pump", "quantity": "rate_per_hour", "value": 1}, "has no rate"),
    ],
)
def test_a_faulty_difference_is_refused_with_its_reason(olga, study, case, kind, fields, said):
    answer = olga.post(f"{study.api_url}{kind}/", {"case": case} | fields, format="json")
    assert answer.status_code == 400
    assert said in answer.content.decode()


def test_deleting_a_case_takes_its_differences_and_a_revert_restores_them(
    olga, study, case, differ
):
    differ(0, "Top = V1")
    olga.delete(f"{study.api_url}cases/{case}/")
    assert olga.get(study.api_url + "case-lines/").json() == []
    assert olga.post(f"{study.api_url}steps/{study.changes.last().step}/revert/").status_code == 204
    assert text_of(olga, study, case)[0] == "Top = V1"


def test_two_designs_are_compared_event_by_event(olga, study, work, case, differ):
    differ(0, "Top = P1 * P2 + V1 * V2")
    post(olga, study.api_url + "case-values/", case=case, set="Pump", value=0.05)
    job = run(olga, study, work, "compare-cases", case=case, samples=500, seed=1)
    rows = {row["event"]: row for row in job["result"]["events"]}
    assert rows["Top"]["first"]["probability"] == pytest.approx(1 - 0.99 * 0.999)
    assert rows["Top"]["second"]["probability"] == pytest.approx(1 - 0.9975 * (1 - 1e-6))
    assert rows["Top"]["draws"] == {"lower": 500, "equal": 0, "higher": 0}
    assert rows["Other"]["draws"] == {"lower": 0, "equal": 500, "higher": 0}
    assert {name for name in rows if rows[name]["differs"]} == {"Top", "P1", "P2", "V2"}
    assert "first" not in rows["V2"]
    differ(None, "V2 = 0.5")
    assert olga.get(f"/api/v1/jobs/{job['id']}/").json()["stale"]


def test_a_missing_value_in_a_case_is_shown_and_is_never_zero(olga, study, work, case, differ):
    differ(0, "Top = P1 + Unheard")
    result = run(olga, study, work, "compare-cases", case=case)["result"]
    top = next(row for row in result["events"] if row["event"] == "Top")
    assert (top["second"], "draws" in top) == ({"blocked": "Unheard has no value."}, False)
    assert b"Unheard has no value" in olga.get(f"/studies/{study.pk}/cases/{case}/").content


def test_the_ammonia_example_has_its_doubtful_lines_put_right(olga, work):
    study = ammonia.load(olga.user, "Ammonia")
    (case,) = olga.get(study.api_url + "cases/").json()
    result = run(olga, study, work, "compare-cases", case=case["id"], samples=100)["result"]
    top = result["events"][0]
    printed = EXPECTED["ammonia.eq"]["probability"]["RV2(141)"]
    assert (top["event"], top["first"]["probability"]) == ("RV2(141)", pytest.approx(printed, 1e-9))
    assert top["second"]["probability"] == pytest.approx(4.50e-4, abs=5e-7)
    assert top["draws"]["lower"] == 100
    assert [row["verb"] for row in result["second"]["lines"]] == ["changed"] * 2
