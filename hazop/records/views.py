"""The pages that studies and databanks have alike."""

from dataclasses import dataclass
from itertools import groupby

from django.core.paginator import Paginator
from django.db.models import Count, Max
from django.http import HttpResponse
from django.urls import URLPattern, path

from hazop.accounts.authentication import PageRequest
from hazop.accounts.models import User
from hazop.records.history import net, revertible
from hazop.records.kinds import MEMBERS
from hazop.records.models import Change, Role, Workspace
from hazop.records.pages import page_of, show
from hazop.records.presentation import Wording, word
from hazop.records.registry import kinds_of

STEPS = 40
SHOWN = 6
OPENED = 500  # a step of more changes than this is read on its own page alone


@dataclass
class Step:
    last: Change
    wordings: list[Wording]
    hidden: int
    revertible: bool


def history(request: PageRequest, workspace: Workspace) -> HttpResponse:
    filters = {name: request.GET.get(name, "") for name in ("author", "kind", "key")}
    changes = workspace.changes.filter(**{name: value for name, value in filters.items() if value})
    steps = changes.values("step").annotate(last=Max("number"), size=Count("pk")).order_by("-last")
    page = Paginator(steps, STEPS).get_page(request.GET.get("page"))
    small = changes.filter(step__in=[step["step"] for step in page if step["size"] <= OPENED])
    by_step = groupby(small.order_by("step", "number"), lambda change: change.step)
    differences = {step: net(group) for step, group in by_step}
    latest = changes.filter(number__in=[step["last"] for step in page]).order_by("-number")
    rows = []
    for step, last in zip(page, latest, strict=True):
        found = differences.get(last.step, [])
        hidden = max(len(found) - SHOWN, 0) if found else step["size"]
        rows.append(Step(last, list(map(word, found[:SHOWN])), hidden, all(map(revertible, found))))
    return show(
        request,
        workspace,
        "records/history.html",
        page=page,
        steps=rows,
        filters=filters,
        kinds=kinds_of(workspace).values(),
        authors=workspace.changes.order_by("author").values_list("author", flat=True).distinct(),
    )


def step(request: PageRequest, workspace: Workspace, step: int) -> HttpResponse:
    page = Paginator(workspace.changes.filter(step=step), 200).get_page(request.GET.get("page"))
    rows = [(change, word(difference)) for change in page for difference in net([change])]
    return show(request, workspace, "records/step.html", page=page, rows=rows, step=step)


def settings(request: PageRequest, workspace: Workspace) -> HttpResponse:
    members = list(MEMBERS.records(workspace))
    others = User.objects.filter(is_active=True).exclude(pk__in=[m.user_id for m in members])
    return show(
        request,
        workspace,
        "records/settings.html",
        members=members,
        others=others.order_by("username"),
        roles=Role.choices,
        noun=workspace._meta.verbose_name,
    )


def shared_pages(model: type[Workspace]) -> list[URLPattern]:
    route, page = model.route, page_of(model)
    return [
        path(f"{route}/<int:pk>/history/", page(history), name=f"{route}-history"),
        path(f"{route}/<int:pk>/history/<int:step>/", page(step), name=f"{route}-step"),
        path(f"{route}/<int:pk>/settings/", page(settings), name=f"{route}-settings"),
    ]
