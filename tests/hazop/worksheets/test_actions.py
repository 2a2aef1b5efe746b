import io
from datetime import timedelta

import pytest
from django.utils import timezone
from openpyxl import load_workbook

from tests.hazop.worksheets.scenario import a_cause, add, change, words_on


@pytest.fixture
def ask(eddie, study):
    cause = a_cause(eddie, study)["id"]

    def recommend(text, days=None, **fields):
        above = add(eddie, study, "consequences", cause=cause, text="Spill")["id"]
        due = None if days is None else timezone.localdate() + timedelta(days=days)
        return add(eddie, study, "recommendations", consequence=above, text=text, due=due, **fields)

    return recommend


def listed(client, url):
    return [(action["text"], action["late"]) for action in client.get(url).json()["actions"]]


def test_an_action_is_overdue_from_the_day_after_until_it_is_closed(ask, vera, study):
    ask("Closed", -9, status="CLOSED"), ask("Undated"), ask("Today", 0)
    ask("Late", -1), ask("Not done", -3, status="Not done")
    expected = [("Not done", 3), ("Late", 1), ("Today", 0), ("Undated", 0), ("Closed", 0)]
    assert listed(vera, study.api_url + "actions/") == expected
    page = words_on(vera, f"/studies/{study.pk}/actions/?show=overdue")
    assert "3 days overdue" in page and "Today" not in page and "Mark done" not in page
    assert "2 overdue actions" in words_on(vera, "/dashboard/")


def test_equal_recommendations_are_one_action(ask, eddie, study):
    first, _ = ask("Fit a trip", -1), ask("Fit a trip", -1)
    assert listed(eddie, study.api_url + "actions/") == [("Fit a trip", 1)]
    change(eddie, study, "recommendations", first, status="Done")
    assert listed(eddie, study.api_url + "actions/") == [("Fit a trip", 0)]


def test_my_actions_are_those_in_my_name_in_the_studies_that_i_may_see(ask, vera, otto):
    vera.user.name = "Vera Viewer"
    vera.user.save()
    (
        ask("A", owner="VERA"),
        ask("B", owner="vera viewer"),
        ask("C", owner="Verandah"),
        ask("D", owner="otto"),
    )
    assert listed(vera, "/api/v1/actions/") == [("A", 0), ("B", 0)]
    assert listed(otto, "/api/v1/actions/") == []
    assert "Pilot plant" in words_on(vera, "/actions/")


def test_the_action_list_downloads_with_its_scenarios(ask, vera, study):
    ask("=Fit a trip", -2, owner="Process engineer")
    sheet = load_workbook(io.BytesIO(vera.get(study.api_url + "actions.xlsx").content)).active
    text, owner, _, *rest = list(sheet.values)[-1]
    assert (text, owner, *rest) == ("=Fit a trip", "Process engineer", "Open", 2, "Tank: Spill")
