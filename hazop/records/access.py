"""Who may see and change what. Every page, route and write asks here."""

from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.http import Http404

from hazop.accounts.models import User
from hazop.records.models import Member, Role, Workspace
from hazop.records.prepared import prepared

W = TypeVar("W", bound=Workspace)


def _with_roles(model: type[W], user: User) -> QuerySet[W]:
    members = Member.objects.filter(workspace=OuterRef("pk"), user=user)
    manager: Any = model._default_manager
    return manager.annotate(role=Subquery(members.values("role")))


def visible(model: type[W], user: User) -> QuerySet[W]:
    """Each has the user's `role`, which is None where it is merely public."""
    return _with_roles(model, user).filter(Q(role__isnull=False) | Q(public=True), deleted=False)


def restorable(model: type[W], user: User) -> QuerySet[W]:
    return _with_roles(model, user).filter(Q(role=Role.OWNER), deleted=True)


def role_in(workspace: Workspace) -> Role:
    """The role of the user for whom `visible` or `fetch` found this workspace."""
    return Role(getattr(workspace, "role", None) or Role.VIEWER)


def fetch(model: type[W], user: User, pk: int, role: Role = Role.VIEWER) -> W:
    """404 for an outsider, who must not learn that it exists; 403 for too low a role."""
    for workspace in _one(model, user.pk, int(pk)):
        require(role_in(workspace), role)
        return workspace
    raise Http404("It does not exist, or you are not a member.")


@prepared
def _one(model: type[W], user: Any, pk: int) -> QuerySet[W]:
    return visible(model, user).filter(id=pk)


def require(held: Role, needed: Role) -> None:
    if not held.covers(needed):
        raise PermissionDenied(f"Only an {needed} may do this. Your role is {held}.")
