"""Making a workspace, and changing its own details."""

from django.db import transaction

from hazop.accounts.models import User
from hazop.records.access import W, require
from hazop.records.errors import Conflict
from hazop.records.kinds import MEMBERS
from hazop.records.models import Role, Workspace
from hazop.records.serializers import Data
from hazop.records.writes import Edit, finish

DETAILS = "details"


def details(workspace: Workspace) -> Data:
    names = ("name", "description", "public", "deleted", "version")
    return {name: getattr(workspace, name) for name in names}


@transaction.atomic
def create(model: type[W], owner: User, **fields: object) -> W:
    workspace = model(**fields)
    workspace.save()
    edit = Edit(owner, workspace, Role.OWNER, f"Created the {model._meta.verbose_name}")
    edit.log(DETAILS, DETAILS, None, details(workspace))
    edit.create(MEMBERS, {"username": owner.username, "role": Role.OWNER})
    finish(edit)
    vars(workspace)["role"] = Role.OWNER
    return workspace


def change_details(edit: Edit, fields: Data, version: int | None = None) -> None:
    require(edit.role, Role.OWNER)
    workspace = edit.workspace
    before = details(workspace)
    if version not in (None, workspace.version):
        raise Conflict(before)
    if before | fields != before:
        fields = fields | {"version": workspace.version + 1}
        Workspace.objects.filter(pk=workspace.pk).update(**fields)
        vars(workspace).update(fields)
        edit.log(DETAILS, DETAILS, before, details(workspace))
