"""A morning e-mail to each person whose actions are due soon, or overdue."""

import hashlib
from datetime import date, timedelta

from django.db.models import Q
from django.utils import timezone

from hazop.accounts import mail
from hazop.accounts.models import User
from hazop.records.access import visible
from hazop.records.serializers import Data
from hazop.studies.models import Study
from hazop.worksheets import actions
from hazop.worksheets.models import Reminder
from reliability.formats.figures import counted

FROM_HOUR = 7
NOTICE = timedelta(days=7)
REPEAT = timedelta(days=7)
# How long a claim holds. After a failure, or the death of its worker, the next try is then.
CLAIM = timedelta(minutes=15)
LISTED = 50


def send_reminders() -> None:
    now = timezone.localtime()
    if not mail.is_set_up() or now.hour < FROM_HOUR:
        return
    people = User.objects.filter(is_active=True, reminders=True).exclude(email="")
    new = [Reminder(user=user, free=now) for user in people.filter(reminder=None)]
    Reminder.objects.bulk_create(new, ignore_conflicts=True)
    waiting = Reminder.objects.filter(Q(done=None) | Q(done__lt=now.date()), free__lte=now)
    for pk in list(waiting.filter(user__in=people).order_by("free").values_list("pk", flat=True)):
        claimed = waiting.filter(pk=pk).update(free=timezone.now() + CLAIM)
        if claimed and not _remind(Reminder.objects.select_related("user").get(pk=pk), now.date()):
            return  # a mail server that is down would hold this worker for each person in turn


def _remind(reminder: Reminder, today: date) -> bool:
    """Write if an action has reached a new stage, and else once a week. False on a failure."""
    user = reminder.user
    studies = visible(Study, user).in_bulk()
    due = [
        action | {"study": studies[action["workspace"]]}
        for action in actions.owned_by(user, studies)
        if not action["closed"] and action["due"] and action["due"] <= today + NOTICE
    ]
    marks = {_mark(action, today) for action in due}
    is_time = not reminder.sent or reminder.sent + REPEAT <= today
    error = ""
    if due and (is_time or marks - set(reminder.told.split())):
        error = _write(user, due, today)
        reminder.sent = today
    if not error:
        reminder.done, reminder.told = today, " ".join(sorted(marks))
        reminder.save(update_fields=["done", "sent", "told"])
    if error != user.mail_error:
        User.objects.filter(pk=user.pk).update(mail_error=error)
    return not error


def _mark(action: Data, today: date) -> str:
    stage = "overdue" if action["late"] else "today" if action["due"] == today else "soon"
    named = (action["workspace"], action["text"], action["due"].isoformat(), stage)
    return hashlib.sha256(repr(named).encode()).hexdigest()[:16]


def _write(user: User, due: list[Data], today: date) -> str:
    late = sum(bool(action["late"]) for action in due)
    counts = [(late, "overdue"), (len(due) - late, "due within a week")]
    subject = ", ".join(f"{counted(n, 'action')} {what}" for n, what in counts if n)
    context = {"user": user, "today": today, "actions": due[:LISTED], "more": len(due[LISTED:])}
    return mail.send(user.email, f"Guideword: {subject}", "worksheets/reminder.txt", context)
