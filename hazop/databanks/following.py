"""What a change of a databank's values does to the studies that follow it.

Locks are taken in one order: the databank, then its studies by id. A study never locks a databank.
"""

from functools import partial

from django.db import transaction
from django.db.models import QuerySet

from hazop.accounts.models import User
from hazop.databanks.models import Databank, Link
from hazop.jobs.services import recompute
from hazop.records.models import Member, Role, Workspace
from hazop.records.registry import KINDS
from hazop.records.writes import Edit, finish, lock

CLOSED = "Pinned, since no owner or editor of this study may see the databank any more"


def followers(databank: Workspace) -> QuerySet[Link]:
    links = Link.objects.filter(databank=databank.pk, pinned=None)
    return links.select_related("workspace").order_by("workspace")


def shut_out(databank: Workspace) -> set[int]:
    """The following studies in which nobody who edits may see the databank."""
    if databank.public:
        return set()
    studies = followers(databank).values_list("workspace", flat=True)
    readers = Member.objects.filter(workspace=databank.pk).values("user")
    both = Member.objects.filter(workspace__in=studies, user__in=readers).exclude(role=Role.VIEWER)
    return set(studies) - set(both.values_list("workspace", flat=True))


def tell_followers(databank: Workspace) -> None:
    stored = Databank.objects.filter(pk=databank.pk)
    previous = stored.values_list("revised", flat=True).get()
    stored.update(revised=databank.counter)
    vars(databank)["revised"] = databank.counter
    told = _tell(databank, previous, [])
    # A study that was linked while this transaction was open could not be seen from within it.
    transaction.on_commit(partial(_tell, databank, previous, told))


@transaction.atomic
def _tell(databank: Workspace, previous: int, told: list[int]) -> list[int]:
    closed, done = shut_out(databank), set(told)
    links = [link for link in followers(databank) if link.pk not in done]
    for link in links:
        if link.workspace_id in closed:
            _hold(link, previous)
        else:
            recompute(link.workspace)
    return [link.pk for link in links]


def _hold(link: Link, version: int) -> None:
    """The study keeps the values that it had, and learns nothing of the new ones."""
    lock(link.workspace)
    edit = Edit(User(username="Guideword"), link.workspace, Role.OWNER, CLOSED)
    kind = KINDS["databanks"]
    for before in edit.current(kind, [link.key]).values():
        if before["pinned"] is None:
            fields = {"pinned": version, "version": before["version"] + 1}
            Link.objects.filter(pk=link.pk).update(**fields)
            edit.log(kind.name, link.key, before, before | fields)
    finish(edit)
