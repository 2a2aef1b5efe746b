"""The API routes that every workspace and every kind of record has."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from hazop.records import batch, history, workspaces
from hazop.records.access import fetch, restorable, role_in, visible
from hazop.records.errors import Conflict
from hazop.records.models import Change, Role, Workspace
from hazop.records.prepared import prepared
from hazop.records.registry import Kind, kinds_of
from hazop.records.serializers import Data, checked
from hazop.records.writes import writing

CHANGES = 2000


class WorkspaceSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(max_length=200)
    description = serializers.CharField(required=False, allow_blank=True)
    version = serializers.IntegerField(required=False)
    counter = serializers.IntegerField(read_only=True, help_text="The latest change's number.")
    changed = serializers.DateTimeField(read_only=True)
    role = serializers.SerializerMethodField()

    def get_role(self, workspace: Workspace) -> str:
        return role_in(workspace)


class ChangeSerializer(serializers.ModelSerializer):
    id = serializers.CharField(source="key")

    class Meta:
        model = Change
        fields = ["number", "step", "author", "at", "note", "kind", "id", "before", "after"]


class SinceSerializer(serializers.Serializer):
    since = serializers.IntegerField(default=0, min_value=0, max_value=2**31 - 1)


class VersionSerializer(serializers.Serializer):
    version = serializers.IntegerField(help_text="The version that you last saw.")


class RevertSerializer(serializers.Serializer):
    force = serializers.BooleanField(default=False, help_text="Also undo later edits of it.")


_as_data = ChangeSerializer().to_representation


@prepared
def _changes(workspace: int, since: int) -> QuerySet[Change]:
    return Change.objects.filter(workspace=workspace, number__gt=since)[:CHANGES]


def changes_since(workspace: Workspace, since: int) -> Data:
    changes = _changes(workspace.pk, since) if since < workspace.counter else []
    counter = changes[-1].number if changes else min(since, workspace.counter)
    return {
        "counter": counter,
        "more": counter < workspace.counter,
        "changes": list(map(_as_data, changes)),
    }


class WorkspaceAPI(viewsets.GenericViewSet):
    """Finds the workspace in the URL. Reading takes a viewer, and all else `write_role`."""

    model: Any = Workspace
    write_role = Role.EDITOR
    workspace: Any

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if "pk" in kwargs:
            role = Role.VIEWER if request.method in SAFE_METHODS else self.write_role
            self.workspace = fetch(self.model, request.user, kwargs["pk"], role)


class Workspaces(WorkspaceAPI):
    serializer_class = WorkspaceSerializer
    write_role = Role.OWNER

    @extend_schema(parameters=[OpenApiParameter("deleted", bool)])
    def list(self, request: Request) -> Response:
        find = restorable if request.query_params.get("deleted") in ("1", "true") else visible
        found = find(self.model, request.user).order_by("pk")
        return Response(self.get_serializer(found, many=True).data)

    def create(self, request: Request) -> Response:
        fields = checked(self.serializer_class, request.data)
        fields.pop("version", None)
        workspace = workspaces.create(self.model, request.user, **fields)
        return Response(self.get_serializer(workspace).data, 201)

    def retrieve(self, request: Request, pk: int) -> Response:
        return Response(self.get_serializer(self.workspace).data)

    def partial_update(self, request: Request, pk: int) -> Response:
        asked = self.get_serializer(data=request.data, partial=True)
        asked.is_valid(raise_exception=True)
        version = asked.validated_data.pop("version", None)
        with writing(request.user, self.workspace) as edit:
            workspaces.change_details(edit, asked.validated_data, version)
        return self.retrieve(request, pk)

    def destroy(self, request: Request, pk: int) -> Response:
        """Hide it from everyone. An owner can restore it."""
        with writing(request.user, self.workspace) as edit:
            workspaces.change_details(edit, {"deleted": True})
        return Response(status=204)

    @extend_schema(request=None)
    def restore(self, request: Request, deleted: int) -> Response:
        self.workspace = get_object_or_404(restorable(self.model, request.user), id=deleted)
        with writing(request.user, self.workspace) as edit:
            workspaces.change_details(edit, {"deleted": False})
        return self.retrieve(request, deleted)


class Log(WorkspaceAPI):
    @extend_schema(parameters=[SinceSerializer], responses=dict)
    def changes(self, request: Request, pk: int) -> Response:
        """The changes after a count, oldest first. Ask again from `counter` while `more`."""
        since = checked(SinceSerializer, request.query_params)["since"]
        return Response(changes_since(self.workspace, since))

    @extend_schema(request=RevertSerializer, responses={204: None})
    def revert(self, request: Request, pk: int, step: int) -> Response:
        """Undo one step of the history."""
        force = checked(RevertSerializer, request.data)["force"]
        history.revert(request.user, self.workspace, step, force=force)
        return Response(status=204)

    @extend_schema(request=batch.BatchSerializer, responses=dict)
    def edits(self, request: Request, pk: int) -> Response:
        """Many writes at once. Each result has a `status`: saved, conflict or invalid."""
        items = checked(batch.BatchSerializer, request.data, workspace=self.workspace)["edits"]
        with writing(request.user, self.workspace) as edit:
            results = batch.apply(edit, items)
        return Response({"results": results, "counter": self.workspace.counter})


class Records(WorkspaceAPI):
    kind: Kind

    def list(self, request: Request, pk: int) -> Response:
        return Response(self.kind.data(self.workspace))

    def create(self, request: Request, pk: int) -> Response:
        with writing(request.user, self.workspace) as edit:
            return Response(edit.create(self.kind, self.given() | {"id": None}), 201)

    def retrieve(self, request: Request, pk: int, key: UUID) -> Response:
        return Response(self.find(key))

    def partial_update(self, request: Request, pk: int, key: UUID) -> Response:
        """Send the `version` that you last saw. If it is stale: 409, with the current record."""
        with writing(request.user, self.workspace) as edit:
            self.find(key)
            version = checked(VersionSerializer, request.data)["version"]
            return Response(edit.update(self.kind, key, version, self.given()))

    @extend_schema(parameters=[OpenApiParameter("version", int)])
    def destroy(self, request: Request, pk: int, key: UUID) -> Response:
        """With a `version`, a record that has changed since is not deleted."""
        with writing(request.user, self.workspace) as edit:
            current = self.find(key)
            seen = request.query_params.get("version") or self.given().get("version")
            if seen and str(seen) != str(current["version"]):
                raise Conflict(current)
            edit.delete_many(self.kind, [current])
        return Response(status=204)

    def find(self, key: UUID) -> Data:
        if found := self.kind.as_data(self.kind.records(self.workspace).filter(key=key)):
            return found[0]
        raise Http404(f"This {self.kind.title} does not exist, or has been deleted.")

    def given(self) -> Data:
        if not isinstance(self.request.data, dict):
            raise serializers.ValidationError("Send a JSON object.")
        return dict(self.request.data.items())


LIST = {"get": "list", "post": "create"}
DETAIL = {"get": "retrieve", "patch": "partial_update", "delete": "destroy"}


def shared_routes(
    model: type[Workspace], serializer: type[WorkspaceSerializer] = WorkspaceSerializer
) -> list[URLPattern]:
    route = model.route
    own = {"model": model, "serializer_class": serializer}
    views = [
        ("", "list", Workspaces.as_view(LIST, **own)),
        ("<int:pk>/", "detail", Workspaces.as_view(DETAIL, **own)),
        ("<int:deleted>/restore/", "restore", Workspaces.as_view({"post": "restore"}, **own)),
        ("<int:pk>/changes/", "changes", Log.as_view({"get": "changes"}, model=model)),
        (
            "<int:pk>/steps/<int:step>/revert/",
            "revert",
            Log.as_view({"post": "revert"}, model=model),
        ),
        ("<int:pk>/edits/", "edits", Log.as_view({"post": "edits"}, model=model)),
    ]
    for name, kind in kinds_of(model).items():
        about = {"kind": kind, "serializer_class": kind.serializer, "write_role": kind.role}
        records: Any = type("Records", (Records,), about | {"model": model})
        extend_schema(tags=[f"{route}: {name}"])(records)
        views += [
            (f"<int:pk>/{name}/", f"{name}-list", records.as_view(LIST)),
            (f"<int:pk>/{name}/<uuid:key>/", f"{name}-detail", records.as_view(DETAIL)),
        ]
    return [path(f"{route}/{url}", view, name=f"{route}-{name}") for url, name, view in views]
