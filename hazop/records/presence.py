"""Who is where."""

from datetime import timedelta

from django.utils import timezone

from hazop.accounts.models import User
from hazop.records.models import Presence, Workspace
from hazop.records.serializers import Data

RENEW = timedelta(seconds=5)
GONE = timedelta(seconds=12)


def visit(user: User, workspace: Workspace, page: str, record: str) -> list[Data]:
    """Note where this user is, and tell where the others are."""
    now = timezone.now()
    present = Presence.objects.filter(workspace=workspace.pk, seen__gt=now - GONE)
    people = {person.user_id: person for person in present.select_related("user").order_by("pk")}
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
        {"username": p.user.username, "name": str(p.user), "page": p.page, "record": p.record}
        for p in people.values()
    ]
