"""What every page of a workspace shares. Pages only read: their forms call the API."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from hazop.accounts.authentication import PageRequest
from hazop.records.access import fetch, role_in
from hazop.records.models import Role, Workspace

View = Callable[..., HttpResponse]


def page_of(model: type[Workspace]) -> Callable[[View], View]:
    """Turn the `pk` in a URL into the workspace, for those who may see it."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: PageRequest, pk: int, **rest: Any) -> HttpResponse:
            return view(request, fetch(model, request.user, pk), **rest)

        return require_safe(checked)

    return decorate


def show(request: PageRequest, workspace: Workspace, template: str, **context: Any) -> HttpResponse:
    role = role_in(workspace)
    shared = {
        "workspace": workspace,
        str(workspace._meta.model_name): workspace,
        "base": f"{workspace.route}/base.html",
        "api": workspace.api_url,
        "role": role,
        "can_edit": role.covers(Role.EDITOR),
        "is_owner": role is Role.OWNER,
    }
    return render(request, template, shared | context)


def form_of(record: dict[str, Any], *names: str) -> dict[str, Any]:
    """What a button's `data-fill` holds to edit some fields of a record."""
    return {name: record[name] for name in ("version", *names)}


def download(content: bytes | str, name: str, extension: str, content_type: str) -> HttpResponse:
    stem = re.sub(r"[^\w()+. -]+", "_", name).strip(" .")[:100] or "guideword"
    disposition = content_disposition_header(True, f"{stem}.{extension}")
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})
