"""Who is where."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from django.db import connection
from django.db.models import F, QuerySet
from django.utils import timezone

from hazop.accounts.models import User
from hazop.records.models import Presence, Workspace
from hazop.records.prepared import prepared
from hazop.records.serializers import Data

RENEW = timedelta(seconds=5)
GONE = timedelta(seconds=12)


def visit(user: User, workspace: Workspace, page: str, record: str) -> list[Data]:
    """Note where this user is, and tell where the others are."""
    now = timezone.now()
    people = {person.user_id: person for person in _present(workspace.pk, now - GONE)}
    mine = people.pop(user.pk, None)
    # Browsers ask several times a second; most of those need no write.
    if page and (not mine or (mine.page, mine.record) != (page, record) or now - mine.seen > RENEW):
        here = Presence(workspace_id=workspace.pk, user=user, page=page, record=record, seen=now)
        with _not_waiting_for_the_disk():
            Presence.objects.bulk_create(
                [here],
                update_conflicts=True,
                unique_fields=["workspace", "user"],
                update_fields=["page", "record", "seen"],
            )
    return [
        {"username": p.username, "name": p.name or p.username, "page": p.page, "record": p.record}
        for p in people.values()
    ]


@prepared
def _present(workspace: int, since: datetime) -> QuerySet[Presence]:
    present = Presence.objects.filter(workspace=workspace, seen__gt=since).order_by("pk")
    return present.annotate(username=F("user__username"), name=F("user__name"))


@contextmanager
def _not_waiting_for_the_disk() -> Iterator[None]:
    """On SQLite every save would wait too, and a power cut may lose who was where."""
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA synchronous=NORMAL")
        try:
            yield
        finally:
            cursor.execute("PRAGMA synchronous=FULL")
