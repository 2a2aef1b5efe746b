"""Who is where."""

import time
from datetime import datetime, timedelta

from django.db.models import F, QuerySet
from django.utils import timezone

from hazop.accounts.models import User
from hazop.records.models import Presence, Workspace
from hazop.records.prepared import prepared
from hazop.records.serializers import Data

RENEW = timedelta(seconds=5)
GONE = timedelta(seconds=12)
# What one web process spares for open pages.
LOOKS_A_SECOND = 50
LONGEST_PACE, COUNT_SECONDS = 4000, 5

_visitors: set[tuple[int, int]] = set()
_crowd, _counted = 0, 0.0


def visit(user: User, workspace: Workspace, page: str, record: str) -> list[Data]:
    """Note where this user is, and tell where the others are."""
    now = timezone.now()
    people = {person.user_id: person for person in _present(workspace.pk, now - GONE)}
    mine = people.pop(user.pk, None)
    # Browsers ask several times a second; most of those need no write.
    if page and (not mine or (mine.page, mine.record) != (page, record) or now - mine.seen > RENEW):
        Presence.objects.bulk_create(
            [Presence(workspace_id=workspace.pk, user=user, page=page, record=record, seen=now)],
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


def pace(user: User, workspace: Workspace) -> int:
    """The milliseconds that a browser should leave between looks. It grows with the crowd."""
    global _visitors, _crowd, _counted
    if (now := time.monotonic()) - _counted > COUNT_SECONDS:
        _visitors, _crowd, _counted = set(), len(_visitors), now
    _visitors.add((user.pk, workspace.pk))
    return min(LONGEST_PACE, 1000 * max(_crowd, len(_visitors)) // LOOKS_A_SECOND)
