"""Reminders of due actions, through a real mail server."""

from datetime import UTC, date, datetime, timedelta

import pytest
from django.utils import timezone

from hazop.accounts import mail
from hazop.accounts.models import User
from hazop.jobs.upkeep import CHORES
from hazop.worksheets.reminders import send_reminders
from tests import smtp
from tests.hazop.worksheets.scenario import a_cause, add, change

TODAY = date(2030, 3, 4)


@pytest.fixture
def mailbox(settings, monkeypatch, study, otto):
    for user in User.objects.all():
        User.objects.filter(pk=user.pk).update(email=f"{user.username}@example.com")
    with smtp.running() as mailbox:
        mailbox.use(settings, monkeypatch)
        yield mailbox


@pytest.fixture
def ask(eddie, study):
    above = add(eddie, study, "consequences", cause=a_cause(eddie, study)["id"], text="Spill")["id"]

    def recommend(text, days, owner="eddie", **fields):
        fields |= {"text": text, "owner": owner, "due": TODAY + timedelta(days)}
        return add(eddie, study, "recommendations", consequence=above, **fields)

    return recommend


@pytest.fixture
def on(mailbox):
    """The mail that the workers' chore sends on a day, counted from TODAY."""

    def run(day, hour=8, minute=0):
        now = datetime(2030, 3, 4, hour, minute, tzinfo=UTC) + timedelta(day)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(timezone, "now", lambda: now)
            CHORES[CHORES.index(send_reminders)]()
        return mailbox.take()

    return run


def test_an_owner_gets_one_list_of_what_is_open_and_due(ask, on, study):
    ask("Fit a <relief> valve", -3), ask("Test the trip", 0), ask("Train the shift", 7)
    ask("Far off", 8), ask("Finished", -1, status="Done"), ask("Not his", -1, owner="A contractor")
    assert on(0, hour=6) == []
    (message,) = on(0)
    assert message["To"] == "eddie@example.com"
    assert message["Subject"] == "Guideword: 1 action overdue, 2 actions due within a week"
    text = message.get_content().replace("\r", "")
    assert "OVERDUE by 3 days (1 Mar 2030), in Pilot plant:\nFit a <relief> valve\n" in text
    assert "Due TODAY (4 Mar 2030)" in text and f"{smtp.SITE}/studies/{study.pk}/actions/" in text
    assert not any(other in text for other in ("Far off", "Finished", "Not his"))
    assert on(0, hour=9) == []


def test_mail_comes_at_each_stage_then_weekly_until_the_action_is_closed(ask, on, eddie, study):
    action = ask("Test the trip", 10)
    assert [day for day in range(27) if on(day)] == [3, 10, 11, 18, 25]
    change(eddie, study, "recommendations", action, status="Done")
    assert on(32) == []


def test_none_goes_to_an_outsider_a_disabled_account_or_one_who_opted_out(ask, on, eddie):
    for name in "olga", "eddie", "vera", "otto":
        ask("Test the trip", -1, owner=name)
    eddie.patch("/api/v1/account/", {"reminders": False})
    User.objects.filter(username="vera").update(is_active=False)
    assert [message["To"] for message in on(0)] == ["olga@example.com"]


def test_a_second_worker_in_the_middle_of_the_first_repeats_nothing(ask, on, monkeypatch):
    for name in "olga", "eddie", "vera":
        ask("Test the trip", -1, owner=name)
    send = mail.send

    def slow(*message):
        send_reminders()
        return send(*message)

    monkeypatch.setattr(mail, "send", slow)
    assert sorted(message["To"].split("@")[0] for message in on(0)) == ["eddie", "olga", "vera"]


def test_a_failure_is_shown_holds_up_nobody_else_and_is_tried_again(ask, on, mailbox, olga, eddie):
    ask("Test the trip", -1), ask("Train the shift", -1, owner="vera")
    User.objects.filter(username="olga").update(is_superuser=True)
    mailbox.unknown.add("eddie@example.com")
    assert [message["To"] for message in on(0) + on(0, minute=1)] == ["vera@example.com"]
    assert "550 No such mailbox" in eddie.get("/account/").text
    assert "550 No such mailbox" in olga.get("/people/").text
    mailbox.unknown.clear()
    assert [message["To"] for message in on(0, minute=17)] == ["eddie@example.com"]
    assert "No such mailbox" not in olga.get("/people/").text


def test_a_worker_that_dies_before_sending_loses_no_reminder(ask, on, monkeypatch):
    ask("Test the trip", -1)

    def die(*message):
        raise SystemExit

    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(mail, "send", die)
        on(0)
    assert len(on(0, minute=16)) == 1
